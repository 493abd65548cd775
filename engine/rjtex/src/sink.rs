//! Writes pages on a second thread, while the engine goes on with the next.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;

use rjtex_build::{PageSink, Shipment};
use rjtex_fonts::FontLibrary;
use rjtex_output::{Definition, DviWriter, FinishedPdf, PdfOptions, PdfWriter};
use rjtex_read::Diagnostic;
use rjtex_texmf::Finder;

/// How many pages may wait for the writer, which bounds the memory that they take.
const QUEUED_PAGES: usize = 8;

#[derive(Clone)]
pub(crate) enum Target {
    Dvi { buffer_size: usize },
    Pdf { finder: Arc<Finder>, options: PdfOptions },
}

pub(crate) struct Finished {
    pub bytes: Vec<u8>,
    pub warnings: Vec<String>,
}

enum Message {
    Page(Box<Shipment>),
    Definitions(Vec<Definition>, Box<Diagnostic>),
    /// Without this, the end of the channel means that the file is not wanted.
    Finish,
}

type Outcome = Result<Option<Finished>, Box<Diagnostic>>;

struct Worker {
    sender: SyncSender<Message>,
    thread: JoinHandle<Outcome>,
}

/// Shared between the engine, which fills it, and the pass, which finishes it.
#[derive(Clone)]
pub(crate) struct Sink {
    target: Target,
    worker: Rc<RefCell<Option<Worker>>>,
}

impl Sink {
    pub fn new(target: Target) -> Self {
        Self { target, worker: Rc::default() }
    }

    /// The file, unless there were no pages or it is not `wanted`.
    pub fn finish(&self, wanted: bool) -> Outcome {
        let Some(Worker { sender, thread }) = self.worker.take() else { return Ok(None) };
        if wanted {
            sender.send(Message::Finish).ok();
        }
        drop(sender);
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl PageSink for Sink {
    fn take(&mut self, shipment: Shipment) -> Result<(), Box<Diagnostic>> {
        self.send(Message::Page(Box::new(shipment)))
    }

    fn define(&mut self, definitions: Vec<Definition>, place: Diagnostic) -> Result<(), Box<Diagnostic>> {
        match self.target {
            Target::Dvi { .. } => Ok(()),
            Target::Pdf { .. } => self.send(Message::Definitions(definitions, Box::new(place))),
        }
    }
}

impl Sink {
    fn send(&self, message: Message) -> Result<(), Box<Diagnostic>> {
        let mut worker = self.worker.borrow_mut();
        let Worker { sender, .. } = worker.get_or_insert_with(|| {
            let ((sender, receiver), target) = (sync_channel(QUEUED_PAGES), self.target.clone());
            Worker { sender, thread: std::thread::spawn(move || write(target, receiver)) }
        });
        let has_failed = sender.send(message).is_err();
        drop(worker);
        if has_failed { self.finish(false).map(drop) } else { Ok(()) }
    }
}

fn write(target: Target, messages: Receiver<Message>) -> Outcome {
    match target {
        Target::Dvi { buffer_size } => Ok(write_dvi(buffer_size, messages)),
        Target::Pdf { finder, options } => {
            write_pdf(PdfWriter::new(Arc::new(FontLibrary::new(finder)), options), messages)
        }
    }
}

fn write_dvi(buffer_size: usize, messages: Receiver<Message>) -> Option<Finished> {
    let mut writer = None;
    while let Message::Page(shipment) = messages.recv().ok()? {
        let [year, month, day, time] = shipment.date;
        let [month, day, hour, minute] = [month, day, time / 60, time % 60].map(|part| part.unsigned_abs() % 100);
        let comment = format!(" TeX output {year}.{month:02}.{day:02}:{hour:02}{minute:02}");
        writer.get_or_insert_with(|| DviWriter::new(comment.as_bytes(), buffer_size)).write_page(&shipment.page);
    }
    Some(Finished { bytes: writer?.finish(), warnings: Vec::new() })
}

fn write_pdf(mut writer: PdfWriter, messages: Receiver<Message>) -> Outcome {
    let mut place = Diagnostic::default();
    loop {
        let failure =
            |place, error: rjtex_output::PdfError| Box::new(Diagnostic { message: error.to_string(), ..place });
        match messages.recv() {
            Ok(Message::Page(shipment)) => {
                place = shipment.place;
                writer.write_page(&shipment.page).map_err(|error| failure(place.clone(), error))?;
            }
            Ok(Message::Definitions(definitions, place)) => {
                definitions.iter().try_for_each(|one| writer.define(one)).map_err(|error| failure(*place, error))?;
            }
            Ok(Message::Finish) => {
                let FinishedPdf { bytes, warnings } = writer.finish().map_err(|error| failure(place, error))?;
                return Ok(Some(Finished { bytes, warnings }));
            }
            Err(_) => return Ok(None),
        }
    }
}

//! Snapshots: a job that is paused in a worker process, and goes on in a copy of that process as often as it is asked.
//!
//! For the many short jobs of a batch, `fork` is several times as quick as a checkpoint. It is sound only where no other thread is at work,
//! which is why it happens in a worker and never in the caller's process. A worker only typesets. Its pages come back
//! to be written here, where fonts stay loaded from one file to the next.

mod protocol;
mod worker;

use std::collections::HashMap;
use std::io::{self, BufReader};
use std::path::Path;
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, Weak};

use rjtex_fonts::Face;
use rjtex_io::platform::process::Channel;
use rjtex_io::{Io, lock};
use rjtex_page::PageFont;

pub(crate) use self::protocol::Pause;
use self::protocol::{Event, Request, SentFont, VERSION};
pub use self::worker::serve_as_worker;
use crate::monitor::Orders;
use crate::options::Options;
use crate::pass::{Conclude, Outcome, Verdict};
use crate::sink::Sink;
use crate::writer::Delivery;

/// The one argument with which a program is asked to [`serve_as_worker`].
pub const WORKER_ARGUMENT: &str = "--serve-as-worker";

/// A worker ends, after all its copies, once the channels to them are closed.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.wait().ok();
    }
}

/// A worker, or a copy of one, that waits for a request. The channel is dropped first.
pub(crate) struct Connection {
    channel: Channel,
    process: Arc<Process>,
    /// Where a copy that lingers is left for the next pass.
    home: Weak<Mutex<Spare>>,
}

/// The copy of a snapshot that has rewound itself.
#[derive(Default)]
struct Spare {
    copy: Option<Connection>,
    /// How many more copies are made in the plain way, since one that was asked to linger has not come back.
    respite: u32,
}

impl Spare {
    /// Getting ready to rewind costs as much as several short passes.
    const RESPITE: u32 = 50;
}

pub(crate) struct Snapshot {
    spare: Arc<Mutex<Spare>>,
    control: Connection,
    consulted: Arc<[String]>,
}

impl Snapshot {
    fn new(control: Connection, consulted: Arc<[String]>) -> Self {
        Self { spare: Arc::default(), control, consulted }
    }

    pub fn resume(&self) -> io::Result<Connection> {
        let mut spare = lock(&self.spare);
        if let Some(copy) = spare.copy.take() {
            return Ok(copy);
        } else if spare.respite > 0 {
            spare.respite -= 1;
            return self.copy();
        }
        spare.respite = Spare::RESPITE;
        let copy = Connection { home: Arc::downgrade(&self.spare), ..self.copy()? };
        protocol::send(&copy.channel, &Request::Linger).map(|()| copy)
    }

    fn copy(&self) -> io::Result<Connection> {
        let (channel, theirs) = Channel::pair()?;
        self.control.channel.send_channel(theirs)?;
        Ok(Connection::new(channel, Arc::clone(&self.control.process)))
    }

    /// The same snapshot in a process of its own, so that both can be copied at once.
    pub fn duplicate(&self) -> io::Result<Self> {
        let control = self.copy()?;
        protocol::send(&control.channel, &Request::Stay)?;
        Ok(Self::new(control, Arc::clone(&self.consulted)))
    }

    /// The names that the job had looked for.
    pub fn consulted(&self) -> &[String] {
        &self.consulted
    }
}

/// The faces that workers have sent, by their encoding, so that each is loaded once.
#[derive(Default)]
pub(crate) struct Faces(HashMap<Vec<u8>, Arc<Face>>);

impl Faces {
    const MOST: usize = 1000;

    fn restore(&mut self, io: &Io, font: SentFont, sent: &mut Vec<Arc<Face>>) -> io::Result<PageFont> {
        if let Some(bytes) = font.face.map(serde_bytes::ByteBuf::into_vec) {
            if self.0.len() > Self::MOST {
                self.0.clear();
            }
            let known = self.0.get(&bytes).cloned();
            let face = known
                .map_or_else(|| rjtex_fonts::restore_faces(io, || postcard::from_bytes(&bytes)), Ok)
                .map_err(io::Error::other)?;
            sent.push(Arc::clone(self.0.entry(bytes).or_insert(face)));
        }
        let face = sent.get(font.position).ok_or(io::ErrorKind::InvalidData)?;
        Ok(PageFont { number: font.number, face: Arc::clone(face) })
    }
}

/// Who takes what a worker sends.
pub(crate) struct Listener<'a> {
    /// Where the faces of the pages are found.
    pub io: Io,
    pub sink: &'a Sink,
    pub conclude: &'a mut Conclude<'a>,
    pub progress: &'a mut dyn FnMut(&str),
    pub faces: &'a mut Faces,
    pub snapshots: &'a mut Vec<Snapshot>,
}

pub(crate) enum Ending {
    Ended(Box<Outcome>),
    /// At [`Pause::AfterShared`].
    Paused,
    Refused,
    Panicked(String),
}

impl Connection {
    fn new(channel: Channel, process: Arc<Process>) -> Self {
        Self { channel, process, home: Weak::new() }
    }

    /// Starts a worker.
    pub fn open(program: &Path, options: &Options) -> io::Result<Self> {
        let (channel, theirs) = Channel::pair()?;
        let mut command = Command::new(program);
        command.arg(WORKER_ARGUMENT);
        let connection = Self::new(channel, Arc::new(Process(theirs.start(command)?)));
        protocol::send(&connection.channel, &VERSION)?;
        protocol::send(&connection.channel, options)?;
        Ok(connection)
    }

    /// Runs a pass. An error means that the worker has died.
    pub fn run(self, orders: &Orders, pauses: &[Pause], listener: Listener) -> io::Result<Ending> {
        let mut controls = self.request(orders, pauses)?;
        let (mut events, mut sent_faces) = (BufReader::with_capacity(1 << 15, &self.channel), Vec::new());
        let (mut is_interrupted, mut lingers) = (false, false);
        loop {
            match protocol::receive(&mut events)? {
                Event::Progress(line) => (listener.progress)(&line),
                Event::Wrote(changes) => {
                    if let Some(store) = &orders.store {
                        store.apply(changes);
                    }
                }
                Event::Delivered(..) if is_interrupted => {}
                Event::Delivered(mut delivery, fonts) => {
                    if let Delivery::Page(shipment) = &mut delivery {
                        let restored =
                            fonts.into_iter().map(|font| listener.faces.restore(&listener.io, font, &mut sent_faces));
                        shipment.page.fonts = restored.collect::<io::Result<_>>()?;
                    }
                    if let Err(failure) = listener.sink.0.borrow_mut().receive(delivery.into()) {
                        is_interrupted = true;
                        protocol::send(&self.channel, &Verdict::Err(failure))?;
                    }
                }
                Event::Paused(pause, consulted) => {
                    let made = controls.extract_if(.., |(asked, _)| *asked == pause).next();
                    let (_, control) = made.ok_or(io::ErrorKind::InvalidData)?;
                    listener.snapshots.push(Snapshot::new(control, consulted.into()));
                    if pause != Pause::BeforeAuxiliary {
                        return Ok(Ending::Paused);
                    }
                }
                Event::Concluded(_) if is_interrupted => {}
                Event::Concluded(findings) => protocol::send(&self.channel, &(listener.conclude)(findings))?,
                // It may not have read the interruption, and would take that for a request.
                Event::Lingering => lingers = !is_interrupted,
                Event::Ended(outcome) => {
                    if let Some(home) = self.home.upgrade().filter(|_| lingers) {
                        lock(&home).copy = Some(self);
                    }
                    return Ok(Ending::Ended(outcome));
                }
                Event::Refused => return Ok(Ending::Refused),
                Event::Panicked(message) => return Ok(Ending::Panicked(message)),
            }
        }
    }

    /// Returns the connection that each pause's snapshot will have.
    fn request(&self, orders: &Orders, pauses: &[Pause]) -> io::Result<Vec<(Pause, Self)>> {
        protocol::send(&self.channel, &Request::Run { orders: orders.clone(), pauses: pauses.into() })?;
        let connect = |&pause| {
            let (channel, theirs) = Channel::pair()?;
            self.channel.send_channel(theirs)?;
            Ok((pause, Self::new(channel, Arc::clone(&self.process))))
        };
        pauses.iter().map(connect).collect()
    }
}

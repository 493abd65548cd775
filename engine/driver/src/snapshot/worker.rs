//! The worker's side: a pass that sends its pages away, and that can stop in the middle to be copied.

use std::cell::RefCell;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use rjtex_fonts::Face;
use rjtex_io::Store;
use rjtex_io::platform::process::{self, Channel};
use rjtex_io::platform::rewind::{self, Rewind};
use rjtex_io::platform::scratch;
use rjtex_page::PageFont;
use rjtex_read::{Files, Milestone, Reader, Supervisor};

use super::protocol::{self, Event, Pause, Request, SentFont, VERSION};
use crate::checkpoint::Chain;
use crate::entry::{Error, catching_panics, on_large_stack};
use crate::job::Job;
use crate::monitor::{Monitor, Orders};
use crate::options::Options;
use crate::pass::{Console, Ends, Findings, Pass, Verdict};
use crate::sink::{Receiver, Sink};
use crate::writer::{Delivery, Fallible};

/// How long after its time limit a pass that has not noticed is killed.
const GRACE: Duration = Duration::from_secs(2);
const WORTH_SENDING: usize = 1 << 15;

/// Serves the job that started this process, on standard input. The process must have no other use.
pub fn serve_as_worker() -> Result<(), Error> {
    let broken = |cause| Error::Io("the worker's standard input".into(), cause);
    let channel = Channel::from_standard_input().map_err(broken)?;
    if protocol::receive::<String>(&channel).map_err(broken)? != VERSION {
        return protocol::send(&channel, &Event::Refused).map_err(broken);
    }
    let options: Options = protocol::receive(&channel).map_err(broken)?;
    on_large_stack(|| {
        let link = Rc::new(RefCell::new(Link::new(channel)));
        let last = match catching_panics(|| run(&options, &link)) {
            Ok(event) => event,
            Err(Error::Internal(message)) => Event::Panicked(message),
            Err(_) => Event::Refused,
        };
        link.borrow_mut().end(&last)
    })
}

/// The one way out of a worker. A copy has no main thread to return to, and a snapshot must not wind up its job.
#[expect(clippy::disallowed_methods, reason = "the process has no other use")]
fn leave(status: i32) -> ! {
    std::process::exit(status)
}

fn run(options: &Options, link: &Rc<RefCell<Link>>) -> Result<Event, Error> {
    let orders = link.borrow_mut().take_request().unwrap_or_default();
    // Freeing it would only make a copy touch pages that it shares.
    let job = ManuallyDrop::new(Job::new(options, &mut Console::closed())?);
    let monitor = Monitor::new(options.timeout);
    let pass = Pass { frees_memory: false, ..job.pass(&mut |line| link.borrow_mut().report(line))? };
    link.borrow().set_alarm(&orders);
    let supervisor = Box::new(Pauser { link: Rc::clone(link), monitor: monitor.clone() });
    let ends = Ends { console: Console::closed(), sink: Sink(link.clone()), monitor, supervisor, orders };
    let shared = link.borrow().pauses.iter().find_map(|(pause, _)| pause.length());
    let chain = &mut ManuallyDrop::new(Chain::for_worker(options.reach(shared.unwrap_or(usize::MAX)), job.finder.io()));
    pass.run(ends, chain, &mut |findings| link.borrow_mut().conclude(findings)).map(Box::new).map(Event::Ended)
}

/// The connection to the job. A worker whose job has gone has nothing left to do.
struct Link {
    channel: Channel,
    pauses: Vec<(Pause, Channel)>,
    unsent: Vec<u8>,
    /// All that was delivered while a pause could still come. A copy sends it again.
    history: Vec<u8>,
    faces: Vec<Arc<Face>>,
    early_verdict: Option<Verdict>,
    store: Option<Store>,
}

fn or_exit<T>(result: io::Result<T>) -> T {
    result.unwrap_or_else(|_| leave(1))
}

impl Link {
    fn new(channel: Channel) -> Self {
        let (pauses, unsent, history, faces) = Default::default();
        Self { channel, pauses, unsent, history, faces, early_verdict: None, store: None }
    }

    fn take_request(&mut self) -> Option<Orders> {
        let (orders, pauses) = loop {
            match or_exit(protocol::receive(&self.channel)) {
                Request::Run { orders, pauses } => break (orders, pauses),
                Request::Stay => return None,
                Request::Linger => {
                    scratch::begin();
                    rewind::mark();
                }
            }
        };
        self.pauses = pauses.into_iter().map(|pause| (pause, or_exit(self.channel.receive_channel()))).collect();
        self.store.clone_from(&orders.store);
        Some(orders)
    }

    fn queue_written_files(&mut self) {
        if let Some(changes) = self.store.as_ref().and_then(Store::take_changes) {
            or_exit(protocol::encode(&Event::Wrote(changes), &mut self.unsent));
        }
    }

    fn set_alarm(&self, orders: &Orders) {
        process::die_after(orders.time_left.map(|left| left.saturating_add(GRACE)));
    }

    fn send_now(&mut self, event: &Event) {
        self.queue_written_files();
        or_exit(protocol::encode(event, &mut self.unsent));
        self.flush();
    }

    fn end(&mut self, last: &Event) -> ! {
        let is_orderly = matches!(last, Event::Ended(_));
        let rewind = is_orderly.then(Rewind::prepare).flatten();
        if rewind.is_some() {
            or_exit(protocol::encode(&Event::Lingering, &mut self.unsent));
            process::die_after(None);
        }
        self.send_now(last);
        match rewind {
            Some(rewind) => rewind.go(),
            None => leave(0),
        }
    }

    fn flush(&mut self) {
        or_exit((&self.channel).write_all(&self.unsent));
        self.unsent.clear();
    }

    fn report(&mut self, line: &str) {
        self.send_now(&Event::Progress(line.into()));
    }

    fn conclude(&mut self, findings: Findings) -> Verdict {
        self.send_now(&Event::Concluded(findings));
        // The job may now be busy with other programs.
        process::die_after(None);
        self.early_verdict.take().unwrap_or_else(|| or_exit(protocol::receive(&self.channel)))
    }

    fn check_for_interruption(&mut self) -> Fallible {
        if self.early_verdict.is_none() && self.channel.is_readable() {
            self.early_verdict = Some(or_exit(protocol::receive(&self.channel)));
        }
        self.early_verdict.clone().transpose().map(drop)
    }

    fn sent_font(&mut self, PageFont { number, face }: PageFont) -> io::Result<SentFont> {
        if let Some(position) = self.faces.iter().position(|sent| Arc::ptr_eq(sent, &face)) {
            return Ok(SentFont { number, position, face: None });
        }
        let bytes = postcard::to_stdvec(&face).map_err(io::Error::other)?;
        self.faces.push(face);
        Ok(SentFont { number, position: self.faces.len() - 1, face: Some(bytes.into()) })
    }

    /// Makes the snapshot at this position in `pauses`. Returns new orders in each copy that is resumed from it, and
    /// `None` where the pass merely goes on.
    fn pause(&mut self, position: usize, files: &Files) -> Option<Orders> {
        let (pause, control) = self.pauses.remove(position);
        self.send_now(&Event::Paused(pause, files.finder.consulted()));
        let seconds_left = process::die_after(None);
        if pause == Pause::BeforeAuxiliary && process::fork().unwrap_or(true) {
            process::die_after(seconds_left);
            return None;
        }
        self.pauses.clear();
        self.channel = control;
        let orders = self.wait_to_be_resumed();
        self.unsent.clone_from(&self.history);
        self.set_alarm(&orders);
        Some(orders)
    }

    /// Returns only in copies.
    fn wait_to_be_resumed(&mut self) -> Orders {
        while let Ok(channel) = self.channel.receive_channel() {
            process::collect_ended_copies();
            // If no copy can be made, the job sees the channel close.
            if process::fork().unwrap_or(false) {
                self.channel = channel;
                if let Some(orders) = self.take_request() {
                    scratch::begin();
                    return orders;
                }
            }
        }
        process::wait_for_all_copies();
        leave(0)
    }
}

impl Receiver for Link {
    fn receive(&mut self, delivery: Arc<Delivery>) -> Fallible {
        let mut delivery = Arc::unwrap_or_clone(delivery);
        self.queue_written_files();
        let fonts = match &mut delivery {
            Delivery::Page(shipment) => std::mem::take(&mut shipment.page.fonts),
            Delivery::Definitions(..) => Vec::new(),
        };
        let (fonts, start) = (or_exit(fonts.into_iter().map(|font| self.sent_font(font)).collect()), self.unsent.len());
        or_exit(protocol::encode(&Event::Delivered(delivery, fonts), &mut self.unsent));
        if !self.pauses.is_empty() {
            self.history.extend_from_slice(&self.unsent[start..]);
        }
        if self.unsent.len() < WORTH_SENDING {
            return Ok(());
        }
        self.flush();
        self.check_for_interruption()
    }
}

struct Pauser {
    link: Rc<RefCell<Link>>,
    monitor: Monitor,
}

impl Supervisor for Pauser {
    fn reach(&mut self, milestone: Milestone, files: &mut Files) {
        self.monitor.reach(milestone, files);
        let is_due = |(pause, _): &(Pause, Channel)| match (*pause, milestone) {
            (Pause::BeforeAuxiliary, Milestone::Lookup(name)) => name.ends_with(".aux"),
            (Pause::AfterShared(length), Milestone::MainLine { end }) => end > length,
            _ => false,
        };
        let mut link = self.link.borrow_mut();
        if let Some(position) = link.pauses.iter().position(is_due)
            && let Some(orders) = link.pause(position, files)
        {
            self.monitor.impose(orders, files);
        }
    }

    fn inspect(&mut self, reader: &Reader) {
        self.monitor.inspect(reader);
    }

    fn objection(&mut self, files: &Files) -> Option<String> {
        let interruption = self.link.borrow_mut().check_for_interruption().err();
        interruption.map(|failure| failure.message).or_else(|| self.monitor.objection(files))
    }
}

//! Typesetting many texts that begin alike. Each has an output folder of its own in memory, and a fresh copy of the
//! snapshot of what they share.

mod inputs;
mod packing;
mod proof;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::thread::Scope;
use std::time::Instant;

use rjtex_io::Store;
use rjtex_io::cache::Cache;
use rjtex_page::Item;
use rjtex_pdf::Password;
use rjtex_texmf::Finder;

pub use self::inputs::Inputs;
use self::inputs::Tracker;
pub use self::packing::Packed;
use self::packing::Packer;
use crate::entry::{Document, Error, Failure, STACK_SIZE, catching_panics, first_failure, on_large_stack};
use crate::job::Job;
use crate::monitor::Orders;
use crate::options::Options;
use crate::pass::{Console, Outcome};
use crate::runner::{MOST_PASSES, Runner, Task, unsettled};
use crate::sink::{Sink, Stack};
use crate::snapshot::Pause;
use crate::terminal::{Progress, Terminal};
use crate::trial;
use crate::writer::{Delivery, Finished, Target, Writer};

/// Where a series' pages can be kept for a later run.
pub fn cache(options: &Options) -> Cache {
    let search = rjtex_texmf::Options { use_tree: false, ..rjtex_texmf::Options::default() };
    let io = options.io();
    Finder::with_environment(io.afresh(), search, io.variables()).cache()
}

/// The job that all the texts are run as.
pub struct Series<'a>(Job<'a>);

impl<'a> Series<'a> {
    /// A guessed format is tried on `sample`.
    pub fn new(options: &'a Options, sample: Option<&str>, terminal: Terminal) -> Result<Self, Error> {
        let job =
            Job::reporting_to(&Progress::new(terminal.progress, terminal.status), options, &mut Console::closed())?;
        let Some(text) = sample else { return Ok(Self(job)) };
        job.prepare_packages(Some(text.as_bytes()));
        on_large_stack(|| Ok(Self(trial::in_advance(job, Some(text.as_bytes()), &Progress::unheard()))))
    }

    /// `shared` is one of the texts, with the number of its bytes that all the others have too.
    pub fn origin(&self, shared: Option<(&str, usize)>) -> Result<Origin<'_>, Error> {
        on_large_stack(|| {
            let mut origin =
                Origin { runner: Runner::new(&self.0, self.0.options.worker.clone()), files: Store::default() };
            if let Some((text, length)) = shared.filter(|_| origin.runner.worker.is_some()) {
                origin.run_shared_part(text, length)?;
            }
            if origin.runner.worker.is_none() {
                // A format that cannot be had is no fault of a text.
                self.0.pass(&mut |_| {})?;
                if let Some((text, length)) = shared.filter(|_| self.0.options.worker.is_some()) {
                    origin.check_shared_part(text, length)?;
                }
            }
            Ok(origin)
        })
    }

    pub fn merger(&self) -> Merger {
        Merger { writer: Writer::new(&self.0.target(self.0.new_finder())), lock: None }
    }
}

/// Where every text begins.
pub struct Origin<'a> {
    runner: Runner<'a>,
    /// What the shared part has written.
    files: Store,
}

impl<'a> Origin<'a> {
    fn run_shared_part(&mut self, text: &str, length: usize) -> Result<(), Error> {
        let pauses = [Pause::BeforeAuxiliary, Pause::AfterShared(length)];
        let attempt = Attempt { text, store: &self.files, started: Instant::now() };
        match attempt.run(&mut self.runner, &[], &pauses)?.outcome {
            None => return Ok(()),
            Some(outcome) if !outcome.report.succeeded && self.runner.worker.is_some() => {
                return Err(failure(outcome).into());
            }
            // The document ends before its texts differ.
            Some(_) => self.runner.snapshots.clear(),
        }
        self.files = Store::default();
        Ok(())
    }

    /// Where no process can be copied. An error is that of all texts if their shared part, cut off, has it too.
    fn check_shared_part(&mut self, text: &str, length: usize) -> Result<(), Error> {
        let mut failure_of = |text| {
            let attempt = Attempt { text, store: &Store::default(), started: Instant::now() };
            let outcome = attempt.run(&mut self.runner, &[], &[])?.outcome;
            Ok::<_, Error>(outcome.filter(|outcome| !outcome.report.succeeded).map(failure))
        };
        let Some(whole) = failure_of(text)? else { return Ok(()) };
        let is_shared =
            failure_of(text.get(..length).unwrap_or_default())?.is_some_and(|part| part.error == whole.error);
        if is_shared { Err(whole.into()) } else { Ok(()) }
    }

    /// Has `work` use a lane of its own, on a new thread.
    pub fn spawn<'s>(&'s self, scope: &'s Scope<'s, '_>, work: impl FnOnce(Lane) + Send + 's) -> Result<(), Error> {
        let runner = self.runner.duplicate().map_err(|cause| Error::Io("a copy of the snapshot".into(), cause))?;
        let (job, store) = (runner.job, Store::default());
        let finder = job.finder.afresh(false);
        let finder = Arc::new(if job.options.keeps_checkpoints { finder.steady() } else { finder }.writing_to(&store));
        let lane = Lane {
            first_files: &self.files,
            runner,
            store,
            target: job.target(Arc::clone(&finder)),
            finder,
            tracker: Tracker::new(&job.packages.deciders),
            packer: Packer::default(),
            package_warnings: job.packages.warnings(),
        };
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, move || work(lane));
        thread.map(drop).map_err(|cause| Error::Io("a new thread".into(), cause))
    }
}

/// One text's passes.
struct Attempt<'a> {
    text: &'a str,
    store: &'a Store,
    started: Instant,
}

struct Tried {
    outcome: Option<Outcome>,
    deliveries: Vec<Arc<Delivery>>,
    changed: Vec<String>,
}

impl Attempt<'_> {
    fn run(&self, runner: &mut Runner, changed: &[String], pauses: &[Pause]) -> Result<Tried, Error> {
        let orders = Orders {
            text: Some(self.text.into()),
            store: Some(self.store.clone()),
            time_left: runner.job.options.timeout.map(|limit| limit.saturating_sub(self.started.elapsed())),
            keeps_transcript: true,
            omits_statistics: true,
        };
        let stack = Rc::new(RefCell::new(Stack::default()));
        let (sink, console) = (&Sink(stack.clone()), Console::closed());
        let task = Task { orders, changed, pauses, console, sink, progress: &mut |_| {} };
        let mut newly_changed = Vec::new();
        let outcome = runner.run(task, &mut |findings| {
            newly_changed = findings.changed;
            Ok(None)
        });
        if runner.chain.gives_up() {
            return self.run(runner, changed, pauses);
        }
        Ok(Tried { outcome: outcome?, deliveries: stack.take().deliveries, changed: newly_changed })
    }
}

fn failure(outcome: Outcome) -> Failure {
    let log = String::from_utf8_lossy(&outcome.transcript).into_owned();
    Failure { hint: outcome.report.hint, log, ..first_failure(outcome.report.errors) }
}

/// The pages of one text, for a [`Merger`].
#[derive(Default)]
pub struct Pages(Vec<Arc<Delivery>>);

impl Pages {
    /// The special by which they ask to be encrypted, which holds their passwords.
    fn lock(&self) -> Option<&[u8]> {
        let pages = self
            .0
            .iter()
            .filter_map(|one| if let Delivery::Page(shipment) = &**one { Some(&shipment.page) } else { None });
        pages.flat_map(|page| &page.items).find_map(|item| match item {
            Item::Special { text, .. }
                if text
                    .split(|byte| !byte.is_ascii_alphabetic())
                    .filter(|word| !word.is_empty())
                    .take(2)
                    .eq([&b"pdf"[..], b"encrypt"]) =>
            {
                Some(&**text)
            }
            _ => None,
        })
    }
}

/// What a text has become.
pub struct Typeset {
    pub document: Document,
    pub pages: Pages,
    /// Only if the options record files.
    pub inputs: Inputs,
}

/// Typesets one text after another.
pub struct Lane<'a> {
    first_files: &'a Store,
    runner: Runner<'a>,
    store: Store,
    target: Target,
    /// That of the target.
    finder: Arc<Finder>,
    tracker: Tracker,
    packer: Packer,
    package_warnings: Vec<String>,
}

impl Lane<'_> {
    /// Even pages that are only to be merged are written here, so that each text has its own errors and warnings.
    pub fn typeset(&mut self, text: &str, password: Option<Password>) -> Result<Typeset, Failure> {
        catching_panics(|| self.try_to_typeset(text, password)).map_err(|error| match error {
            Error::Failed(failure) => failure,
            other => Failure::new(other.to_string()),
        })
    }

    /// `None` for pages that must not be kept.
    pub fn pack(&mut self, pages: &Pages) -> Option<Packed> {
        pages.lock().is_none().then(|| self.packer.pack(pages))?
    }

    pub fn unpack(&mut self, packed: &Packed) -> Option<Pages> {
        self.packer.unpack(packed, self.finder.io())
    }

    fn try_to_typeset(&mut self, text: &str, password: Option<Password>) -> Result<Typeset, Error> {
        let (outcome, pages, passes) = self.run_passes(text)?;
        let log = String::from_utf8_lossy(&outcome.transcript).into_owned();
        let written = self.write(&pages, &log, password);
        self.finder.failure().map_or(Ok(()), |failure| Err(Error::Packages(failure)))?;
        let mut document = written.map_err(|failure| Failure { log: log.clone(), ..failure })?;
        document.warnings.extend(outcome.report.notes.into_iter().chain(self.package_warnings.iter().cloned()));
        let inputs = self.tracker.follow(outcome.trail, &self.finder, [self.store.folder(), self.first_files.folder()]);
        Ok(Typeset { document: Document { passes, log, ..document }, pages, inputs })
    }

    /// Also returns how many it took.
    fn run_passes(&mut self, text: &str) -> Result<(Outcome, Pages, usize), Error> {
        let (options, attempt) =
            (self.runner.job.options, Attempt { text, store: &self.store, started: Instant::now() });
        self.store.reset_to(self.first_files);
        self.finder.io().set_deadline(options.timeout.and_then(|limit| attempt.started.checked_add(limit)));
        let (mut changed, mut passes) = (Vec::new(), 0);
        loop {
            let tried = attempt.run(&mut self.runner, &changed, &[])?;
            let mut outcome = tried.outcome.unwrap_or_default();
            passes += 1;
            let is_last = match options.passes {
                Some(wanted) => passes == wanted.get(),
                None => tried.changed.is_empty() || passes == MOST_PASSES,
            };
            if !outcome.report.succeeded || is_last && !tried.deliveries.iter().any(|delivery| delivery.is_page()) {
                return Err(failure(outcome).into());
            } else if is_last {
                let is_unsettled = options.passes.is_none() && !tried.changed.is_empty();
                outcome.report.notes.extend(is_unsettled.then(|| unsettled(&tried.changed)));
                return Ok((outcome, Pages(tried.deliveries), passes));
            }
            changed.extend(tried.changed);
        }
    }

    /// A misprint is a warning, or with strict options a failure.
    fn write(&self, pages: &Pages, log: &str, password: Option<Password>) -> Result<Document, Failure> {
        let mut target = self.target.clone();
        match (&mut target, password) {
            (_, None) => {}
            (Target::Pdf { options, .. }, password) => options.password = password,
            _ => return Err(Failure::new("Only a PDF file can have a password")),
        }
        let (mut writer, mut count) = (Writer::new(&target), 0);
        let mut misprints = Vec::from_iter(proof::lost_character(log));
        for delivery in &pages.0 {
            writer.write(delivery)?;
            if let Delivery::Page(shipment) = &**delivery {
                count += 1;
                misprints.extend(proof::misprints(&shipment.page, writer.pdf().and_then(|pdf| pdf.paper()), count));
            }
        }
        if let Some(first) = misprints.first().filter(|_| self.runner.job.options.strict) {
            return Err(Failure::new(first.clone()));
        }
        let mut document = finish(writer)?.unwrap_or_default();
        document.warnings.extend(misprints);
        Ok(document)
    }
}

/// `None` if there are no pages.
fn finish(writer: Writer) -> Result<Option<Document>, Failure> {
    let document = |Finished { bytes, pages, warnings }| Document { bytes, pages, warnings, ..Document::default() };
    Ok(writer.finish()?.map(document))
}

/// Makes one file of the pages of many texts.
pub struct Merger {
    writer: Writer,
    /// That of the first text.
    lock: Option<Option<Box<[u8]>>>,
}

impl Merger {
    /// With `fills_sheet`, the pages are made an even number.
    pub fn add(&mut self, pages: &Pages, bookmark: Option<&str>, fills_sheet: bool) -> Result<(), Failure> {
        let lock = pages.lock().map(Box::from);
        if *self.lock.get_or_insert_with(|| lock.clone()) != lock {
            return Err(Failure::new("The records have different passwords, and a merged file can have only one"));
        } else if let Some(pdf) = self.writer.pdf() {
            pdf.begin_part();
            bookmark.into_iter().for_each(|title| pdf.bookmark_part(title));
        }
        pages.0.iter().try_for_each(|delivery| self.writer.write(delivery))?;
        if let Some(pdf) = self.writer.pdf().filter(|_| fills_sheet) {
            pdf.fill_sheet();
        }
        Ok(())
    }

    /// `None` if there are no pages.
    pub fn finish(self) -> Result<Option<Document>, Failure> {
        finish(self.writer)
    }
}

//! Building one document on disk: as many passes as it needs, and its output put in place.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rjtex_io::Io;
use rjtex_read::Diagnostic;
use rjtex_texmf::{Finder, Touch};

use crate::companions::Companions;
use crate::entry::{Error, Report};
use crate::job::Job;
use crate::monitor::Orders;
use crate::options::OutputFormat;
use crate::pass::{Console, Findings, Outcome, Receipt, Verdict};
use crate::runner::{MOST_PASSES, Runner, Task, unsettled};
use crate::sink::{Background, Receiver, Sink};
use crate::terminal::Progress;
use crate::trial::{self, Restart};
use crate::writer::{Delivery, Fallible};
use crate::{recorder, transcript};

/// What LaTeX writes for its next run, and can do without.
const LEFTOVERS: [&str; 7] = ["aux", "toc", "lof", "lot", "out", "nav", "snm"];

pub(crate) enum Built {
    Done(Report),
    /// Nothing is left of the attempt but its log, which the next one replaces.
    WrongFormat(Restart),
}

/// It can be run again, and then keeps its checkpoints and its fonts.
pub(crate) struct Build<'a> {
    pub runner: Runner<'a>,
    writer: Rc<RefCell<Background>>,
    /// Finds the fonts and images of the output.
    pub output_finder: Arc<Finder>,
    /// The files that have changed since the last pass read them.
    changed: Vec<String>,
    /// The files that the last run touched, if the options ask for them.
    pub trail: Vec<(Touch, PathBuf)>,
    /// How this build came about, until it has been run. The format of that run is not doubted again.
    restart: Option<Restart>,
}

impl<'a> Build<'a> {
    pub fn new(job: &'a Job, restart: Option<Restart>) -> Result<Self, Error> {
        let options = job.options;
        if let Some(folder) = &options.output_folder {
            job.finder
                .io()
                .make_folder(&options.working_folder.join(folder))
                .map_err(|cause| Error::Io(folder.display().to_string(), cause))?;
        }
        // A worker can be killed where Lua cannot be stopped.
        let needs_killing = options.timeout.is_some() && !options.exits_when_stuck && !options.is_classic();
        let output_finder = job.new_finder();
        Ok(Self {
            runner: Runner::new(job, options.worker.clone().filter(|_| needs_killing)),
            writer: writer(job, &output_finder),
            output_finder,
            changed: Vec::new(),
            trail: Vec::new(),
            restart,
        })
    }

    /// For when a font or an image of the output has changed.
    pub fn forget_output_files(&mut self) {
        self.output_finder = self.runner.job.new_finder();
        self.writer = writer(self.runner.job, &self.output_finder);
    }

    /// `text` takes the place of the main file's.
    pub fn run(&mut self, mut console: Console, text: Option<&[u8]>, progress: &Progress) -> Result<Built, Error> {
        let (job, finder) = (self.runner.job, self.runner.job.new_finder());
        job.prepare_packages(text);
        let restart = self.restart.take();
        let spent = restart.map_or(Duration::ZERO, |restart| restart.spent);
        let deadline = job.options.timeout.and_then(|limit| Instant::now().checked_add(limit.saturating_sub(spent)));
        let mut is_on_trial = job.doubt.is_some() && restart.is_none() && !job.options.is_classic();
        // What is said of a format on trial stays on the terminal only if the format does.
        let mut unsaid = Vec::new();
        [&finder, &self.output_finder].iter().for_each(|finder| finder.io().set_deadline(deadline));
        let mut companions = Companions::new(job, &finder);
        let mut number = 0;
        let (mut outcome, is_settled) = loop {
            number += 1;
            let next_console = Console { screen: console.screen.clone(), ..Console::closed() };
            let counter = Counter { pass: number, pages: 0, progress: progress.clone(), writer: self.writer.clone() };
            progress.status(&format!("pass {number}"));
            self.writer.borrow_mut().start();
            let task = Task {
                orders: Orders {
                    text: text.map(Into::into),
                    store: job.options.store.clone(),
                    time_left: deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())),
                    keeps_transcript: self.runner.worker.is_some(),
                    omits_statistics: false,
                },
                changed: &[],
                pauses: &[],
                console: std::mem::replace(&mut console, next_console),
                sink: &Sink(Rc::new(RefCell::new(counter))),
                progress: &mut |line| match is_on_trial {
                    true => {
                        progress.status(line);
                        unsaid.push(line.to_owned());
                    }
                    false => progress.line(line),
                },
            };
            let (mut is_repeated, mut is_void) = (false, false);
            self.changed.clear();
            let outcome = self.runner.run(task, &mut |findings| {
                is_void = findings.is_void;
                if is_void {
                    return Ok(None);
                }
                self.changed.clone_from(&findings.changed);
                if findings.is_complete && job.options.is_automatic() {
                    self.changed.extend(companions.update(&findings.consulted, &mut |name| progress.status(name)));
                }
                is_repeated = findings.is_complete && wants_another(job, &self.changed, number);
                put_in_place(job, &mut self.writer.borrow_mut(), &findings, is_repeated)
            });
            self.writer.borrow_mut().abandon();
            if is_void || self.runner.chain.gives_up() {
                number -= 1;
                continue;
            }
            let outcome = outcome?.unwrap_or_default();
            if !outcome.report.errors.is_empty() && !job.options.is_classic() {
                is_repeated = number == 1 && self.clear_away_cause(&outcome, &mut companions);
            }
            is_on_trial &= outcome.setback.is_some();
            if let Some(setback) = outcome.setback.as_ref().filter(|_| is_on_trial && !is_repeated)
                && let Some(restart) = trial::after(job, text, setback, progress)
            {
                return Ok(Built::WrongFormat(restart));
            }
            if !is_repeated {
                break (outcome, self.changed.is_empty());
            }
        };
        unsaid.iter().for_each(|line| progress.line(line));
        write_transcript(finder.io(), &outcome)?;
        self.trail = std::mem::take(&mut outcome.trail);
        self.trail.extend([&finder, &self.output_finder].into_iter().flat_map(|finder| job.options.trail_of(finder)));
        if job.options.records_files {
            recorder::write(finder.io(), &outcome, &self.trail)?;
        }
        let mut notes = Vec::from_iter(companions.warnings().chain(job.packages.warnings()));
        if outcome
            .report
            .errors
            .first()
            .is_some_and(|error| ["not found", "can't find"].iter().any(|words| error.message.contains(words)))
        {
            outcome.report.hint = job.packages.hint().or(outcome.report.hint);
        }
        if outcome.report.succeeded && job.options.is_automatic() {
            let log = if job.is_latex() { outcome.log(finder.io()) } else { String::new() };
            notes.extend(transcript::faulty_references(&log));
            notes.extend((!is_settled).then(|| unsettled(&self.changed)));
        }
        outcome.report.notes.extend(notes);
        Ok(Built::Done(Report {
            format: job.program.clone(),
            passes: number,
            programs: companions.ran,
            ..outcome.report
        }))
    }

    /// An error in a file that an earlier run has made may be out of date. True if that file is now gone or new.
    fn clear_away_cause(&mut self, outcome: &Outcome, companions: &mut Companions) -> bool {
        let job = self.runner.job;
        let (Some(file), Some(log)) = (&outcome.report.errors[0].file, &outcome.transcript_path) else { return false };
        let name = Path::new(file).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let path = log.with_file_name(&name);
        if !job.options.is_automatic() || !job.is_latex() || path.file_stem() != log.file_stem() {
            return false;
        }
        let is_cleared = match LEFTOVERS.iter().any(|suffix| path.extension().is_some_and(|own| own == *suffix)) {
            true => job.finder.io().remove(&path).is_ok(),
            false => !companions.update(std::slice::from_ref(&name), &mut |_| {}).is_empty(),
        };
        self.changed.push(name);
        is_cleared
    }
}

fn writer(job: &Job, finder: &Arc<Finder>) -> Rc<RefCell<Background>> {
    Rc::new(RefCell::new(Background::new(job.target(Arc::clone(finder)), job.options.is_watched)))
}

/// Tells of the pages on their way to the writer.
struct Counter {
    pass: usize,
    pages: usize,
    progress: Progress,
    writer: Rc<RefCell<Background>>,
}

impl Receiver for Counter {
    fn receive(&mut self, delivery: Arc<Delivery>) -> Fallible {
        if delivery.is_page() {
            self.pages += 1;
            self.progress.status(&format!("pass {}, page {}", self.pass, self.pages));
        }
        self.writer.borrow_mut().receive(delivery)
    }
}

fn wants_another(job: &Job, changed: &[String], number: usize) -> bool {
    match job.options.passes {
        Some(passes) => number < passes.get(),
        None => !changed.is_empty() && number < MOST_PASSES && !job.options.is_classic(),
    }
}

fn put_in_place(job: &Job, writer: &mut Background, findings: &Findings, is_repeated: bool) -> Verdict {
    // TeX leaves a valid DVI file of the pages so far, whatever stopped it.
    let keeps_partial = job.options.is_classic() && job.options.output_format == OutputFormat::Dvi;
    if is_repeated || !findings.is_complete && !keeps_partial {
        return Ok(None);
    }
    let finished = writer.finish();
    // Fonts and styles are fetched outside the pass.
    job.finder.failure().map_or(Ok(()), |message| Err(Box::new(Diagnostic { message, ..Diagnostic::default() })))?;
    let Some(finished) = finished? else { return Ok(None) };
    job.finder.write(&findings.path, &finished.bytes).map_err(|cause| {
        let name = findings.path.strip_prefix(&job.options.working_folder).unwrap_or(&findings.path).display();
        Box::new(Diagnostic { message: format!("I can't write on file `{name}': {cause}"), ..Diagnostic::default() })
    })?;
    Ok(Some(Receipt { bytes: finished.bytes.len(), warnings: finished.warnings }))
}

fn write_transcript(io: &Io, outcome: &Outcome) -> Result<(), Error> {
    let Some(path) = outcome.transcript_path.as_ref().filter(|_| !outcome.transcript.is_empty()) else { return Ok(()) };
    io.write(path, &outcome.transcript).map_err(|cause| Error::Io(outcome.report.transcript.clone(), cause))
}

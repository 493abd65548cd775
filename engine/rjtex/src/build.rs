//! Building one document on disk: as many passes as it needs, and its output put in place.

use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use rjtex_read::Diagnostic;
use rjtex_texmf::write_atomically;

use crate::driver::{Error, Report};
use crate::job::Job;
use crate::monitor::Orders;
use crate::options::OutputFormat;
use crate::pass::{Console, Findings, Outcome, Receipt, Verdict};
use crate::runner::{MOST_PASSES, Runner, Task};
use crate::sink::{Background, Sink};
use crate::snapshot::Pause;

pub(crate) struct Build<'a> {
    runner: Runner<'a>,
}

impl<'a> Build<'a> {
    pub fn new(job: &'a Job) -> Result<Self, Error> {
        let options = job.options;
        if let Some(folder) = &options.output_folder {
            std::fs::create_dir_all(options.working_folder.join(folder))
                .map_err(|cause| Error::Io(folder.display().to_string(), cause))?;
        }
        // Only a LaTeX preamble takes longer than starting a worker does.
        let gains = job.is_latex() && !options.is_classic() && options.passes.is_none_or(|passes| passes.get() > 1);
        Ok(Self { runner: Runner::new(job, options.worker.clone().filter(|_| gains)) })
    }

    pub fn run(&mut self, mut console: Console, progress: &mut dyn Write) -> Result<Report, Error> {
        let (job, started) = (self.runner.job, Instant::now());
        let writer = Rc::new(RefCell::new(Background::new(job.target(Arc::clone(&job.finder)))));
        let mut changed = Vec::new();
        for number in 1.. {
            let next_console = Console { screen: console.screen.clone(), ..Console::closed() };
            let task = Task {
                orders: Orders {
                    text: job.options.start.text().map(Into::into),
                    output_folder: None,
                    time_left: job.options.timeout.map(|limit| limit.saturating_sub(started.elapsed())),
                    keeps_transcript: self.runner.worker.is_some(),
                },
                changed: &std::mem::take(&mut changed),
                pauses: &[Pause::BeforeAuxiliary],
                console: std::mem::replace(&mut console, next_console),
                sink: &Sink(writer.clone()),
                progress: &mut |line| _ = writeln!(progress, "rjtex: {line}"),
            };
            let mut is_repeated = false;
            let outcome = self.runner.run(task, &mut |findings| {
                is_repeated = findings.is_complete && wants_another(job, &findings, number);
                changed.clone_from(&findings.changed);
                put_in_place(job, &mut writer.borrow_mut(), &findings, is_repeated)
            })?;
            let outcome = outcome.unwrap_or_default();
            if !is_repeated || !outcome.report.errors.is_empty() && !job.options.is_classic() {
                write_transcript(&outcome)?;
                return Ok(Report { passes: number, ..outcome.report });
            }
        }
        unreachable!("the number of passes is bounded")
    }
}

fn wants_another(job: &Job, findings: &Findings, number: usize) -> bool {
    match job.options.passes {
        Some(passes) => number < passes.get(),
        None => !findings.changed.is_empty() && number < MOST_PASSES && !job.options.is_classic(),
    }
}

fn put_in_place(job: &Job, writer: &mut Background, findings: &Findings, is_repeated: bool) -> Verdict {
    // TeX leaves a valid DVI file of the pages so far, whatever stopped it.
    let keeps_partial = job.options.is_classic() && job.options.output_format == OutputFormat::Dvi;
    let Some(finished) = writer.finish(!is_repeated && (findings.is_complete || keeps_partial))? else {
        return Ok(None);
    };
    write_atomically(&findings.path, &finished.bytes).map_err(|cause| {
        let name = findings.path.strip_prefix(&job.options.working_folder).unwrap_or(&findings.path).display();
        Box::new(Diagnostic { message: format!("I can't write on file `{name}': {cause}"), ..Diagnostic::default() })
    })?;
    Ok(Some(Receipt { bytes: finished.bytes.len(), warnings: finished.warnings }))
}

fn write_transcript(outcome: &Outcome) -> Result<(), Error> {
    let Some(path) = outcome.transcript_path.as_ref().filter(|_| !outcome.transcript.is_empty()) else { return Ok(()) };
    std::fs::write(path, &outcome.transcript).map_err(|cause| Error::Io(outcome.report.transcript.clone(), cause))
}

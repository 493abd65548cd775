//! Building a document again whenever a file that it has read changes.
//!
//! Checkpoints and loaded fonts are kept from one build to the next.

mod stamps;

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rjtex_texmf::Touch;

use self::stamps::Stamps;
use crate::build::{Build, Built};
use crate::entry::{Error, Report, catching_panics, on_large_stack};
use crate::job::Job;
use crate::options::Options;
use crate::pass::Console;
use crate::terminal::{Progress, Terminal};
use crate::trial::{self, Restart};

/// Does what [`compile`](crate::compile) does, at once and after every change, until `each` breaks off.
///
/// An error is returned only if the first build cannot be started.
pub fn watch(
    options: &Options,
    terminal: Terminal,
    mut each: impl FnMut(Result<Report, Error>) -> ControlFlow<()> + Send,
) -> Result<(), Error> {
    let options = &Options { is_watched: true, interaction: None, ini: false, ..options.clone() };
    on_large_stack(move || {
        let progress = Progress::new(terminal.progress, terminal.status);
        let mut watcher = Watcher { progress, stamps: Stamps::new(options.io()), each: &mut each };
        let mut job = Ok(Job::reporting_to(&watcher.progress, options, &mut Console::closed())?);
        loop {
            let flow = match job {
                Ok(job) => watcher.follow_in_right_format(job)?,
                Err(error) => watcher.report_and_wait(Err(error), options).map_continue(drop),
            };
            if flow.is_break() {
                return Ok(());
            }
            job = Job::reporting_to(&watcher.progress, options, &mut Console::closed());
        }
    })
}

struct Watcher<'a> {
    progress: Progress,
    stamps: Stamps,
    each: &'a mut dyn FnMut(Result<Report, Error>) -> ControlFlow<()>,
}

impl Watcher<'_> {
    fn follow_in_right_format(&mut self, job: Job) -> Result<ControlFlow<()>, Error> {
        let text = job.options.start.text().map(str::as_bytes);
        let (mut job, mut restart) = (trial::as_remembered(job, text), None);
        loop {
            match self.follow(&job, restart)? {
                ControlFlow::Continue(Some(right)) => (job, restart) = (job.in_format(right.format), Some(right)),
                flow => return Ok(flow.map_continue(drop)),
            }
        }
    }

    /// Builds until a change or a wrong format calls for a new start.
    fn follow(&mut self, job: &Job, restart: Option<Restart>) -> Result<ControlFlow<(), Option<Restart>>, Error> {
        let (mut build, main) = (Build::new(job, restart)?, job.main_path());
        let roots = || main.iter().chain(&job.settings.paths);
        roots().for_each(|path| self.stamps.add_as_it_is(path));
        let read_main = || main.as_ref().and_then(|path| job.finder.io().read(path).ok());
        let mut text = read_main();
        loop {
            let given = text.as_deref().or(job.options.start.text().map(str::as_bytes));
            let result = match catching_panics(|| build.run(Console::closed(), given, &self.progress)) {
                Ok(Built::WrongFormat(right)) => return Ok(ControlFlow::Continue(Some(right))),
                Ok(Built::Done(report)) => Ok(report),
                Err(error) => Err(error),
            };
            let is_sound = result.is_ok();
            self.note_inputs(&build.trail, result.as_ref().ok());
            roots().for_each(|path| self.stamps.add_as_it_is(path));
            // What a document's commands write is not on its trail.
            if job.options.shell_escape {
                self.stamps.overlook_restless();
            }
            let ControlFlow::Continue(changed) = self.report_and_wait(result, job.options) else {
                return Ok(ControlFlow::Break(()));
            };
            let earlier = std::mem::replace(&mut text, read_main());
            // The format is chosen by the preamble, and an installation's lists of files are read once.
            let is_kept = is_sound
                && job.is_of_today()
                && changed
                    .iter()
                    .all(|path| path.starts_with(&job.options.working_folder) || Some(path) == main.as_ref())
                && !changed.iter().any(|path| job.settings.paths.contains(path))
                && trial::still_holds(job, text.as_deref())
                && earlier
                    .zip(text.as_ref())
                    .is_some_and(|(old, new)| build.runner.chain.keeps_preamble(&old, new, &changed));
            if !is_kept {
                return Ok(ControlFlow::Continue(None));
            } else if build.output_finder.trail().iter().any(|(_, path)| changed.contains(path)) {
                build.forget_output_files();
            }
        }
    }

    fn note_inputs(&mut self, trail: &[(Touch, PathBuf)], report: Option<&Report>) {
        let written = trail.iter().filter(|(touch, _)| *touch == Touch::Written).map(|(_, path)| path);
        let output = report.and_then(|report| Some(&report.output.as_ref()?.path));
        let written: HashSet<&Path> = written.chain(output).map(PathBuf::as_path).collect();
        let is_input = |path: &Path| !written.contains(path) && path.extension().is_none_or(|suffix| suffix != "log");
        let inputs: HashSet<&Path> =
            trail.iter().map(|(_, path)| path.as_path()).filter(|path| is_input(path)).collect();
        // A build that failed has not seen all its files.
        let is_complete = report.is_some_and(|report| report.succeeded);
        self.stamps.retain(|path| inputs.contains(path) || !is_complete && is_input(path));
        self.stamps.add(inputs.into_iter().map(PathBuf::from));
    }

    fn report_and_wait(&mut self, result: Result<Report, Error>, options: &Options) -> ControlFlow<(), Vec<PathBuf>> {
        (self.each)(result)?;
        ControlFlow::Continue(self.stamps.wait_for_change(&options.working_folder))
    }
}

//! Letting the run decide on a format that was only guessed.
//!
//! When the first pass stops at an error that its format may have caused, the others are tried, with their files in memory.
//! The first that gets through is the right one. If none does, the document has an error of its own, and the right
//! format is the one that came furthest.

mod memory;
mod setback;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use rjtex_io::Store;
use rjtex_read::Diagnostic;

use self::setback::Suspicion;
pub(crate) use self::setback::{Inputs, Setback};
use crate::detect::{Doubt, Ground};
use crate::dialects::Recipe;
use crate::job::Job;
use crate::monitor::Orders;
use crate::options::{Options, Start};
use crate::pass::Console;
use crate::runner::{Runner, Task};
use crate::sink::{Receiver, Sink};
use crate::terminal::Progress;
use crate::writer::{Delivery, Fallible};

/// The job in the format that earlier trials have found, while they still hold. `text` takes the place of the main
/// file's, here and below.
pub(crate) fn as_remembered<'a>(job: Job<'a>, text: Option<&[u8]>) -> Job<'a> {
    match memory::recall(&job, text) {
        Some(recipe) => job.in_format(recipe),
        None => job,
    }
}

/// Whether a new job for the document would start in this one's format.
pub(crate) fn still_holds(job: &Job, text: Option<&[u8]>) -> bool {
    job.doubt.as_ref().is_none_or(|doubt| memory::recall(job, text).unwrap_or(doubt.formats[0]).name == job.program)
}

/// For a job that cannot take back what it has done: its preamble is tried beforehand.
pub(crate) fn in_advance<'a>(job: Job<'a>, text: Option<&[u8]>, progress: &Progress) -> Job<'a> {
    let is_open = |doubt: &&Doubt| job.is_latex() && doubt.ground != Ground::Class;
    let Some(doubt) = job.doubt.as_ref().filter(is_open).filter(|_| job.options.start != Start::Prompt) else {
        return job;
    };
    let guess = doubt.formats[0];
    let right = memory::recall(&job, text).or_else(|| {
        let mut trials = Trials::new(&job, text, progress);
        let setback = trials.run(guess, Reach::FirstPage)??;
        if setback.is_in_body {
            memory::keep(&job, text, guess, &[setback.inputs_of_preamble.as_ref()?]);
            return None;
        }
        trials.find_better(&setback)
    });
    job.in_format(right.unwrap_or(guess))
}

/// What a job starts again with.
#[derive(Clone, Copy)]
pub(crate) struct Restart {
    pub format: &'static Recipe,
    /// How much of the time limit is gone.
    pub spent: Duration,
}

/// If the format of a first pass was wrong, takes back what the pass has written, and returns the right one.
pub(crate) fn after(job: &Job, text: Option<&[u8]>, setback: &Setback, progress: &Progress) -> Option<Restart> {
    let mut trials = Trials { spent: setback.took, ..Trials::new(job, text, progress) };
    let format = trials.find_better(setback)?;
    Some(Restart { format, spent: trials.spent })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    FirstPage,
    End,
}

impl Receiver for Reach {
    fn receive(&mut self, delivery: Arc<Delivery>) -> Fallible {
        match self {
            Self::FirstPage if delivery.is_page() => Err(Box::<Diagnostic>::default()),
            _ => Ok(()),
        }
    }
}

struct Trials<'a> {
    job: &'a Job<'a>,
    text: Option<&'a [u8]>,
    progress: &'a Progress,
    spent: Duration,
}

impl<'a> Trials<'a> {
    fn new(job: &'a Job, text: Option<&'a [u8]>, progress: &'a Progress) -> Self {
        Self { job, text, progress, spent: Duration::ZERO }
    }

    /// The formats that are worth a trial, the likeliest first.
    fn rivals(&self, first: &Setback) -> Option<Vec<&'static Recipe>> {
        let doubt = self.job.doubt.as_ref()?;
        let is_rival = |recipe: &&Recipe| match &first.suspicion {
            Suspicion::None => false,
            Suspicion::AnyFormat if doubt.ground == Ground::Class && first.is_after_class() => false,
            Suspicion::AnyFormat => recipe.is_latex() || !first.has_sought_class(),
            Suspicion::Format(name) if name.ends_with("latex") && !self.job.is_latex() => recipe.is_latex(),
            Suspicion::Format(name) => doubt.ground == Ground::Signs && recipe.name == name,
        };
        Some(doubt.formats.iter().copied().filter(|recipe| recipe.name != self.job.program).filter(is_rival).collect())
    }

    fn find_better(&mut self, first: &Setback) -> Option<&'static Recipe> {
        let (mut setbacks, mut through) = (Vec::new(), None);
        for recipe in self.rivals(first)? {
            let reach = if recipe.is_latex() && !first.is_in_body { Reach::FirstPage } else { Reach::End };
            match self.run(recipe, reach) {
                Some(Some(setback)) if reach == Reach::End || !setback.is_in_body => setbacks.push((recipe, setback)),
                Some(last) => {
                    through = Some((recipe, last.and_then(|setback| setback.inputs_of_preamble)));
                    break;
                }
                None => {}
            }
        }
        if let Some((recipe, inputs)) = through {
            first.undo(self.job.finder.io());
            let failed = std::iter::once(first).chain(setbacks.iter().map(|(_, setback)| setback));
            let trials: Vec<_> = failed.map(|setback| &setback.inputs).chain(&inputs).collect();
            memory::keep(self.job, self.text, recipe, &trials);
            return Some(recipe);
        }
        // A format that in its turn misses something of another's is no better.
        let hopeful = setbacks.iter().filter(|(_, setback)| !matches!(setback.suspicion, Suspicion::Format(_)));
        let (furthest, _) =
            hopeful.fold(
                (None, first),
                |best, (recipe, setback)| {
                    if setback.is_beyond(best.1) { (Some(*recipe), setback) } else { best }
                },
            );
        furthest.inspect(|_| first.undo(self.job.finder.io()))
    }

    /// `None` if the format cannot be had, and `Some(None)` if nothing has stopped the pass. It runs no commands.
    fn run(&mut self, recipe: &Recipe, reach: Reach) -> Option<Option<Setback>> {
        let options = Options {
            format: Some(recipe.name.into()),
            interaction: None,
            shell_escape: false,
            ends_the_process: false,
            is_watched: false,
            ..self.job.options.clone()
        };
        let job = Job::new(&options, &mut Console::closed()).ok()?;
        self.progress.status(&format!("trying {}", recipe.name));
        let task = Task {
            orders: Orders {
                text: self.text.map(Into::into),
                store: Some(Store::default()),
                time_left: options.timeout.map(|limit| limit.saturating_sub(self.spent)),
                keeps_transcript: true,
                omits_statistics: false,
            },
            changed: &[],
            pauses: &[],
            console: Console::closed(),
            sink: &Sink(Rc::new(RefCell::new(reach))),
            progress: &mut |line| self.progress.status(line),
        };
        // Only a worker can be killed where Lua cannot be stopped.
        let worker = options.worker.clone().filter(|_| options.timeout.is_some());
        let outcome = Runner::new(&job, worker).run(task, &mut |_| Ok(None)).ok()??;
        self.spent += outcome.setback.as_ref().map_or(Duration::ZERO, |setback| setback.took);
        (outcome.report.succeeded || outcome.setback.is_some()).then_some(outcome.setback)
    }
}

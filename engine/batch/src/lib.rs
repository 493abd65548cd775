//! Many documents from one template and a table of records.
//!
//! ```
//! use rjtex::batch::{Batch, Records, Template};
//!
//! let template = Template::new("card.tex", r"\VAR{name} 様、\VAR{amount|yen} \bye")?;
//! let records = Records::from_values([
//!     serde_json::json!({"name": "R&D 部", "amount": 1200}),
//!     serde_json::json!({"name": "総務部", "amount": 34000}),
//! ])?;
//! Batch::new(&template).run(&records.to_vec(), |record, made| match made {
//!     Ok(document) => assert!(document.bytes.starts_with(b"%PDF")),
//!     Err(failure) => panic!("row {}: {failure}", record.row()),
//! })?;
//! # Ok::<(), rjtex::Error>(())
//! ```
//!
//! Set [`Options::worker`](rjtex_driver::Options::worker) in [`Template::options`] to run the shared part of the template once
//! rather than for every record.

mod data;
mod fill;
mod filters;
mod literal;
mod number;
mod schedule;
mod template;

use std::num::NonZeroUsize;
use std::sync::mpsc;

pub use self::data::{DataKind, Reading, Record, Records, composed};
use self::schedule::Schedule;
use self::template::Survey;
pub use self::template::{Condition, Template};
pub use rjtex_driver::series::{Inputs, Packed};
use rjtex_driver::series::{Lane, Merger, Pages, Series, Typeset};
use rjtex_driver::{Document, Error, Failure, Password, Terminal};

/// How many records may be finished and wait for an earlier one, when their order matters.
const MOST_WAITING: usize = 256;

/// How records are to be typeset.
#[non_exhaustive]
pub struct Batch<'a> {
    pub template: &'a Template,
    /// How many are typeset at once; by default, as many as there are cores.
    pub jobs: NonZeroUsize,
    /// Whether each gets a file of its own. If not, its [`Document`] has no bytes.
    pub separates: bool,
    /// Whether one file is made of them all, in their order.
    pub merges: bool,
    /// Whether each record fills whole sheets of the merged file, for printing on both sides.
    pub is_duplex: bool,
    /// The title of a record's bookmark in the merged file.
    pub bookmark: Option<&'a (dyn Fn(Record) -> String + Sync)>,
    /// The column that has the password of each record's own file.
    pub password_column: Option<&'a str>,
    /// Makes the terminal that hears of packages being fetched.
    pub terminal: &'a (dyn Fn() -> Terminal + Sync),
}

/// What has become of a record in [`Batch::resume`].
#[non_exhaustive]
pub enum Outcome {
    Made {
        document: Document,
        inputs: Inputs,
        /// Its pages, if they are merged and hold no password.
        packed: Option<Packed>,
    },
    /// Its earlier pages have been merged.
    Reused,
    Failed(Failure),
}

/// Gives the pages that a record had in an earlier run, if they still hold.
pub type Earlier<'a> = &'a (dyn Fn(Record) -> Option<Packed> + Sync);

impl<'a> Batch<'a> {
    pub fn new(template: &'a Template) -> Self {
        let jobs = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        Self {
            template,
            jobs,
            separates: true,
            merges: false,
            is_duplex: false,
            bookmark: None,
            password_column: None,
            terminal: &Terminal::silent,
        }
    }

    /// Calls `each` on this thread for every record, as it is finished. Returns the merged file, if one is asked for
    /// and any record succeeded.
    ///
    /// An error is one that concerns all records: a column that none has, or a fault in the part of the template that
    /// they share. Both come before the first call.
    pub fn run<'r>(
        &self,
        records: &[Record<'r>],
        mut each: impl FnMut(Record<'r>, Result<Document, Failure>),
    ) -> Result<Option<Document>, Error> {
        self.work(records, None, |record, outcome| match outcome {
            Outcome::Made { document, .. } => each(record, Ok(document)),
            Outcome::Failed(failure) => each(record, Err(failure)),
            Outcome::Reused => {}
        })
    }

    /// As [`Self::run`], with all that a later run needs to make only what has changed.
    pub fn resume<'r>(
        &self,
        records: &[Record<'r>],
        earlier: Earlier,
        each: impl FnMut(Record<'r>, Outcome),
    ) -> Result<Option<Document>, Error> {
        self.work(records, Some(earlier), each)
    }

    fn work<'r>(
        &self,
        records: &[Record<'r>],
        earlier: Option<Earlier>,
        mut each: impl FnMut(Record<'r>, Outcome),
    ) -> Result<Option<Document>, Error> {
        if records.is_empty() {
            return Ok(None);
        } else if self.merges && self.password_column.is_some() {
            return Err(Failure::new("A merged file cannot have a password for each record").into());
        }
        let mut options = self.template.options.clone();
        options.records_files = earlier.is_some();
        let Survey { sample, shared, failures } = self.template.survey(records)?;
        let text = sample.as_ref().map(|sample| &*sample.text);
        let series = Series::new(&options, text, (self.terminal)())?;
        let mut origin = series.origin(text.zip(shared));
        if let (Err(Error::Failed(failure)), Some(sample)) = (&mut origin, &sample) {
            self.template.locate(sample, &mut failure.error);
        }
        let make = &|lane: &mut Lane, index| match failures.get(&index) {
            Some(failure) => (Outcome::Failed(failure.clone()), None),
            None => self.make(lane, records[index], earlier),
        };
        let (origin, count) = (origin?, self.jobs.get().min(records.len()));
        let mut merger = self.merges.then(|| series.merger());
        let schedule = Schedule::new(records.len(), self.merges.then_some(MOST_WAITING + count));
        std::thread::scope(|scope| {
            let (sender, finished) = mpsc::sync_channel(count);
            for _ in 0..count {
                let (sender, schedule) = (sender.clone(), &schedule);
                let work = move |mut lane: Lane| {
                    while let Some(index) = schedule.take()
                        && sender.send((index, make(&mut lane, index))).is_ok()
                    {}
                };
                origin.spawn(scope, work).inspect_err(|_| schedule.cancel())?;
            }
            drop(sender);
            schedule.collect(finished, |index, (outcome, pages): (Outcome, Option<Pages>)| {
                if let (Some(merger), Some(pages)) = (&mut merger, &pages) {
                    merger.add(pages, self.bookmark.map(|title| title(records[index])).as_deref(), self.is_duplex)?;
                }
                each(records[index], outcome);
                Ok::<_, Error>(())
            })
        })?;
        Ok(merger.map(Merger::finish).transpose()?.flatten())
    }

    /// Also returns the pages that are to be merged.
    fn make(&self, lane: &mut Lane, record: Record, earlier: Option<Earlier>) -> (Outcome, Option<Pages>) {
        if let Some(pages) = earlier.and_then(|earlier| lane.unpack(&earlier(record)?)) {
            return (Outcome::Reused, Some(pages));
        }
        match self.typeset(lane, record) {
            Ok(Typeset { document, pages, inputs }) => {
                let pages = self.merges.then_some(pages);
                let packed = earlier.and(pages.as_ref()).and_then(|pages| lane.pack(pages));
                (Outcome::Made { document, inputs, packed }, pages)
            }
            Err(failure) => (Outcome::Failed(failure), None),
        }
    }

    /// With the places in its errors and warnings as the template has them.
    fn typeset(&self, lane: &mut Lane, record: Record) -> Result<Typeset, Failure> {
        let filled = self.template.filled(record)?;
        let password = self.password_column.map(|column| {
            Password::new(&record.key(column)?).map_err(|cause| format!("{}: {cause}", record.cell_name(column)))
        });
        let mut typeset =
            lane.typeset(&filled.text, password.transpose().map_err(Failure::new)?).map_err(|mut failure| {
                self.template.locate(&filled, &mut failure.error);
                failure
            })?;
        let document = &mut typeset.document;
        let warnings = std::mem::take(&mut document.warnings).into_iter();
        document.warnings = warnings.map(|warning| self.template.locate_warning(&filled, warning)).collect();
        document.warnings.extend(filled.warnings);
        if !self.separates {
            document.bytes = Vec::new();
        }
        Ok(typeset)
    }
}

//! What watches a pass from inside its process.

use std::cell::{Cell, Ref, RefCell};
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rjtex_io::Store;
use rjtex_io::platform::memory;
use rjtex_read::{Files, Milestone, Reader, Supervisor};
use serde::{Deserialize, Serialize};

use crate::rerun::Witness;
use crate::trial::Inputs;

/// Of a longer transcript in memory, the middle is dropped.
const LONGEST_TRANSCRIPT: usize = 64 << 20;

/// What may differ between passes that start from one snapshot.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Orders {
    /// In place of the main file's.
    #[serde(with = "serde_bytes")]
    pub text: Option<Vec<u8>>,
    /// Holds the output folder, in place of the job's.
    pub store: Option<Store>,
    pub time_left: Option<Duration>,
    /// Whether the transcript is returned rather than written to its file.
    pub keeps_transcript: bool,
    /// Counting the memory for `\tracingstats`, which LaTeX sets, would take a tenth of a short job's time.
    pub omits_statistics: bool,
}

#[derive(Default)]
struct Shared {
    time_limit: Duration,
    /// What had been taken in at the first look for an `.aux` file.
    preamble: RefCell<Option<Inputs>>,
    /// That file, until the witness has seen the look.
    unwitnessed: Cell<Option<String>>,
    witness: RefCell<Option<Witness>>,
    transcript: RefCell<Vec<u8>>,
}

/// Keeps a pass to its orders, and notes how it uses its `.aux` file.
#[derive(Clone)]
pub(crate) struct Monitor(Rc<Shared>);

impl Monitor {
    pub fn new(time_limit: Option<Duration>) -> Self {
        Self(Rc::new(Shared { time_limit: time_limit.unwrap_or_default(), ..Shared::default() }))
    }

    pub fn impose(&self, orders: Orders, files: &mut Files) {
        files.finder.io().set_deadline(orders.time_left.and_then(|left| Instant::now().checked_add(left)));
        if let Some(store) = &orders.store {
            files.finder = Arc::new(files.finder.writing_to(store));
        }
        if let Some(text) = orders.text {
            files.main_text = Some(text);
        }
        if orders.keeps_transcript {
            files.transcript = Some(Box::new(self.clone()));
        }
    }

    pub fn admit(&self, witness: Option<Witness>) {
        self.0.witness.replace(witness);
    }

    pub fn witness(&self) -> Ref<'_, Option<Witness>> {
        self.0.witness.borrow()
    }

    pub fn take_inputs_of_preamble(&self) -> Option<Inputs> {
        self.0.preamble.take()
    }

    pub fn take_transcript(&self) -> Vec<u8> {
        self.0.transcript.take()
    }
}

pub(crate) fn out_of_time(limit: Duration) -> String {
    format!("The time limit of {} s has passed", limit.as_secs_f64())
}

impl Supervisor for Monitor {
    fn reach(&mut self, milestone: Milestone, files: &mut Files) {
        if let Milestone::Lookup(name) = milestone
            && name.ends_with(".aux")
            && self.0.preamble.borrow().is_none()
        {
            self.0.preamble.replace(Some(Inputs::of(files)));
            self.0.unwitnessed.set(Some(name.into()));
            files.hasten_inspection();
        }
    }

    fn inspect(&mut self, reader: &Reader) {
        if let (Some(file), Some(witness)) = (self.0.unwitnessed.take(), &mut *self.0.witness.borrow_mut()) {
            witness.see_first_look(file, reader);
        }
    }

    fn objection(&mut self, files: &Files) -> Option<String> {
        let is_late = files.finder.io().deadline().is_some_and(|deadline| Instant::now() > deadline);
        is_late.then(|| out_of_time(self.0.time_limit)).or_else(memory::objection).or_else(|| files.finder.failure())
    }
}

impl Write for Monitor {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut transcript = self.0.transcript.borrow_mut();
        if transcript.len() > LONGEST_TRANSCRIPT {
            let middle = LONGEST_TRANSCRIPT / 4..LONGEST_TRANSCRIPT * 3 / 4;
            transcript.splice(middle, *b"\n(A part of this transcript is left out.)\n");
        }
        transcript.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

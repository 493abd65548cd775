//! What watches over a job from outside: it may end one that takes too long, or pause one to make a snapshot.

use std::time::Instant;

use rjtex_model::Flow;

use crate::files::Files;
use crate::limits;
use crate::reader::Reader;

/// How many token lists are begun between two looks at the supervisor. No loop can go round without beginning one.
pub(crate) const LISTS_PER_PULSE: u32 = 1 << 13;

/// A point at which a job takes in something from outside.
#[derive(Clone, Copy)]
pub enum Milestone<'a> {
    /// The main file's next line is about to be read. It ends at this offset.
    MainLine { end: usize },
    /// A file of this name is about to be looked for.
    Lookup(&'a str),
    /// A file has been read.
    Contents { name: &'a str, bytes: &'a [u8] },
}

pub trait Supervisor {
    /// May give the job another main text or output folder.
    fn reach(&mut self, milestone: Milestone, files: &mut Files);

    /// Why the job must end now, if it must.
    fn objection(&mut self) -> Option<String>;

    /// When it will object for lack of time.
    fn deadline(&self) -> Option<Instant>;
}

impl Files {
    pub fn deadline(&self) -> Option<Instant> {
        self.supervisor.as_ref()?.deadline()
    }

    pub(crate) fn reach(&mut self, milestone: Milestone) {
        if let Some(mut supervisor) = self.supervisor.take() {
            supervisor.reach(milestone, self);
            self.supervisor = Some(supervisor);
        }
    }
}

impl Reader {
    /// Also for any other small step of a loop. Hot.
    #[inline(always)]
    pub fn count_list(&mut self) -> Flow {
        self.lists_until_pulse -= 1;
        if self.lists_until_pulse == 0 { self.pulse() } else { Ok(()) }
    }

    /// Ends the job if its supervisor says so. Whatever can run long without expanding macros should call this.
    #[cold]
    pub fn pulse(&mut self) -> Flow {
        self.lists_until_pulse = LISTS_PER_PULSE;
        self.check(limits::TRANSCRIPT_BYTES, self.files.quota.transcript_size())?;
        let objection = self.files.supervisor.as_mut().and_then(|supervisor| supervisor.objection());
        objection.map_or(Ok(()), |cause| self.fail(&cause))
    }
}

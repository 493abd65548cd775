//! What every algorithm needs from the job that calls it.

use rjtex_model::{Flow, Printer, Problem, Reporter, State};

use crate::Rules;

/// Made afresh for each call.
pub struct Context<'a> {
    pub reporter: &'a mut dyn Reporter,
    pub rules: &'a Rules,
    /// The line being read, for reports.
    pub line: i32,
    pub output_active: bool,
    /// `\badness`, which every packing sets, including those inside paragraphs, pages and formulas.
    pub badness: &'a mut i32,
}

impl Context<'_> {
    #[inline]
    pub(crate) fn state(&self) -> &State {
        self.reporter.state()
    }

    pub(crate) fn state_mut(&mut self) -> &mut State {
        &mut self.reporter.world().state
    }

    pub(crate) fn printer(&mut self) -> Printer<'_> {
        self.reporter.world().out()
    }

    pub(crate) fn recover(&mut self, problem: Problem) -> Flow {
        self.reporter.recover(problem)
    }
}

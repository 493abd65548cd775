//! The line that shows how far a long job has got. It is drawn only on a terminal, and leaves nothing behind.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rjtex::Terminal;

/// A job that is done sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Default)]
struct State {
    started: Option<Instant>,
    bar: Option<ProgressBar>,
}

#[derive(Clone, Default)]
pub struct Status(Arc<Mutex<State>>);

impl Status {
    pub fn terminal(&self) -> Terminal {
        let status = self.clone();
        Terminal { status: Box::new(move |text| status.show(text)), ..Terminal::standard() }
    }

    fn show(&self, text: &str) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if state.started.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            let new = || ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner().tick_chars(r"-\|/ "));
            let bar = state.bar.get_or_insert_with(new);
            bar.set_message(text.to_owned());
            bar.tick();
        }
    }

    /// Ends the job's display, so that the next begins anew.
    pub fn clear(&self) {
        let state = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        state.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

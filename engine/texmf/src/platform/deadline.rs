//! The time by which this whole process is to have ended, which the programs that it starts inherit.

use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

static DEADLINE: Mutex<Option<Instant>> = Mutex::new(None);

pub fn set(time_left: Option<Duration>) {
    *DEADLINE.lock().unwrap_or_else(PoisonError::into_inner) =
        time_left.and_then(|left| Instant::now().checked_add(left));
}

pub fn time_left() -> Option<Duration> {
    DEADLINE.lock().unwrap_or_else(PoisonError::into_inner).map(|end| end.saturating_duration_since(Instant::now()))
}

/// Has the system end the program at the deadline, even if this process is gone by then. Windows cannot.
pub fn pass_on(command: &mut Command) -> &mut Command {
    if let Some(left) = time_left() {
        super::process::make_die_after(command, left);
    }
    command
}

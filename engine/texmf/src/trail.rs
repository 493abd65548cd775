//! The files that a job has touched, for whoever must know when to run it again.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Touch {
    Found,
    /// A file here would have been found.
    Missed,
    Written,
}

/// Its clones share it.
#[derive(Clone, Default)]
pub(crate) struct Trail(Arc<Mutex<BTreeSet<(Touch, PathBuf)>>>);

impl Trail {
    pub fn note(&self, touch: Touch, path: PathBuf) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert((touch, path));
    }

    pub fn to_vec(&self) -> Vec<(Touch, PathBuf)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }
}

//! The files on which a text's output rests.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rjtex_io::Kind;
use rjtex_texmf::{Finder, Touch};

/// Those that were read, and those that were looked for in vain, in order.
pub type Inputs = Arc<[PathBuf]>;

/// Follows the texts of one lane. Most have the inputs of the one before.
pub(super) struct Tracker {
    /// What every later text rests on. The writer asks for a font once, and keeps it.
    lasting: BTreeSet<PathBuf>,
    trail: Vec<(Touch, PathBuf)>,
    inputs: Inputs,
}

impl Tracker {
    pub fn new(lasting: &[PathBuf]) -> Self {
        Self { lasting: lasting.iter().cloned().collect(), trail: Vec::new(), inputs: Inputs::default() }
    }

    /// `trail` is that of a text's passes, and `finder` the writer's. What lies in `own` folders the job has made itself.
    pub fn follow(&mut self, mut trail: Vec<(Touch, PathBuf)>, finder: &Finder, own: [&Path; 2]) -> Inputs {
        let (known, written) = (self.lasting.len(), finder.trail());
        let log = std::mem::take(&mut *finder.io().log());
        let fonts = log.lookups().filter(|lookup| lookup.kind != Kind::Other);
        self.lasting.extend(fonts.filter_map(|lookup| lookup.found.as_ref()?.path.clone()));
        trail.extend(written);
        if trail != self.trail || self.lasting.len() > known {
            let read = trail.iter().filter(|(touch, _)| *touch != Touch::Written).map(|(_, path)| path);
            let all = read.chain(&self.lasting).filter(|path| !own.iter().any(|folder| path.starts_with(folder)));
            self.inputs = BTreeSet::from_iter(all).into_iter().cloned().collect();
            self.trail = trail;
        }
        Arc::clone(&self.inputs)
    }
}

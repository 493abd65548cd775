//! Keeps a runaway job from filling the disk.

use std::cell::Cell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::limits;

#[derive(Default)]
pub(crate) struct Quota {
    sizes: FxHashMap<PathBuf, usize>,
    total: usize,
    transcript: Rc<Cell<usize>>,
}

impl Quota {
    /// Accounts for a file or folder that is about to be made or replaced.
    pub fn charge(&mut self, path: &Path, size: usize) -> io::Result<()> {
        self.total = self.total + size - self.sizes.insert(path.into(), size).unwrap_or(0);
        for (limit, used) in [(limits::WRITTEN_FILES, self.sizes.len()), (limits::ALL_WRITTEN_BYTES, self.total)] {
            if used > limit.size {
                return Err(io::Error::other(format!("capacity exceeded [{}={}]", limit.name, limit.size)));
            }
        }
        Ok(())
    }

    pub fn transcript_size(&self) -> usize {
        self.transcript.get()
    }

    pub fn measure_transcript(&self, file: Box<dyn Write>) -> Box<dyn Write> {
        Box::new(Measured { file, size: Rc::clone(&self.transcript) })
    }
}

struct Measured {
    file: Box<dyn Write>,
    size: Rc<Cell<usize>>,
}

impl Write for Measured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect(|written| self.size.update(|size| size + written))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

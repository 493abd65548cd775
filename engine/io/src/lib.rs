//! The one boundary between a job and all that is outside it.
//!
//! [`Outside`] is what can be asked: finding, reading and writing files, running programs, and the time. [`Disk`] is the
//! real thing, and [`Memory`] lays files over it. A job holds an [`Io`], which also has the [`Log`] of what the job has
//! asked for, and its deadline.

pub mod cache;
mod disk;
mod journal;
mod log;
mod memory;
pub mod platform;
mod steady;
pub mod text;

use std::ffi::OsString;
use std::io::{self, Write};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Instant, SystemTime};

pub use self::disk::Disk;
pub use self::journal::Event;
pub use self::log::{Digest, Kind, Log, Lookup, Overwrite, Sighting};
pub use self::memory::{Changes, Memory, Store};

/// The bytes of a file, read or mapped.
pub type SharedBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Status {
    pub is_folder: bool,
    pub size: u64,
    pub modified: SystemTime,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EntryKind {
    File,
    Folder,
    Link,
}

pub trait Outside: Send + Sync {
    /// `None` unless the path leads to a file or a folder.
    fn status(&self, path: &Path) -> Option<Status>;

    /// In order of name. Empty if there is no such folder.
    fn list(&self, folder: &Path) -> Vec<(String, EntryKind)>;

    /// With every link followed. `None` if nothing is there.
    fn real_path(&self, path: &Path) -> Option<PathBuf>;

    fn absolute(&self, path: &Path) -> io::Result<PathBuf>;

    /// What a link leads to, even if nothing is there yet. Any other path stays as it is.
    fn destination(&self, path: &Path) -> PathBuf;

    fn variable(&self, name: &str) -> Option<OsString>;

    /// Those that are text.
    fn variables(&self) -> Vec<(String, String)>;

    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// For fonts and caches. Sources, which people edit in place, must be read instead.
    fn map(&self, path: &Path) -> io::Result<SharedBytes>;

    /// Readers, and a run that is killed, leave the old file or the new one, which has the old one's permissions.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()>;

    /// A new file that others can read while it grows.
    fn stream(&self, path: &Path) -> io::Result<Box<dyn Write>>;

    /// Also makes the folders above it.
    fn make_folder(&self, path: &Path) -> io::Result<()>;

    fn remove(&self, path: &Path) -> io::Result<()>;

    /// Only an empty one.
    fn remove_folder(&self, path: &Path) -> io::Result<()>;

    /// Runs a program with no input, and kills it at the deadline.
    fn execute(&self, command: &mut Command, deadline: Option<Instant>) -> io::Result<Output>;

    /// Makes a file's time the present.
    fn touch(&self, path: &Path) -> io::Result<()>;

    fn now(&self) -> SystemTime;

    fn is_file(&self, path: &Path) -> bool {
        self.status(path).is_some_and(|status| !status.is_folder)
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.status(path).is_some_and(|status| status.is_folder)
    }
}

/// A job's way to the outside. Its clones share the log and the deadline.
#[derive(Clone)]
pub struct Io {
    outside: Arc<dyn Outside>,
    /// The folder of the store that was laid over it last, and what lies under that.
    top_store: Option<(PathBuf, Arc<dyn Outside>)>,
    log: Arc<Mutex<Log>>,
    deadline: Arc<Mutex<Option<Instant>>>,
}

impl Io {
    pub fn disk() -> Self {
        Self { outside: Arc::new(Disk), top_store: None, log: Arc::default(), deadline: Arc::default() }
    }

    /// With the store's files laid over all that this one sees. It replaces an earlier copy of itself.
    pub fn with_store(&self, store: &Store) -> Self {
        let under = match &self.top_store {
            Some((folder, under)) if folder == store.folder() => under,
            _ => &self.outside,
        };
        let outside = Arc::new(Memory::new(store.clone(), Arc::clone(under)));
        Self { outside, top_store: Some((store.folder().into(), Arc::clone(under))), ..self.clone() }
    }

    /// For files that will not change while it is in use: each is looked for and read only once.
    pub fn steady(&self) -> Self {
        Self { outside: Arc::new(steady::Steady::new(Arc::clone(&self.outside))), top_store: None, ..self.clone() }
    }

    pub fn has_in_memory(&self, folder: &Path) -> bool {
        self.top_store.as_ref().is_some_and(|(own, _)| own == folder)
    }

    /// The same outside, with an empty log and no deadline.
    pub fn afresh(&self) -> Self {
        Self { outside: Arc::clone(&self.outside), top_store: self.top_store.clone(), ..Self::disk() }
    }

    pub fn log(&self) -> MutexGuard<'_, Log> {
        lock(&self.log)
    }

    pub fn deadline(&self) -> Option<Instant> {
        *lock(&self.deadline)
    }

    pub fn set_deadline(&self, deadline: Option<Instant>) {
        *lock(&self.deadline) = deadline;
    }

    pub fn run(&self, command: &mut Command) -> io::Result<Output> {
        self.log().programs_run += 1;
        self.record_unrepeatable();
        self.outside.execute(command, self.deadline())
    }
}

impl Deref for Io {
    type Target = dyn Outside;

    fn deref(&self) -> &Self::Target {
        &*self.outside
    }
}

impl std::fmt::Debug for Io {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Io")
    }
}

/// A job that has panicked leaves nothing here half done.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

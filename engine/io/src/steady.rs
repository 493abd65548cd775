//! An outside whose files are taken not to change, for a thousand jobs that all open the same ones.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Arc, Mutex};
use std::time::{Instant, SystemTime};

use crate::{EntryKind, Outside, SharedBytes, Status, lock};

/// With more files than this it begins anew, since some jobs have files of their own.
const MOST_FILES: usize = 256;
const LARGEST_READ: usize = 1 << 15;

type Answers<T> = Mutex<HashMap<OsString, T>>;

/// Remembers what it was told about files, until something is done through it that could change one.
pub(crate) struct Steady {
    under: Arc<dyn Outside>,
    statuses: Answers<Option<Status>>,
    contents: Answers<Result<Vec<u8>, io::ErrorKind>>,
    maps: Answers<SharedBytes>,
}

fn recall<T: Clone>(answers: &Answers<T>, path: &Path) -> Option<T> {
    lock(answers).get(path.as_os_str()).cloned()
}

fn note<T: Clone>(answers: &Answers<T>, path: &Path, answer: &T) {
    let mut answers = lock(answers);
    if answers.len() >= MOST_FILES {
        answers.clear();
    }
    answers.insert(path.into(), answer.clone());
}

impl Steady {
    pub fn new(under: Arc<dyn Outside>) -> Self {
        Self { under, statuses: Answers::default(), contents: Answers::default(), maps: Answers::default() }
    }

    fn changing(&self) -> &dyn Outside {
        lock(&self.statuses).clear();
        lock(&self.contents).clear();
        lock(&self.maps).clear();
        &*self.under
    }
}

impl Outside for Steady {
    fn status(&self, path: &Path) -> Option<Status> {
        recall(&self.statuses, path).unwrap_or_else(|| {
            let status = self.under.status(path);
            note(&self.statuses, path, &status);
            status
        })
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(known) = recall(&self.contents, path) {
            return Ok(known?);
        }
        let read = self.under.read(path);
        match &read {
            Ok(bytes) if bytes.len() <= LARGEST_READ => note(&self.contents, path, &Ok(bytes.clone())),
            Err(error) if error.kind() == io::ErrorKind::NotFound => note(&self.contents, path, &Err(error.kind())),
            _ => {}
        }
        read
    }

    fn map(&self, path: &Path) -> io::Result<SharedBytes> {
        recall(&self.maps, path).map_or_else(|| self.under.map(path).inspect(|bytes| note(&self.maps, path, bytes)), Ok)
    }

    fn list(&self, folder: &Path) -> Vec<(String, EntryKind)> {
        self.under.list(folder)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.under.real_path(path)
    }

    fn absolute(&self, path: &Path) -> io::Result<PathBuf> {
        self.under.absolute(path)
    }

    fn destination(&self, path: &Path) -> PathBuf {
        self.under.destination(path)
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        self.under.variable(name)
    }

    fn variables(&self) -> Vec<(String, String)> {
        self.under.variables()
    }

    fn now(&self) -> SystemTime {
        self.under.now()
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.changing().write(path, bytes)
    }

    fn stream(&self, path: &Path) -> io::Result<Box<dyn Write>> {
        self.changing().stream(path)
    }

    fn make_folder(&self, path: &Path) -> io::Result<()> {
        self.changing().make_folder(path)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.changing().remove(path)
    }

    fn remove_folder(&self, path: &Path) -> io::Result<()> {
        self.changing().remove_folder(path)
    }

    fn execute(&self, command: &mut Command, deadline: Option<Instant>) -> io::Result<Output> {
        self.changing().execute(command, deadline)
    }

    fn touch(&self, path: &Path) -> io::Result<()> {
        self.changing().touch(path)
    }
}

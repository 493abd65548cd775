//! The state of the files that records read: whether they have changed, and whether an output would replace one.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::UNIX_EPOCH;

use rjtex::batch::Inputs;
use serde::{Deserialize, Serialize};

use super::digests;

/// A larger file goes by its size and time, like those outside the template's folder.
const LARGEST_READ: u64 = 64 << 20;

/// Files, each with its stamp or with none if it is absent. Paths start from the template's folder.
#[derive(Clone, Serialize, Deserialize)]
pub struct FileSet {
    pub id: String,
    files: Vec<(String, Option<String>)>,
}

pub struct Stamps {
    home: PathBuf,
    /// Of the files that most records read.
    known: HashMap<PathBuf, Option<String>>,
    /// The inputs of the first record, of which the others' are told apart.
    common: Option<(Inputs, Rc<FileSet>)>,
    /// The latest inputs with their sets. Each lane hands out the same ones again and again.
    recent: Vec<(Inputs, Vec<Rc<FileSet>>)>,
    /// With every link followed.
    read: HashSet<PathBuf>,
}

impl Stamps {
    const MOST_KNOWN: usize = 2000;
    const MOST_RECENT: usize = 64;

    pub fn new(home: &Path, sources: &[PathBuf]) -> Self {
        let read = sources.iter().filter_map(|path| path.canonicalize().ok()).collect();
        Self { home: home.into(), known: HashMap::new(), common: None, recent: Vec::new(), read }
    }

    pub fn is_input(&self, path: &Path) -> bool {
        path.exists() && path.canonicalize().is_ok_and(|real| self.read.contains(&real))
    }

    pub fn still_holds(&mut self, set: &FileSet) -> bool {
        set.files.iter().all(|(name, stamp)| self.stamp(&self.home.join(name)) == *stamp)
    }

    /// One set for what a record shares with the first, and one for the rest.
    pub fn sets_of(&mut self, inputs: &Inputs) -> Vec<Rc<FileSet>> {
        if let Some((_, sets)) = self.recent.iter().find(|(known, _)| Inputs::ptr_eq(known, inputs)) {
            return sets.clone();
        }
        let (common, first) = self.common.take().unwrap_or_else(|| (inputs.clone(), self.set_of(inputs.iter())));
        let (shared, own): (BTreeSet<_>, BTreeSet<_>) =
            inputs.iter().partition(|path| common.binary_search(path).is_ok());
        let mut sets = vec![if shared.len() == common.len() { Rc::clone(&first) } else { self.set_of(shared) }];
        sets.extend((!own.is_empty()).then(|| self.set_of(own)));
        self.common = Some((common, first));
        self.recent.truncate(Self::MOST_RECENT);
        self.recent.insert(0, (inputs.clone(), sets.clone()));
        sets
    }

    fn set_of<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) -> Rc<FileSet> {
        let entry =
            |path: &PathBuf| (path.strip_prefix(&self.home).unwrap_or(path).to_string_lossy().into(), self.stamp(path));
        let files: Vec<_> = paths.into_iter().map(entry).collect();
        Rc::new(FileSet { id: digests::of_bytes(&serde_json::to_vec(&files).unwrap_or_default()), files })
    }

    /// The user's own files go by their contents, so that a copy of the folder has nothing to make again.
    fn stamp(&mut self, path: &Path) -> Option<String> {
        if let Some(known) = self.known.get(path) {
            return known.clone();
        }
        let stamp = path.metadata().ok().filter(|status| status.is_file()).map(|status| {
            self.read.extend(path.canonicalize());
            let is_own = path.starts_with(&self.home) && status.len() <= LARGEST_READ;
            let time = status.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default();
            let contents = is_own.then(|| std::fs::read(path).ok()).flatten();
            contents.map_or_else(|| format!("{} {}", status.len(), time.as_nanos()), |bytes| digests::of_bytes(&bytes))
        });
        if self.known.len() < Self::MOST_KNOWN {
            self.known.insert(path.into(), stamp.clone());
        }
        stamp
    }
}

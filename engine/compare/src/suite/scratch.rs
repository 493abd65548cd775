//! A temporary copy of a folder, which is put back as it was before each run instead of being made anew.

use std::collections::hash_map::Entry;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use tempfile::TempDir;
use walkdir::WalkDir;

use super::Source;
use crate::{Error, FileKind};

/// What earlier runs may have left beside a document, and would steer its first pass or pass for its result.
const LEFTOVERS: [&str; 9] = ["aux", "dvi", "lof", "log", "lot", "nav", "out", "snm", "toc"];

pub(super) struct Scratch {
    folder: TempDir,
    /// For each copy, its original, and the length and time that it had when it was made.
    copies: FxHashMap<PathBuf, (PathBuf, Stamp)>,
}

type Stamp = Option<(u64, SystemTime)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).and_then(|metadata| Ok((metadata.len(), metadata.modified()?))).ok()
}

impl Scratch {
    pub fn new() -> Result<Self, Error> {
        let folder = tempfile::Builder::new().prefix(".rjtex-compare-").tempdir();
        Ok(Self {
            folder: folder.map_err(|cause| Error::in_file(std::env::temp_dir(), cause))?,
            copies: FxHashMap::default(),
        })
    }

    fn root(&self) -> PathBuf {
        self.folder.path().join("documents")
    }

    /// A file for what a program prints.
    pub fn terminal(&self) -> PathBuf {
        self.folder.path().join("terminal")
    }

    pub fn folder_of(&self, source: &Source) -> PathBuf {
        self.root().join(source.relative.parent().unwrap_or(Path::new("")))
    }

    /// Leaves just the files of the source's root, without what an earlier run has made of the source.
    pub fn prepare(&mut self, source: &Source, kind: FileKind) -> Result<(), Error> {
        let kind = kind.to_string();
        let leftovers: Vec<_> =
            LEFTOVERS.iter().chain([&&*kind]).map(|end| source.relative.with_extension(end)).collect();
        let files = source.root.files.iter().chain([&source.relative]).filter(|file| !leftovers.contains(file));
        let wanted: FxHashMap<_, _> = files.map(|file| (self.root().join(file), source.root.path.join(file))).collect();
        self.copies.retain(|copy, (original, made)| wanted.get(copy) == Some(original) && stamp(copy) == *made);
        for entry in WalkDir::new(self.root()).contents_first(true).into_iter().flatten() {
            if entry.file_type().is_dir() {
                // This fails, as it should, unless the folder is empty.
                fs::remove_dir(entry.path()).ok();
            } else if !self.copies.contains_key(entry.path()) {
                fs::remove_file(entry.path()).map_err(|cause| Error::in_file(entry.path(), cause))?;
            }
        }
        for (copy, original) in wanted {
            if let Entry::Vacant(copy) = self.copies.entry(copy) {
                duplicate(&original, copy.key()).map_err(|cause| Error::in_file(&original, cause))?;
                let made = stamp(copy.key());
                copy.insert((original, made));
            }
        }
        Ok(())
    }
}

/// The copy is writable, and keeps the time, which documents can ask for.
fn duplicate(original: &Path, copy: &Path) -> io::Result<()> {
    let mut original = match File::open(original) {
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::PermissionDenied) => {
            return Ok(());
        }
        opened => opened?,
    };
    copy.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut copy = File::create(copy)?;
    io::copy(&mut original, &mut copy)?;
    copy.set_modified(original.metadata()?.modified()?)
}

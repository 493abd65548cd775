//! Files that are not on disk: those that a caller hands in, and those of a job that is to leave nothing behind.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Arc, Mutex};
use std::time::{Instant, SystemTime};

use serde::{Deserialize, Serialize};

use crate::{Disk, EntryKind, Outside, SharedBytes, Status, disk, lock};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Contents {
    File(#[serde(with = "serde_bytes")] Vec<u8>),
    Folder,
    Removed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Entry {
    contents: Contents,
    modified: SystemTime,
    /// Whether [`Store::take_changes`] is yet to give it.
    #[serde(skip)]
    is_new: bool,
}

/// What has been written to one copy of a [`Store`], for another.
#[derive(Serialize, Deserialize)]
pub struct Changes(Vec<(PathBuf, Entry)>);

/// The files of a [`Memory`], by their absolute paths. Clones share them, and a deserialised store is a copy.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Store {
    /// All that is written below it goes into the store.
    folder: PathBuf,
    entries: Arc<Mutex<BTreeMap<PathBuf, Entry>>>,
}

impl Default for Store {
    fn default() -> Self {
        let store = Self { folder: disk::unused_path(), entries: Arc::default() };
        store.put(store.folder.clone(), Contents::Folder);
        store
    }
}

impl Store {
    /// It is on disk only while another program runs, since that needs real files.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Makes the folder hold what the other store's does, and nothing else.
    pub fn reset_to(&self, other: &Self) {
        let entries = other.below_folder().into_iter().map(|(name, entry)| (self.folder.join(name), entry));
        *lock(&self.entries) = entries.collect();
    }

    /// Adds a file at any absolute path.
    pub fn add(&self, path: &Path, bytes: Vec<u8>) {
        let path = without_dots(path);
        path.ancestors()
            .skip(1)
            .filter(|above| !Disk.is_folder(above))
            .for_each(|above| self.put(above.into(), Contents::Folder));
        self.put(path, Contents::File(bytes));
    }

    pub fn take_changes(&self) -> Option<Changes> {
        let mut entries = lock(&self.entries);
        let take = |(path, entry): (&PathBuf, &mut Entry)| {
            std::mem::take(&mut entry.is_new).then(|| (path.clone(), entry.clone()))
        };
        Some(Changes(entries.iter_mut().filter_map(take).collect())).filter(|changes| !changes.0.is_empty())
    }

    pub fn apply(&self, changes: Changes) {
        lock(&self.entries).extend(changes.0);
    }

    fn put(&self, path: PathBuf, contents: Contents) {
        lock(&self.entries).insert(path, Entry { contents, modified: Disk.now(), is_new: true });
    }

    /// A folder comes before what it holds.
    fn below_folder(&self) -> Vec<(PathBuf, Entry)> {
        let relative =
            |(path, entry): (&PathBuf, &Entry)| Some((path.strip_prefix(&self.folder).ok()?.into(), entry.clone()));
        lock(&self.entries).iter().filter_map(relative).collect()
    }
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, part| {
        if part == Component::ParentDir {
            _ = plain.pop()
        } else {
            plain.push(part)
        }
        plain
    })
}

/// A [`Store`] laid over another outside, which answers for all other paths.
pub struct Memory {
    store: Store,
    under: Arc<dyn Outside>,
}

impl Memory {
    pub fn new(store: Store, under: Arc<dyn Outside>) -> Self {
        Self { store, under }
    }

    /// The store's name for a path, if that is the store's concern.
    fn key(&self, path: &Path) -> Option<PathBuf> {
        let key = without_dots(&self.under.absolute(path).ok()?);
        (key.starts_with(&self.store.folder) || lock(&self.store.entries).contains_key(&key)).then_some(key)
    }

    fn put_file(&self, key: PathBuf, bytes: Vec<u8>) -> io::Result<()> {
        if self.is_folder(&key) || !key.parent().is_some_and(|folder| self.is_folder(folder)) {
            return Err(io::ErrorKind::NotFound.into());
        }
        self.store.put(key, Contents::File(bytes));
        Ok(())
    }

    /// What a program has left in a real folder.
    fn gather(folder: &Path, left: &mut BTreeMap<PathBuf, Contents>) {
        left.insert(folder.into(), Contents::Folder);
        for (name, kind) in Disk.list(folder) {
            let path = folder.join(name);
            if kind == EntryKind::Folder {
                Self::gather(&path, left);
            } else if Disk.is_file(&path) {
                left.extend(Disk.read(&path).map(|bytes| (path, Contents::File(bytes))));
            }
        }
    }
}

impl Outside for Memory {
    fn status(&self, path: &Path) -> Option<Status> {
        let Some(key) = self.key(path) else { return self.under.status(path) };
        match *lock(&self.store.entries).get(&key)? {
            Entry { contents: Contents::File(ref bytes), modified, .. } => {
                Some(Status { is_folder: false, size: bytes.len() as u64, modified })
            }
            Entry { contents: Contents::Folder, modified, .. } => Some(Status { is_folder: true, size: 0, modified }),
            Entry { contents: Contents::Removed, .. } => None,
        }
    }

    fn list(&self, folder: &Path) -> Vec<(String, EntryKind)> {
        let mut listed = BTreeMap::from_iter(self.under.list(folder));
        let folder = without_dots(&self.under.absolute(folder).unwrap_or_default());
        for (path, entry) in lock(&self.store.entries).iter().filter(|(path, _)| path.parent() == Some(&folder)) {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            match entry.contents {
                Contents::File(_) => listed.insert(name, EntryKind::File),
                Contents::Folder => listed.insert(name, EntryKind::Folder),
                Contents::Removed => listed.remove(&name),
            };
        }
        listed.into_iter().collect()
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        let Some(key) = self.key(path) else { return self.under.real_path(path) };
        self.status(&key)?;
        Some(self.real_path(key.parent()?).unwrap_or(key.with_file_name("")).join(key.file_name()?))
    }

    fn absolute(&self, path: &Path) -> io::Result<PathBuf> {
        self.under.absolute(path)
    }

    fn destination(&self, path: &Path) -> PathBuf {
        if self.key(path).is_some() { path.into() } else { self.under.destination(path) }
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        self.under.variable(name)
    }

    fn variables(&self) -> Vec<(String, String)> {
        self.under.variables()
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Some(key) = self.key(path) else { return self.under.read(path) };
        match lock(&self.store.entries).get(&key) {
            Some(Entry { contents: Contents::File(bytes), .. }) => Ok(bytes.clone()),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn map(&self, path: &Path) -> io::Result<SharedBytes> {
        if self.key(path).is_some() { Ok(Arc::new(self.read(path)?)) } else { self.under.map(path) }
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.key(path).map_or_else(|| self.under.write(path, bytes), |key| self.put_file(key, bytes.into()))
    }

    fn stream(&self, path: &Path) -> io::Result<Box<dyn Write>> {
        let Some(key) = self.key(path) else { return self.under.stream(path) };
        self.put_file(key.clone(), Vec::new())?;
        Ok(Box::new(Appender { store: self.store.clone(), key }))
    }

    fn make_folder(&self, path: &Path) -> io::Result<()> {
        let Some(key) = self.key(path) else { return self.under.make_folder(path) };
        if self.is_file(&key) {
            return Err(io::ErrorKind::AlreadyExists.into());
        } else if !self.is_folder(&key) {
            self.make_folder(&key.with_file_name(""))?;
            self.store.put(key, Contents::Folder);
        }
        Ok(())
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        match self.key(path) {
            None => self.under.remove(path),
            Some(key) if self.is_file(&key) => {
                self.store.put(key, Contents::Removed);
                Ok(())
            }
            Some(_) => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn remove_folder(&self, path: &Path) -> io::Result<()> {
        match self.key(path) {
            None => self.under.remove_folder(path),
            Some(key) if !self.is_folder(&key) => Err(io::ErrorKind::NotFound.into()),
            Some(key) if !self.list(&key).is_empty() => Err(io::ErrorKind::DirectoryNotEmpty.into()),
            Some(key) => {
                self.store.put(key, Contents::Removed);
                Ok(())
            }
        }
    }

    fn execute(&self, command: &mut Command, deadline: Option<Instant>) -> io::Result<Output> {
        let (folder, before) = (self.store.folder(), self.store.below_folder());
        let _removal = disk::make_temporary_folder(folder)?;
        for (name, entry) in &before {
            match &entry.contents {
                Contents::File(bytes) => Disk.write(&folder.join(name), bytes)?,
                Contents::Folder => Disk.make_folder(&folder.join(name))?,
                Contents::Removed => {}
            }
        }
        let output = self.under.execute(command, deadline);
        let mut left = BTreeMap::from_iter(before.iter().map(|(name, _)| (folder.join(name), Contents::Removed)));
        Self::gather(folder, &mut left);
        for (name, entry) in before {
            let path = folder.join(name);
            if left.get(&path) == Some(&entry.contents) {
                left.remove(&path);
            }
        }
        left.into_iter().for_each(|(path, contents)| self.store.put(path, contents));
        output
    }

    /// The files of a store have no times of their own.
    fn touch(&self, path: &Path) -> io::Result<()> {
        self.under.touch(path)
    }

    fn now(&self) -> SystemTime {
        self.under.now()
    }
}

struct Appender {
    store: Store,
    key: PathBuf,
}

impl Write for Appender {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        if let Some(Entry { contents: Contents::File(bytes), is_new, .. }) =
            lock(&self.store.entries).get_mut(&self.key)
        {
            bytes.extend_from_slice(more);
            *is_new = true;
        }
        Ok(more.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Io;

    #[test]
    fn files_of_a_store_never_reach_the_disk() {
        let store = Store::default();
        let (io, file) = (Io::disk().with_store(&store), store.folder().join("sub/a"));
        assert!(io.write(&file, b"one").is_err());
        io.make_folder(&store.folder().join("sub")).unwrap();
        io.stream(&file).unwrap().write_all(b"two").unwrap();
        assert_eq!(io.read(&store.folder().join("./sub/../sub/a")).unwrap(), b"two");
        assert_eq!(io.list(store.folder()), [("sub".into(), EntryKind::Folder)]);
        assert_eq!(Disk.status(store.folder()), None);

        let copy = Store::default();
        copy.reset_to(&store);
        assert!(io.remove_folder(&store.folder().join("sub")).is_err());
        io.remove(&file).unwrap();
        io.remove_folder(&store.folder().join("sub")).unwrap();
        assert_eq!(io.list(store.folder()), []);
        assert_eq!(io.status(&file), None);
        assert_eq!(Io::disk().with_store(&copy).read(&copy.folder().join("sub/a")).unwrap(), b"two");
    }

    #[test]
    #[cfg(unix)]
    fn a_program_sees_the_folder_and_its_changes_are_kept() {
        let store = Store::default();
        let (io, path) = (Io::disk().with_store(&store), |name| store.folder().join(name));
        io.write(&path("old"), b"text").unwrap();
        io.write(&path("same"), b"").unwrap();
        let same = io.status(&path("same"));
        io.run(crate::platform::shell("mkdir new && mv old new/moved").current_dir(store.folder())).unwrap();
        assert_eq!(io.read(&path("new/moved")).unwrap(), b"text");
        assert_eq!(
            [io.status(&path("old")), io.status(&path("same")), Disk.status(store.folder())],
            [None, same, None]
        );
    }
}

//! What each file of an output folder was made from, in a hidden file there.
//!
//! It is JSON Lines, and the last line about a file counts. Lines are only appended, each by one call, so shards can
//! share it, and a kill damages at most one. A file is struck out before it is replaced, and so is never taken for what
//! it is not.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rjtex_io::{Disk, Outside};
use serde::{Deserialize, Serialize};

use super::stamps::{FileSet, Stamps};

const NAME: &str = ".rjtex-batch";
const VERSION: u32 = 1;
/// With more lines than this that no longer count, and more than do, the ledger is written anew.
const MOST_DEAD_LINES: usize = 1000;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Line {
    Version(u32),
    Inputs(Rc<FileSet>),
    File(Entry),
}

#[derive(Clone, Serialize, Deserialize)]
struct Entry {
    name: String,
    template: String,
    /// `None` once it is struck out.
    digest: Option<String>,
    inputs: Vec<String>,
}

/// What earlier runs have left.
#[derive(Default)]
pub struct Past {
    entries: BTreeMap<String, Entry>,
    /// With whether each still holds, once that has been asked.
    sets: HashMap<String, (Rc<FileSet>, Option<bool>)>,
    lines: usize,
}

impl Past {
    pub fn read(folder: &Path) -> Result<Self, String> {
        let (path, mut past) = (folder.join(NAME), Self::default());
        let Ok(file) = File::open(&path) else { return Ok(past) };
        for text in BufReader::new(file).split(b'\n').map_while(Result::ok) {
            match serde_json::from_slice(&text) {
                Ok(Line::Version(version)) if version > VERSION => {
                    return Err(format!("{} is from a later rjtex; remove it to make all files again", path.display()));
                }
                Ok(Line::Inputs(set)) => past.sets.extend([(set.id.clone(), (set, None))]),
                Ok(Line::File(entry)) => past.entries.extend([(entry.name.clone(), entry)]),
                Ok(Line::Version(_)) | Err(_) => {}
            }
            past.lines += 1;
        }
        Ok(past)
    }

    /// The files that a template has made.
    pub fn names(&self, template: &str) -> HashSet<&str> {
        self.entries.values().filter(|entry| entry.template == template).map(|entry| &*entry.name).collect()
    }

    pub fn still_holds(&mut self, name: &str, digest: &str, stamps: &mut Stamps) -> bool {
        let holds = |id: &String| {
            self.sets.get_mut(id).is_some_and(|(set, holds)| *holds.get_or_insert_with(|| stamps.still_holds(set)))
        };
        self.entries
            .get(name)
            .is_some_and(|entry| entry.digest.as_deref() == Some(digest) && entry.inputs.iter().all(holds))
    }

    /// Leaves only the lines that count.
    fn rewrite(&self, folder: &Path) -> io::Result<()> {
        let entries = || self.entries.values().filter(|entry| folder.join(&entry.name).exists());
        let used: HashSet<&String> = entries().flat_map(|entry| &entry.inputs).collect();
        let sets =
            self.sets.values().filter(|(set, _)| used.contains(&set.id)).map(|(set, _)| Line::Inputs(Rc::clone(set)));
        let lines = [Line::Version(VERSION)].into_iter().chain(sets).chain(entries().cloned().map(Line::File));
        Disk.write(&folder.join(NAME), &encode(lines)?)
    }

    /// For a run that is alone in the folder.
    pub fn tidy(&self, folder: &Path) {
        let live = self.entries.len() + self.sets.len();
        if self.lines > live + live.max(MOST_DEAD_LINES) {
            // A ledger that is too long only costs time.
            self.rewrite(folder).ok();
        }
    }
}

fn encode(lines: impl IntoIterator<Item = Line>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for line in lines {
        serde_json::to_writer(&mut bytes, &line)?;
        bytes.push(b'\n');
    }
    Ok(bytes)
}

/// What this run adds. It makes neither the folder nor the file until a record is done.
pub struct Ledger {
    folder: PathBuf,
    template: String,
    file: Option<File>,
    /// The sets that it has written lately.
    sets: HashSet<String>,
}

impl Ledger {
    pub fn new(folder: &Path, template: &str) -> Self {
        Self { folder: folder.into(), template: template.into(), file: None, sets: HashSet::new() }
    }

    /// Has `write` put a file in place, at such a moment that a kill leaves the ledger true.
    pub fn enter(
        &mut self,
        name: &str,
        digest: &str,
        sets: &[Rc<FileSet>],
        write: impl FnOnce() -> Result<(), String>,
    ) -> Result<(), String> {
        if self.sets.len() > MOST_DEAD_LINES {
            self.sets.clear();
        }
        let new = sets.iter().filter(|set| self.sets.insert(set.id.clone()));
        let mut lines = Vec::from_iter(new.cloned().map(Line::Inputs));
        let entry = Entry { name: name.into(), template: self.template.clone(), digest: None, inputs: Vec::new() };
        let inputs = sets.iter().map(|set| set.id.clone()).collect();
        lines.push(Line::File(Entry { digest: Some(digest.into()), inputs, ..entry.clone() }));
        if self.folder.join(name).exists() {
            self.append(vec![Line::File(entry)])?;
            write()?;
            self.append(lines)
        } else {
            self.append(lines)?;
            write()
        }
    }

    fn append(&mut self, lines: Vec<Line>) -> Result<(), String> {
        let append = || {
            let file = match &mut self.file {
                Some(file) => file,
                None => {
                    std::fs::create_dir_all(&self.folder)?;
                    let mut file = OpenOptions::new().create(true).append(true).open(self.folder.join(NAME))?;
                    // The last line may have been cut short.
                    let gap: &[u8] = if file.metadata()?.len() > 0 { b"\n" } else { b"" };
                    file.write_all(&[gap, &encode([Line::Version(VERSION)])?].concat())?;
                    self.file.insert(file)
                }
            };
            file.write_all(&encode(lines)?)
        };
        append().map_err(|cause| format!("I can't write on file `{}': {cause}", self.folder.join(NAME).display()))
    }
}

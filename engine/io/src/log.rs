//! What a job has asked of the outside, and what it was told.
//!
//! Whoever must know whether something has changed asks this: further passes, `--recorder`, `watch` and the caches.
//! It goes by the names that the job used, since a job may go on from a snapshot with another output folder.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{Event, Outside};

/// What a file is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Kind {
    /// For `\input` and `\openin`.
    Tex,
    Lua,
    /// TeX's font metrics, and pTeX's binary JFMs.
    Tfm,
    Vf,
    /// Omega's forms of those two, with codes of 16 bits.
    Ofm,
    Ovf,
    Type1,
    /// A PostScript encoding vector.
    Enc,
    /// A font map.
    Map,
    OpenType,
    TrueType,
    CMap,
    /// How a large character set is cut into small fonts.
    Subfonts,
    /// BibTeX's databases and styles.
    Bib,
    Bst,
    IndexStyle,
    /// An image, or any other file that a document names in full.
    Other,
}

impl Kind {
    pub const COUNT: usize = Self::Other as usize + 1;
    pub const ALL: [Self; Self::COUNT] = {
        use Kind::*;
        [Tex, Lua, Tfm, Vf, Ofm, Ovf, Type1, Enc, Map, OpenType, TrueType, CMap, Subfonts, Bib, Bst, IndexStyle, Other]
    };
}

/// What tells one state of a file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Digest {
    BuiltIn,
    /// Of its path, size and time.
    Stamp(u64),
    /// For a file that may be written again unchanged, or change faster than its time shows.
    Contents(u64),
    /// The job has been handed other text in the file's place.
    Unread,
}

pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Digest {
    pub fn of_stamp(outside: &dyn Outside, path: &Path) -> Self {
        Self::Stamp(hash((path, outside.status(path))))
    }

    pub fn of_contents(bytes: &[u8]) -> Self {
        Self::Contents(hash(bytes))
    }
}

/// A file as a lookup found it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Sighting {
    /// As TeX's transcript spells it.
    pub log_name: String,
    /// `None` if it is built in.
    pub path: Option<PathBuf>,
    pub digest: Digest,
}

/// All the looks for one name.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lookup {
    pub name: String,
    pub kind: Kind,
    /// Whether the job had by then written a file of that name.
    pub follows_write: bool,
    pub was_missed: bool,
    /// What the latest look that found anything found.
    pub found: Option<Sighting>,
}

/// A file that the job has written or removed.
#[derive(Clone)]
pub struct Overwrite {
    pub name: String,
    pub earlier: Option<Vec<u8>>,
    /// What the name led to elsewhere, while there was no such file in the output folder.
    pub hidden: Option<Vec<u8>>,
}

#[derive(Default)]
pub struct Log {
    lookups: BTreeMap<(String, Kind, bool), Lookup>,
    /// By the name under which reading and writing mean the same file.
    pub writes: BTreeMap<String, Overwrite>,
    pub programs_run: usize,
    /// Only while somebody wants one.
    pub journal: Option<Vec<Event>>,
}

impl Log {
    pub fn note_lookup(&mut self, name: &str, kind: Kind, follows_write: bool, found: Option<Sighting>) {
        if let Some(journal) = &mut self.journal {
            journal.push(Event::Lookup { name: name.into(), kind, found: found.clone() });
        }
        let first = || Lookup { name: name.into(), kind, follows_write, was_missed: false, found: None };
        let lookup = self.lookups.entry((name.into(), kind, follows_write)).or_insert_with(first);
        lookup.was_missed |= found.is_none();
        lookup.found = found.or(lookup.found.take());
    }

    pub fn lookups(&self) -> impl Iterator<Item = &Lookup> {
        self.lookups.values()
    }
}

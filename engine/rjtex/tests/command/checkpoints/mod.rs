//! The cache of preambles, and the pages that `watch` does not set again.

mod edits;
mod lua;
mod preambles;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;

use crate::desk::Desk;

/// Noon of some day, in UTC.
const NOON: u64 = 1_700_049_600;

/// `doc.tex` inputs `macros.tex`, and has a cache of its own.
fn desk(macros: &str, text: &str) -> Desk {
    let desk = Desk::with(format!("\\input macros\nThe first line.\n\n{text}\n\\bye\n"));
    desk.write("macros.tex", macros);
    let cache = desk.path("cache");
    at(desk.setting("RJTEX_CACHE", cache.display()).setting("FORCE_SOURCE_DATE", 1), NOON)
}

fn at(desk: Desk, seconds: u64) -> Desk {
    desk.setting("SOURCE_DATE_EPOCH", seconds)
}

fn preambles(desk: &Desk) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(desk.path("cache/preambles")).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// A file that is only read stays the same file. Windows hands a file's time of birth on to one that replaces it.
fn births(desk: &Desk) -> Vec<(u64, Vec<u8>)> {
    let birth = |path: PathBuf| {
        let time = path.metadata().unwrap().created().ok().filter(|_| cfg!(unix));
        let identity = (time, same_file::Handle::from_path(&path).unwrap());
        (BuildHasherDefault::<DefaultHasher>::new().hash_one(identity), std::fs::read(path).unwrap())
    };
    preambles(desk).into_iter().map(birth).collect()
}

/// Asserts that the job gives what it gives with no cache. Returns whether it has started from there.
#[track_caller]
fn starts_from_cache(desk: &Desk, options: &[&str]) -> bool {
    let (before, results) = (births(desk), || ["doc.pdf", "doc.log"].map(|name| desk.text(name)));
    desk.rjtex(&[options, &["doc"]].concat()).succeeds();
    let (made, is_untouched) = (results(), !before.is_empty() && births(desk) == before);
    desk.rjtex(&[options, &["--no-snapshot", "doc"]].concat()).succeeds();
    assert!(made == results(), "{}\n{}", made[1], results()[1]);
    is_untouched
}

//! `ls-R`, the list of a tree's files, as a hash table that is built once and then mapped from the cache.
//!
//! The table is a run of little-endian 32-bit words followed by the list's own text:
//!
//! | Part | Holds |
//! |---|---|
//! | stamp | the version of this layout, and the size and time of the list |
//! | counts | the numbers of buckets and of files |
//! | buckets | where each bucket's files start, and where the last one's end |
//! | files | where in the text the file's name and its folder's line start, in the list's order within a bucket |
//!
//! Every access is checked, so a damaged cache can lose files but do no other harm.

use std::fs::{self, Metadata};
use std::ops::Range;
use std::path::Path;
use std::time::UNIX_EPOCH;

use crate::{platform, write_atomically};

const VERSION: u64 = u64::from_le_bytes(*b"rjls-R01");
const STAMP_WORDS: usize = 6;
const HEADER_WORDS: usize = STAMP_WORDS + 2;
/// A shorter list is indexed as fast as a cached table is opened.
const SMALLEST_CACHED: u64 = 8 * 1024;

pub struct Database {
    /// The folder that holds the list, with no final slash.
    root: String,
    table: Table,
}

impl Database {
    pub fn open(root: &str, cache_folder: Option<&Path>) -> Option<Self> {
        let root = root.trim_end_matches('/').to_owned();
        let list = format!("{root}/ls-R");
        let metadata = fs::metadata(&list).ok()?;
        let stamp = stamp(&metadata)?;
        let cache = cache_folder.filter(|_| metadata.len() >= SMALLEST_CACHED);
        let cache = cache.map(|folder| folder.join(format!("ls-R-{:016x}.index", hash(root.as_bytes()))));

        let mapped = cache.as_deref().and_then(|file| platform::map_file(file).ok());
        if let Some(table) = mapped.filter(|bytes| bytes.starts_with(&stamp)).and_then(Table::new) {
            return Some(Self { root, table });
        }
        let bytes = build(&stamp, &fs::read(&list).ok()?)?;
        if let (Some(folder), Some(file)) = (cache_folder, cache) {
            // Without a writable cache the next run merely builds the table again.
            let _ = fs::create_dir_all(folder).and_then(|()| write_atomically(&file, &bytes));
        }
        Some(Self { root, table: Table::new(bytes)? })
    }

    /// Whether this list speaks for a folder.
    pub fn covers(&self, folder: &str) -> bool {
        folder.strip_prefix(&self.root).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    /// The folders that hold a file of this name, in the list's order.
    pub fn folders_with(&self, name: &str) -> impl Iterator<Item = String> {
        let files = self.table.bucket(name).unwrap_or_default().filter_map(|index| self.table.file(index));
        files.filter(move |(file, _)| *file == name.as_bytes()).map(|(_, folder)| self.folder(folder))
    }

    /// The folder and name of every file whose name is `wanted`.
    pub fn files(&self, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = (String, &str)> {
        (0..self.table.files).filter_map(move |index| {
            let (name, folder) = self.table.file(index)?;
            let name = str::from_utf8(name).ok().filter(|name| wanted(name))?;
            Some((self.folder(folder), name))
        })
    }

    fn folder(&self, line: &[u8]) -> String {
        let line = String::from_utf8_lossy(line);
        let folder = line.trim_end_matches([':', '/']);
        folder.strip_prefix('.').map_or_else(|| folder.to_owned(), |below| format!("{}{below}", self.root))
    }
}

struct Table {
    bytes: Box<dyn AsRef<[u8]> + Send + Sync>,
    buckets: usize,
    files: usize,
}

impl Table {
    fn new(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Option<Self> {
        let mut table = Self { bytes: Box::new(bytes), buckets: 0, files: 0 };
        let (buckets, files) = (table.word(STAMP_WORDS)?, table.word(STAMP_WORDS + 1)?);
        // The stamp's second field is the length of the text.
        let length = 4 * (HEADER_WORDS as u64 + buckets as u64 + 1 + 2 * files as u64) + table.word(2)? as u64;
        (table.buckets, table.files) = (buckets, files);
        (buckets > 0 && length == table.bytes().len() as u64).then_some(table)
    }

    fn bytes(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }

    fn word(&self, index: usize) -> Option<usize> {
        Some(u32::from_le_bytes(*self.bytes().as_chunks().0.get(index)?) as usize)
    }

    fn bucket(&self, name: &str) -> Option<Range<usize>> {
        let place = HEADER_WORDS + bucket_of(name.as_bytes(), self.buckets);
        Some(self.word(place)?..self.word(place + 1)?.min(self.files))
    }

    /// A file's name and its folder's line.
    fn file(&self, index: usize) -> Option<(&[u8], &[u8])> {
        let first = HEADER_WORDS + self.buckets + 1;
        let text = self.bytes().get(4 * (first + 2 * self.files)..)?;
        let line = |word| text.get(self.word(word)?..)?.split(is_line_end).next();
        Some((line(first + 2 * index)?, line(first + 2 * index + 1)?))
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn stamp(list: &Metadata) -> Option<Vec<u8>> {
    let time = list.modified().ok()?.duration_since(UNIX_EPOCH).unwrap_or_default();
    Some([VERSION, list.len(), time.as_nanos() as u64].map(u64::to_le_bytes).concat())
}

/// FNV-1a. Tables outlive the program that built them, so the function must never change with a library's version.
fn hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

fn bucket_of(name: &[u8], buckets: usize) -> usize {
    (hash(name) % buckets as u64) as usize
}

fn build(stamp: &[u8], text: &[u8]) -> Option<Vec<u8>> {
    u32::try_from(text.len()).ok()?;
    let buckets = text.len() / 32 + 1;
    let mut files = Vec::new();
    let (mut start, mut folder) = (0, None);
    for line in text.split(is_line_end) {
        if line.ends_with(b":") && (line.starts_with(b"./") || line.starts_with(b"/") || line == b".:") {
            let hidden = line.windows(2).any(|pair| pair == b"/.");
            folder = (!hidden).then_some(start);
        } else if let Some(folder) = folder.filter(|_| !line.is_empty()) {
            files.push((bucket_of(line, buckets), [start, folder]));
        }
        start += line.len() + 1;
    }
    files.sort_by_key(|&(bucket, _)| bucket);

    let starts = (0..=buckets).map(|bucket| files.partition_point(|file| file.0 < bucket));
    let words = [buckets, files.len()].into_iter().chain(starts).chain(files.iter().flat_map(|file| file.1));
    let mut bytes = stamp.to_vec();
    bytes.extend(words.flat_map(|word| (word as u32).to_le_bytes()));
    bytes.extend(text);
    Some(bytes)
}

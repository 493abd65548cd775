//! `ls-R`, the list of a tree's files, as a hash table that is built once and then mapped from the cache.
//!
//! The table is a run of little-endian 32-bit words followed by the list's own text:
//!
//! | Part | Holds |
//! |---|---|
//! | stamp | a digest of the list's size and time |
//! | counts | the numbers of buckets and of files |
//! | buckets | where each bucket's files start, and where the last one's end |
//! | files | where in the text the file's name and its folder's line start, in the list's order within a bucket |

use std::ops::Range;
use std::path::Path;

use rjtex_io::Io;
use rjtex_io::cache::{Cache, Sealed};

const STAMP_WORDS: usize = 2;
const HEADER_WORDS: usize = STAMP_WORDS + 2;
/// A shorter list is indexed as fast as a cached table is opened.
const SMALLEST_CACHED: u64 = 8 * 1024;

pub struct Database {
    /// The folder that holds the list, with no final slash.
    root: String,
    table: Table,
    /// The text of the file `aliases` beside the list.
    aliases: String,
}

impl Database {
    pub fn open(io: &Io, cache: &Cache, root: &str) -> Option<Self> {
        let root = root.trim_end_matches('/').to_owned();
        let list = format!("{root}/ls-R");
        let status = io.status(Path::new(&list))?;
        let stamp = Cache::key(status).to_le_bytes();
        let name = (status.size >= SMALLEST_CACHED).then(|| format!("ls-R-{:016x}.index", hash(root.as_bytes())));
        let cached =
            name.as_ref().and_then(|name| cache.load(name)).filter(|table| table.payload().starts_with(&stamp));
        let bytes = cached.or_else(|| {
            let built = Sealed::new(&build(&stamp, &io.read(Path::new(&list)).ok()?)?);
            name.inspect(|name| cache.keep(name, &built));
            Some(built)
        });
        let aliases =
            String::from_utf8_lossy(&io.read(&Path::new(&root).join("aliases")).unwrap_or_default()).into_owned();
        Some(Self { root, table: Table::new(bytes?)?, aliases })
    }

    pub fn real_names<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        crate::aliases::pairs(&self.aliases).filter(move |&(_, alias)| alias == name).map(|(real, _)| real)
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
    bytes: Sealed,
    buckets: usize,
    files: usize,
}

impl Table {
    fn new(bytes: Sealed) -> Option<Self> {
        let table = Self { bytes, buckets: 0, files: 0 };
        Some(Self { buckets: table.word(STAMP_WORDS)?, files: table.word(STAMP_WORDS + 1)?, ..table })
    }

    fn bytes(&self) -> &[u8] {
        self.bytes.payload()
    }

    fn word(&self, index: usize) -> Option<usize> {
        Some(u32::from_le_bytes(*self.bytes().as_chunks().0.get(index)?) as usize)
    }

    fn bucket(&self, name: &str) -> Option<Range<usize>> {
        let place = HEADER_WORDS + bucket_of(name.as_bytes(), self.buckets);
        Some(self.word(place)?..self.word(place + 1)?)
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

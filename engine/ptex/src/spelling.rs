//! How a symbol was typed, such as 〜 or ～. pTeX reads both spellings as one character, so only the file can tell.

use std::cell::RefCell;
use std::collections::HashMap;

use rjtex_fonts::{SPELLING_NUMBERS, jis};
use rjtex_model::node::Tag;
use rjtex_read::Reader;
use rjtex_texmf::{Finder, Kind};

/// The line of each use of a symbol in a file, and which of its spellings that is. Empty unless the file has both.
type Uses = Vec<(u32, usize)>;

#[derive(Default)]
pub(crate) struct Spellings(RefCell<HashMap<(String, [char; 2]), Uses>>);

fn uses(file: &str, spellings: [char; 2], finder: &Finder) -> Option<Uses> {
    let bytes = finder.find(file, Kind::Tex)?.read().ok()?;
    let text = str::from_utf8(&bytes).ok().filter(|text| spellings.iter().all(|&spelling| text.contains(spelling)))?;
    let lines = (1..).zip(text.lines());
    let uses = lines.flat_map(|(number, line)| line.matches(spellings).map(move |found| (number, found)));
    Some(uses.map(|(number, found)| (number, usize::from(found.starts_with(spellings[1])))).collect())
}

impl Spellings {
    /// The note for a glyph in a file that has both spellings. That of the last one that was read counts.
    pub fn tag(&self, reader: &Reader, code: u32) -> Option<Tag> {
        let (spellings, place) = (jis::spellings(code)?, reader.location());
        let mut known = self.0.borrow_mut();
        let uses = known.entry((place.file?, spellings));
        let uses =
            uses.or_insert_with_key(|(file, _)| self::uses(file, spellings, &reader.files.finder).unwrap_or_default());
        let read = uses.partition_point(|&(line, _)| line < place.line) + place.read.matches(spellings).count();
        uses.get(read.checked_sub(1)?).map(|&(_, spelling)| Tag(SPELLING_NUMBERS[spelling]))
    }
}

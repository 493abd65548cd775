//! makeindex, mendex and upmendex: from the entries of an `.idx` file to the bytes of an `.ind` file.
//!
//! They share the syntax of entries and styles, but makeindex sorts single pages, and the other two sort terms that have
//! lists of pages. So faults such as a range that is never closed come out differently, and each family has its own reader
//! and writer.

mod arguments;
mod makeindex;
mod mendex;
mod numerals;
mod order;
mod style;

use rjtex_texmf::Generation;

pub use self::arguments::{Arguments, Switches};
use self::style::Style;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Program {
    Makeindex,
    /// Sorts by the kana of a reading, in the order of JIS X 0208.
    Mendex,
    /// Sorts by Unicode's collation.
    Upmendex,
}

/// For the Japanese programs its text must be UTF-8, and so is their result.
pub struct File {
    pub name: String,
    pub text: Vec<u8>,
}

pub struct Task {
    pub program: Program,
    pub generation: Generation,
    /// Whether what the references lose stays lost.
    pub is_faithful: bool,
    pub switches: Switches,
    /// The number of the index's first page, if it is to be set.
    pub first_page: Option<String>,
    pub entries: Vec<File>,
    pub styles: Vec<File>,
    /// Words and their readings. An earlier file wins.
    pub dictionaries: Vec<File>,
}

/// Each message starts with its file and line, if it has those.
#[derive(Default)]
pub struct Report {
    /// Entries that were left out. After one, the Japanese programs make no index at all.
    pub errors: Vec<String>,
    pub warnings: Vec<String>,
    /// What the task asks for that only the real program has.
    pub unsupported: Option<String>,
}

impl Task {
    /// `None` if no file is to be written.
    pub fn run(&self) -> (Option<Vec<u8>>, Report) {
        let mut report = Report::default();
        let style = Style::read(self, &mut report);
        let index = match self.program {
            Program::Makeindex => Some(makeindex::make(self, &style, &mut report)),
            Program::Mendex | Program::Upmendex => mendex::make(self, &style, &mut report),
        };
        (index, report)
    }

    /// The text of a file as the program sees it, with a plain end to each line.
    fn text_of(&self, file: &File) -> Vec<u8> {
        let mut text = Vec::with_capacity(file.text.len() + 1);
        for line in file.text.split_inclusive(|&byte| byte == b'\n') {
            let is_lost = self.is_faithful && self.program == Program::Mendex && !line.ends_with(b"\n");
            let line = line.strip_suffix(b"\n").unwrap_or(line);
            text.extend([line.strip_suffix(b"\r").unwrap_or(line), b"\n"].into_iter().filter(|_| !is_lost).flatten());
        }
        if self.program == Program::Mendex { rjtex_fonts::jis::with_voiced_kana(&text, false) } else { text }
    }
}

/// With their numbers.
fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    (1..).zip(text.split(|&byte| byte == b'\n'))
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn lossy(text: &[u8]) -> std::borrow::Cow<'_, str> {
    String::from_utf8_lossy(text)
}

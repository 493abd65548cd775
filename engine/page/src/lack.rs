//! What the user is told about a character that its font lacks, whether the engine or the PDF writer finds it.

use rjtex_texmf::{Finder, Kind};
use serde::{Deserialize, Serialize};

/// A line of a source file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
}

impl Place {
    /// TeX sets text long after it has read it, so this looks back for the line that holds one of `characters`.
    /// Returns its number, and the line split after that character.
    pub fn look_back(&self, characters: &[char], finder: &Finder) -> Option<(u32, [String; 2])> {
        let bytes = finder.find(&self.file, Kind::Tex)?.read().ok()?;
        let text = String::from_utf8_lossy(&bytes);
        let (number, line) = (1..=self.line).zip(text.lines()).filter(|(_, line)| line.contains(characters)).last()?;
        let (start, found) = line.match_indices(characters).next()?;
        let (read, unread) = line.split_at(start + found.len());
        Some((number, [read.into(), unread.into()]))
    }
}

#[derive(Clone, Debug)]
pub struct Lack {
    character: char,
    font: String,
    pub place: Option<Place>,
    /// The source line up to and after the character, if it was found.
    pub source: [String; 2],
}

impl Lack {
    /// `reached` is how far the input had been read when the character was set.
    pub fn new(character: char, font: String, reached: Option<Place>, finder: &Finder) -> Self {
        match reached.as_ref().and_then(|place| place.look_back(&[character], finder)) {
            Some((line, source)) => {
                Self { character, font, place: reached.map(|place| Place { line, ..place }), source }
            }
            None => Self { character, font, place: reached, source: Default::default() },
        }
    }

    fn shown(&self) -> String {
        let code = format!("U+{:04X}", u32::from(self.character));
        if self.character.is_control() { code } else { format!("{} ({code})", self.character) }
    }

    fn warning(&self, text: &str) -> String {
        let place = self.place.iter().map(|Place { file, line }| format!("{}:{line}: ", file.trim_start_matches("./")));
        place.collect::<String>() + text
    }

    pub fn error(&self) -> String {
        format!("The character {} cannot be printed: {} lacks it, and no other font stands in", self.shown(), self.font)
    }

    pub fn warning_of_loss(&self) -> String {
        self.warning(&format!("{} is not printed: {} lacks it, and no other font stands in", self.shown(), self.font))
    }

    pub fn warning_of_fallback(&self, other: &str) -> String {
        self.warning(&format!("{} lacks {}; it and any others like it come from {other}", self.font, self.shown()))
    }

    pub fn warning_of_plain_form(&self) -> String {
        self.warning(&format!("{} lacks the requested form of {}; its usual form is printed", self.font, self.shown()))
    }
}

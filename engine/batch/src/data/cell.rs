//! A cell of a table: the text that it shows, and the value behind that.

use serde::{Deserialize, Serialize};
use unicode_normalization::char::compose;

use crate::number::Number;

/// What a spreadsheet writes into a text file for a formula that has failed.
const ERRORS: [&str; 9] = ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Content {
    #[default]
    Text,
    Number(f64),
    /// In days, as Excel counts them from 1900.
    Date(f64),
    Error,
    /// A formula whose result the file does not hold.
    Uncalculated,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub shown: String,
    pub content: Content,
}

impl Cell {
    pub fn new(shown: impl Into<String>, content: Content) -> Self {
        Self { shown: shown.into(), content }
    }

    pub fn text(text: &str) -> Self {
        Self::new(text, if ERRORS.contains(&text) { Content::Error } else { Content::Text })
    }

    pub fn is_empty(&self) -> bool {
        self.shown.is_empty() && self.content == Content::Text
    }

    pub fn number(&self) -> Option<Number> {
        match self.content {
            Content::Number(value) => Number::of_float(value),
            Content::Text => Number::parse(&self.shown),
            _ => None,
        }
    }

    /// Why it can neither name a file nor tell a group.
    pub fn flaw(&self) -> Option<String> {
        match self.content {
            Content::Error => Some(format!("The cell has the error {}", self.shown)),
            Content::Uncalculated => Some(
                "The cell has a formula with no stored result; open the file in a spreadsheet program and save it"
                    .into(),
            ),
            _ => None,
        }
    }
}

/// The names of a row's cells.
#[derive(Debug, Default, Clone)]
pub(crate) struct Heading {
    pub names: Vec<String>,
    /// Whether the columns have letters too, which the keys of an object do not.
    pub is_of_table: bool,
}

impl Heading {
    pub fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name && !name.is_empty())
    }

    /// Such as `C5 (金額)`.
    pub fn cell_name(&self, row: usize, column: usize) -> String {
        let name = self.names.get(column).map_or("", String::as_str);
        if !self.is_of_table {
            return format!("`{name}' of record {row}");
        }
        let rests = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
        let letters: Vec<char> = rests.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
        format!("{}{row} ({name})", String::from_iter(letters.iter().rev()))
    }
}

/// Joins marks to their letters, as NFC does, but leaves the compatibility kanji of people's names as they are.
pub fn composed(text: &str) -> String {
    let mut joined = String::with_capacity(text.len());
    for character in text.chars() {
        let both = joined.chars().next_back().and_then(|last| compose(last, character));
        if both.is_some() {
            joined.pop();
        }
        joined.push(both.unwrap_or(character));
    }
    joined
}

//! The readings of words, for entries that give none.

use rustc_hash::FxHashMap;

use super::Collation;
use crate::{Task, lossy};

/// One table for each file.
#[derive(Default)]
pub(super) struct Dictionary {
    tables: Vec<FxHashMap<String, String>>,
    longest_word: usize,
}

impl Dictionary {
    pub fn read(task: &Task, collation: &dyn Collation) -> Self {
        let mut dictionary = Self::default();
        for file in &task.dictionaries {
            let entry = |line: &str| {
                let mut words = line.trim_start_matches('\u{FEFF}').split_ascii_whitespace();
                Some((words.next()?.to_owned(), collation.key(words.next()?, &dictionary).ok()?))
            };
            let table: FxHashMap<_, _> = lossy(&task.text_of(file)).lines().filter_map(entry).collect();
            dictionary.longest_word = table.keys().map(String::len).fold(dictionary.longest_word, usize::max);
            dictionary.tables.push(table);
        }
        dictionary
    }

    /// The key of the longest word that `text` starts with, which is taken off it.
    pub fn take_word(&self, text: &mut &str) -> Option<&str> {
        let (key, rest) = self.tables.iter().find_map(|table| {
            let mut splits = (1..=self.longest_word.min(text.len())).rev().filter_map(|end| text.split_at_checked(end));
            splits.find_map(|(word, rest)| Some((table.get(word)?, rest)))
        })?;
        *text = rest;
        Some(key)
    }
}

pub(super) fn no_reading(text: &str) -> String {
    format!("`{text}' has no reading; give one as in \\index{{よみ@読み}}, or in a dictionary")
}

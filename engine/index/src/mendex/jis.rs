//! mendex's order: that of JIS X 0208, with each kana as its plain hiragana and each Latin letter as its capital.

use std::cmp::Ordering;

use rjtex_fonts::jis;

use super::dictionary::{Dictionary, no_reading};
use super::{Collation, Group, Term, kana};
use crate::style::Style;
use crate::{Switches, Task};

const FIRST_KANA: u16 = 0x2421;
/// Of all that JIS lacks.
const NO_CELL: u16 = 0x7F7F;

pub(super) struct Jis {
    switches: Switches,
    /// The letters S, N, E and J, for symbols, numbers, Latin and Japanese.
    classes: String,
    /// Whether a key that stays in its script comes before one that leaves it.
    prefers_same_script: bool,
    has_small_headings: bool,
    headings: Vec<char>,
    /// How many of those have been passed, once there has been a key.
    passed: Option<usize>,
}

/// ASCII comes before all cells.
fn code(character: char) -> u16 {
    if character.is_ascii() { character as u16 } else { jis::from_unicode(character.into()).unwrap_or(NO_CELL) }
}

fn class(character: char) -> char {
    match character {
        '0'..='9' => 'N',
        'A'..='Z' => 'E',
        _ if code(character) >= FIRST_KANA => 'J',
        _ => 'S',
    }
}

/// The ASCII character that a cell is a wide form of.
fn narrow(cell: u16) -> Option<char> {
    match char::from_u32(jis::to_unicode(cell)?)? {
        '\u{3000}' => Some(' '),
        '”' => Some('"'),
        '’' => Some('\''),
        '‘' => Some('`'),
        '￥' => Some('\\'),
        '＼' | '｀' => None,
        wide @ '！'..='～' => char::from_u32(u32::from(wide) - 0xFEE0),
        _ => None,
    }
}

impl Jis {
    pub fn new(task: &Task, style: &Style) -> Self {
        Self {
            switches: task.switches,
            classes: style.values.string("character_order", "").to_ascii_uppercase() + "SNEJ",
            prefers_same_script: style.values.number("priority", 0) != 0,
            has_small_headings: style.headings < 0,
            headings: kana::headings(task, style),
            passed: None,
        }
    }
}

impl Collation for Jis {
    fn key(&self, reading: &str, dictionary: &Dictionary) -> Result<String, String> {
        let (mut key, mut rest) = (String::new(), reading);
        while let Some(character) = rest.chars().next() {
            let cell = code(character);
            let sorted_as = match character {
                ' ' | '\t' if self.switches.ignores_spaces => None,
                'ヶ' => Some('か'),
                'ぁ'..='ん' | 'ァ'..='ヵ' => kana::plain(character),
                'ー' => {
                    let vowel = key.chars().next_back().and_then(kana::vowel);
                    Some(vowel.ok_or_else(|| format!("In `{reading}', ー follows no kana"))?)
                }
                _ if character.is_ascii() => Some(character),
                _ if cell < FIRST_KANA => narrow(cell).or(jis::to_unicode(cell).and_then(char::from_u32)),
                _ if let Some(word) = dictionary.take_word(&mut rest) => {
                    key.push_str(word);
                    continue;
                }
                _ if !self.switches.is_forced => return Err(no_reading(rest)),
                _ => Some(if cell == NO_CELL { char::REPLACEMENT_CHARACTER } else { character }),
            };
            key.extend(sorted_as.map(|character| character.to_ascii_uppercase()));
            rest = &rest[character.len_utf8()..];
        }
        Ok(key)
    }

    fn compare(&self, one: &Term, other: &Term) -> Ordering {
        let shared =
            one.key.chars().zip(other.key.chars()).take_while(|(one, other)| one == other).map(|(same, _)| same);
        let (length, before) = shared.fold((0, None), |(length, _), same| (length + same.len_utf8(), Some(same)));
        let weight = |character: char| {
            let is_late =
                before.is_some_and(|before| self.prefers_same_script && before.is_ascii() != (class(character) == 'J'));
            (is_late, self.classes.find(class(character)), code(character))
        };
        let [own, others] = [one, other].map(|term| term.key[length..].chars().next().map(weight));
        own.cmp(&others).then_with(|| one.shown.cmp(&other.shown))
    }

    fn group(&mut self, key: &str) -> Group {
        let (initial, is_first) = (key.chars().next().unwrap_or(' '), self.passed.is_none());
        let passed = self.passed.get_or_insert(0);
        let heading = match class(initial) {
            'N' => return Group::Numbers,
            'S' => return Group::Symbols,
            'E' if self.has_small_headings => initial.to_ascii_lowercase(),
            'E' => initial,
            _ => {
                // Of the very first key, mendex looks only at the cell's place in its row.
                let cell = if is_first { FIRST_KANA & 0xFF00 | code(initial) & 0xFF } else { code(initial) };
                let is_reached = |heading: &&char| kana::plain(**heading).is_some_and(|kana| code(kana) <= cell);
                *passed += self.headings[*passed..].iter().take_while(is_reached).count();
                self.headings[passed.saturating_sub(1)]
            }
        };
        Group::Letter { script: "", heading: heading.into() }
    }
}

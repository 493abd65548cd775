//! makeindex, which sorts all mentions by term and page, and then joins neighbours.

mod entries;
mod pages;
mod writer;

use std::cell::Cell;
use std::cmp::Ordering;

use self::pages::Page;
use crate::style::Style;
use crate::{Report, Switches, Task, numerals, order};

const LEVELS: usize = 3;

/// One `\indexentry`.
struct Mention<'a> {
    terms: [Term; LEVELS],
    /// With the sign that opens or closes a range.
    encapsulator: Vec<u8>,
    page: Page,
    file: &'a str,
    line: usize,
    /// Found out while sorting.
    is_repeated: Cell<bool>,
}

#[derive(Default, PartialEq, Eq)]
struct Term {
    key: Vec<u8>,
    /// Empty if that is the key.
    shown: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Symbol,
    Number(i64),
    Letter,
}

impl Group {
    fn of(key: &[u8]) -> Self {
        match key.first() {
            _ if key.iter().all(u8::is_ascii_digit) => Self::Number(numerals::arabic(key)),
            Some(first) if first.is_ascii_graphic() && !first.is_ascii_alphabetic() => Self::Symbol,
            _ => Self::Letter,
        }
    }
}

pub(crate) fn make(task: &Task, style: &Style, report: &mut Report) -> Vec<u8> {
    let mentions = entries::read(task, style, report);
    let mut sorted = Vec::from_iter(&mentions);
    order::sort(&mut sorted, |one, other| compare(one, other, style, task.switches));
    sorted.retain(|mention| !mention.is_repeated.get());
    writer::write(&sorted, style, task.switches, report)
}

impl Mention<'_> {
    fn sign(&self, style: &Style) -> Option<u8> {
        self.encapsulator.first().copied().filter(|sign| [style.range_opener, style.range_closer].contains(sign))
    }
}

fn compare(one: &Mention, other: &Mention, style: &Style, switches: Switches) -> Ordering {
    let texts = one
        .terms
        .iter()
        .zip(&other.terms)
        .flat_map(|(one, other)| [(&one.key, &other.key), (&one.shown, &other.shown)]);
    let by_terms = texts.map(|(one, other)| compare_terms(one, other, switches)).find(|order| order.is_ne());
    by_terms.unwrap_or_else(|| one.page.numbers.cmp(&other.page.numbers)).then_with(|| {
        if one.sign(style).or(other.sign(style)).is_some() {
            return one.line.cmp(&other.line);
        } else if one.encapsulator == other.encapsulator && !one.is_repeated.get() {
            other.is_repeated.set(true);
        }
        compare_words(&one.encapsulator, &other.encapsulator, switches)
    })
}

fn compare_terms(one: &[u8], other: &[u8], switches: Switches) -> Ordering {
    if one == other || one.is_empty() || other.is_empty() {
        return one.len().cmp(&other.len());
    }
    match (Group::of(one), Group::of(other)) {
        (Group::Letter, Group::Letter) => compare_words(one, other, switches),
        (Group::Symbol, Group::Symbol) => (one[0].is_ascii_digit(), one).cmp(&(other[0].is_ascii_digit(), other)),
        // In German, numbers come last.
        (one @ Group::Number(_), other @ Group::Letter) | (one @ Group::Letter, other @ Group::Number(_))
            if switches.is_german =>
        {
            other.cmp(&one)
        }
        (one, other) => one.cmp(&other),
    }
}

/// Case counts only where nothing else does.
fn compare_words(one: &[u8], other: &[u8], switches: Switches) -> Ordering {
    /// Of two spaces in a row, the second counts even when spaces are ignored.
    fn letters(mut word: &[u8], ignores_spaces: bool) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || match *word.split_off_first()? {
            b' ' if ignores_spaces => Some(word.split_off_first().map_or(0, u8::to_ascii_lowercase)),
            letter => Some(letter.to_ascii_lowercase()),
        })
    }
    letters(one, switches.ignores_spaces).cmp(letters(other, switches.ignores_spaces)).then_with(|| {
        match one.iter().zip(other).find(|(one, other)| one != other) {
            Some((first, _)) if switches.is_german => {
                if first.is_ascii_uppercase() {
                    Ordering::Less
                } else {
                    Ordering::Greater
                }
            }
            _ => one.cmp(other),
        }
    })
}

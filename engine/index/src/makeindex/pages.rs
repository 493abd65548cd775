//! Page numbers, such as `12`, `iv` and `A-3`.

use rjtex_texmf::generation::ListChange;

use crate::numerals::{Numeral, is_small_roman};
use crate::style::Style;
use crate::{Task, lossy};

const MOST_PARTS: usize = 10;

pub(super) struct Page {
    pub text: Vec<u8>,
    /// That of its first part.
    pub numeral: Numeral,
    /// Of each part, on one scale for all kinds of numeral.
    pub numbers: Vec<i64>,
}

impl Page {
    /// `None` if they differ in more than their last part.
    pub fn distance_to(&self, later: &Self) -> Option<i64> {
        let ((own, chapter), (other, other_chapter)) = (self.numbers.split_last()?, later.numbers.split_last()?);
        Some(other - own).filter(|&distance| chapter == other_chapter && distance != -1)
    }
}

pub(super) struct PageReader<'a> {
    style: &'a Style,
    order: Vec<Numeral>,
    guesses_from_context: bool,
    /// What each part has been in the latest page.
    latest: [Option<Numeral>; MOST_PARTS],
}

impl<'a> PageReader<'a> {
    pub fn new(task: &Task, style: &'a Style) -> Self {
        // Without a style file, makeindex does not heed its own default order.
        let without_style = b"rRnaA".iter().copied().filter_map(Numeral::called);
        let order = if task.styles.is_empty() { without_style.collect() } else { style.precedence.clone() };
        let guesses_from_context = task.generation.has(ListChange::GuessesNumeralsFromContext);
        Self { style, order, guesses_from_context, latest: [None; MOST_PARTS] }
    }

    pub fn read(&mut self, text: &[u8]) -> Result<Page, String> {
        let illegal = || format!("Illegal page number {}", lossy(text));
        let (mut rest, mut parts, compositor) = (Some(text), Vec::new(), &self.style.compositor[..]);
        while let Some(text) = rest {
            let numeral = self.numeral(text, parts.len()).ok_or_else(illegal)?;
            let length = match numeral {
                Numeral::Letter { .. } => 1,
                _ => (0..text.len()).find(|&at| text[at..].starts_with(compositor)).unwrap_or(text.len()),
            };
            if !text[..length].iter().all(|&byte| numeral.has_digit(byte)) {
                return Err(illegal());
            }
            let room = |numeral: &Numeral| if matches!(numeral, Numeral::Letter { .. }) { 26 } else { 10_000 };
            let offset: i64 = self.order.iter().take_while(|earlier| **earlier != numeral).map(room).sum();
            parts.push((numeral, offset + numeral.value(&text[..length])));
            rest = text[length..].strip_prefix(compositor);
        }
        Ok(Page { text: text.into(), numeral: parts[0].0, numbers: parts.iter().map(|&(_, number)| number).collect() })
    }

    /// Of the part that `text` starts with.
    fn numeral(&mut self, text: &[u8], part: usize) -> Option<Numeral> {
        let (first, latest) = (*text.first()?, self.latest.get_mut(part)?);
        let is_capital = first.is_ascii_uppercase();
        let [roman, letter] = [Numeral::Roman { is_capital }, Numeral::Letter { is_capital }].map(|numeral| {
            Some(numeral).filter(|numeral| numeral.has_digit(first) && self.style.precedence.contains(numeral))
        });
        *latest = match roman.filter(|_| letter.is_some()) {
            _ if first.is_ascii_digit() => Some(Numeral::Arabic),
            None => roman.or(letter),
            Some(_) if !self.guesses_from_context => {
                if text[1..].starts_with(&self.style.compositor) {
                    letter
                } else {
                    roman
                }
            }
            Some(numeral) if text.get(1).is_some_and(|&second| numeral.has_digit(second)) => roman,
            Some(_) if [roman, letter].contains(latest) => *latest,
            Some(_) => {
                if is_small_roman(first) {
                    roman
                } else {
                    letter
                }
            }
        };
        *latest
    }
}

//! Page numbers, whose kinds are guessed from the page before.

use std::cmp::Ordering;

use rjtex_texmf::generation::ListChange;

use crate::numerals::{Numeral, is_small_roman};
use crate::style::Style;
use crate::{Task, lossy};

const MOST_PARTS: usize = 10;

pub(super) struct Page {
    pub text: Vec<u8>,
    /// With the sign that opens or closes a range.
    pub encapsulator: Vec<u8>,
    /// Up to the first that is no number.
    parts: Vec<Part>,
    is_all_numbers: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    /// Its numeral's place in `page_precedence`.
    rank: usize,
    number: i64,
}

impl Page {
    /// Of its last part.
    pub fn number(&self) -> i64 {
        self.parts.last().filter(|_| self.is_all_numbers).map_or(0, |part| part.number)
    }

    /// As soon as the first parts are equal, the signs of a range decide.
    pub fn compare(&self, other: &Self) -> Ordering {
        let has = |page: &Self, sign| page.encapsulator.first() == Some(&sign);
        match self.parts.first().cmp(&other.parts.first()) {
            Ordering::Equal if self.parts.is_empty() => Ordering::Equal,
            Ordering::Equal if has(self, b'(') || has(other, b')') => Ordering::Less,
            Ordering::Equal if has(self, b')') || has(other, b'(') => Ordering::Greater,
            Ordering::Equal if other.is_all_numbers => {
                self.parts[..self.parts.len().min(other.parts.len())].cmp(&other.parts)
            }
            _ => self.parts.cmp(&other.parts),
        }
    }

    /// Whether `next` is this page or the one after it.
    pub fn leads_to(&self, next: &Self) -> bool {
        match (self.parts.split_last(), next.parts.split_last()) {
            (Some((own, chapter)), Some((other, other_chapter))) if self.is_all_numbers && next.is_all_numbers => {
                chapter == other_chapter && own.rank == other.rank && (0..=1).contains(&(other.number - own.number))
            }
            _ => self.parts == next.parts && self.is_all_numbers == next.is_all_numbers,
        }
    }
}

pub(super) struct PageReader<'a> {
    style: &'a Style,
    guesses_from_context: bool,
    /// For each part, the rank that is tried first.
    ranks: [usize; MOST_PARTS],
    latest: [Option<Numeral>; MOST_PARTS],
}

impl<'a> PageReader<'a> {
    pub fn new(task: &Task, style: &'a Style) -> Self {
        let guesses_from_context = task.generation.has(ListChange::GuessesNumeralsFromContext);
        Self { style, guesses_from_context, ranks: [0; MOST_PARTS], latest: [None; MOST_PARTS] }
    }

    pub fn read(&mut self, text: &[u8], encapsulator: Vec<u8>) -> Result<Page, String> {
        let (whole, compositor) = (lossy(text), lossy(&self.style.compositor));
        let (texts, illegal) = (Vec::from_iter(whole.split(&*compositor)), || format!("Illegal page number {whole}"));
        let mut page = Page { text: text.into(), encapsulator, parts: Vec::new(), is_all_numbers: true };
        for (place, part) in texts.iter().map(|part| part.as_bytes()).enumerate() {
            let plain = part.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
            // Each of its characters is judged with those that follow, and the last verdict stands.
            for start in 0..plain {
                self.judge(&part[start..], place, place + 1 < texts.len()).ok_or_else(illegal)?;
            }
            if plain < part.len() {
                page.is_all_numbers = false;
                break;
            }
            let rank = *self.ranks.get(place).ok_or_else(illegal)?;
            page.parts.push(Part { rank, number: self.style.precedence.get(rank).ok_or_else(illegal)?.value(part) });
        }
        Ok(page)
    }

    fn judge(&mut self, text: &[u8], place: usize, has_more: bool) -> Option<()> {
        let (order, first, latest) = (&self.style.precedence, *self.ranks.get(place)?, self.latest[place]);
        let fits = |&numeral: &Numeral| {
            let is_doubted = match numeral {
                Numeral::Arabic => false,
                Numeral::Letter { .. } if text.len() > 1 => return false,
                Numeral::Letter { is_capital } => {
                    is_small_roman(text[0]) && order.contains(&Numeral::Roman { is_capital })
                }
                Numeral::Roman { is_capital } => {
                    text.len() == 1 && !is_small_roman(text[0]) && order.contains(&Numeral::Letter { is_capital })
                }
            };
            let is_likely = match self.guesses_from_context {
                true => latest == Some(numeral),
                false => has_more == matches!(numeral, Numeral::Letter { .. }),
            };
            numeral.has_digit(text[0]) && (!is_doubted || is_likely)
        };
        let rank = (first..order.len()).chain(0..first).find(|&rank| fits(&order[rank]))?;
        if rank != first {
            self.ranks[place..].fill(0);
        }
        (self.ranks[place], self.latest[place]) = (rank, Some(order[rank]));
        Some(())
    }
}

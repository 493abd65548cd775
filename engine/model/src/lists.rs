//! Token lists as counted blocks in one arena.
//!
//! Expansion makes and drops millions of short lists. Here that costs a free-list pop and a copy, and the input
//! stack can point into any list with two integers. A block is two header words (its count of owners, or the next
//! free block; its length) followed by room for a power of two of tokens.
//!
//! Whoever holds a [`ListId`] owns one count, and gives it back with [`Lists::release`].

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

use crate::packed;
use crate::token::Token;

/// The position of a list's first token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ListId(NonZeroU32);

impl ListId {
    #[inline]
    pub fn start(self) -> u32 {
        self.0.get()
    }

    #[inline]
    fn at(self) -> usize {
        self.0.get() as usize
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Lists {
    #[serde(with = "packed")]
    cells: Vec<Token>,
    /// The first free block of each size class, or 0.
    free: [u32; 32],
}

#[inline]
fn size_class(length: usize) -> usize {
    (usize::BITS - (length.max(2) - 1).leading_zeros()) as usize % 32
}

impl Lists {
    /// Copies `tokens` into a new list with one owner.
    #[inline]
    pub fn add(&mut self, tokens: &[Token]) -> ListId {
        let list = self.allocate(tokens.len());
        match tokens {
            [only] => self.cells[list.at()] = *only,
            _ => self.cells[list.at()..list.at() + tokens.len()].copy_from_slice(tokens),
        }
        list
    }

    /// Copies a stretch of the arena into a new list with one owner.
    #[inline]
    pub fn add_from_within(&mut self, start: u32, end: u32) -> ListId {
        let list = self.allocate((end - start) as usize);
        self.cells.copy_within(start as usize..end as usize, list.at());
        list
    }

    #[inline]
    fn allocate(&mut self, length: usize) -> ListId {
        let class = size_class(length);
        let list = match NonZeroU32::new(self.free[class]) {
            Some(start) => {
                self.free[class] = self.cells[start.get() as usize - 2].0;
                ListId(start)
            }
            None => self.extend(class),
        };
        self.cells[list.at() - 2] = Token(1);
        self.cells[list.at() - 1] = Token(length as u32);
        list
    }

    #[cold]
    fn extend(&mut self, class: usize) -> ListId {
        let header = self.cells.len();
        self.cells.resize(header + 2 + (1 << class), Token(0));
        ListId(NonZeroU32::MIN.saturating_add(header as u32 + 1))
    }

    /// Adds an owner.
    #[inline]
    pub fn retain(&mut self, list: ListId) -> ListId {
        self.cells[list.at() - 2].0 += 1;
        list
    }

    #[inline]
    pub fn release(&mut self, list: ListId) {
        self.cells[list.at() - 2].0 -= 1;
        if self.cells[list.at() - 2].0 == 0 {
            let class = size_class(self.len(list) as usize);
            self.cells[list.at() - 2] = Token(self.free[class]);
            self.free[class] = list.start();
        }
    }

    #[inline]
    pub fn len(&self, list: ListId) -> u32 {
        self.cells[list.at() - 1].0
    }

    #[inline]
    pub fn get(&self, list: ListId) -> &[Token] {
        self.span(list.start(), list.start() + self.len(list))
    }

    /// The tokens of a register or parameter, where no list means an empty one.
    pub fn get_or_empty(&self, list: Option<ListId>) -> &[Token] {
        list.map_or(&[], |list| self.get(list))
    }

    #[inline]
    pub fn span(&self, start: u32, end: u32) -> &[Token] {
        &self.cells[start as usize..end as usize]
    }

    #[inline]
    pub fn at(&self, position: u32) -> Token {
        self.cells[position as usize]
    }

    /// Overwrites a token of a list that has no other owner.
    #[inline]
    pub fn put(&mut self, position: u32, token: Token) {
        self.cells[position as usize] = token;
    }

    /// The size of the arena, in tokens.
    pub fn footprint(&self) -> usize {
        self.cells.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_is_reused_only_after_its_last_owner() {
        let mut lists = Lists::default();
        let first = lists.add(&[Token::SPACE; 3]);
        lists.retain(first);
        lists.release(first);
        assert_ne!(lists.add(&[Token::MATH_SHIFT; 4]), first);
        assert_eq!(lists.get(first), [Token::SPACE; 3]);
        lists.release(first);
        assert_eq!(lists.add(&[Token::MATH_SHIFT; 4]), first);
    }
}

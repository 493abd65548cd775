//! Measuring and cutting text.
//!
//! An outermost group that starts with a backslash, such as `{\"o}`, is a *special character*, and counts as one letter.

use crate::alphabet::{Alphabet, is_blank, is_joiner, is_letter};

/// The control words that are letters in themselves.
pub(crate) fn is_foreign_letter(word: &[u8]) -> bool {
    matches!(word, b"i" | b"j" | b"ss" | b"o" | b"O" | b"l" | b"L" | b"oe" | b"OE" | b"ae" | b"AE" | b"aa" | b"AA")
}

pub(crate) fn is_balanced(text: &[u8]) -> bool {
    let step = |depth: usize, &byte| (depth + usize::from(byte == b'{')).checked_sub(usize::from(byte == b'}'));
    text.iter().try_fold(0, step) == Some(0)
}

/// The group that `text` starts with, braces and all, or the whole text if that is never closed.
pub(crate) fn group(text: &[u8]) -> &[u8] {
    let mut depth = 0;
    let end = text.iter().position(|&byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    });
    end.map_or(text, |end| &text[..=end])
}

pub(crate) enum Piece<'a> {
    Special(&'a [u8]),
    Brace(u8),
    Byte(u8),
}

pub(crate) struct Pieces<'a> {
    pub rest: &'a [u8],
    pub depth: usize,
}

pub(crate) fn pieces(text: &[u8]) -> Pieces<'_> {
    Pieces { rest: text, depth: 0 }
}

impl<'a> Iterator for Pieces<'a> {
    type Item = Piece<'a>;

    fn next(&mut self) -> Option<Piece<'a>> {
        if self.depth == 0 && self.rest.starts_with(br"{\") {
            return self.rest.split_off(..group(self.rest).len()).map(Piece::Special);
        }
        let &byte = self.rest.split_off_first()?;
        self.depth = (self.depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
        Some(if matches!(byte, b'{' | b'}') { Piece::Brace(byte) } else { Piece::Byte(byte) })
    }
}

/// A special character's parts: after each backslash, the letters of its control word and what follows them.
pub(crate) fn commands(special: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let parts = special.split(|&byte| byte == b'\\').skip(1);
    parts.map(|part| part.split_at(part.iter().take_while(|&&byte| is_letter(byte)).count()))
}

/// In bytes, even where those make up a kanji.
pub(crate) fn length(text: &[u8]) -> i32 {
    pieces(text).filter(|piece| !matches!(piece, Piece::Brace(_))).count() as i32
}

pub(crate) fn prefix(text: &[u8], length: i32, alphabet: &Alphabet) -> Vec<u8> {
    let (mut pieces, mut counted) = (pieces(text), 0);
    while counted < length.max(0) as usize {
        counted += match pieces.next() {
            None => break,
            Some(Piece::Brace(_)) => 0,
            Some(Piece::Special(_)) => 1,
            Some(Piece::Byte(lead)) => {
                pieces.rest = pieces.rest.get(alphabet.length(lead) - 1..).unwrap_or_default();
                alphabet.length(lead)
            }
        };
    }
    let mut prefix = text[..text.len() - pieces.rest.len()].to_vec();
    let step = |depth: usize, &byte| (depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
    prefix.resize(prefix.len() + prefix.iter().fold(0, step), b'}');
    prefix
}

/// `start` counts bytes from 1, or from the end if it is negative. A kanji that is cut is taken whole, unless that
/// would undo the cutting off of the first or the last character, on which the loops of styles depend.
pub(crate) fn substring<'a>(text: &'a [u8], start: i32, length: i32, alphabet: &Alphabet) -> &'a [u8] {
    let skipped = (start.unsigned_abs() as usize).wrapping_sub(1);
    if length <= 0 || skipped >= text.len() {
        return &[];
    }
    let length = (length as usize).min(text.len() - skipped);
    let from = if start > 0 { skipped } else { text.len() - skipped - length };
    if !alphabet.is_japanese() || length == text.len() {
        return &text[from..from + length];
    }
    let (mut first, mut last, mut end) = (0, 0, 0);
    while end < from + length && end + alphabet.length(text[end]) <= text.len() {
        (last, end) = (end, end + alphabet.length(text[end]));
        first = if end <= from { end } else { first };
    }
    if start > 1 && first == 0 {
        first = alphabet.length(text[0]);
    }
    if start < -1 && end == text.len() {
        end = last;
    }
    text.get(first..end).unwrap_or_default()
}

/// Only letters, digits and spaces are left.
pub(crate) fn purified(text: &[u8]) -> Vec<u8> {
    let is_kept = |byte: &u8| is_letter(*byte) || byte.is_ascii_digit();
    let mut pure = Vec::with_capacity(text.len());
    for piece in pieces(text) {
        match piece {
            Piece::Byte(byte) if is_blank(byte) || is_joiner(byte) => pure.push(b' '),
            Piece::Byte(byte) | Piece::Brace(byte) => pure.extend(Some(byte).filter(is_kept)),
            Piece::Special(special) => {
                for (word, rest) in commands(special) {
                    let letters = if word.eq_ignore_ascii_case(b"aa") { &word[..1] } else { word };
                    pure.extend(letters.iter().filter(|_| is_foreign_letter(word)));
                    pure.extend(rest.iter().copied().filter(is_kept));
                }
            }
        }
    }
    pure
}

pub(crate) fn width(text: &[u8], alphabet: &Alphabet) -> i32 {
    let of_piece = |piece| match piece {
        Piece::Byte(byte) | Piece::Brace(byte) => alphabet.width(byte),
        Piece::Special(special) => special_width(special, alphabet),
    };
    pieces(text).map(of_piece).fold(0, i32::wrapping_add)
}

fn special_width(special: &[u8], alphabet: &Alphabet) -> i32 {
    let (mut rest, mut width) = (&special[1..], 0_i32);
    while let Some(&byte) = rest.split_off_first() {
        width = width.wrapping_add(match byte {
            b'{' | b'}' => 0,
            b'\\' => {
                let letters = rest.iter().take_while(|&&byte| is_letter(byte)).count();
                let (word, after) = rest.split_at(letters.max(1).min(rest.len()));
                rest = after.trim_ascii_start();
                match word {
                    b"ss" => 500,
                    b"ae" => 722,
                    b"oe" => 778,
                    b"AE" => 903,
                    b"OE" => 1014,
                    _ if is_foreign_letter(word) => alphabet.width(word[0]),
                    _ => 0,
                }
            }
            _ => alphabet.width(byte),
        });
    }
    width
}

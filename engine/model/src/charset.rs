//! How a dialect's character codes become text, and text becomes bytes.
//!
//! All text inside the engine (names, messages, lines of input) is Rust text. In an 8-bit dialect a byte above 127
//! is not a Unicode character, so it travels as one of the last 128 private-use characters. That keeps it apart from
//! pTeX's Japanese characters, which travel as themselves.

use serde::{Deserialize, Serialize};

use crate::token::{Category, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Charset {
    /// Codes are bytes, and those above 126 print in `^^` notation.
    Bytes,
    /// Codes are bytes, except in pTeX's kanji tokens, whose codes are Unicode.
    BytesAndKanji,
    /// The same, but a kanji is two columns of the log rather than as many as its UTF-8 has bytes.
    BytesAndJis,
    Unicode,
}

const RAW_BYTES: u32 = 0x10_FF00;

/// The character that stands for `byte` in an 8-bit dialect.
#[inline]
pub fn char_of_byte(byte: u8) -> char {
    if byte.is_ascii() { byte.into() } else { char_or_replacement(RAW_BYTES + u32::from(byte)) }
}

/// The byte that `character` stands for in an 8-bit dialect, unless it is a Japanese character.
#[inline]
pub fn byte_of_char(character: char) -> Option<u8> {
    let code = u32::from(character);
    (!(0x80..RAW_BYTES + 0x80).contains(&code)).then_some(code as u8)
}

#[inline]
fn char_or_replacement(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

impl Charset {
    pub fn has_kanji(self) -> bool {
        matches!(self, Self::BytesAndKanji | Self::BytesAndJis)
    }

    /// The largest code that `\catcode` and its kin accept.
    pub fn last_code(self) -> u32 {
        if self == Self::Unicode { char::MAX.into() } else { 255 }
    }

    #[inline]
    pub fn char_of(self, code: u32) -> char {
        match u8::try_from(code) {
            Ok(byte) if self != Self::Unicode => char_of_byte(byte),
            _ => char_or_replacement(code),
        }
    }

    /// The character that a parameter such as `\escapechar` names, if it is in range.
    pub fn char_of_parameter(self, value: i32) -> Option<char> {
        u32::try_from(value).ok().filter(|&code| code <= self.last_code()).map(|code| self.char_of(code))
    }

    /// The character of a token with this category and code.
    #[inline]
    pub fn char_of_token(self, category: Category, code: u32) -> char {
        if category.is_kanji() { char_or_replacement(code) } else { self.char_of(code) }
    }

    /// The code of `character`, unless it is one of pTeX's Japanese characters.
    #[inline]
    pub fn code_of(self, character: char) -> Option<u32> {
        if self == Self::Unicode { Some(character.into()) } else { byte_of_char(character).map(u32::from) }
    }

    /// The token that `\string` makes of a character that is not Japanese.
    #[inline]
    pub fn plain_token(code: u32) -> Token {
        if code == u32::from(b' ') { Token::SPACE } else { Token::character(Category::Other, code) }
    }

    /// Brings in text from outside, such as a file name.
    pub fn import(self, text: &str) -> String {
        if self == Self::Bytes { text.bytes().map(char_of_byte).collect() } else { text.to_owned() }
    }

    /// The bytes of `text`, as they are in a file name or a `\special`.
    pub fn export(self, text: &str) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(text.len());
        text.chars().for_each(|character| self.encode(character, &mut bytes));
        bytes
    }

    /// `text` as the outside world reads it.
    pub fn export_lossy(self, text: &str) -> String {
        String::from_utf8_lossy(&self.export(text)).into_owned()
    }

    pub fn encode(self, character: char, bytes: &mut Vec<u8>) {
        match byte_of_char(character) {
            Some(byte) if self != Self::Unicode => bytes.push(byte),
            _ => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }

    /// The byte of `character` if it prints in `^^` notation (§49).
    #[inline]
    fn unprintable(self, character: char) -> Option<u8> {
        match (self, character) {
            (_, ' '..='~') => None,
            (Self::Unicode, '\t' | '\n' | '\x0B') => None,
            (Self::Unicode, _) => character.is_ascii().then_some(character as u8),
            _ => byte_of_char(character),
        }
    }

    /// Calls `emit` with the characters that stand for `character` in the log.
    #[inline]
    pub fn spell(self, character: char, mut emit: impl FnMut(char)) {
        let Some(byte) = self.unprintable(character) else { return emit(character) };
        emit('^');
        emit('^');
        if byte.is_ascii() {
            emit((byte ^ 0x40).into());
        } else {
            [byte >> 4, byte & 15].into_iter().filter_map(|digit| char::from_digit(digit.into(), 16)).for_each(emit);
        }
    }

    /// How many columns a character that prints as itself counts for.
    #[inline]
    pub fn columns(self, shown: char) -> usize {
        if self == Self::BytesAndJis { shown.len_utf8().min(2) } else { shown.len_utf8() }
    }

    /// How many columns `character` counts for in the log.
    pub fn printed_width(self, character: char) -> usize {
        let mut width = 0;
        self.spell(character, |shown| width += self.columns(shown));
        width
    }
}

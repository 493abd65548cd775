//! `change.case$`, which leaves what is in braces alone, but for special characters.

use std::ops::RangeInclusive;

use rjtex_texmf::generation::ListChange;

use crate::Program;
use crate::alphabet::{Alphabet, is_blank};
use crate::text::{commands, group, is_foreign_letter};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    /// Lower case, but for the first character and those after a colon and a space.
    Title,
    Lower,
    Upper,
}

/// The capitals beyond ASCII that upBibTeX knows, and how far on their small letters are. Where that is 1, they alternate.
const CAPITALS: [(RangeInclusive<u32>, i32); 21] = [
    (0xC0..=0xD6, 32),
    (0xD8..=0xDE, 32),
    (0x100..=0x136, 1),
    (0x139..=0x147, 1),
    (0x14A..=0x176, 1),
    (0x178..=0x178, -0x79),
    (0x179..=0x17D, 1),
    (0x370..=0x372, 1),
    (0x376..=0x376, 1),
    (0x391..=0x3A1, 32),
    (0x3A3..=0x3AA, 32),
    (0x3D8..=0x3EE, 1),
    (0x3F7..=0x3F7, 1),
    (0x3FA..=0x3FA, 1),
    (0x400..=0x40F, 80),
    (0x410..=0x42F, 32),
    (0x460..=0x480, 1),
    (0x48A..=0x4BE, 1),
    (0x4C0..=0x4C0, 15),
    (0x4C1..=0x4CD, 1),
    (0x4D0..=0x52E, 1),
];

impl Alphabet {
    pub fn lowered(&self, text: &[u8]) -> Vec<u8> {
        let mut text = text.to_vec();
        Case::Lower.convert(&mut text, self);
        text
    }
}

impl Case {
    pub fn called(letter: &[u8]) -> Option<Self> {
        match letter {
            b"t" | b"T" => Some(Self::Title),
            b"l" | b"L" => Some(Self::Lower),
            b"u" | b"U" => Some(Self::Upper),
            _ => None,
        }
    }

    fn counterpart(self, letter: char) -> Option<char> {
        CAPITALS.iter().find_map(|(capitals, distance)| {
            let code = u32::from(letter);
            let capital = if self == Self::Upper { code.checked_add_signed(-distance)? } else { code };
            let is_one = capitals.contains(&capital) && (*distance != 1 || (capital - capitals.start()) % 2 == 0);
            char::from_u32(if self == Self::Upper { capital } else { capital.wrapping_add_signed(*distance) })
                .filter(|_| is_one)
        })
    }

    /// Every letter keeps its length.
    fn convert(self, text: &mut [u8], alphabet: &Alphabet) {
        if self == Self::Upper {
            text.make_ascii_uppercase()
        } else {
            text.make_ascii_lowercase()
        }
        if alphabet.program != Program::Upbibtex || !alphabet.generation.has(ListChange::ChangesCaseBeyondAscii) {
            return;
        }
        for end in 2..=text.len() {
            let pair = &mut text[end - 2..end];
            match alphabet.decode(pair) {
                Some('ß') if self == Self::Upper => pair.fill(b'S'),
                letter => {
                    _ = letter.and_then(|letter| self.counterpart(letter)).map(|other| other.encode_utf8(pair).len())
                }
            }
        }
    }

    pub fn apply(self, text: &[u8], alphabet: &Alphabet, is_after_colon: &mut bool) -> Vec<u8> {
        let (mut result, mut rest) = (Vec::with_capacity(text.len()), text);
        while let Some(&first) = rest.first() {
            let starts_title =
                self == Self::Title && result.last().is_none_or(|&last| *is_after_colon && is_blank(last));
            let piece = if first == b'{' { group(rest) } else { alphabet.first(rest) };
            match piece {
                _ if starts_title => result.extend(piece),
                [b'{', b'\\', ..] if rest.len() >= 4 => self.append_special(piece, alphabet, &mut result),
                [b'{', ..] => result.extend(piece),
                _ => self.append(piece, alphabet, &mut result),
            }
            if self == Self::Title && !is_blank(first) || matches!(first, b'{' | b'}') {
                *is_after_colon = first == b':';
            }
            rest = &rest[piece.len()..];
        }
        result
    }

    fn append(self, text: &[u8], alphabet: &Alphabet, result: &mut Vec<u8>) {
        let start = result.len();
        result.extend(text);
        self.convert(&mut result[start..], alphabet);
    }

    fn append_special(self, special: &[u8], alphabet: &Alphabet, result: &mut Vec<u8>) {
        result.push(b'{');
        for (word, rest) in commands(special) {
            // These have plain letters for capitals.
            let ends_as_text = self == Self::Upper && matches!(word, b"i" | b"j" | b"ss");
            result.extend((!ends_as_text).then_some(b'\\'));
            if is_foreign_letter(word) {
                self.append(word, alphabet, result)
            } else {
                result.extend(word)
            }
            self.append(if ends_as_text { rest.trim_ascii_start() } else { rest }, alphabet, result);
        }
    }
}

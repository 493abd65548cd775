//! What the bytes mean to each of the three programs.

use rjtex_fonts::jis;
use rjtex_texmf::Generation;
use rjtex_texmf::generation::ListChange;

use crate::{Program, Settings};

pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

/// Parts the words of a name without being a space.
pub(crate) fn is_joiner(byte: u8) -> bool {
    matches!(byte, b'-' | b'~')
}

pub(crate) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii()
}

/// Of the printable ASCII characters in cmr10, in thousandths of an em.
#[rustfmt::skip]
const WIDTHS: [i32; 95] = [
    278, 278, 500, 833, 500, 833, 778, 278, 389, 389, 500, 778, 278, 333, 278, 500,
    500, 500, 500, 500, 500, 500, 500, 500, 500, 500, 278, 278, 278, 778, 472, 472,
    778, 750, 708, 722, 764, 681, 653, 785, 750, 361, 514, 778, 625, 917, 750, 778,
    681, 778, 736, 556, 722, 750, 750, 1028, 750, 750, 611, 278, 500, 278, 500, 278,
    278, 500, 556, 444, 556, 444, 306, 500, 556, 278, 306, 528, 278, 833, 556, 500,
    556, 528, 392, 394, 389, 556, 528, 722, 528, 528, 444, 500, 1000, 500, 500,
];
const KANJI_WIDTH: i32 = 1028;

pub(crate) struct Alphabet {
    pub program: Program,
    pub generation: Generation,
}

impl Alphabet {
    pub fn new(settings: &Settings) -> Self {
        Self { program: settings.program, generation: settings.generation }
    }

    pub fn is_japanese(&self) -> bool {
        self.program != Program::Bibtex
    }

    /// Of the character that starts with this byte.
    pub fn length(&self, lead: u8) -> usize {
        match (self.program, lead) {
            (Program::Pbibtex, 0xA1..) | (Program::Upbibtex, 0xC2..=0xDF) => 2,
            (Program::Upbibtex, 0xE0..=0xEF) => 3,
            (Program::Upbibtex, 0xF0..=0xF4) => 4,
            _ => 1,
        }
    }

    /// The bytes of the character that `text` starts with.
    pub fn first<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        &text[..text.first().map_or(0, |&lead| self.length(lead).min(text.len()))]
    }

    /// `None` unless the bytes are one character beyond ASCII.
    pub fn decode(&self, bytes: &[u8]) -> Option<char> {
        match (self.program, bytes) {
            (Program::Pbibtex, _) => char::from_u32(jis::to_unicode(cell(bytes)?)?),
            (Program::Upbibtex, &[lead @ 0x80..=0xFF, ..]) if self.length(lead) == bytes.len() => {
                str::from_utf8(bytes).ok()?.chars().next()
            }
            _ => None,
        }
    }

    /// A byte's share in the width of its character.
    pub fn width(&self, byte: u8) -> i32 {
        match (self.program, byte) {
            (_, b' '..=b'~') => WIDTHS[usize::from(byte - b' ')],
            (Program::Pbibtex, 0xA1..=0xFE) => KANJI_WIDTH / 2,
            (Program::Upbibtex, 0x80..=0xBF) => KANJI_WIDTH / 4,
            (Program::Upbibtex, 0xC2..=0xF4) => KANJI_WIDTH / 4 * (5 - self.length(byte) as i32),
            _ => 0,
        }
    }

    pub fn ends_sentence(&self, text: &[u8]) -> bool {
        let length = if self.program == Program::Pbibtex { 2 } else { 3 };
        match self.decode(&text[text.len().saturating_sub(length)..]) {
            Some('。' | '．' | '？' | '！' | '⁇' | '‼' | '⁈' | '⁉') => true,
            Some('‽') => self.generation.has(ListChange::RefinesCharacterClasses),
            _ => matches!(text.last(), Some(b'.' | b'?' | b'!')),
        }
    }

    /// `is.kanji.str$`.
    pub fn has_kanji(&self, text: &[u8]) -> bool {
        let is_kanji = |character: char| match u32::from(character) {
            0x2FF0..=0x2FFF => !self.generation.has(ListChange::RefinesCharacterClasses),
            0x1100..=0x11FF | 0xA960..=0xA97F | 0xAC00..=0xD7FF => true,
            0x2E80..=0x2FEF | 0x3040..=0x31FF | 0x3400..=0x4DBF | 0x4E00..=0x9FFF | 0xF900..=0xFAFF => true,
            0xFF10..=0xFF19 | 0xFF21..=0xFF3A | 0xFF41..=0xFF5A | 0xFF66..=0xFF6F | 0xFF71..=0xFF9D => true,
            0x1AFF0..=0x1B16F | 0x20000..=0x3FFFF => true,
            _ => false,
        };
        match self.program {
            Program::Upbibtex => text.utf8_chunks().any(|chunk| chunk.valid().chars().any(is_kanji)),
            _ => !text.is_ascii(),
        }
    }

    /// `chr.to.int$`.
    pub fn number_of(&self, text: &[u8]) -> Option<i32> {
        match *text {
            [byte] => Some(byte.into()),
            _ if !self.is_japanese() => None,
            [lead @ 0x80..=0xFF, ..] if !self.generation.has(ListChange::NumbersAnyCharacter) => Some(lead.into()),
            _ if self.program == Program::Pbibtex => cell(text).map(i32::from),
            _ => self.decode(text).map(|character| character as i32),
        }
    }

    /// `int.to.chr$`.
    pub fn character(&self, number: i32) -> Option<Vec<u8>> {
        match self.program {
            _ if (0..0x80).contains(&number) => Some(vec![number as u8]),
            _ if !self.generation.has(ListChange::NumbersAnyCharacter) => None,
            Program::Bibtex => None,
            Program::Pbibtex => Some(jis::to_euc(jis::cell(number)?).to_be_bytes().into()),
            Program::Upbibtex => Some(char::from_u32(number.try_into().ok()?)?.to_string().into()),
        }
    }
}

fn cell(euc: &[u8]) -> Option<u16> {
    jis::from_euc(u16::from_be_bytes(euc.try_into().ok()?).into())
}

/// Between UTF-8 and a program's own encoding.
///
/// pBibTeX spells a character that JIS X 0208 lacks as `^^e9^^ab^^99`. That starts with a small letter, so the family name
/// 髙原 passes for a particle like "von", which Japanese styles drop. The mend lends each such kanji an empty cell.
pub(crate) struct Transcoder {
    program: Program,
    is_faithful: bool,
    guests: Vec<char>,
}

const EMPTY_ROWS: [u8; 17] = [9, 10, 11, 12, 13, 14, 15, 85, 86, 87, 88, 89, 90, 91, 92, 93, 94];
const CELLS_PER_ROW: usize = 94;

impl Transcoder {
    pub fn new(settings: &Settings) -> Self {
        Self { program: settings.program, is_faithful: settings.is_faithful, guests: Vec::new() }
    }

    pub fn import(&mut self, bytes: Vec<u8>) -> Vec<u8> {
        if self.program == Program::Bibtex || bytes.is_ascii() {
            return bytes;
        }
        let bytes = jis::with_voiced_kana(&bytes, self.program == Program::Pbibtex);
        if self.program == Program::Upbibtex {
            return bytes;
        }
        let mut euc = Vec::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            for character in chunk.valid().chars() {
                if character.is_ascii() {
                    euc.push(character as u8);
                } else if let Some(cell) = jis::from_unicode(character.into()) {
                    euc.extend(jis::to_euc(cell).to_be_bytes());
                } else if let Some(code) = self.lend_cell(character) {
                    euc.extend(code);
                } else {
                    euc.extend(in_carets(character.to_string().as_bytes()));
                }
            }
            euc.extend(in_carets(chunk.invalid()));
        }
        euc
    }

    fn lend_cell(&mut self, character: char) -> Option<[u8; 2]> {
        let is_japanese = matches!(u32::from(character), 0x2E80..=0x9FFF | 0xF900..=0xFAFF | 0xFE00..=0xFE0F | 0xFF61..=0xFF9F | 0x20000..);
        if self.is_faithful || !is_japanese {
            return None;
        }
        let number = self.guests.iter().position(|&guest| guest == character).unwrap_or(self.guests.len());
        let row = EMPTY_ROWS.get(number / CELLS_PER_ROW)?;
        self.guests.extend((number == self.guests.len()).then_some(character));
        Some([0xA0 + row, 0xA1 + (number % CELLS_PER_ROW) as u8])
    }

    fn guest_in(&self, [high, low]: [u8; 2]) -> Option<char> {
        let row = EMPTY_ROWS.iter().position(|row| 0xA0 + row == high)?;
        self.guests.get(row * CELLS_PER_ROW + usize::from(low.checked_sub(0xA1)?)).copied()
    }

    pub fn export(&self, bytes: Vec<u8>) -> Vec<u8> {
        if self.program != Program::Pbibtex {
            return bytes;
        }
        let (mut rest, mut utf8) = (&bytes[..], Vec::with_capacity(bytes.len()));
        while let Some(&first) = rest.first() {
            let character = rest
                .first_chunk()
                .filter(|_| !first.is_ascii())
                .and_then(|&pair| self.guest_in(pair).or_else(|| char::from_u32(jis::to_unicode(cell(&pair)?)?)));
            match character {
                Some(character) => utf8.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                None => utf8.push(first),
            }
            rest = &rest[1 + usize::from(character.is_some())..];
        }
        utf8
    }

    pub fn file_name(&self, name: &[u8]) -> String {
        String::from_utf8_lossy(&self.export(name.into())).into_owned()
    }
}

fn in_carets(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.iter().flat_map(|byte| format!("^^{byte:02x}").into_bytes())
}

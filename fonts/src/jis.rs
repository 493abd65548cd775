//! JIS X 0208: its cells, their other spellings, and their Unicode.
//!
//! A cell is two bytes from 0x21 to 0x7E. The mapping is that of Windows, without its vendor rows.

use std::sync::LazyLock;

use encoding_rs::EUC_JP;
use unicode_normalization::char::compose;

/// Cells that JIS leaves empty can still be typeset by pTeX, and travel as private-use characters from here on.
const FIRST_PRIVATE: u32 = 0xF_0000;

/// Cells with two Unicode spellings, and the one that is not Windows's. upTeX prefers the first three.
const VARIANTS: [(u16, char); 10] = [
    (0x2141, '\u{301C}'),
    (0x2142, '\u{2016}'),
    (0x215D, '\u{2212}'),
    (0x2131, '\u{203E}'),
    (0x213D, '\u{2014}'),
    (0x2144, '\u{22EF}'),
    (0x216F, '\u{A5}'),
    (0x2171, '\u{A2}'),
    (0x2172, '\u{A3}'),
    (0x224C, '\u{AC}'),
];

struct Table {
    /// Both are indexed by a 16-bit code, and hold 0 for none.
    to_unicode: Vec<u16>,
    from_unicode: Vec<u16>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table { to_unicode: vec![0; 1 << 16], from_unicode: vec![0; 1 << 16] };
    let rows = (0x21..=0x28).chain(0x30..=0x74);
    let cells: Vec<u16> = rows.flat_map(|high| (0x21..=0x7E).map(move |low| high << 8 | low)).collect();
    let euc: Vec<u8> = cells.iter().flat_map(|cell| (cell | 0x8080).to_be_bytes()).collect();
    for (&cell, unicode) in cells.iter().zip(EUC_JP.decode_without_bom_handling(&euc).0.encode_utf16()) {
        if u32::from(unicode) != char::REPLACEMENT_CHARACTER.into() {
            table.to_unicode[usize::from(cell)] = unicode;
            table.from_unicode[usize::from(unicode)] = cell;
        }
    }
    VARIANTS.iter().for_each(|&(cell, variant)| table.from_unicode[variant as usize] = cell);
    table
});

fn checked(high: i32, low: i32) -> Option<u16> {
    [high, low].iter().all(|byte| (0x21..=0x7E).contains(byte)).then_some((high << 8 | low) as u16)
}

pub fn cell(number: i32) -> Option<u16> {
    checked(number >> 8, number & 0xFF)
}

pub fn from_kuten(number: i32) -> Option<u16> {
    checked((number >> 8) + 0x20, (number & 0xFF) + 0x20)
}

pub fn from_euc(number: i32) -> Option<u16> {
    checked((number >> 8) - 0x80, (number & 0xFF) - 0x80)
}

pub fn to_euc(cell: u16) -> u16 {
    cell | 0x8080
}

/// Each lead byte of Shift_JIS covers two rows, and its trail bytes skip 0x7F.
pub fn from_shift_jis(number: i32) -> Option<u16> {
    let odd_row = match number >> 8 {
        lead @ 0x81..=0x9F => 2 * (lead - 0x81) + 0x21,
        lead @ 0xE0..=0xFC => 2 * (lead - 0xC1) + 0x21,
        _ => return None,
    };
    match number & 0xFF {
        trail @ 0x40..=0x7E => checked(odd_row, trail - 0x1F),
        trail @ 0x80..=0x9E => checked(odd_row, trail - 0x20),
        trail @ 0x9F.. => checked(odd_row + 1, trail - 0x7E),
        _ => None,
    }
}

pub fn to_shift_jis(cell: u16) -> u16 {
    let [high, low] = cell.to_be_bytes();
    let pair = (high - 0x21) / 2;
    let trail = if high % 2 == 0 { low + 0x7E } else { low + 0x1F + u8::from(low >= 0x60) };
    u16::from_be_bytes([pair + if pair < 0x1F { 0x81 } else { 0xC1 }, trail])
}

pub fn to_unicode(cell: u16) -> Option<u32> {
    Some(TABLE.to_unicode[usize::from(cell)].into()).filter(|&unicode| unicode != 0)
}

/// As [`to_unicode`], with upTeX's choice where there are two spellings.
pub fn to_preferred_unicode(cell: u16) -> Option<u32> {
    VARIANTS[..3].iter().find(|&&(own, _)| own == cell).map(|&(_, variant)| variant.into()).or_else(|| to_unicode(cell))
}

#[inline]
pub fn from_unicode(unicode: u32) -> Option<u16> {
    TABLE.from_unicode.get(unicode as usize).copied().filter(|&cell| cell != 0)
}

/// Both spellings of a code, if its cell has two.
pub fn spellings(code: u32) -> Option<[char; 2]> {
    let cell = from_unicode(code)?;
    Some([char::from_u32(to_unicode(cell)?)?, VARIANTS.iter().find(|&&(own, _)| own == cell)?.1])
}

/// UTF-8 as pTeX's tools read it: without byte order marks, and with each kana joined to its voicing mark. With
/// `is_jis_only`, a pair stays apart unless the joined kana has a cell.
pub fn with_voiced_kana(utf8: &[u8], is_jis_only: bool) -> Vec<u8> {
    let mut joined = Vec::with_capacity(utf8.len());
    for chunk in utf8.utf8_chunks() {
        let mut text = String::with_capacity(chunk.valid().len());
        for character in chunk.valid().chars().filter(|&character| character != '\u{FEFF}') {
            let kana = text.chars().next_back().filter(|_| matches!(character, '\u{3099}' | '\u{309A}'));
            let voiced = kana.and_then(|kana| compose(kana, character));
            let voiced = voiced.filter(|&voiced| !is_jis_only || from_unicode(voiced.into()).is_some());
            voiced.inspect(|_| _ = text.pop());
            text.push(voiced.unwrap_or(character));
        }
        joined.extend([text.as_bytes(), chunk.invalid()].concat());
    }
    joined
}

/// The code of a cell in tokens and glyphs.
pub fn to_code(cell: u16) -> u32 {
    to_unicode(cell).unwrap_or(FIRST_PRIVATE + u32::from(cell))
}

#[inline]
pub fn from_code(code: u32) -> Option<u16> {
    from_unicode(code).or_else(|| cell(code.checked_sub(FIRST_PRIVATE)?.cast_signed()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cell_survives_every_spelling() {
        for cell in (0..0x8000).filter_map(cell) {
            assert_eq!(from_shift_jis(to_shift_jis(cell).into()), Some(cell));
            assert_eq!(from_euc(to_euc(cell).into()), Some(cell));
            assert_eq!(from_code(to_code(cell)), Some(cell));
        }
    }

    #[test]
    fn the_table_is_that_of_jis() {
        assert_eq!((0..0x8000).filter_map(cell).filter_map(to_unicode).count(), 6879);
        assert_eq!(from_kuten(16 << 8 | 1).and_then(to_unicode), Some('亜'.into()));
        assert_eq!(to_shift_jis(0x2422), 0x82A0);
        assert_eq!(from_unicode('〜'.into()), from_unicode('～'.into()));
        assert_eq!(to_preferred_unicode(0x2141), Some('〜'.into()));
        assert_eq!(from_unicode('①'.into()), None);
    }
}

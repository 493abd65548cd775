//! The legacy codes of Japanese characters, as `\kuten`, `\jis`, `\euc` and `\sjis` turn them into Unicode.
//!
//! Every conversion gives 0 for a code that JIS X 0208 leaves empty.

const TABLE: &str = include_str!("../tables/jisx0208.txt");

/// Whether both bytes of a JIS code are in range.
pub(crate) fn is_jis_cell(code: u32) -> bool {
    [code >> 8, code & 0xFF].iter().all(|byte| (0x21..=0x7E).contains(byte))
}

/// From the row in the high byte and the cell in the low byte.
pub(crate) fn from_kuten(code: i32) -> u32 {
    let look_up = || {
        let row = usize::try_from(code >> 8).ok().filter(|&row| row > 0)?;
        let cell = usize::try_from((code & 0xFF) - 1).ok()?;
        TABLE.lines().nth(row)?.chars().nth(cell).filter(|&character| character != '.')
    };
    look_up().map_or(0, u32::from)
}

pub(crate) fn from_jis(code: i32) -> u32 {
    from_kuten(code.saturating_sub(0x2020))
}

pub(crate) fn from_euc(code: i32) -> u32 {
    from_kuten(code.saturating_sub(0xA0A0))
}

/// Each lead byte of Shift_JIS covers two rows, and its trail bytes skip 0x7F.
pub(crate) fn from_shift_jis(code: i32) -> u32 {
    let pair = match code >> 8 {
        lead @ 0x81..=0x9F => lead - 0x81,
        lead @ 0xE0..=0xEF => lead - 0xC1,
        _ => return 0,
    };
    let (row, cell) = match code & 0xFF {
        trail @ 0x40..=0x7F => (1, trail - 0x3F),
        trail @ 0x80..=0x9E => (1, trail - 0x40),
        trail @ 0x9F.. => (2, trail - 0x9E),
        _ => return 0,
    };
    from_kuten((2 * pair + row) << 8 | cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_four_codes_name_the_same_character() {
        for (character, kuten, shift_jis) in [('あ', 0x0402, 0x82A0), ('亜', 0x1001, 0x889F), ('熙', 0x5406, 0xEAA4)]
        {
            let found =
                [from_kuten(kuten), from_jis(kuten + 0x2020), from_euc(kuten + 0xA0A0), from_shift_jis(shift_jis)];
            assert_eq!(found, [character as u32; 4]);
        }
        assert_eq!(from_shift_jis(0x8180), '÷' as u32);
        assert_eq!(from_jis(0x2141), '〜' as u32);
    }

    #[test]
    fn empty_cells_and_nonsense_give_zero() {
        for code in [0, 5, 0x0100, 0x015F, 0x0301, 0x6001, -1, i32::MIN, i32::MAX] {
            assert_eq!((from_kuten(code), from_shift_jis(code), from_euc(code)), (0, 0, 0), "{code:X}");
        }
    }
}

//! The hints that keep the heights of small type even: alignment zones, and the horizontal stems of each glyph.
//!
//! Vertical stems are left out, since viewers place glyphs between pixels along the line.

use read_fonts::ps::charstring::CommandSink;
use read_fonts::types::Fixed;

use super::charstring::push_number;

/// With the width, their edges fit on an interpreter's stack.
const MOST_STEMS: usize = 23;
const MOST_BLUE_VALUES: usize = 14;

/// The keys of a Private dictionary, with their operators in CFF. A list is written there as differences.
const PRIVATE_KEYS: [(&str, &[u8]); 7] = [
    ("/BlueValues", &[6]),
    ("/OtherBlues", &[7]),
    ("/StdHW", &[10]),
    ("/StdVW", &[11]),
    ("/BlueScale", &[12, 9]),
    ("/BlueShift", &[12, 10]),
    ("/BlueFuzz", &[12, 11]),
];

/// The start of the encrypted part of a PFB or PFA file, where the Private dictionary is.
fn private_text(file: &[u8]) -> Option<String> {
    const LENGTH: usize = 4096;
    const PFB_BINARY: &[u8] = &[128, 2];
    let rest = file[memchr::memmem::find(file, b"currentfile eexec")? + "currentfile eexec".len()..].trim_ascii_start();
    let cipher: Vec<u8> = match rest.strip_prefix(PFB_BINARY) {
        Some(segment) => segment.iter().skip(4).take(LENGTH).copied().collect(),
        None => {
            let digits: Vec<u32> =
                rest.iter().filter_map(|&digit| char::from(digit).to_digit(16)).take(2 * LENGTH).collect();
            digits.as_chunks().0.iter().map(|[high, low]| (high << 4 | low) as u8).collect()
        }
    };
    let decrypt = |key: &mut u16, byte: u8| {
        let plain = byte ^ (*key >> 8) as u8;
        *key = key.wrapping_add(byte.into()).wrapping_mul(52845).wrapping_add(22719);
        Some(char::from(plain))
    };
    Some(cipher.into_iter().scan(55665, decrypt).collect())
}

/// The entries of a CFF Private DICT for a file's alignment zones. Empty if it has none that can be read.
pub(super) fn private_entries(file: &[u8]) -> Vec<u8> {
    entries_of(&private_text(file).unwrap_or_default())
}

fn entries_of(private: &str) -> Vec<u8> {
    let mut entries = Vec::new();
    for (key, operator) in PRIVATE_KEYS {
        let Some((_, rest)) = private.split_once(key) else { continue };
        let words = rest.trim_start().trim_start_matches('[').split([' ', '\r', '\n', '\t', ']']);
        let numbers = words.filter(|word| !word.is_empty()).map_while(|word| word.parse::<f32>().ok());
        let numbers: Vec<f32> = numbers.take(MOST_BLUE_VALUES).filter(|number| number.abs() < 1e4).collect();
        for (number, previous) in numbers.iter().zip([&0.0].into_iter().chain(&numbers)) {
            push_operand(&mut entries, number - previous);
        }
        if !numbers.is_empty() {
            entries.extend(operator);
        }
    }
    entries
}

fn push_operand(bytes: &mut Vec<u8>, number: f32) {
    const REAL: u8 = 30;
    const END: u8 = 15;
    if number.fract() == 0.0 {
        return push_number(bytes, number as i16);
    }
    let nibble = |character| match character {
        b'.' => 10,
        b'-' => 14,
        digit => digit - b'0',
    };
    let nibbles: Vec<u8> = number.to_string().bytes().map(nibble).chain([END, END]).collect();
    bytes.push(REAL);
    bytes.extend(nibbles.as_chunks().0.iter().map(|[high, low]| high << 4 | low));
}

/// Collects the horizontal stems of a glyph. Of stems that overlap, and so replace each other, the first stays.
#[derive(Default)]
pub(super) struct Stems {
    edges: Vec<[i16; 2]>,
    /// The parts of an accented glyph are moved, but their hints are not.
    is_composite: bool,
}

impl Stems {
    /// From the lowest up.
    pub fn finish(mut self) -> Vec<[i16; 2]> {
        self.edges.sort_unstable();
        if self.is_composite { Vec::new() } else { self.edges }
    }
}

impl CommandSink for Stems {
    fn hstem(&mut self, from: Fixed, to: Fixed) {
        let [from, to] = [from, to].map(|edge| edge.to_f64().round() as i16);
        let is_clear = |&[other_from, other_to]: &[i16; 2]| {
            from.max(to) < other_from.min(other_to) || other_from.max(other_to) < from.min(to)
        };
        if self.edges.len() < MOST_STEMS && self.edges.iter().all(is_clear) {
            self.edges.push([from, to]);
        }
    }

    fn clear_hints(&mut self) {
        self.is_composite = true;
    }

    fn move_to(&mut self, _: Fixed, _: Fixed) {}
    fn line_to(&mut self, _: Fixed, _: Fixed) {}
    fn curve_to(&mut self, _: Fixed, _: Fixed, _: Fixed, _: Fixed, _: Fixed, _: Fixed) {}
    fn close(&mut self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zones_become_differences_and_fractions_nibbles() {
        let private = "/BlueValues[-22 0 31 48]ND\n/OtherBlues [] ND /BlueScale .04379 def /StdHW [31] def";
        assert_eq!(entries_of(private), [117, 161, 170, 156, 6, 170, 10, 30, 0x0A, 0x04, 0x37, 0x9F, 12, 9]);
    }

    #[test]
    fn stems_are_sorted_and_do_not_overlap() {
        let mut stems = Stems::default();
        for (from, to) in [(400, 431), (0, 31), (420, 442)] {
            stems.hstem(Fixed::from_i32(from), Fixed::from_i32(to));
        }
        assert_eq!(stems.finish(), [[0, 31], [400, 431]]);
    }
}

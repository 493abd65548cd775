//! The paper: its size, and where TeX's origin is on it.

use super::scanner::Scanner;
use super::{Outcome, Refusal};
use crate::geometry::Vector;

const INCH: f64 = 72.0;

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub paper: Vector,
    /// From the top left corner.
    pub origin: Vector,
    pub is_landscape: bool,
    /// Whether an option has named the paper, which a page's own specials then do not change.
    pub is_fixed: bool,
}

impl Default for Layout {
    fn default() -> Self {
        Self { paper: [595.28, 841.89], origin: [INCH; 2], is_landscape: false, is_fixed: false }
    }
}

impl Layout {
    /// Heeds a special if it is about the paper. `size` is that of the present page, and `paper` that of later ones.
    pub(super) fn scan(
        &mut self,
        size: &mut Vector,
        keyword: &str,
        scanner: &mut Scanner,
        magnification: f64,
    ) -> Outcome {
        match keyword {
            "landscape" => self.is_landscape = true,
            "papersize" => {
                scanner.eat("=");
                self.paper = parse_paper(scanner.rest()).ok_or(Refusal::Malformed)?;
                *size = self.paper;
            }
            "pagesize" => loop {
                let length = match scanner.word() {
                    "width" => &mut size[0],
                    "height" => &mut size[1],
                    "xoffset" => &mut self.origin[0],
                    "yoffset" => &mut self.origin[1],
                    "default" => {
                        (*size, self.origin) = (self.paper, [INCH; 2]);
                        continue;
                    }
                    _ => break,
                };
                *length = scanner.length()? * magnification;
            },
            _ => {}
        }
        Ok(())
    }
}

/// Sheet `number` of a series, each half of the one before, in whole millimetres.
fn halved(largest: [u32; 2], number: &str) -> Option<Vector> {
    let halvings = number.parse().ok().filter(|&number: &u8| number <= 10)?;
    Some((0..halvings).fold(largest, |[short, long], _| [long / 2, short]).map(|side| f64::from(side) * INCH / 25.4))
}

/// Reads `210mm,297mm` or a name such as `a4`. As in TeX Live's own dvipdfmx, the B series is the Japanese one.
pub(crate) fn parse_paper(text: &[u8]) -> Option<Vector> {
    const SERIES: [(&str, [u32; 2]); 5] =
        [("a", [841, 1189]), ("b", [1030, 1456]), ("jisb", [1030, 1456]), ("isob", [1000, 1414]), ("c", [917, 1297])];
    match str::from_utf8(text.trim_ascii()).ok()?.to_ascii_lowercase().trim_matches(['"', '\'']) {
        "letter" | "note" => Some([612.0, 792.0]),
        "legal" => Some([612.0, 1008.0]),
        "executive" => Some([522.0, 756.0]),
        "ledger" => Some([1224.0, 792.0]),
        "tabloid" | "11x17" => Some([792.0, 1224.0]),
        "b5var" => Some([515.91, 651.97]),
        text if text.starts_with(char::is_alphabetic) => {
            SERIES.iter().find_map(|&(series, largest)| halved(largest, text.strip_prefix(series)?.trim()))
        }
        text => {
            let mut scanner = Scanner::new(text.as_bytes(), 1.0);
            let width = scanner.length().ok()?;
            scanner.eat(",");
            Some([width, scanner.length().ok()?]).filter(|size| size.iter().all(|&side| side > 0.0))
        }
    }
}

/// Reads a length for each axis, or one for both.
pub(crate) fn parse_lengths(text: &[u8]) -> Option<Vector> {
    let mut scanner = Scanner::new(text, 1.0);
    let first = scanner.length().ok()?;
    Some([first, if scanner.eat(",") { scanner.length().ok()? } else { first }])
}

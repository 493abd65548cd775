//! What nobody will proofread in a thousand documents: text that is lost, off the paper, or on top of other text.

use rjtex_page::{Direction, Glyph, Item, Page, Paper, PdfMark, Point, Rule};

/// So many neighbours of a glyph are looked at, which is more than a page has lines.
const MOST_NEIGHBOURS: usize = 200;
/// In scaled points. A wider rule is a ground for the text rather than a line between cells.
const WIDEST_LINE: i64 = 3 << 15;
const QUOTED_GLYPHS: usize = 12;

/// A glyph along its own line, in scaled points.
struct Mark {
    /// Its position among the page's items.
    item: usize,
    direction: Direction,
    start: i64,
    end: i64,
    baseline: i64,
    size: i64,
    code: u32,
    /// Accents and punctuation overlap their neighbours by design.
    is_letter: bool,
}

impl Mark {
    fn new(page: &Page, item: usize, glyph: &Glyph, direction: Direction) -> Self {
        let (face, start) = (&page.font(glyph.font).face, i64::from(glyph.at.h.0));
        let is_letter =
            face.tfm().is_some() && glyph.code > 255 || char::from_u32(glyph.code).is_some_and(char::is_alphanumeric);
        let (end, baseline) = (start + i64::from(glyph.advance.0), glyph.at.v.0.into());
        Self { item, direction, start, end, baseline, size: face.size.0.into(), code: glyph.code, is_letter }
    }

    /// On the paper, from TeX's origin.
    fn middle(&self) -> [i64; 2] {
        let along = self.start.midpoint(self.end);
        match self.direction {
            Direction::Yoko => [along, self.baseline - self.size / 3],
            Direction::Tate => [-self.baseline, along],
            Direction::Dtou => [self.baseline - self.size / 3, -along],
        }
    }

    /// A watermark is much larger than the text, and a shadow or a bold face repeats a glyph nearly in place.
    fn collides_with(&self, later: &Self) -> bool {
        let (size, shared) = (self.size.min(later.size), self.end.min(later.end) - later.start);
        self.direction == later.direction
            && (self.baseline - later.baseline).abs() < size / 2
            && shared * 2 > (self.end - self.start).min(later.end - later.start).max(0)
            && self.size.max(later.size) <= 2 * size
            && (self.code != later.code || later.start - self.start > size / 8)
    }
}

/// The faults of a page. `paper` is in the page's own units.
pub(super) fn misprints(page: &Page, paper: Option<Paper>, number: usize) -> Vec<String> {
    let (mut marks, lines) = survey(page);
    let outside = paper.and_then(|paper| marks.iter().find(|mark| is_outside(mark, paper))).map(|mark| mark.item);
    marks.retain(|mark| mark.is_letter);
    marks.sort_by_key(|mark| mark.start);
    let overrun = collision(&marks).or_else(|| lines.iter().find_map(|line| crossing(&marks, line)));
    let faults = [(outside, "off the paper"), (overrun, "over its neighbour")].into_iter();
    faults
        .filter_map(|(item, how)| Some(format!("Text runs {how} on page {number}{}", quotation(page, item?))))
        .collect()
}

/// The glyphs and the upright lines. What a driver turns, scales or moves is left out, up to the end of its box.
fn survey(page: &Page) -> (Vec<Mark>, Vec<Rule>) {
    let (mut marks, mut lines, mut outer) = (Vec::new(), Vec::new(), Vec::new());
    let (mut direction, mut is_moved) = (Direction::Yoko, false);
    for (position, item) in page.items.iter().enumerate() {
        match item {
            Item::Enter => outer.push((direction, is_moved)),
            Item::Leave => (direction, is_moved) = outer.pop().unwrap_or_default(),
            Item::Turn { direction: new, .. } => direction = *new,
            _ if is_moved => {}
            Item::Special { text, .. } => is_moved = moves(text),
            Item::Pdf { mark, .. } => {
                is_moved = matches!(&**mark, PdfMark::Matrix(_))
                    || matches!(&**mark, PdfMark::Literal(_, code) if moves(code));
            }
            Item::Glyph(glyph) => marks.push(Mark::new(page, position, glyph, direction)),
            Item::SetRule(rule) | Item::PutRule(rule) => {
                lines.extend(Some(rule.on_paper(direction)).filter(|rule| i64::from(rule.width.0) <= WIDEST_LINE));
            }
            _ => {}
        }
    }
    (marks, lines)
}

fn moves(code: &[u8]) -> bool {
    const WORDS: [&[u8]; 9] =
        [b"cm", b"bt", b"btrans", b"begintransform", b"bcontent", b"bxobj", b"beginxobj", b"scale", b"rotate"];
    code.split(|byte| !byte.is_ascii_alphabetic()).any(|word| WORDS.contains(&word))
}

fn is_outside(mark: &Mark, Paper { width, height, origin: Point { h, v } }: Paper) -> bool {
    let mut along_each_side = mark.middle().into_iter().zip([(h, width), (v, height)]);
    along_each_side.any(|(at, (origin, side))| !(0..=side.0.into()).contains(&(at + i64::from(origin.0))))
}

/// One pair of glyphs may be a symbol that is made of two. Two pairs on a line are not.
fn collision(marks: &[Mark]) -> Option<usize> {
    let mut struck: Vec<&Mark> = Vec::new();
    for (position, mark) in marks.iter().enumerate() {
        let mut near = marks[position + 1..].iter().take(MOST_NEIGHBOURS).take_while(|later| later.start < mark.end);
        if near.any(|later| mark.collides_with(later)) {
            let is_beside = |earlier: &&&Mark| {
                (earlier.baseline - mark.baseline).abs() < mark.size / 2
                    && (0..mark.size * 3 / 2).contains(&(mark.start - earlier.start))
            };
            if let Some(earlier) = struck.iter().rev().take(MOST_NEIGHBOURS).find(is_beside) {
                return Some(earlier.item);
            }
            struck.push(mark);
        }
    }
    None
}

/// A glyph through which the line passes from top to bottom, or the second of a word's two that it parts.
fn crossing(marks: &[Mark], line: &Rule) -> Option<usize> {
    let (across, bottom) = (i64::from(line.at.h.0) + i64::from(line.width.0 / 2), i64::from(line.at.v.0));
    let is_beside = |mark: &&Mark| {
        mark.direction == Direction::Yoko
            && bottom >= mark.baseline
            && bottom - i64::from(line.height.0) <= mark.baseline - mark.size * 3 / 4
    };
    let (before, after) = marks.split_at(marks.partition_point(|mark| mark.start < across));
    let near = before.iter().rev().take(MOST_NEIGHBOURS).filter(is_beside);
    near.clone().find_map(|mark| {
        let margin = mark.size / 50;
        if (mark.start + margin..mark.end - margin).contains(&across) {
            return Some(mark.item);
        }
        // Full-width characters may stand on squared paper.
        let is_parted = (mark.end - across).abs() <= margin && mark.end - mark.start < mark.size * 9 / 10;
        let is_next = |next: &&Mark| next.item == mark.item + 1 && (next.start - mark.end).abs() <= margin;
        is_parted.then(|| near.clone().chain(after.iter().take(MOST_NEIGHBOURS)).find(is_next))?.map(|next| next.item)
    })
}

/// The text from an item on, where the fonts say what their codes mean.
fn quotation(page: &Page, item: usize) -> String {
    let glyphs =
        page.items[item..].iter().filter_map(|item| if let Item::Glyph(glyph) = item { Some(glyph) } else { None });
    let character = |glyph: &Glyph| {
        char::from_u32(glyph.code).filter(|letter| letter.is_ascii_graphic() || page.font(glyph.font).face.has_glyphs())
    };
    let text = String::from_iter(glyphs.take(QUOTED_GLYPHS).map_while(character));
    if text.is_empty() { text } else { format!(", at `{text}'") }
}

/// The 8-bit dialects drop a character that a font lacks, and tell only the log.
pub(super) fn lost_character(log: &str) -> Option<String> {
    let reports = log
        .match_indices("Missing character: There is no ")
        .filter_map(|(at, start)| log[at + start.len()..].lines().next());
    let mut reports =
        reports.filter(|report| !report.contains("(U+")).filter_map(|report| report.split_once(" in font "));
    let (_, font) = reports.find(|(_, font)| !font.starts_with("nullfont"))?;
    Some(format!("A character is not printed, since the font {} lacks it", font.trim_end_matches('!')))
}

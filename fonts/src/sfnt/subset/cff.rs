//! Subsets of CID-keyed CFF fonts, which is what Japanese OpenType fonts are.
//!
//! For a short document this is most of the work of writing its PDF. A charstring is therefore not taken apart: its
//! bytes are copied, with those of its subroutines in place of the calls.

use std::sync::Mutex;

use rjtex_io::lock;
use rustc_hash::FxHashMap;

use crate::FontFile;
use crate::type1::cff::{DEFAULT_WIDTH, index};

const FIRST_OWN_STRING: usize = 391;
const DEEPEST_CALL: usize = 10;
const LONGEST_CHARSTRING: usize = 0xFFFF;

/// The operators of a DICT. One of two bytes is 12 and its second.
const NOTICE: &[u8] = &[1];
const FONT_BBOX: &[u8] = &[5];
const CHARSET: &[u8] = &[15];
const CHARSTRINGS: &[u8] = &[17];
const PRIVATE: &[u8] = &[18];
const SUBROUTINES: &[u8] = &[19];
const COPYRIGHT: &[u8] = &[12, 0];
const FONT_MATRIX: &[u8] = &[12, 7];
const COLLECTION: &[u8] = &[12, 30];
const CID_COUNT: &[u8] = &[12, 34];
const FD_ARRAY: &[u8] = &[12, 36];
const FD_SELECT: &[u8] = &[12, 37];

fn unsigned(bytes: &[u8], at: usize, size: usize) -> Option<usize> {
    Some(bytes.get(at..at + size)?.iter().fold(0, |value, &byte| value << 8 | usize::from(byte)))
}

#[derive(Clone, Copy, Default)]
struct Index<'a> {
    count: usize,
    offset_size: usize,
    /// From its first offset to the end of the font.
    bytes: &'a [u8],
}

impl<'a> Index<'a> {
    fn at(bytes: &'a [u8]) -> Option<Self> {
        match unsigned(bytes, 0, 2)? {
            0 => Some(Self { bytes: &bytes[2..], ..Self::default() }),
            count => {
                Some(Self { count, offset_size: unsigned(bytes, 2, 1).filter(|size| *size <= 4)?, bytes: &bytes[3..] })
            }
        }
    }

    fn start(self, item: usize) -> Option<usize> {
        let offset = unsigned(self.bytes, item * self.offset_size, self.offset_size)?;
        (offset + (self.count + 1) * self.offset_size).checked_sub(1)
    }

    fn get(self, item: usize) -> Option<&'a [u8]> {
        self.bytes.get(self.start(item).filter(|_| item < self.count)?..self.start(item + 1)?)
    }

    fn next(self) -> Option<Self> {
        Self::at(self.bytes.get(if self.count == 0 { 0 } else { self.start(self.count)? }..)?)
    }

    fn subroutine(self, number: i32) -> Option<&'a [u8]> {
        let bias = match self.count {
            ..1240 => 107,
            1240..33_900 => 1131,
            _ => 32_768,
        };
        self.get((number + bias).try_into().ok()?)
    }
}

/// The value and the length of a whole number, in the forms that DICTs and charstrings share.
fn short_number(bytes: &[u8]) -> Option<(i32, usize)> {
    Some(match *bytes {
        [only @ 32..=246, ..] => (i32::from(only) - 139, 1),
        [high @ 247..=250, low, ..] => ((i32::from(high) - 247) * 256 + i32::from(low) + 108, 2),
        [high @ 251..=254, low, ..] => ((251 - i32::from(high)) * 256 - i32::from(low) - 108, 2),
        [28, high, low, ..] => (i16::from_be_bytes([high, low]).into(), 3),
        _ => return None,
    })
}

struct Entry<'a> {
    operator: &'a [u8],
    /// Those of its operands that could be offsets.
    numbers: Vec<usize>,
    bytes: &'a [u8],
}

struct Dict<'a>(Vec<Entry<'a>>);

impl<'a> Dict<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (mut entries, mut numbers, mut start, mut at) = (Vec::new(), Vec::new(), 0, 0);
        while let Some(&first) = bytes.get(at) {
            at += match first {
                0..=27 => {
                    let end = at + 1 + usize::from(first == 12);
                    let (operator, numbers) = (bytes.get(at..end)?, std::mem::take(&mut numbers));
                    entries.push(Entry { operator, numbers, bytes: &bytes[std::mem::replace(&mut start, end)..end] });
                    operator.len()
                }
                29 => unsigned(bytes, at + 1, 4).inspect(|&number| numbers.push(number)).map(|_| 5)?,
                30 => bytes[at + 1..].iter().position(|digits| digits & 15 == 15)? + 2,
                _ => short_number(&bytes[at..]).inspect(|&(number, _)| numbers.extend(usize::try_from(number)))?.1,
            };
        }
        Some(Self(entries))
    }

    fn numbers(&self, operator: &[u8]) -> Option<&[usize]> {
        self.0.iter().find(|entry| entry.operator == operator).map(|entry| &*entry.numbers)
    }

    /// What an offset points to.
    fn target<'b>(&self, operator: &[u8], base: &'b [u8]) -> Option<&'b [u8]> {
        base.get(*self.numbers(operator)?.last()?..)
    }

    fn copy(&self, is_kept: impl Fn(&[u8]) -> bool) -> Vec<u8> {
        self.0.iter().filter(|entry| is_kept(entry.operator)).flat_map(|entry| entry.bytes).copied().collect()
    }
}

/// The top DICT of a CID-keyed font, and its strings.
fn top_of(font: &[u8]) -> Option<(Dict<'_>, Index<'_>)> {
    let tops = Index::at(font.get(unsigned(font, 2, 1)?..)?)?.next()?;
    Some((Dict::parse(tops.get(0)?).filter(|top| top.numbers(COLLECTION).is_some())?, tops.next()?))
}

/// Such as `Japan1`.
pub(in crate::sfnt) fn ordering(font: &[u8]) -> Option<&[u8]> {
    let (top, strings) = top_of(font)?;
    strings.get(top.numbers(COLLECTION)?.get(1)?.checked_sub(FIRST_OWN_STRING)?)
}

/// Indexed by CID; 0 where there is no glyph. ttf-parser would search the whole charset for each.
pub(in crate::sfnt) fn glyphs_by_cid(font: &[u8]) -> Option<Vec<u16>> {
    let (top, _) = top_of(font)?;
    // The charset's format is also the size of the count that follows each CID.
    let (&size @ 0..=2, records) = top.target(CHARSET, font)?.split_first()? else { return None };
    let range =
        |record: &[u8]| Some(unsigned(record, 0, 2)?..=unsigned(record, 0, 2)? + unsigned(record, 2, size.into())?);
    let cids = records.chunks_exact(2 + usize::from(size)).filter_map(range).flatten();
    let mut glyphs = Vec::new();
    for (glyph, cid) in (1..Index::at(top.target(CHARSTRINGS, font)?)?.count as u16).zip(cids) {
        glyphs.resize(glyphs.len().max(cid + 1), 0);
        glyphs[cid] = glyph;
    }
    Some(glyphs)
}

/// Each number takes five bytes, so that the length of a DICT does not depend on its offsets.
fn entry(operator: &[u8], numbers: &[usize]) -> Vec<u8> {
    let spelt = numbers.iter().flat_map(|&number| [29].into_iter().chain((number as u32).to_be_bytes()));
    spelt.chain(operator.iter().copied()).collect()
}

/// One of the fonts that a CID-keyed font is made of.
struct Part<'a> {
    matrix: Vec<u8>,
    private: Vec<u8>,
    subroutines: Index<'a>,
}

impl<'a> Part<'a> {
    fn read(font: &'a [u8], dicts: Index, number: usize) -> Option<Self> {
        let dict = Dict::parse(dicts.get(number)?)?;
        let bytes = dict.target(PRIVATE, font)?;
        let private = Dict::parse(bytes.get(..*dict.numbers(PRIVATE)?.first()?)?)?;
        Some(Self {
            matrix: dict.copy(|operator| operator == FONT_MATRIX),
            private: private.copy(|operator| operator != SUBROUTINES),
            subroutines: private.target(SUBROUTINES, bytes).map_or(Some(Index::default()), Index::at)?,
        })
    }
}

fn part_of(selector: &[u8], glyph: usize) -> Option<usize> {
    match selector.first()? {
        0 => unsigned(selector, 1 + glyph, 1),
        3 => {
            let ranges = selector.get(3..3 + 3 * unsigned(selector, 1, 2)?)?.as_chunks::<3>().0;
            let after = ranges.partition_point(|&[high, low, _]| usize::from(u16::from_be_bytes([high, low])) <= glyph);
            Some(ranges[after.checked_sub(1)?][2].into())
        }
        _ => None,
    }
}

/// A charstring that is being copied.
struct Flat<'a> {
    local: Index<'a>,
    global: Index<'a>,
    bytes: Vec<u8>,
    /// Where each operand on the stack begins.
    operands: Vec<usize>,
    stems: usize,
    calls: usize,
}

impl Flat<'_> {
    /// Returns whether the glyph has ended.
    fn copy(&mut self, mut code: &[u8], depth: usize) -> Option<bool> {
        while let Some(&first) = code.first() {
            let length = match first {
                32..=246 => 1,
                247..=254 => 2,
                28 => 3,
                255 => 5,
                10 | 29 => {
                    code = &code[1..];
                    if self.call(if first == 10 { self.local } else { self.global }, depth)? {
                        return Some(true);
                    }
                    continue;
                }
                11 => break,
                // Only the flexes: arithmetic would leave the stack unknown.
                12 => code.get(1).filter(|second| (34..=37).contains(*second)).map(|_| 2)?,
                1 | 3 | 18..=20 | 23 => {
                    self.stems += self.operands.len() / 2;
                    1 + if matches!(first, 19 | 20) { self.stems.div_ceil(8) } else { 0 }
                }
                _ => 1,
            };
            if first == 28 || first >= 32 {
                self.operands.push(self.bytes.len())
            } else {
                self.operands.clear()
            }
            let piece;
            (piece, code) = code.split_at_checked(length)?;
            piece.iter().for_each(|&byte| self.bytes.push(byte));
            if first == 14 {
                return Some(true);
            }
        }
        Some(false)
    }

    fn call(&mut self, subroutines: Index, depth: usize) -> Option<bool> {
        let start = self.operands.pop()?;
        let (number, _) = short_number(&self.bytes[start..])?;
        self.bytes.truncate(start);
        self.calls += 1;
        let is_sane = depth < DEEPEST_CALL && self.calls.max(start) < LONGEST_CHARSTRING;
        self.copy(subroutines.subroutine(number).filter(|_| is_sane)?, depth + 1)
    }
}

/// A font's charstrings as they were last copied. The documents of a batch have most of their glyphs in common.
#[derive(Default)]
pub(in crate::sfnt) struct Flattened(Mutex<FxHashMap<usize, Box<[u8]>>>);

impl Flattened {
    const MOST: usize = 3000;

    fn append(&self, glyph: usize, bytes: &mut Vec<u8>, flatten: impl FnOnce() -> Option<Vec<u8>>) -> Option<()> {
        if let Some(known) = lock(&self.0).get(&glyph) {
            bytes.extend_from_slice(known);
            return Some(());
        }
        let (flat, mut known) = (flatten()?, lock(&self.0));
        bytes.extend_from_slice(&flat);
        if known.len() < Self::MOST {
            known.insert(glyph, flat.into());
        }
        Some(())
    }
}

/// The tables of a CID-keyed font.
struct Source<'a> {
    font: &'a [u8],
    name: &'a [u8],
    top: Dict<'a>,
    strings: Index<'a>,
    dicts: Index<'a>,
}

impl<'a> Source<'a> {
    fn read(font: &'a [u8]) -> Option<Self> {
        let names = Index::at(font.get(unsigned(font, 2, 1)?..)?)?;
        let (top, strings) = (Dict::parse(names.next()?.get(0)?)?, names.next()?.next()?);
        Some(Self { font, name: names.get(0)?, dicts: Index::at(top.target(FD_ARRAY, font)?)?, top, strings })
    }

    fn parts(&self, numbers: &[usize]) -> Option<Vec<Part<'a>>> {
        numbers.iter().map(|&number| Part::read(self.font, self.dicts, number)).collect()
    }
}

/// A subset that grows: its glyph and CID `n` is the `n`th that was added. The font is [`Self::head`] followed by
/// [`Self::charstrings`]. Each step gives `None` unless the file is CID-keyed and has nothing unusual.
#[derive(Default)]
pub struct CidSubset {
    /// The source's numbers of the parts in use, and for each glyph which of these it belongs to.
    parts: Vec<usize>,
    selector: Vec<u8>,
    charstrings: Vec<u8>,
    ends: Vec<u32>,
}

impl CidSubset {
    pub fn glyph_count(&self) -> usize {
        self.ends.len()
    }

    pub fn charstrings(&self) -> &[u8] {
        &self.charstrings
    }

    pub fn extend(&mut self, file: &FontFile, glyphs: impl Iterator<Item = u16>) -> Option<()> {
        self.add(&Source::read(file.table(*b"CFF ")?)?, glyphs, None)
    }

    pub fn head(&self, file: &FontFile) -> Option<Vec<u8>> {
        head(self, &Source::read(file.table(*b"CFF ")?)?)
    }

    fn add(&mut self, source: &Source, glyphs: impl Iterator<Item = u16>, known: Option<&Flattened>) -> Option<()> {
        let Source { font, top, strings, dicts, .. } = source;
        let (selector, charstrings) = (top.target(FD_SELECT, font)?, Index::at(top.target(CHARSTRINGS, font)?)?);
        let (global, mut parts) = (strings.next()?, source.parts(&self.parts)?);
        for glyph in glyphs.map(usize::from) {
            let number = part_of(selector, glyph)?;
            let position = self.parts.iter().position(|&known| known == number).unwrap_or(parts.len());
            if position == parts.len() {
                parts.push(Part::read(font, *dicts, number)?);
                self.parts.push(number);
            }
            let flatten = || {
                let (local, bytes, operands) =
                    (parts[position].subroutines, Vec::with_capacity(512), Vec::with_capacity(48));
                let mut flat = Flat { local, global, bytes, operands, stems: 0, calls: 0 };
                flat.copy(charstrings.get(glyph)?, 0).map(|_| flat.bytes)
            };
            match known {
                Some(known) => known.append(glyph, &mut self.charstrings, flatten)?,
                None => self.charstrings.extend(flatten()?),
            }
            self.selector.push(position as u8);
            self.ends.push(self.charstrings.len().try_into().ok()?);
        }
        Some(())
    }
}

/// The whole of a [`CidSubset`] at once.
pub(super) fn subset(font: &[u8], glyphs: &[u16], known: Option<&Flattened>) -> Option<Vec<u8>> {
    let (source, mut subset) = (Source::read(font)?, CidSubset::default());
    subset.add(&source, glyphs.iter().copied(), known)?;
    Some([head(&subset, &source)?, subset.charstrings].concat())
}

fn head(subset: &CidSubset, source: &Source) -> Option<Vec<u8>> {
    let (Source { top, strings, .. }, count) = (source, subset.glyph_count());
    let mut new_strings: Vec<&[u8]> = vec![b"Adobe", b"Identity"];
    let mut new_top = entry(COLLECTION, &[FIRST_OWN_STRING, FIRST_OWN_STRING + 1, 0]);
    for operator in [NOTICE, COPYRIGHT] {
        if let Some(text) = top.numbers(operator).and_then(|id| strings.get(id.first()?.checked_sub(FIRST_OWN_STRING)?))
        {
            new_top.extend(entry(operator, &[FIRST_OWN_STRING + new_strings.len()]));
            new_strings.push(text);
        }
    }
    new_top.extend(top.copy(|operator| operator == FONT_BBOX || operator == FONT_MATRIX));
    new_top.extend(entry(CID_COUNT, &[count]));
    let tables = numbering(&subset.selector);
    let mut head = assemble(source.name, &new_top, &new_strings, &tables, &source.parts(&subset.parts)?);
    head.extend((count as u16).to_be_bytes().into_iter().chain([3]));
    for end in [0].iter().chain(&subset.ends) {
        head.extend(Some(end + 1).filter(|&offset| offset < 1 << 24)?.to_be_bytes().into_iter().skip(1));
    }
    Some(head)
}

/// The tables that make each glyph's CID its own number, and say which part it belongs to.
fn numbering(selector: &[u8]) -> [(&'static [u8], Vec<u8>); 2] {
    let [high, low] = (selector.len().saturating_sub(2) as u16).to_be_bytes();
    [(CHARSET, vec![2, 0, 1, high, low]), (FD_SELECT, [&[0], selector].concat())]
}

/// A font of one part without hints, with 1000 units to the em.
pub(super) fn of_charstrings(name: &str, charstrings: &[Vec<u8>]) -> Vec<u8> {
    let count = charstrings.len();
    let top = [entry(COLLECTION, &[FIRST_OWN_STRING, FIRST_OWN_STRING + 1, 0]), entry(CID_COUNT, &[count])].concat();
    let part = Part { matrix: Vec::new(), private: DEFAULT_WIDTH.into(), subroutines: Index::default() };
    let head = assemble(name.as_bytes(), &top, &[b"Adobe", b"Identity"], &numbering(&vec![0; count]), &[part]);
    [head, index(&Vec::from_iter(charstrings.iter().map(Vec::as_slice)))].concat()
}

/// The top DICT gets the offsets of the tables, of the parts and of the charstrings, which come in that order.
fn assemble(name: &[u8], top: &[u8], strings: &[&[u8]], tables: &[(&[u8], Vec<u8>)], parts: &[Part]) -> Vec<u8> {
    let lay_out = |start: usize| {
        let (mut top, mut body) = (top.to_vec(), Vec::new());
        for (operator, table) in tables {
            top.extend(entry(operator, &[start + body.len()]));
            body.extend_from_slice(table);
        }
        let mut dicts = Vec::new();
        for part in parts {
            dicts.push([&*part.matrix, &entry(PRIVATE, &[part.private.len(), start + body.len()])].concat());
            body.extend_from_slice(&part.private);
        }
        top.extend(entry(FD_ARRAY, &[start + body.len()]));
        body.extend(index(&Vec::from_iter(dicts.iter().map(Vec::as_slice))));
        top.extend(entry(CHARSTRINGS, &[start + body.len()]));
        ([vec![1, 0, 4, 4], index(&[name]), index(&[&top]), index(strings), index(&[])].concat(), body)
    };
    let (head, body) = lay_out(lay_out(0).0.len());
    [head, body].concat()
}

#[cfg(test)]
mod tests {
    use rjtex_texmf::{Finder, Kind};
    use ttf_parser::{Face, GlyphId, OutlineBuilder, Tag, cff};

    use super::*;

    #[derive(Debug, Default, PartialEq)]
    struct Points(Vec<f32>);

    impl OutlineBuilder for Points {
        fn move_to(&mut self, x: f32, y: f32) {
            self.0.extend([x, y]);
        }
        fn line_to(&mut self, x: f32, y: f32) {
            self.0.extend([x, y]);
        }
        fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
            self.0.extend([x1, y1, x, y]);
        }
        fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
            self.0.extend([x1, y1, x2, y2, x, y]);
        }
        fn close(&mut self) {}
    }

    fn points(font: &cff::Table, glyph: u16) -> Points {
        let mut points = Points::default();
        font.outline(GlyphId(glyph), &mut points).ok();
        points
    }

    #[test]
    #[ignore = "needs TeX Live"]
    fn every_glyph_keeps_its_outline_and_damage_is_survived() {
        let found = Finder::new(Default::default()).find("HaranoAjiMincho-Regular.otf", Kind::OpenType).unwrap();
        let file = found.read().unwrap();
        let face = Face::parse(&file, 0).unwrap();
        let mut table = face.raw_face().table(Tag::from_bytes(b"CFF ")).unwrap().to_vec();
        let glyphs = Vec::from_iter([0].into_iter().chain((1..face.number_of_glyphs()).rev()));
        let bytes = subset(&table, &glyphs, None).unwrap();
        let (old, new) = (face.tables().cff.unwrap(), cff::Table::parse(&bytes).unwrap());
        assert!(!points(&new, 9000).0.is_empty());
        for (number, &glyph) in (0..).zip(&glyphs) {
            assert_eq!((points(&new, number), new.glyph_cid(GlyphId(number))), (points(&old, glyph), Some(number)));
        }
        let survives = |at: &usize| {
            table[*at] ^= 0xA5;
            let made = subset(&table, &[0, 34, 1125], None);
            table[*at] ^= 0xA5;
            made.is_some()
        };
        assert!((1000..4000).contains(&(0..4000).filter(survives).count()));
    }
}

//! Digests of the outlines in a CID font.
//!
//! Each producer numbers the glyphs of a subset in its own way, and two forms of a kanji may have the same text. Only
//! the outline says for certain which glyph it is.

use std::hash::Hasher;

use lopdf::Dictionary;
use rustc_hash::{FxHashMap, FxHasher};
use ttf_parser::{CFFError, Face, GlyphId, OutlineBuilder, RawFace, Tag, cff};

use super::File;

pub(super) enum Shape {
    Blank,
    Digest(u64),
}

/// By CID.
pub(super) struct Outlines(FxHashMap<u32, Option<u64>>);

impl Outlines {
    /// `None` if the font is not embedded, or cannot be read.
    pub fn read(file: &File, font: &Dictionary) -> Option<Self> {
        let descriptor = file.dictionary(font, "FontDescriptor")?;
        match file.stream_data(descriptor, "FontFile3") {
            Some(program) => Self::of_cff(&program),
            None => {
                Self::of_truetype(&file.stream_data(descriptor, "FontFile2")?, file.stream_data(font, "CIDToGIDMap"))
            }
        }
    }

    fn of_cff(program: &[u8]) -> Option<Self> {
        let wrapped = RawFace::parse(program, 0).ok().and_then(|face| face.table(Tag::from_bytes(b"CFF ")));
        let table = cff::Table::parse(wrapped.unwrap_or(program))?;
        let entry = |glyph: GlyphId| {
            let mut digest = Digest::default();
            let drawn = table.outline(glyph, &mut digest);
            let cid = table.glyph_cid(glyph).unwrap_or(glyph.0);
            matches!(drawn, Ok(_) | Err(CFFError::ZeroBBox)).then(|| (cid.into(), digest.finish()))
        };
        Some(Self((0..table.number_of_glyphs()).map(GlyphId).filter_map(entry).collect()))
    }

    fn of_truetype(program: &[u8], glyphs_by_cid: Option<Vec<u8>>) -> Option<Self> {
        let face = Face::parse(program, 0).ok()?;
        face.tables().glyf?;
        let glyphs: Vec<u16> = match glyphs_by_cid {
            Some(map) => map.as_chunks().0.iter().take(1 << 16).map(|&glyph| u16::from_be_bytes(glyph)).collect(),
            None => (0..face.number_of_glyphs()).collect(),
        };
        let digest = |glyph| {
            let mut digest = Digest::default();
            face.outline_glyph(GlyphId(glyph), &mut digest);
            digest.finish()
        };
        Some(Self((0..).zip(glyphs.into_iter().map(digest)).collect()))
    }

    pub fn shape(&self, cid: u32) -> Option<Shape> {
        Some(self.0.get(&cid)?.map_or(Shape::Blank, Shape::Digest))
    }
}

#[derive(Default)]
struct Digest(Option<FxHasher>);

impl Digest {
    fn add(&mut self, coordinates: &[f32]) {
        let hasher = self.0.get_or_insert_default();
        coordinates.iter().for_each(|coordinate| hasher.write_i32(coordinate.round() as i32));
    }

    /// `None` if nothing was drawn.
    fn finish(self) -> Option<u64> {
        self.0.map(|hasher| hasher.finish())
    }
}

impl OutlineBuilder for Digest {
    fn move_to(&mut self, x: f32, y: f32) {
        self.add(&[x, y]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.add(&[x, y]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.add(&[x1, y1, x, y]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.add(&[x1, y1, x2, y2, x, y]);
    }

    fn close(&mut self) {}
}

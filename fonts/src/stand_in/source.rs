//! The embedded fonts from which stand-ins take their glyphs.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use ttf_parser::{Face, GlyphId};

use super::outline::{Outline, Segment};

/// The upright text is that of the math font: New Computer Modern's regular text face has a narrower licence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Math,
    BoldMath,
    Bold,
    Italic,
    BoldItalic,
    /// DejaVu Sans Mono, whose even strokes suit the punctuation of the typewriter and sans serif faces.
    Mono,
    BoldMono,
}

struct Parsed {
    face: Face<'static>,
    names: OnceLock<FxHashMap<&'static str, GlyphId>>,
}

impl Source {
    /// The places are constants so that the linker can drop the crate's other fonts.
    fn bytes(self) -> Option<&'static [u8]> {
        match self {
            Self::BoldMath => typst_assets::fonts().nth(6),
            Self::Math => typst_assets::fonts().nth(8),
            Self::Bold => typst_assets::fonts().nth(10),
            Self::Italic => typst_assets::fonts().nth(11),
            Self::BoldItalic => typst_assets::fonts().nth(12),
            Self::BoldMono => typst_assets::fonts().nth(13),
            Self::Mono => typst_assets::fonts().nth(16),
        }
    }

    fn parsed(self) -> Option<&'static Parsed> {
        const COUNT: usize = Source::BoldMono as usize + 1;
        static PARSED: [OnceLock<Option<Parsed>>; COUNT] = [const { OnceLock::new() }; COUNT];
        let parse = || Some(Parsed { face: Face::parse(self.bytes()?, 0).ok()?, names: OnceLock::new() });
        PARSED[self as usize].get_or_init(parse).as_ref()
    }

    pub fn slant(self) -> f32 {
        if matches!(self, Self::Italic | Self::BoldItalic) { 0.25 } else { 0.0 }
    }

    pub fn glyph(self, character: char) -> Option<GlyphId> {
        self.parsed()?.face.glyph_index(character)
    }

    /// The names are those of New Computer Modern; DejaVu's would be slow to list.
    pub fn named(self, name: &str) -> Option<GlyphId> {
        let Parsed { face, names } = self.parsed().filter(|parsed| parsed.face.tables().cff.is_some())?;
        let index = || (0..face.number_of_glyphs()).map(GlyphId).filter_map(|id| Some((face.glyph_name(id)?, id)));
        names.get_or_init(|| index().collect()).get(name).copied()
    }

    /// The glyph whose name is this one's with a suffix.
    pub fn alternate(self, glyph: GlyphId, suffix: &str) -> Option<GlyphId> {
        if suffix.is_empty() || !matches!(self, Self::Math | Self::BoldMath) {
            return None;
        }
        self.named(&[self.parsed()?.face.glyph_name(glyph)?, suffix].concat())
    }

    /// A glyph, and its taller or wider forms.
    pub fn sizes(self, glyph: GlyphId) -> Vec<GlyphId> {
        let variants = self.parsed().and_then(|parsed| parsed.face.tables().math?.variants);
        let larger =
            variants.and_then(|v| v.vertical_constructions.get(glyph).or(v.horizontal_constructions.get(glyph)));
        let larger = larger.into_iter().flat_map(|construction| construction.variants).map(|v| v.variant_glyph);
        std::iter::once(glyph).chain(larger).collect()
    }

    /// In the font's own units, which is enough for something that will be stretched to fit.
    pub fn outline(self, glyph: GlyphId) -> Option<Outline> {
        let face = &self.parsed()?.face;
        let mut outline = Outline { segments: Vec::new(), advance: face.glyph_hor_advance(glyph)?.into() };
        face.outline_glyph(glyph, &mut outline)?;
        Some(outline)
    }
}

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.segments.push(Segment::Move([x, y]));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.segments.push(Segment::Line([x, y]));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let start = self.segments.last().map_or([x1, y1], |segment| segment.end());
        let towards_control = |[x, y]: [f32; 2]| [(x + 2.0 * x1) / 3.0, (y + 2.0 * y1) / 3.0];
        self.segments.push(Segment::Curve([towards_control(start), towards_control([x, y]), [x, y]]));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.segments.push(Segment::Curve([[x1, y1], [x2, y2], [x, y]]));
    }

    fn close(&mut self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_source_is_the_font_that_it_should_be() {
        for (source, expected) in [
            (Source::Math, "NewCMMath-Regular"),
            (Source::BoldMath, "NewCMMath-Bold"),
            (Source::Bold, "NewCM10-Bold"),
            (Source::Italic, "NewCM10-Italic"),
            (Source::BoldItalic, "NewCM10-BoldItalic"),
            (Source::Mono, "DejaVuSansMono"),
            (Source::BoldMono, "DejaVuSansMono-Bold"),
        ] {
            let names = source.parsed().unwrap().face.names().into_iter();
            let name =
                names.filter(|name| name.name_id == ttf_parser::name_id::POST_SCRIPT_NAME).find_map(|n| n.to_string());
            assert_eq!(name.unwrap(), expected);
        }
    }
}

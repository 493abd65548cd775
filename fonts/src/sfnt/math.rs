//! The `MATH` table, in font units.

use ttf_parser::GlyphId;
use ttf_parser::math::{GlyphConstruction, GlyphInfo};

use super::FontFile;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Horizontal,
    Vertical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Corner {
    TopRight,
    TopLeft,
    BottomRight,
    BottomLeft,
}

/// A piece of a glyph that is put together to any size, from the left or from the bottom.
#[derive(Clone, Copy, Debug)]
pub struct Part<Length> {
    pub glyph: u16,
    /// How far it may overlap the pieces before and after it.
    pub connectors: [Length; 2],
    pub advance: Length,
    pub is_repeated: bool,
}

impl FontFile {
    pub(crate) fn has_math(&self) -> bool {
        self.tables().tables().math.is_some()
    }

    /// The constant at this position of the table: four plain numbers, and then records of four bytes.
    pub(crate) fn math_constant(&self, position: usize) -> Option<i32> {
        let table = self.table(*b"MATH")?;
        let word = |at: usize| table.get(at..)?.first_chunk().copied().map(u16::from_be_bytes);
        let value = word(usize::from(word(4)?) + 2 * position + 2 * position.saturating_sub(4))?;
        Some(if matches!(position, 2 | 3) { value.into() } else { value.cast_signed().into() })
    }

    pub(crate) fn least_connector_overlap(&self) -> Option<u16> {
        Some(self.tables().tables().math?.variants?.min_connector_overlap)
    }

    fn glyph_info(&self) -> Option<GlyphInfo<'_>> {
        self.tables().tables().math?.glyph_info
    }

    pub(crate) fn math_italic(&self, glyph: u16) -> Option<i16> {
        Some(self.glyph_info()?.italic_corrections?.get(GlyphId(glyph))?.value)
    }

    pub(crate) fn accent_anchor(&self, glyph: u16) -> Option<i16> {
        Some(self.glyph_info()?.top_accent_attachments?.get(GlyphId(glyph))?.value)
    }

    /// The kern for a script at a corner: that of the first step that `is_above` the script.
    pub(crate) fn cut_in(&self, glyph: u16, corner: Corner, is_above: impl Fn(i16) -> bool) -> Option<i16> {
        let corners = self.glyph_info()?.kern_infos?.get(GlyphId(glyph))?;
        let steps = [corners.top_right, corners.top_left, corners.bottom_right, corners.bottom_left]
            .into_iter()
            .nth(corner as usize)??;
        let step = (0..steps.count()).find(|&step| steps.height(step).is_some_and(|height| is_above(height.value)));
        Some(steps.kern(step.unwrap_or(steps.count()))?.value)
    }

    fn construction(&self, glyph: u16, axis: Axis) -> Option<GlyphConstruction<'_>> {
        let variants = self.tables().tables().math?.variants?;
        [variants.horizontal_constructions, variants.vertical_constructions][axis as usize].get(GlyphId(glyph))
    }

    /// The larger forms of a glyph, counted from 0.
    pub(crate) fn larger_form(&self, glyph: u16, position: usize) -> Option<u16> {
        let construction = self.construction(glyph, Axis::Vertical).or(self.construction(glyph, Axis::Horizontal))?;
        construction.variants.into_iter().map(|form| form.variant_glyph.0).filter(|&form| form != glyph).nth(position)
    }

    /// The pieces, and the italic correction of the whole.
    pub(crate) fn assembly(&self, glyph: u16, axis: Axis) -> Option<(impl Iterator<Item = Part<u16>>, i16)> {
        let assembly = self.construction(glyph, axis)?.assembly.filter(|assembly| !assembly.parts.is_empty())?;
        let parts = assembly.parts.into_iter().map(|part| Part {
            glyph: part.glyph_id.0,
            connectors: [part.start_connector_length, part.end_connector_length],
            advance: part.full_advance,
            is_repeated: part.part_flags.extender(),
        });
        Some((parts, assembly.italics_correction.value))
    }
}

//! Cuts a font down to the glyphs that a document uses.

pub(super) mod cff;
mod redrawn;

use ttf_parser::{RawFace, Tag};

pub use self::cff::CidSubset;
pub(super) use self::cff::Flattened;
use super::FontFile;
use crate::FontError;
use crate::error::Damage;

impl FontFile {
    pub fn has_cff_subsets(&self) -> bool {
        self.is_varied || self.has_cff()
    }

    /// A font whose glyph `n` is `glyphs[n]`, where the first must be glyph 0 and none may repeat. It is a bare
    /// CID-keyed CFF font if the file [says so](Self::has_cff_subsets), and a TrueType font otherwise.
    pub fn subset(&self, glyphs: &[u16]) -> Result<Vec<u8>, FontError> {
        let damaged = || Damage("its glyphs cannot be extracted").in_file(self.path.display().to_string());
        if !self.has_outlines() {
            let feature = "outlines other than TrueType's and CFF's".into();
            return Err(FontError::Unsupported { name: self.path.display().to_string(), feature });
        }
        if self.is_varied {
            return self.model().and_then(|font| redrawn::subset(self, font, glyphs)).ok_or_else(damaged);
        }
        if let Some(font) = self.table(*b"CFF ").and_then(|table| cff::subset(table, glyphs, Some(&self.flattened))) {
            return Ok(font);
        }
        let numbering = subsetter::GlyphRemapper::new_from_glyphs(glyphs);
        let font = subsetter::subset((**self.bytes()).as_ref(), self.index, &numbering).ok();
        let bare = |font: Vec<u8>| Some(RawFace::parse(&font, 0).ok()?.table(Tag::from_bytes(b"CFF "))?.to_vec());
        let font = if self.has_cff() { font.and_then(bare) } else { font };
        font.ok_or_else(damaged)
    }
}

//! The glyphs of a PFB or PFA file.

use read_fonts::ps::FontMatrix;
use read_fonts::ps::type1::Type1Font as Program;
use read_fonts::types::GlyphId;
use rustc_hash::FxHashMap;

use super::hints::{self, Stems};
use super::{Encoding, Glyphs, UNITS_PER_EM, charstring};
use crate::error::Damage;
use crate::{Bounds, Design, FontError};

pub(super) struct Type1File {
    file: String,
    program: Program,
    encoding: Encoding,
    glyphs: FxHashMap<Box<str>, GlyphId>,
    /// Empty if the hints are not used.
    private_entries: Vec<u8>,
}

impl Type1File {
    pub fn parse(file: &str, bytes: &[u8], encoding: Option<Encoding>) -> Result<Self, FontError> {
        let program = Program::new(bytes).map_err(|_| Damage("it is not a Type 1 font").in_file(file))?;
        let own = || Encoding::from_fn(|code| program.encoding()?.glyph_name(code));
        let encoding = encoding.unwrap_or_else(own);
        let glyphs = program.glyph_names().map(|(glyph, name)| (name.into(), glyph)).collect();
        // Hints are in the font's own units.
        let is_unscaled = program.upem() == i32::from(UNITS_PER_EM)
            && program.subfont(0).is_some_and(|font| font.matrix().yy == FontMatrix::IDENTITY.yy);
        let private_entries = if is_unscaled { hints::private_entries(bytes) } else { Vec::new() };
        Ok(Self { file: file.into(), program, encoding, glyphs, private_entries })
    }

    fn glyph(&self, code: u8) -> Option<GlyphId> {
        self.glyphs.get(self.encoding.name(code)?).copied()
    }

    fn stems(&self, code: u8) -> Option<Vec<[i16; 2]>> {
        let (glyph, mut stems) = (self.glyph(code).filter(|_| !self.private_entries.is_empty())?, Stems::default());
        self.program.evaluate_charstring(glyph, &mut stems).ok()?;
        Some(stems.finish())
    }
}

impl Glyphs for Type1File {
    fn postscript_name(&self) -> &str {
        self.program.name().unwrap_or("Unnamed")
    }

    fn notice(&self) -> &str {
        self.program.notice().unwrap_or_default()
    }

    fn design(&self) -> Design {
        let scale = f64::from(UNITS_PER_EM) / f64::from(self.program.upem().max(1));
        let bounds = self.program.bbox();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(|side| (side.to_f64() * scale) as i16);
        Design {
            units_per_em: UNITS_PER_EM,
            bounds: Bounds { left, bottom, right, top },
            italic_angle: self.program.italic_angle() as f32,
            is_monospaced: self.program.is_fixed_pitch(),
            ascender: top,
            descender: bottom,
            x_height: None,
            cap_height: None,
        }
    }

    fn private_entries(&self) -> &[u8] {
        &self.private_entries
    }

    fn glyph_name(&self, code: u8) -> Option<&str> {
        self.encoding.name(code).filter(|&name| self.glyphs.contains_key(name))
    }

    fn advance(&self, code: u8) -> Option<f32> {
        self.program.advance(self.glyph(code)?, Some(UNITS_PER_EM.into())).ok()?
    }

    fn charstring(&self, code: u8) -> Result<Vec<u8>, FontError> {
        let mut charstring = charstring::Builder::with_stems(&self.stems(code).unwrap_or_default());
        let draw = |glyph| self.program.draw(glyph, Some(UNITS_PER_EM.into()), &mut charstring).ok();
        let advance = self.glyph(code).and_then(draw);
        let advance = advance.ok_or_else(|| Damage("the outline of a glyph cannot be read").in_file(&self.file))?;
        Ok(charstring.finish(advance.unwrap_or(0.0)))
    }
}

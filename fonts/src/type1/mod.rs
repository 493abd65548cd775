//! Type 1 fonts, which are embedded as the much smaller CFF.

mod cff;
mod charstring;
mod encoding;

use std::fmt;

use read_fonts::ps::type1::Type1Font as Program;
use read_fonts::types::GlyphId;
use rustc_hash::FxHashMap;

pub use self::encoding::Encoding;
pub(crate) use self::encoding::text_of_glyph;
use crate::error::Damage;
use crate::{Bounds, Design, FontError};

/// Glyphs are scaled to this many units per em, which is what PDF measures in.
const UNITS_PER_EM: u16 = 1000;

/// A Type 1 font, with the names of the glyphs that its 256 codes stand for.
pub struct Type1Font {
    file: String,
    program: Program,
    encoding: Encoding,
    glyphs: FxHashMap<Box<str>, GlyphId>,
}

impl fmt::Debug for Type1Font {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Type1Font({})", self.file)
    }
}

impl Type1Font {
    /// Reads a PFB or PFA file. Without an `encoding`, the font's own is used.
    pub fn parse(file: &str, bytes: &[u8], encoding: Option<Encoding>) -> Result<Self, FontError> {
        let program = Program::new(bytes).map_err(|_| Damage("it is not a Type 1 font").in_file(file))?;
        let own = || Encoding::from_fn(|code| program.encoding()?.glyph_name(code));
        let encoding = encoding.unwrap_or_else(own);
        let glyphs = program.glyph_names().map(|(glyph, name)| (name.into(), glyph)).collect();
        Ok(Self { file: file.into(), program, encoding, glyphs })
    }

    pub fn postscript_name(&self) -> &str {
        self.program.name().unwrap_or("Unnamed")
    }

    /// The name of the glyph for a code, if the font has that glyph.
    pub fn glyph_name(&self, code: u8) -> Option<&str> {
        self.encoding.name(code).filter(|&name| self.glyphs.contains_key(name))
    }

    /// In thousandths of an em.
    pub fn advance(&self, code: u8) -> f64 {
        let glyph = self.encoding.name(code).and_then(|name| self.glyphs.get(name));
        let advance = glyph.and_then(|&glyph| self.program.advance(glyph, Some(UNITS_PER_EM.into())).ok()?);
        advance.unwrap_or(0.0).into()
    }

    pub fn design(&self) -> Design {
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

    /// A CFF font called `name` with the glyphs of these codes. It has no hints.
    pub fn subset(&self, name: &str, codes: impl IntoIterator<Item = u8>) -> Result<Vec<u8>, FontError> {
        let mut names: Vec<&str> = codes.into_iter().filter_map(|code| self.glyph_name(code)).collect();
        names.sort_unstable();
        names.dedup();
        let convert = |name: &str| {
            let mut charstring = charstring::Builder::default();
            let advance =
                self.program.draw(*self.glyphs.get(name)?, Some(UNITS_PER_EM.into()), &mut charstring).ok()?;
            Some(charstring.finish(advance.unwrap_or(0.0)))
        };
        let glyphs: Option<Vec<_>> = names.into_iter().map(|name| Some((name, convert(name)?))).collect();
        let glyphs = glyphs.ok_or_else(|| Damage("the outline of a glyph cannot be read").in_file(&self.file))?;
        Ok(cff::assemble(name, self.program.notice().unwrap_or_default(), self.design().bounds, &glyphs))
    }
}

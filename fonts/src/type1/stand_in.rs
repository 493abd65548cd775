//! A stand-in for Computer Modern, presented as a Type 1 font.

use read_fonts::model::glyph::outline::PathSink;

use super::{Glyphs, UNITS_PER_EM, charstring};
use crate::{Design, Face, FontError, Segment, StandIn};

const NOTICE: &str = "Outlines from New Computer Modern (GUST Font License) and DejaVu Sans Mono, fitted by rjtex.";

pub(super) struct FittedStandIn {
    stand_in: StandIn,
    name: String,
    slant: f32,
    /// The name and the advance of each character that the face has, by code.
    characters: Vec<Option<(String, f32)>>,
}

impl FittedStandIn {
    pub fn new(stand_in: StandIn, face: &Face) -> Self {
        let character = |code: u32| {
            let ems = face.metrics(code)?.width.to_bp() / face.size.to_bp();
            Some((format!("c{code}"), (ems * f64::from(UNITS_PER_EM)) as f32))
        };
        let slant = face.parameters().first().map_or(0.0, |slant| slant.0 as f32 / 65536.0);
        Self { stand_in, name: format!("StandIn-{}", face.name), slant, characters: (0..128).map(character).collect() }
    }

    fn character(&self, code: u8) -> Option<&(String, f32)> {
        self.characters.get(usize::from(code))?.as_ref()
    }
}

impl Glyphs for FittedStandIn {
    fn postscript_name(&self) -> &str {
        &self.name
    }

    fn notice(&self) -> &str {
        NOTICE
    }

    fn design(&self) -> Design {
        let bounds = self.stand_in.bounds();
        Design {
            units_per_em: UNITS_PER_EM,
            bounds,
            italic_angle: -self.slant.atan().to_degrees().round(),
            is_monospaced: self.advance(b'i') == self.advance(b'm'),
            ascender: bounds.top,
            descender: bounds.bottom,
            x_height: None,
            cap_height: None,
        }
    }

    fn private_entries(&self) -> &[u8] {
        &[]
    }

    fn glyph_name(&self, code: u8) -> Option<&str> {
        Some(&self.character(code)?.0)
    }

    fn advance(&self, code: u8) -> Option<f32> {
        Some(self.character(code)?.1)
    }

    fn charstring(&self, code: u8) -> Result<Vec<u8>, FontError> {
        let mut charstring = charstring::Builder::default();
        for segment in self.stand_in.glyph(code).into_iter().flat_map(|glyph| glyph.outline) {
            match segment {
                Segment::Move([x, y]) => charstring.move_to(x, y),
                Segment::Line([x, y]) => charstring.line_to(x, y),
                Segment::Curve([[x1, y1], [x2, y2], [x, y]]) => charstring.curve_to(x1, y1, x2, y2, x, y),
            }
        }
        Ok(charstring.finish(self.advance(code).unwrap_or(0.0)))
    }
}

//! From the characters of a face to the glyphs of font programs.
//!
//! An OpenType face is its own program. A TFM or JFM face is only metrics: a map names its outlines, or a virtual
//! font builds its characters from other such fonts.

mod japanese;
mod map;
mod resolver;
mod sequence;
mod subfont;
mod virtual_font;

use std::sync::Arc;

pub use japanese::japanese_character;
pub use resolver::{Drawing, Resolver};
pub use sequence::{Modifier, SPELLING_NUMBERS, Sequence, UNICODE_CODES, is_half_width, spelling};
pub use virtual_font::{LocalFont, VirtualFont};

use crate::{Collection, Effects, Encoding, Face, FaceKind, FontFile, GLYPH_CODES, Type1Font};

/// A font as a PDF file holds it or names it.
#[derive(Clone, Debug)]
pub enum Program {
    /// Glyphs are codes of its encoding.
    Type1(Arc<Type1Font>),
    /// Glyphs are indexes.
    Sfnt(Arc<FontFile>),
    /// A Type 1 font that the viewer supplies. Glyphs are codes of the encoding, or of the font's own.
    Resident { name: Arc<str>, encoding: Option<Arc<Encoding>> },
    /// A CID font that the viewer supplies. Glyphs are CIDs.
    ResidentCid { name: Arc<str>, collection: Collection },
}

impl Program {
    pub fn postscript_name(&self) -> String {
        match self {
            Self::Type1(font) => font.postscript_name().into(),
            Self::Sfnt(file) => file.postscript_name(),
            Self::Resident { name, .. } | Self::ResidentCid { name, .. } => name.to_string(),
        }
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Type1(one), Self::Type1(other)) => Arc::ptr_eq(one, other),
            (Self::Sfnt(one), Self::Sfnt(other)) => Arc::ptr_eq(one, other),
            (Self::Resident { name: a, encoding: b }, Self::Resident { name, encoding }) => (a, b) == (name, encoding),
            (Self::ResidentCid { name: a, collection: b }, Self::ResidentCid { name, collection }) => {
                (a, b) == (name, collection)
            }
            _ => false,
        }
    }
}

/// How one character is drawn.
#[derive(Clone, Debug)]
pub struct Outline {
    pub program: Program,
    pub glyph: u16,
    /// What it copies out as, if that is known.
    pub text: Option<String>,
    pub effects: Effects,
    /// The palette for its colours, if those have been asked for.
    pub palette: Option<u16>,
    /// Whether it hangs from the current point, as in vertical writing, rather than standing on it.
    pub is_vertical: bool,
    /// The glyph's size, as a multiple of the face's.
    pub scale: f64,
    /// How far it is moved along the line and upwards from it, in units of the face's size.
    pub offset: [f64; 2],
    /// The width in ems that dvipdfmx takes it to have, where that does not come from the face's metrics.
    pub assumed_width: Option<f64>,
    /// What the user should know of its font.
    pub note: Option<Arc<str>>,
}

impl Outline {
    /// A glyph as it is, in horizontal writing.
    pub fn new(program: Program, glyph: u16, text: Option<String>) -> Self {
        Self {
            program,
            glyph,
            text,
            effects: Effects::default(),
            palette: None,
            is_vertical: false,
            scale: 1.0,
            offset: [0.0; 2],
            assumed_width: None,
            note: None,
        }
    }

    /// Whether this is the font's sign for a character that it lacks.
    pub fn is_missing(&self) -> bool {
        self.glyph == 0 && matches!(self.program, Program::Sfnt(_) | Program::ResidentCid { .. })
    }

    /// The font and the palette, if the glyph is to be painted in colour. Unless the references' faults are copied, one
    /// that would otherwise be blank is so even if nobody has asked.
    pub fn picture(&self, is_faithful: bool) -> Option<(&Arc<FontFile>, u16)> {
        let Program::Sfnt(file) = &self.program else { return None };
        let is_wanted = || self.palette.is_some() || !is_faithful && file.bounds(self.glyph) == Default::default();
        let is_painted = file.has_pictures() && (!file.has_outlines() || file.has_picture(self.glyph) && is_wanted());
        is_painted.then(|| (file, self.palette.unwrap_or(0)))
    }

    /// A glyph of an OpenType or `psft:` face that was set for the character `code`.
    pub fn of_glyph(face: &Face, glyph: u16, code: u32) -> Option<Self> {
        let typed = char::from_u32(code).filter(|_| (1..GLYPH_CODES).contains(&code)).map(String::from);
        let (program, text) = match &face.kind {
            FaceKind::OpenType(face) => {
                let file = face.file();
                let by_cid = || file.collection()?.text_of(file.cid_of_glyph(glyph)?);
                let by_name = || crate::type1::text_of_glyph(file.glyph_name(glyph)?);
                let text = typed.or_else(|| file.character(glyph).map(String::from)).or_else(by_cid).or_else(by_name);
                (Program::Sfnt(Arc::clone(file)), text)
            }
            FaceKind::Cid(face) => {
                let (name, collection) = (face.postscript_name().into(), face.collection());
                (Program::ResidentCid { name, collection }, typed.or_else(|| collection.text_of(glyph)))
            }
            FaceKind::Tfm(_) | FaceKind::Jfm(_) => return None,
        };
        let palette = face.opentype().and_then(|face| face.options().palette());
        Some(Self { effects: face.effects(), palette, ..Self::new(program, glyph, text) })
    }
}

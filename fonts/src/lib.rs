//! Fonts: what the engine measures, and what the PDF writer draws.
//!
//! The engine sees every font as a [`Face`], a typeface at one size. A face never changes once it is loaded;
//! what a document may assign (`\fontdimen`, `\hyphenchar`) belongs to the engine. A [`FontLibrary`] finds the
//! face for a [`FontRequest`], and a [`Resolver`] finds the [`Outline`]s for a face that is only metrics.

mod cache;
mod cid;
mod cmap;
mod effects;
mod emoji;
mod error;
mod face;
mod fallback;
pub mod jis;
mod joint_code;
mod library;
mod listing;
mod metric;
mod names;
mod opentype;
mod outline;
mod reader;
mod request;
mod sfnt;
mod stand_in;
mod type1;

pub use self::names::{FontPlace, is_outline_font};
pub use self::request::KEEPS_SOFT_HYPHENS;
pub use cache::restore_faces;
pub use cid::CidFace;
pub use cmap::{CMap, Collection};
pub use effects::Effects;
pub use emoji::{continues_emoji, is_pictured};
pub use error::FontError;
pub use face::{CharMetrics, Face, FaceKind, GLYPH_CODES, PRIVATE_CODES, ShapedGlyph, SizeRequest, VerticalMetrics};
pub use fallback::{Look, is_attached, is_invisible};
pub use joint_code::{FIRST_JOINT_CODE, LAST_JOINT_CODE, characters_of_code, joint_code};
pub use library::FontLibrary;
pub use listing::JapaneseFont;
pub use metric::{BinaryJfm, Coding, Extensible, GlueKern, JfmDirection, LigKern, Tfm, TfmCharacter};
pub use opentype::{MathConstant, MathFont, OpenTypeFace, Patch, PatchRule};
pub use outline::{
    Drawing, LocalFont, Modifier, Outline, Program, Resolver, SPELLING_NUMBERS, Sequence, UNICODE_CODES, VirtualFont,
    is_half_width, japanese_character, spelling,
};
pub use reader::{Reader, Truncated};
pub use request::{FontRequest, Lookup, OptionValue, Options, Style};
pub use sfnt::{
    Axis, Blend, Bounds, Brush, CidSubset, Corner, Design, FontFile, Gradient, Paint, Part, Rgba, Segment, Spread, Tag,
};
pub use stand_in::{StandIn, StandInGlyph};
pub use type1::{Encoding, Type1Font, text_of_glyph};

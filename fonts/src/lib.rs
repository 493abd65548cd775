//! Fonts: what the engine measures, and what the PDF writer draws.
//!
//! The engine sees every font as a [`Face`], a typeface at one size. A face never changes once it is loaded;
//! what a document may assign (`\fontdimen`, `\hyphenchar`) belongs to the engine.

mod error;
mod face;
mod metric;

pub use error::FontError;
pub use face::{CharMetrics, Face, FaceKind, SizeRequest};
pub use metric::{BinaryJfm, Extensible, GlueKern, JfmDirection, LigKern, Tfm};

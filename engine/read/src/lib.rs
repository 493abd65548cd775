//! TeX's eyes and mouth: from lines of input to unexpandable tokens and the values that follow them.
//!
//! A [`Reader`] owns the input stack and the state, and yields tokens as they come. A [`Scanner`] is a reader lent
//! together with a [`Host`], the little that expansion has to ask of the list builder; it expands, and scans values.
//! Section numbers (§) refer to `tex.web`.

pub mod commands;
mod conditionals;
mod context;
mod errors;
mod expand;
pub mod files;
mod gather;
mod host;
mod image;
mod input;
mod lexer;
pub mod limits;
mod lines;
mod macros;
mod nesting;
pub mod opening;
pub mod printed;
pub mod profile;
mod quota;
mod reader;
mod replay;
mod scan;
pub mod sources;
pub mod stand_ins;
mod supervisor;

pub use conditionals::{Conditional, show_conditionals};
pub use context::{last_listed_token, show_context};
pub use errors::{Diagnostic, ErrorPolicy, Errors};
pub use expand::Scanner;
pub use files::{FileName, Files};
pub use gather::Gathering;
pub use host::{Host, Mode};
pub use image::Bookmark;
pub use input::Origin;
pub use lexer::{Encoding, Lexicon, PlainLexicon};
pub use lines::prepared_text;
pub use reader::{Cell, CellEnding, Lexeme, LineFilter, OUTSIDE_ALIGNMENT, Reader};
pub use scan::{PHYSICAL_UNITS, Value, with_tokens};
pub use supervisor::{Milestone, Pause, Supervisor};

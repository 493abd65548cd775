//! A TeX engine for Japanese typesetting.
//!
//! [`compile`] runs a document from source to PDF or DVI, building and caching its format on the way.
//!
//! ```no_run
//! let options = rjtex::Options::new(rjtex::Start::File("doc.tex".into()));
//! let report = rjtex::compile(&options, rjtex::Terminal::silent())?;
//! for error in &report.errors {
//!     eprintln!("line {}: {}", error.line, error.message);
//! }
//! # Ok::<(), rjtex::Error>(())
//! ```

mod clock;
mod commands;
mod detect;
mod dialects;
mod driver;
mod format;
mod options;
mod pass;
mod sink;
mod terminal;

pub use dialects::DialectName;
pub use driver::{Error, Report, Written, compile};
pub use options::{Options, OutputFormat, Start};
pub use rjtex_model::Interaction;
pub use rjtex_read::{Diagnostic, Encoding};
pub use terminal::Terminal;

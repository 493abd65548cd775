//! Takes a document to its output: formats and their trials, passes, snapshots, the output thread, hints and watching.
//!
//! The crate `rjtex` gives users what is here, and has the documentation.

mod build;
mod checkpoint;
mod clock;
mod commands;
mod companions;
mod detect;
mod dialects;
mod entry;
mod format;
mod hints;
mod job;
mod monitor;
mod options;
mod pass;
mod profile;
mod recorder;
mod rerun;
mod runner;
pub mod series;
mod sink;
mod snapshot;
pub mod spelling;
pub mod stand_alone;
mod synctex;
mod target;
mod terminal;
mod transcript;
mod trial;
mod watch;
mod watchdog;
mod writer;

pub use dialects::DialectName;
pub use entry::{Document, Error, Failure, Report, Written, compile, compile_to_bytes};
pub use options::{Options, OutputFormat, ShellEscape, Start};
pub use rjtex_model::Interaction;
pub use rjtex_pdf::{Password, Standard as PdfStandard};
pub use rjtex_read::{Diagnostic, Encoding};
pub use snapshot::{WORKER_ARGUMENT, serve_as_worker};
pub use target::PdfSettings;
pub use terminal::Terminal;
pub use watch::watch;

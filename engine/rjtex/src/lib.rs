//! A TeX engine for Japanese typesetting.
//!
//! Every function here may be called from any thread, and from several at once. None prints, exits, or changes the
//! process's current folder. Formats are built on first use, and cached.
//!
//! [`compile_to_bytes`] turns a document, on disk or in memory, into a PDF or DVI file in memory:
//!
//! ```
//! use rjtex::{Error, Options, Start};
//!
//! let text = r"こんにちは。\neko \bye".to_owned();
//! match rjtex::compile_to_bytes(&Options::new(Start::Text { name: "hello.tex".into(), text })) {
//!     Ok(document) => std::fs::write("hello.pdf", document.bytes)?,
//!     Err(Error::Failed(failure)) => assert_eq!((failure.error.line, &*failure.error.read), (1, r"こんにちは。\neko")),
//!     Err(other) => return Err(other.into()),
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`compile`] does what the command does, and leaves the output and the log on disk; [`watch()`] does so after every
//! change. The module `batch` makes many documents from one template.
//!
//! The default feature `command` is the `rjtex` program, and includes the feature `batch`.

#[cfg(all(doctest, feature = "batch"))]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

#[cfg(feature = "batch")]
#[doc(inline)]
pub use rjtex_batch as batch;
#[doc(inline)]
pub use rjtex_driver::{
    Diagnostic, DialectName, Document, Encoding, Error, Failure, Interaction, Options, OutputFormat, Password,
    PdfSettings, PdfStandard, Report, ShellEscape, Start, Terminal, WORKER_ARGUMENT, Written, compile,
    compile_to_bytes, serve_as_worker, watch,
};

//! The utilities that e-pTeX took over from pdfTeX.

pub(crate) mod files;
pub(crate) mod position;

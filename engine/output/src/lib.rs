//! Finished pages, and the files that are made of them.
//!
//! The engine resolves every position and hands over a [`Page`], which owns all it needs, so that a writer
//! can work on another thread.

mod dvi;
mod extension;
mod lack;
mod page;
mod pdf;

pub use dvi::{DviError, DviReader, DviWriter};
pub use extension::*;
pub use lack::{Lack, Place};
pub use page::{Direction, FontSlot, Glyph, Item, Page, PageFont, Paper, Point, Rule};
pub use pdf::{
    Driver, Figure, FinishedPdf, ImageError, Matrix, PageBox, PdfError, PdfOptions, PdfWriter, bounding_box_report,
};

//! Finished pages, and the files that are made of them.
//!
//! The engine resolves every position and hands over a [`Page`], which owns all it needs, so that a writer
//! can work on another thread.

mod dvi;
mod page;

pub use dvi::DviWriter;
pub use page::{Direction, FontSlot, Glyph, Item, Page, PageFont, Paper, Point, Rule};

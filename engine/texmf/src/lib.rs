//! Finds files as TeX Live's kpathsea does, without running any of its programs.
//!
//! A [`Finder`] searches the output folder, the search path of the file's [`Kind`] and the files built into rjtex.
//! Nothing is read until the first question, and then only what that question needs.

mod aliases;
mod config;
mod confinement;
mod database;
mod element;
mod expand;
mod finder;
mod found;
pub mod generation;
mod history;
mod kind;
mod query;
mod spelling;
mod supply;
mod tree;
mod write;

pub use finder::{Finder, Options};
pub use found::Found;
pub use generation::Generation;
pub use history::{Change, Touch, may_lead_to};
pub use query::FileType;
pub use rjtex_io::Kind;
pub use supply::Supply;

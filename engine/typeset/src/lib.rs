//! TeX's layout algorithms, as functions of a list and parameters.
//!
//! Nothing here reads input. Results are exact to the scaled point, and reports to the character. Section numbers (§)
//! refer to `tex.web`.

mod context;
pub mod pack;
pub mod page;
mod rules;
mod segments;

pub use context::Context;
pub use rules::Rules;

//! The `rjtex` command, run as a user runs it.

mod bad_input;
mod desk;
mod encodings;
mod formats;
mod passes;
mod pdf;
mod runaway;
mod synctex;
mod usage;

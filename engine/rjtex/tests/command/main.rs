//! The `rjtex` command, run as a user runs it.

mod bad_input;
mod confinement;
mod desk;
mod encodings;
mod formats;
mod limits;
mod passes;
mod pdf;
mod runaway;
mod synctex;
mod usage;

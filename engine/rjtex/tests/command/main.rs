//! The `rjtex` command, run as a user runs it.

mod bad_input;
mod desk;
mod formats;
mod passes;
mod pdf;
mod runaway;
mod usage;

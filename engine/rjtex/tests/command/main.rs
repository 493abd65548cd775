//! The `rjtex` command, run as a user runs it, and the library behind it.

#![allow(clippy::disallowed_methods, reason = "it is no part of a job")]

mod bad_input;
mod batch;
mod checkpoints;
mod companions;
mod confinement;
mod desk;
mod drop_in;
mod encodings;
mod fonts;
mod formats;
mod generations;
mod hints;
mod lacking;
mod library;
mod limits;
mod mends;
mod nodes;
mod packages;
mod passes;
mod pdf;
mod released;
mod replacing;
mod runaway;
mod server;
mod settling;
mod shell;
mod stand_ins;
mod synctex;
mod trials;
mod usage;
mod watch;

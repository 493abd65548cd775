//! DVI files, with pTeX's directions.

mod buffer;
mod movement;
mod opcode;
mod writer;

pub use writer::DviWriter;

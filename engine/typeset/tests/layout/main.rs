//! Layout of lists built by hand. The logs in `expected/` are what TeX prints for the same input.

mod boxes;
mod formulas;
mod job;
mod pages;
mod paragraphs;
mod words;

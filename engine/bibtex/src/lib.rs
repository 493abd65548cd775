//! BibTeX, pBibTeX and upBibTeX: from an `.aux` file, its databases and its style to the bytes of a `.bbl` file.
//!
//! The style is a program. Its commands are carried out as they are read, and one of them reads the databases. An error
//! costs what it costs in BibTeX, such as the rest of an entry, and the run goes on.

mod alphabet;
mod builtins;
mod case;
mod citations;
mod database;
mod lines;
mod machine;
mod names;
mod report;
mod requests;
mod source;
mod style;
mod symbols;
mod text;

use std::time::Instant;

use rjtex_texmf::{Generation, Kind};

use self::alphabet::{Alphabet, Transcoder};
use self::machine::Machine;
pub use self::report::Report;
use self::requests::Requests;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Program {
    /// Knows only bytes.
    Bibtex,
    /// Works in EUC-JP, so that a kanji is two bytes long.
    Pbibtex,
    /// Works in UTF-8.
    Upbibtex,
}

pub struct Settings {
    pub program: Program,
    pub generation: Generation,
    /// Whether what the references lose stays lost.
    pub is_faithful: bool,
    /// How many entries must refer to one that is not cited, for it to be listed.
    pub min_crossrefs: usize,
    /// `max_print_line`.
    pub line_length: usize,
    /// `ent_str_size`.
    pub longest_entry_text: usize,
    /// `glob_str_size`.
    pub longest_global_text: usize,
    pub deadline: Option<Instant>,
}

impl Settings {
    /// Those of TeX Live.
    pub fn new(program: Program, generation: Generation) -> Self {
        Self {
            program,
            generation,
            is_faithful: false,
            min_crossrefs: 2,
            line_length: 79,
            longest_entry_text: 500,
            longest_global_text: 200_000,
            deadline: None,
        }
    }
}

/// Gives a file by its name. For the Japanese programs it must be in UTF-8, and so is their result.
pub type Open<'a> = dyn FnMut(&str, Kind) -> Option<Vec<u8>> + 'a;

/// The bibliography that an `.aux` file asks for.
pub fn make(auxiliary: &str, settings: &Settings, open: &mut Open) -> (Vec<u8>, Report) {
    let mut files = Files { open, transcoder: Transcoder::new(settings) };
    let (alphabet, mut report) = (Alphabet::new(settings), Report::default());
    let requests = Requests::read(auxiliary, &mut files, &alphabet, &mut report);
    let mut machine = Machine::new(settings, &alphabet, &mut report);
    if let Some(style) = &requests.style {
        style::run(style, &requests, &mut machine);
    }
    let bibliography = files.transcoder.export(machine.lines.finished());
    (bibliography, report.exported(&files.transcoder))
}

/// The files of a run, in the program's own encoding.
struct Files<'a, 'b> {
    open: &'a mut Open<'b>,
    transcoder: Transcoder,
}

/// One of them.
struct File {
    name: Vec<u8>,
    text: Vec<u8>,
}

impl Files<'_, '_> {
    fn read(&mut self, name: &[u8], suffix: &str, kind: Kind) -> Option<File> {
        let name = [name.strip_suffix(suffix.as_bytes()).unwrap_or(name), suffix.as_bytes()].concat();
        let text = (self.open)(&self.transcoder.file_name(&name), kind)?;
        Some(File { name, text: self.transcoder.import(text) })
    }
}

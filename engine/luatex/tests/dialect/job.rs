//! Runs a small document.

use std::fs;

use rjtex::{Diagnostic, Options, Start, Terminal};
use tempfile::TempDir;

/// `\say` writes a line of the result. `\width` says the width of a box, and `\use` selects a font with that JFM.
const PREAMBLE: &str = concat!(
    r"\def\say#1{\immediate\write-1{>>#1}}\def\width#1{\setbox0\hbox{#1}\say{\the\wd0}}",
    r"\def\use#1 {\jfont\f=psft:Ryumin-Light:jfm=#1 at 10pt \f}",
    "\n"
);

pub struct Job {
    pub folder: TempDir,
    pub said: Vec<String>,
    pub error: Option<Diagnostic>,
}

/// The document starts on line 2 of `doc.tex`.
pub fn run(document: &str, files: &[(&str, &[u8])]) -> Job {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("doc.tex"), format!("{PREAMBLE}{document}\n\\bye\n")).unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut options = Options::new(Start::File("doc.tex".into()));
    (options.working_folder, options.use_tree) = (folder.path().into(), false);
    let report = rjtex::compile(&options, Terminal::silent()).unwrap();
    let log = fs::read_to_string(folder.path().join("doc.log")).unwrap();
    let said = log.lines().filter_map(|line| line.strip_prefix(">>")).map(String::from).collect();
    Job { folder, said, error: report.errors.into_iter().next() }
}

#[track_caller]
pub fn said(document: &str, files: &[(&str, &[u8])]) -> Vec<String> {
    let job = run(document, files);
    assert_eq!(job.error, None);
    job.said
}

/// Checks the message of the document's first error, and that it is placed on the document's first line.
#[track_caller]
pub fn fails(document: &str, files: &[(&str, &[u8])], expected: &str) {
    let error = run(document, files).error.unwrap_or_else(|| panic!("no error in {document}"));
    assert!(error.message.contains(expected), "{document} gave: {}", error.message);
    assert_eq!((error.file.as_deref(), error.line), (Some("./doc.tex"), 2));
}

/// A JFM file in which every class is a full-width square, with `classes` as the rest of its table.
pub fn jfm(classes: &str) -> Vec<u8> {
    format!(
        "local t = {{ dir = 'yoko', zw = 1, zh = 1, {classes} }}
         for _, class in pairs(t) do if type(class) == 'table' then class.width = class.width or 1 end end
         luatexja.jfont.define_jfm(t)"
    )
    .into_bytes()
}

//! What became of a batch's records, for people and for programs.

use std::io::{self, Write};
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use rjtex::{Diagnostic, Document, Failure, Terminal};
use serde::Serialize;

use crate::summary::{cause, counted, first_line, render};

/// So many failures are shown with their source line; the rest get one line each.
const SHOWN_IN_FULL: usize = 3;
/// Warnings that differ from record to record could be as many as the records.
const MOST_WARNINGS: usize = 100;
/// Of the rows that have one warning, so many are in the JSON summary.
const MOST_ROWS: usize = 1000;
/// So many rows or files are named on one line.
const NAMED_ON_A_LINE: usize = 10;

#[derive(Serialize)]
struct Failed {
    row: usize,
    name: Option<String>,
    file: Option<String>,
    line: Option<u32>,
    message: String,
    hint: Option<String>,
}

#[derive(Serialize)]
struct Warning {
    message: String,
    first_row: usize,
    records: usize,
    rows: Vec<usize>,
}

#[derive(Default, Serialize)]
pub struct Summary {
    pub records: usize,
    written: usize,
    /// Those that `--resume` found done.
    pub skipped: usize,
    failed: usize,
    pub pages: usize,
    passes: usize,
    pub merged: Option<PathBuf>,
    pub seconds: f64,
    failures: Vec<Failed>,
    warnings: Vec<Warning>,
    /// What concerns the data or the run as a whole.
    pub notes: Vec<String>,
    /// The files of earlier runs that belong to no record of this one.
    pub stale: Vec<PathBuf>,
}

pub struct Tally {
    pub summary: Summary,
    bar: ProgressBar,
}

impl Tally {
    /// The bar is drawn only on a terminal.
    pub fn new(records: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left {msg}");
        let bar = ProgressBar::new(records as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.tick();
        Self { summary: Summary { records, ..Summary::default() }, bar }
    }

    pub fn terminal(&self) -> impl Fn() -> Terminal + use<> {
        let bar = self.bar.clone();
        move || {
            let bar = bar.clone();
            Terminal { status: Box::new(move |text| bar.set_message(text.to_owned())), ..Terminal::standard() }
        }
    }

    pub fn skip(&mut self) {
        self.summary.skipped += 1;
        self.bar.dec_length(1);
    }

    pub fn succeed(&mut self, row: usize, document: &Document) {
        self.summary.written += 1;
        self.summary.pages += document.pages;
        self.summary.passes += document.passes;
        self.warn(row, &document.warnings);
        self.bar.inc(1);
    }

    fn warn(&mut self, row: usize, messages: &[String]) {
        let warnings = &mut self.summary.warnings;
        // Warnings that differ only in the text that they quote are one.
        let kind = |message: &'_ str| message.find(", at `").unwrap_or(message.len());
        for message in messages {
            let is_alike = |known: &&mut Warning| known.message[..kind(&known.message)] == message[..kind(message)];
            if let Some(known) = warnings.iter_mut().find(is_alike) {
                if row < known.first_row {
                    (known.first_row, known.message) = (row, message.clone());
                }
                known.records += 1;
                known.rows.extend((known.rows.len() < MOST_ROWS).then_some(row));
            } else if warnings.len() < MOST_WARNINGS {
                warnings.push(Warning { message: message.clone(), first_row: row, records: 1, rows: vec![row] });
            }
        }
    }

    pub fn fail(&mut self, row: usize, name: Option<String>, failure: Failure) {
        let Failure { error, hint, .. } = failure;
        if self.summary.failed < SHOWN_IN_FULL && error.file.is_some() {
            let shown = render(
                &Diagnostic { message: format!("row {row}: {}", error.message.trim()), ..*error.clone() },
                hint.as_deref(),
            );
            self.bar.suspend(|| writeln!(io::stderr(), "{shown}")).ok();
        }
        let line = error.file.is_some().then_some(error.line);
        self.summary.failures.push(Failed { row, name, file: error.file, line, message: cause(&error.message), hint });
        self.summary.failed += 1;
        self.bar.set_message(format!("({} failed)", self.summary.failed));
        self.bar.inc(1);
    }

    /// Returns whether all went well.
    pub fn finish(self, as_json: bool) -> io::Result<bool> {
        let Self { mut summary, bar } = self;
        bar.finish_and_clear();
        summary.failures.sort_by_key(|failed| failed.row);
        summary.warnings.iter_mut().for_each(|warning| warning.rows.sort_unstable());
        summary.print_problems(&mut io::stderr().lock())?;
        let text = if as_json { serde_json::to_string(&summary)? } else { summary.line() };
        writeln!(io::stdout(), "{text}")?;
        Ok(summary.failed == 0)
    }
}

fn listed(items: impl IntoIterator<Item: ToString>, count: usize) -> String {
    let named = Vec::from_iter(items.into_iter().take(NAMED_ON_A_LINE).map(|item| item.to_string())).join(", ");
    if count > NAMED_ON_A_LINE { format!("{named} and {} more", count - NAMED_ON_A_LINE) } else { named }
}

impl Summary {
    fn print_problems(&self, out: &mut impl Write) -> io::Result<()> {
        for note in &self.notes {
            writeln!(out, "note: {note}")?;
        }
        if !self.stale.is_empty() {
            let names = self.stale.iter().map(|path| path.display());
            writeln!(
                out,
                "warning: these files of an earlier run no longer belong: {}",
                listed(names, self.stale.len())
            )?;
        }
        for Warning { message, records, rows, .. } in &self.warnings {
            writeln!(
                out,
                "warning: {} {}: {message}",
                if *records > 1 { "rows" } else { "row" },
                listed(rows, *records)
            )?;
        }
        for Failed { row, name, file, line, message, .. } in &self.failures {
            let name = name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
            let place = file.as_ref().zip(*line).map(|(file, line)| format!("{file}:{line}: ")).unwrap_or_default();
            writeln!(out, "row {row}{name}: {place}{}", first_line(message))?;
        }
        Ok(())
    }

    fn line(&self) -> String {
        let mut line = format!("{}: {} written", counted(self.records, "record", "records"), self.written);
        for (count, fate) in [(self.skipped, "already there"), (self.failed, "failed")] {
            line.extend((count > 0).then(|| format!(", {count} {fate}")));
        }
        line += &format!("; {}", counted(self.pages, "page", "pages"));
        line.extend(self.merged.as_ref().map(|path| format!(" in {}", path.display())));
        line + &format!(", {:.1} s", self.seconds)
    }
}

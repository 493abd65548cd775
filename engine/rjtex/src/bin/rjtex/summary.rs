//! What the terminal shows of a quiet job: its error or its notes, and one line on the result.

use std::io::{self, IsTerminal, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use rjtex::{Diagnostic, Report};

pub fn print(report: &Report) -> io::Result<()> {
    let mut stderr = io::stderr().lock();
    for note in &report.notes {
        writeln!(stderr, "note: {note}")?;
    }
    // Whatever follows the first error is only the job's winding up.
    if let Some(error) = report.errors.first() {
        writeln!(stderr, "{}", render(error))?;
    }
    match &report.output {
        Some(written) => {
            let path = written.path.strip_prefix(".").unwrap_or(&written.path).display();
            writeln!(
                io::stdout(),
                "{path}: {}, {}",
                counted(written.pages, "page", "pages"),
                counted(report.passes, "pass", "passes")
            )
        }
        None if report.succeeded => writeln!(io::stdout(), "No pages of output."),
        None => {
            let Diagnostic { file, line, message, .. } = report.errors.first().cloned().unwrap_or_default();
            let place = file.map(|file| format!("{}:{line}: ", file.trim_start_matches("./"))).unwrap_or_default();
            writeln!(stderr, "{place}{}; nothing was written but {}", first_line(&message), report.transcript)
        }
    }
}

pub fn first_line(text: &str) -> &str {
    text.trim().lines().next().unwrap_or_default().trim_end_matches('.')
}

pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

pub fn render(error: &Diagnostic) -> String {
    let is_styled = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let renderer = if is_styled { Renderer::styled() } else { Renderer::plain() };
    let source = error.read.clone() + &error.unread;
    let mut group = Group::with_title(Level::ERROR.primary_title(error.message.trim()));
    if let Some(file) = error.file.as_deref().map(|file| file.trim_start_matches("./")) {
        group = if source.is_empty() {
            group.element(Origin::path(file).line(error.line as usize))
        } else {
            let mark = AnnotationKind::Primary.span(last_token(&error.read));
            group.element(Snippet::source(&source).line_start(error.line as usize).path(file).annotation(mark))
        };
    }
    renderer.render(&[group])
}

/// The bytes of the control word or character that was read last.
fn last_token(read: &str) -> std::ops::Range<usize> {
    let read = read.trim_end();
    let word = read.trim_end_matches(|character: char| character.is_ascii_alphabetic() || character == '@');
    let start =
        word.strip_suffix('\\').map(str::len).or_else(|| read.char_indices().next_back().map(|(index, _)| index));
    start.unwrap_or(0)..read.len()
}

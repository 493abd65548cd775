//! What the terminal shows of a quiet job: its error or its notes, and one line on the result.

use std::io::{self, IsTerminal, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use rjtex::{Diagnostic, Report};

use crate::japanese::{localised, with_original};

pub fn warn(text: &str) {
    writeln!(io::stderr(), "warning: {}", localised(text)).ok();
}

pub fn print(report: &Report) -> io::Result<()> {
    let mut stderr = io::stderr().lock();
    report.notes.iter().for_each(|note| warn(note));
    // Whatever follows the first error is only the job's winding up.
    if let Some(error) = report.errors.first() {
        writeln!(stderr, "{}", render(error, report.hint.as_deref()))?;
    }
    match &report.output {
        Some(written) => {
            let path = written.path.strip_prefix(".").unwrap_or(&written.path).display();
            let (pages, passes) = (counted(written.pages, "page", "pages"), counted(report.passes, "pass", "passes"));
            let programs: String = report.programs.iter().flat_map(|program| [", ", program]).collect();
            writeln!(io::stdout(), "{path} ({}): {pages}, {passes}{programs}", report.format)
        }
        None if report.succeeded => writeln!(io::stdout(), "{}", localised("No pages of output.")),
        None => {
            let Diagnostic { file, line, message, .. } = report.errors.first().cloned().unwrap_or_default();
            let place = file.map(|file| format!("{}:{line}: ", file.trim_start_matches("./"))).unwrap_or_default();
            let left = match report.transcript.as_str() {
                "" => "nothing was written".to_owned(),
                log => format!("nothing was written but {log}"),
            };
            writeln!(stderr, "{place}{} ({}); {}", headline(&message), report.format, localised(&left))
        }
    }
}

/// Some packages start their text only on the line after their name.
fn headline(message: &str) -> String {
    let cause = cause(message);
    match cause.split_once(":\n").filter(|(lead, _)| !lead.contains('\n')) {
        Some((lead, text)) => format!("{lead}: {}", localised(first_line(text))),
        None => localised(first_line(message)),
    }
}

pub fn first_line(text: &str) -> &str {
    text.trim().lines().next().unwrap_or_default().trim_end_matches('.')
}

pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

pub fn render(error: &Diagnostic, hint: Option<&str>) -> String {
    let is_styled = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let renderer = if is_styled { Renderer::styled() } else { Renderer::plain() };
    let source = error.read.clone() + &error.unread;
    let mut group = Group::with_title(Level::ERROR.primary_title(with_original(&cause(&error.message))));
    if let Some(file) = error.file.as_deref().map(|file| file.trim_start_matches("./")) {
        group = if source.is_empty() {
            group.element(Origin::path(file).line(error.line as usize))
        } else {
            let mark = AnnotationKind::Primary.span(last_token(&error.read));
            group.element(Snippet::source(&source).line_start(error.line as usize).path(file).annotation(mark))
        };
    }
    renderer.render(&[group.elements(hint.map(|hint| Level::HELP.with_name("hint").message(localised(hint))))])
}

/// Without the advice that LaTeX adds to every error, and without the names that it starts further lines with.
pub fn cause(message: &str) -> String {
    let lines = message.trim().lines().take_while(|line| !line.starts_with("See the ") && !line.starts_with("Type "));
    let without_name = |line| match str::strip_prefix(line, '(').and_then(|rest| rest.split_once(")  ")) {
        Some((_, text)) => text.trim(),
        None => str::trim(line),
    };
    lines.map(without_name).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The bytes of the control word, Latin word or character that was read last.
fn last_token(read: &str) -> std::ops::Range<usize> {
    let read = read.trim_ascii_end();
    let before_name = read.trim_end_matches(|character: char| character.is_alphabetic() || character == '@');
    let before_word = read.trim_end_matches(|character: char| character.is_ascii_alphanumeric());
    let last_character = read.char_indices().next_back().map_or(0, |(index, _)| index);
    before_name.strip_suffix('\\').map_or(before_word.len().min(last_character), str::len)..read.len()
}

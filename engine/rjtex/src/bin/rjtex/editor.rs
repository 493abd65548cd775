//! What an editor gets of a quiet job: TeX's commentary, which it knows how to parse.

use std::io::{self, Write};

use rjtex::Report;

/// The last pass's log, with rjtex's own warnings in LaTeX's form.
pub fn print(report: &Report) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    let log = std::fs::read(report.transcript.replace('"', ""))?;
    commentary(&String::from_utf8_lossy(&log)).try_for_each(|line| writeln!(stdout, "{line}"))?;
    report.notes.iter().try_for_each(|note| writeln!(stdout, "\nPackage rjtex Warning: {}.\n", note.replace("\n ", "")))
}

/// Leaves out two things that TeX keeps from the terminal. An editor would list each `Info` as a problem, and take all up to
/// the next empty line for part of it, errors too. And it would take a parenthesis in a box for the start or end of a file.
fn commentary(log: &str) -> impl Iterator<Item = &str> {
    let mut is_in_box = false;
    log.lines().filter(move |line| {
        is_in_box = !line.is_empty() && (is_in_box || line.starts_with("\\hbox(") || line.starts_with("\\vbox("));
        !is_in_box && !is_information(line)
    })
}

fn is_information(line: &str) -> bool {
    let is_of_latex = ["LaTeX", "Class ", "Package ", "Module "].iter().any(|sender| line.starts_with(sender));
    is_of_latex && line.split_once(':').is_some_and(|(heading, _)| heading.ends_with(" Info"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn information_and_boxes_are_left_out() {
        let log = "LaTeX Font Info: okay\nPackage a Warning: No Info: b\n\n\\hbox(1.0+0.0)x1.0\n.\\tenrm )\n\n./doc.tex:3: Wrong.";
        assert_eq!(Vec::from_iter(commentary(log)), ["Package a Warning: No Info: b", "", "", "./doc.tex:3: Wrong."]);
    }
}

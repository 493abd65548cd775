//! What is compared of a run, and its form as text.

use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};

use crate::Case;
use crate::drawing::Drawing;

const LOG_HEADING: &str = "log:\n";
const MARKS: [&str; 2] = ["BEGIN LOG", "END LOG"];
/// How the lines start that close a transcript, and differ between engines.
const CLOSINGS: [&str; 3] = ["Here is how much of ", "Output written on ", "No pages of output."];

#[derive(Debug)]
pub struct Outcome {
    pub(crate) has_errors: bool,
    pub(crate) output: Output,
    pub(crate) log: Vec<String>,
}

#[derive(Debug)]
pub(crate) enum Output {
    Nothing,
    /// The length and checksum of a DVI file.
    Digest(String),
    Drawing(Drawing),
}

impl Output {
    pub fn digest(dvi: &[u8]) -> Self {
        Self::Digest(format!("{} bytes, CRC {:08x}", dvi.len(), crc32fast::hash(dvi)))
    }

    fn summary(&self) -> &str {
        match self {
            Self::Nothing => "none",
            Self::Digest(digest) => digest,
            Self::Drawing(_) => "pages",
        }
    }
}

impl Outcome {
    pub(crate) fn is_empty(&self) -> bool {
        self.log.is_empty() && matches!(self.output, Output::Nothing)
    }

    pub(crate) fn must_match(&self, expected: &Self) -> Result<()> {
        compare_logs(&self.log, &expected.log)?;
        ensure!(!self.has_errors || expected.has_errors, "errors are reported, but the reference has none");
        ensure!(self.has_errors || !expected.has_errors, "no error is reported, but the reference has some");
        if let (Output::Drawing(ours), Output::Drawing(theirs)) = (&self.output, &expected.output) {
            return ours.must_match(theirs);
        }
        let (ours, theirs) = (self.output.summary(), expected.output.summary());
        ensure!(ours == theirs, "the output is {ours}, but the reference's is {theirs}");
        Ok(())
    }
}

fn compare_logs(ours: &[String], theirs: &[String]) -> Result<()> {
    if ours == theirs {
        return Ok(());
    }
    let first = ours.iter().zip(theirs).take_while(|(one, other)| one == other).count();
    let quote = |sign: char, lines: &[String]| -> String {
        lines.iter().take(4).map(|line| format!("\n{sign} {line}")).collect()
    };
    let context = quote(' ', &ours[first.saturating_sub(4)..first]);
    bail!(
        "the log differs (- reference, + rjtex):{context}{}{}",
        quote('-', &theirs[first..]),
        quote('+', &ours[first..])
    )
}

/// The lines between marks, if there are any, or else those from the opening of the document, if the case asks.
pub(crate) fn log_extract(log: &[u8], case: &Case) -> Vec<String> {
    let escaped = |chunk: std::str::Utf8Chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii());
    let text: String = log.utf8_chunks().map(escaped).collect();
    let text = if case.format.name == "etex" { without_pdftex_habits(&text) } else { text };
    let mut lines: Vec<&str> = Vec::new();
    if text.lines().any(|line| line == MARKS[0]) {
        let mut rest = text.lines();
        while rest.any(|line| line == MARKS[0]) {
            lines.extend(rest.by_ref().take_while(|&line| line != MARKS[1]));
        }
    } else if case.compares_whole_log {
        let body = text.lines().skip_while(|line| !line.starts_with("(./"));
        lines.extend(body.take_while(|line| !CLOSINGS.iter().any(|closing| line.starts_with(closing))));
    }
    while lines.pop_if(|line| line.trim().is_empty()).is_some() {}
    lines.into_iter().map(|line| line.replace('\r', "^^M")).collect()
}

/// pdfTeX stands in for e-TeX. It lists two units of its own in a help message, and `\showgroups` takes every insertion
/// and `\vadjust` for `\insert0`.
fn without_pdftex_habits(log: &str) -> String {
    let mended = |line: &str| match line.rsplit_once(" (") {
        Some((start, _)) if line.starts_with("### insert group") => start.into(),
        _ => line.replace("cc, nd, nc, bp", "cc, bp"),
    };
    log.lines().map(mended).collect::<Vec<_>>().join("\n")
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "errors: {}", if self.has_errors { "yes" } else { "no" })?;
        writeln!(out, "output: {}", self.output.summary())?;
        if let Output::Drawing(drawing) = &self.output {
            write!(out, "{drawing}")?;
        }
        if !self.log.is_empty() {
            writeln!(out, "{LOG_HEADING}{}", self.log.join("\n"))?;
        }
        Ok(())
    }
}

impl FromStr for Outcome {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.replace("\r\n", "\n");
        let (head, log) = text.split_once(LOG_HEADING).unwrap_or((&text, ""));
        let mut lines = head.lines();
        let mut field = |key| lines.next().and_then(|line| line.strip_prefix(key)).context("a result is damaged");
        let has_errors = field("errors: ")? == "yes";
        let output = match field("output: ")? {
            "none" => Output::Nothing,
            "pages" => Output::Drawing(Drawing::parse(lines)?),
            digest => Output::Digest(digest.into()),
        };
        Ok(Self { has_errors, output, log: log.lines().map(String::from).collect() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RESULT: &str = "errors: no\noutput: pages\npage 100.00 200.00\ntext 10.00 50.00  5.00 あ  15.00 a\n\
                          rule 1.00 2.00 3.00 4.00\nlog:\none\n\ntwo\n";

    fn matches_after(old: &str, new: &str) -> bool {
        assert!(RESULT.contains(old));
        RESULT.replace(old, new).parse::<Outcome>().unwrap().must_match(&RESULT.parse().unwrap()).is_ok()
    }

    #[test]
    fn a_result_survives_as_text() {
        assert_eq!(RESULT.parse::<Outcome>().unwrap().to_string(), RESULT);
    }

    #[test]
    fn only_a_small_shift_or_an_unknown_glyph_is_forgiven() {
        assert!(matches_after("15.00", "15.19") && matches_after("あ", "?"));
        for (old, new) in [
            ("15.00", "15.21"),
            ("50.00", "50.21"),
            ("10.00", "10.10"),
            ("あ", "い"),
            ("  15.00 a", ""),
            ("a\nrule", "a  15.00 a\nrule"),
            ("4.00", "4.30"),
            ("200.00", "201.00"),
            ("log:", "page 100.00 200.00\nlog:"),
            ("two", "three"),
            ("errors: no", "errors: yes"),
        ] {
            assert!(!matches_after(old, new), "{old} became {new}");
        }
    }
}

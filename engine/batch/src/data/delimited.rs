//! CSV and its kin.

use std::collections::HashMap;

use super::cell::Cell;
use super::table::{self, Cells};
use super::{Flaw, Reading, Records};

/// Of two that fit as well, the one that is less likely to be part of a value.
const SEPARATORS: [u8; 4] = *b"|,;\t";

pub(super) fn read(mut text: String, reading: &Reading) -> Result<Records, Flaw> {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS's end of file, and Excel's way to name the separator.
    let (declared, text) = match text.trim_end_matches('\x1A').as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'\n', rest @ ..] => (Some(*separator), rest),
        whole => (None, whole),
    };
    let separator = reading.separator.or(declared).unwrap_or_else(|| likely_separator(text));
    table::read(rows(text, separator), reading, true)
}

fn reader(text: &[u8], separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text)
}

/// The one that gives the most rows the same number of cells.
fn likely_separator(text: &[u8]) -> u8 {
    let fit = |separator| {
        let mut widths = HashMap::new();
        let mut reader = reader(text, separator);
        for row in reader.byte_records().take(table::SAMPLE).flatten().filter(|row| row.len() > 1) {
            *widths.entry(row.len()).or_insert(0) += 1;
        }
        // A single row with the separator is rather a value than a header.
        widths.into_values().max().filter(|&rows| rows > 1).map(|rows| (rows, separator))
    };
    SEPARATORS.into_iter().filter_map(fit).max_by_key(|&(rows, _)| rows).map_or(b',', |(_, separator)| separator)
}

/// Rows are numbered as a spreadsheet shows them: an empty line counts, and a line break in a cell does not.
fn rows(text: &[u8], separator: u8) -> impl Iterator<Item = Result<Cells, Flaw>> {
    let (mut reader, mut row) = (reader(text, separator), csv::StringRecord::new());
    let (mut start, mut number) = (0, 0);
    std::iter::from_fn(move || {
        match reader.read_record(&mut row) {
            Ok(false) => return None,
            Err(error) => return Some(Err(Flaw::new(number + 1, error))),
            Ok(true) => {}
        }
        let end = reader.position().byte() as usize;
        let raw = &text[std::mem::replace(&mut start, end)..end];
        let empty_lines = raw.iter().take_while(|&&byte| byte == b'\n').count();
        number += empty_lines + 1;
        if raw.contains(&b'"') && !is_well_quoted(&raw[empty_lines..], &row) {
            return Some(Err(Flaw::new(number, "A quotation mark that begins a cell in this row does not end it")));
        }
        Some(Ok(Cells {
            number,
            cells: row.iter().map(|cell| Cell::text(without_formula(cell))).collect(),
            is_hidden: false,
        }))
    })
}

/// The parser takes any quoting, and so would let one stray mark swallow the rows after it.
fn is_well_quoted(mut raw: &[u8], row: &csv::StringRecord) -> bool {
    row.iter().all(|cell| {
        let spelt = if raw.starts_with(b"\"") { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.into() };
        let is_so_spelt = raw.starts_with(spelt.as_bytes());
        raw = raw.get(spelt.len() + 1..).unwrap_or_default();
        is_so_spelt
    })
}

/// `="007"` is how a file keeps Excel from dropping zeros.
fn without_formula(cell: &str) -> &str {
    cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|text| !text.contains('"')).unwrap_or(cell)
}

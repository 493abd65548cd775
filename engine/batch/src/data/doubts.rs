//! Rows that may not be meant as records: hidden ones, a row of units, and those that add up the others.

use unicode_normalization::UnicodeNormalization;

use super::cell::{Cell, Content};
use super::store::Fields;
use super::{Reading, Records, Row};
use crate::number::Number;

const LABELS: [&str; 10] = ["計", "合計", "小計", "中計", "総計", "累計", "total", "subtotal", "grandtotal", "sum"];
const LABEL_ENDINGS: [&str; 3] = ["合計", "集計", "合計金額"];
/// So many runs of rows are named in a note.
const MOST_NAMED: usize = 20;

/// Whether the row ends in such a label and figures. After other cells, such as a group's key, it must also have a gap.
pub(super) fn is_labelled_as_total(cells: &[Cell]) -> bool {
    let is_figure = |cell: &Cell| cell.content == Content::Uncalculated || cell.number().is_some();
    let is_label = |(position, cell): (usize, &Cell)| {
        let letters = cell.shown.nfkc().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase);
        let (word, is_first) = (String::from_iter(letters), cells[..position].iter().all(Cell::is_empty));
        let mut after = cells[position + 1..].iter().filter(|cell| !cell.is_empty()).peekable();
        (LABELS.contains(&&*word) || is_first && LABEL_ENDINGS.iter().any(|ending| word.ends_with(ending)))
            && (is_first || cells.iter().any(Cell::is_empty))
            && after.peek().is_some()
            && after.all(is_figure)
    };
    cells.iter().enumerate().filter(|(_, cell)| cell.shown.contains(['計', 't', 'T', 'u', 'U'])).any(is_label)
}

fn cells(records: &Records, row: &Row) -> Vec<Cell> {
    if let Fields::Cells(cells) = records.store.get(row.address) { cells } else { Vec::new() }
}

/// Such as `(円)` or `[kg]`.
fn is_of_units(cells: &[Cell]) -> bool {
    let is_unit = |cell: &Cell| {
        cell.shown.starts_with(['(', '（', '[']) && cell.shown.ends_with([')', '）', ']']) && cell.number().is_none()
    };
    !cells.is_empty() && cells.iter().all(|cell| cell.is_empty() || cell.shown == "-" || is_unit(cell))
}

/// Whether the last row has gaps, and under some column the sum of all that is above.
fn ends_in_sum(records: &Records) -> bool {
    let Some((last, above)) = records.rows.split_last().filter(|(_, above)| above.len() > 1) else { return false };
    let last = cells(records, last);
    let is_sum = |(column, cell): (usize, &Cell)| {
        let sum = || above.iter().filter_map(|row| cells(records, row).get(column)?.number()).sum::<Number>();
        cell.number().is_some_and(|number| !number.is_zero() && number == sum())
    };
    last.first().is_some_and(Cell::is_empty) && last.iter().enumerate().any(is_sum)
}

/// Notes them, and leaves them out if that is asked for.
pub(super) fn settle(records: &mut Records, hidden: &[u32], reading: &Reading) {
    let last = records.rows.last().map(|row| row.number);
    if records.totals.last().copied() != last && ends_in_sum(records) {
        records.totals.extend(last);
    }
    if let Some(first) = records.rows.first().filter(|first| is_of_units(&cells(records, first))) {
        records.notes.push(format!(
            "row {} seems to give units, and is used all the same; --rows can leave it out",
            first.number
        ));
    }
    for (numbers, what, flag, is_skipped) in [
        (hidden, "hidden", "hidden", reading.skips_hidden),
        (&records.totals, "likely to be totals", "totals", reading.skips_totals),
    ] {
        if numbers.is_empty() {
            continue;
        }
        let fate =
            if is_skipped { "left out".into() } else { format!("used all the same; --skip {flag} leaves them out") };
        records.notes.push(format!("rows that are {what} ({}) are {fate}", listed(numbers)));
        records.rows.retain(|row| !is_skipped || numbers.binary_search(&row.number).is_err());
    }
}

/// Such as `3, 7-9`.
pub(super) fn listed(numbers: &[u32]) -> String {
    let mut runs = numbers.chunk_by(|one, next| one + 1 == *next).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let named = Vec::from_iter(runs.by_ref().take(MOST_NAMED)).join(", ");
    if runs.next().is_some() { format!("{named} and more, {} in all", numbers.len()) } else { named }
}

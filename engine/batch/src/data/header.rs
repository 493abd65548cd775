//! Which row of a table names its columns.

use super::Flaw;
use super::cell::{Cell, composed};
use super::table::Cells;

pub(super) struct Choice {
    pub position: usize,
    /// Whether a row above it could have been meant.
    pub is_in_doubt: bool,
}

/// The row that has most of the names which are `expected`. Among equals, the shape of the table decides.
pub(super) fn choose(rows: &[Cells], expected: &[String]) -> Choice {
    let hits = |row: &Cells| row.cells.iter().filter(|cell| !cell.is_empty() && expected.contains(&name(cell))).count();
    let (by_shape, most) = (position_by_shape(rows), rows.iter().map(hits).max().unwrap_or(0));
    let is_best = |position: &usize| rows.get(*position).is_some_and(|row| hits(row) == most);
    let position = std::iter::once(by_shape).chain(0..rows.len()).find(is_best).unwrap_or(0);
    let is_rival = |row: &Cells| hits(row) == most || row.filled() >= rows[position].filled();
    Choice { position, is_in_doubt: rows[..position].iter().any(is_rival) }
}

/// The first row that is as full as the data, or the fullest before the first row with figures.
fn position_by_shape(rows: &[Cells]) -> usize {
    let mut counts: Vec<usize> = rows.iter().map(Cells::filled).collect();
    counts.sort_unstable();
    let (Some(&usual), Some(&most)) = (counts.get(counts.len() * 3 / 4), counts.last()) else { return 0 };
    let data = rows.iter().position(|row| row.filled() >= usual && has_figures(row)).unwrap_or(rows.len());
    let wide =
        rows[..data].iter().enumerate().filter(|(_, row)| row.filled() * 2 > most || row.filled() >= usual.max(2));
    wide.min_by_key(|(_, row)| usual.saturating_sub(row.filled())).map_or(data % rows.len(), |(position, _)| position)
}

fn has_figures(row: &Cells) -> bool {
    let is_figure = |text: &str| {
        text.contains(char::is_numeric)
            && text.chars().all(|letter| !letter.is_alphabetic() || "年月日円".contains(letter))
    };
    row.cells.iter().any(|cell| is_figure(&cell.shown))
}

/// A name may be broken over lines to fit its column.
fn name(cell: &Cell) -> String {
    composed(&cell.shown.trim().replace(['\n', '\r'], ""))
}

pub(super) fn column_names(header: &Cells) -> Result<Vec<String>, Flaw> {
    let names: Vec<String> = header.cells.iter().map(name).collect();
    match names.iter().enumerate().find(|&(index, name)| !name.is_empty() && names[..index].contains(name)) {
        Some((_, name)) => Err(Flaw::new(header.number, format!("The header has two columns called `{name}'"))),
        None => Ok(names),
    }
}

//! Spreadsheet files. A cell gives its value, and the text that the spreadsheet shows in it.

mod cell_format;
mod number_format;
mod ods;
mod package;
mod xls;
mod xlsx;

use std::collections::HashSet;

use calamine::{Dimensions, Sheet, SheetType, SheetVisible};

use super::table::{self, Cells};
use super::{Cell, DataKind, Flaw, Reading, Records};

/// Excel's last column.
const MOST_COLUMNS: u32 = 16_384;

/// A row and a column, from 0.
type Position = (u32, u32);

/// `None` if the file is no workbook.
pub(super) fn read(bytes: &[u8], reading: &Reading) -> Option<Result<Records, Flaw>> {
    const ZIP: &[u8] = b"PK\x03\x04";
    const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";
    match reading.kind {
        _ if bytes.starts_with(COMPOUND_FILE) => Some(xls::read(bytes, reading)),
        None if bytes.starts_with(ZIP) && ods::is_one(bytes) => Some(ods::read(bytes, reading)),
        None if bytes.starts_with(ZIP) => Some(xlsx::read(bytes, reading)),
        Some(DataKind::Xlsx) => Some(xlsx::read(bytes, reading)),
        Some(DataKind::Xls) => Some(xls::read(bytes, reading)),
        Some(DataKind::Ods) => Some(ods::read(bytes, reading)),
        _ => None,
    }
}

fn damaged(kind: &str, cause: impl std::fmt::Display) -> Flaw {
    Flaw::new(None, format!("this is not a readable {kind} file: {cause}"))
}

/// Its position among all the sheets.
fn choose_sheet(sheets: &[Sheet], reading: &Reading) -> Result<usize, Flaw> {
    let wanted = reading.sheet.as_deref();
    let fits = |sheet: &Sheet| wanted.map_or(sheet.visible == SheetVisible::Visible, |name| sheet.name == name);
    sheets.iter().position(|sheet| sheet.typ == SheetType::WorkSheet && fits(sheet)).ok_or_else(|| {
        let names = Vec::from_iter(sheets.iter().map(|sheet| &*sheet.name)).join(", ");
        Flaw::new(None, format!("there is no sheet `{}'; the sheets are: {names}", wanted.unwrap_or_default()))
    })
}

/// What a workbook says beside the cells of a sheet.
#[derive(Default)]
struct Layout {
    merged: Vec<Dimensions>,
    hidden: HashSet<u32>,
    sheets: Vec<String>,
}

impl Layout {
    /// The cells must come row by row.
    fn records(
        self,
        cells: impl Iterator<Item = Result<(Position, Cell), Flaw>>,
        reading: &Reading,
    ) -> Result<Records, Flaw> {
        let (mut merged, mut cells) = (Merged::new(self.merged), cells.fuse().peekable());
        let rows = std::iter::from_fn(|| {
            let ((row, column), first) = match cells.next()? {
                Ok(first) => first,
                Err(flaw) => return Some(Err(flaw)),
            };
            let mut line = Vec::new();
            put(&mut line, column, first);
            while let Some(Ok((at, cell))) = cells.next_if(|cell| cell.as_ref().is_ok_and(|(at, _)| at.0 == row)) {
                put(&mut line, at.1, cell);
            }
            merged.fill(row, &mut line);
            Some(Ok(Cells { number: row as usize + 1, cells: line, is_hidden: self.hidden.contains(&row) }))
        });
        table::read(rows, reading, false).map(|records| Records { sheets: self.sheets, ..records })
    }
}

fn put(row: &mut Vec<Cell>, column: u32, cell: Cell) {
    if column < MOST_COLUMNS && !cell.is_empty() {
        row.resize(row.len().max(column as usize + 1), Cell::default());
        row[column as usize] = cell;
    }
}

/// Cells that are merged down a column, and so belong to each of their rows.
struct Merged {
    /// Those that have not begun, the first last.
    areas: Vec<Dimensions>,
    open: Vec<(Dimensions, Cell)>,
}

impl Merged {
    fn new(mut areas: Vec<Dimensions>) -> Self {
        areas.retain(|area| area.end.0 > area.start.0);
        areas.sort_by_key(|area| std::cmp::Reverse(area.start));
        Self { areas, open: Vec::new() }
    }

    fn fill(&mut self, row: u32, cells: &mut Vec<Cell>) {
        self.open.retain(|(area, _)| area.end.0 >= row);
        if !cells.is_empty() {
            self.open.iter().for_each(|(area, cell)| put(cells, area.start.1, cell.clone()));
        }
        while let Some(area) = self.areas.pop_if(|area| area.start.0 <= row) {
            let cell = cells.get(area.start.1 as usize).filter(|_| area.start.0 == row);
            self.open.extend(cell.map(|cell| (area, cell.clone())));
        }
    }
}

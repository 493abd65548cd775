//! From rows of cells to records: leaving out what is not data, and noting what may not be.

use std::sync::Arc;

use super::cell::{Cell, Heading};
use super::store::Fields;
use super::{Flaw, Reading, Records, doubts, header};

/// How many rows are looked at to find the header.
pub(super) const SAMPLE: usize = 50;

#[derive(Clone, Default)]
pub(super) struct Cells {
    pub number: usize,
    pub cells: Vec<Cell>,
    pub is_hidden: bool,
}

impl Cells {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// A full-width space at the start of a text is an indent. Files that were joined have byte order marks inside.
    fn trimmed(mut self) -> Self {
        let is_blank = |letter: char| letter.is_whitespace() || matches!(letter, '\u{FEFF}' | '\u{200B}');
        for Cell { shown, .. } in &mut self.cells {
            let text =
                shown.trim_end_matches(is_blank).trim_start_matches(|first| is_blank(first) && first != '\u{3000}');
            if text.len() < shown.len() {
                *shown = text.into();
            }
        }
        self
    }
}

/// `is_strict` makes a row with more cells than the header faulty: in a text file, its cells have probably moved.
pub(super) fn read(
    rows: impl Iterator<Item = Result<Cells, Flaw>>,
    reading: &Reading,
    is_strict: bool,
) -> Result<Records, Flaw> {
    let is_wanted = |row: &Cells| row.filled() > 0 && reading.header_row.is_none_or(|first| row.number >= first.get());
    let mut rows = rows.map(|row| row.map(Cells::trimmed)).filter(|row| row.as_ref().map_or(true, is_wanted));
    let sample = rows.by_ref().take(SAMPLE).collect::<Result<Vec<_>, _>>()?;
    let choice = header::choose(if reading.header_row.is_some() { &[] } else { &sample }, &reading.expected);
    let mut sample = sample.into_iter().skip(choice.position);
    let header = sample.next().ok_or_else(|| Flaw::new(None, "there is no header row"))?;
    let mut table = Table::new(header, reading)?;
    for row in sample.map(Ok).chain(rows) {
        table.add(row?, is_strict);
    }
    table.finish(&choice)
}

struct Table<'a> {
    reading: &'a Reading,
    header: Cells,
    records: Records,
    hidden: Vec<u32>,
    /// The rows of a text file that end early.
    short: Vec<u32>,
    /// The columns that are filled down, with the last cell of each that had something.
    above: Vec<(usize, Cell)>,
}

impl<'a> Table<'a> {
    fn new(header: Cells, reading: &'a Reading) -> Result<Self, Flaw> {
        let heading = Arc::new(Heading { names: header::column_names(&header)?, is_of_table: true });
        let records = Records { heading, header_row: Some(header.number), ..Records::default() };
        let position = |name: &String| {
            let unknown = || Flaw::new(None, records.unknown_column(name, &records.heading.names));
            Ok((records.heading.position(name).ok_or_else(unknown)?, Cell::default()))
        };
        let above = reading.fill_down.iter().map(position).collect::<Result<_, _>>()?;
        Ok(Self { reading, header, records, hidden: Vec::new(), short: Vec::new(), above })
    }

    fn add(&mut self, Cells { number, mut cells, is_hidden }: Cells, is_strict: bool) {
        let width = self.header.cells.len();
        let count = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if is_strict && count > width {
            let fault = format!("This row has {count} cells and the header has {width}; a cell may lack its quotes");
            return self.records.push(number, &Fields::Cells(cells), Some(fault));
        }
        let is_short = is_strict && self.header.cells.iter().skip(cells.len()).any(|name| !name.is_empty());
        cells.resize(width, Cell::default());
        if cells == self.header.cells || cells.iter().all(Cell::is_empty) {
            return;
        } else if doubts::is_labelled_as_total(&cells) {
            self.records.totals.push(number as u32);
        } else {
            self.fill_down(&mut cells);
        }
        self.short.extend(is_short.then_some(number as u32));
        self.hidden.extend(is_hidden.then_some(number as u32));
        self.records.push(number, &Fields::Cells(cells), None);
    }

    fn fill_down(&mut self, cells: &mut [Cell]) {
        for (column, above) in &mut self.above {
            if cells[*column].is_empty() { cells[*column].clone_from(above) } else { above.clone_from(&cells[*column]) }
        }
    }

    fn finish(self, choice: &header::Choice) -> Result<Records, Flaw> {
        let Self { reading, header, mut records, hidden, short, .. } = self;
        let names = || records.heading.names.join(", ");
        let taken = || format!("row {} is taken for the header, with the columns: {}", header.number, names());
        let is_expected =
            reading.expected.is_empty() || reading.expected.iter().any(|name| records.heading.position(name).is_some());
        if records.rows.is_empty() && (choice.position > 0 || !is_expected) {
            return Err(Flaw::new(None, format!("there is no record, since {}; --header-row names another", taken())));
        } else if choice.is_in_doubt {
            let note = format!("{}; --header-row names another", taken());
            records.notes.push(note);
        }
        if !short.is_empty() {
            records.notes.push(format!("some rows have fewer cells than the header ({})", doubts::listed(&short)));
        }
        doubts::settle(&mut records, &hidden, reading);
        Ok(records)
    }
}

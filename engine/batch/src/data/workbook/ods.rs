//! OpenDocument spreadsheets. They hold each cell's shown text beside its value, of which calamine keeps only the value.

use std::collections::HashSet;

use calamine::{Dimensions, Sheet, SheetType, SheetVisible};

use super::package::{Attributes, Fallible, Package, Piece};
use super::{Layout, MOST_COLUMNS, Position, choose_sheet, damaged};
use crate::data::{Cell, Content, Flaw, Reading, Records};
use crate::filters::dates;
use crate::number::Number;

const CONTENT: &str = "content.xml";
/// A few bytes can repeat a cell over a whole sheet.
const MOST_CELLS: usize = 10_000_000;
const MOST_SPACES: usize = 1000;

pub(super) fn is_one(bytes: &[u8]) -> bool {
    Package::open(bytes).is_ok_and(|package| package.has(CONTENT))
}

pub(super) fn read(bytes: &[u8], reading: &Reading) -> Result<Records, Flaw> {
    let unreadable = |cause| damaged("ods", cause);
    let mut package = Package::open(bytes).map_err(unreadable)?;
    let sheets = sheets(&mut package).map_err(unreadable)?;
    let wanted = choose_sheet(&sheets, reading)?;
    let (mut grid, mut ended) = (Grid::default(), 0);
    let walk = package.walk(CONTENT, |piece| match piece {
        Piece::End("table") => {
            ended += 1;
            Ok(())
        }
        _ if ended == wanted => grid.take(piece),
        _ => Ok(()),
    });
    walk.map_err(unreadable)?;
    grid.layout.sheets = sheets.into_iter().map(|sheet| sheet.name).collect();
    grid.layout.records(grid.cells.into_iter().map(Ok), reading)
}

fn sheets(package: &mut Package) -> Fallible<Vec<Sheet>> {
    let (mut sheets, mut style, mut hiding_styles) = (Vec::new(), None, HashSet::new());
    package.walk(CONTENT, |piece| {
        match piece {
            Piece::Start("style", attributes) => style = attributes.get("name"),
            Piece::Start("table-properties", attributes) if attributes.get("display").as_deref() == Some("false") => {
                hiding_styles.extend(style.take());
            }
            Piece::Start("table", attributes) => {
                let is_hidden = attributes.get("style-name").is_some_and(|name| hiding_styles.contains(&name));
                let visible = if is_hidden { SheetVisible::Hidden } else { SheetVisible::Visible };
                sheets.push(Sheet {
                    name: attributes.get("name").unwrap_or_default(),
                    typ: SheetType::WorkSheet,
                    visible,
                });
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(sheets)
}

#[derive(Default)]
struct Grid {
    layout: Layout,
    cells: Vec<(Position, Cell)>,
    at: Position,
    /// The cells of the present row, which stands for several if they are alike.
    row: Vec<(u32, Cell)>,
    row_count: u32,
    is_hidden: bool,
    cell: Cell,
    cell_count: u32,
    paragraphs: usize,
    is_in_paragraph: bool,
    /// How deep the reader is in what is not the cell's own text: a comment, a drawing or a reading in kana.
    aside: usize,
}

impl Grid {
    fn take(&mut self, piece: Piece) -> Fallible {
        match piece {
            Piece::Start(..) if self.aside > 0 => self.aside += 1,
            Piece::End(_) if self.aside > 0 => self.aside -= 1,
            _ if self.aside > 0 => {}
            Piece::Start("annotation" | "frame" | "custom-shape" | "shapes" | "ruby-text", _) => self.aside = 1,
            Piece::Start("table-row", attributes) => {
                self.row_count = attributes.number("number-rows-repeated").unwrap_or(1);
                self.is_hidden = attributes.get("visibility").is_some_and(|state| state != "visible");
            }
            Piece::End("table-row") => return self.end_row(),
            Piece::Start("table-cell" | "covered-table-cell", attributes) => self.begin_cell(&attributes),
            Piece::End(name @ ("table-cell" | "covered-table-cell")) => self.end_cell(name == "table-cell"),
            Piece::Start("p", _) => {
                self.cell.shown.extend((self.paragraphs > 0).then_some('\n'));
                (self.paragraphs, self.is_in_paragraph) = (self.paragraphs + 1, true);
            }
            Piece::End("p") => self.is_in_paragraph = false,
            Piece::Start("s", attributes) => {
                self.cell.shown += &" ".repeat(attributes.number("c").unwrap_or(1).min(MOST_SPACES));
            }
            Piece::Start("tab", _) => self.cell.shown.push('\t'),
            Piece::Start("line-break", _) => self.cell.shown.push('\n'),
            Piece::Text(text) if self.is_in_paragraph => self.cell.shown.push_str(text),
            _ => {}
        }
        Ok(())
    }

    fn begin_cell(&mut self, attributes: &Attributes) {
        let date = || dates::parse(&attributes.get("date-value")?).map(dates::serial_of);
        let span = || attributes.get("time-value")?.parse::<jiff::SignedDuration>().ok();
        let content = match attributes.get("value-type").as_deref() {
            Some("error") => Some(Content::Error),
            Some("float" | "currency" | "percentage") => attributes.number("value").map(Content::Number),
            Some("date") => date().map(Content::Date),
            Some("time") => span().map(|span| Content::Date(span.as_secs_f64() / 86_400.0)),
            None if attributes.get("formula").is_some() => Some(Content::Uncalculated),
            _ => None,
        };
        (self.cell, self.paragraphs) = (Cell::new("", content.unwrap_or_default()), 0);
        self.cell_count = attributes.number("number-columns-repeated").unwrap_or(1);
        if let Some(rows @ 2..) = attributes.number::<u32>("number-rows-spanned") {
            self.layout.merged.push(Dimensions::new(self.at, (self.at.0.saturating_add(rows - 1), self.at.1)));
        }
    }

    fn end_cell(&mut self, is_shown: bool) {
        let mut cell = std::mem::take(&mut self.cell);
        match (cell.content, self.paragraphs) {
            // A formula that gives an empty text has no type, but it has a paragraph.
            (Content::Uncalculated, 1..) => cell.content = Content::Text,
            (Content::Number(value), 0) => cell.shown = Number::of_float(value).unwrap_or_default().to_string(),
            (Content::Date(days), 0) => cell.shown = dates::usual_text(days),
            _ => {}
        }
        let end = self.at.1.saturating_add(self.cell_count).min(MOST_COLUMNS);
        if is_shown && !cell.is_empty() {
            self.row.extend((self.at.1..end).map(|column| (column, cell.clone())));
        }
        self.at.1 = end;
    }

    fn end_row(&mut self) -> Fallible {
        let (row, end) = (std::mem::take(&mut self.row), self.at.0.saturating_add(self.row_count));
        if self.cells.len() + row.len().saturating_mul(self.row_count as usize) > MOST_CELLS {
            return Err(format!("a sheet may have at most {MOST_CELLS} cells").into());
        }
        for number in (self.at.0..end).take_while(|_| !row.is_empty()) {
            self.cells.extend(row.iter().map(|(column, cell)| ((number, *column), cell.clone())));
            self.layout.hidden.extend(self.is_hidden.then_some(number));
        }
        self.at = (end, 0);
        Ok(())
    }
}

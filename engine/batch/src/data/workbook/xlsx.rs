//! Excel's files since 2007.

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::cell_format::CellFormat;
use super::package::{Fallible, Package, Piece};
use super::{Layout, Position, choose_sheet};
use crate::data::{Cell, Content, Flaw, Reading, Records};

fn damaged(error: XlsxError) -> Flaw {
    super::damaged("xlsx", error)
}

pub(super) fn read(bytes: &[u8], reading: &Reading) -> Result<Records, Flaw> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheet = workbook.sheets_metadata()[choose_sheet(workbook.sheets_metadata(), reading)?].name.clone();
    let is_1904 = workbook.has_1904_epoch();
    let Survey { hidden, uncalculated } = Survey::of(bytes, &sheet).map_err(|cause| super::damaged("xlsx", cause))?;
    let layout = Layout {
        merged: workbook.merge_cells_by_sheet_name(&sheet).map_err(damaged)?,
        hidden,
        sheets: workbook.sheet_names(),
    };

    let mut reader = workbook.worksheet_cells_reader(&sheet).map_err(damaged)?;
    let format_of = |style: &calamine::Style| match &style.number_format {
        Some(format) => CellFormat::new(format.format_id, &format.format_code, is_1904),
        None => CellFormat::General,
    };
    let formats: Vec<CellFormat> = reader.styles().iter().map(format_of).collect();
    let cells = std::iter::from_fn(|| reader.next_cell_with_style_id().transpose()).map(|read| {
        let (found, style) = read.map_err(damaged)?;
        let cell = match uncalculated.contains(&found.get_position()) {
            true => Cell::new("", Content::Uncalculated),
            false => cell(found.get_value(), formats.get(style).unwrap_or(&CellFormat::General)),
        };
        Ok((found.get_position(), cell))
    });
    layout.records(cells, reading)
}

pub(super) fn cell(value: &DataRef, format: &CellFormat) -> Cell {
    match value {
        DataRef::Int(number) => format.number(*number as f64),
        DataRef::Float(number) => format.number(*number),
        DataRef::DateTime(time) => format.number(time.as_f64()),
        DataRef::String(text) => format.text(text),
        DataRef::SharedString(text) => format.text(text),
        DataRef::DateTimeIso(text) => format.iso_date(text),
        DataRef::DurationIso(text) => Cell::new(text, Content::Text),
        DataRef::Bool(truth) => Cell::new(truth.to_string().to_uppercase(), Content::Text),
        DataRef::Error(error) => Cell::new(error.to_string(), Content::Error),
        DataRef::Empty => Cell::default(),
    }
}

#[derive(Default)]
struct Survey {
    hidden: HashSet<u32>,
    uncalculated: HashSet<Position>,
}

/// The cell that a survey is in.
#[derive(Default)]
struct Current {
    is_text: bool,
    has_formula: bool,
    is_in_result: bool,
    result: Option<String>,
}

impl Survey {
    fn of(bytes: &[u8], sheet: &str) -> Fallible<Self> {
        let mut package = Package::open(bytes)?;
        let (part, awaits_calculation) = find_sheet(&mut package, sheet)?;
        let (mut survey, mut at, mut current) = (Self::default(), (0, 0), Current::default());
        // Some libraries store 0 for every formula, and ask whoever opens the file to calculate them.
        let mut zeros = awaits_calculation.then(Vec::new);
        package.walk(&part, |piece| {
            match piece {
                Piece::Start("row", attributes) => {
                    at = (attributes.number::<u32>("r").map_or(at.0, |number| number.saturating_sub(1)), 0);
                    survey.hidden.extend(attributes.is_on("hidden").then_some(at.0));
                }
                Piece::End("row") => at.0 = at.0.saturating_add(1),
                Piece::Start("c", attributes) => {
                    at = attributes.get("r").and_then(|name| position(&name)).unwrap_or(at);
                    current = Current { is_text: attributes.get("t").as_deref() == Some("str"), ..Current::default() };
                }
                Piece::Start("f", _) => current.has_formula = true,
                Piece::Start("v" | "is", _) => (current.is_in_result, current.result) = (true, Some(String::new())),
                Piece::End("v" | "is") => current.is_in_result = false,
                Piece::Text(text) if current.is_in_result && current.has_formula => {
                    current.result.get_or_insert_default().push_str(text);
                }
                Piece::End("c") => {
                    match current.result.as_deref() {
                        _ if !current.has_formula => {}
                        Some("") if current.is_text => {}
                        None | Some("") => survey.uncalculated.extend([at]),
                        Some("0") => zeros.iter_mut().for_each(|zeros| zeros.push(at)),
                        Some(_) => zeros = None,
                    }
                    at.1 = at.1.saturating_add(1);
                }
                _ => {}
            }
            Ok(())
        })?;
        survey.uncalculated.extend(zeros.unwrap_or_default());
        Ok(survey)
    }
}

/// The name of the sheet's part, and whether the workbook asks to be calculated when it is opened.
fn find_sheet(package: &mut Package, sheet: &str) -> Fallible<(String, bool)> {
    let book = target(package, "", "_rels/.rels", |_, kind| kind.ends_with("/officeDocument"))?;
    let (mut id, mut awaits_calculation) = (None, false);
    package.walk(&book, |piece| {
        match piece {
            Piece::Start("sheet", attributes) if attributes.get("name").as_deref() == Some(sheet) => {
                id = attributes.get("id");
            }
            Piece::Start("calcPr", attributes) => awaits_calculation = attributes.is_on("fullCalcOnLoad"),
            _ => {}
        }
        Ok(())
    })?;
    let (folder, name) = book.split_at(book.rfind('/').map_or(0, |slash| slash + 1));
    let part = target(package, folder, &format!("_rels/{name}.rels"), |own, _| Some(own) == id.as_deref())?;
    Ok((part, awaits_calculation))
}

/// The part to which a relationship leads that is chosen by its identifier and its type.
fn target(package: &mut Package, folder: &str, list: &str, is_meant: impl Fn(&str, &str) -> bool) -> Fallible<String> {
    let mut found = None;
    package.walk(&format!("{folder}{list}"), |piece| {
        if let Piece::Start("Relationship", attributes) = piece
            && is_meant(&attributes.get("Id").unwrap_or_default(), &attributes.get("Type").unwrap_or_default())
        {
            found = attributes.get("Target");
        }
        Ok(())
    })?;
    let found = found.ok_or_else(|| format!("{list} does not lead to the sheet"))?;
    Ok(found.strip_prefix('/').map_or_else(|| format!("{folder}{found}"), String::from))
}

/// Of a name such as `B3`.
fn position(name: &str) -> Option<Position> {
    let (letters, digits) = name.split_at(name.find(|letter: char| !letter.is_ascii_alphabetic())?);
    let add = |sum: u32, letter: u8| sum.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'@'));
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, letters.bytes().try_fold(0, add)?.checked_sub(1)?))
}

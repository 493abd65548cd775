//! The files of Excel 97 to 2003. calamine gives their values; formats and hidden rows are read here from the records
//! of \[MS-XLS\].

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Reader, Xls, XlsError};

use super::cell_format::CellFormat;
use super::{Layout, Position, choose_sheet, damaged, xlsx};
use crate::data::{Flaw, Reading, Records};

const BEGINNING: u16 = 0x0809;
const END: u16 = 0x000A;
const SHEET: u16 = 0x0085;
const FORMAT: u16 = 0x041E;
const STYLE: u16 = 0x00E0;
const ROW: u16 = 0x0208;
const RUN_OF_NUMBERS: u16 = 0x00BD;
/// Formula, Number, RK, Label and LabelSst, which all begin with a row, a column and a style.
const CELLS: [u16; 5] = [0x0006, 0x0203, 0x027E, 0x0204, 0x00FD];
const IS_HIDDEN: u16 = 0x20;

pub(super) fn read(bytes: &[u8], reading: &Reading) -> Result<Records, Flaw> {
    let stream = stream(bytes)?;
    let unreadable = |error| match error {
        XlsError::Password => locked(),
        other => damaged("xls", other),
    };
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(unreadable)?;
    let position = choose_sheet(workbook.sheets_metadata(), reading)?;
    let name = workbook.sheets_metadata()[position].name.clone();
    let formats = formats(&stream, workbook.has_1904_epoch());
    let (styles, hidden) = survey(&stream, position).ok_or_else(|| damaged("xls", "a sheet is cut short"))?;
    let layout = Layout {
        merged: workbook.merge_cells_by_sheet_name(&name).map_err(unreadable)?,
        hidden,
        sheets: workbook.sheet_names(),
    };

    let range = workbook.worksheet_range(&name).map_err(unreadable)?;
    let (top, left) = range.start().unwrap_or_default();
    let cells = range.used_cells().map(|(row, column, value)| {
        let at = (top + row as u32, left + column as u32);
        let format = styles.get(&at).and_then(|&style| formats.get(usize::from(style)));
        Ok((at, xlsx::cell(&borrowed(value), format.unwrap_or(&CellFormat::General))))
    });
    layout.records(cells, reading)
}

fn locked() -> Flaw {
    Flaw::new(None, "this workbook has a password; save it without one")
}

fn stream(bytes: &[u8]) -> Result<Vec<u8>, Flaw> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(|cause| damaged("xls", cause))?;
    if file.exists("EncryptedPackage") {
        return Err(locked());
    } else if !file.exists("Workbook") {
        return Err(damaged("xls", "it is no workbook, or one from before Excel 97; save it as .xlsx"));
    }
    let mut stream = Vec::new();
    let read = file.open_stream("Workbook").and_then(|mut source| source.read_to_end(&mut stream));
    read.map(|_| stream).map_err(|cause| damaged("xls", cause))
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::DateTime(time) => DataRef::Float(time.as_f64()),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => DataRef::SharedString(text),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    bytes.get(at..)?.first_chunk().copied().map(u16::from_le_bytes)
}

/// The kinds and bodies of the records of one substream, without those of the charts in it.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    let all = std::iter::from_fn(move || {
        let (kind, length) = (word(stream, 0)?, word(stream, 2)?);
        let body;
        (body, stream) = stream[4..].split_at_checked(length.into())?;
        depth += i32::from(kind == BEGINNING) - i32::from(kind == END);
        (depth > 0).then_some((depth, (kind, body)))
    });
    all.filter(|&(depth, _)| depth == 1).map(|(_, record)| record)
}

/// One for each style.
fn formats(stream: &[u8], is_1904: bool) -> Vec<CellFormat> {
    let code = |body: &[u8]| {
        let (id, length, is_wide) = (word(body, 0)?, word(body, 2)?, body.get(4)? & 1 == 1);
        let unit = |at: usize| if is_wide { word(body, 5 + 2 * at) } else { body.get(5 + at).map(|&byte| byte.into()) };
        Some((id, String::from_utf16_lossy(&Vec::from_iter((0..length.into()).map_while(unit)))))
    };
    let bodies = |wanted| records(stream).filter(move |&(kind, _)| kind == wanted).map(|(_, body)| body);
    let codes: HashMap<u16, String> = bodies(FORMAT).filter_map(code).collect();
    let format = |body| {
        let id = word(body, 2).unwrap_or_default();
        let code = codes.get(&id).map(String::as_str).or_else(|| ssfmt::format_code_from_id(id.into()));
        CellFormat::new(Some(id.into()), code.unwrap_or("General"), is_1904)
    };
    bodies(STYLE).map(format).collect()
}

/// The style of each cell of a sheet, and its hidden rows.
fn survey(stream: &[u8], sheet: usize) -> Option<(HashMap<Position, u16>, HashSet<u32>)> {
    let (_, entry) = records(stream).filter(|&(kind, _)| kind == SHEET).nth(sheet)?;
    let start = u32::from_le_bytes(*entry.first_chunk()?) as usize;
    let (mut styles, mut hidden) = (HashMap::new(), HashSet::new());
    for (kind, body) in records(stream.get(start..)?) {
        let at = || Some((u32::from(word(body, 0)?), u32::from(word(body, 2)?)));
        if kind == ROW && word(body, 12)? & IS_HIDDEN != 0 {
            hidden.insert(at()?.0);
        } else if CELLS.contains(&kind) {
            styles.insert(at()?, word(body, 4)?);
        } else if kind == RUN_OF_NUMBERS {
            let (row, first) = at()?;
            for (column, number) in (first..).zip(body[4..].chunks_exact(6)) {
                styles.insert((row, column), word(number, 0)?);
            }
        }
    }
    Some((styles, hidden))
}

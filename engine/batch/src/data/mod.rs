//! Records, and the files that they are read from.

mod cell;
mod delimited;
mod doubts;
mod groups;
mod header;
mod json;
mod store;
mod table;
mod workbook;

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use rjtex_read::Diagnostic;
use serde::Serialize;
use serde_json::value::RawValue;

pub use self::cell::composed;
pub(crate) use self::cell::{Cell, Content, Heading};
pub(crate) use self::store::Fields;
use self::store::{Address, Store};
use crate::number::Number;
use rjtex_driver::spelling::nearest;
use rjtex_driver::{Error, Failure};
use rjtex_io::text::{self, Language};
use rjtex_io::{Disk, Outside};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum DataKind {
    /// Cells between commas, tabs or other separators.
    #[cfg_attr(feature = "clap", value(alias = "tsv"))]
    Csv,
    Xlsx,
    /// An array of objects, or objects one after another as in JSON Lines.
    #[cfg_attr(feature = "clap", value(alias = "jsonl"))]
    Json,
    /// Excel 97 to 2003.
    Xls,
    /// An OpenDocument spreadsheet.
    Ods,
}

/// What is known about a data file. Whatever is left open is told from its contents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    pub kind: Option<DataKind>,
    /// A name such as `utf-8`, `cp932` or `euc-jp`.
    pub encoding: Option<String>,
    pub separator: Option<u8>,
    /// The row that has the names of the columns, from 1.
    pub header_row: Option<NonZeroUsize>,
    /// By default the first that is not hidden.
    pub sheet: Option<String>,
    /// Names that the header is likely to have, such as [a template's](crate::Template::names).
    pub expected: Vec<String>,
    /// Leave out the rows that a workbook hides, by hand or by a filter.
    pub skips_hidden: bool,
    /// Leave out the rows that seem to add up others.
    pub skips_totals: bool,
    /// The columns in which an empty cell means the one above it.
    pub fill_down: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    number: u32,
    address: Address,
}

/// The rows of a data file.
#[derive(Clone, Debug, Default)]
pub struct Records {
    heading: Arc<Heading>,
    header_row: Option<usize>,
    /// The keys of all objects, at any depth.
    keys: HashSet<String>,
    store: Store,
    rows: Vec<Row>,
    /// What is wrong with a row, by its number.
    faults: HashMap<u32, String>,
    /// The numbers of the rows that seem to add up others, in order.
    totals: Vec<u32>,
    notes: Vec<String>,
    /// All that its workbook has.
    sheets: Vec<String>,
    /// Where each group ends in `rows`.
    group_ends: Option<Vec<usize>>,
}

/// One row, or one group of rows: what a document is made from.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    records: &'a Records,
    rows: &'a [Row],
}

/// What is wrong with a file, before its name is attached.
struct Flaw {
    row: Option<usize>,
    message: String,
}

impl Flaw {
    fn new(row: impl Into<Option<usize>>, message: impl ToString) -> Self {
        Self { row: row.into(), message: message.to_string() }
    }

    fn in_file(self, name: &str) -> Failure {
        let Some(row) = self.row else { return Failure::new(format!("{name}: {}", self.message)) };
        let place = Diagnostic { file: Some(name.into()), line: row as u32, ..Diagnostic::default() };
        Box::new(Diagnostic { message: self.message, ..place }).into()
    }
}

/// The text of a file, without its byte order mark.
pub(crate) fn decode(name: &str, bytes: &[u8], label: Option<&str>) -> Result<String, Failure> {
    let encoding = match label.map(str::to_ascii_lowercase).as_deref() {
        None => text::encoding_of(bytes, Language::Japanese),
        Some("cp932") => encoding_rs::SHIFT_JIS,
        Some(label) => encoding_rs::Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Failure::new(format!("There is no encoding called `{label}'")))?,
    };
    let (text, encoding, is_damaged) = encoding.decode(bytes);
    if is_damaged {
        let line = text.split('\u{FFFD}').next().unwrap_or_default().matches('\n').count() + 1;
        let message = format!(
            "This line is not valid {}; save the file as UTF-8, or name its encoding with --encoding",
            encoding.name()
        );
        return Err(Flaw::new(line, message).in_file(name));
    }
    Ok(text.into_owned())
}

/// Many web applications give such a file the suffix `.xls`.
fn is_markup(text: &str) -> bool {
    let start = text.trim_start().chars().take(16).collect::<String>().to_ascii_lowercase();
    ["<html", "<!doctype", "<table", "<?xml", "<meta", "<head", "mime-version:"]
        .iter()
        .any(|tag| start.starts_with(tag))
}

impl Records {
    /// Reads a CSV, TSV, xlsx, xls, ods, JSON or JSON Lines file.
    pub fn open(path: impl AsRef<Path>, reading: &Reading) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let bytes = Disk.read(path.as_ref()).map_err(|cause| Error::Io(name.clone(), cause))?;
        Self::from_bytes(&name, &bytes, reading)
    }

    /// `name` is for messages, and its suffix is a hint.
    pub fn from_bytes(name: &str, bytes: &[u8], reading: &Reading) -> Result<Self, Error> {
        let suffix = name.rsplit_once('.').map(|(_, suffix)| suffix.to_ascii_lowercase()).unwrap_or_default();
        let read = if let Some(read) = workbook::read(bytes, reading) {
            read
        } else {
            let text = decode(name, bytes, reading.encoding.as_deref())?;
            let seems_json = match suffix.as_str() {
                "json" | "jsonl" | "ndjson" => true,
                "csv" | "tsv" => false,
                _ => json::begins(&text),
            };
            match reading.kind.map_or(seems_json, |kind| kind == DataKind::Json) {
                true => json::read(&text),
                false if reading.kind.is_none() && is_markup(&text) => Err(Flaw::new(
                    None,
                    "this is an HTML or XML file; open it in a spreadsheet program and save it as .xlsx or .csv",
                )),
                false => delimited::read(text, reading),
            }
        };
        Ok(read.map_err(|flaw| flaw.in_file(name))?)
    }

    /// Each value must serialize as a map, as a struct does. They are numbered from 1.
    pub fn from_values<T: Serialize>(values: impl IntoIterator<Item = T>) -> Result<Self, Error> {
        let mut records = Self::default();
        for (number, value) in (1..).zip(values) {
            let added = serde_json::to_string(&value).and_then(|text| json::add(&mut records, number, &text));
            added.map_err(|cause| Failure::new(format!("record {number}: {cause}")))?;
        }
        Ok(records)
    }

    /// What was in doubt when the file was read: the header's row, hidden rows and rows of totals.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The error suggests the nearest column.
    pub fn check_column(&self, name: &str) -> Result<(), Error> {
        let exists = self.rows.is_empty() || self.heading.position(name).is_some();
        if exists { Ok(()) } else { Err(Failure::new(self.unknown_column(name, &self.heading.names)).into()) }
    }

    /// The records, in the order of their first rows.
    pub fn to_vec(&self) -> Vec<Record<'_>> {
        let Some(ends) = &self.group_ends else {
            return self.rows.chunks(1).map(|rows| Record { records: self, rows }).collect();
        };
        let bounds = std::iter::once(&0).chain(ends).zip(ends);
        bounds.map(|(&start, &end)| Record { records: self, rows: &self.rows[start..end] }).collect()
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn row_at(&self, position: usize) -> Option<Record<'_>> {
        Some(Record { records: self, rows: self.rows.get(position..=position)? })
    }

    fn push(&mut self, number: usize, fields: &Fields, fault: Option<String>) {
        self.rows.push(Row { number: number as u32, address: self.store.add(fields) });
        self.faults.extend(fault.map(|fault| (number as u32, fault)));
    }

    fn unknown_column(&self, name: &str, known: &[String]) -> String {
        let known = || known.iter().map(String::as_str).filter(|name| !name.is_empty());
        let list = || known().collect::<Vec<_>>().join(", ");
        match (nearest(name, known()), self.header_row) {
            (Some(near), _) => format!("There is no column `{name}'; did you mean `{near}'?"),
            (None, Some(row)) if self.sheets.len() > 1 => format!(
                "There is no column `{name}'; the header is row {row}, which has: {}; --sheet chooses among: {}",
                list(),
                self.sheets.join(", ")
            ),
            (None, Some(row)) => format!("There is no column `{name}'; the header is row {row}, which has: {}", list()),
            (None, None) => format!("There is no column `{name}'; there are: {}", list()),
        }
    }
}

impl<'a> Record<'a> {
    /// The number of its first row: as a spreadsheet shows it, or the line in JSON Lines, or the place in an array.
    pub fn row(self) -> usize {
        self.rows[0].number as usize
    }

    /// The numbers of all its rows.
    pub fn rows(self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(|row| row.number as usize)
    }

    /// The text in a column of its first row.
    pub fn get(self, column: &str) -> Option<String> {
        self.cell(column).filter(|_| !self.records.faults.contains_key(&self.rows[0].number)).map(|cell| cell.shown)
    }

    /// That text, if it can stand for the record. The error names a cell that holds an error or a bare formula.
    pub fn key(self, column: &str) -> Result<String, String> {
        if let Some(fault) = self.fault() {
            return Err(fault.into());
        }
        let cell = self.cell(column).unwrap_or_default();
        cell.flaw().map_or(Ok(cell.shown), |flaw| Err(format!("{}: {flaw}", self.cell_name(column))))
    }

    /// Such as `C5 (金額)`.
    pub fn cell_name(self, column: &str) -> String {
        self.heading().cell_name(self.row(), self.heading().position(column).unwrap_or_default())
    }

    /// What is wrong with one of its rows, so that it cannot be typeset.
    pub fn fault(self) -> Option<&'a str> {
        self.rows.iter().find_map(|row| self.records.faults.get(&row.number)).map(String::as_str)
    }

    /// Bytes that differ whenever the names or the cells of two records do, wherever they stand in their files.
    pub fn fingerprint(self) -> Vec<u8> {
        let names = self.heading().is_of_table.then_some(&self.heading().names);
        let rows = Vec::from_iter(self.fields().map(|(_, fields)| fields));
        postcard::to_stdvec(&(self.is_group(), names, rows)).unwrap_or_default()
    }

    fn cell(self, column: &str) -> Option<Cell> {
        match self.fields().next()?.1 {
            Fields::Cells(cells) => cells.into_iter().nth(self.heading().position(column)?),
            Fields::Json(text) => {
                let field = serde_json::from_str::<HashMap<String, &RawValue>>(&text).ok()?.remove(column)?.get();
                let other = || Number::parse_scientific(field).map(|number| number.to_string());
                let truth = || matches!(field, "true" | "false").then(|| field.into());
                Some(Cell::new(serde_json::from_str(field).ok().or_else(other).or_else(truth)?, Content::Text))
            }
        }
    }

    /// With each row's number.
    pub(crate) fn fields(self) -> impl Iterator<Item = (usize, Fields)> {
        self.rows.iter().map(move |row| (row.number as usize, self.records.store.get(row.address)))
    }

    pub(crate) fn heading(self) -> &'a Arc<Heading> {
        &self.records.heading
    }

    pub(crate) fn is_group(self) -> bool {
        self.records.group_ends.is_some()
    }

    /// Whether any record of the file has this key.
    pub(crate) fn has_key(self, name: &str) -> bool {
        self.records.keys.contains(name)
    }

    pub(crate) fn unknown_column(self, name: &str, known: &[String]) -> String {
        self.records.unknown_column(name, known)
    }
}

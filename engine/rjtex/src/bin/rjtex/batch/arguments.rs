//! The options of `rjtex batch`.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use rjtex::batch::DataKind;

use super::names::Pattern;
use crate::arguments::seconds;
use crate::packages::FetchArguments;
use crate::pdf_arguments::PdfArguments;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("destination").required(true).multiple(true))]
pub struct Arguments {
    /// A TeX document with \VAR{column} and \BLOCK{statement} in it
    pub(super) template: PathBuf,

    /// A CSV, TSV, xlsx, xls, ods, JSON or JSON Lines file, or - for standard input
    #[arg(default_value = "-")]
    pub(super) data: PathBuf,

    /// The folder that gets a PDF file for each record
    #[arg(long, value_name = "DIR", group = "destination")]
    pub(super) out: Option<PathBuf>,

    /// Each file's name, with {COLUMN} for a value and {#} for the row [default: the group's value, or {#}]
    #[arg(long, value_name = "PATTERN")]
    pub(super) name: Option<Pattern>,

    /// Make one PDF file of all records, with its fonts embedded once
    #[arg(long, value_name = "FILE", group = "destination")]
    pub(super) merge: Option<PathBuf>,

    /// In the merged file, begin each record on a new sheet, with a blank page where one is needed
    #[arg(long, requires = "merge")]
    pub(super) duplex: bool,

    /// In the merged file, give each record a bookmark, with {COLUMN} for a value
    #[arg(long, value_name = "PATTERN", requires = "merge")]
    pub(super) bookmark: Option<Pattern>,

    /// Encrypt each file, so that it opens only with the password in COLUMN
    #[arg(long, value_name = "COLUMN", conflicts_with_all = ["merge", "pdf_standard", "password_file", "password_env"])]
    pub(super) password_column: Option<String>,

    /// Make only the first record, as FILE, and leave --out and --merge alone
    #[arg(long, value_name = "FILE", group = "destination", num_args = 0..=1, default_missing_value = "preview.pdf")]
    pub(super) preview: Option<PathBuf>,

    /// Make one document of the rows that have the same value in COLUMN
    #[arg(long, value_name = "COLUMN")]
    pub(super) group_by: Option<String>,

    /// Make one document of every N rows that are taken, as for a sheet of labels
    #[arg(long, value_name = "N", conflicts_with = "group_by")]
    pub(super) group_size: Option<NonZeroUsize>,

    /// Take only the records for which an expression of the template's language is true
    #[arg(long = "where", value_name = "EXPRESSION")]
    pub(super) condition: Option<String>,

    /// Take only the records that have one of these rows, such as 5,10-20,100-
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = rows)]
    pub(super) rows: Vec<RangeInclusive<usize>>,

    /// How many records are typeset at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub(super) jobs: Option<NonZeroUsize>,

    /// Make only the records whose rows, template or inputs have changed, or whose files are missing
    #[arg(long)]
    pub(super) resume: bool,

    /// Take only the Kth of every N records
    #[arg(long, value_name = "K/N", value_parser = shard)]
    pub(super) shard: Option<(usize, usize)>,

    /// How long one record may take [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,

    /// Print the summary as JSON
    #[arg(long)]
    pub(super) json: bool,

    /// Also write each record's TeX source and log into the folder
    #[arg(long, requires = "out")]
    pub(super) keep: bool,

    #[command(flatten, next_help_heading = "Data")]
    pub(super) reading: DataArguments,

    #[command(flatten, next_help_heading = "PDF")]
    pub(super) pdf: PdfArguments,

    #[command(flatten, next_help_heading = "Engine")]
    pub(super) engine: EngineArguments,
}

#[derive(clap::Args)]
pub(super) struct DataArguments {
    /// [default: from the name and the contents]
    #[arg(long, value_name = "KIND")]
    pub(super) data_format: Option<DataKind>,

    /// Such as utf-8, cp932 or euc-jp [default: from the contents]
    #[arg(long, value_name = "NAME")]
    pub(super) encoding: Option<String>,

    /// The character between cells, or `tab` [default: from the contents]
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    pub(super) separator: Option<u8>,

    /// The row that names the columns [default: the first after any title]
    #[arg(long, value_name = "N")]
    pub(super) header_row: Option<NonZeroUsize>,

    /// The sheet of a workbook [default: the first]
    #[arg(long, value_name = "NAME")]
    pub(super) sheet: Option<String>,

    /// Give the template another table: NAME=FILE, NAME=FILE#SHEET, or a sheet of the data by its name
    #[arg(long, value_name = "TABLE")]
    pub(super) lookup: Vec<String>,

    /// Leave out such rows
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    pub(super) skip: Vec<Skipped>,

    /// Take an empty cell of COLUMN to mean the one above it
    #[arg(long, value_name = "COLUMN")]
    pub(super) fill_down: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Skipped {
    /// Those that a workbook hides
    Hidden,
    /// Those that seem to add up others
    Totals,
}

#[derive(clap::Args)]
pub(super) struct EngineArguments {
    /// A built-in format or NAME.fmt [default: from the template]
    #[arg(long, value_name = "NAME")]
    pub(super) fmt: Option<String>,

    /// Run exactly N passes over each record [default: as many as it needs]
    #[arg(long, value_name = "N")]
    pub(super) passes: Option<NonZeroUsize>,

    /// Ignore installed TeX trees
    #[arg(long)]
    pub(super) no_texmf: bool,

    #[command(flatten)]
    pub(super) fetching: FetchArguments,

    /// Imitate the engines of this year's TeX Live [default: the installed tree's, or else the current one]
    #[arg(long, value_name = "YEAR", value_parser = crate::arguments::year)]
    pub(super) texlive: Option<u16>,

    /// Let the template read only its own folder and the TeX trees
    #[arg(long)]
    pub(super) untrusted: bool,

    /// Fail a record that has a character which cannot be printed, or text off the paper or over its neighbour
    #[arg(long)]
    pub(super) strict: bool,

    /// Reproduce even the faults of the reference engines
    #[arg(long)]
    pub(super) faithful: bool,

    /// Run the whole template for every record
    #[arg(long)]
    pub(super) no_snapshot: bool,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parsed = text.split_once('/').and_then(|(part, parts)| part.parse().ok().zip(parts.parse().ok()));
    parsed.filter(|(part, parts)| (1..=*parts).contains(part)).ok_or("expected K/N with K from 1 to N, such as 2/4")
}

fn rows(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let bound = |text: &str, open| if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() };
    let range = bound(first, 1).zip(bound(last, usize::MAX)).map(|(first, last)| first..=last);
    range
        .filter(|range| !range.is_empty() && !text.is_empty())
        .ok_or("expected a row or a range of rows, such as 5 or 10-20")
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[only] => Ok(only),
        _ => Err("expected one ASCII character, or `tab'"),
    }
}

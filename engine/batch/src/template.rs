//! A document with holes, and the source that it becomes for a record.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use minijinja::{ErrorKind, OutputSpan, OutputSpanKind};
use rjtex_driver::{Error, Failure, Options, Start};
use rjtex_io::{Disk, Outside};
use rjtex_read::Diagnostic;

use super::data::decode;
use super::fill::lookup::Table;
use super::fill::{self, Miss, Output, Program, Stop, Tables};
use super::{Record, Records, literal};

const USUAL_TIME_LIMIT: Duration = Duration::from_secs(60);

/// A TeX document in which `\VAR{…}` and `\BLOCK{…}` are minijinja's expressions and statements.
pub struct Template {
    /// How it is typeset. The time limit is for each record, and is a minute unless it is changed.
    pub options: Options,
    name: String,
    program: Program,
    tables: Tables,
}

/// An expression of the templates' language that is true for some records.
pub struct Condition(Program);

pub(crate) struct Filled {
    pub text: String,
    /// The template's line for each line of the text, or 0.
    lines: Vec<u32>,
    pub warnings: Vec<String>,
}

/// What filling in all the records has shown.
#[derive(Default)]
pub(crate) struct Survey {
    /// The first that could be filled in.
    pub sample: Option<Filled>,
    /// How many of its bytes all the others have too, if there are others.
    pub shared: Option<usize>,
    /// By position. One that has run out of time is not to be tried again.
    pub failures: HashMap<usize, Failure>,
}

/// Why a record cannot be filled in.
struct Gap {
    failure: Failure,
    /// Whether no record could be: the template names a column or a filter that does not exist.
    is_general: bool,
}

impl Template {
    /// Reads a file in any Japanese encoding. The files that it names are looked for in its folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let unreadable = |cause| Error::Io(path.display().to_string(), cause);
        let text = decode(&path.display().to_string(), &Disk.read(path).map_err(unreadable)?, None)?;
        let mut template = Self::new(&path.file_name().unwrap_or_default().to_string_lossy(), &text)?;
        template.options.working_folder = Disk.absolute(path).map_err(unreadable)?.with_file_name("");
        Ok(template)
    }

    /// `name` is for messages and `\jobname`.
    pub fn new(name: &str, text: &str) -> Result<Self, Error> {
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        let mut options = Options::new(Start::Text { name: name.into(), text: text.clone() });
        options.timeout = Some(USUAL_TIME_LIMIT);
        let program =
            Program::new(name, &text).map_err(|stop| failure(name, &text, stop.offset, describe(&stop.error)))?;
        Ok(Self { options, name: name.into(), program, tables: Tables::new() })
    }

    /// The words in its expressions, among which are the columns that it uses.
    pub fn names(&self) -> Vec<String> {
        fill::names(self.source())
    }

    /// Gives the template a list of rows under that name, in which the filter `lookup` finds one.
    pub fn add_table(&mut self, name: &str, records: Records) {
        self.tables.insert(name.into(), Arc::new(Table::new(name, records)));
    }

    /// Whether a record meets a condition, which sees all that the template does. An error is one for any record, such as
    /// an unknown column; the inner one is this record's own.
    pub fn test(&self, condition: &Condition, record: Record) -> Result<Result<bool, Failure>, Error> {
        if let Some(fault) = record.fault() {
            return Ok(Err(Failure::new(fault)));
        }
        match condition.0.run(record, &self.tables, self.options.timeout) {
            Ok(output) => Ok(Ok(!output.marked.is_empty())),
            Err(stop) => match explain(*stop, None, record) {
                (message, true) => Err(Failure::new(message).into()),
                (message, false) => Ok(Err(Failure::new(message))),
            },
        }
    }

    /// The TeX source for a record. It is a whole document, which gives the same file as the record does in a batch.
    pub fn fill(&self, record: Record) -> Result<String, Failure> {
        self.filled(record).map(|filled| filled.text)
    }

    pub(crate) fn filled(&self, record: Record) -> Result<Filled, Failure> {
        self.try_to_fill(record).map_err(|gap| gap.failure)
    }

    pub(crate) fn survey(&self, records: &[Record]) -> Result<Survey, Failure> {
        let mut survey = Survey::default();
        for (position, &record) in records.iter().enumerate() {
            match (self.try_to_fill(record), &survey.sample) {
                (Err(gap), _) if gap.is_general => return Err(gap.failure),
                (Err(gap), _) => survey.failures.extend([(position, gap.failure)]),
                (Ok(filled), None) => survey.sample = Some(filled),
                (Ok(filled), Some(sample)) => {
                    let length = survey.shared.unwrap_or_else(|| last_line_start(&sample.text));
                    let pairs = sample.text.bytes().zip(filled.text.bytes()).take(length);
                    survey.shared = Some(pairs.take_while(|(one, other)| one == other).count());
                }
            }
        }
        Ok(survey)
    }

    fn try_to_fill(&self, record: Record) -> Result<Filled, Gap> {
        if let Some(fault) = record.fault() {
            return Err(Gap { failure: Failure::new(fault), is_general: false });
        }
        let output = self.program.run(record, &self.tables, self.options.timeout);
        let Output { marked, spans, warnings } = output.map_err(|stop| self.gap(*stop, record))?;
        let mut filled = Filled { text: literal::PROLOGUE.into(), lines: vec![0], warnings };
        let mut start = 0;
        for line in marked.split('\n') {
            literal::finish_line(line, &mut filled.text);
            filled.text.push('\n');
            filled.lines.push(template_line(&marked, &spans, start + line.len() - line.trim_ascii_start().len()));
            start += line.len() + 1;
        }
        Ok(filled)
    }

    fn gap(&self, stop: Stop, record: Record) -> Gap {
        let line = stop.error.line().and_then(|line| self.source().lines().nth(line - 1)).unwrap_or_default();
        let offset = stop.offset;
        let (message, is_general) = explain(stop, Some(line), record);
        Gap { failure: failure(&self.name, self.source(), offset, message), is_general }
    }

    /// Its text.
    pub fn source(&self) -> &str {
        if let Start::Text { text, .. } = &self.options.start { text } else { "" }
    }

    /// Moves an error from the line of the filled text to that of the template.
    pub(crate) fn locate(&self, filled: &Filled, error: &mut Diagnostic) {
        if error.file.as_deref().is_some_and(|file| file.trim_start_matches("./") == self.name) {
            (error.file, error.line) = (Some(self.name.clone()), self.own_line(filled, error.line, &error.message));
        }
    }

    /// Likewise for a warning that begins with its place.
    pub(crate) fn locate_warning(&self, filled: &Filled, warning: String) -> String {
        let place = warning.strip_prefix(&self.name).and_then(|rest| rest.strip_prefix(':')?.split_once(':'));
        let Some((Ok(line), text)) = place.map(|(line, text)| (line.parse(), text)) else { return warning };
        format!("{}:{}:{text}", self.name, self.own_line(filled, line, text))
    }

    fn own_line(&self, filled: &Filled, line: u32, message: &str) -> u32 {
        let index = (line as usize).saturating_sub(1);
        // A character that cannot be printed has been looked for in the template's own file.
        let character = message.split_once(" (U+").and_then(|(before, _)| before.chars().next_back());
        if character.zip(self.source().lines().nth(index)).is_some_and(|(character, text)| text.contains(character)) {
            return line;
        }
        filled.lines.get(index).or(filled.lines.last()).copied().unwrap_or(0).max(1)
    }
}

impl Condition {
    pub fn new(expression: &str) -> Result<Self, Error> {
        let program = Program::new("condition", &format!(r"\BLOCK{{if {expression}}}yes\BLOCK{{endif}}"));
        Ok(Self(program.map_err(|stop| Failure::new(describe(&stop.error)))?))
    }
}

/// The message, and whether it holds for every record. A missing name is to blame only if it stands on the `line`.
fn explain(Stop { error, miss, .. }: Stop, line: Option<&str>, record: Record) -> (String, bool) {
    let is_unknown =
        matches!(error.kind(), ErrorKind::UnknownFilter | ErrorKind::UnknownFunction | ErrorKind::UnknownTest);
    match miss.filter(|miss| !is_unknown && line.is_none_or(|line| line.contains(&miss.name))) {
        Some(Miss { name, others, is_in_lookup: true }) => {
            (format!("The table that is looked up has no `{name}'; it has: {}", others.join(", ")), false)
        }
        Some(Miss { name, .. }) if record.has_key(&name) => (format!("This record has no `{name}'"), false),
        Some(Miss { name, others, .. }) => (record.unknown_column(&name, &others), true),
        None => (describe(&error), is_unknown),
    }
}

fn failure(name: &str, source: &str, offset: usize, message: String) -> Failure {
    let (before, after) = source.split_at_checked(offset).unwrap_or_default();
    let [read, unread] = [before.rsplit('\n').next(), after.split('\n').next()].map(|part| part.unwrap_or("").into());
    let line = before.matches('\n').count() as u32 + 1;
    Box::new(Diagnostic { message, help: String::new(), file: Some(name.into()), line, read, unread }).into()
}

/// Even records that are all alike must be paused before their end.
fn last_line_start(text: &str) -> usize {
    text.trim_end().rfind('\n').map_or(0, |end| end + 1)
}

fn template_line(output: &str, spans: &[OutputSpan], at: usize) -> u32 {
    let position = spans.partition_point(|span| span.output_range().end <= at);
    let Some(span) = spans.get(position).or(spans.last()) else { return 0 };
    let before = output.get(span.output_range().start..at).filter(|_| span.kind() == OutputSpanKind::Raw);
    (span.line() + before.map_or(0, |before| before.matches('\n').count())) as u32
}

fn describe(error: &minijinja::Error) -> String {
    match (error.kind(), error.detail()) {
        (ErrorKind::OutOfFuel, _) => "The template takes too long to fill in".into(),
        (ErrorKind::InvalidOperation, Some(detail)) => detail.into(),
        (kind, Some(detail)) => format!("{kind}: {detail}"),
        (kind, None) => kind.to_string(),
    }
}

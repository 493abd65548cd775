//! What is known and found out while one record is filled in.
//!
//! To a template every cell is a string, so that all that minijinja does with strings works on it. The value behind a
//! cell and its place are kept here, under the address of that string, which stays the same wherever it is passed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use minijinja::value::Object;
use minijinja::{Error, ErrorKind, State, Value};
use rjtex_io::lock;

use super::values::{Result, invalid};
use crate::data::{Cell, Content, Heading};

/// The name under which filters find the session.
pub(super) const SESSION: &str = "__session";

/// A name that was asked for in vain, and those that there were. minijinja does not say which name was undefined.
#[derive(Debug)]
pub(crate) struct Miss {
    pub name: String,
    pub others: Vec<String>,
    pub is_in_lookup: bool,
}

/// A row, or an object of JSON.
#[derive(Debug)]
pub(super) struct Line {
    /// That of the table, unless it is the records' own.
    pub table: Option<Arc<str>>,
    pub heading: Arc<Heading>,
    pub number: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    shown: Arc<str>,
    pub content: Content,
    /// `None` for a date that has been calculated.
    place: Option<(Arc<Line>, usize)>,
}

impl Source {
    fn name(&self) -> Option<String> {
        let (line, column) = self.place.as_ref()?;
        let table = line.table.as_ref().map(|table| format!(" in {table}")).unwrap_or_default();
        Some(line.heading.cell_name(line.number, *column) + &table)
    }

    pub fn column(&self) -> Option<&str> {
        self.place.as_ref().and_then(|(line, column)| line.heading.names.get(*column)).map(String::as_str)
    }

    fn flaw(&self) -> Option<String> {
        Some(format!("{}: {}", self.name()?, Cell::new(&*self.shown, self.content).flaw()?))
    }
}

#[derive(Debug, Default)]
pub(super) struct Findings {
    pub miss: Option<Miss>,
    /// It fails the record even if the template has gone on.
    pub fault: Option<String>,
    pub warnings: Vec<String>,
    /// The error cells that have been looked at. A template may test one, but not print it.
    errors: Vec<Source>,
}

#[derive(Debug)]
pub(crate) struct Session {
    deadline: Option<(Instant, Duration)>,
    sources: Mutex<HashMap<usize, Source>>,
    findings: Mutex<Findings>,
}

impl Object for Session {}

impl Session {
    pub(super) fn new(time_limit: Option<Duration>) -> Self {
        let deadline = time_limit.and_then(|limit| Some((Instant::now().checked_add(limit)?, limit)));
        Self { deadline, sources: Mutex::default(), findings: Mutex::default() }
    }

    pub fn of(state: &State) -> Result<Arc<Self>> {
        state.lookup(SESSION).and_then(|value| value.downcast_object()).ok_or_else(|| ErrorKind::UndefinedError.into())
    }

    pub(super) fn finish(&self) -> Findings {
        std::mem::take(&mut lock(&self.findings))
    }

    pub fn mind_the_time(&self) -> Result<()> {
        match self.deadline.filter(|&(deadline, _)| Instant::now() > deadline) {
            Some((_, limit)) => Err(invalid(format!("The time limit of {} s has passed", limit.as_secs_f64()))),
            None => Ok(()),
        }
    }

    pub(super) fn admit(&self, cell: &Cell, place: Option<(Arc<Line>, usize)>) -> Value {
        let shown: Arc<str> = cell.shown.as_str().into();
        let source = Source { shown: Arc::clone(&shown), content: cell.content, place };
        lock(&self.sources).insert(shown.as_ptr().addr(), source);
        shown.into()
    }

    /// `None` unless the value is a cell.
    pub fn source(&self, value: &Value) -> Option<Source> {
        lock(&self.sources).get(&value.as_str()?.as_ptr().addr()).cloned()
    }

    /// For a cell with a flaw, as the template asks for it.
    pub(super) fn hand_out(&self, value: &Value) -> Value {
        match self.source(value) {
            Some(source) if source.content == Content::Uncalculated => {
                let fault = source.flaw().unwrap_or_default();
                lock(&self.findings).fault.get_or_insert_with(|| fault.clone());
                return invalid(fault).into();
            }
            source => lock(&self.findings).errors.extend(source),
        }
        value.clone()
    }

    /// Fails if the text has been made of an error cell.
    pub(super) fn check(&self, value: &Value, text: &str) -> Result<()> {
        let found = lock(&self.findings).errors.iter().rfind(|error| text.contains(&*error.shown)).cloned();
        let flaw = found.and_then(|found| self.source(value).unwrap_or(found).flaw());
        flaw.map_or(Ok(()), |flaw| Err(invalid(flaw)))
    }

    pub(super) fn note_miss(&self, miss: Miss) {
        lock(&self.findings).miss = Some(miss);
    }

    pub fn warn(&self, warning: String) {
        let warnings = &mut lock(&self.findings).warnings;
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// An error that names the cell, if the value is one.
    pub fn blame(&self, value: &Value, message: impl AsRef<str>) -> Error {
        let name = self.source(value).and_then(|source| source.name());
        invalid(name.map(|name| name + ": ").unwrap_or_default() + message.as_ref())
    }
}

//! A record as the names and values that a template sees.

use std::collections::BTreeMap;
use std::sync::Arc;

use minijinja::Value;
use minijinja::value::{Enumerator, Object};
use serde_json::value::RawValue;

use super::lookup::Rows;
use super::session::{Line, SESSION};
use super::{Miss, Session, Tables};
use crate::Record;
use crate::data::{Cell, Content, Fields, Heading};
use crate::number::Number;

pub(super) fn context(record: Record, tables: &Tables, session: &Arc<Session>) -> Value {
    let table = |(name, table): (&String, _)| (name.clone(), Value::from_object(Rows::new(table, session)));
    Value::from_object(Context {
        rows: rows(record, None, session).collect(),
        is_grouped: record.is_group(),
        tables: tables.iter().map(table).collect(),
        session: Arc::clone(session),
    })
}

pub(super) fn rows(record: Record, table: Option<&Arc<str>>, session: &Arc<Session>) -> impl Iterator<Item = Value> {
    record.fields().map(move |(number, fields)| {
        let line = Arc::new(Line { table: table.cloned(), heading: Arc::clone(record.heading()), number });
        match fields {
            Fields::Cells(cells) => {
                let has_flaw = |cell: &Cell| matches!(cell.content, Content::Error | Content::Uncalculated);
                let field = |(column, cell)| (session.admit(cell, Some((Arc::clone(&line), column))), has_flaw(cell));
                let fields = cells.iter().enumerate().map(field).collect();
                Value::from_object(Row { line, fields, session: Arc::clone(session) })
            }
            Fields::Json(text) => json(&text, (&line, 0), session),
        }
    })
}

/// The text is known to be valid, and not too deep.
fn json(text: &str, (line, column): (&Arc<Line>, usize), session: &Arc<Session>) -> Value {
    match text.as_bytes().first() {
        Some(b'{') => {
            let fields: BTreeMap<String, &RawValue> = serde_json::from_str(text).unwrap_or_default();
            let heading = Arc::new(Heading { names: fields.keys().cloned().collect(), is_of_table: false });
            let line = Arc::new(Line { table: line.table.clone(), heading, number: line.number });
            let field = |(column, raw): (_, &&RawValue)| (json(raw.get(), (&line, column), session), false);
            let fields = fields.values().enumerate().map(field).collect();
            Value::from_object(Row { line, fields, session: Arc::clone(session) })
        }
        Some(b'[') => {
            let items: Vec<&RawValue> = serde_json::from_str(text).unwrap_or_default();
            items.iter().map(|item| json(item.get(), (line, column), session)).collect()
        }
        Some(b'"') => {
            let cell = Cell::new(serde_json::from_str::<String>(text).unwrap_or_default(), Content::Text);
            session.admit(&cell, Some((Arc::clone(line), column)))
        }
        Some(b't' | b'f') => (text == "true").into(),
        Some(b'n') => ().into(),
        _ => Number::parse_scientific(text).map_or_else(|| text.into(), Value::from),
    }
}

#[derive(Debug)]
struct Row {
    line: Arc<Line>,
    /// Each with whether it has a flaw.
    fields: Vec<(Value, bool)>,
    session: Arc<Session>,
}

impl Row {
    fn get(&self, name: &str) -> Option<Value> {
        let (value, has_flaw) = self.fields.get(self.line.heading.position(name)?)?;
        Some(if *has_flaw { self.session.hand_out(value) } else { value.clone() })
    }

    fn names(&self) -> impl Iterator<Item = &String> {
        self.line.heading.names.iter().filter(|name| !name.is_empty())
    }
}

impl Object for Row {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let name = key.as_str()?;
        self.get(name).or_else(|| {
            let (others, is_in_lookup) = (self.names().cloned().collect(), self.line.table.is_some());
            self.session.note_miss(Miss { name: name.into(), others, is_in_lookup });
            None
        })
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.names().map(Value::from).collect())
    }
}

/// The names of a template: the first row's columns, `record` for that row, `rows`, and the tables for looking up.
#[derive(Debug)]
struct Context {
    rows: Vec<Value>,
    is_grouped: bool,
    tables: BTreeMap<String, Value>,
    session: Arc<Session>,
}

impl Object for Context {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let first = self.rows.first()?;
        let row = || first.downcast_object::<Row>();
        match key.as_str()? {
            SESSION => Some(Value::from_dyn_object(Arc::clone(&self.session))),
            "rows" => row()?.get("rows").filter(|_| !self.is_grouped).or_else(|| Some(self.rows.clone().into())),
            "record" => row()?.get("record").or_else(|| Some(first.clone())),
            name if let Some(table) = self.tables.get(name) => Some(table.clone()),
            name if name.starts_with("__") || matches!(name, "range" | "dict" | "namespace" | "fail") => {
                row()?.get(name)
            }
            _ => row()?.get_value(key),
        }
    }
}

//! A second table, in which a template looks rows up.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use minijinja::value::{Enumerator, Kwargs, Object, ObjectRepr};
use minijinja::{State, Value};
use rjtex_io::lock;

use super::values::{Result, invalid};
use super::{Session, context};
use crate::Records;

/// The positions of the rows that have each text.
type Index = HashMap<String, Vec<usize>>;

#[derive(Debug)]
pub(crate) struct Table {
    name: Arc<str>,
    records: Records,
    /// By column.
    indexes: Mutex<HashMap<String, Arc<Index>>>,
}

impl Table {
    pub fn new(name: &str, records: Records) -> Self {
        Self { name: name.into(), records, indexes: Mutex::default() }
    }

    /// A row that cannot be read could be the one that is wanted.
    fn index(&self, column: &str) -> Result<Arc<Index>> {
        let mut indexes = lock(&self.indexes);
        if !indexes.contains_key(column) {
            self.records.check_column(column).map_err(|error| invalid(format!("{}: {error}", self.name)))?;
            let mut index = Index::new();
            for (position, row) in (0..).map_while(|position| Some((position, self.records.row_at(position)?))) {
                let key =
                    row.key(column).map_err(|fault| invalid(format!("{}, row {}: {fault}", self.name, row.row())))?;
                index.entry(key).or_default().push(position);
            }
            indexes.insert(column.into(), Arc::new(index));
        }
        Ok(Arc::clone(&indexes[column]))
    }
}

/// A table as one record's template has it.
#[derive(Debug)]
pub(super) struct Rows {
    table: Arc<Table>,
    session: Arc<Session>,
    made: Mutex<HashMap<usize, Value>>,
}

impl Rows {
    pub fn new(table: &Arc<Table>, session: &Arc<Session>) -> Self {
        Self { table: Arc::clone(table), session: Arc::clone(session), made: Mutex::default() }
    }

    fn row(&self, position: usize) -> Option<Value> {
        let (name, record) = (&self.table.name, self.table.records.row_at(position)?);
        let make = || match record.fault() {
            Some(fault) => invalid(format!("{name}, row {}: {fault}", record.row())).into(),
            None => context::rows(record, Some(name), &self.session).next().unwrap_or_default(),
        };
        Some(lock(&self.made).entry(position).or_insert_with(make).clone())
    }
}

impl Object for Rows {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Seq
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.row(key.as_usize()?)
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Seq(self.table.records.row_count())
    }
}

/// The one row that has `key` in a column. With `all=true`, a list of any number of them.
pub(crate) fn lookup(state: &State, table: &Value, column: &str, key: &Value, options: Kwargs) -> Result<Value> {
    let (session, wants_all) = (Session::of(state)?, options.get::<Option<bool>>("all")? == Some(true));
    options.assert_all_used()?;
    let Some(rows) = table.downcast_object_ref::<Rows>() else {
        return Err(session
            .text(table)
            .err()
            .filter(|_| table.is_undefined())
            .unwrap_or_else(|| invalid("`lookup' needs a table that --lookup has named")));
    };
    let (Table { name, records, .. }, text, index) = (&*rows.table, session.text(key)?, rows.table.index(column)?);
    match index.get(text.trim()).map_or(&[][..], Vec::as_slice) {
        positions if wants_all => Ok(positions.iter().filter_map(|&position| rows.row(position)).collect()),
        [] => Err(session.blame(key, format!("No row of {name} has `{text}' for `{column}'"))),
        &[only] => Ok(rows.row(only).unwrap_or_default()),
        &[one, other, ..] => {
            let [one, other] = [one, other].map(|position| records.row_at(position).map_or(0, |row| row.row()));
            Err(session.blame(key, format!("Rows {one} and {other} of {name} both have `{text}' for `{column}'")))
        }
    }
}

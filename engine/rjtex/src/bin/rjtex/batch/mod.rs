//! `rjtex batch`: a PDF file for each record of a data file.

mod arguments;
mod desk;
mod digests;
mod ledger;
mod names;
mod sources;
mod stamps;
mod stock;
mod tally;

use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use rjtex::batch::{Batch, Condition, Record, Records, Template};

pub use self::arguments::Arguments;
use self::desk::Desk;
use self::names::Pattern;
use self::sources::Sources;
use self::tally::Tally;
use crate::Failure;

/// A record whose condition could not be tested, and why.
type Untested<'a> = (Record<'a>, rjtex::Failure);

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let started = Instant::now();
        let mut sources = Sources::read(self)?;
        if let Some(size) = self.group_size {
            self.gather(&mut sources, size)?;
        }
        let Sources { template, data, .. } = &sources;
        let mut records = data.to_vec();
        self.check(data, &records)?;
        let mut desk = Desk::open(self, &sources, &records)?;
        let mut untested = if self.group_size.is_some() { Vec::new() } else { self.select(template, &mut records)? };
        self.take_share(&mut records);
        self.take_share(&mut untested);
        let mut tally = Tally::new(records.len() + untested.len());
        tally.summary.notes.clone_from(&sources.notes);
        for (record, failure) in untested {
            tally.fail(record.row(), None, failure);
        }
        let earlier = desk.plan(&mut records, &mut tally);

        let mut batch = Batch::new(template);
        (batch.separates, batch.merges) = (self.preview.is_some() || self.out.is_some(), self.merged_file().is_some());
        batch.jobs = self.jobs.unwrap_or(batch.jobs);
        (batch.is_duplex, batch.password_column) = (self.duplex, self.password_column.as_deref());
        let title = self
            .bookmark
            .as_ref()
            .map(|pattern| |record: Record| pattern.text(record).unwrap_or_else(|_| record.row().to_string()));
        batch.bookmark = title.as_ref().map(|title| title as _);
        let terminal = tally.terminal();
        batch.terminal = &terminal;
        let earlier = |record: Record| earlier.get(&record.row()).cloned();
        let merged = batch.resume(&records, &earlier, |record, outcome| desk.file(record, outcome, &mut tally))?;
        desk.close(merged, &mut tally)?;
        tally.summary.seconds = started.elapsed().as_millis() as f64 / 1000.0;
        Ok(ExitCode::from(u8::from(!tally.finish(self.json)?)))
    }

    fn pattern(&self) -> Pattern {
        self.name.clone().unwrap_or_else(|| Pattern::of_column(self.group_by.as_deref()))
    }

    fn folder(&self) -> Option<&Path> {
        self.out.as_deref().filter(|_| self.preview.is_none())
    }

    fn merged_file(&self) -> Option<&Path> {
        self.merge.as_deref().filter(|_| self.preview.is_none())
    }

    fn check(&self, data: &Records, records: &[Record]) -> Result<(), Failure> {
        self.bookmark.iter().try_for_each(|pattern| pattern.check_columns(data, "--bookmark"))?;
        if let Some(column) = &self.password_column {
            data.check_column(column).map_err(|error| format!("--password-column: {error}"))?;
        }
        if self.folder().is_some() {
            self.pattern().check_columns(data, "--name")?;
            self.pattern().check_uniqueness(records)?;
        }
        Ok(())
    }

    /// Keeps the records that are asked for. A group is taken whole or not at all.
    fn select<'a>(&self, template: &Template, records: &mut Vec<Record<'a>>) -> Result<Vec<Untested<'a>>, Failure> {
        let (had_any, mut untested) = (!records.is_empty(), Vec::new());
        if !self.rows.is_empty() {
            records.retain(|record| record.rows().any(|row| self.rows.iter().any(|range| range.contains(&row))));
        }
        if let Some(expression) = &self.condition {
            let in_option = |error| format!("--where: {error}");
            let condition = Condition::new(expression).map_err(in_option)?;
            for record in std::mem::take(records) {
                match template.test(&condition, record).map_err(in_option)? {
                    Ok(is_met) => records.extend(is_met.then_some(record)),
                    Err(failure) => untested.push((record, failure)),
                }
            }
        }
        if had_any && records.is_empty() && untested.is_empty() {
            return Err("--rows and --where leave no record".into());
        }
        Ok(untested)
    }

    /// Rows are selected before they are counted into groups, so that a sheet of labels has no gaps.
    fn gather(&self, Sources { template, data, .. }: &mut Sources, size: NonZeroUsize) -> Result<(), Failure> {
        let mut rows = data.to_vec();
        if let Some((row, failure)) = self.select(template, &mut rows)?.first() {
            return Err(format!("--where: row {}: {failure}", row.row()).into());
        }
        let numbers = Vec::from_iter(rows.iter().map(|row| row.row()));
        data.group_in_order(size, |number| numbers.binary_search(&number).is_ok());
        Ok(())
    }

    fn take_share<T>(&self, items: &mut Vec<T>) {
        if self.preview.is_some() {
            items.truncate(1);
        } else if let Some((part, parts)) = self.shard {
            *items = std::mem::take(items).into_iter().skip(part - 1).step_by(parts).collect();
        }
    }
}

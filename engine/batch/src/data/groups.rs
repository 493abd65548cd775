//! Joining rows into groups. A group that may lack a row fails, since its total would be wrong.

use std::collections::HashMap;
use std::num::NonZeroUsize;

use super::store::Fields;
use super::{Record, Records, Row};
use rjtex_driver::Error;

/// Rows are known by their positions, and a group by that of its first row.
type Groups = HashMap<String, usize>;

impl Records {
    /// Makes one record of all rows that have the same value in a column. A row that has none there, or that cannot be
    /// read, fails together with any group that it may belong to.
    pub fn group_by(&mut self, column: &str) -> Result<(), Error> {
        self.check_column(column)?;
        let (mut groups, mut firsts) = (Groups::new(), Vec::new());
        for (position, row) in self.rows.iter().enumerate() {
            let key = match (Record { records: self, rows: std::slice::from_ref(row) }).key(column) {
                Ok(key) if key.is_empty() => Err(format!(
                    "This row has no `{column}' to be grouped by; --fill-down {column} takes it from the row above"
                )),
                key => key,
            };
            match key {
                Ok(key) => firsts.push(Some(*groups.entry(key).or_insert(position))),
                Err(fault) => {
                    self.faults.entry(row.number).or_insert(fault);
                    firsts.push(None);
                }
            }
        }
        self.fail_short_groups(column, &groups, &firsts);
        let placed = firsts.iter().enumerate().map(|(position, first)| first.unwrap_or(position));
        let mut placed: Vec<(usize, Row)> = placed.zip(std::mem::take(&mut self.rows)).collect();
        placed.sort_by_key(|&(first, _)| first);
        let is_end = |&end: &usize| placed.get(end).is_none_or(|next| next.0 != placed[end - 1].0);
        self.group_ends = Some((1..=placed.len()).filter(is_end).collect());
        self.rows = placed.iter().map(|&(_, row)| row).collect();
        Ok(())
    }

    /// Makes one record of every so many rows, of those whose numbers are wanted. The others are dropped.
    pub fn group_in_order(&mut self, size: NonZeroUsize, is_wanted: impl Fn(usize) -> bool) {
        self.rows.retain(|row| is_wanted(row.number as usize));
        let (count, size) = (self.rows.len(), size.get());
        self.group_ends = Some((1..=count.div_ceil(size)).map(|group| group.saturating_mul(size).min(count)).collect());
    }

    fn fail_short_groups(&mut self, column: &str, groups: &Groups, firsts: &[Option<usize>]) {
        let mut above = None;
        for (position, &row) in self.rows.iter().enumerate() {
            above = firsts[position].or(above);
            if firsts[position].is_some() || self.totals.binary_search(&row.number).is_ok() {
                continue;
            }
            let below = || firsts[position..].iter().find_map(|&first| first);
            let suspects = match (self.store.get(row.address), self.heading.position(column)) {
                (Fields::Cells(cells), Some(at)) => {
                    let excess = cells.len().saturating_sub(self.heading.names.len());
                    let texts = Vec::from_iter(cells.iter().skip(at).take(excess + 1).map(|cell| &*cell.shown));
                    match cells.get(at).is_none_or(|cell| cell.is_empty()) {
                        true => above.into_iter().chain(named_groups(&texts, groups)).collect(),
                        false if cells[at].flaw().is_some() => above.into_iter().chain(below()).collect(),
                        false => named_groups(&texts, groups),
                    }
                }
                (Fields::Json(text), _) => {
                    let named = text.split(['"', ':', ',', '}']).filter_map(|word| groups.get(word.trim()).copied());
                    let named = Vec::from_iter(named);
                    if named.is_empty() { above.into_iter().chain(below()).collect() } else { named }
                }
                _ => Vec::new(),
            };
            let fault = format!("Row {} may belong to this group, which is therefore not written", row.number);
            for first in suspects {
                self.faults.entry(self.rows[first].number).or_insert_with(|| fault.clone());
            }
        }
    }
}

/// In a row with too many cells the key has moved to the right, or has itself been split at its commas.
fn named_groups(texts: &[&str], groups: &Groups) -> Vec<usize> {
    const MOST_PIECES: usize = 4;
    let pieces = (1..=MOST_PIECES).flat_map(|count| texts.windows(count));
    let keys = pieces.flat_map(|pieces| [pieces.join(","), pieces.join(", ")]);
    keys.filter_map(|key| groups.get(&key).copied()).collect()
}

//! mendex and upmendex, which gather the pages of each term, and sort the terms by their readings.

mod dictionary;
mod entries;
mod han;
mod jis;
mod kana;
mod pages;
mod ranges;
mod scripts;
mod unicode;

use std::cmp::Ordering;

use rjtex_texmf::generation::ListChange;

use self::dictionary::Dictionary;
use self::pages::Page;
use crate::style::Style;
use crate::{Program, Report, Task, order};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Term {
    shown: String,
    /// As [`Collation::key`] has made it.
    key: String,
}

struct Item {
    /// From the outermost level.
    terms: Vec<Term>,
    pages: Vec<Page>,
}

/// The part of the index that a term belongs to.
#[derive(Clone, PartialEq, Eq)]
enum Group {
    Symbols,
    Numbers,
    Letter { script: &'static str, heading: String },
}

/// All in which the two programs differ.
trait Collation {
    /// What a reading is sorted by.
    fn key(&self, reading: &str, dictionary: &Dictionary) -> Result<String, String>;

    fn compare(&self, one: &Term, other: &Term) -> Ordering;

    /// Of each key, which comes after those of all earlier calls.
    fn group(&mut self, key: &str) -> Group;
}

pub(crate) fn make(task: &Task, style: &Style, report: &mut Report) -> Option<Vec<u8>> {
    let mut collation: Box<dyn Collation> = match task.program {
        Program::Upmendex => {
            Box::new(unicode::Unicode::new(task, style).map_err(|lack| report.unsupported = Some(lack)).ok()?)
        }
        _ => Box::new(jis::Jis::new(task, style)),
    };
    let mut items = entries::read(task, style, &*collation, report);
    if items.is_empty() || !report.errors.is_empty() {
        return None;
    }
    order::sort(&mut items, |one, other| {
        let by_terms = one.terms.iter().zip(&other.terms).map(|(one, other)| collation.compare(one, other));
        by_terms.chain([one.terms.len().cmp(&other.terms.len())]).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    });

    let (mut output, mut previous, mut latest_group) = (style.preamble.clone(), Vec::new(), None);
    let mut groups = Groups { style, is_script_open: false };
    for Item { terms, pages } in items {
        let group = collation.group(&terms[0].key);
        output.extend(groups.transition(latest_group.as_ref(), &group));
        let label = label(&previous, &terms, task, style);
        output.extend(ranges::write(label, pages, task, style, &mut |fault| {
            report.warnings.push(format!("{fault} for `{}'", terms[0].shown));
        }));
        (previous, latest_group) = (terms, Some(group));
    }
    output.extend(groups.end_script(latest_group.as_ref()));
    output.extend(&style.postamble);
    Some(output)
}

/// The terms that the item before does not have, each after the text that starts its level.
fn label(previous: &[Term], terms: &[Term], task: &Task, style: &Style) -> Vec<u8> {
    let shared = previous.iter().zip(terms).take_while(|(one, other)| one == other).count();
    let has_three_levels = task.program == Program::Mendex || !task.generation.has(ListChange::HasFiveLevels);
    let mut label = Vec::new();
    for (level, (term, texts)) in terms.iter().zip(&style.levels).enumerate().skip(shared) {
        let follows_pages = level == previous.len() && level > 0;
        label.extend(match level > shared {
            // Even the pages of an uncle count here.
            true if follows_pages && has_three_levels && shared == 1 => &texts.after_parent_with_pages,
            true => &texts.after_bare_parent,
            false if follows_pages && (level == 1 || task.generation.has(ListChange::UsesItem12)) => {
                &texts.after_parent_with_pages
            }
            false => &texts.after_sibling,
        });
        label.extend(term.shown.bytes());
    }
    label.extend(&style.levels[terms.len() - 1].before_pages);
    label
}

/// Writes what stands between two groups.
struct Groups<'a> {
    style: &'a Style,
    is_script_open: bool,
}

impl Group {
    fn script(&self) -> Option<&'static str> {
        if let Self::Letter { script, .. } = self { Some(script) } else { None }
    }
}

impl Groups<'_> {
    fn transition(&mut self, before: Option<&Group>, group: &Group) -> Vec<u8> {
        let (style, mut text) = (self.style, Vec::new());
        if before == Some(group) {
            return text;
        } else if before.and_then(Group::script) != group.script() {
            text = self.end_script(before);
            let opening = group.script().map(|script| style.values.text(&format!("script_preamble {script}"), ""));
            self.is_script_open = opening.as_ref().is_some_and(|opening| !opening.is_empty());
            text.extend(opening.unwrap_or_default());
        }
        // With 2, numbers are a group of their own. With 0, they and the symbols have no heading.
        let symbol_flag = style.values.number("symbol_flag", 1);
        let heading = match group {
            Group::Letter { heading, .. } => Some(heading.as_bytes()),
            Group::Numbers if symbol_flag == 2 => Some(&style.numbers_heading[..]),
            _ if symbol_flag != 2 && before.is_some_and(|before| before.script().is_none()) => return text,
            _ => matches!(symbol_flag, 1 | 2).then_some(&style.symbols_heading[..]),
        };
        text.extend(style.group_skip.iter().filter(|_| before.is_some()));
        text.extend(heading.map(|heading| style.heading(heading)).unwrap_or_default());
        text
    }

    fn end_script(&mut self, last: Option<&Group>) -> Vec<u8> {
        let script = last.and_then(Group::script).filter(|_| std::mem::take(&mut self.is_script_open));
        script.map(|script| self.style.values.text(&format!("script_postamble {script}"), "")).unwrap_or_default()
    }
}

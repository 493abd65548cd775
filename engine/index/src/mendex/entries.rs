//! Reading the entries, and gathering those of each term.

use rjtex_texmf::generation::ListChange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::dictionary::Dictionary;
use super::pages::PageReader;
use super::{Collation, Item, Term};
use crate::style::{MOST_LEVELS, Style};
use crate::{Program, Report, Task, is_blank, lines, lossy};

enum Fault {
    /// Costs the entry.
    Slight(&'static str),
    /// Costs the index.
    Grave(String),
}

#[derive(Default)]
struct Level {
    reading: Option<Vec<u8>>,
    shown: Vec<u8>,
}

struct Syntax<'a> {
    style: &'a Style,
    compresses_blanks: bool,
    quotes_in_encapsulators: bool,
    most_levels: usize,
}

pub(super) fn read(task: &Task, style: &Style, collation: &dyn Collation, report: &mut Report) -> Vec<Item> {
    let has_five = task.program == Program::Upmendex && task.generation.has(ListChange::HasFiveLevels);
    let syntax = Syntax {
        style,
        compresses_blanks: task.switches.compresses_blanks,
        quotes_in_encapsulators: task.generation.has(ListChange::QuotesInEncapsulators),
        most_levels: if has_five { MOST_LEVELS } else { 3 },
    };
    let (dictionary, mut pages) = (Dictionary::read(task, collation), PageReader::new(task, style));
    let (mut items, mut numbers, mut seen) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
    let mut add = |mut rest: &[u8]| {
        let (levels, encapsulator) = syntax.first_argument(&mut rest)?;
        let term = |Level { reading, shown }: Level| {
            let key = collation.key(&lossy(reading.as_ref().unwrap_or(&shown)), &dictionary).map_err(Fault::Grave)?;
            Ok(Term { shown: lossy(&shown).into_owned(), key })
        };
        let terms = levels.into_iter().map(term).collect::<Result<Vec<_>, _>>()?;
        let page = syntax.after_opener(rest).and_then(|rest| syntax.balanced(rest));
        let page = page.ok_or(Fault::Slight("Incomplete second argument"))?;
        let number = *numbers.entry(terms).or_insert_with_key(|terms| {
            items.push(Item { terms: terms.clone(), pages: Vec::new() });
            items.len() - 1
        });
        if seen.insert((number, page.to_vec(), encapsulator.clone())) {
            items[number].pages.push(pages.read(page, encapsulator).map_err(Fault::Grave)?);
        }
        Ok(())
    };
    for file in &task.entries {
        for (line, text) in lines(&task.text_of(file)).filter(|(_, text)| !text.trim_ascii().is_empty()) {
            let after_keyword = (0..text.len()).find_map(|start| text[start..].strip_prefix(&style.keyword[..]));
            let entry = after_keyword.and_then(|rest| syntax.after_opener(rest));
            match entry.ok_or(Fault::Slight("The line is no entry")).and_then(&mut add) {
                Ok(()) => {}
                Err(Fault::Slight(fault)) => report.warnings.push(format!("{}:{line}: {fault}", file.name)),
                Err(Fault::Grave(fault)) => report.errors.push(format!("{}:{line}: {fault}", file.name)),
            }
        }
    }
    items
}

fn extra(sign: u8) -> Fault {
    Fault::Grave(format!("Extra `{}' in the first argument", char::from(sign)))
}

impl Syntax<'_> {
    fn after_opener<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        text.splitn(2, |&byte| byte == self.style.opener).nth(1)
    }

    fn nesting(&self, byte: u8) -> i32 {
        i32::from(byte == self.style.opener) - i32::from(byte == self.style.closer)
    }

    /// Up to the closer of a group that is open.
    fn balanced<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        let mut depths = text.iter().scan(1, |depth, &byte| {
            *depth += self.nesting(byte);
            Some(*depth)
        });
        depths.position(|depth| depth == 0).map(|end| &text[..end])
    }

    /// Also the encapsulator.
    fn first_argument(&self, rest: &mut &[u8]) -> Result<(Vec<Level>, Vec<u8>), Fault> {
        let (style, mut levels, mut level) = (self.style, Vec::new(), Level::default());
        let encapsulator = loop {
            let sign = self.field(rest, &mut level.shown).ok_or(Fault::Slight("Incomplete first argument"))?;
            match sign {
                _ if sign == style.level && levels.len() + 1 < self.most_levels => {
                    levels.push(std::mem::take(&mut level))
                }
                _ if sign == style.actual && level.reading.is_none() => {
                    level.reading = Some(std::mem::take(&mut level.shown))
                }
                _ if sign == style.encap => break self.encapsulator(rest)?,
                _ if sign == style.closer => break Vec::new(),
                _ => return Err(extra(sign)),
            }
        };
        match (level.shown.is_empty(), &level.reading) {
            (false, _) => levels.push(level),
            (true, Some(reading)) => levels.push(Level { shown: reading.clone(), ..level }),
            (true, None) if levels.is_empty() => return Err(Fault::Slight("Illegal null field")),
            (true, None) => {}
        }
        if levels.iter().any(|level| level.reading.as_ref().unwrap_or(&level.shown).is_empty()) {
            return Err(Fault::Grave("Illegal null field".into()));
        }
        Ok((levels, encapsulator))
    }

    /// Returns the sign that ends it. Those in braces do not.
    fn field(&self, rest: &mut &[u8], text: &mut Vec<u8>) -> Option<u8> {
        let (style, mut depth, mut is_escaped) = (self.style, 0, false);
        let is_sign = |byte: &u8| [style.level, style.actual, style.encap].contains(byte);
        loop {
            let byte = *rest.split_off_first()?;
            if byte == style.quote && !is_escaped {
                text.push(*rest.split_off_first()?);
            } else if depth == 0 && (is_sign(&byte) || byte == style.closer && !is_escaped) {
                return Some(byte);
            } else if self.compresses_blanks && is_blank(byte) {
                let is_at_end =
                    rest.first().is_some_and(|next| is_blank(*next) || is_sign(next) || *next == style.closer);
                text.extend((!text.is_empty() && !is_at_end).then_some(b' '));
            } else {
                depth += if is_escaped { 0 } else { self.nesting(byte) };
                text.push(byte);
            }
            is_escaped = byte == style.escape && !(is_escaped && self.quotes_in_encapsulators);
        }
    }

    fn encapsulator(&self, rest: &mut &[u8]) -> Result<Vec<u8>, Fault> {
        let (style, unclosed) = (self.style, || Fault::Grave("Bad encap string".into()));
        if !self.quotes_in_encapsulators {
            return self
                .balanced(rest)
                .and_then(|text| rest.split_off(..text.len()))
                .map(Vec::from)
                .ok_or_else(unclosed);
        }
        let (mut text, mut depth) = (Vec::new(), 1);
        loop {
            let first = *rest.split_off_first().ok_or_else(unclosed)?;
            let is_guarded = first == style.escape || first == style.quote;
            let byte = if is_guarded { *rest.split_off_first().ok_or_else(unclosed)? } else { first };
            depth += self.nesting(first);
            if depth == 0 {
                return Ok(text);
            } else if first != style.quote && [style.level, style.actual, style.encap].contains(&byte) {
                return Err(extra(byte));
            }
            text.extend((first == style.escape).then_some(first).into_iter().chain([byte]));
        }
    }
}

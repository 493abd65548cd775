//! Writing the sorted mentions as items, with runs of pages joined.

use super::{Group, LEVELS, Mention};
use crate::style::Style;
use crate::{Report, Switches};

/// Pages that are written together.
struct Run<'a> {
    first: &'a Mention<'a>,
    last: &'a Mention<'a>,
    /// Whether the document has asked for a range.
    is_explicit: bool,
}

struct Writer<'a> {
    style: &'a Style,
    switches: Switches,
    report: &'a mut Report,
    output: Vec<u8>,
    /// Of the line so far, as makeindex counts it.
    width: usize,
    /// Of the latest item. It counts as past the deepest once the item has a second mention.
    level: usize,
    run: Run<'a>,
    open_range: Option<&'a Mention<'a>>,
}

pub(super) fn write(mentions: &[&Mention], style: &Style, switches: Switches, report: &mut Report) -> Vec<u8> {
    let Some(&first) = mentions.first() else { return Vec::new() };
    let (output, run) = (style.preamble.clone(), Run { first, last: first, is_explicit: false });
    let mut writer = Writer { style, switches, report, output, width: 0, level: 0, run, open_range: None };
    writer.heading(first);
    writer.item(first, 0, b"");
    writer.follow_range(first);
    for (&previous, &mention) in mentions.iter().zip(&mentions[1..]) {
        match (0..LEVELS).find(|&level| previous.terms[level] != mention.terms[level]) {
            Some(level) => writer.next_item(previous, mention, level),
            None => writer.next_page(previous, mention),
        }
        writer.follow_range(mention);
    }
    writer.end_item(mentions[mentions.len() - 1]);
    [&writer.output[..], &style.after_pages, &style.postamble].concat()
}

impl<'a> Writer<'a> {
    fn warn(&mut self, mention: &Mention, message: &str) {
        self.report.warnings.push(format!("{}:{}: {message}", mention.file, mention.line));
    }

    fn command(&self, mention: &'a Mention) -> &'a [u8] {
        &mention.encapsulator[usize::from(mention.sign(self.style).is_some())..]
    }

    fn heading(&mut self, mention: &Mention) {
        let key = &mention.terms[0].key;
        let letter = [if self.style.headings > 0 { key[0].to_ascii_uppercase() } else { key[0].to_ascii_lowercase() }];
        self.output.extend(self.style.heading(match Group::of(key) {
            Group::Symbol => &self.style.symbols_heading,
            Group::Number(_) => &self.style.numbers_heading,
            Group::Letter => &letter,
        }));
    }

    fn next_item(&mut self, previous: &Mention, mention: &'a Mention, level: usize) {
        self.end_item(previous);
        let (before, key) = (&previous.terms[0].key, &mention.terms[0].key);
        let starts_group = match (Group::of(before), Group::of(key)) {
            (_, Group::Letter) => !before[0].eq_ignore_ascii_case(&key[0]),
            (Group::Letter, _) => self.switches.is_german,
            (earlier, group) => earlier == Group::Symbol && group != earlier,
        };
        if starts_group {
            self.output.extend([&self.style.after_pages[..], &self.style.group_skip].concat());
            self.heading(mention);
        }
        self.item(mention, level, if starts_group { b"" } else { &self.style.after_pages });
    }

    /// Writes the terms from `level` down, after `lead`.
    fn item(&mut self, mention: &'a Mention, level: usize, lead: &[u8]) {
        let (texts, mut line_start) = (&self.style.levels, self.output.len());
        self.output.extend(lead);
        self.output.extend(if level > self.level {
            &texts[level].after_parent_with_pages
        } else {
            &texts[level].after_sibling
        });
        for (own, term) in
            mention.terms.iter().enumerate().skip(level).filter(|(own, term)| *own == level || !term.key.is_empty())
        {
            if own > level {
                line_start = self.output.len();
                self.output.extend(&texts[own].after_bare_parent);
            }
            self.output.extend(if term.shown.is_empty() { &term.key } else { &term.shown });
            self.level = own;
        }
        self.output.extend(&texts[self.level].before_pages);
        self.width = self.output.len() - line_start;
        self.run = Run { first: mention, last: mention, is_explicit: false };
    }

    fn next_page(&mut self, previous: &Mention, mention: &'a Mention) {
        self.level = LEVELS;
        let (is_in_range, sign) = (self.open_range.is_some(), mention.sign(self.style));
        if is_in_range && sign == Some(self.style.range_opener) {
            return;
        }
        let has_same_command = self.command(mention) == self.command(self.run.first);
        let distance =
            self.run.last.page.distance_to(&mention.page).filter(|_| previous.page.numeral == mention.page.numeral);
        let is_next = distance == Some(0) || distance == Some(1) && !self.switches.makes_no_ranges;
        if distance.is_some() && is_in_range {
            if sign.is_none() && !mention.encapsulator.is_empty() && !has_same_command {
                self.put(
                    &self.style.encapsulated(&mention.encapsulator, &mention.page.text),
                    &self.style.between_pages,
                );
            }
            (self.run.last, self.run.is_explicit) = (mention, true);
        } else if is_next && has_same_command {
            self.run.last = mention;
        } else {
            self.put_run(previous, &self.style.between_pages);
            if distance == Some(0) || is_in_range {
                self.warn(
                    mention,
                    if is_in_range { "Illegal range formation" } else { "Conflicting entries for one page" },
                );
            }
            self.run = Run { first: mention, last: mention, is_explicit: false };
        }
    }

    fn follow_range(&mut self, mention: &'a Mention) {
        match (mention.sign(self.style).map(|sign| sign == self.style.range_opener), self.open_range) {
            (None, _) => {}
            (Some(true), None) => self.open_range = Some(mention),
            (Some(false), Some(_)) => self.open_range = None,
            (Some(true), Some(_)) => self.warn(mention, "Extra range opening operator"),
            (Some(false), None) => self.warn(mention, "Unmatched range closing operator"),
        }
    }

    fn end_item(&mut self, latest: &Mention) {
        if let Some(opener) = self.open_range.take() {
            self.warn(opener, "Unmatched range opening operator");
        }
        self.put_run(latest, b"");
    }

    fn put_run(&mut self, latest: &Mention, separator: &[u8]) {
        let (first, last) = (&self.run.first.page, &self.run.last.page);
        let is_long = first.distance_to(&latest.page).is_some_and(|span| span >= self.style.shortest_range());
        let pages = match first.distance_to(last) {
            Some(0) => first.text.clone(),
            span if is_long || self.run.is_explicit => self.style.range(&first.text, &last.text, span.unwrap_or(-1)),
            _ => [&first.text[..], &self.style.between_pages, &last.text].concat(),
        };
        self.put(&self.style.encapsulated(self.command(self.run.first), &pages), separator);
    }

    fn put(&mut self, pages: &[u8], separator: &[u8]) {
        if self.width + pages.len() > self.style.line_length {
            self.output.extend([b"\n", &self.style.indent[..]].concat());
            self.width = self.style.indent_length + self.style.indent.len();
        }
        self.output.extend([pages, separator].concat());
        self.width += pages.len() + separator.len();
    }
}

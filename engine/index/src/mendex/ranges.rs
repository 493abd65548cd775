//! Writing the pages of one item, with runs of them joined.

use rjtex_texmf::generation::ListChange;

use super::pages::Page;
use crate::style::Style;
use crate::{Task, order};

struct Writer<'a> {
    style: &'a Style,
    makes_ranges: bool,
    warn: &'a mut dyn FnMut(&str),
    /// A page loses the sign of a range once that has been heeded.
    pages: Vec<Page>,
    output: Vec<u8>,
    width: usize,
}

/// `label` with its pages after it.
pub(super) fn write(
    label: Vec<u8>,
    mut pages: Vec<Page>,
    task: &Task,
    style: &Style,
    warn: &mut dyn FnMut(&str),
) -> Vec<u8> {
    order::sort(&mut pages, Page::compare);
    let width = label.iter().rev().take_while(|&&byte| byte != b'\n').count();
    let (count, mut first) = (pages.len(), 0);
    let mut writer = Writer { style, makes_ranges: !task.switches.makes_no_ranges, warn, pages, output: label, width };
    while first < count {
        let last = if first + 1 < count { writer.end_of_range(first) } else { first };
        writer.drop_stray_sign(first);
        let (separator, [from, to]) =
            (if last + 1 < count { &style.between_pages[..] } else { b"" }, [first, last].map(|at| &writer.pages[at]));
        let span = to.number() - from.number();
        let pages = if span == 0 { from.text.clone() } else { style.range(&from.text, &to.text, span) };
        let text = style.encapsulated(&from.encapsulator, &pages);
        if last == first {
            writer.put(&[&text, separator].concat());
        } else if span == 0 && !task.generation.has(ListChange::KeepsRangeOfOnePage) {
            first = last;
            continue;
        } else {
            writer.put(&text);
            writer.append(separator);
        }
        first = last + 1;
    }
    [writer.output, style.after_pages.clone()].concat()
}

impl Writer<'_> {
    fn has_sign(&self, at: usize, sign: u8) -> bool {
        self.pages[at].encapsulator.first() == Some(&sign)
    }

    fn take_sign(&mut self, at: usize, sign: u8) -> bool {
        self.has_sign(at, sign).then(|| self.pages[at].encapsulator.remove(0)).is_some()
    }

    fn drop_stray_sign(&mut self, at: usize) {
        if self.take_sign(at, self.style.range_opener) || self.take_sign(at, self.style.range_closer) {
            (self.warn)("Unmatched range operator");
        }
    }

    /// The last page of the range that starts at `first`, or `first` itself if there is none.
    fn end_of_range(&mut self, first: usize) -> usize {
        let (mut last, mut is_explicit) = (first, false);
        loop {
            if self.take_sign(last, self.style.range_closer) {
                (self.warn)("Unmatched range closing operator");
            }
            if self.take_sign(last, self.style.range_opener) {
                let Some(closer) = self.close_range(last) else {
                    (self.warn)("Unmatched range opening operator");
                    last = self.pages.len() - 1;
                    break;
                };
                (last, is_explicit) = (closer, true);
            } else if self.makes_ranges && self.goes_on(last) {
                last += 1;
            } else {
                break;
            }
        }
        let is_long = self.pages[last].number() - self.pages[first].number() >= self.style.shortest_range();
        if is_explicit || is_long { last } else { first }
    }

    fn goes_on(&self, at: usize) -> bool {
        let [page, next, ..] = &self.pages[at..] else { return false };
        page.leads_to(next)
            && (page.encapsulator == next.encapsulator || self.has_sign(at + 1, self.style.range_opener))
    }

    /// On the way, it writes the pages within the range that have another command.
    fn close_range(&mut self, opener: usize) -> Option<usize> {
        for at in opener + 1..self.pages.len() {
            if self.pages[at].encapsulator == self.pages[opener].encapsulator {
                continue;
            } else if self.has_sign(at, self.style.range_closer) {
                self.pages[at].encapsulator.clear();
                return Some(at);
            }
            self.drop_stray_sign(at);
            let Page { encapsulator, text, .. } = &self.pages[at];
            if !encapsulator.is_empty() {
                self.put(&[self.style.encapsulated(encapsulator, text), self.style.between_pages.clone()].concat());
            }
        }
        None
    }

    fn put(&mut self, text: &[u8]) {
        if self.width + text.len() > self.style.line_length {
            self.output.extend([b"\n", &self.style.indent[..]].concat());
            self.width = self.style.indent_length;
        }
        self.append(text);
    }

    fn append(&mut self, text: &[u8]) {
        self.output.extend(text);
        self.width += text.len();
    }
}

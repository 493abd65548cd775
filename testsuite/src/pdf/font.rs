//! The widths and texts of a PDF font's codes.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use lopdf::{Dictionary, Document, Object};

use super::numbers;
use crate::drawing::Label;

#[derive(Default)]
pub(super) struct Font {
    has_wide_codes: bool,
    widths: BTreeMap<u16, f64>,
    usual_width: f64,
    texts: BTreeMap<u16, String>,
    pub is_vertical: bool,
    /// The advance, and the way from a glyph's origin to the point that it hangs from.
    vertical_metrics: BTreeMap<u16, [f64; 3]>,
}

impl Font {
    pub fn read(dictionary: &Dictionary, document: &Document) -> Result<Self> {
        let entry = |key: &[u8]| dictionary.get_deref(key, document);
        let Ok(descendants) = entry(b"DescendantFonts") else {
            let codes = u16::try_from(entry(b"FirstChar")?.as_i64()?)?..;
            return Ok(Self { widths: codes.zip(numbers(entry(b"Widths")?.as_array()?)).collect(), ..Self::default() });
        };
        let descendant = descendants.as_array()?.first().context("a composite font is empty")?;
        let descendant = document.dereference(descendant)?.1.as_dict()?;
        let usual_width = descendant.get(b"DW").and_then(Object::as_float).map_or(1000.0, f64::from);
        let mut font = Self { has_wide_codes: true, usual_width, ..Self::default() };
        if let Ok(widths) = descendant.get_deref(b"W", document) {
            font.read_widths(widths.as_array()?)?;
        }
        font.is_vertical = entry(b"Encoding").and_then(Object::as_name).is_ok_and(|name| name.ends_with(b"-V"));
        let listed = descendant.get_deref(b"W2", document).and_then(Object::as_array);
        for [first, metrics] in listed.map_or(&[][..], |runs| runs.as_chunks().0) {
            let metrics = Vec::from_iter(numbers(metrics.as_array()?));
            font.vertical_metrics
                .extend((first.as_i64()? as u16..=u16::MAX).zip(metrics.as_chunks().0.iter().copied()));
        }
        if let Ok(map) = entry(b"ToUnicode").and_then(Object::as_stream) {
            font.read_texts(&String::from_utf8_lossy(&map.get_plain_content()?));
        }
        Ok(font)
    }

    fn read_widths(&mut self, mut entries: &[Object]) -> Result<()> {
        loop {
            entries = match entries {
                [first, Object::Array(widths), rest @ ..] => {
                    self.widths.extend((first.as_i64()? as u16..=u16::MAX).zip(numbers(widths)));
                    rest
                }
                [first, last, width, rest @ ..] => {
                    let width = f64::from(width.as_float()?);
                    self.widths.extend((first.as_i64()?..=last.as_i64()?).map(|code| (code as u16, width)));
                    rest
                }
                _ => return Ok(()),
            }
        }
    }

    /// Both producers write one mapping to a line: `<code> <text>`, or `<first> <last>` and then the first code's text
    /// or an array of all the texts.
    fn read_texts(&mut self, map: &str) {
        let mappings = map.split_once("endcodespacerange").unwrap_or_default().1;
        for line in mappings.lines().filter(|line| line.starts_with('<')) {
            let fields: Vec<_> = line.split(['<', '>']).skip(1).step_by(2).map(code_units).collect();
            let (codes, texts) = fields.split_at(if fields.len() > 2 { 2 } else { 1 });
            let codes = codes.concat();
            let (Some(&first), Some(&last), Some(start)) = (codes.first(), codes.last(), texts.first()) else {
                continue;
            };
            let counted = |offset: u16| start.split_last().map(|(unit, rest)| [rest, &[unit + offset]].concat());
            for offset in 0..=last - first {
                let text = texts.get(usize::from(offset)).cloned().or_else(|| counted(offset)).unwrap_or_default();
                self.texts.insert(first + offset, String::from_utf16_lossy(&text));
            }
        }
    }

    pub fn codes(&self, bytes: &[u8]) -> impl Iterator<Item = u16> {
        let code = |bytes: &[u8]| bytes.iter().fold(0, |code, &byte| code << 8 | u16::from(byte));
        bytes.chunks(1 + usize::from(self.has_wide_codes)).map(code)
    }

    /// The advance, and the way from the pen to the glyph's origin, in thousandths of an em.
    pub fn metrics(&self, code: u16) -> (f64, [f64; 2]) {
        let width = self.widths.get(&code).copied().unwrap_or(self.usual_width);
        let [advance, x, y] = self.vertical_metrics.get(&code).copied().unwrap_or([-1000.0, width / 2.0, 880.0]);
        if self.is_vertical { (advance, [-x, -y]) } else { (width, [0.0; 2]) }
    }

    pub fn label(&self, code: u16) -> Label {
        match self.has_wide_codes {
            true => Label::of_text(self.texts.get(&code).map(String::as_str)),
            false => Label::of_code(code as u8),
        }
    }
}

fn code_units(hex: &str) -> Vec<u16> {
    hex.as_bytes().chunks(4).filter_map(|digits| u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()).collect()
}

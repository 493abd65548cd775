//! What a PDF font says of the codes in a string: their glyphs, their text, and how far they move the pen.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::sync::Arc;

use hayro_cmap::{BfString, CMap, CMapName, WritingMode, load_embedded};
use lopdf::{Dictionary, Object};
use rjtex_fonts::{Collection, text_of_glyph};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::outlines::{Outlines, Shape};
use super::{Cause, File};
use crate::mark::Identity;
use crate::{Glyph, Point};

/// Lengths are in ems.
#[derive(Clone)]
pub(super) struct Character {
    /// `None` if it leaves no ink.
    pub glyph: Option<Arc<Glyph>>,
    /// From the pen to the origin that the glyph has in horizontal writing.
    pub origin: Point,
    /// Rightwards, or upwards in vertical writing.
    pub advance: f64,
    pub is_word_space: bool,
}

pub(super) struct Font {
    pub is_vertical: bool,
    name: String,
    kind: Kind,
    to_unicode: Option<CMap>,
    widths: Metrics<1>,
    usual_width: f64,
    /// What the widths are multiplied by to give ems.
    unit: f64,
    known: RefCell<FxHashMap<u32, Character>>,
}

enum Kind {
    Simple { glyph_names: FxHashMap<u32, String> },
    Composite(Box<Composite>),
}

struct Composite {
    cmap: CMap,
    collection: Option<Collection>,
    outlines: Option<Outlines>,
    /// The advance, and the place of the pen in the glyph.
    vertical_metrics: Metrics<3>,
    /// The height of that place, and the advance.
    usual_vertical_metrics: [f64; 2],
}

/// `N` numbers for each range of codes or CIDs.
#[derive(Default)]
struct Metrics<const N: usize>(Vec<(RangeInclusive<u32>, [f64; N])>);

impl<const N: usize> Metrics<N> {
    /// Reads a run of `first [values…]` and `first last values…`.
    fn read(file: &File, mut entries: &[Object]) -> Self {
        let mut metrics = Self(Vec::new());
        let numbers = |objects: &[Object]| objects.iter().filter_map(|object| file.number(object)).collect::<Vec<_>>();
        while let [first, second, rest @ ..] = entries {
            let first = file.number(first).unwrap_or(0.0) as u32;
            if let Object::Array(values) = file.resolved(second) {
                let values = numbers(values);
                let each = (first..=u32::MAX).zip(values.as_chunks().0);
                metrics.0.extend(each.map(|(code, &values)| (code..=code, values)));
                entries = rest;
            } else {
                let (values, after) = rest.split_at(N.min(rest.len()));
                let last = file.number(second).unwrap_or(0.0) as u32;
                metrics.0.extend(numbers(values).first_chunk().map(|&values| (first..=last, values)));
                entries = after;
            }
        }
        metrics
    }

    fn get(&self, code: u32) -> Option<[f64; N]> {
        self.0.iter().find(|(codes, _)| codes.contains(&code)).map(|&(_, values)| values)
    }
}

/// Without the tag of a subset, or the CMap that some producers append.
fn plain_name(name: &[u8]) -> String {
    let name = String::from_utf8_lossy(name);
    let name = name.split_once('+').filter(|(tag, _)| tag.len() == 6).map_or(&*name, |(_, name)| name);
    name.trim_end_matches("-Identity-H").trim_end_matches("-Identity-V").into()
}

/// Producers disagree on ligatures, widths, vertical forms, variation selectors, and a few signs of JIS X 0208.
fn canonical(text: &str) -> String {
    let usual = |character| match character {
        '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}' => None,
        '―' => Some('—'),
        '〜' => Some('~'),
        '∥' => Some('‖'),
        '−' | '‐' => Some('-'),
        other => Some(other),
    };
    text.nfkc().filter_map(usual).collect()
}

impl Font {
    pub fn read(file: &File, font: &Dictionary) -> Result<Self, Cause> {
        let descendant =
            file.array(font, "DescendantFonts").first().and_then(|font| file.resolved(font).as_dict().ok());
        let name = plain_name(file.name(descendant.unwrap_or(font), "BaseFont"));
        let (kind, widths, usual_width) = match descendant {
            Some(descendant) => {
                let composite = Composite::read(file, font, descendant);
                let composite = composite.ok_or_else(|| format!("the CMap of the font {name} cannot be read"))?;
                let usual_width = file.entry(descendant, "DW").and_then(|width| file.number(width)).unwrap_or(1000.0);
                (Kind::Composite(Box::new(composite)), Metrics::read(file, file.array(descendant, "W")), usual_width)
            }
            None => {
                let listed =
                    ["FirstChar", "Widths"].map(|key| font.get(key.as_bytes()).cloned().unwrap_or(Object::Null));
                (Kind::Simple { glyph_names: glyph_names(file, font) }, Metrics::read(file, &listed), 500.0)
            }
        };
        let is_vertical =
            matches!(&kind, Kind::Composite(font) if font.cmap.metadata().writing_mode == Some(WritingMode::Vertical));
        let unit = file.array(font, "FontMatrix").first().and_then(|unit| file.number(unit)).unwrap_or(0.001);
        let to_unicode = file.stream_data(font, "ToUnicode").and_then(|map| CMap::parse(&map, load_embedded));
        Ok(Self { is_vertical, name, kind, to_unicode, widths, usual_width, unit, known: RefCell::default() })
    }

    pub fn characters(&self, mut bytes: &[u8]) -> impl Iterator<Item = Character> {
        let code_of = |bytes: &[u8]| bytes.iter().fold(0, |code, &byte| code << 8 | u32::from(byte));
        std::iter::from_fn(move || {
            let (length, cid) = match &self.kind {
                Kind::Simple { .. } => (1, 0),
                Kind::Composite(font) => {
                    let mapped = |length: u8| font.cmap.lookup_cid_code(code_of(bytes.get(..length.into())?), length);
                    (1..=4).find_map(|length| Some((length, mapped(length)?))).unwrap_or((2, 0))
                }
            };
            let code = code_of(bytes.split_off(..usize::from(length))?);
            let is_word_space = (length, code) == (1, 32);
            Some(
                self.known.borrow_mut().entry(code).or_insert_with(|| self.character(code, cid, is_word_space)).clone(),
            )
        })
    }

    fn character(&self, code: u32, cid: u32, is_word_space: bool) -> Character {
        let mapped = self.to_unicode.as_ref().and_then(|map| map.lookup_bf_string(code)).map(|text| match text {
            BfString::Char(character) => character.into(),
            BfString::String(text) => text,
        });
        let mapped = mapped.filter(|text: &String| !text.contains(['\u{FFFD}', '\u{FFFF}', '\0']));
        let (text, shape, tex_code) = match &self.kind {
            Kind::Simple { glyph_names } => {
                let own = || char::from_u32(code).filter(|code| code.is_ascii_alphanumeric()).map(String::from);
                let named = || glyph_names.get(&code).map_or_else(own, |name| text_of_glyph(name));
                (mapped.or_else(named), None, Some(code))
            }
            Kind::Composite(font) => {
                let text = mapped.or_else(|| font.collection?.text_of(cid.try_into().ok()?));
                (text, font.outlines.as_ref().and_then(|outlines| outlines.shape(cid)), None)
            }
        };
        let width = self.widths.get(tex_code.unwrap_or(cid)).map_or(self.usual_width, |[width]| width);
        let [advance, right, up] = match &self.kind {
            Kind::Composite(font) if self.is_vertical => {
                let [up, advance] = font.usual_vertical_metrics;
                font.vertical_metrics.get(cid).unwrap_or([advance, width / 2.0, up])
            }
            _ => [width, 0.0, 0.0],
        }
        .map(|length| length * self.unit);
        let text = text.unwrap_or_default();
        let (is_blank, outline) = match shape {
            Some(Shape::Blank) => (true, None),
            Some(Shape::Digest(digest)) => (false, Some(digest)),
            None => (!text.is_empty() && text.trim().is_empty(), None),
        };
        let name = if let Kind::Simple { glyph_names } = &self.kind { glyph_names.get(&code).cloned() } else { None };
        let identity = Identity { code: tex_code, name, outline, text: canonical(&text) };
        let glyph = (!is_blank).then(|| Arc::new(Glyph { font: self.name.clone(), code, text, identity }));
        Character { glyph, origin: [-right, -up], advance, is_word_space }
    }
}

fn glyph_names(file: &File, font: &Dictionary) -> FxHashMap<u32, String> {
    let (mut names, mut code) = (FxHashMap::default(), 0u32);
    for entry in file.dictionary(font, "Encoding").map_or(&[][..], |encoding| file.array(encoding, "Differences")) {
        if let Object::Name(name) = entry {
            names.insert(code, String::from_utf8_lossy(name).into());
            code = code.saturating_add(1);
        } else {
            code = file.number(entry).unwrap_or(0.0) as u32;
        }
    }
    names
}

impl Composite {
    fn read(file: &File, font: &Dictionary, descendant: &Dictionary) -> Option<Self> {
        let cmap = match file.name(font, "Encoding") {
            b"Identity-H" => CMap::identity_h(),
            b"Identity-V" => CMap::identity_v(),
            b"" => CMap::parse(&file.stream_data(font, "Encoding")?, load_embedded)?,
            name => CMap::parse(load_embedded(CMapName::from_bytes(name))?, load_embedded)?,
        };
        let ordering = || file.entry(file.dictionary(descendant, "CIDSystemInfo")?, "Ordering")?.as_str().ok();
        let usual_vertical_metrics = file.entry(descendant, "DW2").and_then(|metrics| file.numbers(metrics));
        Some(Self {
            cmap,
            collection: ordering().and_then(Collection::from_ordering),
            outlines: Outlines::read(file, descendant),
            vertical_metrics: Metrics::read(file, file.array(descendant, "W2")),
            usual_vertical_metrics: usual_vertical_metrics.unwrap_or([880.0, -1000.0]),
        })
    }
}

//! The glyphs of pTeX's Japanese fonts, whose codes are JIS, Unicode or CIDs.

use super::{Outline, Program};
use crate::cmap::glyph_for_cid;
use crate::sfnt::Tag;
use crate::{CMap, Collection, Effects, Face, FontFile, FontLibrary, JfmDirection};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Codes {
    Unicode,
    Jis,
    /// Only the CMap knows what they mean.
    Other,
}

pub(super) struct JapaneseFont {
    pub program: Program,
    pub collection: Collection,
    pub codes: Codes,
    pub cmap: Option<CMap>,
    pub is_vertical: bool,
    pub effects: Effects,
    /// Single substitutions to apply in turn.
    pub features: Vec<Tag>,
}

impl JapaneseFont {
    pub fn outline(&self, code: u32) -> Option<Outline> {
        let character = match self.codes {
            Codes::Unicode => char::from_u32(code),
            Codes::Jis => from_jis(code),
            Codes::Other => None,
        };
        let cid = || match &self.cmap {
            Some(cmap) => cmap.cid(code),
            None => self.collection.unicode_cmap(self.is_vertical).cid(character?.into()),
        };
        let glyph = match &self.program {
            Program::Sfnt(file) => {
                let is_numbered = self.cmap.is_some() && file.collection().is_some();
                let by_character =
                    character.filter(|_| !is_numbered).and_then(|character| self.glyph_by_character(file, character));
                by_character.or_else(|| glyph_for_cid(file, self.collection, cid()?))
            }
            _ => cid(),
        };
        let text =
            character.map(String::from).or_else(|| Some(self.collection.text_of(cid()?)?.replace(is_selector, "")));
        Some(Outline {
            assumed_width: self.assumed_width(code),
            effects: self.effects,
            is_vertical: self.is_vertical,
            ..Outline::new(self.program.clone(), glyph.unwrap_or(0), text)
        })
    }

    /// The Japanese fonts of the otf package that take CIDs come with OFM files, which know the narrow glyphs.
    fn assumed_width(&self, code: u32) -> Option<f64> {
        let cmap = self.cmap.as_ref().filter(|cmap| cmap.is_identity() && self.collection == Collection::Japan1)?;
        let glyphs_per_em = match cmap.cid(code)? {
            cid if !self.is_vertical => self.collection.glyphs_per_em(cid),
            8950..=9353 => 2,
            13254..=13273 => 4,
            13274..=13294 => 3,
            _ => 1,
        };
        Some(1.0 / f64::from(glyphs_per_em))
    }

    fn glyph_by_character(&self, file: &FontFile, character: char) -> Option<u16> {
        let apply = |glyph, &feature: &Tag| file.substitute(feature, glyph).unwrap_or(glyph);
        let glyph = self.features.iter().fold(file.glyph(character.into())?, apply);
        Some(self.is_vertical.then(|| file.turned_form(glyph)).flatten().unwrap_or(glyph))
    }

    /// Does what pTeX's virtual fonts do: scales a glyph to the JFM's em, and moves punctuation into its narrow box.
    pub fn fitted_outline(&self, face: &Face, code: u32) -> Option<Outline> {
        let outline = self.outline(code)?;
        let in_ems = |metrics: crate::CharMetrics| f64::from(metrics.width.0) / f64::from(face.size.0);
        let (em, width) = (in_ems(face.jfm()?.class_metrics(0)?), in_ems(face.metrics(code)?));
        let blank_before =
            match outline.text.as_deref()?.chars().next()? {
                '‘' | '“' | '（' | '〔' | '［' | '｛' | '〈' | '《' | '「' | '『' | '【' | '〘' | '〖' | '〝'
                | '｟' => 1.0,
                '’' | '”' | '）' | '〕' | '］' | '｝' | '〉' | '》' | '」' | '』' | '】' | '〙' | '〗' | '〟'
                | '｠' => 0.0,
                '、' | '。' | '，' | '．' | '゛' | '゜' | '°' | '′' | '″' | '\u{FF61}'..='\u{FF9F}' => 0.0,
                _ => 0.5,
            };
        Some(Outline { scale: em, offset: [(width - em) * blank_before, 0.0], ..outline })
    }
}

fn is_selector(character: char) -> bool {
    matches!(character, '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
}

/// The character that a code of a JFM font stands for, if the font follows the standard ones' naming.
pub fn japanese_character(face: &Face, code: u32) -> Option<char> {
    if codes_by_name(face) == Codes::Unicode { char::from_u32(code) } else { from_jis(code) }
}

fn codes_by_name(face: &Face) -> Codes {
    if face.name.starts_with('u') { Codes::Unicode } else { Codes::Jis }
}

fn from_jis(code: u32) -> Option<char> {
    char::from_u32(crate::jis::to_preferred_unicode(code.try_into().ok()?)?)
}

/// Whether this is one of the fonts from which the standard virtual fonts take their glyphs.
pub(super) fn is_standard_raw_font(name: &str) -> bool {
    let stem = name.trim_start_matches("up").trim_start_matches('u');
    ["rml", "gbm"].iter().any(|family| matches!(stem.strip_prefix(family), Some("" | "v" | "-h" | "-v" | "-hq")))
}

/// An installed font, or else a resident one, for a JFM that no map mentions.
pub(super) fn stand_in(library: &FontLibrary, face: &Face) -> Option<JapaneseFont> {
    let is_vertical = face.jfm()?.direction() == JfmDirection::Tate;
    let is_gothic = ["goth", "jisg", "gt", "gbm"].iter().any(|mark| face.name.contains(mark));
    let resident = if is_gothic { "GothicBBB-Medium" } else { "Ryumin-Light" };
    let collection = Collection::Japan1;
    let installed = library.default_japanese_font(is_gothic).map(Program::Sfnt);
    let codes = codes_by_name(face);
    // Unicode's quotation marks are narrow by default, so upTeX takes its wide ones from a font of their own.
    let is_for_quotes = face.name.ends_with("-hq");
    let prefix = match codes {
        Codes::Unicode if is_for_quotes => "UniJIS-UCS2-",
        Codes::Unicode => "UniJIS-UTF16-",
        _ => "",
    };
    let cmap = CMap::find(library.finder(), &format!("{prefix}{}", if is_vertical { 'V' } else { 'H' })).ok();
    Some(JapaneseFont {
        program: installed.unwrap_or_else(|| Program::ResidentCid { name: resident.into(), collection }),
        collection,
        codes,
        cmap,
        is_vertical,
        effects: Effects::default(),
        features: if is_for_quotes || codes == Codes::Jis { vec![*b"fwid"] } else { Vec::new() },
    })
}

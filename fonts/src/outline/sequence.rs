//! What a Japanese font of pTeX is asked to draw beyond its own codes: characters outside JIS X 0208, and characters
//! with a variation selector or a sound mark. It goes through the virtual fonts as a character that they do have,
//! whose glyph is replaced at the end.

use std::sync::Arc;

use super::{Outline, Program};
use crate::{Collection, Face, FontFile, FontLibrary, FontRequest, SizeRequest, jis};

/// In a JIS-coded font, `UNICODE_CODES + code` is a character that JIS X 0208 lacks.
pub const UNICODE_CODES: u32 = 0x800_0000;
/// 亜, which every font sets as an ordinary kanji.
const MODEL_KANJI: u32 = 0x3021;
const SEMI_VOICED_MARK: char = '\u{309A}';

/// In the place of a [`Modifier::number`], these say which of its [`jis::spellings`] a symbol was typed in.
pub const SPELLING_NUMBERS: [u8; 2] = [254, 255];

/// The character that a JIS code with one of the [`SPELLING_NUMBERS`] was typed as.
pub fn spelling(code: u32, number: u16) -> Option<char> {
    let index = SPELLING_NUMBERS.iter().position(|&known| u16::from(known) == number)?;
    Some(jis::spellings(jis::to_unicode(code.try_into().ok()?)?)?[index])
}

/// A character that changes the glyph of the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modifier(char);

impl Modifier {
    fn all() -> impl Iterator<Item = char> {
        std::iter::once(SEMI_VOICED_MARK).chain('\u{FE00}'..='\u{FE0F}').chain('\u{E0100}'..='\u{E01EB}')
    }

    /// The last four selectors are left out, so that [`Self::number`] fits in a byte.
    #[inline]
    pub fn new(code: u32) -> Option<Self> {
        char::from_u32(code).filter(|_| matches!(code, 0x309A | 0xFE00..=0xFE0F | 0xE0100..=0xE01EB)).map(Self)
    }

    /// The sound mark has a joint glyph only with the kana of JIS X 0213.
    pub fn joins(self, base: u32) -> bool {
        self.0 != SEMI_VOICED_MARK || "かきくけこカキクケコセツトㇷ".chars().any(|kana| base == kana.into())
    }

    /// From 1, so that 0 can mean none.
    pub fn number(self) -> u8 {
        (1..=u8::MAX).zip(Self::all()).find(|&(_, own)| own == self.0).map_or(0, |(number, _)| number)
    }

    fn numbered(number: u16) -> Option<Self> {
        Self::all().nth(usize::from(number).checked_sub(1)?).map(Self)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Sequence {
    /// `None` for the character that the font has for the code.
    base: Option<char>,
    modifier: Option<Modifier>,
}

impl Sequence {
    /// For a code and the [`Modifier::number`] after it: the code to send through the font, and what then replaces it.
    pub fn of(code: u32, modifier: u16) -> (u32, Option<Self>) {
        let (base, modifier) = (code.checked_sub(UNICODE_CODES).and_then(char::from_u32), Modifier::numbered(modifier));
        let sequence = (base.is_some() || modifier.is_some()).then_some(Self { base, modifier });
        (if base.is_some() { MODEL_KANJI } else { code }, sequence)
    }

    /// For one of upTeX's joint codes that no virtual font has: its first character, and what modifies that.
    pub fn of_joint(characters: &[char]) -> Option<(u32, Self)> {
        let [base, modifier, ..] = *characters else { return None };
        Some((base.into(), Self { base: None, modifier: Some(Modifier(modifier)) }))
    }

    pub fn with_base(self, outline: Outline) -> Outline {
        if let Some(base) = self.base { outline.of_character(base) } else { outline }
    }

    /// False if the font has no glyph for the character with its modifier, so that the plain one stays.
    pub fn modify(self, outline: &mut Outline, library: &FontLibrary) -> bool {
        let (Some(Modifier(modifier)), Some(base)) = (self.modifier, outline.character()) else { return true };
        let joint = match &outline.program {
            Program::Sfnt(file) => outline.joint_glyph(file, base, modifier),
            // Only a font that is numbered by CIDs can tell the sequence's.
            Program::ResidentCid { collection: Collection::Japan1, .. } => library
                .default_japanese_font(false)
                .filter(|file| file.collection() == Some(Collection::Japan1))
                .and_then(|file| file.cid_of_glyph(outline.joint_glyph(&file, base, modifier)?)),
            _ => None,
        };
        (outline.glyph, outline.text) = (joint.unwrap_or(outline.glyph), Some(String::from_iter([base, modifier])));
        // These two only choose between text and emoji.
        joint.is_some() || matches!(modifier, '\u{FE0E}' | '\u{FE0F}')
    }
}

impl Outline {
    /// The first character of its text.
    pub fn character(&self) -> Option<char> {
        self.text.as_deref()?.chars().next()
    }

    fn upright(&self, file: &FontFile, glyph: u16) -> u16 {
        self.is_vertical.then(|| file.vertical_form(glyph)).flatten().unwrap_or(glyph)
    }

    fn joint_glyph(&self, file: &Arc<FontFile>, base: char, modifier: char) -> Option<u16> {
        let codes = [base, modifier].map(u32::from);
        let by_feature = || {
            let (request, mut glyphs) = (FontRequest::parse("kana:script=kana"), Vec::new());
            Face::from_opentype(Arc::clone(file), &request, SizeRequest::Design).ok()?.shape(&codes, &mut glyphs);
            if let [only] = glyphs[..] { Some(only.index) } else { None }
        };
        let glyph = if matches!(modifier, '\u{3099}' | SEMI_VOICED_MARK) || file.has_pictures() {
            by_feature()
        } else {
            file.variant_glyph(codes[0], codes[1])
        };
        glyph.map(|glyph| self.upright(file, glyph))
    }

    /// Another character of the same font in the same place, centred if it is narrower than the em that it is given.
    fn of_character(self, character: char) -> Self {
        let (glyph, width) = match &self.program {
            Program::Sfnt(file) => {
                let glyph = file.glyph(character.into()).map(|glyph| self.upright(file, glyph));
                (glyph, glyph.map(|glyph| f64::from(file.advance(glyph)) / f64::from(file.units_per_em())))
            }
            Program::ResidentCid { collection, .. } => {
                (collection.unicode_cmap(self.is_vertical).cid(character.into()), None)
            }
            _ => (None, None),
        };
        let is_centred = !self.is_vertical && !is_half_width(character.into());
        let margin = width.filter(|_| is_centred).map_or(0.0, |width| (1.0 - width) / 2.0 * self.scale);
        let offset = [self.offset[0] + margin, self.offset[1]];
        Self { glyph: glyph.unwrap_or(0), text: Some(character.into()), offset, assumed_width: None, ..self }
    }

    /// The same text from another font.
    pub fn in_font(self, file: Arc<FontFile>) -> Self {
        let Some(character) = self.character() else { return self };
        let (palette, fit) = (file.has_pictures().then_some(0), file.fit_to_em(character));
        let other = Self { program: Program::Sfnt(file), palette, ..self };
        // A picture that has been made to fit needs no centring.
        let offset = other.offset;
        let other = other.of_character(character);
        if fit < 1.0 { Self { scale: other.scale * fit, offset, ..other } } else { other }
    }
}

/// Half-width katakana and their punctuation.
#[inline]
pub fn is_half_width(code: u32) -> bool {
    matches!(code, 0xFF61..=0xFF9F)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_modifier_has_a_number_of_its_own() {
        let modifiers: Vec<_> = (0..0x11_0000).filter_map(Modifier::new).collect();
        assert_eq!(modifiers.len(), 253);
        assert!(modifiers.iter().all(|&one| Modifier::numbered(one.number().into()) == Some(one)));
        assert_eq!(Modifier::numbered(0), None);
    }
}

//! The scripts as upmendex tells them apart.

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

/// With its letter in `character_order`, and its name in other settings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Script(pub char, pub &'static str);

impl Script {
    pub const SYMBOL: Self = Self('S', "");
    pub const NUMBER: Self = Self('N', "");
    pub const LATIN: Self = Self('L', "latin");
    pub const GREEK: Self = Self('G', "greek");
    pub const CYRILLIC: Self = Self('C', "cyrillic");
    pub const KANA: Self = Self('J', "kana");
    pub const HANGUL: Self = Self('K', "hangul");
    pub const HANZI: Self = Self('H', "hanzi");

    /// The blocks of 128 characters from U+0900 on.
    const OF_SOUTH_ASIA: [Self; 12] = [
        Self('D', "devanagari"),
        Self('b', "bengali"),
        Self('p', "gurmukhi"),
        Self('g', "gujarati"),
        Self('o', "oriya"),
        Self('t', "tamil"),
        Self('u', "telugu"),
        Self('k', "kannada"),
        Self('m', "malayalam"),
        Self('s', "sinhala"),
        Self('T', "thai"),
        Self('l', "lao"),
    ];

    pub fn of(character: char) -> Self {
        let is_letter =
            || matches!(character.general_category_group(), GeneralCategoryGroup::Letter | GeneralCategoryGroup::Mark);
        match u32::from(character) {
            _ if character.is_ascii_alphabetic() => Self::LATIN,
            0xD7 | 0xF7 | 0x3F6 | 0x482 | 0x30A0 | 0x30FB | 0x3220..=0x3229 => Self::SYMBOL,
            0xAA | 0xBA | 0xC0..=0x2AF | 0x1E00..=0x1EFF | 0x24B6..=0x24E9 | 0x2C60..=0x2C7F => Self::LATIN,
            0xA720..=0xA7FF | 0xAB30..=0xAB6F | 0xFB00..=0xFB06 | 0xFF21..=0xFF3A | 0xFF41..=0xFF5A => Self::LATIN,
            0x370..=0x3FF | 0x1F00..=0x1FFF => Self::GREEK,
            0x400..=0x52F | 0x1C80..=0x1C8F | 0x2DE0..=0x2DFF | 0xA640..=0xA69F => Self::CYRILLIC,
            0x3040..=0x30FF | 0x31F0..=0x31FF | 0x32D0..=0x32FE | 0x3300..=0x3357 | 0xFF66..=0xFF9F => Self::KANA,
            0x1B000 | 0x1B11F..=0x1B122 | 0x1B130..=0x1B16F | 0x1F200 => Self::KANA,
            0x1100..=0x11FF | 0x3130..=0x318F | 0x3200..=0x321E | 0x3260..=0x327E => Self::HANGUL,
            0xA960..=0xA97F | 0xAC00..=0xD7FF | 0xFFA0..=0xFFDC => Self::HANGUL,
            0x2E80..=0x2FDF
            | 0x31C0..=0x31EF
            | 0x3358..=0x4DBF
            | 0x4E00..=0x9FFF
            | 0xF900..=0xFAFF
            | 0x20000..=0x3347F => Self::HANZI,
            _ if matches!(
                character.general_category(),
                GeneralCategory::DecimalNumber | GeneralCategory::OtherNumber
            ) =>
            {
                Self::NUMBER
            }
            0x590..=0x5FF | 0xFB1D..=0xFB4F => Self('h', "hebrew"),
            0x600..=0x6FF | 0x750..=0x77F | 0x870..=0x8FF | 0xFB50..=0xFDFF | 0xFE70..=0xFEFF if is_letter() => {
                Self('a', "arabic")
            }
            code @ 0x900..=0xEFF if is_letter() => Self::OF_SOUTH_ASIA[(code as usize - 0x900) / 0x80],
            _ => Self::SYMBOL,
        }
    }

    pub fn has_letters(self) -> bool {
        !self.1.is_empty()
    }
}

pub(super) enum Reading {
    /// The character is sorted as it is.
    Own,
    /// A dictionary may give it another.
    Optional,
    Needed,
}

impl Reading {
    pub fn of(character: char) -> Self {
        use GeneralCategoryGroup::*;
        match (Script::of(character), character.general_category(), character.general_category_group()) {
            (Script::HANZI, ..) => Self::Optional,
            (script, ..)
                if script.has_letters()
                    || matches!(character, '\0'..='~' | '\u{3100}'..='\u{312F}' | '\u{31A0}'..='\u{31BF}') =>
            {
                Self::Own
            }
            (
                _,
                GeneralCategory::DecimalNumber
                | GeneralCategory::ModifierSymbol
                | GeneralCategory::ModifierLetter
                | GeneralCategory::Format,
                _,
            )
            | (.., Punctuation | Mark) => Self::Own,
            (Script::NUMBER, ..) | (.., Symbol) => Self::Optional,
            _ => Self::Needed,
        }
    }
}

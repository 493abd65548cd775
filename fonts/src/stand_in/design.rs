//! What the name of a Computer Modern font says about its letters, and which embedded glyphs come closest.

use super::layout::{Layout, Ligatures};
use super::source::Source;

#[derive(Clone, Copy, Debug)]
pub struct Design {
    pub layout: Layout,
    /// Has everything that `alphabet` does not.
    pub source: Source,
    alphabet: Option<Alphabet>,
    /// The slant that upright glyphs need.
    slant: f32,
    small_capitals: bool,
    /// The design size in points.
    size: u8,
}

/// Unicode's mathematical alphabets, in which New Computer Modern keeps the letters of other faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Alphabet {
    Italic,
    Sans,
    BoldSans,
    Typewriter,
}

/// As thin in sans serif as in roman.
const THIN_SIGNS: &str = "#%()+/=[]";
const OBLIQUE: f32 = 1.0 / 6.0;
const SANS_OBLIQUE: f32 = 0.2126;

impl Design {
    pub fn of(name: &str) -> Option<Self> {
        let family = name.strip_prefix("cm")?.trim_end_matches(|c: char| c.is_ascii_digit());
        let size = name[2 + family.len()..].parse().unwrap_or(u8::MAX);
        let (source, alphabet, slant) = match family {
            "r" | "csc" | "dunh" | "sy" | "ex" => (Source::Math, None, 0.0),
            "sl" => (Source::Math, None, OBLIQUE),
            "b" | "bx" | "fib" => (Source::Bold, None, 0.0),
            "bxsl" => (Source::Bold, None, OBLIQUE),
            "bsy" => (Source::BoldMath, None, 0.0),
            "ti" | "itt" => (Source::Italic, None, Source::Italic.slant()),
            "u" => (Source::Italic, None, 0.0),
            "fi" => (Source::Italic, None, 0.1),
            "ff" => (Source::Math, None, -0.1),
            "bxti" => (Source::BoldItalic, None, Source::BoldItalic.slant()),
            "mi" => (Source::Math, Some(Alphabet::Italic), 0.0),
            "mib" => (Source::BoldMath, Some(Alphabet::Italic), 0.0),
            "ss" | "ssq" => (Source::Mono, Some(Alphabet::Sans), 0.0),
            "ssi" | "ssqi" => (Source::Mono, Some(Alphabet::Sans), SANS_OBLIQUE),
            "ssbx" | "ssdc" | "inch" => (Source::BoldMono, Some(Alphabet::BoldSans), 0.0),
            "tt" | "tcsc" | "tex" | "vtt" => (Source::Mono, Some(Alphabet::Typewriter), 0.0),
            "sltt" => (Source::Mono, Some(Alphabet::Typewriter), OBLIQUE),
            _ => return None,
        };
        Some(Self {
            layout: layout(family, size),
            source,
            alphabet,
            slant,
            small_capitals: family.ends_with("csc"),
            size,
        })
    }

    pub fn added_slant(&self, source: Source) -> f32 {
        self.slant - source.slant()
    }

    /// The ending of the names of the sturdier glyphs that are meant for scripts.
    pub fn size_suffix(&self) -> &'static str {
        match self.size {
            ..=5 => ".sts",
            6..=8 => ".st",
            _ => "",
        }
    }

    pub fn has_large_sizes(&self) -> bool {
        self.layout == Layout::Extension
    }

    /// The characters that draw a text, and where to look for each first.
    pub fn spell(&self, text: &str) -> Vec<(Source, char)> {
        let ligature = ["ff", "fi", "fl", "ffi", "ffl"].iter().zip('ﬀ'..).find(|(letters, _)| **letters == text);
        if let Some((_, ligature)) = ligature.filter(|_| self.alphabet.is_none()) {
            return vec![(self.source, ligature)];
        }
        let text = if self.small_capitals { text.replace('ȷ', "j").to_uppercase() } else { text.to_owned() };
        let in_alphabet = |c| match self.alphabet? {
            Alphabet::Italic => Some((self.source, Alphabet::Italic.form_of(c)?)),
            Alphabet::Sans if THIN_SIGNS.contains(c) => Some((Source::Math, c)),
            Alphabet::BoldSans if THIN_SIGNS.contains(c) => Some((Source::Bold, c)),
            other => Some((Source::Math, other.form_of(c)?)),
        };
        text.chars().map(|c| in_alphabet(c).unwrap_or((self.source, c))).collect()
    }
}

fn layout(family: &str, size: u8) -> Layout {
    let pound = matches!(family, "ti" | "bxti" | "itt" | "u" | "ff" | "fi" | "fib");
    let text = |ligatures| Layout::Text { ligatures, pound };
    match (family, size) {
        ("mi" | "mib", _) => Layout::MathItalic,
        ("sy" | "bsy", _) => Layout::Symbols,
        ("ex", _) => Layout::Extension,
        ("tex", _) => Layout::ExtendedAscii,
        ("tt" | "sltt" | "itt" | "tcsc", _) => text(Ligatures::None),
        ("csc", _) | ("r", 5) => text(Ligatures::Punctuation),
        _ => text(Ligatures::All),
    }
}

impl Alphabet {
    fn form_of(self, c: char) -> Option<char> {
        // Where the capitals, the digits and the Greek capitals start; small letters follow their capitals.
        let (latin, digits, greek) = match self {
            Self::Italic => (0x1D434, None, Some(0x1D6E2)),
            Self::Sans => (0x1D5A0, Some(0x1D7E2), None),
            Self::BoldSans => (0x1D5D4, Some(0x1D7EC), Some(0x1D756)),
            Self::Typewriter => (0x1D670, Some(0x1D7F6), None),
        };
        let (start, first) = match c {
            'h' if self == Self::Italic => return Some('ℎ'),
            'ı' if matches!(self, Self::Sans | Self::BoldSans) => return self.form_of('l'),
            'A'..='Z' => (latin, 'A'),
            'a'..='z' => (latin + 26, 'a'),
            '0'..='9' => (digits?, '0'),
            'Α'..='Ω' => (greek?, 'Α'),
            'α'..='ω' => (greek? + 26, 'α'),
            _ => return None,
        };
        char::from_u32(start + c as u32 - first as u32)
    }
}

//! Which character each code of a Computer Modern font is.
//!
//! The tables list the codes in order, sixteen to a row. An entry is the text of the character. If something other
//! than that text draws it, a colon follows, and another character or the name of a glyph.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Text {
        ligatures: Ligatures,
        pound: bool,
    },
    /// The character set of TeX's own source.
    ExtendedAscii,
    MathItalic,
    Symbols,
    Extension,
}

/// Text fonts with fewer ligatures have other characters in those places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ligatures {
    All,
    /// Only dashes and quotation marks.
    Punctuation,
    None,
}

pub enum Shape {
    Text(&'static str),
    Named(&'static str),
}

const TEXT: &str = "
    Γ Δ Θ Λ Ξ Π Σ Υ Φ Ψ Ω ff fi fl ffi ffl
    ı ȷ ` ´ ˇ ˘ ¯ ˚ ¸ ß æ œ ø Æ Œ Ø
    \u{337}:suppress ! ” # $ % & ’ ( ) * + , - . /
    0 1 2 3 4 5 6 7 8 9 : ; ¡ = ¿ ?
    @ A B C D E F G H I J K L M N O
    P Q R S T U V W X Y Z [ “ ] ˆ ˙
    ‘ a b c d e f g h i j k l m n o
    p q r s t u v w x y z – — ˝ ˜ ¨";

const WITHOUT_F_LIGATURES: [(u8, &str); 7] =
    [(11, "↑"), (12, "↓"), (13, "'"), (14, "¡"), (15, "¿"), (60, "<"), (62, ">")];

const TYPEWRITER: [(u8, &str); 9] =
    [(32, "␣"), (34, "\""), (92, "\\"), (94, "^:ˆ"), (95, "_"), (123, "{"), (124, "|"), (125, "}"), (126, "~:˜")];

const EXTENDED_ASCII: &str = "
    ⋅ ↓ α β ∧ ¬ ∈ π λ γ δ ↑ ± ⊕ ∞ ∂
    ⊂ ⊃ ∩ ∪ ∀ ∃ ⊗ ⇆ ← → ≠ ◊ ≤ ≥ ≡ ∨";

const MATH_ITALIC: &str = "
    Γ Δ Θ Λ Ξ Π Σ Υ Φ Ψ Ω α β γ δ ϵ:𝜖
    ζ η θ ι κ λ μ ν ξ π ρ σ τ υ ϕ:𝜙 χ
    ψ ω ε ϑ:𝜗 ϖ:𝜛 ϱ:𝜚 ς φ ↼ ↽ ⇀ ⇁ ↪:hook-left ↩:hook-right ▹:▷ ◃:◁
    0:zero.oldstyle 1:one.oldstyle 2:two.oldstyle 3:three.oldstyle 4:four.oldstyle 5:five.oldstyle 6:six.oldstyle
        7:seven.oldstyle 8:eight.oldstyle 9:nine.oldstyle . , < / > ⋆
    ∂:𝜕 A B C D E F G H I J K L M N O
    P Q R S T U V W X Y Z ♭ ♮ ♯ ⌣ ⌢
    ℓ a b c d e f g h i j k l m n o
    p q r s t u v w x y z ı:𝚤 ȷ:𝚥 ℘ \u{20D7} ⁀";

const SYMBOLS: &str = "
    − · × ∗ ÷ ⋄ ± ∓ ⊕ ⊖ ⊗ ⊘ ⊙ ◯ ∘ •
    ≍ ≡ ⊆ ⊇ ≤ ≥ ⪯ ⪰ ∼ ≈ ⊂ ⊃ ≪ ≫ ≺ ≻
    ← → ↑ ↓ ↔ ↗ ↘ ≃ ⇐ ⇒ ⇑ ⇓ ⇔ ↖ ↙ ∝
    ′:minute.st ∞ ∈ ∋ △ ▽ \u{338}:/ ↦:tail ∀ ∃ ¬ ∅ ℜ ℑ ⊤ ⊥
    ℵ A:𝒜 B:ℬ C:𝒞 D:𝒟 E:ℰ F:ℱ G:𝒢 H:ℋ I:ℐ J:𝒥 K:𝒦 L:ℒ M:ℳ N:𝒩 O:𝒪
    P:𝒫 Q:𝒬 R:ℛ S:𝒮 T:𝒯 U:𝒰 V:𝒱 W:𝒲 X:𝒳 Y:𝒴 Z:𝒵 ∪ ∩ ⊎ ∧ ∨
    ⊢ ⊣ ⌊ ⌋ ⌈ ⌉ { } ⟨ ⟩ | ‖ ↕ ⇕ \\ ≀
    √ ⨿ ∇ ∫ ⊔ ⊓ ⊑ ⊒ § † ‡ ¶ ♣ ♢ ♡ ♠";

const EXTENSION: &str = "
    ( ) [ ] ⌊ ⌋ ⌈ ⌉ { } ⟨ ⟩ |:divides.ex ‖:parallel.ex / \\
    ( ) ( ) [ ] ⌊ ⌋ ⌈ ⌉ { } ⟨ ⟩ / \\
    ( ) [ ] ⌊ ⌋ ⌈ ⌉ { } ⟨ ⟩ / \\ / \\
    ⎛ ⎞ ⎡ ⎤ ⎣ ⎦ ⎢ ⎥ ⎧ ⎫ ⎩ ⎭ ⎨ ⎬ ⎪:braceleft.ex ⏐:arrowup.ex
    ⎝ ⎠ ⎜ ⎟ ⟨ ⟩ ⨆ ⨆ ∮ ∮ ⨀ ⨀ ⨁ ⨁ ⨂ ⨂
    ∑ ∏ ∫ ⋃ ⋂ ⨄ ⋀ ⋁ ∑ ∏ ∫ ⋃ ⋂ ⨄ ⋀ ⋁
    ∐ ∐ \u{302} \u{302} \u{302} \u{303} \u{303} \u{303} [ ] ⌊ ⌋ ⌈ ⌉ { }
    √ √ √ √ ⎷ ⏐:radical.ex ⌜:radical.tp ‖:arrowdblup.ex ↑:arrowup.tp ↓:arrowdown.bt ╭:tip-down-left
        ╮:tip-down-right ╰:tip-up-left ╯:tip-up-right ⇑:arrowdblup.tp ⇓:arrowdbldown.bt";

impl Layout {
    /// The text of a character and what draws it.
    pub fn character(self, code: u8) -> Option<(&'static str, Shape)> {
        let entry = self.entry(code)?;
        Some(match entry.split_once(':').filter(|_| entry != ":") {
            None => (entry, Shape::Text(entry)),
            Some((text, other)) if other.chars().count() == 1 => (text, Shape::Text(other)),
            Some((text, name)) => (text, Shape::Named(name)),
        })
    }

    /// The repeated piece that continues a curved or bent piece of a delimiter.
    pub fn continuation(self, code: u8) -> Option<u8> {
        match (self, code) {
            (Self::Extension, 48 | 49 | 64 | 65) => Some(66),
            (Self::Extension, 50..=53) => Some(54),
            (Self::Extension, 56..=61) => Some(62),
            _ => None,
        }
    }

    fn entry(self, code: u8) -> Option<&'static str> {
        let listed = |table: &'static str| table.split_ascii_whitespace().nth(code.into());
        let replaced = |table: &[(u8, &'static str)]| table.iter().find(|entry| entry.0 == code).map(|entry| entry.1);
        match self {
            Self::Text { pound: true, .. } if code == b'$' => Some("£"),
            Self::Text { ligatures, .. } => replaced(&TYPEWRITER)
                .filter(|_| ligatures == Ligatures::None)
                .or_else(|| replaced(&WITHOUT_F_LIGATURES).filter(|_| ligatures != Ligatures::All))
                .or_else(|| listed(TEXT)),
            Self::ExtendedAscii if code == 127 => Some("∫"),
            Self::ExtendedAscii => {
                listed(EXTENDED_ASCII).or_else(|| Self::Text { ligatures: Ligatures::None, pound: false }.entry(code))
            }
            Self::MathItalic => listed(MATH_ITALIC),
            Self::Symbols => listed(SYMBOLS),
            Self::Extension => listed(EXTENSION),
        }
    }
}

//! The points on which the engines that rjtex imitates disagree about layout.

/// Each flag is off in Knuth's TeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    /// A line may end next to a Japanese glyph, although no glue or penalty is there.
    pub breaks_at_kanji: bool,
    /// Inserts and their boxes have writing directions, which must agree.
    pub directed_inserts: bool,
}

impl Rules {
    pub const TEX: Self = Self { breaks_at_kanji: false, directed_inserts: false };
    pub const LUATEX: Self = Self::TEX;
    pub const PTEX: Self = Self { breaks_at_kanji: true, directed_inserts: true };
}

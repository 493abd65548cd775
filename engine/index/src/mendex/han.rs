//! The order of kanji by radical and strokes, which ICU has and its Rust version lacks.
//!
//! That one goes by code, one block after another. So each kanji is replaced by the one that stands there at its place.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

/// In the collator's order.
const BLOCKS: [RangeInclusive<char>; 3] = ['\u{4E00}'..='\u{9FFF}', '\u{3400}'..='\u{4DBF}', '\u{20000}'..='\u{2A6DF}'];
const FIRST: char = '\u{3400}';

/// By code, from [`FIRST`]. The order is written by scripts/make_han_order.py.
static STAND_INS: LazyLock<Vec<char>> = LazyLock::new(|| {
    let runs = include_str!("han.txt").lines().filter_map(|run| Some(run.chars().next()?..=run.chars().next_back()?));
    let mut stand_ins = vec!['\0'; *BLOCKS[2].end() as usize + 1 - FIRST as usize];
    for (kanji, stand_in) in runs.flatten().zip(BLOCKS.into_iter().flatten()) {
        stand_ins[kanji as usize - FIRST as usize] = stand_in;
    }
    stand_ins
});

pub(super) fn by_radical(text: &str) -> Cow<'_, str> {
    let stand_in = |character: char| {
        let is_compatibility = matches!(character, '\u{F900}'..='\u{FAFF}');
        let kanji = character.nfd().next().filter(|_| is_compatibility).unwrap_or(character);
        if BLOCKS.iter().any(|block| block.contains(&kanji)) {
            STAND_INS[kanji as usize - FIRST as usize]
        } else {
            character
        }
    };
    if text.chars().all(|character| character < FIRST) { text.into() } else { text.chars().map(stand_in).collect() }
}

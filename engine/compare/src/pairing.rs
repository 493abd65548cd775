//! Pairs the marks of two pages.
//!
//! First each mark cancels one that is alike and in its place, in whatever order they were drawn. The rest are then
//! aligned as two texts are in a diff, which tells a line that has moved from one whose characters have changed.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::mem::discriminant;

use rustc_hash::{FxBuildHasher, FxHashMap};
use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::mark::distance;
use crate::{Content, Mark, Point};

/// Aligning takes quadratic time, so marks beyond this many simply count as removed and added.
const MOST_ALIGNED: usize = 5000;

/// How much two marks may differ and still count as the same.
#[derive(Clone, Copy)]
pub(crate) struct Leeway {
    pub distance: f64,
    /// In the size of type and the width of lines, which are small and never drift.
    pub size: f64,
    pub ignores_fonts: bool,
}

/// The indexes of a mark of the first page and its counterpart on the second.
#[derive(Clone, Copy)]
pub(crate) enum Mismatch {
    Moved(usize, usize),
    Replaced(usize, usize),
    Removed(usize),
    Added(usize),
}

impl Leeway {
    fn is_near(self, one: Point, other: Point) -> bool {
        distance(one, other) <= self.distance
    }

    fn are_near(self, one: &[Point], other: &[Point]) -> bool {
        one.len() == other.len() && one.iter().zip(other).all(|(&one, &other)| self.is_near(one, other))
    }

    /// Wherever they are.
    fn are_alike(self, one: &Mark, other: &Mark) -> bool {
        let is_same_size = |one: f64, other: f64| (one - other).abs() <= self.size;
        let has_same_color = one.color.0.iter().zip(other.color.0).all(|(one, other)| one.abs_diff(other) <= 1);
        let has_same_content = match (&one.content, &other.content) {
            (Content::Glyph { glyph: a, axes: a_axes }, Content::Glyph { glyph: b, axes: b_axes }) => {
                (self.ignores_fonts || a.font == b.font)
                    && a.is_same_character(b)
                    && a_axes.iter().zip(b_axes).all(|(&a, &b)| is_same_size(a, b))
            }
            (&Content::Rule { width, height }, &Content::Rule { width: other_width, height: other_height }) => {
                is_same_size(width.min(height), other_width.min(other_height))
                    && self.is_near([width, height], [other_width, other_height])
            }
            (Content::Path { points: a, line_width: a_width }, Content::Path { points: b, line_width: b_width }) => {
                self.are_near(a, b) && a_width.zip(*b_width).map_or(a_width == b_width, |(a, b)| is_same_size(a, b))
            }
            (Content::Image { corners: a, pixels: a_pixels }, Content::Image { corners: b, pixels: b_pixels }) => {
                a_pixels == b_pixels && self.are_near(a, b)
            }
            (one, other) => one == other,
        };
        has_same_color && has_same_content
    }

    fn are_same(self, one: &Mark, other: &Mark) -> bool {
        self.is_near(one.at, other.at) && self.are_alike(one, other)
    }
}

/// In the order of drawing.
pub(crate) fn mismatches(a: &[Mark], b: &[Mark], leeway: Leeway) -> Vec<Mismatch> {
    let left_over = cancel(a, b, leeway);
    let [(a_head, a_tail), (b_head, b_tail)] =
        left_over.each_ref().map(|indexes| indexes.split_at(indexes.len().min(MOST_ALIGNED)));
    let keys = |marks: &[Mark], indexes: &[usize]| indexes.iter().map(|&index| key(&marks[index])).collect::<Vec<_>>();
    let mut found = Vec::new();
    for operation in capture_diff_slices(Algorithm::Myers, &keys(a, a_head), &keys(b, b_head)) {
        let (tag, old, new) = operation.as_tag_tuple();
        let (old, new) = (&a_head[old], &b_head[new]);
        for (&i, &j) in old.iter().zip(new) {
            match tag {
                _ if leeway.are_alike(&a[i], &b[j]) => found.push(Mismatch::Moved(i, j)),
                DiffTag::Equal => found.push(Mismatch::Replaced(i, j)),
                _ if leeway.is_near(a[i].at, b[j].at) => found.push(Mismatch::Replaced(i, j)),
                _ => found.extend([Mismatch::Removed(i), Mismatch::Added(j)]),
            }
        }
        found.extend(old.iter().skip(new.len()).copied().map(Mismatch::Removed));
        found.extend(new.iter().skip(old.len()).copied().map(Mismatch::Added));
    }
    found.extend(a_tail.iter().copied().map(Mismatch::Removed));
    found.extend(b_tail.iter().copied().map(Mismatch::Added));
    found
}

/// What a mark keeps when it moves or changes its style.
fn key(mark: &Mark) -> u64 {
    match &mark.content {
        Content::Glyph { glyph, .. } if glyph.identity.text.is_empty() => FxBuildHasher.hash_one(glyph.code),
        Content::Glyph { glyph, .. } => FxBuildHasher.hash_one(&glyph.identity.text),
        Content::Special { text } => FxBuildHasher.hash_one(text),
        other => !FxBuildHasher.hash_one(discriminant(other)),
    }
}

/// The indexes of the marks of each page that have no equal on the other.
fn cancel(a: &[Mark], b: &[Mark], leeway: Leeway) -> [Vec<usize>; 2] {
    let in_step = a.iter().zip(b).take_while(|(a, b)| leeway.are_same(a, b)).count();
    let cell = |mark: &Mark| mark.at.map(|coordinate| (coordinate / leeway.distance.max(1.0)).floor() as i32 as i64);
    let mut cells: FxHashMap<[i64; 2], VecDeque<usize>> = FxHashMap::default();
    for (index, mark) in b.iter().enumerate().skip(in_step) {
        cells.entry(cell(mark)).or_default().push_back(index);
    }
    let mut take_equal = |mark: &Mark| {
        let [x, y] = cell(mark);
        let around = (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| [x, y]));
        let equals = around.filter_map(|cell| {
            let indexes = cells.get(&cell)?;
            let position = indexes.iter().position(|&index| leeway.are_same(mark, &b[index]))?;
            Some((indexes[position], cell, position))
        });
        // The earliest, so that a wide tolerance does not take the partner of the next letter.
        let (_, cell, position) = equals.min()?;
        cells.get_mut(&cell)?.remove(position)
    };
    let only_in_a = (in_step..a.len()).filter(|&index| take_equal(&a[index]).is_none()).collect();
    let mut only_in_b: Vec<usize> = cells.into_values().flatten().collect();
    only_in_b.sort_unstable();
    [only_in_a, only_in_b]
}

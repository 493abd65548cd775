//! How well some material fills a line (§851 to §853), with e-TeX's `\lastlinefit`.

use rjtex_arith::{INFINITELY_BAD, badness, rounded_ratio};
use rjtex_model::Scaled;

use crate::pack::Totals;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fitness {
    VeryLoose,
    Loose,
    Decent,
    Tight,
}

impl Fitness {
    /// A tight line beside a loose one is visibly uneven, so it costs `\adjdemerits` (§859).
    pub fn clashes_with(self, previous: Self) -> bool {
        (self as u8).abs_diff(previous as u8) > 1
    }
}

#[derive(Clone, Copy)]
pub(super) struct Fit {
    /// More than [`INFINITELY_BAD`] if the line is overfull.
    pub badness: i32,
    pub fitness: Fitness,
    /// How far the finite glue has to stretch; negative if it shrinks.
    pub shortfall: Scaled,
    /// The finite stretch or shrink that is there. In an adjusted last line, how much of it is used.
    pub glue: Scaled,
}

impl Fit {
    pub const PERFECT: Self =
        Self { badness: 0, fitness: Fitness::Decent, shortfall: Scaled::ZERO, glue: Scaled::ZERO };

    #[inline]
    pub fn new(line: &Totals, shortfall: Scaled) -> Self {
        if shortfall.0 > 0 && line.stretches_infinitely() { Self::PERFECT } else { Self::finite(line, shortfall) }
    }

    #[inline]
    fn finite(line: &Totals, shortfall: Scaled) -> Self {
        if shortfall.0 > 0 {
            let glue = line.finite_stretch();
            let badness = badness(shortfall, glue);
            let fitness = match badness {
                100.. => Fitness::VeryLoose,
                13.. => Fitness::Loose,
                _ => Fitness::Decent,
            };
            return Self { badness, fitness, shortfall, glue };
        }
        let badness = if -shortfall > line.shrink { INFINITELY_BAD + 1 } else { badness(-shortfall, line.shrink) };
        let fitness = if badness > 12 { Fitness::Tight } else { Fitness::Decent };
        Self { badness, fitness, shortfall, glue: if shortfall.is_zero() { shortfall } else { line.shrink } }
    }
}

/// Sets the glue of a last line like that of the line before it.
pub(super) struct LastLineFit {
    /// In thousandths.
    pub strength: i32,
    /// `\parfillskip`.
    pub fill: Totals,
}

impl LastLineFit {
    pub fn fit(&self, line: &Totals, shortfall: Scaled, previous: Fit) -> Fit {
        match self.adjustment(line, shortfall, previous) {
            Some(glue) => Fit { shortfall, glue, ..Fit::finite(line, glue) },
            None => Fit { shortfall: Scaled::ZERO, glue: Scaled::ZERO, ..Fit::new(line, shortfall) },
        }
    }

    /// How far to stretch or shrink the line's finite glue, if at all.
    fn adjustment(&self, line: &Totals, shortfall: Scaled, previous: Fit) -> Option<Scaled> {
        let available = if previous.shortfall.0 > 0 { line.finite_stretch() } else { line.shrink };
        let only_fill_is_infinite = line.stretch[1..] == self.fill.stretch[1..];
        if shortfall.0 <= 0 || previous.glue.0 <= 0 || available.0 <= 0 || !only_fill_is_infinite {
            return None;
        }
        let limit = Scaled::MAX_DIMEN.0;
        let amount = rounded_ratio(available.0, previous.shortfall.0, previous.glue.0, limit)
            .and_then(|amount| rounded_ratio(amount, self.strength.min(1000), 1000, limit))
            .unwrap_or(limit * previous.shortfall.0.signum());
        match Scaled(amount) {
            Scaled::ZERO => None,
            amount if amount.0 > 0 => Some(amount.min(shortfall)),
            amount => Some(amount.max(-line.shrink)),
        }
    }
}

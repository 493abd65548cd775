//! Glue: a length that can stretch and shrink.

use std::fmt::Write;

use rjtex_arith::Scaled;
use serde::{Deserialize, Serialize};

/// How infinite a stretch or shrink is. `Fi` exists in e-pTeX and LuaTeX only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Order {
    #[default]
    Finite,
    Fi,
    Fil,
    Fill,
    Filll,
}

impl Order {
    pub const ALL: [Self; 5] = [Self::Finite, Self::Fi, Self::Fil, Self::Fill, Self::Filll];

    /// `amount` with this order's unit, or with `finite_unit`.
    pub fn show(self, amount: Scaled, finite_unit: &str) -> String {
        let unit = match self {
            Self::Finite => finite_unit,
            Self::Fi => "fi",
            Self::Fil => "fil",
            Self::Fill => "fill",
            Self::Filll => "filll",
        };
        format!("{amount}{unit}")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GlueSpec {
    pub width: Scaled,
    pub stretch: Scaled,
    pub shrink: Scaled,
    pub stretch_order: Order,
    pub shrink_order: Order,
    /// TeX shares glue by pointer, and its log can tell shared glue from glue that is merely equal.
    identity: u32,
}

const UNSHARED: u32 = u32::MAX;

impl Default for GlueSpec {
    fn default() -> Self {
        Self::ZERO
    }
}

impl GlueSpec {
    /// The zero glue that every parameter and register with a zero value shares.
    pub const ZERO: Self = Self { identity: 0, ..Self::fixed(Scaled::ZERO) };
    pub const FIL: Self = Self::fixed(Scaled::ZERO).plus(Scaled::POINT, Order::Fil);
    pub const FILL: Self = Self::fixed(Scaled::ZERO).plus(Scaled::POINT, Order::Fill);
    /// `\hss` and `\vss`.
    pub const SS: Self = Self::FIL.minus(Scaled::POINT, Order::Fil);

    pub const fn new(width: Scaled, stretch: Scaled, shrink: Scaled) -> Self {
        Self { width, stretch, shrink, stretch_order: Order::Finite, shrink_order: Order::Finite, identity: UNSHARED }
    }

    pub const fn fixed(width: Scaled) -> Self {
        Self::new(width, Scaled::ZERO, Scaled::ZERO)
    }

    pub const fn with_width(self, width: Scaled) -> Self {
        Self { width, identity: UNSHARED, ..self }
    }

    pub const fn plus(self, stretch: Scaled, stretch_order: Order) -> Self {
        Self { stretch, stretch_order, identity: UNSHARED, ..self }
    }

    pub const fn minus(self, shrink: Scaled, shrink_order: Order) -> Self {
        Self { shrink, shrink_order, identity: UNSHARED, ..self }
    }

    /// Applies `change` to all three lengths.
    pub fn map(self, mut change: impl FnMut(Scaled) -> Scaled) -> Self {
        let (width, stretch, shrink) = (change(self.width), change(self.stretch), change(self.shrink));
        Self { width, stretch, shrink, identity: UNSHARED, ..self }
    }

    pub fn try_map(self, change: impl Fn(Scaled) -> Option<Scaled>) -> Option<Self> {
        let (width, stretch, shrink) = (change(self.width)?, change(self.stretch)?, change(self.shrink)?);
        Some(Self { width, stretch, shrink, identity: UNSHARED, ..self })
    }

    pub fn is_zero(&self) -> bool {
        self.width.is_zero() && self.stretch.is_zero() && self.shrink.is_zero()
    }

    /// Whether this came from a zero parameter or register rather than from, say, `\hskip0pt`.
    pub fn is_shared_zero(&self) -> bool {
        *self == Self::ZERO
    }

    /// The glue as a register keeps it; `serial` tells it apart from equal glue made elsewhere.
    pub(crate) fn stored(self, serial: u32) -> Self {
        match self.identity {
            0 if self.is_zero() => self,
            0 | UNSHARED => Self { identity: serial, ..self },
            _ => self,
        }
    }

    /// The glue as `\the` gives it, with `unit` after each finite length (§178).
    pub fn show(&self, unit: &str) -> String {
        let mut text = Order::Finite.show(self.width, unit);
        for (word, amount, order) in
            [("plus", self.stretch, self.stretch_order), ("minus", self.shrink, self.shrink_order)]
        {
            if !amount.is_zero() {
                let _ = write!(text, " {word} {}", order.show(amount, unit));
            }
        }
        text
    }
}

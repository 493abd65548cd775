//! The unit of spaces in a formula (§716).

use rjtex_model::{GlueSpec, Order, Scaled};

/// The length of one mu.
#[derive(Clone, Copy)]
pub(super) struct Mu(Scaled);

impl Mu {
    pub fn of_quad(quad: Scaled) -> Self {
        Self(quad / 18)
    }

    /// Zero if the length would be too large (§716).
    pub fn length(self, mus: Scaled) -> Scaled {
        let point = Scaled::POINT.0;
        let (whole, fraction) = (self.0.0.div_euclid(point), self.0.0.rem_euclid(point));
        mus.times_plus(whole, mus.ratio(fraction, point)).unwrap_or_default()
    }

    pub fn glue(self, glue: GlueSpec) -> GlueSpec {
        let finite = |amount, order| if order == Order::Finite { self.length(amount) } else { amount };
        glue.with_width(self.length(glue.width))
            .plus(finite(glue.stretch, glue.stretch_order), glue.stretch_order)
            .minus(finite(glue.shrink, glue.shrink_order), glue.shrink_order)
    }
}

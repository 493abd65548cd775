//! The eight styles, and the font parameters that go with them (§700 to §703).

use rjtex_model::node::{MathSize, MathStyle};
use rjtex_model::{GlueSpec, Order, Scaled, State};

pub(super) const SYMBOL_FAMILY: u8 = 2;
pub(super) const EXTENSION_FAMILY: u8 = 3;

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub kind: MathStyle,
    /// Under a bar or in a subscript, where superscripts are raised less.
    pub is_cramped: bool,
}

impl From<MathStyle> for Style {
    fn from(kind: MathStyle) -> Self {
        Self { kind, is_cramped: false }
    }
}

impl Style {
    pub fn is_display(self) -> bool {
        self.kind == MathStyle::Display
    }

    pub fn size(self) -> MathSize {
        match self.kind {
            MathStyle::Display | MathStyle::Text => MathSize::Text,
            MathStyle::Script => MathSize::Script,
            MathStyle::ScriptScript => MathSize::ScriptScript,
        }
    }

    pub fn cramped(self) -> Self {
        Self { is_cramped: true, ..self }
    }

    pub fn superscript(self) -> Self {
        Self { kind: if self.kind < MathStyle::Script { MathStyle::Script } else { MathStyle::ScriptScript }, ..self }
    }

    pub fn subscript(self) -> Self {
        self.superscript().cramped()
    }

    pub fn numerator(self) -> Self {
        if self.is_display() { Self { kind: MathStyle::Text, ..self } } else { self.superscript() }
    }
}

/// The `\fontdimen` numbers of family 2.
#[derive(Clone, Copy)]
pub(super) enum SymbolParam {
    XHeight = 5,
    Quad,
    DisplayNumerator = 8,
    Numerator,
    StackedNumerator,
    DisplayDenominator,
    Denominator,
    DisplaySuperscript,
    Superscript,
    CrampedSuperscript,
    LoneSubscript,
    Subscript,
    SuperscriptDrop,
    SubscriptDrop,
    DisplayFractionDelimiter,
    FractionDelimiter,
    AxisHeight,
}

impl SymbolParam {
    pub fn at(self, state: &State, size: MathSize) -> Scaled {
        state.fonts[state.family_font(size, SYMBOL_FAMILY)].parameter(self as usize)
    }
}

/// The `\fontdimen` numbers of family 3.
#[derive(Clone, Copy)]
pub(super) enum ExtensionParam {
    RuleThickness = 8,
    UpperLimitGap,
    LowerLimitGap,
    UpperLimitRise,
    LowerLimitDrop,
    LimitPadding,
}

impl ExtensionParam {
    pub fn at(self, state: &State, size: MathSize) -> Scaled {
        state.fonts[state.family_font(size, EXTENSION_FAMILY)].parameter(self as usize)
    }
}

/// The length of one mu.
#[derive(Clone, Copy)]
pub(super) struct Mu(Scaled);

impl Mu {
    pub fn at(state: &State, style: Style) -> Self {
        Self(SymbolParam::Quad.at(state, style.size()) / 18)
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

//! Fractions (§743 to §748).

use rjtex_model::node::{BoxKind, Field, Fraction};
use rjtex_model::{BoxNode, Flow, Scaled};

use super::Setter;
use super::atom::kern;
use super::marks::bar;
use super::style::SymbolParam::{
    AxisHeight, Denominator, DisplayDenominator, DisplayFractionDelimiter, DisplayNumerator, FractionDelimiter,
    Numerator, StackedNumerator,
};
use super::style::{ExtensionParam, Style};
use crate::pack::unmeasured;

impl Setter<'_, '_> {
    pub(super) fn set_fraction(&mut self, fraction: Fraction, style: Style) -> Flow<BoxNode> {
        let Fraction { numerator, denominator, thickness, left, right } = fraction;
        let upper = self.clean_box(Field::List(numerator), style.numerator())?;
        let lower = self.clean_box(Field::List(denominator.unwrap_or_default()), style.numerator().cramped())?;
        let width = upper.width.max(lower.width);
        let [upper, lower] = [upper, lower].map(|content| self.rebox(content, width));
        let thickness = thickness.unwrap_or(self.extension(ExtensionParam::RuleThickness, style));
        let stack = self.stack(upper, lower, thickness, style);
        let size = self.symbol(if style.is_display() { DisplayFractionDelimiter } else { FractionDelimiter }, style);
        let [left, right] = [left, right].map(|delimiter| self.delimiter(delimiter, style, size));
        Ok(self.pack(vec![left.into(), stack.into(), right.into()]))
    }

    fn stack(&self, upper: BoxNode, lower: BoxNode, thickness: Scaled, style: Style) -> BoxNode {
        let (up, down) = match thickness {
            _ if style.is_display() => (DisplayNumerator, DisplayDenominator),
            Scaled::ZERO => (StackedNumerator, Denominator),
            _ => (Numerator, Denominator),
        };
        // The facing edges of the two boxes, measured upwards from the baseline.
        let mut upper_edge = self.symbol(up, style) - upper.depth;
        let mut lower_edge = lower.height - self.symbol(down, style);
        let between = if thickness.is_zero() {
            let least_gap =
                self.extension(ExtensionParam::RuleThickness, style) * if style.is_display() { 7 } else { 3 };
            let push = (least_gap - (upper_edge - lower_edge)).half().max(Scaled::ZERO);
            (upper_edge, lower_edge) = (upper_edge + push, lower_edge - push);
            vec![kern(upper_edge - lower_edge)]
        } else {
            let least_gap = thickness * if style.is_display() { 3 } else { 1 };
            let axis = self.symbol(AxisHeight, style);
            let (bar_top, bar_bottom) = (axis + thickness.half(), axis - thickness.half());
            (upper_edge, lower_edge) = (upper_edge.max(bar_top + least_gap), lower_edge.min(bar_bottom - least_gap));
            vec![kern(upper_edge - bar_top), bar(thickness), kern(bar_bottom - lower_edge)]
        };
        let (width, height) = (upper.width, upper_edge + upper.depth + upper.height);
        let depth = lower.height + lower.depth - lower_edge;
        let list = [upper.into()].into_iter().chain(between).chain([lower.into()]).collect();
        BoxNode { width, height, depth, ..unmeasured(BoxKind::Vertical, list) }
    }
}

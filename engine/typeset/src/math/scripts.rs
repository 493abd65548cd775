//! Subscripts and superscripts (§756 to §759).

use rjtex_model::node::Field;
use rjtex_model::{BoxNode, DimenParam, Flow, List, Node, Scaled};

use super::Setter;
use super::atom::kern;
use super::style::{ExtensionParam, Style, SymbolParam};
use crate::pack::natural_vbox;

impl Setter<'_, '_> {
    /// Appends the scripts, of which there is at least one, to the list of a nucleus.
    pub(super) fn attach_scripts(
        &mut self,
        mut list: List,
        superscript: Field,
        subscript: Field,
        style: Style,
        italic: Scaled,
    ) -> Flow<List> {
        let (mut up, mut down) = (Scaled::ZERO, Scaled::ZERO);
        if !matches!(list.first(), Some(Node::Glyph(_))) {
            let nucleus = self.pack(list);
            up = nucleus.height - self.symbol(SymbolParam::SuperscriptDrop, style.superscript());
            down = nucleus.depth + self.symbol(SymbolParam::SubscriptDrop, style.superscript());
            list = nucleus.list;
        }
        let upper = self.script_box(superscript, style.superscript())?;
        let lower = self.script_box(subscript, style.subscript())?;
        let x_height = self.symbol(SymbolParam::XHeight, style);
        let four_fifths = (x_height * 4).abs() / 5;
        if let Some(upper) = &upper {
            let least = match style {
                Style { is_cramped: true, .. } => SymbolParam::CrampedSuperscript,
                _ if style.is_display() => SymbolParam::DisplaySuperscript,
                _ => SymbolParam::Superscript,
            };
            up = up.max(self.symbol(least, style)).max(upper.depth + x_height.abs() / 4);
        }
        let scripts = match (upper, lower) {
            (None, None) => return Ok(list),
            (Some(upper), None) => BoxNode { shift: -up, ..upper },
            (None, Some(lower)) => {
                let shift = down.max(self.symbol(SymbolParam::LoneSubscript, style)).max(lower.height - four_fifths);
                BoxNode { shift, ..lower }
            }
            (Some(upper), Some(lower)) => {
                down = down.max(self.symbol(SymbolParam::Subscript, style));
                let mut gap = (up - upper.depth) - (lower.height - down);
                let least_gap = self.extension(ExtensionParam::RuleThickness, style) * 4;
                if gap < least_gap {
                    // The subscript gives way, and then both rise if the superscript is low.
                    down += least_gap - gap - (four_fifths - (up - upper.depth)).max(Scaled::ZERO);
                    gap = least_gap;
                }
                let pair = vec![BoxNode { shift: italic, ..upper }.into(), kern(gap), lower.into()];
                BoxNode { shift: down, ..natural_vbox(pair) }
            }
        };
        list.push(scripts.into());
        Ok(list)
    }

    fn script_box(&mut self, field: Field, style: Style) -> Flow<Option<BoxNode>> {
        if field.is_empty() {
            return Ok(None);
        }
        let content = self.clean_box(field, style)?;
        Ok(Some(BoxNode { width: content.width + self.state().dimen(DimenParam::ScriptSpace), ..content }))
    }
}

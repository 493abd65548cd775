//! What goes over or under a nucleus: bars, radical signs and accents (§734 to §742).

use std::mem::take;

use rjtex_fonts::LigKern;
use rjtex_model::node::{Atom, AtomKind, Delimiter, Field, MathChar, MathItem, Rule};
use rjtex_model::{BoxNode, Flow, Node, Scaled};

use super::Setter;
use super::atom::{is_latin_char, kern};
use super::style::{ExtensionParam, Style, SymbolParam};
use crate::pack::natural_vbox;

pub(super) fn bar(thickness: Scaled) -> Node {
    Node::Rule(Rule { height: Some(thickness), depth: Some(Scaled::ZERO), ..Rule::default() })
}

/// The only atom of a subformula, if that is an accent.
fn lone_accent(field: &mut Field) -> Option<&mut Atom> {
    let Field::List(list) = field else { return None };
    let [Node::Math(item)] = &mut list[..] else { return None };
    match &mut **item {
        MathItem::Atom(atom @ Atom { kind: AtomKind::Accent(_), .. }) => Some(atom),
        _ => None,
    }
}

impl Setter<'_, '_> {
    pub(super) fn overline(&mut self, nucleus: Field, style: Style) -> Flow<BoxNode> {
        let content = self.clean_box(nucleus, style.cramped())?;
        let thickness = self.extension(ExtensionParam::RuleThickness, style);
        Ok(natural_vbox(vec![kern(thickness), bar(thickness), kern(thickness * 3), content.into()]))
    }

    pub(super) fn underline(&mut self, nucleus: Field, style: Style) -> Flow<BoxNode> {
        let content = self.clean_box(nucleus, style)?;
        let (height, thickness) = (content.height, self.extension(ExtensionParam::RuleThickness, style));
        let stack = natural_vbox(vec![content.into(), kern(thickness * 3), bar(thickness)]);
        Ok(BoxNode { height, depth: stack.height + stack.depth + thickness - height, ..stack })
    }

    /// The sign hangs from its baseline, and its height is the thickness of the bar.
    pub(super) fn radical(&mut self, sign: Delimiter, nucleus: Field, style: Style) -> Flow<BoxNode> {
        let content = self.clean_box(nucleus, style.cramped())?;
        let thickness = self.extension(ExtensionParam::RuleThickness, style);
        let extra = if style.is_display() { self.symbol(SymbolParam::XHeight, style) } else { thickness };
        let mut gap = thickness + extra.abs() / 4;
        let needed = content.height + content.depth + gap;
        let mut sign = self.delimiter(sign, style, needed + thickness);
        gap += (sign.depth - needed).max(Scaled::ZERO).half();
        sign.shift = -(content.height + gap);
        let above = if self.context.rules.fixed_space_above_radicals { thickness } else { sign.height };
        let covered = natural_vbox(vec![kern(above), bar(sign.height), kern(gap), content.into()]);
        Ok(self.pack(vec![sign.into(), covered.into()]))
    }

    /// The accented nucleus, with the scripts of a lone character inside it. `None` if the accent is missing.
    pub(super) fn accent(&mut self, accent: MathChar, atom: &mut Atom, style: Style) -> Flow<Option<BoxNode>> {
        let Some(mut symbol) = self.fetch(accent, style)? else { return Ok(None) };
        let skew = self.skew(&mut atom.nucleus, style)?;
        let has_scripts = !(atom.superscript.is_empty() && atom.subscript.is_empty());
        let letter = (has_scripts && is_latin_char(&atom.nucleus)).then(|| atom.nucleus.clone());
        let mut base = self.clean_box(take(&mut atom.nucleus), style.cramped())?;
        let width = base.width;
        while let Some(larger) = symbol.next_larger(self.state()).filter(|larger| larger.glyph.width <= width) {
            symbol = larger;
        }
        let mut overlap = base.height.min(self.state().fonts[symbol.glyph.font].x_height());
        if let Some(nucleus) = letter {
            let mut list = self.set_atom(Atom { kind: AtomKind::Ord, nucleus, ..take(atom) }, style, false)?;
            self.hooks.finish_list(self.context.state(), &mut list);
            let scripted = self.clean(list);
            overlap += scripted.height - base.height;
            base = scripted;
        }
        let mut mark = symbol.boxed();
        let is_combining = mark.width.is_zero() && self.context.rules.refined_accent_placement;
        mark.shift = skew + if is_combining { width } else { (width - take(&mut mark.width)).half() };
        let (width, height) = (base.width, base.height);
        let mut stack = natural_vbox(vec![mark.into(), kern(-overlap), base.into()]);
        if stack.height < height {
            stack.list.insert(0, kern(height - stack.height));
        }
        Ok(Some(BoxNode { width, height: stack.height.max(height), ..stack }))
    }

    /// How far right of centre an accent goes: the kern between a character and its font's `\skewchar`.
    fn skew(&mut self, nucleus: &mut Field, style: Style) -> Flow<Scaled> {
        let is_refined = self.context.rules.refined_accent_placement;
        if let Some(inner) = lone_accent(nucleus).filter(|_| is_refined) {
            return self.skew(&mut inner.nucleus, style);
        }
        if !is_latin_char(nucleus) {
            // LuaTeX's skew starts out as one scaled point.
            return Ok(Scaled(is_refined.into()));
        }
        let symbol = self.fetch_field(nucleus, style)?;
        let state = self.state();
        let step =
            symbol.and_then(|symbol| symbol.lig_kern(state, state.fonts[symbol.glyph.font].skew_char.cast_unsigned()));
        Ok(if let Some(LigKern::Kern(skew)) = step { skew } else { Scaled::ZERO })
    }
}

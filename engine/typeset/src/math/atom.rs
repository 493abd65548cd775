//! Atoms, their fields, and large operators (§715, §720, §749 to §755).

use std::mem::take;

use rjtex_model::node::{Atom, AtomKind, BoxKind, Field, GlueKind, KernKind, Limits, MathChar, MathItem, Script};
use rjtex_model::{BoxNode, Flow, GlueSpec, List, Node, Scaled};

use super::Setter;
use super::style::{ExtensionParam, Style, SymbolParam};
use crate::pack::{HBoxSpec, Size, hpack, unmeasured};

pub(super) fn kern(width: Scaled) -> Node {
    Node::kern(width, KernKind::Font)
}

/// pTeX gives Japanese characters none of the special treatment of a lone character.
pub(super) fn is_latin_char(field: &Field) -> bool {
    matches!(field, Field::Char(MathChar { script: Script::Latin, .. }))
}

impl Setter<'_, '_> {
    /// Applies pTeX's correction to the boxes that the document has put in an atom.
    pub(super) fn compensate_baseline_shift(&self, atom: &mut Atom, style: Style) {
        let Some(shift) = self.baseline_shift else { return };
        let nucleus = (atom.kind != AtomKind::VCenter).then_some(&mut atom.nucleus);
        for field in nucleus.into_iter().chain([&mut atom.superscript, &mut atom.subscript]) {
            if let Field::Box(content) = field {
                shift.compensate(content, style.size());
            }
        }
    }

    pub(super) fn set_atom(&mut self, mut atom: Atom, style: Style, is_in_word: bool) -> Flow<List> {
        let mut italic = Scaled::ZERO;
        let nucleus = match atom.kind {
            AtomKind::Op(limits) => {
                let has_limits = limits == Limits::Always || limits == Limits::InDisplay && style.is_display();
                italic = self.center_operator(&mut atom, style, has_limits)?;
                if has_limits {
                    return Ok(vec![self.stack_limits(atom, style, italic)?.into()]);
                }
                None
            }
            AtomKind::Radical(sign) => Some(self.radical(sign, take(&mut atom.nucleus), style)?),
            AtomKind::Overline => Some(self.overline(take(&mut atom.nucleus), style)?),
            AtomKind::Underline => Some(self.underline(take(&mut atom.nucleus), style)?),
            AtomKind::Accent(accent) => self.accent(accent, &mut atom, style)?,
            AtomKind::VCenter => {
                if let Field::Box(content) = &mut atom.nucleus {
                    let size = content.height + content.depth;
                    content.height = self.symbol(SymbolParam::AxisHeight, style) + size.half();
                    content.depth = size - content.height;
                }
                None
            }
            _ => None,
        };
        if let Some(content) = nucleus {
            atom.nucleus = Field::Box(Box::new(content));
        }
        self.nucleus_with_scripts(atom, style, italic, is_in_word)
    }

    /// `italic` is how far a superscript goes to the right of a subscript, unless the nucleus is a character.
    fn nucleus_with_scripts(&mut self, atom: Atom, style: Style, mut italic: Scaled, is_in_word: bool) -> Flow<List> {
        let mut list = List::new();
        match atom.nucleus {
            Field::Empty => {}
            Field::Box(content) => list.push(Node::Box(content)),
            Field::List(items) => {
                let nodes = self.set_list(items, style, false)?;
                list.push(self.pack(nodes).into());
            }
            Field::Char(character) => {
                if let Some(symbol) = self.fetch(character, style)? {
                    let is_text = is_in_word && !self.state().fonts[symbol.glyph.font].space().width.is_zero();
                    italic = if is_text { Scaled::ZERO } else { symbol.italic };
                    list.push(Node::Glyph(symbol.glyph));
                    if atom.subscript.is_empty() && !italic.is_zero() {
                        list.push(kern(take(&mut italic)));
                    }
                }
            }
        }
        if atom.superscript.is_empty() && atom.subscript.is_empty() {
            return Ok(list);
        }
        self.attach_scripts(list, atom.superscript, atom.subscript, style, italic)
    }

    /// A field as one box that is not shifted (§720).
    pub(super) fn clean_box(&mut self, field: Field, style: Style) -> Flow<BoxNode> {
        let list = match field {
            Field::Empty => return Ok(BoxNode::default()),
            Field::Box(content) => vec![Node::Box(content)],
            Field::List(items) => self.set_list(items, style, false)?,
            Field::Char(_) => {
                self.set_list(vec![MathItem::Atom(Atom::new(AtomKind::Ord, field)).into()], style, false)?
            }
        };
        Ok(self.clean(list))
    }

    pub(super) fn clean(&mut self, mut list: List) -> BoxNode {
        let is_alone = list.len() == 1;
        let mut content = match list.pop_if(|node| is_alone && matches!(node, Node::Box(only) if only.shift.is_zero()))
        {
            Some(Node::Box(only)) => *only,
            _ => self.pack(list),
        };
        // The box's width has the italic correction in it already.
        if let [Node::Glyph(_), Node::Kern(_)] = content.list[..] {
            content.list.pop();
        }
        content
    }

    /// Centres the contents of a box in a new width (§715).
    pub(super) fn rebox(&mut self, content: BoxNode, width: Scaled) -> BoxNode {
        if content.width == width || content.list.is_empty() {
            return BoxNode { width, ..content };
        }
        let mut content = if content.kind == BoxKind::Horizontal { content } else { self.pack(vec![content.into()]) };
        if let [Node::Glyph(glyph)] = content.list[..]
            && glyph.width != content.width
        {
            content.list.push(kern(content.width - glyph.width));
        }
        let spring = || Node::glue(GlueSpec::SS, GlueKind::Normal);
        let list = [spring()].into_iter().chain(content.list).chain([spring()]).collect();
        hpack(self.context, list, HBoxSpec { skips: self.skips, ..HBoxSpec::new(Size::Exactly(width)) }).content
    }

    /// Puts an operator that is one character on the axis, larger in a display. Returns its italic correction.
    fn center_operator(&mut self, atom: &mut Atom, style: Style, has_limits: bool) -> Flow<Scaled> {
        if !is_latin_char(&atom.nucleus) {
            return Ok(Scaled::ZERO);
        }
        let symbol = self.fetch_field(&mut atom.nucleus, style)?;
        let larger = symbol.filter(|_| style.is_display()).and_then(|symbol| symbol.next_larger(self.state()));
        if let (Some(larger), Field::Char(character)) = (larger, &mut atom.nucleus) {
            character.code = larger.glyph.code;
        }
        let italic = larger.or(symbol).map_or(Scaled::ZERO, |symbol| symbol.italic);
        let mut content = self.clean_box(take(&mut atom.nucleus), style)?;
        if !atom.subscript.is_empty() && !has_limits {
            content.width -= italic;
        }
        content.shift = (content.height - content.depth).half() - self.symbol(SymbolParam::AxisHeight, style);
        atom.nucleus = Field::Box(Box::new(content));
        Ok(italic)
    }

    /// §750.
    fn stack_limits(&mut self, atom: Atom, style: Style, italic: Scaled) -> Flow<BoxNode> {
        use ExtensionParam::{LimitPadding, LowerLimitDrop, LowerLimitGap, UpperLimitGap, UpperLimitRise};
        let (has_upper, has_lower) = (!atom.superscript.is_empty(), !atom.subscript.is_empty());
        let upper = self.clean_box(atom.superscript, style.superscript())?;
        let operator = self.clean_box(atom.nucleus, style)?;
        let lower = self.clean_box(atom.subscript, style.subscript())?;
        let width = operator.width.max(upper.width).max(lower.width);
        let [upper, operator, lower] = [upper, operator, lower].map(|content| self.rebox(content, width));

        let padding = self.extension(LimitPadding, style);
        let (mut height, mut depth, mut list) = (operator.height, operator.depth, List::new());
        if has_upper {
            let gap = (self.extension(UpperLimitRise, style) - upper.depth).max(self.extension(UpperLimitGap, style));
            height += padding + upper.height + upper.depth + gap;
            list.extend([kern(padding), BoxNode { shift: italic.half(), ..upper }.into(), kern(gap)]);
        }
        list.push(operator.into());
        if has_lower {
            let gap = (self.extension(LowerLimitDrop, style) - lower.height).max(self.extension(LowerLimitGap, style));
            depth += padding + lower.height + lower.depth + gap;
            list.extend([kern(gap), BoxNode { shift: -italic.half(), ..lower }.into(), kern(padding)]);
        }
        Ok(BoxNode { width, height, depth, ..unmeasured(BoxKind::Vertical, list) })
    }
}

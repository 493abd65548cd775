//! Letter spacing, as far as shaping has left it to be done.

use rjtex_model::font::Font;
use rjtex_model::node::{GlueKind, Glyph, KernKind, Script};
use rjtex_model::{GlueParam, List, Node, Scaled, State};

use super::note::Note;

fn fresh_latin(node: &mut Node) -> Option<&mut Glyph> {
    let is_fresh = Note::of(node) == Note::Fresh;
    let glyph = match node {
        Node::Glyph(glyph) => glyph,
        Node::Ligature(ligature) => &mut ligature.glyph,
        _ => return None,
    };
    (is_fresh && glyph.script == Script::Latin).then_some(glyph)
}

/// What luaotfload puts between the glyphs of this font.
fn spacing(font: &Font) -> Scaled {
    font.face.as_ref().map_or(Scaled::ZERO, |face| face.effects().letterspace)
}

/// Widens the glyphs of `\letterspacefont`, and the spaces and kerns between glyphs that luaotfload spaces.
pub(super) fn space_letters(state: &State, list: &mut List) {
    let mut spaced = List::with_capacity(list.len());
    let (mut follows_spaced_glyph, mut input) = (false, std::mem::take(list).into_iter());
    while let Some(mut node) = input.next() {
        if let Some(glyph) = fresh_latin(&mut node) {
            let (font, amount) = (&state.fonts[glyph.font], spacing(&state.fonts[glyph.font]));
            glyph.width += font.microtype.side_bearing * 2;
            // LuaTeX draws it as a virtual character, and so scales the move as if it were in units of the size.
            glyph.right += font.microtype.side_bearing.ratio(font.size().0, 1 << 20);
            if std::mem::replace(&mut follows_spaced_glyph, !amount.is_zero()) && !amount.is_zero() {
                widen_gap(&mut spaced, glyph, amount);
            }
        }
        match node {
            Node::Discretionary(mut node) => {
                let mut unbroken: List = input.by_ref().take(node.replace_count).collect();
                [&mut node.pre_break, &mut node.post_break, &mut unbroken]
                    .into_iter()
                    .for_each(|part| space_letters(state, part));
                node.replace_count = unbroken.len();
                spaced.push(Node::Discretionary(node));
                spaced.append(&mut unbroken);
            }
            node => spaced.push(node),
        }
    }
    *list = spaced;
}

/// Adds to what comes just before a glyph, unless that is part of the glyph's own run.
fn widen_gap(before: &mut List, glyph: &Glyph, amount: Scaled) {
    use GlueParam::{SpaceSkip, XSpaceSkip};
    match before.iter_mut().rfind(|node| !matches!(node, Node::Whatsit(_))) {
        Some(Node::Glue(glue))
            if matches!(glue.kind, GlueKind::Normal | GlueKind::Parameter(SpaceSkip | XSpaceSkip)) =>
        {
            let old = f64::from(glue.spec.width.0);
            if old > 0.0 {
                glue.spec =
                    glue.spec.map(|length| Scaled::round(f64::from(length.0) * (old + f64::from(amount.0)) / old));
            }
        }
        Some(Node::Kern(kern)) if kern.kind == KernKind::Explicit => kern.width += amount,
        Some(node) if node.glyph().is_some_and(|previous| previous.font != glyph.font) => {
            before.push(Node::kern(amount, KernKind::Font));
        }
        _ => {}
    }
}

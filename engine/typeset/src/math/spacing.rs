//! The second pass over a math list: fences, spaces and penalties (§760 to §767).

use rjtex_model::node::{AtomKind, Delimiter, Fence, GlueKind, MathSize, Penalty};
use rjtex_model::{DimenParam, IntParam, List, MuGlueParam, Node, Scaled};

use super::Setter;
use super::list::Row;
use super::style::{Mu, Style, SymbolParam};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Ord,
    Op,
    Bin,
    Rel,
    Open,
    Close,
    Punct,
    Inner,
}

impl Class {
    pub fn of(kind: AtomKind) -> Self {
        match kind {
            AtomKind::Op(_) => Self::Op,
            AtomKind::Bin => Self::Bin,
            AtomKind::Rel => Self::Rel,
            AtomKind::Open => Self::Open,
            AtomKind::Close => Self::Close,
            AtomKind::Punct => Self::Punct,
            AtomKind::Inner => Self::Inner,
            _ => Self::Ord,
        }
    }
}

pub(super) enum Piece {
    Atom(Class, List),
    Fence(Fence, Delimiter),
    Style(Style),
    Plain(Node),
}

/// The table of chapter 18 of *The TeXbook*.
fn space_between(left: Class, right: Class, size: MathSize) -> Option<MuGlueParam> {
    use Class::{Bin, Close, Inner, Op, Open, Ord, Punct, Rel};
    match (left, right) {
        (Ord | Op | Close | Inner, Op) | (Op, Ord) => Some(MuGlueParam::ThinMuSkip),
        _ if size != MathSize::Text => None,
        (Punct, _) | (Inner, Punct) => Some(MuGlueParam::ThinMuSkip),
        (Open, _) | (_, Close | Punct) | (Rel, Rel) => None,
        (Rel, _) | (_, Rel) => Some(MuGlueParam::ThickMuSkip),
        (Bin, _) | (_, Bin) => Some(MuGlueParam::MedMuSkip),
        (Inner, _) | (_, Inner) => Some(MuGlueParam::ThinMuSkip),
        _ => None,
    }
}

impl Setter<'_, '_> {
    pub(super) fn join(&mut self, row: Row, outer: Style, penalties: bool) -> List {
        let mut list = List::with_capacity(2 * row.pieces.len());
        let (mut style, mut previous) = (outer, None);
        let mut pieces = row.pieces.into_iter().peekable();
        while let Some(piece) = pieces.next() {
            // `\middle` closes what is before it, and opens what follows.
            let (class, trailing_class, nodes) = match piece {
                Piece::Atom(class, nodes) => (class, class, nodes),
                Piece::Fence(fence, delimiter) => {
                    let set = self.delimiter(delimiter, outer, self.fence_size(row.height, row.depth, outer));
                    let class = if fence == Fence::Left { Class::Open } else { Class::Close };
                    let is_atom = self.context.rules.fences_are_spaced_as_atoms;
                    style = if is_atom { style } else { outer };
                    (class, if is_atom { class } else { Class::Open }, vec![set.into()])
                }
                Piece::Style(new) => {
                    style = new;
                    continue;
                }
                Piece::Plain(node) => {
                    list.push(node);
                    continue;
                }
            };
            let state = self.state();
            if let Some(space) =
                previous.replace(trailing_class).and_then(|left| space_between(left, class, style.size()))
            {
                list.push(Node::glue(Mu::at(state, style).glue(state.mu_glue(space)), GlueKind::MathParameter(space)));
            }
            list.extend(nodes);
            let penalty = match (class, pieces.peek()) {
                (_, None | Some(Piece::Plain(Node::Penalty(_)) | Piece::Atom(Class::Rel, _))) => Penalty::FORBIDDEN,
                (Class::Bin, _) => state.int(IntParam::BinOpPenalty),
                (Class::Rel, _) => state.int(IntParam::RelPenalty),
                _ => Penalty::FORBIDDEN,
            };
            if penalties && penalty < Penalty::FORBIDDEN {
                list.push(Node::penalty(penalty));
            }
        }
        list
    }

    /// The least height plus depth of fences around material of these dimensions (§762).
    fn fence_size(&self, height: Scaled, depth: Scaled, style: Style) -> Scaled {
        let axis = self.symbol(SymbolParam::AxisHeight, style);
        let reach = (height - axis).max(depth + axis);
        let state = self.state();
        (reach / 500 * state.int(IntParam::DelimiterFactor))
            .max(reach * 2 - state.dimen(DimenParam::DelimiterShortfall))
    }
}

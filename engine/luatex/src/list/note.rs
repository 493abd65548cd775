//! What the dialect notes on nodes, so that a list that comes out of `\unhbox` is not spaced a second time.

use rjtex_model::Node;
use rjtex_model::node::Tag;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    /// Not seen yet. Rules, vertical boxes and font kerns stay so, and are spaced again after `\unhbox`.
    Fresh,
    Done,
    /// A Japanese glyph in a box of another size than its own.
    Boxed,
    Kinsoku,
    /// A kern that belongs to the glyph before it.
    Attached,
    /// The space at the edge of a box or paragraph, which `\unhbox` drops.
    BoxEdge,
    /// From `\insertkanjiskip` or `\insertxkanjiskip`.
    RequestedSkip,
    /// The same with the keyword `late`. Until the list ends, the glue is the JFM's.
    LateKanjiSkip,
    LateXKanjiSkip,
}

/// A fresh glyph from `\accent`. Hyphenation does not take it for a letter, as it takes no glyph with a tag.
pub(crate) const FROM_ACCENT: Tag = Tag(2);

const FIRST_TAG: u8 = 16;
/// Marks the first node of a box, so that the contents of two boxes stay two clusters.
const BEGINS_BOX: u8 = 0x80;

impl Note {
    const ALL: [Self; 9] = [
        Self::Fresh,
        Self::Done,
        Self::Boxed,
        Self::Kinsoku,
        Self::Attached,
        Self::BoxEdge,
        Self::RequestedSkip,
        Self::LateKanjiSkip,
        Self::LateXKanjiSkip,
    ];

    pub const fn tag(self) -> Tag {
        Tag(FIRST_TAG + self as u8)
    }

    /// Nodes that take no room, and have no tag, count as fresh.
    #[inline]
    pub fn of(node: &Node) -> Self {
        let index = tag(node).map_or(0, |tag| (tag.0 & !BEGINS_BOX).saturating_sub(FIRST_TAG));
        Self::ALL.get(usize::from(index)).copied().unwrap_or(Self::Fresh)
    }

    #[inline]
    pub fn put_on(self, node: &mut Node) {
        if let Some(tag) = tag_mut(node) {
            *tag = self.tag();
        }
    }

    #[inline]
    pub fn is_finished(self) -> bool {
        matches!(self, Self::Done | Self::Boxed | Self::Kinsoku | Self::Attached)
    }
}

#[inline]
pub(super) fn tag(node: &Node) -> Option<Tag> {
    match node {
        Node::Glyph(glyph) => Some(glyph.tag),
        Node::Ligature(ligature) => Some(ligature.glyph.tag),
        Node::Box(inner) => Some(inner.tag),
        Node::Rule(rule) => Some(rule.tag),
        Node::Glue(glue) => Some(glue.tag),
        Node::Kern(kern) => Some(kern.tag),
        Node::Penalty(penalty) => Some(penalty.tag),
        Node::Edge(edge) => Some(edge.tag),
        Node::Discretionary(discretionary) => Some(discretionary.tag),
        _ => None,
    }
}

#[inline]
fn tag_mut(node: &mut Node) -> Option<&mut Tag> {
    match node {
        Node::Glyph(glyph) => Some(&mut glyph.tag),
        Node::Ligature(ligature) => Some(&mut ligature.glyph.tag),
        Node::Box(inner) => Some(&mut inner.tag),
        Node::Rule(rule) => Some(&mut rule.tag),
        Node::Glue(glue) => Some(&mut glue.tag),
        Node::Kern(kern) => Some(&mut kern.tag),
        Node::Penalty(penalty) => Some(&mut penalty.tag),
        Node::Edge(edge) => Some(&mut edge.tag),
        Node::Discretionary(discretionary) => Some(&mut discretionary.tag),
        _ => None,
    }
}

pub(super) fn begins_box(node: &Node) -> bool {
    tag(node).is_some_and(|tag| tag.0 & BEGINS_BOX != 0)
}

pub(super) fn mark_beginning(list: &mut [Node]) {
    if let Some(tag) = list.iter_mut().find_map(tag_mut).filter(|tag| tag.0 >= FIRST_TAG) {
        tag.0 |= BEGINS_BOX;
    }
}

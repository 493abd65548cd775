//! The formulas and TeX--XeT segments that are open at some point of a list.

use rjtex_model::Node;
use rjtex_model::node::{Edge, EdgeKind};

/// Outermost first.
#[derive(Clone, Debug, Default)]
pub struct OpenSegments(Vec<EdgeKind>);

impl OpenSegments {
    /// A formula counts as [`EdgeKind::ContinuedMath`].
    pub fn innermost(&self) -> Option<EdgeKind> {
        self.0.last().copied()
    }

    /// Notes an edge. Returns false if it ends something other than the innermost segment.
    pub(crate) fn pass(&mut self, edge: Edge) -> bool {
        let kind = if edge.kind == EdgeKind::Math { EdgeKind::ContinuedMath } else { edge.kind };
        if edge.opens {
            self.0.push(kind);
        }
        edge.opens || self.0.pop_if(|innermost| *innermost == kind).is_some()
    }

    /// The nodes that would begin all of them again.
    pub(crate) fn beginnings(&self) -> impl Iterator<Item = Node> {
        self.0.iter().map(|&kind| Node::Edge(Edge::new(kind, true)))
    }

    /// The nodes that would end all of them.
    pub(crate) fn ends(&self) -> impl ExactSizeIterator<Item = Node> {
        self.0.iter().rev().map(|&kind| Node::Edge(Edge::new(kind, false)))
    }
}

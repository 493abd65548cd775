//! pTeX's boxes that stand in a list of another writing direction.

use rjtex_model::node::{BoxKind, Direction};
use rjtex_model::{BoxNode, Node, Scaled, SharedBox};

use super::unmeasured;

/// Wraps `content` so that it has its dimensions as seen from `direction`, which is not its own.
pub fn turned(content: BoxNode, direction: Direction) -> BoxNode {
    let BoxNode { width, height, depth, .. } = content;
    let (width, height, depth) = match (content.direction, direction) {
        (Direction::Tate, Direction::Dtou) | (Direction::Dtou, Direction::Tate) => (width, depth, height),
        (Direction::Yoko | Direction::Inherited, Direction::Tate) => (height + depth, width - width / 2, width / 2),
        _ => (height + depth, width, Scaled::ZERO),
    };
    BoxNode { width, height, depth, direction, ..unmeasured(BoxKind::Turned, vec![content.into()]) }
}

/// The box inside a turned box; any other box as it is.
pub fn unturned(mut content: SharedBox) -> SharedBox {
    if content.kind != BoxKind::Turned {
        return content;
    }
    match content.list.pop_if(|node| matches!(node, Node::Box(_))) {
        Some(Node::Box(inner)) => inner,
        _ => content,
    }
}

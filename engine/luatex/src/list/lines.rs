//! What happens to the lines of a paragraph once they are in the vertical list.

use rjtex_model::node::{BoxKind, GlueKind};
use rjtex_model::{BoxNode, DimenParam, GlueParam, Node, State};

use super::note;

fn horizontal_box(node: Option<&Node>) -> Option<&BoxNode> {
    match node? {
        Node::Box(inner) if inner.unturned().kind == BoxKind::Horizontal => Some(inner),
        _ => None,
    }
}

/// Marks the lines as boxes of their own, and measures interline glue from the box that really comes before it,
/// which after `\vadjust` is not the previous line.
pub(crate) fn finish_lines(nodes: &mut [Node], state: &State) {
    for index in 0..nodes.len() {
        match &mut nodes[index] {
            Node::Box(line) if line.kind == BoxKind::Horizontal => note::mark_beginning(&mut line.list),
            Node::Glue(glue)
                if matches!(glue.kind, GlueKind::Parameter(GlueParam::BaselineSkip | GlueParam::LineSkip)) =>
            {
                let above = nodes[..index]
                    .iter()
                    .rfind(|node| !matches!(node, Node::Glue(_) | Node::Kern(_) | Node::Penalty(_)));
                if let (Some(above), Some(below)) = (horizontal_box(above), horizontal_box(nodes.get(index + 1))) {
                    nodes[index] = interline_glue(above, below, state);
                }
            }
            _ => {}
        }
    }
}

fn interline_glue(above: &BoxNode, below: &BoxNode, state: &State) -> Node {
    let baseline_skip = state.glue(GlueParam::BaselineSkip);
    let distance = baseline_skip.width - above.depth - below.height;
    if distance < state.dimen(DimenParam::LineSkipLimit) {
        return state.glue_node(GlueParam::LineSkip);
    }
    Node::glue(baseline_skip.with_width(distance), GlueKind::Parameter(GlueParam::BaselineSkip))
}

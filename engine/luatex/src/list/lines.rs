//! What happens to the lines of a paragraph once they are in the vertical list, and to a box that joins one.

use rjtex_build::Level;
use rjtex_model::node::{BoxKind, GlueKind};
use rjtex_model::{BoxNode, GlueParam, Node, State};
use rjtex_typeset::pack::{self, IGNORED_DEPTH};

use super::{Context, interline, justify, note};
use crate::LuaTex;
use crate::adjustment::{Adjustment, LineEnd};

fn as_line(content: &BoxNode) -> Option<&BoxNode> {
    Some(content).filter(|content| content.unturned().kind == BoxKind::Horizontal)
}

/// The last of `nodes` that is not a space or a penalty, if that is a line.
fn last_line(nodes: &[Node]) -> Option<&BoxNode> {
    match nodes.iter().rfind(|node| !matches!(node, Node::Glue(_) | Node::Kern(_) | Node::Penalty(_)))? {
        Node::Box(content) => as_line(content),
        _ => None,
    }
}

fn lines_mut(nodes: &mut [Node]) -> impl DoubleEndedIterator<Item = &mut BoxNode> {
    nodes.iter_mut().filter_map(|node| match node {
        Node::Box(line) if line.kind == BoxKind::Horizontal => Some(&mut **line),
        _ => None,
    })
}

/// The glue before a box that is about to join the vertical list of `level`.
pub(crate) fn glue_before(dialect: &LuaTex, state: &State, level: &Level, content: &BoxNode) -> Option<Node> {
    let (adjustment, depth) = (dialect.adjustment.borrow(), level.prev_depth);
    if !adjustment.uses_profile && !adjustment.keeps_steps || depth <= IGNORED_DEPTH {
        return pack::interline_glue(state, depth, content.height);
    }
    let above = last_line(&level.list).filter(|above| above.depth == depth && as_line(content).is_some());
    Some(interline::glue(state, &adjustment, above, depth, content))
}

pub(crate) fn finish_lines(dialect: &LuaTex, state: &State, nodes: &mut [Node]) {
    let (adjustment, fonts, settings) =
        (dialect.adjustment.borrow(), dialect.fonts.borrow(), dialect.settings.borrow());
    if adjustment.has_priorities || adjustment.line_end != LineEnd::Fixed {
        let context = Context::new(state, &fonts, &settings, &adjustment);
        for (from_end, line) in lines_mut(nodes).rev().enumerate() {
            justify::justify(line, from_end == 0, &adjustment, &context);
        }
    }
    measure_again(nodes, state, &adjustment);
    dialect.rubies.borrow_mut().fill_in(lines_mut(nodes).map(|line| &mut line.list));
    lines_mut(nodes).for_each(|line| note::mark_beginning(&mut line.list));
}

/// Measures interline glue from the box that really comes before it, which after `\vadjust` is not the previous line.
fn measure_again(nodes: &mut [Node], state: &State, adjustment: &Adjustment) {
    for index in 0..nodes.len() {
        if let [Node::Glue(glue), Node::Box(below), ..] = &nodes[index..]
            && matches!(glue.kind, GlueKind::Parameter(GlueParam::BaselineSkip | GlueParam::LineSkip))
            && let (Some(above), Some(below)) = (last_line(&nodes[..index]), as_line(below))
        {
            nodes[index] = interline::glue(state, adjustment, Some(above), above.depth, below);
        }
    }
}

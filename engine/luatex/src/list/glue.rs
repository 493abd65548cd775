//! The glue pass: goes through a list cluster by cluster, and inserts the glue, kerns and penalties of Japanese text.

use std::ops::Range;

use rjtex_arith::Scaled;
use rjtex_model::node::{Glue, GlueKind, Kern, KernKind, Penalty, PenaltyKind};
use rjtex_model::{GlueSpec, List, Node, Order};

use super::Context;
use super::cluster::{Cluster, Clusters, Kind};
use super::letter::Letter;
use super::note::Note;
use super::spacing::{Breaking, Pair, Spacing};
use crate::jfm::{Imaginary, Space};
use crate::settings::{int, table};

/// The place between two clusters.
#[derive(Clone)]
struct Joint {
    /// Holds the penalties that are already there.
    gap: Range<usize>,
    /// Where new nodes go.
    at: usize,
}

pub(super) fn insert_glue(list: List, is_paragraph: bool, context: &Context) -> List {
    let mut clusters = Clusters::new(list, context);
    let is_indented = is_paragraph && clusters.pass_indentation();
    let Some(mut left) = clusters.next() else { return clusters.output };
    open(&mut clusters.output, &mut left, if is_indented { Imaginary::ParagraphStart } else { Imaginary::BoxEdge });
    let mut before_widow = None;
    while let Some(mut right) = clusters.next() {
        let output = &mut clusters.output;
        let mut joint = introduce(&mut left, &mut right, output);
        if let Some(mut spacing) = (Pair { context, output, left: &left, right: &right }).spacing() {
            let length = output.len();
            let line_end =
                line_end(&left).filter(|_| !right.is_inhibited && !matches!(spacing.space, Some(Space::Kern(_))));
            if let Some(width) = line_end {
                end_line_with(width, left.nodes.end, output, &mut joint, &mut spacing);
            }
            insert(spacing, output, &joint);
            let added = output.len() - length;
            right.nodes = right.nodes.start + added..right.nodes.end + added;
            joint.gap.end = right.nodes.start;
        }
        let is_letter = |letter: Letter| context.state.code(table::KCATCODE, letter.code) & 1 == 0;
        if is_paragraph && right.kind == Kind::Japanese && right.first.is_some_and(is_letter) {
            before_widow = Some(joint);
        }
        left = right;
    }
    let mut output = clusters.output;
    close(&mut output, &left, is_paragraph);
    let widow_penalty = context.state.int_at(int::WIDOW_PENALTY);
    if let Some(joint) = before_widow.filter(|joint| !add_to_penalties(&mut output[joint.gap.clone()], widow_penalty))
        && widow_penalty != 0
    {
        output.insert(joint.at, penalty_node(widow_penalty, PenaltyKind::Widow));
    }
    output
}

/// Settles what two neighbours make of each other, and finds the place between them.
#[inline]
fn introduce<'a>(left: &mut Cluster<'a>, right: &mut Cluster<'a>, output: &[Node]) -> Joint {
    let mut joint = Joint { gap: left.nodes.end..right.nodes.start, at: right.nodes.start };
    match right.kind {
        Kind::FakeEdge(edge @ Imaginary::BoxEdge) => right.first = Some(Letter::fake_edge(edge, left.first.as_ref())),
        Kind::RequestedSkip => right.is_inhibited = true,
        _ => {}
    }
    match left.kind {
        Kind::FakeEdge(edge) => left.last = Some(Letter::fake_edge(edge, right.first.as_ref())),
        // The line breaks at the glue, so the penalty for the character after it must come before it.
        Kind::RequestedSkip => {
            right.is_inhibited = true;
            joint.at = left.nodes.start;
            if joint.at > 0 && Note::of(&output[joint.at - 1]) == Note::Kinsoku {
                joint.gap.start = joint.at - 1;
            }
        }
        _ => {}
    }
    joint
}

/// The JFM's space between a cluster that stands directly in the list and an imaginary character.
fn space_beside(cluster: &Cluster, imaginary: Imaginary, comes_first: bool) -> Option<Space> {
    let letter = if comes_first { cluster.first } else { cluster.last };
    let letter = letter.filter(|_| matches!(cluster.kind, Kind::Japanese | Kind::Unboxed))?;
    let metrics = &letter.font?.metrics;
    let other = metrics.imaginary(imaginary);
    let (left, right) = if comes_first { (other, letter.class) } else { (letter.class, other) };
    Some(metrics.space(left, right)?.space)
}

fn open(output: &mut List, first: &mut Cluster, edge: Imaginary) {
    if first.kind == Kind::FakeEdge(Imaginary::BoxEdge) {
        first.first = Some(Letter::fake_edge(Imaginary::BoxEdge, None));
    }
    if let Some(space) = space_beside(first, edge, true).filter(|_| !first.is_inhibited) {
        output.insert(first.nodes.start, space_node(space, Note::BoxEdge));
        first.nodes = first.nodes.start + 1..first.nodes.end + 1;
    }
}

fn close(output: &mut List, last: &Cluster, is_paragraph: bool) {
    let node = match is_paragraph {
        true => line_end(last).map(|width| space_node(Space::Kern(width), Note::Attached)),
        false => space_beside(last, Imaginary::BoxEdge, false).map(|space| space_node(space, Note::BoxEdge)),
    };
    output.splice(last.nodes.end..last.nodes.end, node);
}

/// The kern that follows a cluster at the end of a line, if its JFM has the imaginary character `lineend`.
#[inline]
fn line_end(cluster: &Cluster) -> Option<Scaled> {
    cluster.last.as_ref()?.font?.metrics.mentioned(Imaginary::LineEnd)?;
    match space_beside(cluster, Imaginary::LineEnd, false)? {
        Space::Kern(width) if !width.is_zero() => Some(width),
        _ => None,
    }
}

/// Puts a kern before the breakpoint, and takes it back from the glue, which a break discards.
#[cold]
fn end_line_with(width: Scaled, at: usize, output: &mut List, joint: &mut Joint, spacing: &mut Spacing) {
    output.insert(at, space_node(Space::Kern(width), Note::Attached));
    *joint = Joint { gap: joint.gap.start..joint.gap.end + 1, at: joint.at + 1 };
    let glue = spacing.space.map_or(GlueSpec::ZERO, Space::as_glue);
    spacing.space = Some(Space::Glue(glue.with_width(glue.width - width)));
    if spacing.breaking != Breaking::Forbidden && !add_to_penalties(&mut output[joint.gap.clone()], 0) {
        // Without a penalty the line would break at the kern, and lose it.
        output.insert(joint.at, penalty_node(0, PenaltyKind::Kinsoku));
        *joint = Joint { gap: joint.gap.start..joint.gap.end + 1, at: joint.at + 1 };
    }
}

#[inline]
fn insert(Spacing { space, extra, penalty, breaking }: Spacing, output: &mut List, joint: &Joint) {
    let mut at = joint.at;
    if joint.gap.is_empty() || !add_to_penalties(&mut output[joint.gap.clone()], penalty) {
        let is_glue = matches!(space, Some(Space::Glue(_)));
        let needed = match breaking {
            Breaking::Normal => (penalty != 0 && !matches!(space, Some(Space::Kern(_)))).then_some(penalty),
            Breaking::Allowed => (penalty != 0 || !is_glue).then_some(penalty),
            Breaking::Forbidden => is_glue.then_some(Penalty::FORBIDDEN),
        };
        if let Some(value) = needed {
            output.insert(at, penalty_node(value, PenaltyKind::Kinsoku));
            at += 1;
        }
    }
    let Some(mut space) = space else { return };
    if let Some(extra) = extra {
        // Two glues in a row act as their sum, which is one node less for the line breaker.
        match sum(space, extra) {
            Some(sum) => space = Space::Glue(sum),
            None => {
                output.insert(at, space_node(Space::Glue(extra), Note::Done));
                at += 1;
            }
        }
    }
    output.insert(at, space_node(space, Note::Done));
}

#[inline]
fn sum(space: Space, extra: GlueSpec) -> Option<GlueSpec> {
    let Space::Glue(glue) = space else { return None };
    let orders = [glue.stretch_order, glue.shrink_order, extra.stretch_order, extra.shrink_order];
    (orders == [Order::Finite; 4])
        .then(|| GlueSpec::new(glue.width + extra.width, glue.stretch + extra.stretch, glue.shrink + extra.shrink))
}

/// Adds to each finite penalty among `nodes`, and says whether there is any penalty.
fn add_to_penalties(nodes: &mut [Node], amount: i32) -> bool {
    let mut is_found = false;
    for node in nodes {
        let Node::Penalty(Penalty { value, .. }) = node else { continue };
        is_found = true;
        if value.unsigned_abs() < Penalty::FORBIDDEN.unsigned_abs() {
            let total = if amount.abs() >= Penalty::FORBIDDEN { amount } else { *value + amount };
            *value = total.clamp(Penalty::FORCED, Penalty::FORBIDDEN);
        }
    }
    is_found
}

#[inline]
fn penalty_node(value: i32, kind: PenaltyKind) -> Node {
    Node::Penalty(Penalty { value: value.clamp(Penalty::FORCED, Penalty::FORBIDDEN), kind, tag: Note::Kinsoku.tag() })
}

#[inline]
fn space_node(space: Space, note: Note) -> Node {
    match space {
        Space::Kern(width) => Node::Kern(Kern { width, kind: KernKind::Explicit, tag: note.tag() }),
        Space::Glue(spec) => Node::Glue(Glue { spec, kind: GlueKind::Normal, tag: note.tag(), leaders: None }),
    }
}

//! `\tracingparagraphs` (§846, §856 to §858).

use rjtex_arith::INFINITELY_BAD;
use rjtex_model::{FontId, Node, Printer};

use super::search::{Active, Breakpoint, Event};

/// How much of the paragraph's text the present pass has shown.
#[derive(Default)]
pub(super) struct Trace {
    shown: usize,
    font: FontId,
}

impl Trace {
    /// `shows_glue` adds the figures on which `\lastlinefit` depends.
    #[cold]
    pub fn show(&mut self, out: &mut Printer, list: &[Node], at: &Breakpoint, events: &[Event], shows_glue: bool) {
        if self.shown <= at.position {
            out.line("");
            out.summarize(&list[self.shown..list.len().min(at.position + 1)], &mut self.font);
            let replaced =
                if let Some(Node::Discretionary(node)) = list.get(at.position) { node.replace_count } else { 0 };
            self.shown = at.position + 1 + replaced;
        }
        for event in events {
            out.line(&match *event {
                Event::Feasible { from, badness, demerits } => {
                    let show = |value: Option<i32>| value.map_or("*".into(), |value| value.to_string());
                    let kind = name_of_break(list.get(at.position)).map(|name| out.state.escaped(name));
                    let (kind, badness) = (kind.unwrap_or_default(), (badness <= INFINITELY_BAD).then_some(badness));
                    format!("@{kind} via @@{from} b={} p={} d={}", show(badness), at.penalty, show(demerits))
                }
                Event::Chosen { active: Active { serial, line, total_demerits, is_hyphenated, fit, .. }, from } => {
                    let hyphen = if is_hyphenated { "-" } else { "" };
                    let mut text =
                        format!("@@{serial}: line {}.{}{hyphen} t={total_demerits}", line - 1, fit.fitness as u8);
                    if shows_glue {
                        text += &format!(" s={} {}={}", fit.shortfall, if at.is_last { 'a' } else { 'g' }, fit.glue);
                    }
                    format!("{text} -> @@{from}")
                }
            });
        }
    }
}

fn name_of_break(node: Option<&Node>) -> Option<&'static str> {
    match node {
        None => Some("par"),
        Some(Node::Glue(_) | Node::Glyph(_)) => None,
        Some(Node::Penalty(_)) => Some("penalty"),
        Some(Node::Discretionary(_)) => Some("discretionary"),
        Some(Node::Kern(_)) => Some("kern"),
        Some(_) => Some("math"),
    }
}

/// Ends the diagnostic within which a whole paragraph is traced.
pub(super) fn end(out: &mut Printer) {
    out.end_diagnostic(out.log.selector, true);
    out.log.reset_selector();
}

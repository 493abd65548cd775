//! The warnings about underfull and overfull boxes (§660 to §667, §674 to §678).

use rjtex_model::node::BoxKind;
use rjtex_model::{BoxNode, DimenParam, FontId, IntParam};

use super::Origin;
use super::totals::Fit;
use crate::Context;

/// Complains if the fit is worse than the document tolerates.
pub(super) fn bad_fit(context: &mut Context, content: &BoxNode, fit: Fit, origin: Origin) {
    let (name, too, tolerance, fuzz) = match content.kind {
        BoxKind::Vertical => ("\\vbox", "high", IntParam::VBadness, DimenParam::VFuzz),
        _ => ("\\hbox", "wide", IntParam::HBadness, DimenParam::HFuzz),
    };
    let (tolerance, fuzz) = (context.state().int(tolerance), context.state().dimen(fuzz));
    let complaint = match fit {
        Fit::Stretched(badness) if badness > tolerance => {
            format!("{} {name} (badness {badness}", if badness > 100 { "Underfull" } else { "Loose" })
        }
        Fit::Shrunk(badness) if badness > tolerance => format!("Tight {name} (badness {badness}"),
        Fit::Overfull(excess) if excess > fuzz || tolerance < 100 => format!("Overfull {name} ({excess}pt too {too}"),
        _ => return,
    };
    complain(context, &complaint, content, origin);
}

/// Prints `complaint`, closes its parenthesis, says where the box is, and shows it.
#[cold]
pub(super) fn complain(context: &mut Context, complaint: &str, content: &BoxNode, origin: Origin) {
    let (line, output_active) = (context.line, context.output_active);
    let place = match origin {
        _ if output_active => "has occurred while \\output is active".into(),
        Origin::Paragraph { first_line } if first_line != 0 => format!("in paragraph at lines {first_line}--{line}"),
        Origin::Alignment { first_line } if first_line != 0 => format!("in alignment at lines {first_line}--{line}"),
        _ => format!("detected at line {line}"),
    };
    let mut out = context.printer();
    out.end_line();
    out.line(&format!("{complaint}) {place}"));
    if content.kind != BoxKind::Vertical {
        out.end_line();
        out.summarize(&content.list, &mut { FontId::NULL });
        out.end_line();
    } else if !output_active {
        out.end_line();
    }
    out.diagnostic(true, |out| out.show_box(content));
}

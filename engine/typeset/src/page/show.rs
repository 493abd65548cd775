//! The current page in the log: `\tracingpages` and `\showlists`.

use rjtex_model::{IntParam, Order, Printer};

use super::PageBuilder;
use super::column::AWFUL;
use super::inserts::magnified;
use crate::Context;

#[inline]
pub(super) fn trace(context: &mut Context, text: impl FnOnce() -> String) {
    if context.state().int(IntParam::TracingPages) > 0 {
        context.printer().diagnostic(false, |out| out.line(&text()));
    }
}

impl PageBuilder {
    /// Shows the current page, if there is anything on it (§986).
    pub fn show(&self, out: &mut Printer) {
        if self.is_empty() {
            return;
        }
        out.line("### current page:");
        if self.output_active {
            out.print(" (held over for next output)");
        }
        out.show_list(&self.nodes);
        if !self.has_begun() {
            return;
        }
        out.line(&format!("total height {}", self.describe_totals()));
        out.line(&format!(" goal height {}", self.goal));
        for (&number, class) in &self.insertions.0 {
            out.end_line();
            out.escaped(&format!("insert{number} adds {}", magnified(out.state, number, class.size)));
            if class.split_at.is_some() {
                out.print(&format!(", #{} might split", class.accepted));
            }
        }
    }

    pub(super) fn describe_break(&self, badness: Option<i32>, penalty: i32, cost: i32) -> String {
        let show = |value: Option<i32>| value.map_or("*".into(), |value| value.to_string());
        let (totals, goal) = (self.describe_totals(), self.goal);
        let best = if cost <= self.best.cost { "#" } else { "" };
        format!(
            "% t={totals} g={goal} b={} p={penalty} c={}{best}",
            show(badness),
            show((cost != AWFUL).then_some(cost))
        )
    }

    fn describe_totals(&self) -> String {
        let totals = &self.column.totals;
        let stretch = Order::ALL.into_iter().zip(totals.stretch).map(|(order, amount)| ("plus", order, amount));
        let parts = stretch.chain([("minus", Order::Finite, totals.shrink)]).filter(|(.., amount)| !amount.is_zero());
        parts.fold(totals.natural.to_string(), |text, (word, order, amount)| {
            format!("{text} {word} {}", order.show(amount, ""))
        })
    }
}

//! Comparisons, for people to read.

use rjtex_compare::Comparison;
use rjtex_compare::suite::{Outcome, Verdict};

use crate::summary::counted;
use crate::table;

/// The first differences, and a line on the whole.
pub fn comparison(comparison: &Comparison) -> String {
    let lines: Vec<_> =
        comparison.differences.iter().map(ToString::to_string).chain([conclusion(comparison)]).collect();
    lines.join("\n")
}

fn conclusion(comparison: &Comparison) -> String {
    let pages = counted(comparison.page_counts[0].max(comparison.page_counts[1]), "page", "pages");
    let tolerance = format!("{} bp", (comparison.tolerance * 1e6).round() / 1e6);
    match comparison {
        Comparison { identical: true, .. } => format!("The files are identical: {pages}."),
        Comparison { same: true, .. } => format!("The pages are the same within {tolerance}: {pages}."),
        Comparison { difference_count, different_pages, .. } => {
            let differences = counted(*difference_count, "difference", "differences");
            format!(
                "{differences} beyond {tolerance} on {} of {pages}: {}.",
                different_pages.len(),
                ranges(different_pages)
            )
        }
    }
}

/// Such as `1-3, 7`.
fn ranges(pages: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        single => single.iter().map(usize::to_string).collect(),
    };
    pages.chunk_by(|page, next| page + 1 == *next).map(range).collect::<Vec<_>>().join(", ")
}

const RESULTS: [&str; 5] = ["identical", "same", "different", "failed", "unchecked"];

fn result(outcome: &Outcome) -> &'static str {
    RESULTS[match &outcome.verdict {
        Verdict::Same { comparison } => usize::from(!comparison.identical),
        Verdict::Different { .. } => 2,
        Verdict::Failed { .. } => 3,
        Verdict::Unchecked { .. } => 4,
    }]
}

/// What is wrong with each document, then a row for each, and the totals.
pub fn table(outcomes: &[Outcome], engine: &str) -> String {
    let trouble = |outcome: &Outcome| {
        let details = match &outcome.verdict {
            Verdict::Same { .. } => return None,
            Verdict::Different { comparison: found } => comparison(found),
            Verdict::Failed { cause } | Verdict::Unchecked { cause } => cause.clone(),
        };
        Some(format!("{}\n  {}\n\n", outcome.document, details.replace('\n', "\n  ")))
    };
    let row = |outcome: &Outcome| {
        let pages = match &outcome.verdict {
            Verdict::Same { comparison } | Verdict::Different { comparison } => comparison.page_counts[0].to_string(),
            _ => "-".into(),
        };
        let time = |seconds: Option<f64>| seconds.map_or("-".into(), |seconds| format!("{seconds:.2} s"));
        vec![
            outcome.document.clone(),
            result(outcome).into(),
            pages,
            time(outcome.engine_seconds),
            time(outcome.rjtex_seconds),
        ]
    };
    let total = |name: &&str| {
        let count = outcomes.iter().filter(|outcome| result(outcome) == *name).count();
        (count > 0).then(|| format!("{count} {name}"))
    };
    format!(
        "{}{}\n{}: {}.",
        outcomes.iter().filter_map(trouble).collect::<String>(),
        table::aligned(&["document", "result", "pages", engine, "rjtex"], outcomes.iter().map(row)),
        counted(outcomes.len(), "document", "documents"),
        RESULTS.iter().filter_map(total).collect::<Vec<_>>().join(", ")
    )
}

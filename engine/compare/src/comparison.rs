//! Compares two documents page by page.

use serde::Serialize;

use crate::mark::distance;
use crate::pairing::{Leeway, Mismatch, mismatches};
use crate::{Change, Difference, Document, Error, FileKind, Mark, Page};

/// Producers round positions differently.
const PDF_TOLERANCE: f64 = 0.2;
/// dvipdfmx truncates the widths of Type 1 fonts, so its Latin text drifts along a line.
const DVIPDFMX_TOLERANCE: f64 = 0.8;
const PDF_SIZE_TOLERANCE: f64 = 0.02;
/// Far below a scaled point: it only absorbs the errors of floating point.
const SLACK: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Settings {
    /// How far a mark may move, in big points. By default 0 in DVI files and 0.2 in PDF files, or 0.8 if just one of
    /// them comes from dvipdfmx.
    pub tolerance: Option<f64>,
    /// Whether the same character in a font of another name counts as the same.
    pub ignores_fonts: bool,
    /// How many differences are listed. All are counted.
    pub most_listed: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { tolerance: None, ignores_fonts: false, most_listed: 10 }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    /// Whether there are no differences.
    pub same: bool,
    /// Whether the files are equal byte for byte.
    pub identical: bool,
    pub kind: FileKind,
    pub tolerance: f64,
    pub page_counts: [usize; 2],
    /// From 1, including those that only one document has.
    pub different_pages: Vec<usize>,
    pub difference_count: usize,
    /// The first ones.
    pub differences: Vec<Difference>,
}

pub fn compare(a: &Document, b: &Document, settings: &Settings) -> Result<Comparison, Error> {
    a.require_same_kind(b)?;
    let (usual, size) = match a.kind {
        FileKind::Dvi => (0.0, SLACK),
        FileKind::Pdf if a.is_from_dvipdfmx != b.is_from_dvipdfmx => (DVIPDFMX_TOLERANCE, PDF_SIZE_TOLERANCE),
        FileKind::Pdf => (PDF_TOLERANCE, PDF_SIZE_TOLERANCE),
    };
    let tolerance = settings.tolerance.unwrap_or(usual);
    let leeway = Leeway { distance: tolerance + SLACK, size, ignores_fonts: settings.ignores_fonts };
    let [a_count, b_count] = [a.pages.len(), b.pages.len()];
    let (mut differences, mut different_pages, mut difference_count) = (Vec::new(), Vec::new(), 0);
    for (page, (a, b)) in (1..).zip(a.pages.iter().zip(&b.pages)) {
        let (of_page, of_marks) = (page_changes(a, b, leeway), mismatches(&a.marks, &b.marks, leeway));
        let count = of_page.len() + of_marks.len();
        difference_count += count;
        different_pages.extend((count > 0).then_some(page));
        let of_page = of_page.into_iter().map(|change| (change, String::new()));
        let found = of_page.chain(of_marks.into_iter().map(|mismatch| describe(mismatch, &a.marks, &b.marks)));
        let room = settings.most_listed - differences.len();
        differences.extend(found.take(room).map(|(change, near)| Difference { page, change, near }));
    }
    if a_count != b_count {
        let page = a_count.min(b_count) + 1;
        different_pages.extend(page..=a_count.max(b_count));
        difference_count += 1;
        differences.push(Difference {
            page,
            change: Change::PageCount { a: a_count, b: b_count },
            near: String::new(),
        });
    }
    Ok(Comparison {
        same: difference_count == 0,
        identical: a.bytes == b.bytes,
        kind: a.kind,
        tolerance,
        page_counts: [a_count, b_count],
        different_pages,
        difference_count,
        differences,
    })
}

fn page_changes(a: &Page, b: &Page, leeway: Leeway) -> Vec<Change> {
    let sizes = a.size.zip(b.size).filter(|&(a, b)| distance(a, b) > leeway.distance);
    let label = (a.label != b.label).then(|| Change::PageLabel { a: a.label.clone(), b: b.label.clone() });
    sizes.map(|(a, b)| Change::PageSize { a, b }).into_iter().chain(label).collect()
}

/// The change, and the text around it.
fn describe(mismatch: Mismatch, a: &[Mark], b: &[Mark]) -> (Change, String) {
    const NEIGHBOURS: usize = 8;
    let near = |marks: &[Mark], index: usize| {
        marks.iter().take(index + NEIGHBOURS + 1).skip(index.saturating_sub(NEIGHBOURS)).map(Mark::text).collect()
    };
    match mismatch {
        Mismatch::Moved(i, j) => {
            (Change::Moved { a: a[i].clone(), b: b[j].clone(), distance: distance(a[i].at, b[j].at) }, near(a, i))
        }
        Mismatch::Replaced(i, j) => {
            (Change::Replaced { a: a[i].clone(), b: b[j].clone(), distance: distance(a[i].at, b[j].at) }, near(a, i))
        }
        Mismatch::Removed(i) => (Change::Removed { a: a[i].clone() }, near(a, i)),
        Mismatch::Added(j) => (Change::Added { b: b[j].clone() }, near(b, j)),
    }
}

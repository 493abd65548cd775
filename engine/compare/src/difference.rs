//! One way in which two documents differ, and how it is told.

use std::fmt;

use serde::Serialize;

use crate::mark::Decimal;
use crate::{Mark, Point};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Difference {
    /// From 1.
    pub page: usize,
    #[serde(flatten)]
    pub change: Change,
    /// The text that is drawn around the mark.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub near: String,
}

/// From the first document, `a`, to the second, `b`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "change", rename_all = "snake_case")]
pub enum Change {
    PageCount {
        a: usize,
        b: usize,
    },
    PageSize {
        a: [f64; 2],
        b: [f64; 2],
    },
    PageLabel {
        a: String,
        b: String,
    },
    /// The same mark, further away than the tolerance allows.
    Moved {
        a: Mark,
        b: Mark,
        distance: f64,
    },
    /// Another character, font, size, shape or colour.
    Replaced {
        a: Mark,
        b: Mark,
        distance: f64,
    },
    Removed {
        a: Mark,
    },
    Added {
        b: Mark,
    },
}

struct Place(Point);

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [x, y] = self.0.map(Decimal);
        write!(formatter, "({x:.2}, {y:.2})")
    }
}

/// Such as `2 bp right and 0.5 bp up`.
fn movement(from: Point, to: Point) -> String {
    let part = |(step, names): (f64, [&str; 2])| {
        (step.abs() > 1e-6).then(|| format!("{} bp {}", Decimal(step.abs()), names[usize::from(step > 0.0)]))
    };
    let steps = [(to[0] - from[0], ["left", "right"]), (to[1] - from[1], ["up", "down"])];
    steps.into_iter().filter_map(part).collect::<Vec<_>>().join(" and ")
}

impl fmt::Display for Difference {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "page {}: ", self.page)?;
        match &self.change {
            Change::PageCount { a, b } => write!(formatter, "the number of pages changed from {a} to {b}"),
            Change::PageSize { a, b } => {
                let [[a, b], [c, d]] = [a, b].map(|size| size.map(Decimal));
                write!(formatter, "the paper changed from {a} × {b} bp to {c} × {d} bp")
            }
            Change::PageLabel { a, b } => write!(formatter, "{a} became {b}"),
            Change::Moved { a, b, .. } => write!(formatter, "{a} moved {} from {}", movement(a.at, b.at), Place(a.at)),
            Change::Replaced { a, b, .. } => {
                let [old, new] = [a, b].map(Mark::to_string);
                let new = if old == new { "another form of it" } else { &new };
                write!(formatter, "{old} became {new} at {}", Place(a.at))
            }
            Change::Removed { a } => write!(formatter, "{a} is gone from {}", Place(a.at)),
            Change::Added { b } => write!(formatter, "{b} is new at {}", Place(b.at)),
        }?;
        if self.near.is_empty() { Ok(()) } else { write!(formatter, ", in {:?}", self.near) }
    }
}

//! What a page shows, in big points from its top left corner.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

/// Rightwards and downwards.
pub type Point = [f64; 2];

pub(crate) fn distance([x, y]: Point, [other_x, other_y]: Point) -> f64 {
    (x - other_x).hypot(y - other_y)
}

/// Red, green and blue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Color(pub [u8; 3]);

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Mark {
    /// A glyph's origin, the top left corner of a rule, the start of a path, or the first corner of an image.
    pub at: Point,
    /// Always black in a DVI file, where colours are specials.
    pub color: Color,
    #[serde(flatten)]
    pub content: Content,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Content {
    Glyph {
        #[serde(flatten)]
        glyph: Arc<Glyph>,
        /// What becomes of the em square's width and height: `[10, 0, 0, 10]` for upright type of 10 bp.
        axes: [f64; 4],
    },
    /// An upright rectangle, however it was drawn.
    Rule {
        width: f64,
        height: f64,
    },
    /// Points are relative to the mark's own. A filled path has no line width.
    Path {
        points: Vec<Point>,
        line_width: Option<f64>,
    },
    /// A bitmap, with its other three corners relative to the first.
    Image {
        corners: [Point; 3],
        pixels: [i64; 2],
    },
    Shading,
    Special {
        text: String,
    },
}

/// A character of a font, at any size.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Glyph {
    /// Without the tag of a subset.
    pub font: String,
    /// The code in the file.
    pub code: u32,
    /// Empty if the file does not say.
    pub text: String,
    #[serde(skip)]
    pub(crate) identity: Identity,
}

/// What tells a glyph from the others of its font, whoever wrote the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Identity {
    /// The code, where producers take it from TeX instead of making it up.
    pub code: Option<u32>,
    /// The name that the font's encoding gives it.
    pub name: Option<String>,
    /// A digest of the embedded outline.
    pub outline: Option<u64>,
    /// The text, with the differences removed on which producers disagree.
    pub text: String,
}

impl Glyph {
    /// Goes by the best evidence that both have. Two glyphs of which nothing is known count as the same.
    pub(crate) fn is_same_character(&self, other: &Self) -> bool {
        let (one, another, is_same_font) = (&self.identity, &other.identity, self.font == other.font);
        if let (Some(name), Some(other_name), true) = (&one.name, &another.name, is_same_font) {
            return name == other_name;
        }
        match (one.code.zip(another.code), one.outline.zip(another.outline)) {
            (_, Some((a, b))) if is_same_font => a == b,
            _ if !one.text.is_empty() && one.text == another.text => true,
            (Some((a, b)), _) if is_same_font || one.text.is_empty() || another.text.is_empty() => a == b,
            _ => one.text.is_empty() || another.text.is_empty(),
        }
    }
}

impl Mark {
    pub(crate) fn text(&self) -> &str {
        if let Content::Glyph { glyph, .. } = &self.content { &glyph.text } else { "" }
    }
}

/// A length with as many decimals as it needs, down to a scaled point.
pub(crate) struct Decimal(pub f64);

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let decimals = formatter.precision().unwrap_or(if self.0.abs() < 0.01 { 6 } else { 3 });
        let digits = format!("{:.decimals$}", self.0);
        match digits.trim_end_matches('0').trim_end_matches('.') {
            "-0" => formatter.write_str("0"),
            digits => formatter.write_str(digits),
        }
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.content {
            Content::Glyph { glyph, axes: [a, b, c, d] } => {
                match glyph.text.as_str() {
                    "" => write!(formatter, "character {:#X}", glyph.code)?,
                    text => write!(formatter, "{text:?}")?,
                }
                write!(formatter, " in {} at {:.3} bp", glyph.font, Decimal(c.hypot(*d)))?;
                if (a - d).abs() + b.abs() + c.abs() > 0.001 {
                    let [a, b, c, d] = [*a, *b, *c, *d].map(Decimal);
                    write!(formatter, " [{a:.2} {b:.2} {c:.2} {d:.2}]")?;
                }
            }
            Content::Rule { width, height } => {
                write!(formatter, "a rule of {:.5} × {:.5} bp", Decimal(*width), Decimal(*height))?;
            }
            Content::Path { points, line_width: None } => write!(formatter, "a shape of {} points", points.len())?,
            Content::Path { points, line_width: Some(width) } => {
                write!(formatter, "a line through {} points, {} bp wide", points.len(), Decimal(*width))?;
            }
            Content::Image { corners: [across, _, up], pixels: [columns, rows] } => {
                let [width, height] = [across, up].map(|&corner| Decimal(distance([0.0; 2], corner)));
                write!(formatter, "an image of {columns} × {rows} pixels and {width} × {height} bp")?;
            }
            Content::Shading => formatter.write_str("a shading")?,
            Content::Special { text } => write!(formatter, "the special {text:?}")?,
        }
        match self.color {
            Color([0, 0, 0]) => Ok(()),
            Color([red, green, blue]) => write!(formatter, " (#{red:02X}{green:02X}{blue:02X})"),
        }
    }
}

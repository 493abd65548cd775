//! Pages as glyphs and rules, in big points from the top left corner, whatever file they came from.

use std::fmt;

use anyhow::{Context, Result, bail, ensure};

const TOLERANCE: f64 = 0.2;
const SIZE_TOLERANCE: f64 = 0.02;
const UNKNOWN: &str = "?";

#[derive(Debug, Default)]
pub(crate) struct Drawing(pub Vec<Sheet>);

#[derive(Debug, Default)]
pub(crate) struct Sheet {
    pub size: [f64; 2],
    pub glyphs: Vec<Glyph>,
    /// Left, top, right and bottom.
    pub rules: Vec<[f64; 4]>,
}

#[derive(Debug)]
pub(crate) struct Glyph {
    pub at: [f64; 2],
    pub size: f64,
    pub label: Label,
}

/// Which glyph it is, as far as a file tells.
#[derive(Debug, PartialEq)]
pub(crate) struct Label(String);

impl Label {
    /// A character of a TFM font.
    pub fn of_code(code: u8) -> Self {
        Self(if code.is_ascii_alphanumeric() { char::from(code).into() } else { format!("#{code:02x}") })
    }

    pub fn of_text(text: Option<&str>) -> Self {
        let is_visible =
            |text: &&str| !text.is_empty() && !text.contains(|c: char| c.is_whitespace() || c.is_control());
        Self(text.filter(is_visible).unwrap_or(UNKNOWN).into())
    }

    /// Producers disagree on the text of ligatures, symbols and variant forms, so those agree with anything.
    fn is_firm(&self) -> bool {
        match self.0.chars().collect::<Vec<_>>()[..] {
            [only] => only.is_ascii_alphanumeric() || matches!(only, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | '一'..='鿿'),
            ['#', _, _] => true,
            _ => false,
        }
    }
}

impl Glyph {
    fn matches(&self, other: &Self) -> bool {
        (self.at[0] - other.at[0]).hypot(self.at[1] - other.at[1]) <= TOLERANCE
            && (self.size - other.size).abs() <= SIZE_TOLERANCE
            && (self.label == other.label || !self.label.is_firm() || !other.label.is_firm())
    }
}

impl Drawing {
    pub fn must_match(&self, expected: &Self) -> Result<()> {
        for (number, (ours, theirs)) in (1..).zip(self.0.iter().zip(&expected.0)) {
            let compare = || {
                ensure!(are_near(&ours.size, &theirs.size), "its size is {:.2?}, not {:.2?}", ours.size, theirs.size);
                pair_off(&ours.glyphs, &theirs.glyphs, Glyph::matches).context("the glyphs differ")?;
                pair_off(&ours.rules, &theirs.rules, are_near).context("the rules differ")
            };
            compare().with_context(|| format!("page {number}"))?;
        }
        ensure!(self.0.len() == expected.0.len(), "there are {} pages, not {}", self.0.len(), expected.0.len());
        Ok(())
    }

    pub fn parse<'a>(lines: impl Iterator<Item = &'a str>) -> Result<Self> {
        let mut sheets = Vec::new();
        for line in lines {
            match (&line.split_ascii_whitespace().collect::<Vec<_>>()[..], sheets.last_mut()) {
                (["page", width, height], _) => {
                    sheets.push(Sheet { size: [width.parse()?, height.parse()?], ..Sheet::default() })
                }
                (["rule", left, top, right, bottom], Some(sheet)) => {
                    sheet.rules.push([left.parse()?, top.parse()?, right.parse()?, bottom.parse()?])
                }
                (["text", size, y, glyphs @ ..], Some(sheet)) => {
                    for &[x, label] in glyphs.as_chunks().0 {
                        let at = [x.parse()?, y.parse()?];
                        sheet.glyphs.push(Glyph { at, size: size.parse()?, label: Label(label.into()) });
                    }
                }
                _ => bail!("a result has the strange line `{line}'"),
            }
        }
        Ok(Self(sheets))
    }
}

fn are_near<const N: usize>(one: &[f64; N], other: &[f64; N]) -> bool {
    one.iter().zip(other).all(|(one, other)| (one - other).abs() <= TOLERANCE)
}

/// Fails unless each mark has a partner of its own on the other side, in whatever order they were drawn.
fn pair_off<T: fmt::Debug>(ours: &[T], theirs: &[T], matches: impl Fn(&T, &T) -> bool) -> Result<()> {
    let (mut extra, mut missing): (Vec<&T>, Vec<&T>) = (ours.iter().collect(), Vec::new());
    for wanted in theirs {
        match extra.iter().position(|mark| matches(mark, wanted)) {
            Some(index) => _ = extra.remove(index),
            None => missing.push(wanted),
        }
    }
    let describe = |marks: &[&T]| marks.first().map(|first| format!(", first {first:.2?}")).unwrap_or_default();
    ensure!(
        extra.is_empty() && missing.is_empty(),
        "{} of {} are missing{}\n{} are extra{}",
        missing.len(),
        theirs.len(),
        describe(&missing),
        extra.len(),
        describe(&extra)
    );
    Ok(())
}

impl fmt::Display for Drawing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let heading = |glyph: &Glyph| format!("text {:.2} {:.2}", glyph.size, glyph.at[1]);
        for Sheet { size: [width, height], glyphs, rules } in &self.0 {
            writeln!(out, "page {width:.2} {height:.2}")?;
            for run in glyphs.chunk_by(|one, next| heading(one) == heading(next)) {
                write!(out, "{}", heading(&run[0]))?;
                run.iter().try_for_each(|glyph| write!(out, "  {:.2} {}", glyph.at[0], glyph.label.0))?;
                writeln!(out)?;
            }
            for [left, top, right, bottom] in rules {
                writeln!(out, "rule {left:.2} {top:.2} {right:.2} {bottom:.2}")?;
            }
        }
        Ok(())
    }
}

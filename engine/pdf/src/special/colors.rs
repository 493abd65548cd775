//! The specials that set colours. Their stack lasts from page to page.

use super::scanner::{Scanner, is_regular};
use super::{Outcome, Refusal, Special};
use crate::color::{Color, Colors};

#[derive(Default)]
pub(super) struct ColorStack {
    current: Colors,
    outer: Vec<Colors>,
}

impl ColorStack {
    pub fn current(&self) -> Colors {
        self.current.clone()
    }
}

/// Reads dvips's `rgb 1 0 0` or `Red`, or dvipdfmx's `[1 0 0]` or `0.5`.
fn color(scanner: &mut Scanner) -> Outcome<Color> {
    let color = match scanner.word() {
        "gray" => Color::from_components(&scanner.numbers::<1>()?),
        "rgb" => Color::from_components(&scanner.numbers::<3>()?),
        "cmyk" => Color::from_components(&scanner.numbers::<4>()?),
        "hsb" => Color::from_hsb(scanner.numbers()?),
        "spot" => {
            let space = str::from_utf8(scanner.token()).ok().filter(|name| name.bytes().all(is_regular));
            space.zip(scanner.number().ok()).map(|(space, tint)| Color::Spot { space: space.into(), tint })
        }
        "" => {
            scanner.eat("[");
            let components: Vec<f64> = std::iter::from_fn(|| scanner.number().ok()).collect();
            scanner.eat("]");
            Color::from_components(&components)
        }
        name => Color::named(name),
    };
    color.ok_or(Refusal::Malformed)
}

/// Reads a colour for filling and perhaps another for stroking, or either of them after its keyword.
fn colors(scanner: &mut Scanner, mut current: Colors) -> Outcome<Colors> {
    if !scanner.rest().starts_with(b"fill") && !scanner.rest().starts_with(b"stroke") {
        let fill = color(scanner)?;
        return Ok(Colors { stroke: if scanner.rest().is_empty() { fill.clone() } else { color(scanner)? }, fill });
    }
    loop {
        match scanner.word() {
            "fill" => current.fill = color(scanner)?,
            "stroke" => current.stroke = color(scanner)?,
            _ => return Ok(current),
        }
    }
}

impl Special<'_> {
    pub(super) fn dvips_color(&mut self, scanner: &mut Scanner) -> Outcome {
        if scanner.eat("push") {
            self.push_colors(scanner)
        } else if scanner.eat("pop") {
            self.pop_colors();
            Ok(())
        } else {
            self.state.colors.outer.clear();
            self.replace_colors(scanner)
        }
    }

    /// Pushes even if the colour is malformed, so that the matching pop restores the right one.
    pub(super) fn push_colors(&mut self, scanner: &mut Scanner) -> Outcome {
        self.state.colors.outer.push(self.state.colors.current());
        self.replace_colors(scanner)
    }

    pub(super) fn replace_colors(&mut self, scanner: &mut Scanner) -> Outcome {
        let colors = colors(scanner, self.state.colors.current())?;
        self.state.colors.current = if self.state.config.ignores_colors { Colors::default() } else { colors };
        self.sheet.canvas.set_colors(self.state.colors.current());
        Ok(())
    }

    pub(super) fn pop_colors(&mut self) {
        let stack = &mut self.state.colors;
        stack.current = stack.outer.pop().unwrap_or_else(|| stack.current());
        self.sheet.canvas.set_colors(stack.current());
    }

    pub(super) fn set_background(&mut self, scanner: &mut Scanner) -> Outcome {
        self.state.background = Some(color(scanner)?).filter(|_| !self.state.config.ignores_colors);
        Ok(())
    }
}

//! The specials of tpic, with which eepic, WinTpic and emath draw lines, splines and ellipses.
//!
//! `pa` collects points and `sh` asks for a shade; the next command that draws uses them up. Lengths are in
//! thousandths of an inch from the current point, with y downwards.

use std::f64::consts::{FRAC_PI_2, TAU};

use lopdf::dictionary;

use super::scanner::Scanner;
use super::{Outcome, Refusal, Special};
use crate::config::Flag;
use crate::content::Content;
use crate::file::Version;
use crate::geometry::{Matrix, Vector, number};

const INCH: f64 = 72.0;
const UNIT: f64 = INCH / 1000.0;

#[derive(Default)]
pub(super) struct Tpic {
    /// In big points, as are the points. It is 1 until it is set.
    pen: Option<f64>,
    points: Vec<Vector>,
    /// From 0 for white to 1 for the current colour.
    shade: Option<f64>,
}

impl Tpic {
    /// Only the pen outlasts a page.
    pub fn end_page(&mut self) {
        *self = Self { pen: self.pen, ..Self::default() };
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Invisible,
    Solid,
    /// With the length of a dash, or the distance between dots.
    Dashed(f64),
    Dotted(f64),
}

impl Line {
    /// A negative number of inches stands for dots.
    fn of_inches(inches: f64) -> Self {
        match inches * INCH {
            length if length > 0.0 => Self::Dashed(length),
            length if length < 0.0 => Self::Dotted(-length),
            _ => Self::Solid,
        }
    }

    fn write(self, pen: f64, content: &mut Content) {
        content.raw("1 j ").operation(&[pen], "w");
        match self {
            Self::Dashed(length) => content.raw("0 J [").operation(&[length], "] 0 d"),
            Self::Dotted(distance) => content.raw("1 J [").operation(&[pen, distance], "] 0 d"),
            _ => content.raw("0 J "),
        };
    }
}

impl Special<'_> {
    pub(super) fn tpic_command(&mut self, command: &str, scanner: &mut Scanner) -> Outcome {
        let tpic = &mut self.state.tpic;
        match command {
            "pn" => tpic.pen = Some(scanner.number()? * UNIT),
            "pa" => tpic.points.push(scanner.numbers()?.map(|coordinate| coordinate * UNIT)),
            "sh" => tpic.shade = Some(scanner.number().unwrap_or(0.5).clamp(0.0, 1.0)),
            "wh" => tpic.shade = Some(0.0),
            "bk" => tpic.shade = Some(1.0),
            "fp" => self.through_points(Line::Solid, polyline)?,
            "ip" => self.through_points(Line::Invisible, polyline)?,
            "da" => self.through_points(Line::of_inches(scanner.number().unwrap_or(0.0)), polyline)?,
            "dt" => self.through_points(Line::of_inches(-scanner.number().unwrap_or(0.0)), polyline)?,
            "sp" => self.through_points(Line::of_inches(scanner.number().unwrap_or(0.0)), spline)?,
            "ar" | "ia" => {
                let [x, y, x_radius, y_radius] = scanner.numbers()?.map(|length| length * UNIT);
                let [from, to] = scanner.numbers()?;
                let line = if command == "ar" { Line::Solid } else { Line::Invisible };
                let ellipse = Matrix([x_radius, 0.0, 0.0, y_radius, x, y]);
                self.draw(line, (to - from).abs().to_degrees() >= 359.0, |content| arc(ellipse, from, to, content));
            }
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    }

    fn through_points(&mut self, line: Line, trace: fn(&[Vector], &mut Content)) -> Outcome {
        let points = std::mem::take(&mut self.state.tpic.points);
        let [first, .., last] = points[..] else { return Err(Refusal::Malformed) };
        self.draw(line, first == last, |content| {
            content.operation(&first, "m");
            trace(&points, content);
        });
        Ok(())
    }

    /// Only a closed figure is shaded.
    fn draw(&mut self, line: Line, is_closed: bool, trace: impl FnOnce(&mut Content)) {
        let ([x, y], tpic) = (self.here(), &mut self.state.tpic);
        let (pen, shade) = (tpic.pen.unwrap_or(1.0), tpic.shade.take().filter(|_| is_closed));
        tpic.points.clear();
        let operator = match (line != Line::Invisible && pen > 0.0, shade.is_some()) {
            (true, true) => "b",
            (true, false) => "S",
            (false, true) => "f",
            (false, false) => return,
        };
        let is_transparent = self.state.config.has(Flag::TransparentShading) && self.document.allows(Version(1, 4));
        self.sheet.canvas.literal(b"q");
        let opacity = shade.filter(|&shade| is_transparent && shade > 0.0);
        opacity.into_iter().for_each(|share| self.sheet.canvas.set_parameters(dictionary! { "ca" => number(share) }));
        let content = self.sheet.canvas.graphics();
        content.matrix(Matrix([1.0, 0.0, 0.0, -1.0, x, y]), "cm");
        line.write(pen.max(0.0), content);
        if let Some(shade) = shade.filter(|_| opacity.is_none()) {
            self.state.colors.current().fill.tinted(shade).write_as_fill(content);
        }
        trace(content);
        content.raw(operator).raw(" Q\n");
    }
}

fn polyline(points: &[Vector], content: &mut Content) {
    for point in &points[1..] {
        content.operation(point, "l");
    }
}

/// Parabolas from the middle of each side to the middle of the next, and straight ends.
fn spline(points: &[Vector], content: &mut Content) {
    let between =
        |from: Vector, to: Vector, share: f64| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share);
    content.operation(&between(points[0], points[1], 0.5), "l");
    for &[before, corner, after] in points.array_windows() {
        let controls =
            [between(corner, before, 1.0 / 6.0), between(corner, after, 1.0 / 6.0), between(corner, after, 0.5)];
        content.operation(controls.as_flattened(), "c");
    }
    content.operation(&points[points.len() - 1], "l");
}

/// A part of the unit circle as `ellipse` transforms it, in curves of at most a right angle.
fn arc(ellipse: Matrix, from: f64, to: f64, content: &mut Content) {
    let sweep = if to < from { (to - from).rem_euclid(TAU) } else { (to - from).min(2.0 * TAU) };
    let pieces = (sweep / FRAC_PI_2).ceil().max(1.0);
    let (step, handle) = (sweep / pieces, 4.0 / 3.0 * (sweep / pieces / 4.0).tan());
    let point = |angle: f64, ahead: f64| Matrix::rotation(angle.to_degrees()).then(ellipse).apply([1.0, ahead]);
    content.operation(&point(from, 0.0), "m");
    for start in (0..pieces as u8).map(|piece| from + f64::from(piece) * step) {
        let controls = [point(start, handle), point(start + step, -handle), point(start + step, 0.0)];
        content.operation(controls.as_flattened(), "c");
    }
}

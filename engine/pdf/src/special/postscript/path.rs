//! PostScript's current path. Unlike PDF's it outlasts a change of coordinates, so it is kept in those of the paper.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use super::{FAILURE, Machine, Outcome};
use crate::content::Content;
use crate::geometry::{Matrix, Vector};

pub(super) const OPERATORS: [&str; 10] =
    ["moveto", "lineto", "curveto", "closepath", "newpath", "rmoveto", "rlineto", "rcurveto", "arc", "arcn"];

#[derive(Clone, Copy)]
enum Segment {
    Move(Vector),
    Line(Vector),
    Curve([Vector; 3]),
    /// With the point that it returns to.
    Close(Vector),
}

/// It is shared with the saved graphics states until it changes.
#[derive(Clone, Default)]
pub(super) struct Path {
    segments: Arc<Vec<Segment>>,
    start: Vector,
}

impl Path {
    pub fn point(&self) -> Option<Vector> {
        use Segment::{Close, Curve, Line, Move};
        self.segments.last().map(|&(Move(point) | Line(point) | Curve([.., point]) | Close(point))| point)
    }

    pub fn move_to(&mut self, point: Vector) {
        let segments = Arc::make_mut(&mut self.segments);
        segments.pop_if(|last| matches!(last, Segment::Move(_)));
        segments.push(Segment::Move(point));
        self.start = point;
    }

    fn add(&mut self, segment: Segment) -> Outcome {
        self.point().map(|_| Arc::make_mut(&mut self.segments).push(segment)).ok_or(FAILURE)
    }

    /// A part of the unit circle as `circle` transforms it, in curves of at most a right angle.
    fn arc(&mut self, circle: Matrix, from: f64, sweep: f64) -> Outcome {
        let pieces = (sweep.abs() / FRAC_PI_2).ceil().max(1.0);
        let (step, handle) = (sweep / pieces, 4.0 / 3.0 * (sweep / pieces / 4.0).tan());
        let point = |angle: f64, ahead: f64| Matrix::rotation(angle.to_degrees()).then(circle).apply([1.0, ahead]);
        if self.add(Segment::Line(point(from, 0.0))).is_err() {
            self.move_to(point(from, 0.0));
        }
        (0..pieces as u8).map(|piece| from + f64::from(piece) * step).try_for_each(|start| {
            self.add(Segment::Curve([point(start, handle), point(start + step, -handle), point(start + step, 0.0)]))
        })
    }

    pub fn write(&self, from_paper: Option<Matrix>, ending: &str, content: &mut Content) {
        let Some(matrix) = from_paper.filter(|_| self.segments.len() > 1) else { return };
        for segment in self.segments.iter() {
            match *segment {
                Segment::Move(point) => content.operation(&matrix.apply(point), "m"),
                Segment::Line(point) => content.operation(&matrix.apply(point), "l"),
                Segment::Curve(points) => {
                    content.operation(points.map(|point| matrix.apply(point)).as_flattened(), "c")
                }
                Segment::Close(_) => content.raw("h "),
            };
        }
        content.operation(&[], ending);
    }
}

/// Carries out one of the [`OPERATORS`].
pub(super) fn extend(machine: &mut Machine, operator: &str, to_paper: Matrix) -> Outcome {
    let (operator, matrix) = match operator.strip_prefix('r') {
        Some(absolute) => {
            let ([a, b, c, d, ..], [x, y]) = (to_paper.0, machine.state.path.point().ok_or(FAILURE)?);
            (absolute, Matrix([a, b, c, d, x, y]))
        }
        None => (operator, to_paper),
    };
    let segment = match operator {
        "newpath" => {
            machine.state.path = Path::default();
            return Ok(());
        }
        "moveto" => return machine.numbers().map(|point| machine.state.path.move_to(matrix.apply(point))),
        "lineto" => Segment::Line(matrix.apply(machine.numbers()?)),
        "curveto" => {
            let [a, b, c, d, x, y] = machine.numbers()?;
            Segment::Curve([[a, b], [c, d], [x, y]].map(|point| matrix.apply(point)))
        }
        "closepath" if machine.state.path.point().is_none() => return Ok(()),
        "closepath" => Segment::Close(machine.state.path.start),
        _ => {
            let [x, y, radius, from, to] = machine.numbers()?;
            let sense = if operator == "arc" { 1.0 } else { -1.0 };
            let sweep = sense * (to - from).to_radians();
            let sweep = if sweep < 0.0 { sweep.rem_euclid(TAU) } else { sweep.min(2.0 * TAU) };
            let circle = Matrix([radius, 0.0, 0.0, radius, x, y]).then(matrix);
            return machine.state.path.arc(circle, from.to_radians(), sense * sweep);
        }
    };
    machine.state.path.add(segment)
}

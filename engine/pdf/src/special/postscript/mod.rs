//! The part of PostScript that dvipdfmx knows: paths, colours, transformations and text, but no procedures.
//!
//! That is enough for MetaPost's figures, and for the specials with which the graphics package has dvips turn a box.

mod path;
mod program;

use lopdf::ObjectId;
use rjtex_arith::Scaled;
use rjtex_fonts::JfmDirection;
use rjtex_page::{Direction, FontSlot, Glyph, Point};

use self::path::Path;
use self::program::{Step, Value, compile};
use super::{Outcome, Refusal, Special};
use crate::color::{Color, Colors};
use crate::font::{Piece, PieceKind};
use crate::geometry::{Matrix, Rect, Vector};
use crate::image::Shape;
use crate::painter::on_paper;

/// The part of the graphics state that PDF's own lacks.
#[derive(Clone, Default)]
struct State {
    path: Path,
    /// With its size in big points.
    font: Option<(String, f64)>,
}

/// What outlasts a special.
#[derive(Default)]
pub(super) struct Machine {
    stack: Vec<Value>,
    state: State,
    saved: Vec<State>,
    /// The current point of `ps::` specials, as the last other one set it.
    anchor: Option<Vector>,
}

const FAILURE: Refusal = Refusal::PostScript;
const DEEPEST: usize = 1024;

impl Machine {
    fn pop(&mut self) -> Outcome<Value> {
        self.stack.pop().ok_or(FAILURE)
    }

    fn numbers<const N: usize>(&mut self) -> Outcome<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in numbers.iter_mut().rev() {
            let Value::Number(value) = self.pop()? else { return Err(FAILURE) };
            *number = value;
        }
        Ok(numbers)
    }

    fn push(&mut self, numbers: impl IntoIterator<Item = f64>) {
        self.stack.extend(numbers.into_iter().map(Value::Number));
    }

    fn array(&mut self) -> Outcome<Vec<f64>> {
        if let Value::Array(numbers) = self.pop()? { Ok(numbers) } else { Err(FAILURE) }
    }

    fn font(&mut self) -> Outcome<(String, f64)> {
        if let Value::Font(name, size) = self.pop()? { Ok((name, size)) } else { Err(FAILURE) }
    }

    /// The operators that draw nothing.
    fn reckon(&mut self, operator: &str) -> Outcome {
        let result = match operator {
            "add" => self.numbers().map(|[first, second]| Value::Number(first + second))?,
            "sub" => self.numbers().map(|[first, second]| Value::Number(first - second))?,
            "mul" => self.numbers().map(|[first, second]| Value::Number(first * second))?,
            "div" => self.numbers().map(|[first, second]| Value::Number(first / second))?,
            "neg" => self.numbers().map(|[number]| Value::Number(-number))?,
            "truncate" => self.numbers().map(|[number]| Value::Number(number.trunc()))?,
            "findfont" => match self.pop()? {
                Value::Text(name) => Value::Font(String::from_utf8_lossy(&name).into(), 1.0),
                _ => return Err(FAILURE),
            },
            "scalefont" => {
                let ([factor], (name, size)) = (self.numbers()?, self.font()?);
                Value::Font(name, size * factor)
            }
            "currentfont" => self.state.font.clone().map(|(name, size)| Value::Font(name, size)).ok_or(FAILURE)?,
            "exch" => {
                let [second, first] = [self.pop()?, self.pop()?];
                self.stack.push(second);
                first
            }
            "setfont" => return self.font().map(|font| self.state.font = Some(font)),
            "pop" => return self.pop().map(drop),
            // No name could be used afterwards.
            "def" => return self.pop().and_then(|_| self.pop()).map(drop),
            "clear" => {
                self.stack.clear();
                return Ok(());
            }
            "showpage" => return Ok(()),
            _ => return Err(FAILURE),
        };
        self.stack.push(result);
        Ok(())
    }
}

impl Special<'_> {
    /// What follows `ps:`. Code that has an unknown operator does nothing.
    pub(super) fn inline_postscript(&mut self, code: &[u8]) -> Outcome {
        let (here, anchor) = (self.here(), &mut self.sheet.postscript.anchor);
        let (start, code) = match (code.strip_prefix(b":[begin]"), code.strip_prefix(b":[end]"), code) {
            (Some(code), ..) => (*anchor.insert(here), code),
            (_, Some(code), _) => (anchor.take().unwrap_or(here), code),
            (.., [b':', code @ ..]) => (anchor.unwrap_or(here), code),
            _ => (*anchor.insert(here), code),
        };
        self.run_from(start, code)
    }

    /// What follows `"`: code whose origin is the current point, and which leaves the graphics state as it was.
    pub(super) fn isolated_postscript(&mut self, code: &[u8]) -> Outcome {
        let (depth, here) = (self.sheet.postscript.saved.len(), self.here());
        self.operate("gsave")?;
        self.sheet.canvas.transform(Matrix::translation(here));
        let outcome = self.run_from(here, code);
        self.restore_to(depth);
        outcome
    }

    fn run_from(&mut self, start: Vector, code: &[u8]) -> Outcome {
        let (steps, depth) = (compile(code).ok_or(FAILURE)?, self.sheet.postscript.saved.len());
        self.sheet.postscript.state.path.move_to(self.sheet.canvas.transformation().apply(start));
        self.run(steps).inspect_err(|_| self.restore_to(depth))
    }

    fn restore_to(&mut self, depth: usize) {
        while self.sheet.postscript.saved.len() > depth && self.operate("grestore").is_ok() {}
    }

    /// Makes `id` a form that has a figure of MetaPost's. `Ok(false)` if it takes Ghostscript to read it.
    pub(super) fn metapost(&mut self, id: ObjectId, area: Rect, code: &[u8]) -> Outcome<bool> {
        let Some(steps) = compile(code) else { return Ok(false) };
        let outer = std::mem::take(&mut self.sheet.postscript);
        self.sheet.begin_form(id, [0.0; 2], area, self.state.colors.current());
        let outcome = self.run(steps);
        self.sheet.end_form(Default::default(), self.document);
        self.sheet.postscript = outer;
        self.state.images.set_shape(id, Shape { area, pixel_aspect: None });
        if let Err(Refusal::Fatal(_)) = outcome { outcome.map(|()| false) } else { Ok(outcome.is_ok()) }
    }

    fn run(&mut self, steps: Vec<Step>) -> Outcome {
        steps.into_iter().try_for_each(|step| match step {
            Step::Push(_) if self.sheet.postscript.stack.len() > DEEPEST => Err(FAILURE),
            Step::Push(value) => {
                self.sheet.postscript.stack.push(value);
                Ok(())
            }
            Step::Operate(operator) => self.operate(operator),
        })
    }

    fn operate(&mut self, operator: &str) -> Outcome {
        /// MetaPost rounds the widths of its pens to the device's pixels, of which dvipdfmx has so many to a big point.
        const RESOLUTION: f64 = 1000.0;
        let (machine, canvas) = (&mut self.sheet.postscript, &mut self.sheet.canvas);
        let to_paper = canvas.transformation();
        let from_paper = || to_paper.inverse().ok_or(FAILURE);
        let mut paint = |components: &[f64]| {
            let components = Vec::from_iter(components.iter().map(|component| component.clamp(0.0, 1.0)));
            let colors = Colors::from(Color::from_components(&components).ok_or(FAILURE)?);
            colors.write(canvas.graphics());
            Ok(())
        };
        match operator {
            "setgray" => return paint(&machine.numbers::<1>()?),
            "setrgbcolor" => return paint(&machine.numbers::<3>()?),
            "setcmykcolor" => return paint(&machine.numbers::<4>()?),
            "gsave" if machine.saved.len() > DEEPEST => return Err(FAILURE),
            "gsave" => {
                machine.saved.push(machine.state.clone());
                canvas.save();
            }
            "grestore" => {
                machine.state = machine.saved.pop().unwrap_or_default();
                canvas.restore();
            }
            "translate" => canvas.transform(Matrix::translation(machine.numbers()?)),
            "scale" => {
                let [x, y] = machine.numbers()?;
                let is_turned = self.direction != Direction::Yoko;
                canvas.transform(if is_turned { Matrix::scaling(y, x) } else { Matrix::scaling(x, y) });
            }
            // dvips's y runs downwards, so its angles run clockwise.
            "rotate" => canvas.transform(Matrix::rotation(-machine.numbers::<1>()?[0])),
            "concat" => canvas.transform(Matrix(machine.array()?.try_into().map_err(|_| FAILURE)?)),
            "dtransform" => {
                machine.numbers().map(|step| machine.push(to_paper.direct(step).map(|x| x * RESOLUTION)))?
            }
            "idtransform" => {
                let step = from_paper()?.direct(machine.numbers()?);
                machine.push(step.map(|x| x / RESOLUTION));
            }
            "currentpoint" => machine.push(from_paper()?.apply(machine.state.path.point().ok_or(FAILURE)?)),
            "setlinewidth" => _ = canvas.graphics().operation(&machine.numbers::<1>()?, "w"),
            "setlinecap" => _ = canvas.graphics().operation(&machine.numbers::<1>()?, "J"),
            "setlinejoin" => _ = canvas.graphics().operation(&machine.numbers::<1>()?, "j"),
            "setmiterlimit" => _ = canvas.graphics().operation(&machine.numbers::<1>()?, "M"),
            "setdash" => {
                let (phase, dashes) = (machine.numbers::<1>()?, machine.array()?);
                canvas.graphics().raw("[").operation(&dashes, "]").operation(&phase, "d");
            }
            "stroke" | "fill" | "eofill" => {
                let ending = if operator == "stroke" {
                    "S"
                } else if operator == "fill" {
                    "f"
                } else {
                    "f*"
                };
                // Nothing can be seen through a matrix that has no inverse.
                std::mem::take(&mut machine.state.path).write(from_paper().ok(), ending, canvas.graphics());
            }
            "clip" => machine.state.path.write(from_paper().ok(), "W n", canvas.graphics()),
            "eoclip" => machine.state.path.write(from_paper().ok(), "W* n", canvas.graphics()),
            "show" => return self.show(),
            _ if path::OPERATORS.contains(&operator) => return path::extend(machine, operator, to_paper),
            _ => return machine.reckon(operator),
        }
        Ok(())
    }

    /// The font is one of TeX's. A Japanese one has two bytes to a character.
    fn show(&mut self) -> Outcome {
        let (machine, canvas) = (&mut self.sheet.postscript, &mut self.sheet.canvas);
        let (Value::Text(text), Some((name, size))) = (machine.pop()?, &machine.state.font) else {
            return Err(FAILURE);
        };
        let size = Some(Scaled::round(size * 72.27 / 72.0 * 65536.0)).filter(|size| *size > Scaled::ZERO);
        // Ghostscript may know a font that TeX does not.
        let face = self.type_case.face(name, size.ok_or(FAILURE)?).map_err(|_| FAILURE)?;
        let is_vertical = face.jfm().is_some_and(|jfm| jfm.direction() == JfmDirection::Tate);
        let (font, direction) = (self.type_case.id(&face), if is_vertical { Direction::Tate } else { Direction::Yoko });
        let start = canvas.transformation().inverse().zip(machine.state.path.point()).ok_or(FAILURE)?;
        let place = |at| Matrix::translation(start.0.apply(start.1)).apply(on_paper(at, direction));
        let mut pen = Scaled::ZERO;
        for bytes in text.chunks(if face.jfm().is_some() { 2 } else { 1 }) {
            let code = bytes.iter().fold(0, |code, &byte| code << 8 | u32::from(byte));
            let glyph =
                Glyph::character(FontSlot(0), code, Point::default(), face.metrics(code).unwrap_or_default().width);
            for index in self.type_case.pieces(font, &glyph, false, self.warnings)? {
                if let Piece { offset, kind: PieceKind::Glyph { sort, .. } } = self.type_case.piece(index) {
                    canvas.glyph(sort, place(Point::new(pen + offset.h, offset.v)), direction, None);
                }
            }
            pen += glyph.advance;
        }
        machine.state.path.move_to(canvas.transformation().apply(place(Point::new(pen, Scaled::ZERO))));
        Ok(())
    }
}

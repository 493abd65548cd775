//! The glyphs and rules of a PDF file, for the operators that LuaTeX and rjtex use in horizontal writing.

mod font;

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use lopdf::content::{Content, Operation};
use lopdf::{Document, Object, ObjectId};

use self::font::Font;
use crate::drawing::{Drawing, Glyph, Sheet};

pub(crate) fn read(bytes: &[u8]) -> Result<Drawing> {
    let document = Document::load_mem(bytes)?;
    document.page_iter().map(|page| sheet(&document, page)).collect::<Result<_>>().map(Drawing)
}

fn sheet(document: &Document, page: ObjectId) -> Result<Sheet> {
    let mut holder = document.get_dictionary(page)?;
    while !holder.has(b"MediaBox") {
        holder = holder.get_deref(b"Parent", document)?.as_dict()?;
    }
    let [_, _, width, height] = numbers(holder.get_deref(b"MediaBox", document)?.as_array()?)[..] else {
        bail!("a page has no size")
    };
    let fonts = document.get_page_fonts(page)?.into_iter().map(|(name, font)| Ok((name, Font::read(font, document)?)));
    let fonts = fonts.collect::<Result<BTreeMap<_, _>>>()?;
    let mut painter = Painter { sheet: Sheet { size: [width, height], ..Sheet::default() }, ..Painter::default() };
    painter.state.transform = Matrix([1.0, 0.0, 0.0, -1.0, 0.0, height]);
    let streams = document.get_page_contents(page).into_iter();
    let streams = streams.map(|id| Ok(document.get_object(id)?.as_stream()?.get_plain_content()?));
    for operation in Content::decode(&streams.collect::<Result<Vec<_>>>()?.join(&b'\n'))?.operations {
        painter.execute(&operation, &fonts)?;
    }
    Ok(painter.sheet)
}

fn numbers(objects: &[Object]) -> Vec<f64> {
    objects.iter().filter_map(|object| object.as_float().ok()).map(f64::from).collect()
}

#[derive(Clone, Copy)]
struct Matrix([f64; 6]);

impl Default for Matrix {
    fn default() -> Self {
        Self::shift(0.0, 0.0)
    }
}

impl Matrix {
    fn shift(x: f64, y: f64) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    fn apply(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [a, b, c, d, e, f] = self.0;
        [a * x + c * y + e, b * x + d * y + f]
    }

    fn then(self, next: Self) -> Self {
        let ([a, b, c, d, e, f], [p, q, r, s, ..]) = (self.0, next.0);
        let [e, f] = next.apply([e, f]);
        Self([a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, e, f])
    }
}

#[derive(Clone, Copy, Default)]
struct GraphicsState<'a> {
    transform: Matrix,
    line_width: f64,
    font: Option<(&'a Font, f64)>,
}

#[derive(Default)]
struct Painter<'a> {
    sheet: Sheet,
    state: GraphicsState<'a>,
    saved: Vec<GraphicsState<'a>>,
    line: Matrix,
    pen: Matrix,
    path_end: [f64; 2],
}

impl<'a> Painter<'a> {
    fn execute(&mut self, operation: &Operation, fonts: &'a BTreeMap<Vec<u8>, Font>) -> Result<()> {
        let operands = &operation.operands;
        match (operation.operator.as_str(), &numbers(operands)[..]) {
            ("q", _) => self.saved.push(self.state),
            ("Q", _) => self.state = self.saved.pop().context("Q has no q")?,
            ("cm", &[a, b, c, d, e, f]) => self.state.transform = Matrix([a, b, c, d, e, f]).then(self.state.transform),
            ("w", &[width]) => self.state.line_width = width,
            ("m", &[x, y]) => self.path_end = [x, y],
            ("l", &[x, y]) => self.stroke_to([x, y]),
            ("re", &[x, y, width, height]) => self.add_rule([x, y], [x + width, y + height]),
            ("BT", _) => self.start_line(Matrix::default()),
            ("Td", &[x, y]) => self.start_line(Matrix::shift(x, y).then(self.line)),
            ("Tm", &[a, b, c, d, e, f]) => self.start_line(Matrix([a, b, c, d, e, f])),
            ("Tf", &[size]) => self.state.font = fonts.get(operands[0].as_name()?).map(|font| (font, size)),
            ("Tj", _) => self.show(operands)?,
            ("TJ", _) => self.show(operands.first().context("TJ has no array")?.as_array()?)?,
            _ => {}
        }
        Ok(())
    }

    /// LuaTeX draws thin rules as lines.
    fn stroke_to(&mut self, [x, y]: [f64; 2]) {
        let ([from_x, from_y], half) = (std::mem::replace(&mut self.path_end, [x, y]), self.state.line_width / 2.0);
        let [dx, dy] = if from_y == y { [0.0, half] } else { [half, 0.0] };
        self.add_rule([from_x - dx, from_y - dy], [x + dx, y + dy]);
    }

    fn add_rule(&mut self, corner: [f64; 2], opposite: [f64; 2]) {
        let [[x0, y0], [x1, y1]] = [corner, opposite].map(|point| self.state.transform.apply(point));
        self.sheet.rules.push([x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1)]);
    }

    fn start_line(&mut self, line: Matrix) {
        (self.line, self.pen) = (line, line);
    }

    fn show(&mut self, pieces: &[Object]) -> Result<()> {
        let (font, size) = self.state.font.context("text is shown without a font")?;
        let moved = |pen: Matrix, [x, y]: [f64; 2]| Matrix::shift(x * size / 1000.0, y * size / 1000.0).then(pen);
        let advance = |pen, by: f64| moved(pen, if font.is_vertical { [0.0, by] } else { [by, 0.0] });
        for piece in pieces {
            let Object::String(bytes, _) = piece else {
                self.pen = advance(self.pen, -f64::from(piece.as_float()?));
                continue;
            };
            for code in font.codes(bytes) {
                let (width, to_origin) = font.metrics(code);
                let [_, _, slant, height, x, y] = moved(self.pen, to_origin).then(self.state.transform).0;
                self.sheet.glyphs.push(Glyph {
                    at: [x, y],
                    size: size * if height == 0.0 { slant.abs() } else { height.abs() },
                    label: font.label(code),
                });
                self.pen = advance(self.pen, width);
            }
        }
        Ok(())
    }
}

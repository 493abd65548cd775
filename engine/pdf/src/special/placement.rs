//! The keywords that size and transform an image, a form or an annotation.

use super::scanner::Scanner;
use super::{Outcome, Refusal};
use crate::geometry::{Matrix, Rect};
use crate::image::{Selection, Shape};
use rjtex_page::PageBox;

#[derive(Default)]
pub(super) struct Placement {
    width: Option<f64>,
    height: Option<f64>,
    depth: Option<f64>,
    /// The part of the figure that counts, in its own big points.
    pub viewport: Option<Rect>,
    pub matrix: Matrix,
    pub clips: bool,
    pub is_hidden: bool,
    pub selection: Selection,
    /// The name of a destination, whose page is taken instead of a numbered one.
    pub destination: Option<Vec<u8>>,
}

impl Placement {
    pub fn of_size(width: Option<f64>, height: Option<f64>) -> Self {
        Self { width, height, ..Self::default() }
    }

    pub fn of_matrix(matrix: Matrix) -> Self {
        Self { matrix, ..Self::default() }
    }

    /// Reads dvipdfmx's `width 3cm rotate 90 …`.
    pub fn read(scanner: &mut Scanner) -> Outcome<Self> {
        let mut placement = Self::default();
        let (mut scale, mut angle, mut matrix) = ([1.0; 2], 0.0, None);
        loop {
            match scanner.word() {
                "width" => placement.width = Some(scanner.length()?),
                "height" => placement.height = Some(scanner.length()?),
                "depth" => placement.depth = Some(scanner.length()?),
                "scale" => scale = [scanner.number()?; 2],
                "xscale" => scale[0] = scanner.number()?,
                "yscale" => scale[1] = scanner.number()?,
                "rotate" => angle = scanner.number()?,
                "matrix" => matrix = Some(Matrix(scanner.numbers()?)),
                "bbox" => placement.viewport = Some(Rect(scanner.numbers()?)),
                "clip" => placement.clips = scanner.number()? != 0.0,
                "hide" => placement.is_hidden = true,
                "page" => placement.selection.page = scanner.number()? as u32,
                "named" => placement.destination = Some(scanner.token().into()),
                "pagebox" => placement.selection.page_box = PageBox::from_name(scanner.word()),
                "" => break,
                _ => return Err(Refusal::Malformed),
            }
        }
        // A length outranks a factor for the same axis.
        let [x, y] = [(placement.width, scale[0]), (placement.total_height(), scale[1])]
            .map(|(length, factor)| length.map_or(factor, |_| 1.0));
        placement.matrix = matrix.unwrap_or(Matrix::scaling(x, y).then(Matrix::rotation(angle)));
        Ok(placement)
    }

    /// Reads dvips's `llx=0 rwi=720 …`.
    pub fn read_dvips(scanner: &mut Scanner) -> Outcome<Self> {
        let mut placement = Self::default();
        let (mut offset, mut scale, mut angle) = ([0.0; 2], [1.0; 2], 0.0);
        while let key @ [_, ..] = scanner.word().as_bytes() {
            if key == b"clip" {
                placement.clips = true;
                continue;
            }
            scanner.eat("=");
            let value = Scanner::new(scanner.token(), 1.0).number()?;
            match key {
                b"hoffset" | b"voffset" => offset[usize::from(key[0] == b'v')] = value,
                b"hscale" | b"vscale" => scale[usize::from(key[0] == b'v')] = value / 100.0,
                b"angle" => angle = value,
                b"hsize" => placement.width = Some(value),
                b"vsize" => placement.height = Some(value),
                b"rwi" => placement.width = Some(value / 10.0),
                b"rhi" => placement.height = Some(value / 10.0),
                _ => {
                    let side = [b"llx", b"lly", b"urx", b"ury"]
                        .iter()
                        .position(|side| side == &key)
                        .ok_or(Refusal::Malformed)?;
                    placement.viewport.get_or_insert_default().0[side] = value;
                }
            }
        }
        placement.matrix =
            Matrix::scaling(scale[0], scale[1]).then(Matrix::rotation(angle)).then(Matrix::translation(offset));
        Ok(placement)
    }

    fn total_height(&self) -> Option<f64> {
        self.height.or(self.depth.map(|_| 0.0)).map(|height| height + self.depth.unwrap_or(0.0))
    }

    /// The rectangle that the keywords describe, around the current point.
    pub fn area(&self) -> Rect {
        let [width, height, depth] = [self.width, self.height, self.depth].map(Option::unwrap_or_default);
        self.viewport.unwrap_or(Rect([0.0, -depth, width, height]))
    }

    /// Returns the matrix that gives a figure its size and puts it at the origin, and the visible part of it.
    /// Both are for the figure's own big points.
    pub fn fit(&self, shape: Shape) -> (Matrix, Rect) {
        let visible = self.viewport.unwrap_or(shape.area);
        let factor = |wanted: Option<f64>, natural: f64| {
            wanted.map(|wanted| if natural == 0.0 { wanted } else { wanted / natural })
        };
        let (x, y) = (factor(self.width, visible.width()), factor(self.total_height(), visible.height()));
        // Given one length, dvipdfmx makes the pixels square.
        let aspect = shape.pixel_aspect.unwrap_or(1.0);
        let scaling =
            Matrix::scaling(x.or(y.map(|y| y * aspect)).unwrap_or(1.0), y.or(x.map(|x| x / aspect)).unwrap_or(1.0));
        let corner = self.viewport.map_or([0.0; 2], |Rect([left, bottom, ..])| [-left, -bottom]);
        (
            Matrix::translation(corner).then(scaling).then(Matrix::translation([0.0, -self.depth.unwrap_or(0.0)])),
            visible,
        )
    }
}

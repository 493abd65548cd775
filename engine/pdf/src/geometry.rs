//! Points, rectangles and matrices in PDF's coordinates: big points, with y upwards.

use lopdf::Object;

use rjtex_page::Direction;

pub(crate) type Vector = [f64; 2];

/// `[a b c d e f]`, as PDF writes it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix(pub [f64; 6]);

impl Default for Matrix {
    fn default() -> Self {
        Self::scaling(1.0, 1.0)
    }
}

impl Matrix {
    pub const fn translation([x, y]: Vector) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    pub const fn scaling(x: f64, y: f64) -> Self {
        Self([x, 0.0, 0.0, y, 0.0, 0.0])
    }

    /// Anticlockwise.
    pub fn rotation(degrees: f64) -> Self {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        Self([cosine, sine, -sine, cosine, 0.0, 0.0])
    }

    /// Turns what runs to the right so that it runs in a writing direction.
    pub const fn towards(direction: Direction) -> Self {
        match direction {
            Direction::Yoko => Self::scaling(1.0, 1.0),
            Direction::Tate => Self([0.0, -1.0, 1.0, 0.0, 0.0, 0.0]),
            Direction::Dtou => Self([0.0, 1.0, -1.0, 0.0, 0.0, 0.0]),
        }
    }

    /// First this transformation, and then `outer`.
    pub fn then(self, outer: Self) -> Self {
        let [a, b, c, d, e, f] = self.0;
        let ([a, b], [c, d], [e, f]) = (outer.direct([a, b]), outer.direct([c, d]), outer.apply([e, f]));
        Self([a, b, c, d, e, f])
    }

    /// The same transformation with `centre` for its origin.
    pub fn about(self, centre: Vector) -> Self {
        Self::translation([-centre[0], -centre[1]]).then(self).then(Self::translation(centre))
    }

    pub fn inverse(self) -> Option<Self> {
        let [a, b, c, d, e, f] = self.0;
        let determinant = a * d - b * c;
        (determinant.abs() > 1e-12)
            .then(|| Self([d, -b, -c, a, c * f - d * e, b * e - a * f].map(|entry| entry / determinant)))
    }

    /// Transforms a direction, which translation does not affect.
    #[inline]
    pub fn direct(self, [x, y]: Vector) -> Vector {
        let [a, b, c, d, ..] = self.0;
        [a * x + c * y, b * x + d * y]
    }

    #[inline]
    pub fn apply(self, point: Vector) -> Vector {
        let [x, y] = self.direct(point);
        [x + self.0[4], y + self.0[5]]
    }
}

/// Left, bottom, right and top.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rect(pub [f64; 4]);

impl Rect {
    pub fn width(self) -> f64 {
        self.0[2] - self.0[0]
    }

    pub fn height(self) -> f64 {
        self.0[3] - self.0[1]
    }

    pub fn grown(self, [x, y]: Vector) -> Self {
        let [left, bottom, right, top] = self.0;
        Self([left - x, bottom - y, right + x, top + y])
    }

    pub fn union(self, other: Self) -> Self {
        let ([a, b, c, d], [left, bottom, right, top]) = (self.0, other.0);
        Self([a.min(left), b.min(bottom), c.max(right), d.max(top)])
    }

    pub fn intersection(self, other: Self) -> Self {
        let ([a, b, c, d], [left, bottom, right, top]) = (self.0, other.0);
        Self([a.max(left), b.max(bottom), c.min(right), d.min(top)])
    }

    /// The upright rectangle around the transformed one.
    pub fn transformed(self, matrix: Matrix) -> Self {
        let [left, bottom, right, top] = self.0;
        let corners = [[left, bottom], [right, bottom], [right, top], [left, top]].map(|corner| matrix.apply(corner));
        let [first, rest @ ..] = corners.map(|[x, y]| Self([x, y, x, y]));
        rest.into_iter().fold(first, Self::union)
    }
}

/// A number to a thousandth, which is never infinite or not a number.
pub(crate) fn number(value: f64) -> Object {
    let thousandths = (value.clamp(-2e9, 2e9) * 1000.0).round() as i64;
    if thousandths % 1000 == 0 {
        Object::Integer(thousandths / 1000)
    } else {
        Object::Real(thousandths as f64 / 1000.0)
    }
}

pub(crate) fn numbers(values: impl IntoIterator<Item = f64>) -> Object {
    Object::Array(values.into_iter().map(number).collect())
}

//! The colour spaces that a PNG file describes by its white point, primaries and gamma.

use lopdf::{Object, dictionary};

use crate::geometry::Vector;

/// White, red, green and blue.
pub(super) type Chromaticities = [Vector; 4];

pub(super) const SRGB: Chromaticities = [[0.3127, 0.329], [0.64, 0.33], [0.3, 0.6], [0.15, 0.06]];

fn determinant([a, b, c]: [[f64; 3]; 3]) -> f64 {
    (0..3).map(|axis| a[axis] * (b[(axis + 1) % 3] * c[(axis + 2) % 3] - b[(axis + 2) % 3] * c[(axis + 1) % 3])).sum()
}

fn exact(numbers: &[f64]) -> Object {
    Object::Array(numbers.iter().map(|number| Object::Real((number * 1e5).round() / 1e5)).collect())
}

/// `None` if the figures describe no colours.
pub(super) fn calibrated(points: Chromaticities, gamma: f64, colors: usize) -> Option<Object> {
    let [white, primaries @ ..] = points.map(|[x, y]| [x, y, 1.0 - x - y]);
    let (white, volume) = (white.map(|coordinate| coordinate / white[1]), determinant(primaries));
    if !white.iter().all(|coordinate| (1e-5..1e5).contains(coordinate)) || volume.abs() < 1e-10 || gamma > 100.0 {
        return None;
    }
    // The primaries at full strength add up to white, which Cramer's rule solves.
    let matrix = [0, 1, 2].map(|light| {
        let mut replaced = primaries;
        replaced[light] = white;
        primaries[light].map(|coordinate| coordinate * determinant(replaced) / volume)
    });
    let (family, entries) = match colors {
        1 => ("CalGray", dictionary! { "WhitePoint" => exact(&white), "Gamma" => (gamma * 1e5).round() / 1e5 }),
        _ => (
            "CalRGB",
            dictionary! { "WhitePoint" => exact(&white), "Gamma" => exact(&[gamma; 3]), "Matrix" => exact(matrix.as_flattened()) },
        ),
    };
    Some(vec![family.into(), entries.into()].into())
}

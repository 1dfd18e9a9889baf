//! Bounds on the distance between a piece of a patch and any triangle with corners on it.
//!
//! Source: Filip, Magedson and Markot, *Surface algorithms using bounds on derivatives*, 1986.

use crate::math::Vector;
use crate::patch::Patch;

/// Upper bounds on the derivatives of a tensor-product patch, over the unit square.
pub(super) struct DerivativeBounds {
    pub first: [f64; 2],
    pub second: [f64; 2],
    pub twist: f64,
}

impl DerivativeBounds {
    /// With `X = W S`, the product rule gives each derivative of `S` from lower ones, and the
    /// derivatives of `X` and `W` are bounded by differences of their control values.
    pub fn of(piece: &Patch) -> Self {
        let count = piece.controls().count() as f64;
        let centre = piece.controls().map(|c| c.position()).sum::<Vector>() / count;
        let radius = piece.controls().map(|c| (c.position() - centre).length());
        let radius = radius.fold(0.0, f64::max);
        let lightest = piece
            .controls()
            .map(|c| c.weight)
            .fold(f64::INFINITY, f64::min);

        let net = piece.map_rows(|control| control.homogeneous_from(centre) / lightest);
        let (by_u, by_v) = (derivative_u(&net), derivative_v(&net));
        let [u, v] = [&by_u, &by_v].map(largest);
        let [uu, uv, vv] = [
            derivative_u(&by_u),
            derivative_v(&by_u),
            derivative_v(&by_v),
        ]
        .map(|net| largest(&net));
        let own = |(numerator, denominator): (f64, f64)| numerator + radius * denominator;
        let first = [own(u), own(v)];
        Self {
            first,
            second: [
                own(uu) + 2.0 * first[0] * u.1,
                own(vv) + 2.0 * first[1] * v.1,
            ],
            twist: own(uv) + first[0] * v.1 + first[1] * u.1,
        }
    }

    /// The most that linear interpolation between any points of the piece can miss it by.
    pub fn error(&self) -> f64 {
        (self.second[0] + 2.0 * self.twist + self.second[1]) / 8.0
    }
}

type Net = Vec<Vec<Vector<4>>>;

fn derivative_u(net: &Net) -> Net {
    let row = |row: &Vec<Vector<4>>| {
        let degree = row.len() as f64 - 1.0;
        row.windows(2)
            .map(|pair| (pair[1] - pair[0]) * degree)
            .collect()
    };
    net.iter().map(row).collect()
}

fn derivative_v(net: &Net) -> Net {
    let degree = net.len() as f64 - 1.0;
    let row = |rows: &[Vec<Vector<4>>]| {
        let pairs = rows[0].iter().zip(&rows[1]);
        pairs.map(|(&low, &high)| (high - low) * degree).collect()
    };
    net.windows(2).map(row).collect()
}

/// The largest numerator and the largest denominator.
fn largest(net: &Net) -> (f64, f64) {
    let values = net.iter().flatten().map(|value| value.parts());
    values.fold((0.0, 0.0), |(x, w), (point, weight)| {
        (point.length().max(x), weight.abs().max(w))
    })
}

//! Bounds on the second derivative of a surface along any step.

use crate::math::Vector;

/// With `A`, `T` and `B` the derivatives by uu, uv and vv, the second derivative along a step
/// `(x, y)` is `A x² + 2 T x y + B y²`. These bound the coefficients of its square, so that twist
/// which points across the bending adds in quadrature, and only the rest adds in full.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bend {
    /// `|A|` and `|B|`.
    pub own: [f64; 2],
    /// `|A·T|` and `|B·T|`.
    mixed: [f64; 2],
    /// `2 |T|² + A·B`.
    twist: f64,
}

impl Bend {
    /// From the derivatives by uu, uv and vv, each known to within some distance.
    pub fn new(second: [(Vector, f64); 3]) -> Self {
        let [a, t, b] = second.map(|(value, slack)| (value, value.length(), slack));
        let size = |(_, length, slack): (Vector, f64, f64)| length + slack;
        let excess = |p: (Vector, f64, f64), q: (Vector, f64, f64)| p.2 * size(q) + p.1 * q.2;
        Self {
            own: [a, b].map(size),
            mixed: [a, b].map(|own| own.0.dot(t.0).abs() + excess(own, t)),
            twist: 2.0 * size(t) * size(t) + a.0.dot(b.0) + excess(a, b),
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            own: [0, 1].map(|k| self.own[k].max(other.own[k])),
            mixed: [0, 1].map(|k| self.mixed[k].max(other.mixed[k])),
            twist: self.twist.max(other.twist),
        }
    }

    pub fn transposed(mut self) -> Self {
        self.own.reverse();
        self.mixed.reverse();
        self
    }

    /// Splits the bound at a step into `[a, b]`, such that any other step `(s x, t y)` is within
    /// `a s² + b t²`.
    pub fn separated(self, step: [f64; 2]) -> [f64; 2] {
        let area = step[0] * step[1];
        let mixed = [0, 1].map(|k| self.mixed[k] * step[k] * step[k] * area);
        let [a, b] = [0, 1].map(|k| (self.own[k] * step[k] * step[k]).powi(2) + 2.0 * mixed[k]);
        let crossed = (self.twist * area * area + mixed[0] + mixed[1]).max((a * b).sqrt());
        let total = (a + b + 2.0 * crossed).sqrt().max(f64::MIN_POSITIVE);
        [(a + crossed) / total, (b + crossed) / total]
    }
}

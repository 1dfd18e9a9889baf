//! A cubic Taylor model of a patch over a box of parameters, with bounds on what it leaves out.
//!
//! Source: Makino and Berz, *Taylor models and other validated functional inclusion methods*, 2003.
//!
//! The patch `S = X / W` is expanded about the middle of the box, which is scaled to `[-1, 1]²`.
//! With `F` its terms up to order three, `S = F + R / W` for the polynomial `R = X - F W`.

use super::{MAX_DEGREE, Patch};
use crate::math::{Plane, Vector};

/// A polynomial in two variables: `terms[q][p]` goes with `xᵖ yᑫ`.
type Terms = [[Vector<4>; MAX_DEGREE + 1]];

/// Bounds on a function and on its derivatives by x, y, xx, xy and yy.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sizes([f64; 6]);

impl Sizes {
    fn add(&mut self, size: f64, p: usize, q: usize) {
        let (p, q) = (p as f64, q as f64);
        let factors = [1.0, p, q, p * (p - 1.0), p * q, q * (q - 1.0)];
        for (sum, factor) in self.0.iter_mut().zip(factors) {
            *sum += size * factor;
        }
    }

    /// The quotient rule, for a denominator of at least `least`.
    fn over(self, denominator: Self, least: f64) -> Self {
        let ([r, rx, ry, rxx, rxy, ryy], [_, wx, wy, wxx, wxy, wyy]) = (self.0, denominator.0);
        let value = r / least;
        let (x, y) = ((rx + value * wx) / least, (ry + value * wy) / least);
        let xx = (rxx + 2.0 * x * wx + value * wxx) / least;
        let xy = (rxy + x * wy + y * wx + value * wxy) / least;
        let yy = (ryy + 2.0 * y * wy + value * wyy) / least;
        Self([value, x, y, xx, xy, yy])
    }
}

pub(crate) struct Model {
    /// `F`, where `terms[q][p]` is zero unless `p + q ≤ 3`.
    terms: [[Vector; 4]; 4],
    rest: Sizes,
    radius: [f64; 2],
}

impl Model {
    /// In a triangular patch, x runs along the rows and y along the line from `middle` to the apex.
    pub fn new(patch: &Patch, middle: [f64; 2], radius: [f64; 2]) -> Self {
        // The loops unroll for the circles, cylinders and tori that most solids are made of.
        match [patch.net[0].len() - 1, patch.net.len() - 1] {
            [2, 0] => Self::of_degree([2, 0], patch, middle, radius),
            [2, 1] => Self::of_degree([2, 1], patch, middle, radius),
            [2, 2] => Self::of_degree([2, 2], patch, middle, radius),
            degree => Self::of_degree(degree, patch, middle, radius),
        }
    }

    #[inline(always)]
    fn of_degree([m, n]: [usize; 2], patch: &Patch, middle: [f64; 2], radius: [f64; 2]) -> Self {
        let origin = patch.net[0][0].position();
        let mut storage = smallvec::SmallVec::<[_; 4]>::new();
        storage.resize(n + 1, [Vector::ZERO; MAX_DEGREE + 1]);
        let net = storage.as_mut_slice();
        expand(patch, origin, middle, radius, net);
        let weight = net[0][0].parts().1;
        let (lightest, heaviest) = (patch.controls())
            .fold((f64::INFINITY, 0.0), |(low, high), c| {
                (c.weight.min(low), c.weight.max(high))
            });
        // The terms of a constant denominator are all zero but the first.
        let is_rational = lightest < heaviest;
        let [reach_p, reach_q] = [m, n].map(|d| if is_rational && d > 0 { d + 3 } else { d });

        let mut terms = [[Vector::ZERO; 4]; 4];
        let (mut residual, mut denominator) = (Sizes::default(), Sizes::default());
        for q in 0..=reach_q {
            for p in 0..=reach_p {
                let inside = p <= m && q <= n;
                let (mut term, w) = if inside { net[q][p] } else { Vector::ZERO }.parts();
                if is_rational {
                    denominator.add(w.abs() / weight, p, q);
                    for b in q.saturating_sub(n)..=q.min(3) {
                        for a in p.saturating_sub(m)..=p.min(3 - b) {
                            term = term - terms[b][a] * net[q - b][p - a].parts().1;
                        }
                    }
                }
                if p + q <= 3 {
                    terms[q][p] = term / weight;
                } else {
                    residual.add(term.length() / weight, p, q);
                }
            }
        }
        terms[0][0] = terms[0][0] + origin;
        let least = (2.0 - denominator.0[0]).min(1.0).max(lightest / weight);
        let rest = residual.over(denominator, least);
        Self {
            terms,
            rest,
            radius,
        }
    }

    /// The point and the two scaled partials in the middle.
    pub fn frame(&self) -> [Vector; 3] {
        [self.terms[0][0], self.terms[0][1], self.terms[1][0]]
    }

    /// A lower bound on an affine function of the surface.
    pub fn lowest(&self, plane: &Plane) -> f64 {
        if plane.normal == Vector::ZERO {
            return plane.offset;
        }
        let swings = self.terms.as_flattened()[1..].iter();
        let swing: f64 = swings.map(|term| term.dot(plane.normal).abs()).sum();
        plane.at(self.terms[0][0]) - swing - self.rest.0[0] * plane.normal.length()
    }

    /// The sum of the bounds on the remainder's second derivatives, and about that of `F`'s.
    pub fn bending(&self) -> [f64; 2] {
        let terms = [self.terms[0][2], self.terms[1][1], self.terms[2][0]];
        [
            self.rest.0[3..].iter().sum(),
            2.0 * terms.map(Vector::length).iter().sum::<f64>(),
        ]
    }

    /// Upper bounds on the lengths of the two partials.
    pub fn speeds(&self) -> [f64; 2] {
        let mut sizes = self.rest;
        for (q, row) in self.terms.iter().enumerate() {
            for (p, term) in row[..4 - q].iter().enumerate() {
                sizes.add(term.length(), p, q);
            }
        }
        [sizes.0[1] / self.radius[0], sizes.0[2] / self.radius[1]]
    }

    /// `F`'s second derivatives by uu, uv and vv at a corner `(±1, ±1)`, between which they are
    /// linear, each with how far the surface's can be from it.
    pub fn second(&self, x: f64, y: f64) -> [(Vector, f64); 3] {
        let (f, [ru, rv]) = (&self.terms, self.radius);
        let [_, _, _, xx, xy, yy] = self.rest.0;
        [
            (
                f[0][2] * 2.0 + f[0][3] * (6.0 * x) + f[1][2] * (2.0 * y),
                xx,
                ru * ru,
            ),
            (
                f[1][1] + f[1][2] * (2.0 * x) + f[2][1] * (2.0 * y),
                xy,
                ru * rv,
            ),
            (
                f[2][0] * 2.0 + f[2][1] * (2.0 * x) + f[3][0] * (6.0 * y),
                yy,
                rv * rv,
            ),
        ]
        .map(|(value, slack, scale)| (value / scale, slack / scale))
    }
}

fn expand(patch: &Patch, origin: Vector, middle: [f64; 2], radius: [f64; 2], net: &mut Terms) {
    let width = patch.net[0].len();
    for (terms, row) in net.iter_mut().zip(&patch.net) {
        for (term, control) in terms.iter_mut().zip(row) {
            *term = control.homogeneous_from(origin);
        }
        expand_curve(&mut terms[..row.len()], middle[0], radius[0]);
        // A triangular patch's shorter rows have smaller binomials than the patch.
        let mut gain = 1.0;
        for (p, term) in terms[..row.len()].iter_mut().enumerate().skip(1) {
            gain *= (width - p) as f64 / (row.len() - p) as f64;
            *term = *term * gain;
        }
    }
    let mut column = [Vector::ZERO; MAX_DEGREE + 1];
    for p in 0..width {
        let height = patch.net.iter().filter(|row| p < row.len()).count();
        let (column, net) = (&mut column[..height], &mut net[..height]);
        (column.iter_mut().zip(&*net)).for_each(|(term, row)| *term = row[p]);
        expand_curve(column, middle[1], radius[1]);
        (net.iter_mut().zip(column)).for_each(|(row, term)| row[p] = *term);
    }
}

/// Turns control values into Taylor terms: differences of the longer piece that starts at `middle`.
fn expand_curve(values: &mut [Vector<4>], middle: f64, radius: f64) {
    let (t, step) = if middle > 0.5 {
        (1.0 - middle, -radius)
    } else {
        (middle, radius)
    };
    if middle > 0.5 {
        values.reverse();
    }
    let degree = values.len() - 1;
    for level in 0..degree {
        for i in 0..degree - level {
            values[i] = values[i] + (values[i + 1] - values[i]) * t;
        }
    }
    for order in 1..=degree {
        let factor = step / (1.0 - t) * (degree + 1 - order) as f64 / order as f64;
        for i in (order..=degree).rev() {
            values[i] = (values[i] - values[i - 1]) * factor;
        }
    }
}

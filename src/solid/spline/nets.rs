//! A grid of Bézier patches over one rectangle of parameters.

use crate::math::{Bounds, Vector};
use crate::patch::{Control, MAX_DEGREE, Patch};

pub(crate) type Uv = Vector<2>;

/// How far towards the middle of a patch to step, in turn, from a point that has no normal.
const NUDGES: [f64; 4] = [0.0, 1e-7, 1e-4, 1e-2];

/// A curve has degree 0 in `v`, and one span there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spline {
    pub degree: [usize; 2],
    /// Where the spans begin and end.
    pub breaks: [Vec<f64>; 2],
    /// Patch by patch and then row by row, with `u` running fastest in both.
    pub controls: Vec<Control<3>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Jet {
    pub point: Vector,
    pub partials: [Vector; 2],
}

impl Spline {
    pub fn spans(&self, axis: usize) -> usize {
        self.breaks[axis].len() - 1
    }

    pub fn range(&self, axis: usize) -> [f64; 2] {
        [0, self.spans(axis)].map(|index| self.breaks[axis][index])
    }

    pub fn span(&self, axis: usize, index: usize) -> [f64; 2] {
        [index, index + 1].map(|index| self.breaks[axis][index])
    }

    /// The span that holds a parameter, or the nearest one.
    #[inline]
    pub fn span_at(&self, axis: usize, at: f64) -> usize {
        self.breaks[axis][1..self.spans(axis)].partition_point(|&start| start <= at)
    }

    pub fn nets(&self) -> impl Iterator<Item = &[Control<3>]> {
        self.controls.chunks(self.net_len())
    }

    #[inline]
    pub fn net(&self, [i, j]: [usize; 2]) -> &[Control<3>] {
        &self.controls[(j * self.spans(0) + i) * self.net_len()..][..self.net_len()]
    }

    #[inline]
    fn net_len(&self) -> usize {
        (self.degree[0] + 1) * (self.degree[1] + 1)
    }

    /// The control that is `along` steps along an axis of a patch, and `across` steps along the other.
    pub fn control(
        &self,
        axis: usize,
        patch: [usize; 2],
        [along, across]: [usize; 2],
    ) -> Control<3> {
        let [i, j] = if axis == 0 {
            [along, across]
        } else {
            [across, along]
        };
        let patch = if axis == 0 {
            patch
        } else {
            [patch[1], patch[0]]
        };
        self.net(patch)[j * (self.degree[0] + 1) + i]
    }

    pub fn patch(&self, index: [usize; 2]) -> Patch {
        let rows = self.net(index).chunks(self.degree[0] + 1);
        let net = rows.map(<[_]>::to_vec).collect();
        Patch { net }
    }

    /// The first and last control points, which a curve passes through exactly.
    pub fn ends(&self) -> [Vector; 2] {
        [0, self.controls.len() - 1].map(|index| self.controls[index].position())
    }

    pub fn bounds(&self) -> Bounds<3> {
        Bounds::around(self.controls.iter().map(|control| control.point))
    }

    /// Parameters outside the domain count as on its border.
    #[inline]
    pub fn jet(&self, at: Uv) -> Jet {
        match self.degree[0].max(self.degree[1]) {
            ..4 => self.jet_within::<4>(at),
            _ => self.jet_within::<{ MAX_DEGREE + 1 }>(at),
        }
    }

    /// The same for a curve.
    #[inline]
    pub fn jet_at(&self, t: f64) -> Jet {
        self.jet(Vector([t, 0.0]))
    }

    fn jet_within<const N: usize>(&self, at: Uv) -> Jet {
        let index = [0, 1].map(|axis| self.span_at(axis, at.0[axis]));
        let [(u, du), (v, dv)] = [0, 1]
            .map(|axis| basis::<N>(self.degree[axis], self.span(axis, index[axis]), at.0[axis]));
        let net = self.net(index);
        let origin = net[0].position();
        let mut sums = [Vector::<4>::ZERO; 3];
        for (row, (v, dv)) in net.chunks_exact(self.degree[0] + 1).zip(v.iter().zip(dv)) {
            let (mut value, mut slope) = (Vector::ZERO, Vector::ZERO);
            for (control, (u, du)) in row.iter().zip(u.iter().zip(du)) {
                let point = control.homogeneous_from(origin);
                (value, slope) = (value + point * *u, slope + point * du);
            }
            sums = [
                sums[0] + value * *v,
                sums[1] + slope * *v,
                sums[2] + value * dv,
            ];
        }
        let [(value, weight), along, across] = sums.map(Vector::parts);
        let per_weight = weight.recip();
        let offset = value * per_weight;
        Jet {
            point: origin + offset,
            partials: [along, across].map(|(slope, w)| (slope - offset * w) * per_weight),
        }
    }

    /// The point and its unit normal `∂u × ∂v`. On a collapsed edge that is the limit from inside.
    pub fn sample(&self, at: Uv) -> (Vector, Option<Vector>) {
        let jet = self.jet(at);
        let spans = [0, 1].map(|axis| self.span(axis, self.span_at(axis, at.0[axis])));
        let middle = Vector(spans.map(|[from, to]| f64::midpoint(from, to)));
        let normal = NUDGES.into_iter().find_map(|nudge| {
            let near = if nudge > 0.0 {
                self.jet(at + (middle - at) * nudge)
            } else {
                jet
            };
            let [du, dv] = [0, 1].map(|k| near.partials[k] * (spans[k][1] - spans[k][0]));
            let normal = du.cross(dv);
            let (area, size) = (normal.length(), du.dot(du) + dv.dot(dv));
            (area > 1e-9 * size).then(|| normal / area)
        });
        (jet.point, normal)
    }
}

/// Bernstein's polynomials over a span, and their derivatives.
#[inline]
fn basis<const N: usize>(degree: usize, [from, to]: [f64; 2], at: f64) -> ([f64; N], [f64; N]) {
    let (mut values, mut slopes) = ([0.0; N], [0.0; N]);
    values[0] = 1.0;
    if degree == 0 {
        return (values, slopes);
    }
    let per_width = (to - from).recip();
    let (t, rate) = (
        ((at - from) * per_width).clamp(0.0, 1.0),
        degree as f64 * per_width,
    );
    for level in 1..=degree.min(N - 1) {
        let mut before = 0.0;
        for (value, slope) in values[..=level].iter_mut().zip(&mut slopes) {
            *slope = rate * (before - *value);
            (*value, before) = (*value * (1.0 - t) + before * t, *value);
        }
    }
    (values, slopes)
}

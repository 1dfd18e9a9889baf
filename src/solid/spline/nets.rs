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

/// How far a step of the parameters moves a point with these partials, to first order.
#[inline]
pub(crate) fn motion(partials: [Vector; 2], step: Uv) -> Vector {
    partials[0] * step.0[0] + partials[1] * step.0[1]
}

impl Spline {
    #[inline]
    pub fn spans(&self, axis: usize) -> usize {
        self.breaks[axis].len() - 1
    }

    #[inline]
    pub fn range(&self, axis: usize) -> [f64; 2] {
        [self.breaks[axis][0], self.breaks[axis][self.spans(axis)]]
    }

    #[inline]
    pub fn span(&self, axis: usize, index: usize) -> [f64; 2] {
        [self.breaks[axis][index], self.breaks[axis][index + 1]]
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
    pub fn jet(&self, at: Uv) -> Jet {
        self.unrolled_jet(at)
    }

    /// The same without the work of the partials.
    pub fn point(&self, at: Uv) -> Vector {
        self.unrolled_jet(at).point
    }

    /// Of a curve.
    #[inline]
    pub fn jet_at(&self, t: f64) -> Jet {
        self.jet(Vector([t, 0.0]))
    }

    #[inline]
    pub fn point_at(&self, t: f64) -> Vector {
        self.point(Vector([t, 0.0]))
    }

    /// With constant degrees the loops unroll, and planning spends much of its time here.
    #[inline(always)]
    fn unrolled_jet(&self, at: Uv) -> Jet {
        match self.degree {
            [1, 0] => self.jet_of::<2>([1, 0], at),
            [2, 0] => self.jet_of::<3>([2, 0], at),
            [3, 0] => self.jet_of::<4>([3, 0], at),
            [1, 1] => self.jet_of::<2>([1, 1], at),
            [2, 1] => self.jet_of::<3>([2, 1], at),
            [2, 2] => self.jet_of::<3>([2, 2], at),
            degree @ [0..=3, 0..=3] => self.jet_of::<4>(degree, at),
            degree => self.jet_of::<{ MAX_DEGREE + 1 }>(degree, at),
        }
    }

    #[inline(always)]
    fn jet_of<const N: usize>(&self, degree: [usize; 2], at: Uv) -> Jet {
        let (i, u, du) = self.basis::<N>(0, degree[0], at.0[0]);
        let (j, v, dv) = self.basis::<N>(1, degree[1], at.0[1]);
        let len = (degree[0] + 1) * (degree[1] + 1);
        let net = &self.controls[(j * self.spans(0) + i) * len..][..len];
        let origin = net[0].position();
        let mut sums = [Vector::<4>::ZERO; 3];
        for (row, (v, dv)) in net.chunks_exact(degree[0] + 1).zip(v.iter().zip(dv)) {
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

    /// The span at a parameter, Bernstein's polynomials over it, and their derivatives.
    #[inline(always)]
    fn basis<const N: usize>(
        &self,
        axis: usize,
        degree: usize,
        at: f64,
    ) -> (usize, [f64; N], [f64; N]) {
        let (mut values, mut slopes) = ([0.0; N], [0.0; N]);
        values[0] = 1.0;
        if degree == 0 {
            return (0, values, slopes);
        }
        let span = self.span_at(axis, at);
        let [from, to] = self.span(axis, span);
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
        (span, values, slopes)
    }
}

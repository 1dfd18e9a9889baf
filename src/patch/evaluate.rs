//! Points, partial derivatives and normals by de Casteljau's algorithm.
//!
//! Source: Gerald Farin, *Curves and Surfaces for CAGD*, 5th edition, 2002, chapters 14 and 17.

use super::control::{Net, transposed};
use super::{Control, Patch};
use crate::curve::control::evaluate;
use crate::math::{Blend, Vector};

/// How far towards the middle to step, in turn, from a point where the partials span no plane.
const NUDGES: [f64; 5] = [0.0, 1e-9, 1e-6, 1e-3, 0.1];

/// Below this sine of the angle between the partials, rounding shows in their cross product.
const LEAST_SINE: f64 = 1e-8;

/// A partial below this share of the differences it comes from may be nothing but rounding.
const NOISE: f64 = 1e-12;

impl<const D: usize> Patch<D> {
    /// The point at `(u, v)`. Corners are exactly the control points given.
    pub fn point(&self, u: f64, v: f64) -> [f64; D] {
        if self.is_triangular() {
            let levels = triangle_levels(&self.net, u, v);
            return levels[levels.len() - 1][0][0].point;
        }
        evaluate(&self.column_at(u), v).point
    }

    /// The partial derivatives by `u` and by `v`.
    pub fn derivatives(&self, u: f64, v: f64) -> [[f64; D]; 2] {
        let corner = self.nearest_corner(u, v);
        let net = self.map_rows(|Control { point, weight }| Control {
            point: point.combine(corner, |a, b| a - b),
            weight,
        });
        let degree = self.degree().map(|degree| degree as f64);
        if self.is_triangular() {
            let levels = triangle_levels(&net, u, v);
            let (last, at) = (&levels[levels.len() - 2], levels[levels.len() - 1][0][0]);
            return [last[0][1], last[1][0]].map(|to| slope(last[0][0], to, at).times(degree[0]));
        }
        let row = transposed(&net);
        let row: Vec<_> = row.iter().map(|column| evaluate(column, v)).collect();
        let column = Self { net }.column_at(u);
        [(row, u, degree[0]), (column, v, degree[1])].map(|(curve, t, degree)| {
            let from = evaluate(&curve[..curve.len() - 1], t);
            let to = evaluate(&curve[1..], t);
            slope(from, to, from.lerp(to, t)).times(degree)
        })
    }

    /// Differences from this corner are exactly zero along a nearby collapsed edge, so a
    /// derivative that vanishes there keeps its direction right up to it.
    pub(crate) fn nearest_corner(&self, u: f64, v: f64) -> [f64; D] {
        let row = &self.net[if v > 0.5 { self.net.len() - 1 } else { 0 }];
        row[if u > 0.5 { row.len() - 1 } else { 0 }].point
    }

    /// The controls of the curve on which `u` is constant.
    fn column_at(&self, u: f64) -> Vec<Control<D>> {
        self.net.iter().map(|row| evaluate(row, u)).collect()
    }
}

impl Patch<3> {
    /// The unit normal `∂u × ∂v`, or `None` if the patch has no area there.
    ///
    /// On a collapsed edge, or where control points coincide, it is the limit from inside.
    pub fn normal(&self, u: f64, v: f64) -> Option<[f64; 3]> {
        let middle = if self.is_triangular() { 1.0 / 3.0 } else { 0.5 };
        // The point may be the middle itself, so the last resort leads elsewhere.
        let steps = NUDGES.map(|nudge| [u, v].lerp([middle; 2], nudge));
        let aside = [u, v].lerp([0.25, 0.125], NUDGES[3]);
        steps.into_iter().chain([aside]).find_map(|[u, v]| {
            let [du, dv] = self.derivatives(u, v).map(Vector);
            let reach = (Vector(self.point(u, v)) - Vector(self.nearest_corner(u, v))).largest();
            let normal = du.unit_or_zero().cross(dv.unit_or_zero());
            let above_noise = du.largest().min(dv.largest()) > NOISE * reach;
            (above_noise && normal.length() > LEAST_SINE).then(|| normal.unit_or_zero().0)
        })
    }
}

/// The quotient rule on the last step of de Casteljau's algorithm, which gave `at`.
fn slope<const D: usize>(from: Control<D>, to: Control<D>, at: Control<D>) -> [f64; D] {
    std::array::from_fn(|axis| {
        let pull = |control: Control<D>| {
            control.weight / at.weight * (control.point[axis] - at.point[axis])
        };
        pull(to) - pull(from)
    })
}

/// Every level of de Casteljau's pyramid over a triangular net, from the net to the point.
pub(super) fn triangle_levels<const D: usize>(net: &Net<D>, u: f64, v: f64) -> Vec<Net<D>> {
    // Blending along a row and then across is exact on the edges of the domain.
    let along = if v == 1.0 { 0.0 } else { u / (1.0 - v) };
    let next = |level: &Net<D>| {
        let row = |rows: &[Vec<Control<D>>]| {
            let blend = |i: usize| rows[0][i].lerp(rows[0][i + 1], along).lerp(rows[1][i], v);
            (0..rows[1].len()).map(blend).collect()
        };
        (level.len() > 1).then(|| level.windows(2).map(row).collect())
    };
    std::iter::successors(Some(net.clone()), next).collect()
}

//! What the host needs to know of patches as a whole, kept exact while they change.

use crate::batch::Joined;
use crate::math::{Bounds, Vector};
use crate::patch::{Control, Patch};

/// The unit roundoff of `f32`.
pub(crate) const ROUNDOFF: f64 = 1.0 / (1 << 24) as f64;

/// Of one patch, or of several together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measure {
    pub patches: u32,
    /// Of the control points, in model coordinates.
    pub bounds: Bounds<3>,
    /// The largest coordinate that a shader meets.
    pub reach: f64,
    /// The largest [`rounding`] with what moving the origin adds, and the first patch that has it.
    pub coarsest: (f64, usize),
    /// With `a` and `b` the usual second derivatives in `u` and `v`, the sums of `√(a b)` and of
    /// `√a + √b`. Vertices inside grow with the first, and those on edges with the second.
    pub bending: [f64; 2],
    pub has_high_degree: bool,
    pub is_placed: bool,
}

impl Joined for Measure {
    const NOTHING: Self = Self {
        patches: 0,
        bounds: Bounds::EMPTY,
        reach: 0.0,
        coarsest: (0.0, 0),
        bending: [0.0; 2],
        has_high_degree: false,
        is_placed: false,
    };

    fn join(self, later: Self) -> Self {
        let is_coarser = later.coarsest.0 > self.coarsest.0;
        Self {
            patches: self.patches + later.patches,
            bounds: self.bounds.union(later.bounds),
            reach: self.reach.max(later.reach),
            coarsest: if is_coarser { later } else { self }.coarsest,
            bending: [0, 1].map(|kind| self.bending[kind] + later.bending[kind]),
            has_high_degree: self.has_high_degree || later.has_high_degree,
            is_placed: self.is_placed || later.is_placed,
        }
    }
}

impl Measure {
    pub fn of(patch: &Patch, origin: [f64; 3], rebasing: f64) -> Self {
        let bounds = Bounds::around(patch.controls().map(|control| control.point));
        let [a, b] = second_derivatives(patch).map(f64::sqrt);
        Self {
            patches: 1,
            bounds,
            reach: farthest(bounds, origin).largest(),
            coarsest: (
                rounding(patch.controls(), patch.degree(), Vector(origin)) + rebasing,
                0,
            ),
            bending: [a * b, a + b],
            has_high_degree: patch.degree().into_iter().any(|degree| degree > 3),
            is_placed: false,
        }
    }

    /// As that of the patch with this number.
    pub fn numbered(self, patch: usize) -> Self {
        let coarsest = (self.coarsest.0, patch);
        Self { coarsest, ..self }
    }

    /// A guess at the vertices for a tolerance in space. Each direction gets half of it.
    pub fn vertices(&self, tolerance: f64) -> f64 {
        let [inside, edges] = self.bending;
        inside / (4.0 * tolerance) + edges / tolerance.sqrt() + 4.0 * f64::from(self.patches)
    }
}

/// How far `f32` can move a vertex of a patch or edge. Mirrors `survey` in `net.wgsl`.
///
/// WGSL lets each sum and product err by two roundoffs. Packing costs one of the position, and the
/// last sum two. In between, arithmetic is on differences within the net: two to take them, and
/// `4n + 2` for each direction of degree `n`. A denominator and its division cost as much again.
pub(crate) fn rounding(
    controls: impl Iterator<Item = Control<3>>,
    [m, n]: [usize; 2],
    origin: Vector,
) -> f64 {
    let (mut low, mut high) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
    for control in controls {
        let [x, y, z] = (control.position() - origin).0;
        for (axis, value) in [x, y, z, control.weight].into_iter().enumerate() {
            (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value));
        }
    }
    let (extent, weight_range) = (Vector(high) - Vector(low)).parts();
    let farthest = Vector([0, 1, 2].map(|axis| high[axis].max(-low[axis])));
    let roundoffs = (4 * (m + n) + 6) as f64 * if weight_range > 0.0 { 2.0 } else { 1.0 };
    ROUNDOFF * (3.0 * farthest.length() + roundoffs * extent.length())
}

/// How far a box reaches from a point along each axis.
pub(super) fn farthest(bounds: Bounds<3>, from: [f64; 3]) -> Vector {
    Vector([0, 1, 2].map(|axis| (bounds.max[axis] - from[axis]).max(from[axis] - bounds.min[axis])))
}

/// Their mean size in `u` and in `v`, with twist, as the net shows it. Weights are left out.
fn second_derivatives(patch: &Patch) -> [f64; 2] {
    let step = |row: &[Control<3>], i: usize| row[i + 1].position() - row[i].position();
    let (mut along, mut across, mut twist) = (0.0, 0.0, 0.0);
    for (j, row) in patch.net.iter().enumerate() {
        for i in 0..row.len() {
            if i + 2 < row.len() {
                along += (step(row, i + 1) - step(row, i)).length();
            }
            if j >= 1 && i + 1 < row.len() {
                twist += (step(row, i) - step(&patch.net[j - 1], i)).length();
            }
            if j >= 2 {
                let [a, b, c] = [2, 1, 0].map(|back| patch.net[j - back][i].position());
                across += (a - b * 2.0 + c).length();
            }
        }
    }
    let [m, n] = patch.degree().map(|degree| degree as f64);
    [along * m / (n + 1.0), across * n / (m + 1.0)].map(|own| own.hypot(twist))
}

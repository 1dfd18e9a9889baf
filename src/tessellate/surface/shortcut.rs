//! Patches that need no inner vertex, whatever their parametrisation: flat ones, cylinders and
//! cones. `docs/surfaces.md` has the proofs.

use super::{Interior, Side};
use crate::batch::surface::Gauge;
use crate::math::{Plane, Vector};
use crate::patch::{Control, Patch};

/// The inside of a patch that is out of view, flat, or ruled between two similar edges.
pub(crate) fn shortcut(
    patch: &Patch,
    sides: &[Side; 4],
    gauge: &Gauge,
    rounding: f64,
) -> Option<Interior> {
    let lowest = |plane: &Plane| plane.lowest(patch.controls());
    if gauge.hiding_walls(rounding, lowest) != 0 {
        return Some(Interior::coarsest(sides));
    }
    let room = |tolerance| gauge.room(tolerance, rounding);
    let is_chord = |side: &Side| side.segments() == 1 && (side.straight || side.smooth);
    let is_flat = sides.iter().all(is_chord)
        && distance_to_flat(patch)
            .is_some_and(|(distance, normal)| distance <= room(gauge.least(normal, lowest)));
    let is_ruled = |axis: usize| {
        !patch.is_triangular()
            && sides[axis].smooth
            && sides[axis + 2].smooth
            && distance_to_cone(patch, axis) <= room(lowest(&gauge.field))
    };
    let axis = (0..2).find(|&axis| Interior::band_fits(sides, axis) && (is_flat || is_ruled(axis)));
    axis.map(Interior::Band)
}

/// If the corners make a convex polygon, bounds the distance between it and the patch, and gives
/// its normal. Distance to a convex set is convex, so control points are farther than the patch.
fn distance_to_flat(patch: &Patch) -> Option<(f64, Vector)> {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let corners = corners.map(|[u, v]| Vector(patch.nearest_corner(u, v)));
    let normal = (corners[2] - corners[0])
        .cross(corners[3] - corners[1])
        .unit_or_zero();
    let outline = [0, 1, 2, 3].map(|i| [corners[i], corners[(i + 1) % 4]]);
    let turn = |[from, to]: [Vector; 2], point: Vector| (to - from).cross(point - from).dot(normal);
    let is_convex = (0..4).all(|i| turn(outline[i], corners[(i + 2) % 4]) >= 0.0);
    if normal == Vector::ZERO || !is_convex {
        return None;
    }
    // Both diagonals are level, so the triangles lie in a slab of this thickness.
    let warp = (corners[1] - corners[0]).dot(normal).abs();
    let distance = |control: Control<3>| {
        let point = control.position();
        if outline.iter().all(|&side| turn(side, point) >= 0.0) {
            return (point - corners[0]).dot(normal).abs();
        }
        let distances = outline.map(|[from, to]| point.distance_to_segment(from, to));
        distances.into_iter().fold(f64::INFINITY, f64::min)
    };
    let farthest = patch.controls().map(distance).fold(0.0, f64::max);
    Some((farthest + 3.0 * warp, normal))
}

/// Bounds the error of taking the patch for straight lines between one of its edges along `axis`
/// and a scaled and shifted copy of that edge.
fn distance_to_cone(patch: &Patch, axis: usize) -> f64 {
    let degree = patch.degree();
    let (m, n) = (degree[axis], degree[1 - axis]);
    let control = |i: usize, j: usize| {
        if axis == 0 {
            patch.net[j][i]
        } else {
            patch.net[i][j]
        }
    };
    let arm = |i, j| control(i, j).position() - control(0, j).position();
    let overlap = |j, k| (0..=m).map(|i| arm(i, j).dot(arm(i, k))).sum::<f64>();
    let ratio = |part: f64, whole: f64| (part / whole.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);

    let (large, small) = if overlap(0, 0) >= overlap(n, n) {
        (0, n)
    } else {
        (n, 0)
    };
    let scale = ratio(overlap(0, n), overlap(large, large));
    let shift = control(0, small).position() - control(0, large).position();
    let ruling = |i| shift + arm(i, large) * (scale - 1.0);
    let offset = |i, j| control(i, j).position() - control(i, large).position();
    let lengths: f64 = (0..=m).map(|i| ruling(i).dot(ruling(i))).sum();

    let (mut distance, mut skew, mut reach, mut spread) = (0f64, 0f64, 0f64, 1f64);
    for j in 0..=n {
        let along = (0..=m).map(|i| offset(i, j).dot(ruling(i))).sum();
        let share = if j == small {
            1.0
        } else {
            ratio(along, lengths)
        };
        for i in 0..=m {
            let weight = control(i, j).weight / control(0, j).weight;
            let expected = control(i, 0).weight / control(0, 0).weight;
            distance = distance.max((offset(i, j) - ruling(i) * share).length());
            skew = skew.max((weight - expected).abs() / weight.min(expected));
            reach = reach.max(arm(i, large).length() + ruling(i).length());
            spread = spread.max(expected).max(1.0 / expected);
        }
    }
    // The small edge was cut by its own second derivative, which magnifies its misfit.
    (distance + 2.0 * skew * reach) * (2.0 + (m as f64 * spread).powi(2))
}

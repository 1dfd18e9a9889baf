//! Surfaces, edges and solids whose true shapes are known.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use casteljau::Body;
use casteljau::curve::{Bezier, Chain};
use casteljau::patch::{NurbsSurface, Patch};
use casteljau::solid::{Edge, Solid};

use crate::surfaces::measure::Point;

const SQUARE: [[f64; 2]; 9] = [
    [1., 0.],
    [1., 1.],
    [0., 1.],
    [-1., 1.],
    [-1., 0.],
    [-1., -1.],
    [0., -1.],
    [1., -1.],
    [1., 0.],
];
const ROUND: [f64; 12] = [0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.];
pub const LINE: [f64; 4] = [0.0, 0.0, 1.0, 1.0];

fn weight(index: usize) -> f64 {
    [1.0, FRAC_1_SQRT_2][index % 2]
}

/// About z, from controls of radius, height and weight.
fn lathed(degree: usize, profile: &[Point], knots: &[f64]) -> NurbsSurface {
    let rows = profile
        .iter()
        .map(|&[radius, z, _]| SQUARE.map(|[x, y]| [radius * x, radius * y, z]));
    let weights = profile
        .iter()
        .map(|&[.., own]| (0..9).map(move |i| own * weight(i)));
    NurbsSurface::rational([2, degree], rows, weights, [&ROUND, knots]).unwrap()
}

/// From one radius and height to another.
pub fn cone(ends: [[f64; 2]; 2]) -> NurbsSurface {
    lathed(1, &ends.map(|[radius, z]| [radius, z, 1.0]), &LINE)
}

pub fn sphere() -> NurbsSurface {
    let profile = Vec::from_iter((0..5).map(|i| [SQUARE[i][1], -SQUARE[i][0], weight(i)]));
    lathed(2, &profile, &[0., 0., 0., 1., 1., 2., 2., 2.])
}

/// With radii of 3 and 1.
pub fn torus() -> NurbsSurface {
    lathed(
        2,
        &Vec::from_iter((0..9).map(|i| [3.0 + SQUARE[i][0], SQUARE[i][1], weight(i)])),
        &ROUND,
    )
}

/// Its normal is the first axis across the second.
pub fn plane(origin: Point, [x, y]: [Point; 2]) -> NurbsSurface {
    let at = |u: f64, v: f64| [0, 1, 2].map(|k| origin[k] + u * x[k] + v * y[k]);
    let rows = [-9.0, 9.0].map(|v| [at(-9.0, v), at(9.0, v)]);
    NurbsSurface::new([1, 1], rows, [&LINE, &LINE]).unwrap()
}

pub fn level(z: f64) -> NurbsSurface {
    plane([0.0, 0.0, z], [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
}

pub fn ellipse(center: Point, axes: [Point; 2], start: f64) -> Edge {
    Edge::new(&Chain::arc(center, axes, start, TAU).unwrap()).unwrap()
}

/// Counter-clockwise about z, from an angle.
pub fn circle(radius: f64, z: f64, start: f64) -> Edge {
    ellipse(
        [0.0, 0.0, z],
        [[radius, 0.0, 0.0], [0.0, radius, 0.0]],
        start,
    )
}

pub fn segment(from: Point, to: Point) -> Edge {
    Edge::new(&Bezier::new([from, to]).unwrap().into()).unwrap()
}

#[track_caller]
pub fn sewn(patches: &[Patch], distance: f64) -> Body {
    let mut solid = Solid::from_patches(patches);
    solid.sew(distance).unwrap();
    Body::new(solid).unwrap()
}

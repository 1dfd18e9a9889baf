//! How near to the eye a body comes.
//!
//! A facet is known to the back ends by a triangle and a margin, and an eye within that margin would
//! ask for the tolerance of the near plane. So the host looks closer, once for each view.

use super::Body;
use crate::batch::surface::{Gauge, Placement};
use crate::math::{Blend, Bounds, Vector};
use crate::solid::scaffold::{FaceMesh, Facet, Scaffold};

/// A box or a triangle stands for what it holds if the eye is this share of its diagonal away, or
/// so many of its margins.
const FAR_FROM_BOX: f64 = 1.0 / 16.0;
const FAR_FROM_TRIANGLE: f64 = 4.0;

/// A facet is quartered at most so often. Its margin is then below the rounding of `f32`.
const MOST_QUARTERINGS: u32 = 11;

/// A point of a facet: its barycentric coordinates, and its position from the eye.
type Point = ([f64; 3], Vector);

impl Gauge {
    /// Raises the least tolerance to that of the nearest visible point of some bodies, each with its
    /// rough bounds. `origin` is the point that the gauge is relative to.
    pub(crate) fn clear_of<'a>(
        mut self,
        origin: Vector,
        bodies: impl Iterator<Item = (&'a Body, Bounds<3>)>,
    ) -> Self {
        if self.eye_gain > 0.0 {
            let mut search = Search {
                gauge: &self,
                eye: origin + self.eye,
                nearest: f64::INFINITY,
            };
            for (body, bounds) in bodies {
                if search.must_open(bounds) {
                    search.body(body.scaffold(), &body.placement());
                }
            }
            if search.nearest.is_finite() {
                self.floor = self.floor.max(self.eye_gain * search.nearest);
            }
        }
        self
    }
}

struct Search<'a> {
    gauge: &'a Gauge,
    eye: Vector,
    /// No visible point of what has been searched is nearer.
    nearest: f64,
}

impl Search<'_> {
    /// Takes in a box that is far enough to stand for its contents.
    fn must_open(&mut self, bounds: Bounds<3>) -> bool {
        let distance = bounds.distance_to(self.eye.0);
        let is_far = distance >= (FAR_FROM_BOX * bounds.diagonal()).min(self.nearest);
        if is_far {
            self.nearest = self.nearest.min(distance);
        }
        !is_far
    }

    fn body(&mut self, scaffold: &Scaffold, placement: &Placement) {
        let (eye, stretch) = (self.eye, placement.stretch());
        let of_facet = |search: &mut Self, face: &FaceMesh, facet: &Facet| {
            let placed = |position| placement.point(position) - eye;
            let surface = &scaffold.splines[face.surface];
            let at = |shares| placed(surface.point(face.inside(facet, shares)));
            let [a, b, c] = face.hull(facet).map(placed);
            let corners = [
                ([1.0, 0.0, 0.0], a),
                ([0.0, 1.0, 0.0], b),
                ([0.0, 0.0, 1.0], c),
            ];
            // Bulges make some quarters longer than half, so the later margins count twice.
            let margin = |depth: u32| match depth {
                0 => stretch * facet.margin,
                _ => stretch * (2.0 * facet.margin / f64::from(4u32.pow(depth)) + scaffold.gap),
            };
            search.triangle(corners, 0, (&at, &margin));
        };
        for (face, &bounds) in scaffold.faces.iter().zip(&scaffold.face_bounds) {
            if !face.facets.is_empty() && self.must_open(placement.bounds(bounds)) {
                face.facets
                    .iter()
                    .for_each(|facet| of_facet(self, face, facet));
            }
        }
    }

    fn triangle(
        &mut self,
        corners @ [a, b, c]: [Point; 3],
        depth: u32,
        facet @ (at, margin): (&impl Fn([f64; 3]) -> Vector, &impl Fn(u32) -> f64),
    ) {
        let (hull, own) = (corners.map(|corner| corner.1), margin(depth));
        let distance = distance_from_origin(hull) - own;
        let is_hidden = || {
            let seen = hull.map(|corner| corner + self.gauge.eye);
            self.gauge
                .hiding_walls(own, |wall| wall.lowest(seen.into_iter()))
                != 0
        };
        if distance >= self.nearest || is_hidden() {
            return;
        }
        // Once the gap is most of a margin, quarters know no better.
        let gains = depth < MOST_QUARTERINGS && margin(depth + 1) < 0.75 * own;
        if distance >= FAR_FROM_TRIANGLE * own || !gains {
            self.nearest = distance.max(0.0);
            return;
        }
        let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|(from, to)| {
            let shares = from.0.lerp(to.0, 0.5);
            (shares, at(shares))
        });
        for quarter in [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]] {
            self.triangle(quarter, depth + 1, facet);
        }
    }
}

fn distance_from_origin([a, b, c]: [Vector; 3]) -> f64 {
    let sides = [(a, b), (b, c), (c, a)];
    match (b - a).cross(c - a).unit() {
        Some(normal)
            if sides
                .iter()
                .all(|(from, to)| from.cross(*to).dot(normal) > 0.0) =>
        {
            a.dot(normal).abs()
        }
        _ => sides
            .map(|(from, to)| Vector::ZERO.distance_to_segment(from, to))
            .into_iter()
            .fold(f64::INFINITY, f64::min),
    }
}

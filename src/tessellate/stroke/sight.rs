//! A camera as one path sees it, and what of a curve it can see.

use crate::curve::Bezier;
use crate::math::{Plane, Vector, safe_length, stretches};
use crate::{Camera, Result};

/// Halving a parameter range further than this tells nothing new in `f64`.
const MAX_DEPTH: u32 = 50;

/// Strokes that face the camera stop at this share of the path's greatest `w`, short of the eye.
const NEAREST_SHARE: f64 = 1.0 / (1 << 20) as f64;

/// In perspective, pixel lengths count only within this many half viewports of the middle. A curve
/// that passes the eye would otherwise be endless.
const MEASURED_VIEWPORTS: f64 = 16.0;

/// The steps in path coordinates that move a point by a pixel where `w` is 1, and keep its depth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facing {
    pub right: [f64; 3],
    pub up: [f64; 3],
    pub pixels_per_unit: f64,
}

/// Maps path coordinates to pixels, counted from the middle of the viewport.
#[derive(Clone, Debug)]
pub(super) struct Sight {
    pub camera: Camera,
    pub x: Plane,
    pub y: Plane,
    pub w: Plane,
    depth: Vector,
    half: [f64; 2],
    /// How far paint lies from the path, in path units and in pixels.
    reach: [f64; 2],
    pub nearest_w: f64,
}

impl Sight {
    /// `size` bounds the path's distance from zero.
    pub fn new(camera: &Camera, size: f64, reach: [f64; 2]) -> Self {
        let matrix = camera.view_projection();
        let half = camera.viewport().map(|pixels| f64::from(pixels) / 2.0);
        let row = |row: usize, scale: f64| Plane::row(&matrix, row) * scale;
        let w = row(3, 1.0);
        Self {
            camera: *camera,
            x: row(0, half[0]),
            y: row(1, half[1]),
            w,
            depth: row(2, 1.0).normal,
            half,
            reach,
            nearest_w: (NEAREST_SHARE * w.normal.safe_length() * size).max(f64::MIN_POSITIVE),
        }
    }

    pub fn project(&self, point: [f64; 3]) -> Vector<2> {
        Vector([self.x.at(Vector(point)), self.y.at(Vector(point))])
            * self.w.at(Vector(point)).recip()
    }

    /// The velocity on the screen of a point that moves.
    pub fn velocity(&self, point: [f64; 3], motion: [f64; 3]) -> Vector<2> {
        let [x, y, w] = [self.x, self.y, self.w].map(|row| row.normal.dot(Vector(motion)));
        (Vector([x, y]) - self.project(point) * w) * self.w.at(Vector(point)).recip()
    }

    pub fn measures(&self, point: [f64; 3]) -> bool {
        let Vector([right, top]) =
            Vector(self.half) * (MEASURED_VIEWPORTS * self.w.at(Vector(point)));
        let inside = self.x.at(Vector(point)).abs() < right && self.y.at(Vector(point)).abs() < top;
        self.camera.is_affine() || inside
    }

    /// Bounds the pixels that a unit step covers in view, where `w` is 1.
    pub fn stretch(&self, spatial: bool) -> f64 {
        let used = |row: Plane| {
            let [x, y, z] = row.normal.0;
            [x, y, z * f64::from(spatial)]
        };
        stretches(used(self.x), used(self.y))[1]
            + safe_length(self.half) * safe_length(used(self.w))
    }

    /// `None` if the view flattens the path's space to a line.
    pub fn facing(&self) -> Option<Facing> {
        let (x, y) = (self.x.normal, self.y.normal);
        let sight = x.cross(y);
        let usable = |normal: &Vector| {
            sight.dot(*normal).abs() > 1e-9 * sight.safe_length() * normal.safe_length()
        };
        let normal = if self.camera.is_affine() {
            [self.depth, sight].into_iter().find(usable)?
        } else {
            Some(self.w.normal).filter(usable)?
        };
        let volume = sight.dot(normal);
        let [right, up] = [y.cross(normal), normal.cross(x)].map(|axis| (axis / volume).0);
        let pixels_per_unit = stretches(right, up)[1].recip();
        Some(Facing {
            right,
            up,
            pixels_per_unit,
        })
    }

    /// Parameter ranges that hold every point whose paint can be seen, and little else.
    pub fn visible(&self, curve: &Bezier<3>, facing: bool) -> Result<Vec<[f64; 2]>> {
        let (tight, loose) = (self.bounds(1.0, facing), self.bounds(2.0, facing));
        // Negating every weight changes no point.
        let sign = curve.weights().next().map_or(1.0, f64::signum);
        let mut ranges: Vec<[f64; 2]> = Vec::new();
        let mut pending = vec![(0.0, 1.0, 0)];
        while let Some((a, b, depth)) = pending.pop() {
            let piece = curve.subinterval(a, b)?;
            let all = |bound: &Plane, inside: bool| {
                let height = |control| sign * bound.at_weighted(control);
                piece.homogeneous().all(|p| (height(p) >= 0.0) == inside)
            };
            if tight.iter().any(|bound| all(bound, false)) {
                continue;
            }
            if loose.iter().all(|bound| all(bound, true)) {
                match ranges.last_mut() {
                    Some([_, end]) if *end == a => *end = b,
                    _ => ranges.push([a, b]),
                }
            } else if depth < MAX_DEPTH {
                let middle = f64::midpoint(a, b);
                pending.extend([(middle, b, depth + 1), (a, middle, depth + 1)]);
            }
        }
        Ok(ranges)
    }

    /// Functions that are all positive where paint can reach the view, widened by `slack`.
    fn bounds(&self, slack: f64, facing: bool) -> [Plane; 5] {
        let [units, pixels] = self.reach;
        let widened = |mut row: Plane| {
            row.offset += slack * (units * row.normal.safe_length() + self.nearest_w);
            row
        };
        let side =
            |row: Plane, half: f64, sign| widened(self.w * (slack * (half + pixels)) + row * sign);
        let front = Plane {
            offset: self.w.offset - self.nearest_w / slack,
            ..self.w
        };
        [
            side(self.x, self.half[0], 1.0),
            side(self.x, self.half[0], -1.0),
            side(self.y, self.half[1], 1.0),
            side(self.y, self.half[1], -1.0),
            if facing { front } else { widened(self.w) },
        ]
    }
}

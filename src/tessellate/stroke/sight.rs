//! A camera as one path sees it, and what of a curve it can see.

use std::array::from_fn;

use super::vector::{Vector, cross, dot, length, stretches};
use crate::curve::Bezier;
use crate::options::Density;
use crate::{Camera, Error, Options, Result};

/// Halving a parameter range further than this tells nothing new in `f64`.
const MAX_DEPTH: u32 = 50;

/// Strokes that face the camera stop at this share of the path's greatest `w`, short of the eye.
const NEAREST_SHARE: f64 = 1.0 / (1 << 20) as f64;

/// In perspective, pixel lengths count only within this many half viewports of the middle. A curve
/// that passes the eye would otherwise be endless.
const MEASURED_VIEWPORTS: f64 = 16.0;

/// The tolerance of checked options.
pub(crate) fn stroke_tolerance(options: &Options) -> Result<f64> {
    options.check()?;
    match options.density {
        Density::Tolerance(tolerance) => Ok(tolerance),
        Density::Uniform(_) => Err(Error::invalid(
            "options",
            "strokes need a tolerance, not a number of uniform steps",
        )),
    }
}

/// Checks that there is a camera for a stroke to face.
pub(crate) fn check_facing(options: &Options) -> Result<()> {
    let Some(camera) = &options.camera else {
        let reason = "a pixel width or a ribbon needs a camera; use Options::pixels";
        return Err(Error::invalid("options", reason));
    };
    if !camera.is_affine() && View::new(camera, 1.0, [0.0; 2]).facing().is_none() {
        let what = "a pixel width or a ribbon under a perspective with no eye point".to_owned();
        return Err(Error::Unsupported { what });
    }
    Ok(())
}

/// An affine function of a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub slope: [f64; 3],
    pub constant: f64,
}

impl Row {
    pub fn at(&self, point: [f64; 3]) -> f64 {
        dot(self.slope, point) + self.constant
    }

    fn combine(self, scale: f64, other: Self, other_scale: f64) -> Self {
        Self {
            slope: from_fn(|axis| scale * self.slope[axis] + other_scale * other.slope[axis]),
            constant: scale * self.constant + other_scale * other.constant,
        }
    }
}

/// The steps in path coordinates that move a point by a pixel where `w` is 1, and keep its depth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facing {
    pub right: [f64; 3],
    pub up: [f64; 3],
    pub pixels_per_unit: f64,
}

/// Maps path coordinates to pixels, counted from the middle of the viewport.
#[derive(Clone, Debug)]
pub(super) struct View {
    pub camera: Camera,
    pub x: Row,
    pub y: Row,
    pub w: Row,
    depth: [f64; 3],
    half: Vector,
    /// How far paint lies from the path, in path units and in pixels.
    reach: [f64; 2],
    pub nearest_w: f64,
}

impl View {
    /// `size` bounds the path's distance from zero.
    pub fn new(camera: &Camera, size: f64, reach: [f64; 2]) -> Self {
        let matrix = camera.view_projection();
        let [width, height] = camera.viewport().map(f64::from);
        let half = Vector::new(width, height) * 0.5;
        let row = |row: usize, scale: f64| Row {
            slope: from_fn(|axis| matrix[axis][row] * scale),
            constant: matrix[3][row] * scale,
        };
        let w = row(3, 1.0);
        Self {
            camera: *camera,
            x: row(0, half.x),
            y: row(1, half.y),
            w,
            depth: row(2, 1.0).slope,
            half,
            reach,
            nearest_w: (NEAREST_SHARE * length(w.slope) * size).max(f64::MIN_POSITIVE),
        }
    }

    pub fn project(&self, point: [f64; 3]) -> Vector {
        Vector::new(self.x.at(point), self.y.at(point)) * self.w.at(point).recip()
    }

    /// The velocity on the screen of a point that moves.
    pub fn velocity(&self, point: [f64; 3], motion: [f64; 3]) -> Vector {
        let [x, y, w] = [self.x, self.y, self.w].map(|row| dot(row.slope, motion));
        (Vector::new(x, y) - self.project(point) * w) * self.w.at(point).recip()
    }

    pub fn measures(&self, point: [f64; 3]) -> bool {
        let limit = self.half * (MEASURED_VIEWPORTS * self.w.at(point));
        let inside = self.x.at(point).abs() < limit.x && self.y.at(point).abs() < limit.y;
        self.camera.is_affine() || inside
    }

    /// Bounds the pixels that a unit step covers in view, where `w` is 1.
    pub fn stretch(&self, spatial: bool) -> f64 {
        let used = |row: Row| {
            [
                row.slope[0],
                row.slope[1],
                row.slope[2] * f64::from(spatial),
            ]
        };
        stretches(used(self.x), used(self.y))[1] + self.half.length() * length(used(self.w))
    }

    /// `None` if the view flattens the path's space to a line.
    pub fn facing(&self) -> Option<Facing> {
        let (x, y) = (self.x.slope, self.y.slope);
        let sight = cross(x, y);
        let usable =
            |normal: &[f64; 3]| dot(sight, *normal).abs() > 1e-9 * length(sight) * length(*normal);
        let normal = if self.camera.is_affine() {
            [self.depth, sight].into_iter().find(usable)?
        } else {
            Some(self.w.slope).filter(usable)?
        };
        let volume = dot(sight, normal);
        let [right, up] = [cross(y, normal), cross(normal, x)].map(|v| v.map(|c| c / volume));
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
            let all = |bound: &Row, inside: bool| {
                let height = |(point, w)| sign * (dot(bound.slope, point) + bound.constant * w);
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
    fn bounds(&self, slack: f64, facing: bool) -> [Row; 5] {
        let [units, pixels] = self.reach;
        let widened = |mut row: Row| {
            row.constant += slack * (units * length(row.slope) + self.nearest_w);
            row
        };
        let side =
            |row, half: f64, sign| widened(self.w.combine(slack * (half + pixels), row, sign));
        let front = Row {
            constant: self.w.constant - self.nearest_w / slack,
            ..self.w
        };
        [
            side(self.x, self.half.x, 1.0),
            side(self.x, self.half.x, -1.0),
            side(self.y, self.half.y, 1.0),
            side(self.y, self.half.y, -1.0),
            if facing { front } else { widened(self.w) },
        ]
    }
}

//! A camera in the form that measuring needs. Every bound and uniform is filled from it.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use super::camera::Camera;
use crate::curve::Bezier;
use crate::math::{Affine, Bounds, Plane, Vector, dot, padded, safe_length, stretches};

/// The rows of a camera's matrix, for positions relative to some origin.
///
/// Its pixels count from the middle of the viewport, with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClipFrame {
    /// Clip x, y, z and w.
    pub rows: [Plane; 4],
    /// Half the viewport, in pixels.
    pub half: [f64; 2],
    is_affine: bool,
}

/// The steps in space that move a point by a pixel where `w` is 1, and keep its depth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facing {
    pub right: [f64; 3],
    pub up: [f64; 3],
    pub pixels_per_unit: f64,
}

/// The height of a point above each of the six walls of a view that reaches `right` and `top` from
/// its middle. All are positive inside. Given a matrix's rows, it returns the walls themselves.
pub(crate) fn walls<T>([x, y, z, w]: [T; 4], [right, top]: [f64; 2]) -> [T; 6]
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    [
        w * right - x,
        w * right + x,
        w * top - y,
        w * top + y,
        z,
        w - z,
    ]
}

impl ClipFrame {
    /// For model coordinates.
    pub fn new(camera: &Camera) -> Self {
        Self::about(camera, [0.0; 3])
    }

    /// For positions relative to `origin`.
    pub fn about(camera: &Camera, origin: [f64; 3]) -> Self {
        let columns = camera.rebased(origin);
        Self {
            rows: from_fn(|row| Plane::row(&columns, row)),
            half: camera.viewport().map(|pixels| f64::from(pixels) / 2.0),
            is_affine: camera.is_affine(),
        }
    }

    pub fn is_affine(&self) -> bool {
        self.is_affine
    }

    pub fn w(&self) -> Plane {
        self.rows[3]
    }

    /// Scales the x and y of a point or of the rows, from clip space to pixels.
    pub fn in_pixels<T: Mul<f64, Output = T>>(&self, [x, y, z, w]: [T; 4]) -> [T; 4] {
        [x * self.half[0], y * self.half[1], z, w]
    }

    pub fn pixel_rows(&self) -> [Plane; 4] {
        self.in_pixels(self.rows)
    }

    /// A point in clip space.
    pub fn clip(&self, point: [f64; 3]) -> [f64; 4] {
        self.rows.map(|row| row.at(Vector(point)))
    }

    /// A curve's control points in clip space, with the signs that make its denominator positive.
    pub fn controls<const D: usize>(
        &self,
        curve: &Bezier<D>,
    ) -> impl Iterator<Item = [f64; 4]> + Clone {
        let sign = curve.weights().next().map_or(1.0, f64::signum);
        (curve.homogeneous()).map(move |(point, weight)| {
            let control = (padded(&point), weight);
            from_fn(|row| sign * self.rows[row].at_weighted(control))
        })
    }

    /// The pixel of a point in front of the eye.
    pub fn project(&self, point: [f64; 3]) -> Vector<2> {
        let [x, y, _, w] = self.in_pixels(self.clip(point));
        Vector([x, y]) * w.recip()
    }

    /// The velocity on the screen of a point that moves.
    pub fn velocity(&self, point: [f64; 3], motion: [f64; 3]) -> Vector<2> {
        let [x, y, _, w] = self.in_pixels(self.rows.map(|row| row.normal.dot(Vector(motion))));
        (Vector([x, y]) - self.project(point) * w) * self.w().at(Vector(point)).recip()
    }

    /// Bounds the pixels that a unit step covers in view, where `w` is 1. Unless it is `spatial`,
    /// the step keeps its z.
    pub fn stretch(&self, spatial: bool) -> f64 {
        let [x, y, _, w] = self.pixel_rows().map(|row| {
            let [x, y, z] = row.normal.0;
            [x, y, z * f64::from(spatial)]
        });
        stretches(x, y)[1] + safe_length(self.half) * safe_length(w)
    }

    /// About the most pixels that a unit in a box covers, for guessing at a frame's output. It is
    /// zero for a box that is well out of view. It stops where the box is a few viewports across,
    /// since culling then takes away what magnifying adds.
    pub fn magnification(&self, bounds: Bounds<3>) -> f64 {
        const MOST_VIEWPORTS: f64 = 2.0;
        let (center, size) = (bounds.center(), bounds.size());
        let highest =
            |wall: Plane| wall.at(Vector(center)) + dot(wall.normal.0.map(f64::abs), size) / 2.0;
        if walls(self.rows, [MOST_VIEWPORTS; 2])
            .into_iter()
            .any(|wall| highest(wall) < 0.0)
        {
            return 0.0;
        }
        let at_center =
            self.stretch(size[2] > 0.0) / self.w().at(Vector(center)).max(f64::MIN_POSITIVE);
        let most = MOST_VIEWPORTS * 2.0 * safe_length(self.half) / safe_length(size);
        at_center.min(most).min(f64::MAX)
    }

    /// `None` if the view flattens space to a line, or is a perspective with no eye point.
    pub fn facing(&self) -> Option<Facing> {
        let [x, y, z, w] = self.pixel_rows().map(|row| row.normal);
        let sight = x.cross(y);
        let usable = |normal: &Vector| {
            sight.dot(*normal).abs() > 1e-9 * sight.safe_length() * normal.safe_length()
        };
        let normal = if self.is_affine {
            [z, sight].into_iter().find(usable)?
        } else {
            Some(w).filter(usable)?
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

    /// From the plane `z = 0` to clip x and y, divided by `w`, unless that plane is in perspective.
    pub fn flat(&self) -> Option<Affine> {
        let [x, y, _, w] = self
            .rows
            .map(|row| [row.normal.0[0], row.normal.0[1], row.offset]);
        let entries = [x[0], y[0], x[1], y[1], x[2], y[2]];
        (w[..2] == [0.0; 2] && w[2] > 0.0).then(|| Affine::new(entries.map(|entry| entry / w[2])))
    }

    /// How far each clip coordinate can get from its value at the origin, within `size` each way.
    pub fn reach(&self, size: [f64; 3]) -> [f64; 4] {
        self.rows.map(|row| dot(row.normal.0.map(f64::abs), size))
    }

    /// Bounds `w` within `size` of the origin each way. It is never zero.
    pub fn largest_w(&self, size: [f64; 3]) -> f64 {
        (self.reach(size)[3] + self.w().offset.abs()).max(f64::MIN_POSITIVE)
    }

    /// The columns for a shader, whose x and y are in units of `unit` pixels.
    ///
    /// Scaling all of clip space changes no picture, so `w` is made at most 1 within `size` of the
    /// origin, and just 1 if the view is affine.
    pub fn shader_matrix(&self, size: [f64; 3], unit: f64) -> [[f32; 4]; 4] {
        let largest_w = self.largest_w(size);
        let scale = [self.half[0] / unit, self.half[1] / unit, 1.0, 1.0];
        from_fn(|column| {
            from_fn(|row| {
                let Plane { normal, offset } = self.rows[row];
                let entry = normal.0.get(column).unwrap_or(&offset);
                narrowed(entry / largest_w * scale[row])
            })
        })
    }
}

/// A value for a shader, which may assume that there is no infinity.
pub(crate) fn narrowed(value: f64) -> f32 {
    value.clamp(-1e36, 1e36) as f32
}

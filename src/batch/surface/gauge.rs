//! The tolerance as a distance in space, which under a camera grows with depth.
//!
//! Moving a visible point `P` by `d` moves its pixel by `|(A - s cᵀ) d| / w(P + d)`, where `A` and
//! `c` are the linear parts of the pixel rows and the `w` row, and `s` is the pixel. The norm is
//! convex in `s`, so its largest value `K` is at a corner of the viewport, and any
//! `|d| ≤ tolerance · w(P) / (K + tolerance · |c|)` is safe.

use crate::math::{Plane, Vector, stretches};
use crate::patch::Patch;
use crate::view::{ClipFrame, walls};
use crate::{Camera, Error, Options};

/// The share of the tolerance that an edge may use. The rest is for the triangles along it.
pub(crate) const EDGE_SHARE: f64 = 0.5;

/// The share that edges and rounding must leave for those triangles.
pub(crate) const SPARE_SHARE: f64 = 0.16;

/// The smallest usable tolerance, in rounding errors of a vertex.
pub(crate) const LEAST_ROUNDINGS: f64 = 2.0;

/// The share of the tolerance that plans aim at, for the rounding of the bounds themselves.
pub(crate) const SAFETY: f64 = 0.99;

/// A straight edge is within this share of the tolerance of its chord.
pub(crate) const STRAIGHT_SHARE: f64 = 0.25;

/// How often cells may move towards where the steps are needed.
pub(crate) const ROUNDS: usize = 6;

/// More than this many times the model's size is as good as no tolerance, and fits `f32`.
const HUGE: f64 = 1e12;

/// A usable tolerance, in place of one that rounding needs `factor` times more of.
pub(crate) fn smallest_tolerance(tolerance: f64, factor: f64) -> f64 {
    // Other cells are bounded at the new tolerance, and may come out a little nearer.
    1.25 * tolerance * factor
}

/// The error for a tolerance that rounding needs `factor` times more of.
pub(crate) fn too_fine(tolerance: f64, factor: f64) -> Error {
    // The factor is this large only if the tolerance at the patch is zero.
    if factor < 1e17 {
        return Error::too_fine(tolerance, smallest_tolerance(tolerance, factor));
    }
    Error::invalid("camera", "the patch passes through the eye")
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Gauge {
    /// The tolerance at a visible point.
    pub field: Plane,
    /// The least tolerance of any visible point: that at the near plane.
    pub floor: f64,
    /// The distance outside each face of the view, or zero everywhere.
    pub walls: [Plane; 6],
    pub eye: Vector,
    /// A visible point's tolerance is at least this times its distance from the eye.
    pub eye_gain: f64,
    /// What moving the origin adds to the rounding of a vertex.
    pub rebasing: f64,
    /// The largest rounding of any patch's vertices.
    pub coarsest: f64,
}

impl Gauge {
    /// The same tolerance everywhere, with nothing out of view.
    pub fn even(tolerance: f64) -> Self {
        Self {
            field: Plane::constant(tolerance),
            floor: 0.0,
            walls: [Plane::ZERO; 6],
            eye: Vector::ZERO,
            eye_gain: 0.0,
            rebasing: 0.0,
            coarsest: 0.0,
        }
    }

    /// The gauge for positions relative to `origin`.
    pub fn new(options: &Options, tolerance: f64, origin: [f64; 3]) -> Self {
        match &options.camera {
            Some(camera) => Self::under(camera, options.margin, tolerance, origin),
            None => Self::even(tolerance),
        }
    }

    pub fn under(camera: &Camera, margin: f64, tolerance: f64, origin: [f64; 3]) -> Self {
        let frame = ClipFrame::about(camera, origin);
        let rows @ [x, y, z, w] = frame.pixel_rows();
        let [right, top] = frame.half.map(|half| half + margin);
        let corners = [[right, top], [-right, top], [right, -top], [-right, -top]];

        let stretch =
            |[sx, sy]: [f64; 2]| stretches((x - w * sx).normal.0, (y - w * sy).normal.0)[1];
        let stretch = corners.map(stretch).into_iter().fold(0.0, f64::max);
        let per_w = 1.0 / (stretch / tolerance + w.normal.length()).max(1e-150);
        let mut gauge = Self::even(0.0);
        gauge.field = w * per_w;
        gauge.walls = walls(rows, [right, top]).map(|row| match row.normal.length() {
            length if length > 0.0 => -row / length,
            _ => Plane::ZERO,
        });

        // The inverse of the rows x, y and w leads from a pixel and a depth back into space.
        let [a, b, c] = [x, y, w].map(|plane| plane.normal);
        let back = |[x, y, w]: [f64; 3]| {
            (b.cross(c) * x + c.cross(a) * y + a.cross(b) * w) / a.dot(b.cross(c))
        };
        let eye = back([-x.offset, -y.offset, -w.offset]);
        if eye.length().is_finite() {
            let rays = corners.map(|[x, y]| back([x, y, 1.0]));
            gauge.eye = eye;
            gauge.eye_gain = per_w / rays.iter().fold(0.0, |long, ray| ray.length().max(long));
            // Along a ray z is affine in w, and 0 ≤ z ≤ w begins no nearer than at a corner.
            let begins = |ray: Vector| {
                let (start, slope) = (z.at(eye), z.normal.dot(ray));
                if start < 0.0 {
                    -start / slope
                } else {
                    start / (1.0 - slope)
                }
            };
            let depths = rays.map(begins).into_iter().filter(|depth| *depth >= 0.0);
            gauge.floor = per_w * depths.reduce(f64::min).unwrap_or(0.0);
        }
        gauge
    }

    /// Notes the costs of packing, and measures every length in units of `size`.
    pub fn packed(mut self, rebasing: f64, coarsest: f64, size: f64) -> Self {
        let scaled = |length: f64| (length / size).clamp(-HUGE, HUGE);
        self.field.offset = scaled(self.field.offset);
        self.floor = scaled(self.floor);
        self.rebasing = scaled(rebasing);
        self.coarsest = scaled(coarsest);
        for wall in &mut self.walls {
            wall.offset = scaled(wall.offset);
        }
        self.eye = self.eye / size;
        if self.eye.largest() > HUGE {
            (self.eye, self.eye_gain) = (Vector::ZERO, 0.0);
        }
        self
    }

    /// How far an edge may stray. That is its usual share, unless rounding would then leave the
    /// triangles along it too little. Both neighbours must agree, so the batch's worst counts.
    pub fn edge_allowance(&self, tolerance: f64) -> f64 {
        let rounding = self.coarsest.min(tolerance / LEAST_ROUNDINGS);
        (EDGE_SHARE * tolerance).min((SAFETY - SPARE_SHARE) * tolerance - rounding)
    }

    /// What the edges and rounding leave of a tolerance. It is negative if that is not usable.
    pub fn room(&self, tolerance: f64, rounding: f64) -> f64 {
        if tolerance < LEAST_ROUNDINGS * rounding {
            return -1.0;
        }
        SAFETY * tolerance - self.edge_allowance(tolerance) - rounding
    }

    /// The least tolerance of a visible point in some convex set.
    ///
    /// `lowest` bounds an affine function from below over the set, which should be thin in the
    /// unit direction `across`. That tells how near to the eye a set that passes it can come.
    pub fn least(&self, across: Vector, lowest: impl Fn(&Plane) -> f64) -> f64 {
        let clearance = |normal: Vector| {
            let offset = -normal.dot(self.eye);
            lowest(&Plane { normal, offset })
        };
        let distance = clearance(across).max(clearance(-across));
        lowest(&self.field)
            .max(self.floor)
            .max(self.eye_gain * distance)
    }

    /// As [`least`](Self::least), over the hull of a patch, or of an edge as a patch of one row.
    pub fn least_over(&self, piece: &Patch) -> f64 {
        let corner = |u, v| Vector(piece.nearest_corner(u, v));
        let diagonal = (corner(1.0, 0.0) - corner(0.0, 1.0)).unit_or_zero();
        let beside = match piece.net.len() {
            1 => (corner(0.0, 0.0) - self.eye).cross(diagonal),
            _ => corner(1.0, 1.0) - corner(0.0, 0.0),
        };
        self.least(diagonal.cross(beside).unit_or_zero(), |plane| {
            plane.lowest(piece.controls())
        })
    }

    /// Whether the hull of a piece is out of view.
    pub fn hides(&self, piece: &Patch) -> bool {
        self.hiding_walls(0.0, |wall| wall.lowest(piece.controls())) != 0
    }

    /// A bit for each wall that a convex set is more than `margin` outside of.
    pub fn hiding_walls(&self, margin: f64, lowest: impl Fn(&Plane) -> f64) -> u32 {
        let bit = |(index, wall)| u32::from(lowest(wall) > margin) << index;
        self.walls.iter().enumerate().map(bit).sum()
    }
}

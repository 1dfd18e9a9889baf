//! The places at which ribs stand.

use std::array::from_fn;

use super::point::StrokePoint;
use crate::math::{Vector, safe_length};

/// A point of the path, with what is needed to place vertices around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Station {
    pub t: f64,
    pub point: [f64; 3],
    /// The point in the stroke's plane. The fields down to `slack` are measured there too.
    pub at: Vector<2>,
    pub tangent: Vector<2>,
    pub radius: f64,
    /// How far the outline may stray, and the centre line likewise.
    pub slack: f64,
    /// The curve has no direction in the plane here, so the tangent is arbitrary.
    pub end_on: bool,
    pub distance: f64,
    /// The distance that a unit length in the plane stands for.
    pub distance_per_unit: f64,
    /// The width profile's factor, and the least radius in the unit of the stroke's width.
    pub factor: f64,
    pub least: f64,
    /// The plane's axes in path coordinates.
    pub axes: [[f64; 3]; 2],
}

impl Station {
    /// For a 2D curve, along which nothing else changes but the distance.
    #[inline]
    pub fn move_to(&mut self, t: f64, at: Vector<2>, tangent: Vector<2>) {
        (self.t, self.at, self.tangent) = (t, at, tangent);
        self.point = [at.0[0], at.0[1], 0.0];
    }

    /// The vertex at an offset in the plane.
    #[inline]
    pub fn vertex(&self, offset: Vector<2>, side: f64) -> StrokePoint {
        let ([x, y], [right, up]) = (offset.0, self.axes);
        StrokePoint {
            position: from_fn(|i| self.point[i] + (x * right[i] + y * up[i])),
            distance: self.distance,
            side,
        }
    }

    /// The slack as a length in path coordinates.
    pub fn step(&self) -> f64 {
        self.slack * safe_length(self.axes[0])
    }

    /// The offset of the rib's left end.
    #[inline]
    pub fn normal(&self) -> Vector<2> {
        self.tangent.left() * self.radius
    }

    /// The point of the rib at `side`, from -1 on the right to 1 on the left.
    #[inline]
    pub fn on_rib(&self, side: f64) -> StrokePoint {
        self.vertex(self.normal() * side, side)
    }
}

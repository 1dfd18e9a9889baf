//! The vertex of a stroke.

use crate::math::Vector;

/// A vertex of a [`StrokeMesh`](crate::reference::StrokeMesh).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StrokePoint {
    /// The position in the path's own coordinates.
    pub position: [f64; 3],
    /// The arc length from the start of the chain. It runs on through caps.
    pub distance: f64,
    /// From -1 on the right edge through 0 on the path to 1 on the left, where y is left of x.
    pub side: f64,
    /// The position in the stroke's plane.
    pub(super) at: Vector<2>,
}

//! The vertex of a stroke.

/// A vertex of a [`StrokeMesh`](crate::StrokeMesh).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StrokePoint {
    /// The position in the path's own coordinates.
    pub position: [f64; 3],
    /// The arc length from the start of the chain. It runs on through caps.
    pub distance: f64,
    /// From -1 on the right edge through 0 on the path to 1 on the left, where y is left of x.
    pub side: f64,
}

//! The vertex of a stroke.

use crate::Options;
use crate::math::{Vector, padded};
use crate::style::{Stroke, StrokeMode};
use crate::view::ClipFrame;

/// A vertex of a [`StrokeMesh`](crate::StrokeMesh).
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

impl StrokePoint {
    /// A vertex that another stroker placed, with this style and these options.
    pub(crate) fn placed(
        position: [f64; 3],
        distance: f64,
        side: f64,
        style: &Stroke,
        options: &Options,
    ) -> Self {
        let faced = options.camera.filter(|_| style.mode() != StrokeMode::Flat);
        let at = match faced {
            Some(camera) => ClipFrame::new(&camera).project(position),
            None => Vector(padded(&position)),
        };
        Self {
            position,
            distance,
            side,
            at,
        }
    }
}

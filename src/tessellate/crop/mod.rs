//! Cuts shapes down, in f64, to what a window shows of them.
//!
//! Both croppers halve a curve only while a piece may matter, so their cost grows with the
//! logarithm of the zoom.

mod fill;
mod stretches;
mod stroke;

pub(super) use fill::fill;
pub(super) use stroke::stroke;

use super::area::Area;
use crate::curve::Bezier;

/// Pieces are halved no further than this, which is past what f64 parameters resolve.
const MAX_DEPTH: u32 = 64;

/// Two boxes about the origin, one inside the other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    /// Where the picture must not change.
    pub seen: Area,
    /// Where all that is kept must lie.
    pub kept: Area,
}

/// The curve in pieces that each lie inside the hull of their control points.
fn hull_bound_pieces(curve: &Bezier<2>) -> Vec<Bezier<2>> {
    if curve.weights().all(|weight| weight > 0.0) {
        return vec![curve.clone()];
    }
    curve
        .positive_pieces()
        .into_iter()
        .map(|(_, piece)| piece)
        .collect()
}

fn lines(points: &[[f64; 2]]) -> impl Iterator<Item = crate::Result<Bezier<2>>> {
    points
        .windows(2)
        .filter(|ends| ends[0] != ends[1])
        .map(Bezier::new)
}

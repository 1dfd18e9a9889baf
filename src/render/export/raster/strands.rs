//! Cuts a hairline into strands, none of which runs beside itself.
//!
//! A hairline is drawn wider than it is, so lines that lie apart come to overlap. Their ink must
//! add up, which it does if they are painted one after the other.

use crate::math::{dot, unit, wedge};
use crate::{StrokeMesh, StrokePoint};

/// The cosine of how far the directions in one strand may differ. It would take half a turn to come back.
const MOST_TURN: f64 = -0.5;

/// Strips that have each triangle of `mesh` once. Neighbours share their edge exactly.
pub(super) fn strands(mesh: &StrokeMesh) -> Vec<&[StrokePoint]> {
    let mut strands = Vec::new();
    for strip in mesh.strips() {
        let (mut start, mut extremes) = (0, None);
        let ribs = (strip.windows(2).enumerate()).filter_map(|(at, pair)| Some((at, rib(pair)?)));
        for (index, rib) in ribs {
            let [rightmost, leftmost] = extremes.get_or_insert([rib; 2]);
            if dot(*rightmost, rib).min(dot(*leftmost, rib)) < MOST_TURN {
                strands.push(&strip[start..index + 2]);
                (start, extremes) = (index, Some([rib; 2]));
            } else if wedge(*leftmost, rib) > 0.0 {
                *leftmost = rib;
            } else if wedge(*rightmost, rib) < 0.0 {
                *rightmost = rib;
            }
        }
        strands.push(&strip[start..]);
    }
    strands
}

/// The direction across the stroke, if two vertices are on its left and right edges at one place.
fn rib(pair: &[StrokePoint]) -> Option<[f64; 2]> {
    let (left, right) = (&pair[0], &pair[1]);
    let is_rib = [left.side, right.side] == [1.0, -1.0] && left.distance == right.distance;
    is_rib.then(|| unit([0, 1].map(|axis| left.position[axis] - right.position[axis])))?
}

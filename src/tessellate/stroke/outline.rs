//! Turns a triangle strip into contours that cover the same points under the non-zero rule.

use super::point::StrokePoint;
use crate::math::Vector;

/// A run of triangles that face one way is bounded by its two sides. No run has more than `longest`
/// triangles, and `turn` gives the sign of each one's area.
pub(crate) fn contours(
    strip: &[StrokePoint],
    longest: usize,
    turn: impl Fn([&StrokePoint; 3]) -> f64,
) -> impl Iterator<Item = impl Iterator<Item = [f64; 3]>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (start, mut facing) = (next, 0.0);
        while let Some([a, b, c]) = strip.get(next..next + 3) {
            let turn = turn([a, b, c]) * if next % 2 == 0 { 1.0 } else { -1.0 };
            if turn * facing < 0.0 || (facing != 0.0 && next - start >= longest) {
                break;
            }
            if turn != 0.0 {
                facing = turn;
            }
            next += 1;
        }
        // Up the right side and down the left, or the other way if the run faces away.
        let side = |parity: usize| {
            strip[start + (start + parity) % 2..next + 2]
                .iter()
                .step_by(2)
        };
        let first = usize::from(facing > 0.0);
        (facing != 0.0).then(|| (side(first).chain(side(1 - first).rev())).map(|at| at.position))
    })
}

/// The sign of a triangle's area, or 0 for a sliver whose sign is noise.
#[inline]
pub(crate) fn turn([a, b, c]: [Vector<2>; 3]) -> f64 {
    let (u, v) = (b - a, c - a);
    let area = u.wedge(v);
    if area.abs() > 1e-9 * (u.dot(u) + v.dot(v)) {
        area.signum()
    } else {
        0.0
    }
}

/// That of a triangle in the path's xy plane.
#[inline]
pub(crate) fn flat_turn([a, b, c]: [&StrokePoint; 3]) -> f64 {
    let flat = |corner: &StrokePoint| Vector([corner.position[0], corner.position[1]]);
    turn([flat(a), flat(b), flat(c)])
}

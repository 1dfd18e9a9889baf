//! The halving that the croppers of curves share.

use crate::Result;
use crate::curve::Bezier;

/// Halves of halves are cut no further than this. Towards an end near the origin they stay precise, so
/// it is enough to come from the largest `f32` down to a fraction of a pixel.
pub(super) const MAX_DEPTH: u32 = 160;

/// Gives `visit` each piece and its depth, in the curve's order. It returns the two halves of a
/// piece that is still too coarse, and must stop at some depth.
pub(super) fn descend<P>(
    whole: P,
    mut visit: impl FnMut(P, u32) -> Result<Option<[P; 2]>>,
) -> Result<()> {
    let mut pending = Vec::new();
    let mut next = Some((whole, 0));
    while let Some((piece, depth)) = next {
        next = match visit(piece, depth)? {
            Some([first, second]) => {
                pending.push((second, depth + 1));
                Some((first, depth + 1))
            }
            None => pending.pop(),
        };
    }
    Ok(())
}

/// [`descend`]s a plane curve whose pieces each lie inside the hull of their control points.
/// `take` returns a piece that is to be halved.
pub(super) fn halve(
    curve: &Bezier<2>,
    mut take: impl FnMut(Bezier<2>, u32) -> Result<Option<Bezier<2>>>,
) -> Result<()> {
    let mut visit = |piece, depth| match take(piece, depth)? {
        Some(piece) => Ok(Some([
            piece.subinterval(0.0, 0.5)?,
            piece.subinterval(0.5, 1.0)?,
        ])),
        None => Ok(None),
    };
    if curve.weights().all(|weight| weight > 0.0) {
        return descend(curve.clone(), visit);
    }
    let mut pieces = curve.positive_pieces().into_iter();
    pieces.try_for_each(|(_, piece)| descend(piece, &mut visit))
}

/// The sides of a polygon, but for those of no length.
pub(super) fn lines(points: &[[f64; 2]]) -> impl Iterator<Item = Result<Bezier<2>>> {
    points
        .windows(2)
        .filter(|ends| ends[0] != ends[1])
        .map(Bezier::new)
}

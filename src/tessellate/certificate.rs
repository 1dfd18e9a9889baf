//! Decides whether a chord may stand for a piece of curve.

use crate::curve::Bezier;
use crate::math::distance_to_segment;
use crate::view::{ClipFrame, walls};

/// A homogeneous control point: coordinates times weight, and the weight.
type Control<const D: usize> = ([f64; D], f64);

/// Bounds the distance between a piece and its chord, both ways, in model units.
pub(crate) fn model_error<const D: usize>(piece: &Bezier<D>) -> f64 {
    // Negating every weight changes no point, so the denominator may be taken as positive.
    let sign = piece.weights().next().map_or(1.0, f64::signum);
    let controls = (piece.homogeneous()).map(|(point, w)| (point.map(|x| x * sign), w * sign));
    deviation(&controls.collect::<Vec<_>>())
}

/// The same bound in pixels, or 0 for a piece that is wholly out of view.
pub(crate) fn pixel_error<const D: usize>(
    piece: &Bezier<D>,
    frame: &ClipFrame,
    margin: f64,
) -> f64 {
    let on_screen = frame.controls(piece).map(|point| frame.in_pixels(point));
    let on_screen: Vec<[f64; 4]> = on_screen.collect();

    // The piece and its chord both lie in the hull of the control points.
    let heights = |point: &[f64; 4]| walls(*point, frame.half.map(|half| half + margin));
    if (0..6).any(|plane| on_screen.iter().all(|point| heights(point)[plane] < 0.0)) {
        return 0.0;
    }
    // A curve under a camera is a rational 2D curve whose weights are the clip w.
    deviation(
        &on_screen
            .iter()
            .map(|&[x, y, _, w]| ([x, y], w))
            .collect::<Vec<_>>(),
    )
}

/// Distance to a segment is convex, so the curve's is at most a blend of its control points'.
/// It is to the segment, not its line, because a collinear curve can overshoot its own ends.
/// The curve runs from one end of the chord to the other, so the bound also holds in reverse.
fn deviation<const D: usize>(controls: &[Control<D>]) -> f64 {
    let weights = || controls.iter().map(|(_, weight)| *weight);
    if !weights().all(|weight| weight > 0.0) {
        return f64::INFINITY;
    }
    let position = |(point, weight): &Control<D>| point.map(|x| x / weight);
    let degree = controls.len() - 1;
    let (start, end) = (position(&controls[0]), position(&controls[degree]));
    let distances =
        (controls.iter()).map(|control| distance_to_segment(position(control), start, end));
    let farthest = distances.fold(0.0, f64::max);

    // The end points are on the chord, and have at least this share of every blend.
    let lightest_end = controls[0].1.min(controls[degree].1);
    let end_share = 0.5f64.powi(degree as i32 - 1) * lightest_end / weights().fold(0.0, f64::max);
    farthest * (1.0 - end_share).max(0.0)
}

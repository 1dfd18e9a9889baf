//! Closed polygons in whole steps of a [`Grid`](super::Grid), on which every test is exact.

use i_triangle::i_overlay::i_float::int::point::IntPoint;
use i_triangle::i_overlay::i_shape::flat::buffer::FlatContoursBuffer;

pub(crate) type Outline = FlatContoursBuffer<i32>;
pub(super) type Point = IntPoint<i32>;

pub(crate) fn polygons(outline: &Outline) -> impl Iterator<Item = &[Point]> {
    (outline.ranges.iter()).map(|range| &outline.points[range.clone()])
}

/// The ends of each side, from the one that closes the polygon on.
pub(super) fn sides(polygon: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    let mut from = polygon.last().copied().unwrap_or(Point::ZERO);
    (polygon.iter()).map(move |&to| [std::mem::replace(&mut from, to), to])
}

/// Twice the area of a triangle. It is positive if x turns towards y.
pub(super) fn turn([a, b, c]: [Point; 3]) -> i64 {
    (b - a).cross_product(c - a)
}

//! Axis-aligned boxes.

use super::array::{largest, safe_length};
use super::blend::Blend;
use super::convert::IntoPoint;

/// An axis-aligned box, its faces included.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds<const D: usize> {
    /// The least value of each coordinate.
    pub min: [f64; D],
    /// The greatest value of each coordinate.
    pub max: [f64; D],
}

impl<const D: usize> Bounds<D> {
    pub(crate) const EMPTY: Self = Self {
        min: [f64::INFINITY; D],
        max: [f64::NEG_INFINITY; D],
    };

    pub(crate) fn at(point: [f64; D]) -> Self {
        Self {
            min: point,
            max: point,
        }
    }

    pub(crate) fn around(points: impl IntoIterator<Item = [f64; D]>) -> Self {
        let boxes = points.into_iter().map(Self::at);
        boxes.fold(Self::EMPTY, Self::union)
    }

    /// The smallest box that holds both.
    #[must_use]
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: self.min.combine(other.min, f64::min),
            max: self.max.combine(other.max, f64::max),
        }
    }

    /// Whether the point is in the box.
    pub fn contains(&self, point: impl IntoPoint<D>) -> bool {
        self.intersects(&Self::at(point.into_point()))
    }

    /// Whether the two boxes share a point.
    pub fn intersects(&self, other: &Self) -> bool {
        (0..D).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The length of each side.
    pub fn size(&self) -> [f64; D] {
        self.max.minus(self.min)
    }

    /// The middle of the box.
    pub fn center(&self) -> [f64; D] {
        self.min.combine(self.max, f64::midpoint)
    }

    pub(crate) fn grown(self, margin: f64) -> Self {
        Self {
            min: self.min.map(|x| x - margin),
            max: self.max.map(|x| x + margin),
        }
    }

    /// The box that reaches `half` either way from the origin.
    pub(crate) fn centered(half: [f64; D]) -> Self {
        let min = half.map(|x| -x);
        Self { min, max: half }
    }

    /// Whether all of the other box is in this one.
    pub(crate) fn holds(&self, inner: Self) -> bool {
        (0..D).all(|axis| self.min[axis] <= inner.min[axis] && inner.max[axis] <= self.max[axis])
    }

    /// `None` if the two share no point.
    pub(crate) fn overlap(self, other: Self) -> Option<Self> {
        let min = self.min.combine(other.min, f64::max);
        let max = self.max.combine(other.max, f64::min);
        (0..D)
            .all(|axis| min[axis] <= max[axis])
            .then_some(Self { min, max })
    }

    /// The largest magnitude of any coordinate.
    pub(crate) fn extent(self) -> f64 {
        largest(self.min).max(largest(self.max))
    }

    /// The length from corner to corner, or zero if it holds nothing.
    pub(crate) fn diagonal(self) -> f64 {
        safe_length(self.size().map(|side| side.max(0.0)))
    }

    pub(crate) fn distance_to(self, point: [f64; D]) -> f64 {
        let (min, max) = (self.min.minus(point), self.max.minus(point));
        Self { min, max }.distance_from_origin()
    }

    pub(crate) fn distance_from_origin(self) -> f64 {
        safe_length(
            self.min
                .combine(self.max, |min, max| min.max(-max).max(0.0)),
        )
    }
}

impl Bounds<2> {
    /// One bit for each side that a point lies beyond, as in Cohen–Sutherland clipping.
    pub(crate) fn sides_beyond(self, [x, y]: [f64; 2]) -> u8 {
        u8::from(x < self.min[0])
            | u8::from(x > self.max[0]) << 1
            | u8::from(y < self.min[1]) << 2
            | u8::from(y > self.max[1]) << 3
    }
}

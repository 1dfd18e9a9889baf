//! Arithmetic in space, for the code that bounds and shades surfaces.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vector<const D: usize = 3>(pub [f64; D]);

impl<const D: usize> Vector<D> {
    pub const ZERO: Self = Self([0.0; D]);

    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.0.iter().zip(other.0).map(|(a, b)| a * b).sum()
    }

    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The largest coordinate, without its sign.
    #[inline]
    pub fn largest(self) -> f64 {
        self.0.iter().fold(0.0, |high, value| value.abs().max(high))
    }

    /// The same direction at length 1, or zero if there is no direction.
    #[inline]
    pub fn unit(self) -> Self {
        // Dividing first keeps the squares in range.
        let scaled = self / self.largest();
        match scaled.length() {
            length if length.is_finite() => scaled / length,
            _ => Self::ZERO,
        }
    }

    pub fn distance_to_segment(self, from: Self, to: Self) -> f64 {
        let (chord, arm) = (to - from, self - from);
        let along = arm.dot(chord) / chord.dot(chord).max(f64::MIN_POSITIVE);
        (arm - chord * along.clamp(0.0, 1.0)).length()
    }
}

impl Vector {
    #[inline]
    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }
}

impl Vector<4> {
    /// The first three coordinates of a homogeneous point, and its weight.
    #[inline]
    pub fn parts(self) -> (Vector, f64) {
        let [x, y, z, w] = self.0;
        (Vector([x, y, z]), w)
    }
}

impl<const D: usize> Add for Vector<D> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|axis| self.0[axis] + other.0[axis]))
    }
}

impl<const D: usize> Sub for Vector<D> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|axis| self.0[axis] - other.0[axis]))
    }
}

impl<const D: usize> Mul<f64> for Vector<D> {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|axis| self.0[axis] * factor))
    }
}

impl<const D: usize> Div<f64> for Vector<D> {
    type Output = Self;

    #[inline]
    fn div(self, divisor: f64) -> Self {
        Self(from_fn(|axis| self.0[axis] / divisor))
    }
}

impl<const D: usize> Sum for Vector<D> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

//! An array with operators, for formulas too long to read as nested calls.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::array;
use super::blend::Blend;

/// Each method is the function of the same name on arrays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vector<const D: usize = 3>(pub [f64; D]);

impl<const D: usize> Vector<D> {
    pub const ZERO: Self = Self([0.0; D]);

    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        array::dot(self.0, other.0)
    }

    #[inline]
    pub fn length(self) -> f64 {
        array::length(self.0)
    }

    #[inline]
    pub fn safe_length(self) -> f64 {
        array::safe_length(self.0)
    }

    #[inline]
    pub fn largest(self) -> f64 {
        array::largest(self.0)
    }

    #[inline]
    pub fn unit(self) -> Option<Self> {
        array::unit(self.0).map(Self)
    }

    #[inline]
    pub fn unit_or_zero(self) -> Self {
        self.unit().unwrap_or(Self::ZERO)
    }

    /// Equal for equal points. Adding zero removes the sign of a zero.
    #[inline]
    pub fn bits(self) -> [u64; D] {
        self.0.map(|coordinate| (coordinate + 0.0).to_bits())
    }

    #[inline]
    pub fn distance_to_segment(self, start: Self, end: Self) -> f64 {
        array::distance_to_segment(self.0, start.0, end.0)
    }
}

impl Vector<2> {
    #[inline]
    pub fn wedge(self, other: Self) -> f64 {
        array::wedge(self.0, other.0)
    }

    /// A quarter turn from x towards y.
    #[inline]
    pub fn left(self) -> Self {
        let [x, y] = self.0;
        Self([-y, x])
    }
}

impl Vector {
    #[inline]
    pub fn cross(self, other: Self) -> Self {
        Self(array::cross(self.0, other.0))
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
        Self(self.0.plus(other.0))
    }
}

impl<const D: usize> Sub for Vector<D> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.minus(other.0))
    }
}

impl<const D: usize> Neg for Vector<D> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<const D: usize> Mul<f64> for Vector<D> {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(self.0.times(factor))
    }
}

impl<const D: usize> Div<f64> for Vector<D> {
    type Output = Self;

    #[inline]
    fn div(self, divisor: f64) -> Self {
        Self(self.0.over(divisor))
    }
}

impl<const D: usize> Sum for Vector<D> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

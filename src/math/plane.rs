//! Affine functions of position.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::vector::Vector;

/// The function `normal · point + offset`, or the plane where it is zero. The normal need not be
/// of unit length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plane {
    pub normal: Vector,
    pub offset: f64,
}

impl Plane {
    pub const ZERO: Self = Self::constant(0.0);

    pub const fn constant(offset: f64) -> Self {
        let normal = Vector::ZERO;
        Self { normal, offset }
    }

    /// One row of a matrix that is given by its columns.
    pub fn row(columns: &[[f64; 4]; 4], row: usize) -> Self {
        let (normal, offset) = Vector(columns.map(|column| column[row])).parts();
        Self { normal, offset }
    }

    #[inline]
    pub fn at(&self, point: Vector) -> f64 {
        self.normal.dot(point) + self.offset
    }

    /// The value at a homogeneous point, times its weight.
    #[inline]
    pub fn at_weighted(&self, (point, weight): ([f64; 3], f64)) -> f64 {
        self.normal.dot(Vector(point)) + self.offset * weight
    }

    /// The least value over the hull of some points.
    pub fn lowest(&self, points: impl Iterator<Item = impl Into<Vector>>) -> f64 {
        let values = points.map(|point| self.at(point.into()));
        values.fold(f64::INFINITY, f64::min)
    }
}

impl Add for Plane {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (normal, offset) = (self.normal + other.normal, self.offset + other.offset);
        Self { normal, offset }
    }
}

impl Sub for Plane {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Plane {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Mul<f64> for Plane {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let (normal, offset) = (self.normal * factor, self.offset * factor);
        Self { normal, offset }
    }
}

impl Div<f64> for Plane {
    type Output = Self;

    fn div(self, divisor: f64) -> Self {
        let (normal, offset) = (self.normal / divisor, self.offset / divisor);
        Self { normal, offset }
    }
}

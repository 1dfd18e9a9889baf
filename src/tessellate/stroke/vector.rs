//! The little linear algebra that strokes need.

use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};

/// A point or direction in the plane of a stroke.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Vector {
    pub x: f64,
    pub y: f64,
}

impl Vector {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Positive if `other` points to the left of this vector.
    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub fn left(self) -> Self {
        Self::new(-self.y, self.x)
    }

    pub fn length(self) -> f64 {
        length([self.x, self.y, 0.0])
    }

    pub fn unit(self) -> Option<Self> {
        let length = self.length();
        length.is_normal().then(|| self * length.recip())
    }

    pub fn distance_to_segment(self, start: Self, end: Self) -> f64 {
        let (offset, chord) = (self - start, end - start);
        let direction = chord.unit().unwrap_or_default();
        (offset - direction * offset.dot(direction).min(chord.length()).max(0.0)).length()
    }
}

impl Add for Vector {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Vector {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Vector {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    fn mul(self, scale: f64) -> Self {
        Self::new(self.x * scale, self.y * scale)
    }
}

pub(super) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub(super) fn length(a: [f64; 3]) -> f64 {
    match dot(a, a) {
        square if square.is_normal() => square.sqrt(),
        _ => a[0].hypot(a[1]).hypot(a[2]),
    }
}

/// The least and greatest singular values of a matrix with these two columns, or rows.
pub(crate) fn stretches(a: [f64; 3], b: [f64; 3]) -> [f64; 2] {
    let scale = length(a).max(length(b));
    if scale == 0.0 {
        return [0.0; 2];
    }
    let [a, b] = [a, b].map(|column| column.map(|value| value / scale));
    let spread = ((dot(a, a) - dot(b, b)) / 2.0).hypot(dot(a, b));
    let most = (f64::midpoint(dot(a, a), dot(b, b)) + spread).sqrt();
    [length(cross(a, b)) / most * scale, most * scale]
}

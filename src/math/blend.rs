//! Arithmetic one coordinate at a time, on numbers, points and anything made of them.

/// A value that can be blended with another, one coordinate at a time.
pub(crate) trait Blend: Copy {
    fn combine(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self;

    /// Steps from the nearer end, so that it is exact at 0, at 1 and between equal values.
    #[inline]
    fn lerp(self, other: Self, t: f64) -> Self {
        let (near, far, step) = if t <= 0.5 {
            (self, other, t)
        } else {
            (other, self, 1.0 - t)
        };
        // Scaling before subtracting cannot overflow.
        near.combine(far, |a, b| a + (step * b - step * a))
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        self.combine(other, |a, b| a + b)
    }

    #[inline]
    fn minus(self, other: Self) -> Self {
        self.combine(other, |a, b| a - b)
    }

    #[inline]
    fn abs(self) -> Self {
        self.combine(self, |a, _| a.abs())
    }

    #[inline]
    fn zeroed(self) -> Self {
        self.combine(self, |_, _| 0.0)
    }

    #[inline]
    fn times(self, factor: f64) -> Self {
        self.combine(self, |a, _| a * factor)
    }

    #[inline]
    fn over(self, divisor: f64) -> Self {
        self.combine(self, |a, _| a / divisor)
    }
}

impl Blend for f64 {
    #[inline]
    fn combine(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        f(self, other)
    }
}

impl<const D: usize> Blend for [f64; D] {
    #[inline]
    fn combine(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        std::array::from_fn(|axis| f(self[axis], other[axis]))
    }
}

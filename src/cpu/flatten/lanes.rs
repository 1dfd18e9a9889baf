//! Arithmetic on several curves at once.
//!
//! Everything here and in its callers is inlined into `dispatch!`, which is what compiles it for
//! each instruction set.

use fearless_simd::prelude::*;

/// A vector of `f32` or `f64`.
pub(super) trait Lanes<S: Simd>: SimdFloat<S, Element: From<f32> + Into<f64>> {
    #[inline(always)]
    fn of(simd: S, value: f32) -> Self {
        Self::splat(simd, value.into())
    }

    /// One step of de Casteljau's algorithm, given `t` and `1 - t`.
    #[inline(always)]
    fn blend(self, other: Self, [t, rest]: [Self; 2]) -> Self {
        other.mul_add(t, self * rest)
    }

    #[inline(always)]
    fn dot<const D: usize>(a: &[Self; D], b: &[Self; D], axes: usize) -> Self {
        let mut sum = a[0] * b[0];
        for axis in 1..axes {
            sum = a[axis].mul_add(b[axis], sum);
        }
        sum
    }
}

impl<S: Simd, V: SimdFloat<S, Element: From<f32> + Into<f64>>> Lanes<S> for V {}

/// Like `std::array::from_fn`, which is not always inlined.
macro_rules! each {
    ($axis:ident in $len:expr, $zero:expr => $value:expr) => {{
        let mut values = [$zero; $len];
        for ($axis, slot) in values.iter_mut().enumerate() {
            *slot = $value;
        }
        values
    }};
}
pub(super) use each;

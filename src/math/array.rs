//! Arithmetic on arrays as vectors.

use super::control::Blend;

pub(super) fn dot<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn cross(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The coordinates of `v` along the unit vector `axis` and along its left normal.
pub(super) fn in_frame(axis: [f64; 2], v: [f64; 2]) -> [f64; 2] {
    [dot(axis, v), cross(axis, v)]
}

/// The largest magnitude of any coordinate.
pub(super) fn largest<const D: usize>(v: [f64; D]) -> f64 {
    v.iter().fold(0.0, |most, x| x.abs().max(most))
}

/// The length, also where its square would overflow or underflow.
pub(super) fn norm<const D: usize>(v: [f64; D]) -> f64 {
    let square = dot(v, v);
    if (1e-280..1e280).contains(&square) {
        square.sqrt()
    } else {
        v.iter().fold(0.0, |length, &x| x.hypot(length))
    }
}

pub(super) fn distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    norm(a.minus(b))
}

/// The direction of `v`, unless it is zero or not finite.
pub(super) fn unit<const D: usize>(v: [f64; D]) -> Option<[f64; D]> {
    let length = norm(v);
    (length > 0.0 && length.is_finite()).then(|| v.over(length))
}

/// A power of two near `size`, by which numbers divide without rounding.
pub(super) fn binade(size: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(size.clamp(f64::MIN_POSITIVE, f64::MAX).to_bits() & EXPONENT)
}

//! Products, lengths and distances of arrays taken as vectors.

use std::ops::Range;

use super::blend::Blend;

/// Squared lengths that have lost nothing to overflow or underflow, with room for one more product.
const SAFE_SQUARES: Range<f64> = 1e-250..1e250;

#[inline]
pub(crate) fn dot<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    (0..D).map(|axis| a[axis] * b[axis]).sum()
}

#[inline]
pub(crate) fn cross([a, b, c]: [f64; 3], [x, y, z]: [f64; 3]) -> [f64; 3] {
    [b * z - c * y, c * x - a * z, a * y - b * x]
}

/// The signed area that two vectors of the plane span: positive if `b` points to the left of `a`.
#[inline]
pub(crate) fn wedge(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The coordinates of `v` along the unit vector `axis` and along its left normal.
#[inline]
pub(crate) fn in_frame(axis: [f64; 2], v: [f64; 2]) -> [f64; 2] {
    [dot(axis, v), wedge(axis, v)]
}

/// The largest magnitude of any coordinate.
#[inline]
pub(crate) fn largest<const D: usize>(v: [f64; D]) -> f64 {
    v.iter().fold(0.0, |most, x| x.abs().max(most))
}

/// For vectors whose square is known to be in range. It has no branch.
#[inline]
pub(crate) fn length<const D: usize>(v: [f64; D]) -> f64 {
    dot(v, v).sqrt()
}

/// The length, also where its square would overflow or underflow.
#[inline]
pub(crate) fn safe_length<const D: usize>(v: [f64; D]) -> f64 {
    match dot(v, v) {
        square if SAFE_SQUARES.contains(&square) => square.sqrt(),
        _ => v.iter().fold(0.0, |length, &x| x.hypot(length)),
    }
}

/// The distance between two points, at any scale.
#[inline]
pub(crate) fn distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    safe_length(a.minus(b))
}

/// The direction of `v` at any scale, unless it is zero or not finite.
#[inline]
pub(crate) fn unit<const D: usize>(v: [f64; D]) -> Option<[f64; D]> {
    let square = dot(v, v);
    if SAFE_SQUARES.contains(&square) {
        return Some(v.over(square.sqrt()));
    }
    let scaled = v.over(largest(v));
    let length = length(scaled);
    length.is_finite().then(|| scaled.over(length))
}

/// Measures to the segment, not its line, at any scale.
#[inline]
pub(crate) fn distance_to_segment<const D: usize>(
    point: [f64; D],
    start: [f64; D],
    end: [f64; D],
) -> f64 {
    let gap = |arm: [f64; D], chord: [f64; D]| {
        let along = dot(arm, chord) / dot(chord, chord).max(f64::MIN_POSITIVE);
        length(arm.minus(chord.times(along.clamp(0.0, 1.0))))
    };
    let (arm, chord) = (point.minus(start), end.minus(start));
    if SAFE_SQUARES.contains(&(dot(arm, arm) + dot(chord, chord))) {
        return gap(arm, chord);
    }
    match largest(arm).max(largest(chord)) {
        size if size == 0.0 || size.is_infinite() => size,
        size => gap(arm.over(size), chord.over(size)) * size,
    }
}

/// The first `D` coordinates, with zeros for any that are missing.
#[inline]
pub(crate) fn padded<const D: usize>(coordinates: &[f64]) -> [f64; D] {
    std::array::from_fn(|axis| coordinates.get(axis).copied().unwrap_or(0.0))
}

/// A power of two near `size`, by which numbers divide without rounding.
#[inline]
pub(crate) fn binade(size: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(size.clamp(f64::MIN_POSITIVE, f64::MAX).to_bits() & EXPONENT)
}

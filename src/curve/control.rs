//! De Casteljau's algorithm on bare control values.
//!
//! Source: Gerald Farin, *Curves and Surfaces for CAGD*, 5th edition, 2002, chapters 4 and 5.

use smallvec::SmallVec;

use super::shares::{RECURRENCE_DEGREE, from_peak};
use crate::math::Blend;

/// Control values, held inline up to a cubic.
pub(crate) type Controls<T> = SmallVec<[T; 4]>;

/// A point multiplied by its weight, and that weight.
pub(crate) type Weighted<const D: usize> = ([f64; D], f64);

impl<const D: usize> Blend for Weighted<D> {
    #[inline]
    fn combine(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        (self.0.combine(other.0, &f), f(self.1, other.1))
    }
}

/// The ordinary point that a homogeneous one stands for.
#[inline]
pub(super) fn project<const D: usize>((point, weight): Weighted<D>) -> [f64; D] {
    point.over(weight)
}

/// The value at `t`.
pub(crate) fn evaluate<T: Blend>(values: &[T], t: f64) -> T {
    match *values {
        [a] => a,
        [a, b] => a.lerp(b, t),
        [a, b, c] => a.lerp(b, t).lerp(b.lerp(c, t), t),
        [a, b, c, d] => {
            let (ab, bc, cd) = (a.lerp(b, t), b.lerp(c, t), c.lerp(d, t));
            ab.lerp(bc, t).lerp(bc.lerp(cd, t), t)
        }
        _ if values.len() > RECURRENCE_DEGREE + 1 && (0.0..=1.0).contains(&t) => {
            weighted_sum(values, t)
        }
        _ => {
            let mut row = SmallVec::<[T; 8]>::from_slice(values);
            keep_after(&mut row, t);
            row[0]
        }
    }
}

/// Sums offsets from the value that counts most, so that it is exact where `lerp` is.
fn weighted_sum<T: Blend>(values: &[T], t: f64) -> T {
    let degree = values.len() - 1;
    let base = values[(degree as f64 * t).round() as usize];
    let terms = values.iter().zip(from_peak(degree, t));
    let offset = terms.fold(base.zeroed(), |sum, (value, share)| {
        sum.plus(value.times(share).minus(base.times(share)))
    });
    base.plus(offset)
}

/// The control values of the derivative.
pub(super) fn differentiate<T: Blend>(values: &[T]) -> Controls<T> {
    let degree = (values.len() - 1) as f64;
    match values {
        [constant] => Controls::from_elem(constant.zeroed(), 1),
        _ => (values.windows(2))
            .map(|pair| pair[1].minus(pair[0]).times(degree))
            .collect(),
    }
}

/// The coefficients of the powers of `h` in the value at `t + h`, from `h⁰` to the degree.
pub(super) fn taylor<T: Blend>(values: &[T], t: f64) -> impl Iterator<Item = T> + use<T> {
    let mut row = Controls::from_slice(values);
    (0..values.len()).map(move |order| {
        if order > 0 {
            let factor = (row.len() - 1) as f64 / order as f64;
            for i in 1..row.len() {
                row[i - 1] = row[i].minus(row[i - 1]).times(factor);
            }
            row.pop();
        }
        evaluate(&row, t)
    })
}

/// Raises the degree by one.
pub(super) fn elevate<T: Blend>(values: &mut Controls<T>) {
    let count = values.len();
    values.push(values[count - 1]);
    for i in (1..count).rev() {
        values[i] = values[i].lerp(values[i - 1], i as f64 / count as f64);
    }
}

/// The same curve with `origin` moved to zero, each coordinate rounded once.
pub(super) fn rebase<const D: usize>(
    values: &[Weighted<D>],
    origin: [f64; D],
) -> Controls<Weighted<D>> {
    let shift = |&(point, w): &Weighted<D>| (point.combine(origin, |p, o| o.mul_add(-w, p)), w);
    values.iter().map(shift).collect()
}

/// Replaces the values by those of the piece `[0, t]`.
pub(super) fn keep_before<T: Blend>(values: &mut [T], t: f64) {
    for level in 1..values.len() {
        for i in (level..values.len()).rev() {
            values[i] = values[i - 1].lerp(values[i], t);
        }
    }
}

/// Replaces the values by those of the piece `[t, 1]`.
pub(super) fn keep_after<T: Blend>(values: &mut [T], t: f64) {
    for count in (1..values.len()).rev() {
        for i in 0..count {
            values[i] = values[i].lerp(values[i + 1], t);
        }
    }
}

/// The pieces `[0, t]` and `[t, 1]`: the two edges of the triangle.
pub(crate) fn split<T: Blend>(values: &[T], t: f64) -> (Controls<T>, Controls<T>) {
    let mut before = Controls::with_capacity(values.len());
    let mut after = Controls::from_slice(values);
    let row = after.as_mut_slice();
    for count in (0..row.len()).rev() {
        before.push(row[0]);
        for i in 0..count {
            row[i] = row[i].lerp(row[i + 1], t);
        }
    }
    (before, after)
}

/// The piece from `a` to `b`, for any `a` and `b`.
pub(crate) fn restrict<T: Blend>(values: &[T], a: f64, b: f64) -> Controls<T> {
    let mut piece = Controls::from_slice(values);
    let (low, high) = (a.min(b), a.max(b));
    // The larger of the two divisors is never below one half.
    if high >= 1.0 - low {
        keep_before(&mut piece, high);
        keep_after(&mut piece, low / high);
    } else {
        keep_after(&mut piece, low);
        keep_before(&mut piece, (high - low) / (1.0 - low));
    }
    if a > b {
        piece.reverse();
    }
    piece
}

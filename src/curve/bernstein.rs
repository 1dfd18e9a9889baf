//! The Bernstein basis, `B(i, n, t) = C(n, i) tⁱ (1 − t)ⁿ⁻ⁱ`.
//!
//! Source: Rida Farouki, *The Bernstein polynomial basis: a centennial retrospective*, 2012.
//!
//! ```
//! use casteljau::curve::bernstein;
//!
//! assert_eq!(bernstein::values(3, 0.5)?, [0.125, 0.375, 0.375, 0.125]);
//! # Ok::<(), casteljau::Error>(())
//! ```

use super::bezier::{check_degree, check_finite};
use super::control::Controls;
use super::shares::{RECURRENCE_DEGREE, distribute, from_peak};
use crate::Result;
use crate::math::Blend;

/// The binomial coefficient `C(n, k)`, zero for `k > n`.
///
/// It is exact below 2⁵³, and finite for every `n` up to 1,029.
pub fn binomial(n: usize, k: usize) -> f64 {
    if k > n {
        return 0.0;
    }
    let steps = k.min(n - k);
    let (mut exact, mut done) = (1_u128, 0);
    while done < steps
        && let Some(product) = exact.checked_mul((n - done) as u128)
    {
        done += 1;
        exact = product / done as u128;
    }
    let mut rounded = exact as f64;
    while done < steps && rounded.is_finite() {
        rounded *= (n - done) as f64 / (done + 1) as f64;
        done += 1;
    }
    rounded
}

/// `B(i, n, t)`, zero for `i > n`.
///
/// # Errors
/// As [`values`].
pub fn value(i: usize, n: usize, t: f64) -> Result<f64> {
    Ok(values(n, t)?.get(i).copied().unwrap_or(0.0))
}

/// All `n + 1` basis functions of degree `n` at `t`.
///
/// # Errors
/// `n` is above [`MAX_DEGREE`](super::MAX_DEGREE), or `t` or a result is not finite.
pub fn values(n: usize, t: f64) -> Result<Vec<f64>> {
    check_degree(n)?;
    check_finite("the parameter", &[t])?;
    if n > RECURRENCE_DEGREE && (0.0..=1.0).contains(&t) {
        return Ok(from_peak(n, t));
    }
    let mut row = vec![0.0; n + 1];
    row[0] = 1.0;
    for degree in 1..=n {
        for i in (1..=degree).rev() {
            row[i] = (1.0 - t) * row[i] + t * row[i - 1];
        }
        row[0] *= 1.0 - t;
    }
    check_finite("a basis value this far outside [0, 1]", &row)?;
    Ok(row)
}

/// The derivative of `B(i, n, t)` with respect to `t`.
///
/// # Errors
/// As [`values`].
pub fn derivative(i: usize, n: usize, t: f64) -> Result<f64> {
    check_degree(n)?;
    let lower = values(n.saturating_sub(1), t)?;
    let at = |i: Option<usize>| i.and_then(|i| lower.get(i)).copied().unwrap_or(0.0);
    Ok(n as f64 * (at(i.checked_sub(1)) - at(Some(i))))
}

/// The Bernstein coefficients of a product, where `multiply` is linear in each argument.
pub(crate) fn product<A: Copy, B: Copy, T: Blend>(
    a: &[A],
    b: &[B],
    multiply: impl Fn(A, B) -> T,
) -> Controls<T> {
    let (m, n) = (a.len() - 1, b.len() - 1);
    let mut shares = Controls::from_elem(0.0, m.min(n) + 1);
    let coefficient = |k: usize| {
        // The shares `C(m, i) C(n, k − i) / C(m + n, k)` are a hypergeometric distribution.
        let (first, last) = (k.saturating_sub(n), k.min(m));
        let peak = ((k + 1) * (m + 1) / (m + n + 2)).clamp(first, last);
        let shares = &mut shares[..=last - first];
        distribute(shares, peak - first, |offset| {
            let i = first + offset;
            let (above, below) = ((m - i) * (k - i), (i + 1) * (n + i + 1 - k));
            (above as f64, below as f64)
        });
        let term = |i: usize| multiply(a[i], b[k - i]).times(shares[i - first]);
        (first + 1..=last).fold(term(first), |sum, i| sum.plus(term(i)))
    };
    (0..=m + n).map(coefficient).collect()
}

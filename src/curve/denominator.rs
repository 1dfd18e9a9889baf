//! The sign of a rational curve's denominator, found by halving until the weights agree.

use super::control::{Controls, split};
use crate::{Error, Result};

/// Halving further leaves no f64 between the ends of a piece.
pub(super) const MAX_DEPTH: u32 = 52;

/// Fails if the polynomial with these Bernstein coefficients is zero, to within rounding,
/// anywhere on `[0, 1]`.
pub(super) fn check(weights: impl Iterator<Item = f64> + Clone) -> Result<()> {
    let sign = weights.clone().next().map_or(1.0, f64::signum);
    if weights.clone().all(|weight| weight * sign > 0.0) {
        return Ok(());
    }
    // Blending the magnitudes alongside tells how much of a value may be rounding.
    let values: Controls<_> = weights.map(|w| [w * sign, w.abs()]).collect();
    match first_root(&values, 0.0, 1.0, 0) {
        Some(t) => Err(Error::DenominatorRoot { t }),
        None => Ok(()),
    }
}

fn first_root(values: &[[f64; 2]], from: f64, to: f64, depth: u32) -> Option<f64> {
    let noise = 2.0 * values.len() as f64 * f64::EPSILON;
    let positive =
        |[value, magnitude]: [f64; 2]| value > (noise * magnitude).max(f64::MIN_POSITIVE);
    if !positive(values[0]) {
        return Some(from);
    }
    if positive(values[values.len() - 1]) && values.iter().all(|value| value[0] > 0.0) {
        return None;
    }
    if depth == MAX_DEPTH {
        return Some(to);
    }
    let middle = from.midpoint(to);
    let (before, after) = split(values, 0.5);
    let root = first_root(&before, from, middle, depth + 1)
        .or_else(|| first_root(&after, middle, to, depth + 1))?;
    // Nine digits are plenty for a message, and turn 0.4999999999999991 into 0.5.
    Some((root * 1e9).round() / 1e9)
}

//! Roots of functions of one variable.
//!
//! Sources: Lane and Riesenfeld, *Bounds on a polynomial*, 1981, for isolation; Tirupathi
//! Chandrupatla, *A new hybrid quadratic/bisection algorithm for finding the zero of a nonlinear
//! function without using derivatives*, 1997.

use super::control::{Controls, Weighted, evaluate, split};
use super::derivative::heading;
use crate::math::Blend;

/// A zero of `f` between two `(x, f(x))` pairs. Without a change of sign, the better end.
pub(super) fn solve(f: impl Fn(f64) -> f64, from: (f64, f64), to: (f64, f64)) -> f64 {
    // `a` is the newest point, `b` the other end of the bracket, and `c` the one dropped last.
    let ((mut a, mut fa), (mut b, mut fb)) = (from, to);
    let floor = (b - a).abs() * f64::EPSILON * f64::EPSILON;
    let mut step = fa / (fa - fb);
    for _ in 0..200 {
        let least = (f64::EPSILON * a.abs().max(b.abs()) + floor) / (b - a).abs();
        if !(opposite(fa, fb) && least < 0.5) {
            break;
        }
        let x = a + step.clamp(least, 1.0 - least) * (b - a);
        let fx = f(x);
        let (mut c, mut fc) = (a, fa);
        if opposite(fx, fa) {
            (c, fc, b, fb) = (b, fb, a, fa);
        }
        (a, fa) = (x, fx);
        let (place, rise) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        step = if rise * rise < place && (1.0 - rise).powi(2) < 1.0 - place {
            fa / (fb - fa) * (fc / (fb - fc))
                + (c - a) / (b - a) * (fa / (fc - fa)) * (fb / (fc - fb))
        } else {
            0.5
        };
    }
    if fa.abs() <= fb.abs() { a } else { b }
}

pub(super) fn opposite(a: f64, b: f64) -> bool {
    (a < 0.0 && b > 0.0) || (a > 0.0 && b < 0.0)
}

/// Where a polynomial in Bernstein form changes sign inside `(0, 1)`, in order. Roots at which
/// it keeps its sign may be listed too.
pub(super) fn sign_changes(coefficients: &[f64]) -> Vec<f64> {
    let mut roots = Vec::new();
    isolate(coefficients, 0.0, 1.0, &mut roots);
    roots
}

/// Halving never adds a change of sign, so there are at most `n` live pieces at any depth.
fn isolate(values: &[f64], from: f64, to: f64, roots: &mut Vec<f64>) {
    let signed = values.iter().filter(|&&value| value != 0.0);
    let changes = signed
        .clone()
        .zip(signed.skip(1))
        .filter(|&(&a, &b)| opposite(a, b))
        .count();
    let (first, last) = (values[0], values[values.len() - 1]);
    let middle = from.midpoint(to);
    if changes == 0 {
        return;
    }
    if changes == 1 && opposite(first, last) {
        let t = solve(|t| evaluate(values, t), (0.0, first), (1.0, last));
        roots.push(from.lerp(to, t));
    } else if to - from <= f64::EPSILON {
        roots.push(middle);
    } else {
        let (before, after) = split(values, 0.5);
        isolate(&before, from, middle, roots);
        if after[0] == 0.0 {
            roots.push(middle);
        }
        isolate(&after, middle, to, roots);
    }
}

/// 0, 1, and between them in order every `t` at which a coordinate turns back, cusps included.
pub(super) fn monotone_cuts<const D: usize>(controls: &[Weighted<D>]) -> Vec<f64> {
    let heading = heading(controls);
    let mut cuts = vec![0.0, 1.0];
    for axis in 0..D {
        let slopes: Controls<f64> = heading.iter().map(|v| v[axis]).collect();
        isolate(&slopes, 0.0, 1.0, &mut cuts);
    }
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    cuts
}

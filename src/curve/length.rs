//! Arc length and its inverse, by adaptive Gauss–Legendre quadrature.
//!
//! The speed has a kink at a cusp, which quadrature can step over unawares, so the curve is
//! first cut wherever a coordinate turns back.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::control::{
    Controls, Weighted, differentiate, evaluate, project, rebase, restrict, split,
};
use super::roots::{monotone_cuts, solve};
use super::{Bezier, Chain};
use crate::math::{Blend, binade, distance, safe_length};
use crate::{Error, Result};

/// The error allowed in one piece, as a share of the curve's length.
const ACCURACY: f64 = 1e-14;
/// Weights further apart can hide a burst of speed between the nodes.
const WEIGHT_RATIO: f64 = 3.0;
/// Enough halvings to even out any two weights.
const MAX_DEPTH: u32 = 2200;

static COARSE: LazyLock<[(f64, f64); 11]> = LazyLock::new(gauss_legendre);
static FINE: LazyLock<[(f64, f64); 16]> = LazyLock::new(gauss_legendre);

/// Nodes and weights on `[0, 1]`, by Newton's method on the Legendre polynomial.
fn gauss_legendre<const N: usize>() -> [(f64, f64); N] {
    std::array::from_fn(|index| {
        let mut x = (PI * (index as f64 + 0.75) / (N as f64 + 0.5)).cos();
        let mut slope = 1.0;
        for _ in 0..8 {
            let (value, lower) = (1..=N).map(|k| k as f64).fold((1.0, 0.0), |(p, q), k| {
                (((2.0 * k - 1.0) * x * p - (k - 1.0) * q) / k, p)
            });
            slope = N as f64 * (x * value - lower) / (x * x - 1.0);
            x -= value / slope;
        }
        (0.5 - 0.5 * x, 1.0 / ((1.0 - x * x) * slope * slope))
    })
}

/// A piece of a curve, moved to the origin.
struct Piece<const D: usize> {
    range: [f64; 2],
    controls: Controls<Weighted<D>>,
}

impl<const D: usize> Piece<D> {
    fn new(range: [f64; 2], controls: &[Weighted<D>]) -> Self {
        let scale = binade(controls.iter().fold(0.0, |most, c| c.1.abs().max(most)));
        let moved = rebase(controls, project(controls[0]));
        let controls = moved
            .into_iter()
            .map(|control| control.over(scale))
            .collect();
        Self { range, controls }
    }

    fn chord(&self) -> f64 {
        distance(
            project(self.controls[0]),
            project(self.controls[self.controls.len() - 1]),
        )
    }

    fn is_even(&self) -> bool {
        let heaviest = self.controls.iter().fold(0.0, |most, c| c.1.max(most));
        self.controls.iter().all(|c| c.1 * WEIGHT_RATIO >= heaviest)
    }

    /// The length, unless the piece must be halved to get it within `allowed`.
    fn length_within(&self, allowed: f64) -> Option<f64> {
        let chord = self.chord();
        if !self.is_even() {
            // No coordinate turns back, so a short chord means a short piece.
            return (chord <= allowed || !chord.is_finite()).then_some(chord);
        }
        if self.controls.len() <= 2 {
            return Some(chord);
        }
        let fine = self.length_to(1.0, &*FINE);
        let error = (fine - self.length_to(1.0, &*COARSE)).abs();
        let allowed = allowed.max(ACCURACY * fine).max(f64::MIN_POSITIVE);
        (error <= allowed || !error.is_finite()).then_some(fine)
    }

    fn length_to(&self, end: f64, rule: &[(f64, f64)]) -> f64 {
        let rates = differentiate(&self.controls);
        let speed = |t| {
            let (here, (dp, dw)) = (evaluate(&self.controls, t), evaluate(&rates, t));
            safe_length(dp.minus(project(here).times(dw))) / here.1
        };
        end * rule
            .iter()
            .map(|&(t, share)| share * speed(t * end))
            .sum::<f64>()
    }
}

impl<const D: usize> Bezier<D> {
    /// The arc length, to about 13 digits.
    pub fn length(&self) -> f64 {
        self.measured_pieces()
            .iter()
            .map(|(_, length)| length)
            .sum()
    }

    /// The `t` at which the arc length from the start is `length`.
    ///
    /// The other way round is `curve.subinterval(0.0, t)?.length()`.
    ///
    /// # Errors
    /// `length` is negative or more than the curve's.
    pub fn parameter_at_length(&self, length: f64) -> Result<f64> {
        let pieces = self.measured_pieces();
        let (index, rest) = find_share(pieces.iter().map(|piece| piece.1), length)?;
        let (piece, whole) = &pieces[index];
        let excess = |t| piece.length_to(t, &*FINE) - rest;
        let t = solve(excess, (0.0, -rest), (1.0, whole - rest));
        Ok(piece.range[0].lerp(piece.range[1], t))
    }

    /// Pieces in order, on each of which the fine rule is accurate, and their lengths.
    fn measured_pieces(&self) -> Vec<(Piece<D>, f64)> {
        let mut pending = Vec::new();
        for (range, piece) in self.positive_pieces() {
            let local = piece.local_controls();
            for cut in monotone_cuts(&local).windows(2) {
                let range = [cut[0], cut[1]].map(|t| range.start().lerp(*range.end(), t));
                pending.push((Piece::new(range, &restrict(&local, cut[0], cut[1])), 0));
            }
        }
        let allowed = ACCURACY * pending.iter().map(|(piece, _)| piece.chord()).sum::<f64>();
        pending.reverse();
        let mut done = Vec::new();
        while let Some((piece, depth)) = pending.pop() {
            let length = piece.length_within(allowed);
            if let Some(length) = length.or_else(|| (depth == MAX_DEPTH).then(|| piece.chord())) {
                done.push((piece, length));
                continue;
            }
            let [from, to] = piece.range;
            let (before, after) = split(&piece.controls, 0.5);
            pending.push((Piece::new([from.midpoint(to), to], &after), depth + 1));
            pending.push((Piece::new([from, from.midpoint(to)], &before), depth + 1));
        }
        done
    }
}

/// Which of these consecutive lengths holds `length`, and how far into it that is.
fn find_share(lengths: impl Iterator<Item = f64> + Clone, length: f64) -> Result<(usize, f64)> {
    let total: f64 = lengths.clone().sum();
    // The caller's own sum may differ from ours in its last digits.
    if !(0.0..=total * (1.0 + 1e-12)).contains(&length) || !total.is_finite() {
        let reason = format!("{length} is not between 0 and the curve's length, {total}");
        return Err(Error::invalid("length", reason));
    }
    let (mut before, mut last) = (0.0, (0, 0.0));
    for (index, share) in lengths.enumerate() {
        if length <= before + share && (length < total || total == 0.0) {
            return Ok((index, (length - before).min(share)));
        }
        before += share;
        last = (index, share);
    }
    Ok(last)
}

impl<const D: usize> Chain<D> {
    /// The arc length, to about 13 digits.
    pub fn length(&self) -> f64 {
        self.segments().iter().map(Bezier::length).sum()
    }

    /// The parameter at which the arc length from the start is `length`.
    ///
    /// # Errors
    /// `length` is negative or more than the chain's.
    pub fn parameter_at_length(&self, length: f64) -> Result<f64> {
        let lengths: Vec<f64> = self.segments().iter().map(Bezier::length).collect();
        let (index, rest) = find_share(lengths.iter().copied(), length)?;
        Ok(self.parameter(index, self.segments()[index].parameter_at_length(rest)?))
    }
}

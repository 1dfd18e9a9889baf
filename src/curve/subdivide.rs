//! De Casteljau's triangle, the blossom, and the pieces of a curve that they give.
//!
//! Source: Lyle Ramshaw, *Blossoming: a connect-the-dots approach to splines*, 1987.

use std::ops::RangeInclusive;

use super::bezier::{check_finite, exactly};
use super::control::{self, Controls, project};
use super::{Bezier, Chain, denominator};
use crate::math::Blend;
use crate::{Error, Result};

impl<const D: usize> Bezier<D> {
    /// Every step of de Casteljau's algorithm at `t`.
    ///
    /// Row 0 holds the control points, each later row is one shorter, and the last holds the
    /// point on the curve. An entry whose weight is zero lies at infinity and is not finite.
    pub fn de_casteljau(&self, t: f64) -> Vec<Vec<[f64; D]>> {
        let mut table = vec![self.points().collect()];
        let mut row = self.controls.clone();
        while row.len() > 2 {
            step(&mut row, t);
            table.push(row.iter().copied().map(project).collect());
        }
        if row.len() == 2 {
            table.push(vec![self.point(t)]);
        }
        table
    }

    /// The blossom, or polar form: de Casteljau's algorithm with its own parameter at each step.
    ///
    /// # Errors
    /// There is not exactly one parameter for each degree, or the result is not finite.
    pub fn blossom(&self, parameters: impl IntoIterator<Item = f64>) -> Result<[f64; D]> {
        let parameters = exactly("blossom parameters", self.degree(), parameters)?;
        check_finite("a blossom parameter", &parameters)?;
        let mut row = self.controls.clone();
        parameters.into_iter().for_each(|t| step(&mut row, t));
        let point = project(row[0]);
        check_finite("the blossom", &point)?;
        Ok(point)
    }

    /// The pieces `[0, t]` and `[t, 1]`, which meet bit for bit.
    ///
    /// # Errors
    /// `t` is not finite, or lies outside `[0, 1]` beyond a root of the denominator.
    pub fn split(&self, t: f64) -> Result<(Self, Self)> {
        check_finite("the parameter", &[t])?;
        let (before, after) = control::split(&self.controls, t);
        let (before, after) = (Self::from_controls(before)?, Self::from_controls(after)?);
        let joint = self.point(t);
        Ok((
            before.with_ends(self.start(), joint),
            after.with_ends(joint, self.end()),
        ))
    }

    /// The piece from `a` to `b`, as a curve over `[0, 1]`.
    ///
    /// It runs backwards if `a > b` and is a single point if `a = b`. Its ends are
    /// `self.point(a)` and `self.point(b)`, so neighbouring pieces meet bit for bit.
    ///
    /// # Errors
    /// `a` or `b` is not finite, or the piece reaches a root of the denominator outside `[0, 1]`.
    pub fn subinterval(&self, a: f64, b: f64) -> Result<Self> {
        check_finite("an end of the interval", &[a, b])?;
        let piece = Self::from_controls(control::restrict(&self.controls, a, b))?;
        Ok(piece.with_ends(self.point(a), self.point(b)))
    }

    /// The curve cut into pieces whose weights are all positive, each with its range of `t`.
    ///
    /// Only such a piece is sure to lie within the hull of its control points. A curve whose
    /// weights all have one sign is a single piece.
    pub fn positive_pieces(&self) -> Vec<(RangeInclusive<f64>, Self)> {
        let sign = self.controls[0].1.signum();
        let whole: Controls<_> = self.homogeneous().map(|c| c.times(sign)).collect();
        let mut pieces = Vec::new();
        let mut start = self.start();
        let mut pending = vec![(whole, 0.0, 1.0, 0)];
        while let Some((controls, from, to, depth)) = pending.pop() {
            // `denominator::check` made these same halvings, and they ended.
            if depth == denominator::MAX_DEPTH || controls.iter().all(|control| control.1 > 0.0) {
                let end = match pending.last() {
                    Some((next, ..)) => project(next[0]),
                    None => self.end(),
                };
                pieces.push((from..=to, Self::unchecked(controls, [start, end])));
                start = end;
            } else {
                let middle = f64::midpoint(from, to);
                let (before, after) = control::split(&controls, 0.5);
                pending.push((after, middle, to, depth + 1));
                pending.push((before, from, middle, depth + 1));
            }
        }
        pieces
    }
}

fn step<T: Blend>(row: &mut Controls<T>, t: f64) {
    for i in 1..row.len() {
        row[i - 1] = row[i - 1].lerp(row[i], t);
    }
    row.pop();
}

impl<const D: usize> Chain<D> {
    /// The open chain from parameter `a` to `b`, which keeps its parameter values.
    ///
    /// If `a > b` it is the piece from `b` to `a`, [reversed](Chain::reversed). If `a = b` it is
    /// a single point over `[0, 1]`.
    ///
    /// # Errors
    /// `a` or `b` is outside the [domain](Chain::domain).
    pub fn subinterval(&self, a: f64, b: f64) -> Result<Self> {
        let domain = self.domain();
        if !domain.contains(&a) || !domain.contains(&b) {
            let reason = format!("{a} to {b} is not within the chain's domain, {domain:?}");
            return Err(Error::invalid("interval", reason));
        }
        if a > b {
            return Ok(self.subinterval(b, a)?.reversed());
        }
        let ((first, from), (mut last, mut to)) = (self.locate(a), self.locate(b));
        if to == 0.0 && last > first {
            (last, to) = (last - 1, 1.0);
        }
        let piece = |index: usize| {
            let from = if index == first { from } else { 0.0 };
            let to = if index == last { to } else { 1.0 };
            self.segments()[index].subinterval(from, to)
        };
        let chain = Self::new((first..=last).map(piece).collect::<Result<Vec<_>>>()?)?;
        if a == b {
            return Ok(chain);
        }
        let joints = (first + 1..=last).map(|index| self.break_at(index));
        chain.with_breaks([a].into_iter().chain(joints).chain([b]))
    }

    /// The open chains before and after parameter `u`, which meet bit for bit.
    ///
    /// # Errors
    /// `u` is outside the [domain](Chain::domain).
    pub fn split(&self, u: f64) -> Result<(Self, Self)> {
        let (start, end) = self.domain().into_inner();
        Ok((self.subinterval(start, u)?, self.subinterval(u, end)?))
    }
}

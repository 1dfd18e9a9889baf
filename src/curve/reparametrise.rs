//! Other control points or another parameter for the same shape.
//!
//! Source for composition: *Composing Bézier simplexes*, ACM Transactions on Graphics 7(3), 1988.

use super::bernstein::{binomial, product};
use super::bezier::check_degree;
use super::control::{self, Controls};
use super::{Bezier, Chain};
use crate::Result;
use crate::math::Blend;

impl<const D: usize> Bezier<D> {
    /// The same curve, walked from its end to its start.
    #[must_use]
    pub fn reversed(&self) -> Self {
        let mut curve = self.clone();
        curve.controls.reverse();
        curve.ends.reverse();
        curve
    }

    /// The same curve with its degree raised by `amount`.
    ///
    /// # Errors
    /// The new degree is above [`MAX_DEGREE`](super::MAX_DEGREE).
    pub fn elevated(&self, amount: usize) -> Result<Self> {
        check_degree(self.degree().saturating_add(amount))?;
        let mut controls = self.controls.clone();
        (0..amount).for_each(|_| control::elevate(&mut controls));
        Ok(Self::unchecked(controls, self.ends))
    }

    /// This curve over `start ≤ u ≤ end` in place of `[0, 1]`, as a chain of one segment.
    ///
    /// # Errors
    /// `start` is not below `end`, or either is not finite.
    pub fn over(self, start: f64, end: f64) -> Result<Chain<D>> {
        Chain::from(self).with_breaks([start, end])
    }

    /// The curve `t ↦ self(inner(t))`, whose degree is the product of the two degrees.
    ///
    /// # Errors
    /// That degree is above [`MAX_DEGREE`](super::MAX_DEGREE), or `inner` leaves `[0, 1]` and
    /// reaches a root of the denominator.
    pub fn compose(&self, inner: &Bezier<1>) -> Result<Self> {
        let degree = self.degree();
        check_degree(degree * inner.degree())?;
        let heaviest = inner.weights().fold(0.0, |most, w| w.abs().max(most));
        let (rising, falling): (Controls<f64>, Controls<f64>) = (inner.homogeneous())
            .map(|([x], w)| (x / heaviest, (w - x) / heaviest))
            .unzip();
        // Horner's rule for `Σ C(n, i) risingⁱ fallingⁿ⁻ⁱ bᵢ`. The binomials reach 2ⁿ, so the
        // sum is kept scaled to the middle of that range.
        let scale = 0.5_f64.powi(degree as i32 / 2);
        let mut power = Controls::from_elem(1.0, 1);
        let mut sum = Controls::from_elem(self.controls[0].times(scale), 1);
        for (i, point) in self.homogeneous().enumerate().skip(1) {
            power = product(&power, &rising, |a, b| a * b);
            sum = product(&sum, &falling, Blend::times);
            let share = binomial(degree, i) * scale;
            for (total, power) in sum.iter_mut().zip(&power) {
                *total = total.plus(point.times(share * power));
            }
        }
        let rational = self.is_rational() || inner.is_rational();
        let unscaled = sum.into_iter().map(|control| control.over(scale));
        let curve =
            Self::from_homogeneous(unscaled.map(|(p, w)| (p, if rational { w } else { 1.0 })))?;
        Ok(curve.with_ends(self.point(inner.start()[0]), self.point(inner.end()[0])))
    }
}

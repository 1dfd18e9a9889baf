//! Conversion to and from powers of `t`.

use super::bezier::{check_degree, check_finite};
use super::control::{self};
use super::{Bezier, IntoPoint};
use crate::math::Blend;
use crate::{Error, Result};

/// A curve as `(a₀ + a₁t + a₂t² + …) / (w₀ + w₁t + …)`.
///
/// This form loses about half a digit a degree, so keep to [`Bezier`] above degree 20 or so.
///
/// ```
/// use casteljau::curve::PowerBasis;
///
/// let parabola = PowerBasis::new([[0, 0], [1, 0], [0, 1]]).to_bezier()?;
/// assert_eq!(parabola.point(0.5), [0.5, 0.25]);
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PowerBasis<const D: usize> {
    coefficients: Vec<[f64; D]>,
    denominator: Vec<f64>,
}

impl<const D: usize> PowerBasis<D> {
    /// The polynomial with these coefficients, the constant first.
    pub fn new(coefficients: impl IntoIterator<Item = impl IntoPoint<D>>) -> Self {
        let coefficients = coefficients.into_iter().map(IntoPoint::into_point);
        Self {
            coefficients: coefficients.collect(),
            denominator: vec![1.0],
        }
    }

    /// Sets the coefficients of the denominator, the constant first. The default is `[1]`.
    #[must_use]
    pub fn with_denominator(mut self, coefficients: impl IntoIterator<Item = f64>) -> Self {
        self.denominator = coefficients.into_iter().collect();
        self
    }

    /// The coefficients of the numerator, the constant first.
    pub fn coefficients(&self) -> &[[f64; D]] {
        &self.coefficients
    }

    /// The coefficients of the denominator, the constant first.
    pub fn denominator(&self) -> &[f64] {
        &self.denominator
    }

    /// The same curve in Bernstein form.
    ///
    /// # Errors
    /// There are no coefficients or more than [`MAX_DEGREE`](super::MAX_DEGREE) + 1, one is not finite, or the
    /// denominator has a root on `[0, 1]`.
    pub fn to_bezier(&self) -> Result<Bezier<D>> {
        if self.coefficients.is_empty() {
            return Err(Error::NoPoints);
        }
        let degree = self.coefficients.len().max(self.denominator.len()) - 1;
        check_degree(degree)?;
        check_finite("a coefficient", self.coefficients.as_flattened())?;
        check_finite("a coefficient of the denominator", &self.denominator)?;
        let coefficient = |power: usize| {
            let above = self.coefficients.get(power).copied().unwrap_or([0.0; D]);
            (above, self.denominator.get(power).copied().unwrap_or(0.0))
        };
        // Horner's rule for `Σ C(i, j) / C(n, j) aⱼ`.
        Bezier::from_homogeneous((0..=degree).map(|i| {
            (0..i).rev().fold(coefficient(i), |sum, j| {
                coefficient(j).plus(sum.times((i - j) as f64).over((degree - j) as f64))
            })
        }))
    }
}

impl<const D: usize> Bezier<D> {
    /// The same curve in powers of `t`.
    ///
    /// # Errors
    /// A coefficient overflows: they grow as 3ⁿ, which can happen well below [`MAX_DEGREE`](super::MAX_DEGREE).
    pub fn to_power_basis(&self) -> Result<PowerBasis<D>> {
        let (coefficients, mut denominator): (Vec<_>, Vec<_>) =
            control::taylor(&self.controls, 0.0).unzip();
        check_finite("a power coefficient", coefficients.as_flattened())?;
        check_finite("a power coefficient", &denominator)?;
        if !self.is_rational() {
            denominator.truncate(1);
        }
        Ok(PowerBasis::new(coefficients).with_denominator(denominator))
    }
}

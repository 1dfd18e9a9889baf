//! The curve type: construction, checks and access.

use super::control::{self, Controls, Weighted, project};
use super::{IntoPoint, denominator};
use crate::math::Blend;
use crate::{Error, Result};

/// The highest degree of a [`Bezier`].
pub const MAX_DEGREE: usize = 1024;

/// A Bézier curve in `D` dimensions over `0 ≤ t ≤ 1`, polynomial or rational.
///
/// Every value of this type has a degree from 0 to [`MAX_DEGREE`], finite control points and
/// weights, and a denominator with no root on `[0, 1]`. Up to a cubic it lives on the stack.
///
/// ```
/// use casteljau::curve::Bezier;
///
/// let curve = Bezier::new([[1.0, 1.0], [2.0, 7.0], [8.0, 6.0], [12.0, 2.0]])?;
/// assert_eq!(curve.point(0.25), [2.578125, 4.25]);
/// let (head, tail) = curve.split(0.25)?;
/// assert_eq!(head.end(), tail.start());
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier<const D: usize> {
    pub(super) controls: Controls<Weighted<D>>,
    /// Kept apart because `w·x / w` need not be `x`, and joints must match bit for bit.
    pub(super) ends: [[f64; D]; 2],
    rational: bool,
}

impl<const D: usize> Bezier<D> {
    /// The polynomial curve with these control points.
    ///
    /// # Errors
    /// There are no points, too many, or one that is not finite.
    #[inline]
    pub fn new(points: impl IntoIterator<Item = impl IntoPoint<D>>) -> Result<Self> {
        Self::from_homogeneous(points.into_iter().map(|point| (point.into_point(), 1.0)))
    }

    /// The rational curve with these ordinary (not premultiplied) points and their weights.
    ///
    /// Weights may be zero or negative while the denominator has no root on `[0, 1]`. A point
    /// of weight zero has no effect; [`Bezier::from_homogeneous`] takes points at infinity.
    ///
    /// # Errors
    /// As [`Bezier::from_homogeneous`], or the two lists differ in length.
    pub fn rational(
        points: impl IntoIterator<Item = impl IntoPoint<D>>,
        weights: impl IntoIterator<Item = f64>,
    ) -> Result<Self> {
        let plain = Self::new(points)?;
        let weights = exactly("weights", plain.controls.len(), weights)?;
        let pairs = plain.controls.iter().zip(weights);
        let mut curve = Self::from_homogeneous(pairs.map(|(&(p, _), w)| (p.times(w), w)))?;
        curve.ends = plain.ends;
        Ok(curve)
    }

    /// The curve with these homogeneous control points: each a point already multiplied by
    /// its weight, and that weight.
    ///
    /// # Errors
    /// There are no points or too many, a number is not finite, or the denominator has a root
    /// on `[0, 1]`.
    #[inline]
    pub fn from_homogeneous(points: impl IntoIterator<Item = ([f64; D], f64)>) -> Result<Self> {
        let mut points = points.into_iter();
        let controls: Controls<_> = points.by_ref().take(MAX_DEGREE + 1).collect();
        if controls.len() > MAX_DEGREE {
            check_degree(MAX_DEGREE + points.take(1 << 24).count())?;
        }
        Self::from_controls(controls)
    }

    #[inline]
    pub(super) fn from_controls(controls: Controls<Weighted<D>>) -> Result<Self> {
        let values = controls.as_slice();
        let (Some(&first), Some(&last)) = (values.first(), values.last()) else {
            return Err(Error::NoPoints);
        };
        let mut rational = false;
        for (index, &(point, weight)) in values.iter().enumerate() {
            if !(weight.is_finite() && is_finite(point)) {
                return Err(not_finite(index, weight));
            }
            rational |= weight != 1.0;
        }
        let mut ends = [first.0, last.0];
        if rational {
            denominator::check(values.iter().map(|value| value.1))?;
            ends = [project(first), project(last)];
            if !ends.into_iter().all(is_finite) {
                return Err(Error::not_finite("an end point divided by its weight"));
            }
        }
        Ok(Self {
            controls,
            ends,
            rational,
        })
    }

    /// For control points that keep the invariants by how they were made.
    pub(super) fn unchecked(controls: Controls<Weighted<D>>, ends: [[f64; D]; 2]) -> Self {
        let rational = controls.iter().any(|control| control.1 != 1.0);
        Self {
            controls,
            ends,
            rational,
        }
    }

    /// Moves the end points by what should be no more than rounding, to seal a joint.
    pub(crate) fn with_ends(mut self, start: [f64; D], end: [f64; D]) -> Self {
        for (side, index, point) in [(0, 0, start), (1, self.degree(), end)] {
            let control = &mut self.controls[index];
            if project(*control) != point || !self.rational {
                control.0 = point.times(control.1);
            }
            self.ends[side] = point;
        }
        self
    }

    /// One less than the number of control points.
    #[inline]
    pub fn degree(&self) -> usize {
        self.controls.len() - 1
    }

    /// Whether any weight differs from 1.
    #[inline]
    pub fn is_rational(&self) -> bool {
        self.rational
    }

    /// Each control point multiplied by its weight, and that weight (1 if polynomial).
    #[inline]
    pub fn homogeneous(
        &self,
    ) -> impl ExactSizeIterator<Item = ([f64; D], f64)> + DoubleEndedIterator + Clone {
        self.controls.iter().copied()
    }

    /// The ordinary control points. One of weight zero lies at infinity and is not finite.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [f64; D]> + DoubleEndedIterator + Clone {
        let point = |(index, control)| match index {
            0 => self.start(),
            _ if index == self.degree() => self.end(),
            _ => project(control),
        };
        self.homogeneous().enumerate().map(point)
    }

    /// The weight of each control point.
    pub fn weights(&self) -> impl ExactSizeIterator<Item = f64> + DoubleEndedIterator + Clone {
        self.controls.iter().map(|control| control.1)
    }

    /// The point at `t = 0`, exactly as it was given.
    #[inline]
    pub fn start(&self) -> [f64; D] {
        self.ends[0]
    }

    /// The point at `t = 1`, exactly as it was given.
    #[inline]
    pub fn end(&self) -> [f64; D] {
        self.ends[1]
    }

    /// The point at `t`. Outside `[0, 1]` the curve is extrapolated.
    pub fn point(&self, t: f64) -> [f64; D] {
        match t {
            0.0 => self.start(),
            1.0 => self.end(),
            _ => project(control::evaluate(&self.controls, t)),
        }
    }
}

pub(super) fn check_degree(degree: usize) -> Result<()> {
    if degree <= MAX_DEGREE {
        return Ok(());
    }
    Err(Error::DegreeTooHigh {
        degree,
        limit: MAX_DEGREE,
        by: "a curve",
    })
}

#[inline]
pub(super) fn is_finite<const D: usize>(point: [f64; D]) -> bool {
    point.iter().all(|coordinate| coordinate.is_finite())
}

pub(super) fn check_finite(what: &str, numbers: &[f64]) -> Result<()> {
    if numbers.iter().all(|number| number.is_finite()) {
        Ok(())
    } else {
        Err(Error::not_finite(what))
    }
}

/// Collects a list that must have `count` items, without draining an endless iterator.
pub(super) fn exactly<T>(
    name: &'static str,
    count: usize,
    items: impl IntoIterator<Item = T>,
) -> Result<Controls<T>> {
    const COUNTED: usize = 1 << 20;
    let mut items = items.into_iter();
    let list: Controls<T> = items.by_ref().take(count).collect();
    let found = match items.take(COUNTED).count() {
        0 if list.len() == count => return Ok(list),
        COUNTED => "far more".to_owned(),
        surplus => (list.len() + surplus).to_string(),
    };
    Err(Error::invalid(
        name,
        format!("expected {count}, found {found}"),
    ))
}

#[cold]
pub(super) fn not_finite(index: usize, weight: f64) -> Error {
    if weight.is_finite() {
        Error::not_finite(format!("control point {index}"))
    } else {
        Error::not_finite(format!("weight {index}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_and_its_halves_stay_off_the_heap() -> Result<()> {
        let cubic = Bezier::rational(
            [[1, 1, 0], [2, 7, 1], [8, 6, 2], [12, 2, 3]],
            [1.0, 2.0, 3.0, 1.0],
        )?;
        let (left, right) = cubic.split(0.25)?;
        assert!(
            [cubic, left, right]
                .iter()
                .all(|curve| !curve.controls.spilled())
        );
        Ok(())
    }
}

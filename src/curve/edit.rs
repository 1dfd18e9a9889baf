//! Changes that keep a chain joined, as an editor needs them.

use super::bezier::check_finite;
use super::{Bezier, Chain, IntoPoint};
use crate::math::Blend;
use crate::{Error, Result};

impl<const D: usize> Bezier<D> {
    /// This curve with one control point moved. Its weight stays.
    ///
    /// # Errors
    /// There is no such point, its weight is zero, or `point` is not finite.
    pub fn with_point(&self, index: usize, point: impl IntoPoint<D>) -> Result<Self> {
        let point = point.into_point();
        let weight = self.weights().nth(index).filter(|&weight| weight != 0.0);
        let weight = weight.ok_or_else(|| {
            let reason = format!("{index} is past the last or has no weight");
            Error::invalid("control point", reason)
        })?;
        check_finite("the control point", &point.times(weight))?;
        let mut curve = self.clone();
        curve.controls[index].0 = point.times(weight);
        for (end, end_index) in curve.ends.iter_mut().zip([0, self.degree()]) {
            if index == end_index {
                *end = point;
            }
        }
        Ok(curve)
    }
}

impl<const D: usize> Chain<D> {
    /// This chain with one segment replaced. Its neighbours' ends follow it, across a seam too.
    ///
    /// ```
    /// # use casteljau::curve::Chain;
    /// let circle = Chain::circle([0, 0], 1.0)?;
    /// let pulled = circle.segments()[0].with_point(0, [2, 0])?;
    /// assert_eq!(circle.with_segment(0, pulled)?.end(), [2.0, 0.0]);
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    ///
    /// # Errors
    /// There is no such segment, or it is all of a closed chain and its ends differ.
    pub fn with_segment(mut self, index: usize, segment: Bezier<D>) -> Result<Self> {
        let (count, closed) = (self.segments.len(), self.is_closed());
        if index >= count {
            return Err(Error::invalid(
                "segment",
                format!("{index} is not among the {count}"),
            ));
        }
        let (start, end) = (segment.start(), segment.end());
        self.segments[index] = segment;
        let (before, after) = if closed {
            (count - 1, count - 1)
        } else {
            (index, count - 1 - index)
        };
        // A segment of degree 0 moves whole, and passes the move on.
        for other in (1..=before).map(|step| (index + count - step) % count) {
            let degree = self.segments[other].degree();
            self.segments[other] = self.segments[other].with_point(degree, start)?;
            if degree > 0 {
                break;
            }
        }
        for other in (1..=after).map(|step| (index + step) % count) {
            self.segments[other] = self.segments[other].with_point(0, end)?;
            if self.segments[other].degree() > 0 {
                break;
            }
        }
        if closed && self.segments[(index + count - 1) % count].end() != start {
            return Err(Error::invalid(
                "segment",
                "it would leave a closed chain open",
            ));
        }
        Ok(self)
    }

    /// The same chain with the same parameter and one more joint, at `u`.
    ///
    /// # Errors
    /// `u` is not strictly inside a segment.
    pub fn with_joint(mut self, u: f64) -> Result<Self> {
        let (index, t) = self.locate(u);
        if !(0.0 < t && t < 1.0) {
            return Err(Error::invalid(
                "joint",
                format!("{u} is not inside a segment"),
            ));
        }
        let mut breaks = Vec::from_iter(self.breaks());
        breaks.insert(index + 1, u);
        let (before, after) = self.segments[index].split(t)?;
        self.segments[index] = before;
        self.segments.insert(index + 1, after);
        self.with_breaks(breaks)
    }
}

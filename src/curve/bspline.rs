//! B-splines and NURBS.
//!
//! Sources: Carl de Boor, *On calculating with B-splines*, 1972; Wolfgang Boehm, *Inserting new
//! knots into B-spline curves*, 1980.

use std::ops::RangeInclusive;

use super::bezier::{check_degree, check_finite, exactly, is_finite, not_finite};
use super::control::{Controls, Weighted, project};
use super::{Bezier, Chain, IntoPoint};
use crate::math::Blend;
use crate::{Error, Result};

/// A B-spline in `D` dimensions, polynomial or rational (NURBS), clamped or not.
///
/// It has `degree + 1` more knots than control points. The knots are finite and never decrease,
/// the domain is not empty, and the denominator has no root on it.
///
/// ```
/// use casteljau::curve::BSpline;
///
/// let points = [[0, 0], [1, 2], [3, 2], [4, 0]];
/// let spline = BSpline::new(2, points, [0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0])?;
/// let chain = spline.to_chain()?;
/// assert_eq!(chain.segments().len(), 2);
/// assert_eq!(chain.point(0.5), spline.point(0.5));
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BSpline<const D: usize> {
    degree: usize,
    controls: Vec<Weighted<D>>,
    /// The ordinary points as they were given, so that joints and ends are exact.
    points: Vec<[f64; D]>,
    knots: Vec<f64>,
}

impl<const D: usize> BSpline<D> {
    /// The polynomial B-spline with these control points and knots.
    ///
    /// # Errors
    /// As [`BSpline::from_homogeneous`].
    pub fn new(
        degree: usize,
        points: impl IntoIterator<Item = impl IntoPoint<D>>,
        knots: impl IntoIterator<Item = f64>,
    ) -> Result<Self> {
        let controls = points.into_iter().map(|point| (point.into_point(), 1.0));
        Self::from_homogeneous(degree, controls, knots)
    }

    /// The NURBS curve with these ordinary (not premultiplied) points, weights and knots.
    ///
    /// # Errors
    /// As [`BSpline::from_homogeneous`], or there is not one weight for each point.
    pub fn rational(
        degree: usize,
        points: impl IntoIterator<Item = impl IntoPoint<D>>,
        weights: impl IntoIterator<Item = f64>,
        knots: impl IntoIterator<Item = f64>,
    ) -> Result<Self> {
        let points: Vec<_> = points.into_iter().map(IntoPoint::into_point).collect();
        let weights = exactly("weights", points.len(), weights)?;
        let controls = points.iter().zip(weights).map(|(p, w)| (p.times(w), w));
        let spline = Self::from_homogeneous(degree, controls, knots)?;
        Ok(Self { points, ..spline })
    }

    /// The NURBS curve with these knots and homogeneous control points: each a point already
    /// multiplied by its weight, and that weight.
    ///
    /// # Errors
    /// The degree is above [`MAX_DEGREE`](super::MAX_DEGREE) or not below the number of points,
    /// a number is not finite, or an invariant of the type does not hold.
    pub fn from_homogeneous(
        degree: usize,
        points: impl IntoIterator<Item = ([f64; D], f64)>,
        knots: impl IntoIterator<Item = f64>,
    ) -> Result<Self> {
        check_degree(degree)?;
        let controls: Vec<_> = points.into_iter().collect();
        let count = controls.len();
        if count == 0 {
            return Err(Error::NoPoints);
        }
        if count <= degree {
            let reason = format!(
                "{degree} needs {} control points, found {count}",
                degree + 1
            );
            return Err(Error::invalid("degree", reason));
        }
        if let Some(index) = controls
            .iter()
            .position(|c| !(is_finite(c.0) && c.1.is_finite()))
        {
            return Err(not_finite(index, controls[index].1));
        }
        let knots = exactly("knots", count + degree + 1, knots)?.into_vec();
        check_knots(&knots, degree)?;
        let points = controls.iter().copied().map(project).collect();
        let spline = Self {
            degree,
            controls,
            points,
            knots,
        };
        if spline.weights().any(|weight| weight <= 0.0) {
            spline
                .spans()
                .try_for_each(|span| spline.segment(span).map(drop))?;
        }
        Ok(spline)
    }

    /// The degree of the polynomial on each knot span.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The ordinary control points. A homogeneous one of weight zero is not finite.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [f64; D]> + DoubleEndedIterator + Clone {
        self.points.iter().copied()
    }

    /// The weight of each control point.
    pub fn weights(&self) -> impl ExactSizeIterator<Item = f64> + DoubleEndedIterator + Clone {
        self.controls.iter().map(|control| control.1)
    }

    /// Each control point multiplied by its weight, and that weight.
    pub fn homogeneous(
        &self,
    ) -> impl ExactSizeIterator<Item = ([f64; D], f64)> + DoubleEndedIterator + Clone {
        self.controls.iter().copied()
    }

    /// The knots.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The range of the parameter, both ends included: all but `degree` knots at either end.
    pub fn domain(&self) -> RangeInclusive<f64> {
        self.knots[self.degree]..=self.knots[self.controls.len()]
    }

    /// The point at `u`. Outside the domain the end spans are extrapolated.
    pub fn point(&self, u: f64) -> [f64; D] {
        project(self.after(self.span_at(u), u)[0])
    }

    /// The Cox–de Boor basis function of each control point at `u`, without the weights.
    pub fn basis(&self, u: f64) -> Vec<f64> {
        let span = self.span_at(u);
        let mut values = vec![0.0; self.controls.len()];
        values[span] = 1.0;
        for degree in 1..=self.degree {
            // Only functions whose support holds the span are visited, so 0/0 never arises.
            for i in span + 1 - degree..=span {
                let rise = self.fraction(u, i, i + degree);
                values[i - 1] += (1.0 - rise) * values[i];
                values[i] *= rise;
            }
        }
        values
    }

    /// The same curve with one more knot, at `u`, and one more control point.
    ///
    /// # Errors
    /// `u` is outside the domain.
    pub fn with_knot(mut self, u: f64) -> Result<Self> {
        if !self.domain().contains(&u) {
            let reason = format!("{u} is outside the domain, {:?}", self.domain());
            return Err(Error::invalid("knot", reason));
        }
        let span = self.span_at(u);
        self.controls.insert(span, self.controls[span]);
        self.points.insert(span, self.points[span]);
        for i in (span + 1 - self.degree..=span).rev() {
            let rise = self.fraction(u, i, i + self.degree);
            self.controls[i] = self.controls[i - 1].lerp(self.controls[i], rise);
            self.points[i] = project(self.controls[i]);
        }
        self.knots.insert(span + 1, u);
        Ok(self)
    }

    /// The same curve with the same parameter, as one Bézier segment for each knot span.
    ///
    /// # Errors
    /// The curve jumps, which it can only at a knot repeated more than `degree` times.
    pub fn to_chain(&self) -> Result<Chain<D>> {
        let mut chains = self.to_chains()?;
        if let Some(second) = chains.get(1) {
            let reason = format!("the curve jumps at knot {}", second.domain().start());
            return Err(Error::invalid("knots", reason));
        }
        Ok(chains.remove(0))
    }

    /// As [`BSpline::to_chain`], but starting a new chain wherever the curve jumps.
    ///
    /// # Errors
    /// A point of the curve overflows.
    pub fn to_chains(&self) -> Result<Vec<Chain<D>>> {
        let mut runs: Vec<(Vec<Bezier<D>>, Vec<f64>)> = Vec::new();
        let mut previous = None;
        for span in self.spans() {
            let segment = self.segment(span)?;
            let continuous = previous
                .replace(span)
                .is_some_and(|p| span - p <= self.degree);
            let joint = runs.last().and_then(|run| run.0.last()).map(Bezier::end);
            let joint = joint.filter(|&joint| continuous || joint == segment.start());
            if let (Some(joint), Some((segments, breaks))) = (joint, runs.last_mut()) {
                let end = if self.degree == 0 {
                    joint
                } else {
                    segment.end()
                };
                segments.push(segment.with_ends(joint, end));
                breaks.push(self.knots[span + 1]);
            } else {
                runs.push((vec![segment], self.knots[span..=span + 1].to_vec()));
            }
        }
        let chain = |(segments, breaks)| Chain::new(segments)?.with_breaks(breaks);
        runs.into_iter().map(chain).collect()
    }

    /// The index of the first knot of each span that is not empty.
    fn spans(&self) -> impl Iterator<Item = usize> {
        (self.degree..self.controls.len()).filter(|&span| self.knots[span] < self.knots[span + 1])
    }

    fn span_at(&self, u: f64) -> usize {
        let (start, end) = self.domain().into_inner();
        let inside = u.max(start);
        self.knots
            .partition_point(|&knot| knot <= inside && knot < end)
            - 1
    }

    fn fraction(&self, u: f64, from: usize, to: usize) -> f64 {
        (u - self.knots[from]) / (self.knots[to] - self.knots[from])
    }

    /// De Boor's algorithm: the span's control points once `u` is a knot `degree` times.
    fn after(&self, span: usize, u: f64) -> Controls<Weighted<D>> {
        let first = span - self.degree;
        let mut row = Controls::from_slice(&self.controls[first..=span]);
        for level in 1..=self.degree {
            for i in 0..=self.degree - level {
                row[i] = row[i].lerp(
                    row[i + 1],
                    self.fraction(u, first + i + level, span + i + 1),
                );
            }
        }
        row
    }

    fn segment(&self, span: usize) -> Result<Bezier<D>> {
        let (start, end) = (self.knots[span], self.knots[span + 1]);
        let mut row = self.after(span, start);
        for level in 1..=self.degree {
            for i in (level..=self.degree).rev() {
                row[i] = row[i - 1].lerp(row[i], self.fraction(end, span, span + i + 1 - level));
            }
        }
        let curve = Bezier::from_controls(row).map_err(|error| match error {
            Error::DenominatorRoot { t } => Error::DenominatorRoot {
                t: start.lerp(end, t),
            },
            other => other,
        })?;
        let exact = |own: Weighted<D>, index: usize| {
            if own == self.controls[index] {
                self.points[index]
            } else {
                project(own)
            }
        };
        let first = exact(curve.controls[0], span - self.degree);
        let last = exact(curve.controls[self.degree], span);
        Ok(curve.with_ends(first, last))
    }
}

fn check_knots(knots: &[f64], degree: usize) -> Result<()> {
    if let Some(index) = knots.iter().position(|knot| !knot.is_finite()) {
        return Err(Error::not_finite(format!("knot {index}")));
    }
    if let Some(index) = (1..knots.len()).find(|&index| knots[index] < knots[index - 1]) {
        let (before, knot) = (knots[index - 1], knots[index]);
        let reason = format!("they must not decrease, but knot {index} is {knot} after {before}");
        return Err(Error::invalid("knots", reason));
    }
    let last = knots.len() - 1;
    if knots[degree] == knots[last - degree] {
        let reason = format!(
            "the domain is empty: knots {degree} and {} are equal",
            last - degree
        );
        return Err(Error::invalid("knots", reason));
    }
    check_finite("the range of the knots", &[knots[last] - knots[0]])
}

impl<const D: usize> Chain<D> {
    /// The same curve with the same parameter, as a clamped B-spline.
    ///
    /// Its degree is the highest of any segment and at least 1, and each joint is a knot that
    /// many times. Weights are scaled segment by segment so that they agree at the joints.
    ///
    /// # Errors
    /// That scaling overflows.
    pub fn to_bspline(&self) -> Result<BSpline<D>> {
        let degree = self
            .segments()
            .iter()
            .map(Bezier::degree)
            .fold(1, usize::max);
        let mut controls = vec![self.segments()[0].controls[0]];
        let mut points = vec![self.start()];
        for segment in self.segments() {
            let segment = segment.elevated(degree - segment.degree())?;
            let scale = controls[controls.len() - 1].1 / segment.controls[0].1;
            controls.extend(
                segment
                    .homogeneous()
                    .skip(1)
                    .map(|control| control.times(scale)),
            );
            points.extend(segment.points().skip(1));
        }
        let (start, end) = self.domain().into_inner();
        let repeated = self
            .breaks()
            .flat_map(|knot| std::iter::repeat_n(knot, degree));
        let knots = [start].into_iter().chain(repeated).chain([end]);
        let spline = BSpline::from_homogeneous(degree, controls, knots)?;
        Ok(BSpline { points, ..spline })
    }
}

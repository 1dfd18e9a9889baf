//! Curves through given points, and curves that follow a function.
//!
//! Source for the spline: Carl de Boor, *A Practical Guide to Splines*, 1978, chapter 4.

use super::bezier::{check_degree, check_finite, is_finite};
use super::tridiagonal::{self, Row};
use super::{Bezier, Chain, IntoPoint};
use crate::math::{Blend, distance, unit};
use crate::{Error, Result};

/// What a spline through points does at its ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Ends<const D: usize> {
    /// It is open, and straightens out at both ends.
    #[default]
    Free,
    /// It is open, with these directions of travel at its start and at its end. Their lengths do
    /// not matter, and `None` leaves that end free.
    Directions(Option<[f64; D]>, Option<[f64; D]>),
    /// It returns smoothly to the first point, which need not be repeated.
    Closed,
}

impl<const D: usize> Ends<D> {
    /// The unit direction, if any, at the start and at the end.
    pub(super) fn directions(self) -> Result<[Option<[f64; D]>; 2]> {
        let Self::Directions(start, end) = self else {
            return Ok([None; 2]);
        };
        let checked =
            |v| unit(v).ok_or_else(|| Error::invalid("end direction", "it is zero or not finite"));
        Ok([
            start.map(checked).transpose()?,
            end.map(checked).transpose()?,
        ])
    }
}

/// The points that a spline visits in order; if it is closed, the first comes again last.
pub(super) fn waypoints<const D: usize>(
    points: impl IntoIterator<Item = impl IntoPoint<D>>,
    closed: bool,
) -> Result<Vec<[f64; D]>> {
    let mut points: Vec<_> = points.into_iter().map(IntoPoint::into_point).collect();
    if let Some(index) = points.iter().position(|&point| !is_finite(point)) {
        return Err(Error::not_finite(format!("point {index}")));
    }
    if let Some(index) = points.windows(2).position(|pair| pair[0] == pair[1]) {
        let reason = format!("points {index} and {} are the same", index + 1);
        return Err(Error::invalid("points", reason));
    }
    if closed && points.len() > 1 && points.first() == points.last() {
        points.pop();
    }
    let (kind, least) = if closed {
        ("a closed", 3)
    } else {
        ("an open", 2)
    };
    if points.len() < least {
        let reason = format!(
            "{kind} spline needs at least {least}, found {}",
            points.len()
        );
        return Err(Error::invalid("points", reason));
    }
    if closed {
        points.push(points[0]);
    }
    let length: f64 = points
        .windows(2)
        .map(|pair| distance(pair[0], pair[1]))
        .sum();
    check_finite("the distance along the points", &[length])?;
    Ok(points)
}

impl<const D: usize> Bezier<D> {
    /// The cubic that passes through these points at `t` = 0, 1/3, 2/3 and 1.
    ///
    /// # Errors
    /// A point is not finite.
    pub fn through(points: [impl IntoPoint<D>; 4]) -> Result<Self> {
        let [a, b, c, d] = points.map(IntoPoint::into_point);
        check_finite("a point to pass through", [a, b, c, d].as_flattened())?;
        let inner = |end: [f64; D], others: [[f64; D]; 3]| {
            let [near, far, opposite] = others.map(|point| point.minus(end));
            end.plus(
                near.times(3.0)
                    .minus(far.times(1.5))
                    .plus(opposite.over(3.0)),
            )
        };
        Self::new([a, inner(a, [b, c, d]), inner(d, [c, b, a]), d])
    }

    /// The cubic that equals `f` at `a`, at `b`, and at the two thirds between.
    ///
    /// Its own parameter runs over `[0, 1]`; [`Bezier::over`] gives it that of `f`.
    ///
    /// # Errors
    /// `a`, `b` or a value of `f` is not finite.
    pub fn through_function<P: IntoPoint<D>>(
        mut f: impl FnMut(f64) -> P,
        a: f64,
        b: f64,
    ) -> Result<Self> {
        check_finite("an end of the interval", &[a, b])?;
        Self::through([0.0, 1.0, 2.0, 3.0].map(|third| f(a.lerp(b, third / 3.0))))
    }

    /// Bernstein's approximation of `f` on `[0, 1]`, whose control points are `f(i / degree)`.
    ///
    /// It keeps the shape of `f` but converges slowly: the error falls as `1 / degree`.
    ///
    /// # Errors
    /// The degree is above [`MAX_DEGREE`](super::MAX_DEGREE), or a value of `f` is not finite.
    pub fn approximate<P: IntoPoint<D>>(
        mut f: impl FnMut(f64) -> P,
        degree: usize,
    ) -> Result<Self> {
        check_degree(degree)?;
        Self::new((0..=degree).map(|i| f(i as f64 / degree.max(1) as f64)))
    }
}

impl<const D: usize> Chain<D> {
    /// The cubic spline through these points with continuous first and second derivatives.
    ///
    /// Its parameter is [by chord length](Chain::by_chord_length).
    ///
    /// # Errors
    /// There are fewer than two points (three if closed), two in a row are the same, a number is
    /// not finite, or an end direction is zero.
    pub fn interpolate(
        points: impl IntoIterator<Item = impl IntoPoint<D>>,
        ends: Ends<D>,
    ) -> Result<Self> {
        let closed = ends == Ends::Closed;
        let points = waypoints(points, closed)?;
        let directions = ends.directions()?;
        let lengths: Vec<f64> = points.windows(2).map(|p| distance(p[0], p[1])).collect();
        let count = lengths.len();
        let chord = |i: usize| points[i + 1].minus(points[i]).over(lengths[i]);
        let row = |i: usize| {
            let (arriving, leaving) = ((i + count - 1) % count, i % count);
            // A free end is a joint at which only one side has a say.
            let (before, given) = match i {
                0 if !closed => (0.0, directions[0]),
                _ if i == count => (1.0, directions[1]),
                _ => (
                    lengths[leaving] / (lengths[arriving] + lengths[leaving]),
                    None,
                ),
            };
            let value = chord(leaving).lerp(chord(arriving), before).times(3.0);
            match given {
                Some(value) => Row {
                    before: 0.0,
                    own: 1.0,
                    after: 0.0,
                    value,
                },
                None => Row {
                    before,
                    own: 2.0,
                    after: 1.0 - before,
                    value,
                },
            }
        };
        let rows: Vec<_> = (0..count + usize::from(!closed)).map(row).collect();
        let velocities = tridiagonal::solve(&rows);
        let segment = |i: usize| {
            let arm = |at: usize| velocities[at % rows.len()].times(lengths[i] / 3.0);
            let (from, to) = (points[i], points[i + 1]);
            Bezier::new([from, from.plus(arm(i)), to.minus(arm(i + 1)), to])
        };
        let chain = Self::new((0..count).map(segment).collect::<Result<Vec<_>>>()?)?;
        if closed { chain.close() } else { chain }.by_chord_length()
    }
}

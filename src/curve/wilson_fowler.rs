//! The Wilson–Fowler spline: each segment is a cubic function over its own chord.
//!
//! Source: Fowler and Wilson, *Cubic spline, a curve fitting routine*, 1966.

use std::f64::consts::FRAC_PI_2;

use super::bezier::{check_finite, exactly};
use super::interpolate::waypoints;
use super::tridiagonal::{self, Row};
use super::{Bezier, Chain, Ends, IntoPoint};
use crate::math::{Blend, in_frame, safe_length};
use crate::{Error, Result};

/// Curvature fades as a tangent turns square to its chord, which the solver must not take for a
/// solution. This allows slopes up to 1,000.
const STEEPEST: f64 = FRAC_PI_2 - 1e-3;
const MAX_STEPS: usize = 100;
/// The mismatch of curvature, times the length of the chords, that counts as none.
const ACCURACY: f64 = 1e-13;

impl Chain<2> {
    /// The Wilson–Fowler spline through these points, with continuous tangent and curvature.
    ///
    /// Turns of about 60° and sharper can have no such spline. They need more points, or
    /// [`Chain::interpolate`], which always has a solution.
    ///
    /// # Errors
    /// As [`Chain::interpolate`], or an end direction is a right angle or more from its chord, or
    /// the solver does not converge.
    pub fn wilson_fowler(
        points: impl IntoIterator<Item = impl IntoPoint<2>>,
        ends: Ends<2>,
    ) -> Result<Self> {
        let closed = ends == Ends::Closed;
        let points = waypoints(points, closed)?;
        let joints = Joints::new(&points, ends)?;
        let angles = joints.solve()?;
        let slopes = (0..points.len() - 1).map(|i| joints.segment_angles(&angles, i).map(f64::tan));
        let chain = Self::wilson_fowler_with_slopes(&points, slopes)?;
        Ok(if closed { chain.close() } else { chain })
    }

    /// The Wilson–Fowler spline through these points, given for each segment the slopes at its
    /// start and end against its chord. A positive slope heads to the left of the chord.
    ///
    /// # Errors
    /// There are fewer than two points, two in a row are the same, a number is not finite, or
    /// there is not one pair of slopes for each segment.
    pub fn wilson_fowler_with_slopes(
        points: impl IntoIterator<Item = impl IntoPoint<2>>,
        slopes: impl IntoIterator<Item = [f64; 2]>,
    ) -> Result<Self> {
        let points = waypoints(points, false)?;
        let slopes = exactly("pairs of slopes", points.len() - 1, slopes)?;
        check_finite("a slope", slopes.as_flattened())?;
        let segment = |(pair, [start, end]): (&[[f64; 2]], [f64; 2])| {
            let [dx, dy] = pair[1].minus(pair[0]);
            let arm = |slope: f64| [dx - slope * dy, dy + slope * dx].over(3.0);
            Bezier::new([
                pair[0],
                pair[0].plus(arm(start)),
                pair[1].minus(arm(end)),
                pair[1],
            ])
        };
        Self::new(
            points
                .windows(2)
                .zip(slopes)
                .map(segment)
                .collect::<Result<Vec<_>>>()?,
        )
    }
}

/// One unknown for each point: the angle of its tangent to the chord that leaves it, or for the
/// last point of an open spline, to the chord that arrives.
struct Joints {
    /// The angle from the arriving chord to the leaving one.
    turns: Vec<f64>,
    /// How much the arriving segment counts: more the shorter it is, and alone at a free end.
    shares: Vec<f64>,
    /// Angles fixed by the end directions.
    given: Vec<Option<f64>>,
}

impl Joints {
    fn new(points: &[[f64; 2]], ends: Ends<2>) -> Result<Self> {
        let chords: Vec<_> = points
            .windows(2)
            .map(|pair| pair[1].minus(pair[0]))
            .collect();
        let angle = |from: [f64; 2], to: [f64; 2]| {
            let [along, across] = in_frame(from.over(safe_length(from)), to);
            across.atan2(along)
        };
        let count = chords.len();
        let joint = |i: usize| {
            let (arriving, leaving) = (chords[(i + count - 1) % count], chords[i]);
            (
                angle(arriving, leaving),
                safe_length(leaving) / (safe_length(arriving) + safe_length(leaving)),
            )
        };
        let (mut turns, mut shares): (Vec<_>, Vec<_>) = (0..count).map(joint).unzip();
        let mut given = vec![None; count];
        if ends != Ends::Closed {
            let [start, end] = ends.directions()?;
            (turns[0], shares[0], given[0]) = (0.0, 0.0, start.map(|v| angle(chords[0], v)));
            turns.push(0.0);
            shares.push(1.0);
            given.push(end.map(|v| angle(chords[count - 1], v)));
        }
        if given.iter().flatten().any(|angle| angle.abs() >= STEEPEST) {
            let reason = "it must be less than a right angle from its chord";
            return Err(Error::invalid("end direction", reason));
        }
        Ok(Self {
            turns,
            shares,
            given,
        })
    }

    fn segment_angles(&self, angles: &[f64], segment: usize) -> [f64; 2] {
        let next = (segment + 1) % angles.len();
        [angles[segment], angles[next] + self.turns[next]]
    }

    /// Newton's equations for the jump in curvature at each point.
    fn linearise(&self, angles: &[f64]) -> Vec<Row<f64>> {
        // Curvature times chord at a segment's end, and its derivatives by the two angles. At a
        // segment's start it is the same with the angles swapped and the sign changed.
        let curvature = |far: f64, near: f64| {
            let (sin, cos) = near.sin_cos();
            let bend = 2.0 * far.tan() + 4.0 * near.tan();
            let by_near = 4.0 * cos - 3.0 * bend * cos * cos * sin;
            [
                bend * cos.powi(3),
                2.0 * cos.powi(3) / far.cos().powi(2),
                by_near,
            ]
        };
        let row = |i: usize| {
            let [far, near] = self.segment_angles(angles, (i + angles.len() - 1) % angles.len());
            let [own, next] = self.segment_angles(angles, i);
            let share = self.shares[i];
            if self.given[i].is_some() {
                return Row {
                    before: 0.0,
                    own: 1.0,
                    after: 0.0,
                    value: 0.0,
                };
            }
            let arriving = curvature(far, near).times(share);
            let leaving = curvature(next, own).times(1.0 - share);
            Row {
                before: arriving[1],
                own: arriving[2] + leaving[2],
                after: leaving[1],
                value: -arriving[0] - leaving[0],
            }
        };
        (0..angles.len()).map(row).collect()
    }

    /// Tangents as of the circle through each point and its neighbours, kept well short of square.
    fn first_guess(&self) -> Vec<f64> {
        let guess = |i: usize| {
            let half = -self.turns[i] / 2.0;
            let room = (FRAC_PI_2 - half.abs()) / 2.0;
            let angle = (-self.turns[i] * self.shares[i]).clamp(half - room, half + room);
            self.given[i].unwrap_or(angle)
        };
        (0..self.turns.len()).map(guess).collect()
    }

    fn solve(&self) -> Result<Vec<f64>> {
        let mut angles = self.first_guess();
        let mut worst = 0;
        for _ in 0..MAX_STEPS {
            let mut rows = self.linearise(&angles);
            let mismatch = |i: &usize| rows[*i].value.abs();
            worst = (0..rows.len())
                .max_by(|a, b| mismatch(a).total_cmp(&mismatch(b)))
                .unwrap_or(0);
            if mismatch(&worst) <= ACCURACY && (0..rows.len()).all(|i| self.fits(i, angles[i])) {
                return Ok(angles);
            }
            // Far from a solution Newton's steps are wild; a heavier diagonal shortens them.
            let damping = mismatch(&worst).min(1.0);
            for row in &mut rows {
                row.own += damping * (row.before + row.after);
            }
            for (i, change) in tridiagonal::solve(&rows).into_iter().enumerate() {
                let mut tries =
                    (0..8).map(|k| angles[i] + change.clamp(-0.25, 0.25) / f64::from(1 << k));
                angles[i] = tries
                    .find(|&angle| self.fits(i, angle))
                    .unwrap_or(angles[i]);
            }
        }
        let what = format!(
            "the Wilson–Fowler slope at point {worst}, where sharp turns may need more points,"
        );
        Err(Error::NoConvergence { what })
    }

    fn fits(&self, joint: usize, angle: f64) -> bool {
        angle.abs() < STEEPEST && (angle + self.turns[joint]).abs() < STEEPEST
    }
}

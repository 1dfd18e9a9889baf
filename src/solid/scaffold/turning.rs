//! Cuts a line into parts that turn by equal angles.

use std::f64::consts::TAU;

use crate::math::{Blend, Vector};
use crate::solid::spline::Spline;

/// The most that a side or a facet should turn. The coarsest mesh then has a cylinder's area to
/// about 1%, and the parameters along a side are close to a cubic.
pub(super) const MAX_TURN: f64 = TAU / 12.0;

/// A line is sampled at least so often.
const LEAST_SAMPLES: usize = 6;

/// It is zero if either has no direction.
pub(super) fn angle(a: Vector, b: Vector) -> f64 {
    a.cross(b).length().atan2(a.dot(b) + 0.0)
}

/// Parameters that follow the turning of a spline along an axis, from one end of a range to the other.
pub(super) fn samples(spline: &Spline, axis: usize, [from, to]: [f64; 2]) -> Vec<f64> {
    let inner = spline.breaks[axis]
        .iter()
        .filter(|&&at| from < at && at < to);
    let breaks = Vec::from_iter([&from].into_iter().chain(inner).chain([&to]).copied());
    let count = match spline.degree[axis] {
        1 if spline.degree[1 - axis] == 0 => 1,
        degree => LEAST_SAMPLES.div_ceil(breaks.len() - 1).max(degree - 1),
    };
    let within = |span: &[f64]| {
        let [from, to] = [span[0], span[1]];
        (0..count).map(move |i| from.lerp(to, i as f64 / count as f64))
    };
    breaks.windows(2).flat_map(within).chain([to]).collect()
}

/// Just inside a range, where its own derivative counts and not that beyond a kink.
pub(super) fn inset(at: f64, [from, to]: [f64; 2]) -> f64 {
    at.clamp(from.lerp(to, 1e-7), from.lerp(to, 1.0 - 1e-7))
}

/// The cuts between the ends of a line, given its turn from each sample to the next.
pub(super) fn even_cuts(samples: &[f64], turns: &[f64]) -> Vec<f64> {
    let total: f64 = turns.iter().sum();
    let count = (total / MAX_TURN - 0.05).ceil().max(1.0);
    let (mut cuts, mut before) = (Vec::new(), 0.0);
    for (span, turn) in samples.windows(2).zip(turns) {
        loop {
            let next = (cuts.len() + 1) as f64;
            let share = (total * next / count - before) / turn;
            if !(next < count && share <= 1.0 + 1e-5) {
                break;
            }
            // A sample is most often a break, and a cut a hair's breadth from it would take in both spans.
            cuts.push(if share > 1.0 - 1e-5 {
                span[1]
            } else {
                span[0].lerp(span[1], share)
            });
        }
        before += turn;
    }
    cuts
}

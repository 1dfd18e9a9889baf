//! Newton's method for a contact of any order.
//!
//! Rounding smears a root of multiplicity `m` over about `ε^(1/m)`, but it is a simple root of
//! the gap's derivative of order `m − 1`. The gap's Taylor series gives both `m` and that step.

use std::iter::successors;

use super::cluster::{Pair, Spots};
use super::compensated::separation;
use crate::curve::Bezier;
use crate::math::{Blend, dot, in_frame, safe_length, unit, wedge};

/// Two cubics can meet nine times at one point. Flatter contacts converge more slowly.
const ORDER: usize = 9;
const MAX_STEPS: usize = 40;
/// A crossing whose parameters rounding moves by less than this is left as it is.
const ACCURATE: f64 = 1e-13;

type Series = [f64; ORDER + 1];

/// Better spots for a contact and the chains' parameters there, if there are any.
pub(super) fn polish(pair: &Pair, spots: Spots) -> Option<(Spots, [f64; 2])> {
    let places = [0, 1].map(|side| pair.traces[side].on_segment(spots[side]));
    let curves = [0, 1].map(|side| &pair.traces[side].chain.segments()[places[side].0]);
    let mut t = places.map(|place| place.1);
    let tolerance = pair.tolerance(spots);
    let [a, b] = [0, 1].map(|side| curves[side].derivative(t[side]));
    let sine = unit(a).zip(unit(b)).map_or(0.0, |(a, b)| wedge(a, b).abs());
    if tolerance < ACCURATE * sine * safe_length(a).min(safe_length(b)) {
        return None;
    }
    // The second curve's series is inverted, so it should be the one that is surely moving.
    let [slow, fast] = if safe_length(a) <= safe_length(b) {
        [0, 1]
    } else {
        [1, 0]
    };
    for _ in 0..MAX_STEPS {
        let [h, k] = step([curves[slow], curves[fast]], [t[slow], t[fast]], tolerance)?;
        t[slow] += h;
        t[fast] += k;
        if !t.iter().all(|t| (0.0..=1.0).contains(t)) {
            return None;
        }
        if h.abs().max(k.abs()) <= 4.0 * f64::EPSILON {
            break;
        }
    }
    let moved = [0, 1].map(|side| pair.traces[side].spot(places[side].0, t[side]));
    let parameters = [0, 1].map(|side| pair.traces[side].chain.parameter(places[side].0, t[side]));
    let meets = safe_length(separation(curves, t)) <= 2.0 * tolerance;
    (meets && pair.linked(spots, moved)).then_some((moved, parameters))
}

/// The chains' parameters at a contact that is not to move, such as the end of one curve.
///
/// Where a curve rests, a whole range of its parameter is within rounding of one point. The
/// centre of that range is found as that of a multiple root.
pub(super) fn settle(pair: &Pair, spots: Spots) -> [f64; 2] {
    let places = [0, 1].map(|side| pair.traces[side].on_segment(spots[side]));
    let curves = [0, 1].map(|side| &pair.traces[side].chain.segments()[places[side].0]);
    let tolerance = pair.tolerance(spots);
    [(0, 1), (1, 0)].map(|(side, other)| {
        let (trace, (segment, start)) = (pair.traces[side], places[side]);
        let step = |t: f64| {
            let mut series = curves[side].series(t, ORDER);
            series[0] = separation([curves[side], curves[other]], [t, places[other].1]);
            let m = multiplicity(|k| safe_length(series[k]), tolerance);
            let h = -dot(series[m - 1], unit(series[m])?) / (m as f64 * safe_length(series[m]));
            Some(t + h).filter(|next| h.abs() > f64::EPSILON && (0.0..=1.0).contains(next))
        };
        let inner = Some(start).filter(|&t| 0.0 < t && t < 1.0);
        let centre = successors(inner, |&t| step(t)).take(MAX_STEPS).last();
        let centre =
            centre.filter(|&t| trace.stays(spots[side], trace.spot(segment, t), 2.0 * tolerance));
        trace.chain.parameter(segment, centre.unwrap_or(start))
    })
}

/// The power whose term first rises clear of rounding, given the size of each coefficient.
fn multiplicity(size: impl Fn(usize) -> f64, tolerance: f64) -> usize {
    let reach = |k: usize| (4.0 * tolerance / size(k)).powf(1.0 / k as f64);
    (2..=ORDER).fold(1, |best, k| if reach(k) < reach(best) { k } else { best })
}

/// The change in both parameters.
fn step(curves: [&Bezier<2>; 2], t: [f64; 2], tolerance: f64) -> Option<[f64; 2]> {
    let [a, b] = [0, 1].map(|side| curves[side].series(t[side], ORDER));
    let (axis, speed) = (unit(b[1])?, safe_length(b[1]));
    let component = |series: &[[f64; 2]], index: usize| -> Series {
        std::array::from_fn(|k| {
            if k == 0 {
                0.0
            } else {
                in_frame(axis, series[k])[index]
            }
        })
    };
    let (a_along, b_along) = (component(&a, 0), component(&b, 0));
    // How `b`'s parameter must change with `a`'s to keep the two points abreast.
    let mut abreast = [0.0; ORDER + 1];
    for k in 1..=ORDER {
        abreast[k] = (a_along[k] - compose(b_along, abreast)[k]) / speed;
    }
    let [lead, height] = in_frame(axis, separation(curves, t));
    let mut gap = component(&a, 1).minus(compose(component(&b, 1), abreast));
    gap[0] = height;
    let m = multiplicity(|k| gap[k].abs(), tolerance);
    let h = -gap[m - 1] / (m as f64 * gap[m]);
    Some([
        h,
        lead / speed + abreast.iter().rev().fold(0.0, |sum, c| sum * h + c),
    ])
}

/// `outer(inner(h))`, where `inner(0) = 0`.
fn compose(outer: Series, inner: Series) -> Series {
    outer
        .iter()
        .rev()
        .fold([0.0; ORDER + 1], |sum, &coefficient| {
            std::array::from_fn(|k| match k {
                0 => coefficient,
                _ => (0..k).map(|i| sum[i] * inner[k - i]).sum(),
            })
        })
}

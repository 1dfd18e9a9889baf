//! Where two nearly straight pieces meet: the zeros of the gap between their graphs.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::trace::Piece;
use crate::curve::Bounds;
use crate::curve::bernstein::binomial;
use crate::curve::control::{Controls, differentiate, elevate};
use crate::curve::roots::{opposite, sign_changes, solve};
use crate::math::{Blend, dot, in_frame, safe_length};
use crate::{Error, Result};

/// The degree of the polynomial that stands in for the gap on one interval.
const DEGREE: usize = 16;
/// An interval is halved about 30 times towards a cusp, and a few times elsewhere.
const MAX_INTERVALS: usize = 4096;

/// `cos(kπ / DEGREE)` over one period.
static COSINES: LazyLock<[f64; 2 * DEGREE]> =
    LazyLock::new(|| std::array::from_fn(|k| (k as f64 * PI / DEGREE as f64).cos()));

/// The two pieces at one place along the common axis.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    x: f64,
    /// Each piece's own parameter.
    pub t: [f64; 2],
    /// The height of the first piece above the second.
    pub gap: f64,
}

/// A piece as a function over the common axis.
struct Graph<'a> {
    piece: &'a Piece,
    base: [f64; 2],
    axis: [f64; 2],
    /// The place along the axis at `t = 0` and at `t = 1`.
    ends: [f64; 2],
}

impl<'a> Graph<'a> {
    fn new(piece: &'a Piece, base: [f64; 2], axis: [f64; 2]) -> Self {
        let ends = [0.0, 1.0].map(|t| dot(axis, piece.point_from(base, t)));
        Self {
            piece,
            base,
            axis,
            ends,
        }
    }

    /// The parameter and height at `x`, or at the nearer end if the piece does not reach it.
    fn at(&self, x: f64) -> (f64, f64) {
        let point = |t| in_frame(self.axis, self.piece.point_from(self.base, t));
        let t = solve(
            |t| point(t)[0] - x,
            (0.0, self.ends[0] - x),
            (1.0, self.ends[1] - x),
        );
        (t, point(t)[1])
    }
}

/// Reports every crossing, and every end or least gap that is within rounding. One contact may
/// be reported several times.
pub(super) fn meet(a: &Piece, b: &Piece, mut report: impl FnMut(Sample)) -> Result<()> {
    let tolerance = a.blur + b.blur;
    if beside(a, b, tolerance) || beside(b, a, tolerance) {
        return Ok(());
    }
    let along = b
        .direction
        .times(1.0_f64.copysign(dot(a.direction, b.direction)));
    let bisector = a.direction.plus(along);
    let graphs =
        [a, b].map(|piece| Graph::new(piece, a.origin, bisector.over(safe_length(bisector))));
    let [[a0, a1], [b0, b1]] = [graphs[0].ends, graphs[1].ends];
    let (low, high) = (a0.min(a1).max(b0.min(b1)), a0.max(a1).min(b0.max(b1)));
    if low > high + tolerance {
        return Ok(());
    }
    let sample = |x: f64| {
        let ((s, above), (t, below)) = (graphs[0].at(x), graphs[1].at(x));
        Sample {
            x,
            t: [s, t],
            gap: above - below,
        }
    };
    let mut stops = vec![sample(low)];
    if high > low {
        // If the tangent cones share no direction, the gap cannot turn.
        let [cos, sin] = in_frame(a.direction, along);
        if sin.abs().atan2(cos) < a.spread + b.spread {
            let turns = turning_points(|x| sample(x).gap, low, high, tolerance)?;
            stops.extend(turns.into_iter().map(sample));
        }
        stops.push(sample(high));
    }
    for pair in stops.windows(2) {
        if opposite(pair[0].gap, pair[1].gap) {
            let (from, to) = ((pair[0].x, pair[0].gap), (pair[1].x, pair[1].gap));
            report(sample(solve(|x| sample(x).gap, from, to)));
        }
    }
    stops
        .into_iter()
        .filter(|stop| stop.gap.abs() <= tolerance)
        .for_each(report);
    Ok(())
}

/// Whether the pieces' boxes are apart in the frame of the first one's chord.
fn beside(a: &Piece, b: &Piece, tolerance: f64) -> bool {
    let shift = b.origin.minus(a.origin);
    let own = Bounds::around(a.hull().map(|point| in_frame(a.direction, point)));
    let other = Bounds::around(
        b.hull()
            .map(|point| in_frame(a.direction, point.plus(shift))),
    );
    !own.grown(2.0 * tolerance).intersects(&other)
}

/// Places in order, between which `gap` is monotone, or stays clear of zero, or stays at zero.
fn turning_points(
    gap: impl Fn(f64) -> f64,
    low: f64,
    high: f64,
    tolerance: f64,
) -> Result<Vec<f64>> {
    let mut turns = Vec::new();
    let mut pending = vec![(low, high)];
    for _ in 0..MAX_INTERVALS {
        let Some((from, to)) = pending.pop() else {
            // The last is `high` itself.
            turns.pop();
            return Ok(turns);
        };
        let values = std::array::from_fn(|k| gap(from.lerp(to, 0.5 + 0.5 * COSINES[k])));
        let series = chebyshev(&values);
        let tail = series[DEGREE - 2..]
            .iter()
            .fold(0.0, |most, c| c.abs().max(most));
        let swing: f64 = series[1..].iter().map(|c| c.abs()).sum();
        let clear = series[0].abs() > swing + 16.0 * tail + tolerance;
        let zero = values.iter().all(|value| value.abs() <= tolerance);
        if !(clear || zero || to - from <= tolerance) {
            if tail > tolerance / 8.0 {
                pending.extend([(from.midpoint(to), to), (from, from.midpoint(to))]);
                continue;
            }
            let count = series
                .iter()
                .rposition(|c| c.abs() > tolerance / 64.0)
                .unwrap_or(0)
                + 1;
            let slope = differentiate(&to_bernstein(&series[..count]));
            turns.extend(sign_changes(&slope).into_iter().map(|t| from.lerp(to, t)));
        }
        turns.push(to);
    }
    let what = "the search for an intersection".to_owned();
    Err(Error::NoConvergence { what })
}

/// The Chebyshev series through values at `cos(kπ / DEGREE)`.
fn chebyshev(values: &[f64; DEGREE + 1]) -> [f64; DEGREE + 1] {
    let share = |k: usize| if k.is_multiple_of(DEGREE) { 0.5 } else { 1.0 };
    std::array::from_fn(|j| {
        let term = |k: usize| share(k) * values[k] * COSINES[j * k % (2 * DEGREE)];
        (0..=DEGREE).map(term).sum::<f64>() * share(j) * 2.0 / DEGREE as f64
    })
}

/// On `[0, 1]`, `Tₖ` has the Bernstein coefficients `(−1)ᵏ⁻ⁱ C(2k, 2i) / C(k, i)`.
fn to_bernstein(series: &[f64]) -> Controls<f64> {
    let mut sum = Controls::from_elem(series[0], 1);
    for (k, coefficient) in series.iter().enumerate().skip(1) {
        elevate(&mut sum);
        for (i, value) in sum.iter_mut().enumerate() {
            let sign = if (k - i) % 2 == 0 { 1.0 } else { -1.0 };
            *value += sign * coefficient * (binomial(2 * k, 2 * i) / binomial(k, i));
        }
    }
    sum
}

//! What a plan needs to know about one rectangle of a patch, or one piece of an edge.

use super::ticks::{ONE, Ticks, parameter};
use crate::batch::surface::{Gauge, LEAST_ROUNDINGS, SAFETY};
use crate::math::{Plane, Vector};
use crate::patch::{Bend, Model, Patch};

/// Past this share of the bending, a remainder is worth the work of making it smaller.
const MAX_SLACK: f64 = 0.5;

/// Nearly the most ticks across that keep the bound within `budget`, by bisecting their logarithm.
pub(super) fn deepest(bend: Bend, along: f64, budget: f64) -> Ticks {
    let fits = |across: f64| bend.separated([along, across]).iter().sum::<f64>() <= budget;
    if fits(1.0) {
        return ONE;
    }
    let (mut low, mut high) = (parameter(1), 1.0);
    for _ in 0..11 {
        let middle = (low * high).sqrt();
        *(if fits(middle) { &mut low } else { &mut high }) = middle;
    }
    if fits(low) {
        (low * f64::from(ONE)) as Ticks
    } else {
        0
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    pub bend: Bend,
    /// The least tolerance of a visible point, raised if need be to what rounding allows.
    pub tolerance: f64,
    /// The factor by which it was raised, if the cell is in view.
    pub shortfall: f64,
    /// The least value of the tolerance field, in view or not.
    pub field: f64,
    /// A bit for each wall of the view that the cell is well outside of.
    pub walls: u32,
    /// Bounds the rate at which a point moves with either parameter.
    pub speed: f64,
}

impl Cell {
    /// An edge is a patch of one row.
    ///
    /// Where the remainder swamps the model, as it does if weights are far apart, the cell is
    /// bounded again in pieces. The remainder shrinks at least with the square of their size.
    pub fn new(patch: &Patch, ranges: [[Ticks; 2]; 2], gauge: &Gauge, rounding: f64) -> Self {
        let [m, n] = patch.degree();
        let is_rational = || patch.controls().any(|c| c.weight != patch.net[0][0].weight);
        // The counts are those of the shaders, whose loops must stay short.
        let wanted = if m.max(n) > 5 {
            1 + u32::from(is_rational())
        } else {
            let (whole, slack) = Self::with_slack(patch, ranges, gauge, rounding);
            if slack <= MAX_SLACK {
                return whole;
            }
            ((slack / MAX_SLACK).sqrt() as u32).clamp(1, if m.max(n) > 3 { 3 } else { 7 }) + 1
        };
        let pieces = |[from, to]: [Ticks; 2], count: u32| {
            let count = count.min(to - from);
            (0..count).map(move |i| [i, i + 1].map(|k| from + (to - from) * k / count))
        };
        let rows = pieces(ranges[1], if n == 0 { 1 } else { wanted });
        let pieces = rows.flat_map(|v| pieces(ranges[0], wanted).map(move |u| [u, v]));
        let cells = pieces.map(|piece| Self::with_slack(patch, piece, gauge, rounding).0);
        cells.reduce(Self::union).unwrap_or_default()
    }

    fn union(self, other: Self) -> Self {
        Self {
            bend: self.bend.max(other.bend),
            tolerance: self.tolerance.min(other.tolerance),
            shortfall: self.shortfall.max(other.shortfall),
            field: self.field.min(other.field),
            walls: self.walls & other.walls,
            speed: self.speed.max(other.speed),
        }
    }

    /// Also gives the remainder's share of the bound on the bending.
    fn with_slack(
        patch: &Patch,
        ranges: [[Ticks; 2]; 2],
        gauge: &Gauge,
        rounding: f64,
    ) -> (Self, f64) {
        let is_edge = patch.net.len() == 1;
        let is_triangular = !is_edge && patch.is_triangular();
        let [u, v] = ranges.map(|range| range.map(parameter));
        let middle = [u, v].map(|[from, to]| f64::midpoint(from, to));
        let half = [u, v].map(|[from, to]| (to - from) / 2.0);
        let (lean, row) = if is_triangular {
            (half[0], 1.0 - v[0])
        } else {
            (0.0, 1.0)
        };
        let model = Model::new(patch, middle, [half[0] * row, half[1]]);

        let mut bend = Bend::default();
        for (x, y) in [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)] {
            for &lean in &[lean, -lean][..1 + usize::from(is_triangular)] {
                bend = bend.max(Bend::new(leaning(model.second(x, y), lean)));
            }
        }

        let [point, du, dv] = model.frame();
        let across = du.cross(if is_edge {
            (point - gauge.eye).cross(du)
        } else {
            dv
        });
        let lowest = |plane: &Plane| model.lowest(plane);
        let wanted = gauge.least(across.unit_or_zero(), lowest);
        let tolerance = wanted
            .max(LEAST_ROUNDINGS * rounding)
            .max(f64::MIN_POSITIVE);
        let walls = gauge.hiding_walls(tolerance, lowest);
        let [along_u, along_v] = model.speeds();
        let cell = Self {
            bend,
            tolerance,
            shortfall: if walls == 0 {
                tolerance / wanted.max(1e-30)
            } else {
                1.0
            },
            field: lowest(&gauge.field),
            walls,
            speed: along_u + along_v,
        };
        let [rest, bending] = model.bending();
        (cell, rest / (bending + 0.1 * tolerance))
    }
}

/// The most that the second derivative along a step may be: linear interpolation errs by an
/// eighth of it.
pub(super) fn budget(tolerance: f64, rounding: f64) -> f64 {
    8.0 * (SAFETY * tolerance - rounding)
}

/// In a triangular patch the lines to the apex fan out. These are the derivatives for one that
/// leans away from the cell's middle one.
fn leaning(second: [(Vector, f64); 3], lean: f64) -> [(Vector, f64); 3] {
    let [(a, a_slack), (t, t_slack), (b, b_slack)] = second;
    // The last derivative is quadratic in the lean, so it sags between the two extremes.
    let sag = lean * lean * (a.length() + a_slack);
    [
        (a, a_slack),
        (t - a * lean, t_slack + lean.abs() * a_slack),
        (
            b - t * (2.0 * lean) + a * (lean * lean),
            b_slack + 2.0 * lean.abs() * t_slack + sag,
        ),
    ]
}

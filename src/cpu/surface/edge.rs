//! Cuts an edge, from its own control points alone.

use std::array::from_fn;

use super::axis::{Axis, CELLS, Run, parameters, step_count};
use super::cell::Cell;
use super::ticks::ONE;
use crate::Result;
use crate::batch::surface::{Gauge, MAX_STEPS, ROUNDS, STRAIGHT_SHARE, rounding, too_many_steps};
use crate::math::Vector;
use crate::patch::Patch;
use crate::tessellate::surface::Side;

pub(super) struct Edge {
    /// By the patch's own rising parameter.
    pub runs: Vec<Run>,
    /// The least tolerance along it. What was left coarse is at least this far out of view.
    pub tolerance: f64,
}

/// Sets the side's cuts and flags.
pub(super) fn cut(side: &mut Side, gauge: &Gauge) -> Result<Edge> {
    if side.is_pole() {
        (side.straight, side.smooth) = (true, true);
        let runs = vec![Run::single(0, ONE)];
        return Ok(Edge {
            runs,
            tolerance: 0.0,
        });
    }
    let net = vec![side.controls.clone()];
    let curve = Patch { net };
    let rounding = rounding(curve.controls(), curve.degree(), Vector::ZERO) + gauge.rebasing;
    let crookedness = side.distance_to_chord(curve.controls());
    let mut axis = Axis::even();
    let mut best = Edge {
        runs: Vec::new(),
        tolerance: 0.0,
    };
    for _ in 0..ROUNDS {
        let cells: [Cell; CELLS] =
            from_fn(|i| Cell::new(&curve, [axis.range(i), [0, ONE]], gauge, rounding));
        let least = cells
            .iter()
            .map(|cell| cell.tolerance)
            .fold(f64::INFINITY, f64::min);
        let density = |cell: Cell, tolerance: f64| {
            (cell.bend.own[0] / (8.0 * gauge.edge_allowance(tolerance))).sqrt()
        };
        let free = Axis {
            density: cells.map(|cell| density(cell, least)),
            ..axis
        };
        axis.density = cells.map(|t| {
            if t.walls == 0 {
                density(t, t.tolerance)
            } else {
                0.0
            }
        });

        let hidden = cells
            .iter()
            .fold(u32::MAX, |walls, cell| walls & cell.walls)
            != 0;
        let aligned = axis.estimate(true) < free.estimate(false);
        let mut runs = if aligned { axis } else { free }.cut(0, ONE, aligned);
        let mut smooth = cells.iter().all(|cell| match aligned {
            true => cell.walls == 0 && cell.tolerance <= cell.field,
            false => least <= cell.field,
        });
        let straight = crookedness <= STRAIGHT_SHARE * least;
        if (straight || hidden) && step_count(&runs) > 1 {
            (runs, smooth) = (vec![Run::single(0, ONE)], false);
        }
        if best.runs.is_empty() || step_count(&runs) < step_count(&best.runs) {
            (side.straight, side.smooth) = (straight, smooth);
            best = Edge {
                runs,
                tolerance: least,
            };
        }
        if step_count(&best.runs) == 1 || !axis.respace() {
            break;
        }
    }
    if step_count(&best.runs) > MAX_STEPS {
        return Err(too_many_steps());
    }
    side.cuts = parameters(&best.runs);
    if side.reversed {
        for run in &mut best.runs {
            (run.from, run.to) = (ONE - run.to, ONE - run.from);
        }
    }
    Ok(best)
}

//! Cuts the inside of a patch, so that every quad and every strip along an edge is certified.

use std::array::from_fn;

use super::axis::{Axis, CELLS, Run, parameters, step_count};
use super::cell::{Cell, budget, deepest};
use super::edge::Edge;
use super::ticks::{ONE, Ticks, parameter};
use crate::Result;
use crate::batch::surface::{Gauge, LEAST_ROUNDINGS, MAX_STEPS, ROUNDS, too_many_steps};
use crate::patch::{Bend, Patch};
use crate::tessellate::surface::{Interior, Side};

/// Returns the interior, and the factor by which the tolerance is too fine if that is above 1.
pub(super) fn cut(
    patch: &Patch,
    (sides, edges): (&[Side; 4], &[Edge]),
    gauge: &Gauge,
    rounding: f64,
) -> (Result<Interior>, f64) {
    let mut axes = [Axis::even(); 2];
    let mut best: Option<[Vec<Run>; 2]> = None;
    let mut shortfall = f64::INFINITY;
    for _ in 0..ROUNDS {
        let cell = |i, j| Cell::new(patch, [axes[0].range(i), axes[1].range(j)], gauge, rounding);
        let cells = from_fn(|j| from_fn(|i| cell(i, j)));
        let table = Table {
            cells,
            axes,
            rounding,
        };
        shortfall = shortfall.min(table.all().map(|cell| cell.shortfall).fold(1.0, f64::max));

        let certified = [0, 1, 2, 3].map(|side| match sides[side].is_pole() {
            true => ONE,
            false => table.certified_depth(side, &edges[side]),
        });
        let reaches_across = |axis: usize| certified[axis] == ONE && certified[axis + 2] == ONE;
        let band = (0..2).find(|&axis| reaches_across(axis) && Interior::band_fits(sides, axis));
        if let Some(axis) = band.filter(|_| shortfall <= 1.0) {
            return (Ok(Interior::Band(axis)), shortfall);
        }
        let depths =
            from_fn(|side| certified[side].max(table.thin_depth(side, &edges[side], gauge)));

        let (free, aligned) = (table.densities(false), table.densities(true));
        let quads =
            |axes: [Axis; 2], aligned| axes[0].estimate(aligned) * axes[1].estimate(aligned);
        let is_aligned = quads(aligned, true) < quads(free, false);
        let runs = share_out(if is_aligned { aligned } else { free }, depths, is_aligned);
        let cost = |runs: &[Vec<Run>; 2]| -> u64 {
            runs.iter()
                .map(|runs| u64::from(step_count(runs)))
                .product()
        };
        if best.as_ref().is_none_or(|best| cost(&runs) < cost(best)) {
            best = Some(runs);
        }
        axes = aligned;
        if !(axes[0].respace() | axes[1].respace()) {
            break;
        }
    }
    let usable = best.filter(|runs| runs.iter().all(|runs| step_count(runs) <= MAX_STEPS));
    let grid = usable.map(|runs| Interior::Grid(runs.map(|runs| parameters(&runs))));
    (grid.ok_or_else(too_many_steps), shortfall)
}

/// Cuts the coarser axis within half of the budget, and gives the other whatever is left.
fn share_out(axes: [Axis; 2], depths: [Ticks; 4], aligned: bool) -> [Vec<Run>; 2] {
    let ends = [[depths[3], depths[1]], [depths[0], depths[2]]];
    let first = usize::from(axes[1].estimate(aligned) < axes[0].estimate(aligned));
    let (coarse, mut fine) = (axes[first], axes[1 - first]);
    let coarse_runs = coarse.cut_with_ends(ends[first], aligned);
    let loads = coarse_runs.iter().flat_map(|run| {
        let cells = coarse.overlapping(run.from, run.to);
        cells.map(|cell| coarse.density[cell] * parameter(run.longest_step()))
    });
    let load = loads.fold(0.0, f64::max).min(1.0);
    fine.density = fine
        .density
        .map(|density| density / (2.0 - load * load).sqrt());
    let mut runs = [coarse_runs, fine.cut_with_ends(ends[1 - first], aligned)];
    runs.rotate_left(first);
    runs
}

struct Table {
    cells: [[Cell; CELLS]; CELLS],
    axes: [Axis; 2],
    rounding: f64,
}

impl Table {
    fn all(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().flatten()
    }

    /// The steps that keep each direction within half of the budget.
    ///
    /// Only steps that are `aligned` with the cells may use each cell's own tolerance and skip
    /// hidden ones; a quad that crosses cells has the bending of one and the tolerance of another.
    fn densities(&self, aligned: bool) -> [Axis; 2] {
        let least = self
            .all()
            .map(|cell| cell.tolerance)
            .fold(f64::INFINITY, f64::min);
        let scale = |cell: &Cell| match aligned {
            true if cell.walls != 0 => 0.0,
            true => 2.0 / budget(cell.tolerance, self.rounding),
            false => 2.0 / budget(least, self.rounding),
        };
        // Any shape of quad gives a bound, and this one a tight bound.
        let guess = [0, 1].map(|axis| {
            let densities = self.all().map(|cell| cell.bend.own[axis] * scale(cell));
            1.0 / densities.fold(4.0, f64::max).min(1e10).sqrt()
        });
        let mut axes = self.axes.map(|axis| Axis {
            density: [0.0; CELLS],
            ..axis
        });
        for (j, row) in self.cells.iter().enumerate() {
            for (i, cell) in row.iter().enumerate() {
                let [u, v] = cell
                    .bend
                    .separated(guess)
                    .map(|bend| (bend * scale(cell)).sqrt());
                axes[0].density[i] = axes[0].density[i].max(u / guess[0]);
                axes[1].density[j] = axes[1].density[j].max(v / guess[1]);
            }
        }
        axes
    }

    /// The cell at a position along a side and a layer in from it, bending along the side first.
    fn beside(&self, side: usize, along: usize, layer: usize) -> Cell {
        let across = if side.is_multiple_of(3) {
            layer
        } else {
            CELLS - 1 - layer
        };
        if side.is_multiple_of(2) {
            return self.cells[across][along];
        }
        let cell = self.cells[along][across];
        Cell {
            bend: cell.bend.transposed(),
            ..cell
        }
    }

    /// The depth at which a layer of cells ends.
    fn layer_end(&self, side: usize, layer: usize) -> Ticks {
        let breaks = &self.axes[1 - side % 2].breaks;
        if side.is_multiple_of(3) {
            breaks[layer + 1]
        } else {
            ONE - breaks[CELLS - 1 - layer]
        }
    }

    /// How far in the second derivatives let a triangle on a segment of this side reach.
    fn certified_depth(&self, side: usize, edge: &Edge) -> Ticks {
        let depth_of = |run: &Run| {
            let (mut bend, mut tolerance, mut walls) = (Bend::default(), f64::INFINITY, u32::MAX);
            let mut depth = 0;
            for layer in 0..CELLS {
                for along in self.axes[side % 2].overlapping(run.from, run.to) {
                    let cell = self.beside(side, along, layer);
                    (bend, walls) = (bend.max(cell.bend), walls & cell.walls);
                    tolerance = tolerance.min(cell.tolerance);
                }
                let budget = budget(tolerance, self.rounding);
                let reach = deepest(bend, parameter(run.longest_step()), budget);
                if walls == 0 && reach < self.layer_end(side, layer) {
                    return reach.max(depth);
                }
                depth = self.layer_end(side, layer);
            }
            depth
        };
        edge.runs.iter().map(depth_of).min().unwrap_or(ONE)
    }

    /// The depth within which the surface is so near to the edge that the edge's own bound serves.
    fn thin_depth(&self, side: usize, edge: &Edge, gauge: &Gauge) -> Ticks {
        let speeds = (0..CELLS).map(|along| self.beside(side, along, 0).speed);
        let tolerance = edge.tolerance.max(LEAST_ROUNDINGS * self.rounding);
        let room = gauge.room(tolerance, self.rounding);
        let depth = room / (2.0 * speeds.fold(0.0, f64::max)) * f64::from(ONE);
        (depth as Ticks).clamp(1, self.layer_end(side, 0))
    }
}

//! Turns the step that each cell allows into cuts along one axis.

use std::array::from_fn;

use super::ticks::{ONE, Ticks, parameter};

/// A patch is bounded on this many cells each way.
pub(super) const CELLS: usize = 8;

/// Cells are only moved when one of them needs this many steps.
const CROWDED: f64 = 12.0;

/// Equal steps up to a parameter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub from: Ticks,
    pub to: Ticks,
    pub steps: u32,
}

impl Run {
    pub fn single(from: Ticks, to: Ticks) -> Self {
        Self { from, to, steps: 1 }
    }

    pub fn longest_step(self) -> Ticks {
        (self.to - self.from).div_ceil(self.steps)
    }
}

pub(super) fn step_count(runs: &[Run]) -> u32 {
    runs.iter().map(|run| run.steps).sum()
}

/// The parameter of every vertex.
pub(super) fn parameters(runs: &[Run]) -> Vec<f64> {
    let cuts = runs.iter().flat_map(|run| {
        let (width, steps) = (u64::from(run.to - run.from), u64::from(run.steps));
        (1..=steps).map(move |step| run.from + (width * step / steps) as Ticks)
    });
    [0].into_iter().chain(cuts).map(parameter).collect()
}

/// The bounds of the cells along an axis, and the steps that each needs for a unit of parameter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub breaks: [Ticks; CELLS + 1],
    pub density: [f64; CELLS],
}

impl Axis {
    pub fn even() -> Self {
        Self {
            breaks: from_fn(|i| i as Ticks * (ONE / CELLS as Ticks)),
            density: [0.0; CELLS],
        }
    }

    pub fn range(&self, cell: usize) -> [Ticks; 2] {
        [self.breaks[cell], self.breaks[cell + 1]]
    }

    /// The cells that share more than a point with a range.
    pub fn overlapping(&self, from: Ticks, to: Ticks) -> impl Iterator<Item = usize> + Clone {
        (0..CELLS).filter(move |&cell| self.breaks[cell] < to && self.breaks[cell + 1] > from)
    }

    fn steps_in(&self, cell: usize) -> f64 {
        parameter(self.breaks[cell + 1] - self.breaks[cell]) * self.density[cell]
    }

    /// About how many steps [`cut`](Self::cut) makes.
    pub fn estimate(&self, aligned: bool) -> f64 {
        let steps = (0..CELLS).map(|cell| self.steps_in(cell));
        let total = steps.map(|steps| {
            if aligned {
                steps.ceil().max(1.0)
            } else {
                steps
            }
        });
        total.sum::<f64>().max(1.0)
    }

    /// The fewest steps over `from..to`. If `aligned`, none crosses from one cell to the next.
    pub fn cut(&self, from: Ticks, to: Ticks, aligned: bool) -> Vec<Run> {
        let breaks = self.breaks.map(|at| at.clamp(from, to));
        // The fewest steps up to each break, and the break at which their last run starts.
        let mut best = [(0, 0); CELLS + 1];
        for end in 1..=CELLS {
            best[end] = (u32::MAX, 0);
            let mut step = ONE;
            for start in (if aligned { end - 1 } else { 0 }..end).rev() {
                if breaks[start] < breaks[start + 1] {
                    step = step
                        .min((f64::from(ONE) / self.density[start]) as Ticks)
                        .max(1);
                }
                let total = best[start].0 + (breaks[end] - breaks[start]).div_ceil(step);
                if total <= best[end].0 {
                    best[end] = (total, start);
                }
            }
        }
        let (mut runs, mut end) = (Vec::new(), CELLS);
        while end > 0 {
            let (total, start) = best[end];
            let (from, to, steps) = (breaks[start], breaks[end], total - best[start].0);
            if steps > 0 {
                runs.insert(0, Run { from, to, steps });
            }
            end = start;
        }
        runs
    }

    /// As [`cut`](Self::cut), in two steps or more, with the first and last no longer than given.
    pub fn cut_with_ends(&self, [first, last]: [Ticks; 2], aligned: bool) -> Vec<Run> {
        let first = first.min(ONE / 2);
        // Well short of the step it replaces, so that no sliver is left beside it.
        let shortened = |run: Run, limit: Ticks| limit.min(run.longest_step() / 5 * 4).max(1);
        let (mut from, mut to) = (0, ONE);
        loop {
            let mut runs = self.cut(from, to, aligned);
            let (head, tail) = (runs[0], runs[runs.len() - 1]);
            if from == 0 && head.longest_step() > first {
                from = shortened(head, first);
            } else if to == ONE && tail.longest_step() > last {
                to = ONE - shortened(tail, last);
            } else {
                runs.splice(..0, (from > 0).then(|| Run::single(0, from)));
                runs.extend((to < ONE).then(|| Run::single(to, ONE)));
                return runs;
            }
        }
    }

    /// Merges idle cells and halves crowded ones, so that the next bounds are tighter where it
    /// matters. Returns whether anything moved.
    pub fn respace(&mut self) -> bool {
        let before = self.breaks;
        for _ in 2..CELLS {
            let merged = |i: usize| {
                let width = parameter(self.breaks[i + 2] - self.breaks[i]);
                width * self.density[i].max(self.density[i + 1])
            };
            let idle = (0..CELLS - 1).min_by(|&a, &b| merged(a).total_cmp(&merged(b)));
            let crowded = (0..CELLS).max_by(|&a, &b| self.steps_in(a).total_cmp(&self.steps_in(b)));
            let (idle, crowded) = (idle.unwrap_or(0), crowded.unwrap_or(0));
            let [from, to] = self.range(crowded);
            if self.steps_in(crowded) < CROWDED.max(1.5 * merged(idle)) || to - from < 2 {
                break;
            }
            self.density[idle] = self.density[idle].max(self.density[idle + 1]);
            // The break between the idle pair moves to the middle of the crowded cell.
            if idle < crowded {
                self.breaks.copy_within(idle + 2..=crowded, idle + 1);
                self.density.copy_within(idle + 2..=crowded, idle + 1);
                self.breaks[crowded] = from.midpoint(to);
            } else {
                self.breaks.copy_within(crowded + 1..=idle, crowded + 2);
                self.density.copy_within(crowded..=idle, crowded + 1);
                self.breaks[crowded + 1] = from.midpoint(to);
            }
        }
        self.breaks != before
    }
}

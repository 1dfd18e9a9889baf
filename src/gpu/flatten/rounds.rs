//! How many rounds of marching a frame can need.

use super::Curves;
use super::layout::SPAN_LEVELS;
use crate::Options;
use crate::batch::{Extent, FlattenView, ROUNDING_SHARE};
use crate::gpu::plumbing::Divided;
use crate::math::Vector;

/// How many of Wang's equal steps a curve can have, and be sure to end within so many levels of spans.
///
/// A marched step is at least 0.85 of such a one, so a curve's record covers 9 and a span's 43. However
/// low its guess, a span of the first level hands on to one more, of the second to 4, and of the third to 16.
const STEPS_WITHIN: [(u32, f64); 4] = [(1, 52.0), (2, 95.0), (3, 267.0), (4, 3019.0)];

impl Curves {
    /// The rounds after the first. All are kept where room may be short, since the idle ones then pay
    /// for a coarser attempt.
    pub(super) fn levels(&self, options: &Options, view: &FlattenView) -> u32 {
        // A line is never handed on, and always has room.
        let bends = self.inputs.iter().any(|input| input.kinds.max_degree > 1);
        if !bends || options.tolerance().is_none() {
            return 0;
        }
        let steps = self.most_steps(options, view);
        let within = |steps| STEPS_WITHIN.into_iter().find(|&(_, most)| steps <= most);
        match (steps.and_then(within), &self.parts[..]) {
            (Some((levels, _)), [only]) if only.room.holds(self.estimate(options)) => levels,
            _ => SPAN_LEVELS,
        }
    }

    /// A bound on the equal steps that any curve needs (Wang, 1984), if the host can know one.
    fn most_steps(&self, options: &Options, view: &FlattenView) -> Option<f64> {
        let store = &self.store;
        if options.is_perspective() || store.transformed || store.points().words.is_lent() {
            return None;
        }
        let in_tolerances = |sizes: [f64; 3]| {
            let along = |row: usize| {
                let scales = [0, 1, 2].map(|axis| view.matrix[axis][row].abs().into());
                Vector(sizes).dot(Vector(scales))
            };
            let depth = options.camera.map_or_else(|| along(2), |_| 0.0);
            Vector([along(0), along(1), depth]).length()
                / f64::from(store.purpose.tolerance_share())
        };
        let Extent {
            size: [x, y, z],
            acceleration,
            factor,
            ..
        } = store.extent;
        let rounding = in_tolerances([x, y, z.max(view.plane_z.abs().into())]) * factor;
        let allowed = 1.0 - rounding.min(ROUNDING_SHARE.into());
        Some((in_tolerances(acceleration) / (8.0 * allowed)).sqrt())
            .filter(|steps| steps.is_finite())
    }
}

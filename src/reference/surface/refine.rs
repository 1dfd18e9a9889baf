//! Finds the cuts of a patch by halving until every piece is certified.

use super::certificate::DerivativeBounds;
use crate::Result;
use crate::batch::check_vertices;
use crate::batch::surface::{
    EDGE_SHARE, Gauge, MAX_STEPS, SAFETY, STRAIGHT_SHARE, too_fine, too_many_steps,
};
use crate::math::Vector;
use crate::patch::Patch;
use crate::tessellate::surface::{Interior, Layout, Side, shortcut};

/// No step of a parameter is halved further than this.
const SHORTEST_STEP: f64 = 1.0 / (1u64 << 48) as f64;

/// The smallest usable tolerance, in [`rounding`]s.
const LEAST_ROUNDINGS: f64 = 3.0;

const WHOLE: [f64; 2] = [0.0, 1.0];

/// Ranges of `u` and `v`.
type Rectangle = [[f64; 2]; 2];

pub(super) struct Refiner {
    pub gauge: Gauge,
    /// As the caller gave it, for error messages.
    pub tolerance: f64,
}

impl Refiner {
    pub fn layout(&self, patch: &Patch) -> Result<Layout> {
        let rounding = rounding(patch);
        let least = self.gauge.field.lowest(patch.controls());
        if self.gauge.field.normal == Vector::ZERO && least < LEAST_ROUNDINGS * rounding {
            return Err(too_fine(self.tolerance, LEAST_ROUNDINGS * rounding / least));
        }
        let mut sides = [0, 1, 2, 3].map(|index| Side::new(patch, index));
        for side in &mut sides {
            self.cut_side(side)?;
        }
        let interior = match shortcut(patch, &sides, &self.gauge, rounding) {
            Some(interior) => interior,
            None => self.interior(&patch.to_tensor(), &sides, rounding)?,
        };
        Ok(Layout::new(patch, sides, interior))
    }

    fn cut_side(&self, side: &mut Side) -> Result<()> {
        let net = vec![side.controls.clone()];
        let curve = Patch { net };
        side.straight = side.distance_to_chord(curve.controls())
            <= STRAIGHT_SHARE * self.gauge.least_over(&curve).max(rounding(&curve));
        side.smooth = true;
        side.cuts = vec![0.0];
        let mut pending = vec![WHOLE];
        while let Some([from, to]) = pending.pop() {
            let piece = curve.restricted([[from, to], WHOLE]);
            let needed = DerivativeBounds::of(&piece).error() / EDGE_SHARE;
            if side.straight || needed <= self.gauge.least_over(&piece) || self.gauge.hides(&piece)
            {
                side.smooth &= needed <= self.gauge.field.lowest(piece.controls());
                side.cuts.push(to);
            } else if side.segments() >= MAX_STEPS as usize {
                return Err(too_many_steps());
            } else {
                pending.extend(self.halves([from, to], needed / self.gauge.least_over(&piece))?);
            }
        }
        Ok(())
    }

    fn interior(&self, patch: &Patch, sides: &[Side; 4], rounding: f64) -> Result<Interior> {
        let mut depths = [1.0; 4];
        for (index, side) in sides.iter().enumerate().filter(|(_, side)| !side.is_pole()) {
            depths[index] = self.strip_depth(patch, side, index, rounding)?;
        }
        let reaches_across = |axis: usize| depths[axis] == 1.0 && depths[axis + 2] == 1.0;
        if let Some(axis) =
            (0..2).find(|&axis| reaches_across(axis) && Interior::band_fits(sides, axis))
        {
            return Ok(Interior::Band(axis));
        }
        self.check_size(patch)?;

        // Every cut goes right across, so each quad of the grid lies in one certified piece.
        let mut cuts = [
            vec![0.0, depths[3], 0.5, 1.0 - depths[1], 1.0],
            vec![0.0, depths[0], 0.5, 1.0 - depths[2], 1.0],
        ];
        let mut pending = vec![[WHOLE; 2]];
        while let Some(rectangle) = pending.pop() {
            let piece = patch.restricted(rectangle);
            let excess = self.excess(&piece, rounding);
            if excess > 1.0 {
                let axis = self.axis_to_halve(&piece, rectangle);
                let halves = self.halves(rectangle[axis], excess)?;
                cuts[axis].push(halves[0][0]);
                check_vertices(cuts[axis].len() as u64)?;
                pending.extend(halves.map(|half| with_range(rectangle, axis, half)));
            }
        }
        for cuts in &mut cuts {
            cuts.sort_by(f64::total_cmp);
            cuts.dedup();
        }
        Ok(Interior::Grid(cuts))
    }

    /// How far into the patch a triangle that stands on a segment of this side may reach.
    fn strip_depth(&self, patch: &Patch, side: &Side, index: usize, rounding: f64) -> Result<f64> {
        let mut depth = 1.0;
        for segment in side.parameters().windows(2) {
            loop {
                let across = if index.is_multiple_of(3) {
                    [0.0, depth]
                } else {
                    [1.0 - depth, 1.0]
                };
                let rectangle = with_range([across; 2], index % 2, [segment[0], segment[1]]);
                let piece = patch.restricted(rectangle);
                let excess = self.excess(&piece, rounding);
                // A straight side may be paced so unevenly that only its shape can be relied on.
                let is_thin = side.straight
                    && depth < 1.0
                    && side.distance_to_chord(piece.controls())
                        <= EDGE_SHARE
                            * self
                                .gauge
                                .least_over(&piece)
                                .max(LEAST_ROUNDINGS * rounding);
                if excess <= 1.0 || is_thin {
                    break;
                }
                depth = self.halves([0.0, depth], excess)?[0][0];
            }
        }
        Ok(depth)
    }

    /// The bound on a piece's error as a multiple of what it may have.
    fn excess(&self, piece: &Patch, rounding: f64) -> f64 {
        if self.gauge.hides(piece) {
            return 0.0;
        }
        (DerivativeBounds::of(piece).error() + rounding)
            / (SAFETY * self.gauge.least_over(piece)).max(f64::MIN_POSITIVE)
    }

    fn axis_to_halve(&self, piece: &Patch, [u, v]: Rectangle) -> usize {
        let bounds = DerivativeBounds::of(piece);
        let depths = piece.controls().map(|c| self.gauge.field.at(c.position()));
        let [along_u, along_v] = if depths.fold(0.0, f64::max) > 2.0 * self.gauge.least_over(piece)
        {
            bounds.first
        } else if 2.0 * bounds.twist > bounds.second[0] + bounds.second[1] {
            [u[1] - u[0], v[1] - v[0]]
        } else {
            bounds.second
        };
        usize::from(along_v > along_u)
    }

    /// Refuses a job that is far too large before doing much of it.
    fn check_size(&self, patch: &Patch) -> Result<()> {
        if self
            .gauge
            .walls
            .iter()
            .any(|wall| wall.normal != Vector::ZERO)
        {
            return Ok(());
        }
        // Halving both ways quarters the bound, so the quads needed are about bound / tolerance.
        let middle = patch.restricted([[0.375, 0.625]; 2]);
        let DerivativeBounds { second, twist, .. } = DerivativeBounds::of(&middle);
        let bend = 16.0 * ((second[0] * second[1]).sqrt() + twist) / 4.0;
        check_vertices((bend / self.gauge.least_over(patch)) as u64)
    }

    /// The upper half and then the lower, so that a stack yields them in order.
    fn halves(&self, [from, to]: [f64; 2], excess: f64) -> Result<[[f64; 2]; 2]> {
        if to - from > SHORTEST_STEP {
            let middle = f64::midpoint(from, to);
            return Ok([[middle, to], [from, middle]]);
        }
        Err(too_fine(self.tolerance, LEAST_ROUNDINGS * excess))
    }
}

fn with_range(mut rectangle: Rectangle, axis: usize, range: [f64; 2]) -> Rectangle {
    rectangle[axis] = range;
    rectangle
}

/// Bounds what `f64` arithmetic adds to the error.
fn rounding(patch: &Patch) -> f64 {
    let [m, n] = patch.degree();
    let size = patch
        .controls()
        .map(|c| c.position().length())
        .fold(0.0, f64::max);
    (4 * (m + n) + 4) as f64 * f64::EPSILON * size
}

//! Sums over the curves, from which the host can guess a frame's output in constant time.

use std::array::from_fn;

use super::placement::{LARGEST_NUMBER, Placement};
use crate::Options;
use crate::batch::{Descriptor, Joined, Totals};
use crate::math::{Bounds, Vector, stretches};
use crate::view::ClipFrame;

/// The cosine of the largest turn between curves that counts as smooth.
const SMOOTH: f64 = 0.9999;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    pub curves: f64,
    pub chains: f64,
    /// The joints that are not smooth, and those that close a chain.
    pub corners: f64,
    /// Of the control polygons.
    pub length: f64,
    /// Over the root of a tolerance, about the most segments needed beside one a curve (Wang, 1984).
    pub bend: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Measure {
    pub sums: Sums,
    bounds: Bounds<3>,
    /// Whether some weight is not positive, so that the curves may leave the box.
    has_other_weights: bool,
}

impl Joined for Measure {
    const NOTHING: Self = Self {
        sums: Sums {
            curves: 0.0,
            chains: 0.0,
            corners: 0.0,
            length: 0.0,
            bend: 0.0,
        },
        bounds: Bounds::EMPTY,
        has_other_weights: false,
    };

    fn join(self, later: Self) -> Self {
        let (a, b) = (self.sums, later.sums);
        Self {
            sums: Sums {
                curves: a.curves + b.curves,
                chains: a.chains + b.chains,
                corners: a.corners + b.corners,
                length: a.length + b.length,
                bend: a.bend + b.bend,
            },
            bounds: self.bounds.union(later.bounds),
            has_other_weights: self.has_other_weights || later.has_other_weights,
        }
    }
}

impl Measure {
    /// Of some whole chains.
    pub fn of(curves: impl Iterator<Item = Descriptor>, words: &[f32], plane_z: f64) -> Self {
        let (mut all, mut arrival) = (Self::NOTHING, None);
        for curve in curves {
            let (mut own, [first, last]) = Self::of_curve(curve, words, plane_z);
            let turns =
                |before: Vector<3>| before.dot(first) <= SMOOTH * before.length() * first.length();
            let ends_chain = curve.has(Descriptor::ENDS_CHAIN);
            own.sums.corners = f64::from(arrival.is_some_and(turns))
                + f64::from(ends_chain && curve.has(Descriptor::CLOSED));
            (all, arrival) = (all.join(own), (!ends_chain).then_some(last));
        }
        all
    }

    /// With the first and the last side of its control polygon.
    fn of_curve(curve: Descriptor, words: &[f32], plane_z: f64) -> (Self, [Vector<3>; 2]) {
        let point = |index| {
            let [x, y, z, weight] = curve.stored(words, index).map(f64::from);
            let weight = if curve.is_end(index) || weight <= 0.0 {
                1.0
            } else {
                weight
            };
            Vector([
                x / weight,
                y / weight,
                if curve.has(Descriptor::SPATIAL) {
                    z / weight
                } else {
                    plane_z
                },
            ])
        };
        let (mut last, mut last_step) = (point(0), None);
        let (mut bounds, mut length, mut turn) = (Bounds::at(last.0), 0.0, 0f64);
        for next in (1..=curve.degree()).map(point) {
            let step = next - last;
            length += step.length();
            turn = last_step.map_or(turn, |before| turn.max(Vector::length(step - before)));
            (bounds, last, last_step) = (bounds.union(Bounds::at(next.0)), next, Some(step));
        }
        let degree = curve.degree() as f64;
        let sums = Sums {
            curves: 1.0,
            chains: curve.has(Descriptor::ENDS_CHAIN).into(),
            corners: 0.0,
            length,
            bend: (degree * (degree - 1.0) * turn / 8.0).abs().sqrt(),
        };
        let has_other_weights =
            (0..=curve.degree()).any(|index| curve.stored(words, index)[3] <= 0.0);
        let own = Self {
            sums,
            bounds,
            has_other_weights,
        };
        let first_step = point(curve.degree().min(1)) - point(0);
        (own, [first_step, last_step.unwrap_or(first_step)])
    }

    /// Its box stays as it is.
    pub fn without(self, part: Self) -> Self {
        let less = |of: fn(Sums) -> f64| (of(self.sums) - of(part.sums)).max(0.0);
        let sums = Sums {
            curves: less(|sums| sums.curves),
            chains: less(|sums| sums.chains),
            corners: less(|sums| sums.corners),
            length: less(|sums| sums.length),
            bend: less(|sums| sums.bend),
        };
        Self { sums, ..self }
    }

    /// After a change that was seen in a sample, each of whose curves stands for `stride`.
    pub fn amended(mut self, [before, after]: [Self; 2], stride: f64, is_all: bool) -> Self {
        let amend = |of: fn(Sums) -> f64| {
            let others = if is_all {
                0.0
            } else {
                of(self.sums) - stride * of(before.sums)
            };
            others.max(0.0) + stride * of(after.sums)
        };
        (self.sums.length, self.sums.bend) = (amend(|sums| sums.length), amend(|sums| sums.bend));
        self.bounds = if is_all {
            after.bounds
        } else {
            self.bounds.union(after.bounds)
        };
        self
    }

    pub fn magnification(&self, options: &Options, origin: [f64; 3]) -> f64 {
        match options.camera {
            _ if self.sums.curves == 0.0 => 0.0,
            Some(camera) => ClipFrame::about(&camera, origin).magnification(self.bounds),
            None => 1.0,
        }
    }

    pub fn placed(self, placement: Option<&Placement>) -> Self {
        let Some(placement) = placement.filter(|_| self.sums.curves > 0.0) else {
            return self;
        };
        if !placement.is_visible() {
            return Self::NOTHING;
        }
        let [x, y, z, shift] = from_fn(|column| placement.column(column));
        let Bounds { min, max } = self.bounds;
        let depth = if min[2] < max[2] {
            Vector(z).length()
        } else {
            0.0
        };
        let stretch = stretches(x, y)[1].max(depth);
        let edge = |pick: fn(f64, f64) -> f64| {
            from_fn(|row| {
                let along = |(axis, column): (usize, [f64; 3])| {
                    pick(column[row] * min[axis], column[row] * max[axis])
                };
                shift[row] + [x, y, z].into_iter().enumerate().map(along).sum::<f64>()
            })
        };
        Self {
            sums: Sums {
                length: self.sums.length * stretch,
                bend: self.sums.bend * stretch.sqrt(),
                ..self.sums
            },
            bounds: Bounds {
                min: edge(f64::min),
                max: edge(f64::max),
            },
            ..self
        }
    }
}

#[derive(Debug)]
pub(super) struct Survey {
    /// Each path's, before its placement.
    paths: Vec<Measure>,
    placed: Totals<Measure>,
}

impl Survey {
    pub fn new(paths: Vec<Measure>, placements: &[Placement]) -> Self {
        let placed = Totals::new(paths.len(), |path| paths[path].placed(placements.get(path)));
        Self { paths, placed }
    }

    pub fn all(&self) -> Measure {
        *self.placed.all()
    }

    pub fn of_paths(&self, paths: impl Iterator<Item = usize>) -> Measure {
        let placed = paths.filter_map(|path| self.placed.leaves().get(path).copied());
        placed.fold(Measure::NOTHING, Measure::join)
    }

    pub fn of_path(&self, path: usize) -> Measure {
        self.paths.get(path).copied().unwrap_or(Measure::NOTHING)
    }

    pub fn set(&mut self, path: usize, own: Measure, placement: Option<&Placement>) {
        (self.paths).resize(self.paths.len().max(path + 1), Measure::NOTHING);
        self.paths[path] = own;
        self.placed.set(path..path + 1, |_| own.placed(placement));
    }

    pub fn painted(&self, path: usize, placement: Option<&Placement>) -> Option<(Bounds<3>, f64)> {
        let [reach, pixels] = placement.map_or([0.0; 2], |own| [own.reach, own.reach_pixels]);
        let mut own = self.of_path(path);
        // A negative reach is that of paint which could be anywhere.
        let is_known = reach >= 0.0 && !own.has_other_weights;
        own.bounds = own.bounds.grown(if is_known {
            reach.into()
        } else {
            LARGEST_NUMBER
        });
        let placed = own.placed(placement);
        (placed.sums.curves > 0.0).then_some((placed.bounds, pixels.into()))
    }
}

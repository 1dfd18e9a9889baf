//! Finds the parameters of a point in space, on a spline that may close on itself.
//!
//! Source: Les Piegl and Wayne Tiller, *The NURBS Book*, 2nd edition, 1997, section 6.1.

use std::cell::OnceCell;

use smallvec::SmallVec;

use super::nets::{Jet, Spline, Uv, motion};
use crate::math::{Blend, Bounds, Vector};
use crate::patch::Control;

const MOST_ITERATIONS: usize = 40;

/// A step this small, as a share of the size, ends the search. The next would be its square.
const SETTLED: f64 = 1e-6;

/// Opposite borders are one seam if they are this near, as a share of the distance round.
const SEAM: f64 = 1e-4;

/// A search of the whole spline starts again in at most so many patches.
const MOST_PATCHES: usize = 64;

/// The point of a spline that is nearest to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub uv: Uv,
    pub distance: f64,
    /// At or beside it.
    pub partials: [Vector; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Chart<'a> {
    pub spline: &'a Spline,
    /// Along an axis that is closed, parameters repeat.
    pub is_closed: [bool; 2],
    /// The first corner, if the spline is affine. Then one step reaches any foot.
    plane: Option<(Uv, Jet)>,
    /// The scale of the points that will be looked for.
    size: f64,
    boxes: OnceCell<Vec<Bounds<3>>>,
}

impl<'a> Chart<'a> {
    /// One that ends at the spline's borders, even where they meet.
    pub fn open(spline: &'a Spline, size: f64) -> Self {
        let corner = Vector([0, 1].map(|axis| spline.range(axis)[0]));
        Self {
            spline,
            is_closed: [false; 2],
            plane: spline.is_affine().then(|| (corner, spline.jet(corner))),
            size,
            boxes: OnceCell::new(),
        }
    }

    pub fn new(surface: &'a Spline, size: f64) -> Self {
        let is_closed = [0, 1].map(|axis| closes(surface, axis));
        Self {
            is_closed,
            ..Self::open(surface, size)
        }
    }

    #[inline]
    pub fn period(&self, axis: usize) -> Option<f64> {
        let [first, last] = self.spline.range(axis);
        self.is_closed[axis].then_some(last - first)
    }

    /// The same point, with its parameters in the spline's domain.
    #[inline]
    pub fn wrapped(&self, mut at: Uv) -> Uv {
        for axis in (0..2).filter(|&axis| self.is_closed[axis]) {
            let [first, last] = self.spline.range(axis);
            if !(first..=last).contains(&at.0[axis]) {
                at.0[axis] = first + (at.0[axis] - first).rem_euclid(last - first);
            }
        }
        at
    }

    /// The same point, within half a period of `near`.
    pub fn beside(&self, at: Uv, near: Uv) -> Uv {
        Vector([0, 1].map(|axis| match self.period(axis) {
            Some(period) => at.0[axis] + ((near.0[axis] - at.0[axis]) / period).round() * period,
            None => at.0[axis],
        }))
    }

    #[inline]
    pub fn clamped(&self, at: Uv) -> Uv {
        Vector([0, 1].map(
            |axis| match (self.is_closed[axis], self.spline.range(axis)) {
                (true, _) => at.0[axis],
                (false, [first, last]) => at.0[axis].clamp(first, last),
            },
        ))
    }

    #[inline]
    pub fn jet(&self, at: Uv) -> Jet {
        self.spline.jet(self.wrapped(at))
    }

    #[inline]
    pub fn point(&self, at: Uv) -> Vector {
        self.spline.point(self.wrapped(at))
    }

    pub fn normal(&self, at: Uv) -> Option<Vector> {
        self.spline.sample(self.wrapped(at)).1
    }

    /// The foot that Gauss and Newton's method reaches from `seed`.
    pub fn follow(&self, point: Vector, seed: Uv) -> Foot {
        let mut uv = self.clamped(seed);
        let mut jet = match self.plane {
            Some((corner, jet)) => Jet {
                point: jet.point + motion(jet.partials, uv - corner),
                ..jet
            },
            None => self.jet(uv),
        };
        let mut step = self.step(uv, &jet, point);
        for _ in 0..MOST_ITERATIONS {
            let miss = point - jet.point;
            let moved = motion(jet.partials, step);
            if self.plane.is_some() || moved.length() <= SETTLED * self.size {
                return Foot {
                    uv: uv + step,
                    distance: (miss - moved).length(),
                    partials: jet.partials,
                };
            }
            let next = self.jet(uv + step);
            if (point - next.point).length() < miss.length() {
                (uv, jet) = (uv + step, next);
                step = self.step(uv, &jet, point);
            } else {
                step = step * 0.25;
            }
        }
        Foot {
            uv,
            distance: (point - jet.point).length(),
            partials: jet.partials,
        }
    }

    /// The least-squares step, along the border where that would leave the domain.
    #[inline(always)]
    fn step(&self, uv: Uv, jet: &Jet, point: Vector) -> Uv {
        let ([du, dv], miss) = (jet.partials, point - jet.point);
        let (squares, mixed, pulls) = (
            [du.dot(du), dv.dot(dv)],
            du.dot(dv),
            [du.dot(miss), dv.dot(miss)],
        );
        let alone = |axis: usize, other: f64| match squares[axis] {
            0.0 => 0.0,
            square => (pulls[axis] - mixed * other) / square,
        };
        let area = squares[0] * squares[1] - mixed * mixed;
        let mut step = match area > 1e-14 * squares[0] * squares[1] {
            true => {
                Vector([0, 1].map(|k| (pulls[k] * squares[1 - k] - pulls[1 - k] * mixed) / area))
            }
            false => Vector([alone(0, 0.0), alone(1, alone(0, 0.0))]),
        };
        for axis in 0..2 {
            let allowed = match (self.period(axis), self.spline.range(axis)) {
                (Some(period), _) => step.0[axis].clamp(-period / 8.0, period / 8.0),
                (None, [first, last]) => step.0[axis].clamp(first - uv.0[axis], last - uv.0[axis]),
            };
            if allowed != step.0[axis] {
                step.0[axis] = allowed;
                if axis == 0 || !self.is_closed[0] {
                    step.0[1 - axis] = alone(1 - axis, allowed);
                }
            }
        }
        match step.0.iter().all(|value| value.is_finite()) {
            true => self.clamped(uv + step) - uv,
            false => Vector::ZERO,
        }
    }

    /// The nearest foot from starts in every patch whose box could hold a nearer one.
    pub fn search(&self, point: Vector) -> Foot {
        let spline = self.spline;
        if self.plane.is_some() {
            let middle = [0, 1]
                .map(|axis| spline.range(axis))
                .map(|[from, to]| from.lerp(to, 0.5));
            return self.follow(point, Vector(middle));
        }
        let around = |net: &[Control<3>]| Bounds::around(net.iter().map(|c| c.point));
        let boxes = self
            .boxes
            .get_or_init(|| spline.nets().map(around).collect());
        let clearance = |bounds: &Bounds<3>| bounds.distance_to(point.0);
        let mut patches = Vec::from_iter(boxes.iter().map(clearance).zip(0..));
        let by_clearance =
            |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        if patches.len() > MOST_PATCHES {
            patches.select_nth_unstable_by(MOST_PATCHES, by_clearance);
            patches.truncate(MOST_PATCHES);
        }
        patches.sort_unstable_by(by_clearance);
        let mut best = Foot {
            uv: Vector([0, 1].map(|axis| spline.range(axis)[0])),
            distance: f64::INFINITY,
            partials: [Vector::ZERO; 2],
        };
        for (clearance, index) in patches {
            for seed in self.seeds([index % spline.spans(0), index / spline.spans(0)], point) {
                if best.distance <= clearance + 0.1 * SETTLED * self.size {
                    return best;
                }
                let foot = self.follow(point, seed);
                if foot.distance < best.distance {
                    best = foot;
                }
            }
        }
        best
    }

    /// The parameters of a patch's few nearest control points, moved off its borders.
    fn seeds(&self, patch: [usize; 2], point: Vector) -> impl Iterator<Item = Uv> {
        let Spline { degree, .. } = *self.spline;
        let distances = self
            .spline
            .net(patch)
            .iter()
            .map(|c| (c.position() - point).length());
        let mut controls = SmallVec::<[_; 16]>::from_iter(distances.zip(0..));
        controls.sort_by(|a, b| a.0.total_cmp(&b.0));
        controls
            .into_iter()
            .take(degree[0] + degree[1])
            .map(move |(_, index): (f64, usize)| {
                let place = [index % (degree[0] + 1), index / (degree[0] + 1)];
                Vector([0, 1].map(|axis| {
                    let [from, to] = self.spline.span(axis, patch[axis]);
                    from.lerp(
                        to,
                        (place[axis] as f64 + 0.25) / (degree[axis] as f64 + 0.5),
                    )
                }))
            })
    }
}

/// Whether a surface ends along an axis where it began.
fn closes(surface: &Spline, axis: usize) -> bool {
    let (other, [first, last]) = (1 - axis, surface.range(axis));
    let point = |along: f64, across: f64| {
        let mut uv = [across; 2];
        uv[axis] = first.lerp(last, along);
        surface.point(Vector(uv))
    };
    let reach = |across, along| (point(along, across) - point(0.0, across)).length();
    let [low, high] = surface.range(other);
    let widths = [0.1, 0.5, 0.9].map(|share| reach(low.lerp(high, share), 0.45));
    let round = 3.0 * widths.into_iter().fold(0.0, f64::max);
    let spans = surface.breaks[other].windows(2);
    let mut lines =
        spans.flat_map(|span| [0.0, 0.4, 1.0].map(|share| span[0].lerp(span[1], share)));
    // Two poles at one point, as a horn torus has, are no seam.
    lines.all(|across| reach(across, 1.0) < SEAM * round)
        && surface.border(other, false).bounds().diagonal() > SEAM * round
}

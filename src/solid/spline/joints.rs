//! How the spans of a spline meet each other.

use super::nets::Spline;
use crate::math::Bounds;
use crate::patch::Control;

/// A kink is too slight to cut along if it turns the whole domain by less than this share of the
/// spline's size. What it may then cost counts as gap.
const SLIGHT: f64 = 1e-6;

/// Less than this is the rounding of `f64`.
const NOISE: f64 = 1e-11;

/// A line of parameters across which the derivative jumps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kink {
    pub at: f64,
    /// Bounds the jump.
    pub jump: f64,
    /// Whether meshes must have sides along it.
    pub is_crease: bool,
    /// How far apart the spans on its two sides are.
    pub tear: f64,
}

impl Kink {
    /// The most that it adds to the error of a straight step within a range.
    pub fn cost(&self, [from, to]: [f64; 2]) -> f64 {
        let depth = (self.at - from).min(to - self.at);
        self.jump * depth.min((to - from) / 4.0).max(0.0)
    }
}

impl Spline {
    /// Along an axis, in order. A closed spline may have one at its first parameter.
    pub fn kinks(&self, axis: usize, is_closed: bool) -> Vec<Kink> {
        let (spans, [first, last]) = (self.spans(axis), self.range(axis));
        let size = if spans > 1 || is_closed {
            self.bounds().diagonal()
        } else {
            0.0
        };
        let kink = |after: usize| {
            let pair = [(after + spans - 1) % spans, after];
            let rows = (0..self.spans(1 - axis)).map(|row| self.jump(axis, pair, row));
            let [jump, tear] =
                rows.fold([0f64; 2], |most, own| [0, 1].map(|k| most[k].max(own[k])));
            let turn = jump * (last - first);
            (turn.max(tear) > NOISE * size).then_some(Kink {
                at: self.breaks[axis][after],
                jump,
                is_crease: turn > SLIGHT * size,
                tear,
            })
        };
        (usize::from(!is_closed)..spans).filter_map(kink).collect()
    }

    /// A surface's derivative blends those of its rows of controls, and adds the spread of their
    /// denominators' logarithmic derivatives times that of their points. Also gives the tear.
    fn jump(&self, axis: usize, spans: [usize; 2], row: usize) -> [f64; 2] {
        let (degree, width) = (self.degree[axis], self.degree[0] + 1);
        let (along, across) = if axis == 0 { (1, width) } else { (width, 1) };
        let side = |span: usize| {
            let [from, to] = self.span(axis, span);
            (
                self.net(if axis == 0 { [span, row] } else { [row, span] }),
                degree as f64 / (to - from),
            )
        };
        let (before, after) = (side(spans[0]), side(spans[1]));
        let (mut most, mut tear) = (0f64, 0f64);
        let (mut rates, mut points) = (Bounds::<1>::EMPTY, Bounds::<3>::EMPTY);
        for first in (0..=self.degree[1 - axis]).map(|line| line * across) {
            let outwards = |(net, rate): (&[Control<3>], f64), joint: usize, next: usize| {
                let (joint, next) = (net[first + joint * along], net[first + next * along]);
                let ratio = next.weight / joint.weight;
                let slope = (next.position() - joint.position()) * (rate * ratio);
                (joint.position(), slope, rate * (ratio - 1.0))
            };
            let (before, after) = (outwards(before, degree, degree - 1), outwards(after, 0, 1));
            tear = tear.max((before.0 - after.0).length());
            most = most.max((before.1 + after.1).length());
            rates = rates.union(Bounds::at([before.2 + after.2]));
            points = points.union(Bounds::at(after.0.0));
        }
        [most + rates.size()[0] * points.diagonal(), tear]
    }
}

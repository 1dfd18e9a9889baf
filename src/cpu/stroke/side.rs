//! The strokes and curves that the lanes take, in the form that they read.

use std::ops::RangeInclusive;

use crate::Batch;
use crate::batch::Descriptor;
use crate::math::{Blend, Vector};
use crate::style::{Cap, Join};
use crate::tessellate::stroke::{Canvas, LengthTable, Station};

/// Lengths below this share of the path's size are left to code that allows for rounding.
const PRECISION: f64 = 1e-9;

/// Lengths whose fourth powers are in range.
const PLAIN_LENGTHS: RangeInclusive<f64> = 1e-50..=1e50;

/// Past this ratio of weights, a curve crowds into too little of its parameter.
const UNEVEN_WEIGHTS: f64 = 16.0;

/// These cuts, unlike halving, use all of the error that they may. So they keep a margin, as the shaders do.
const SHARE: f64 = 0.96;

/// A flat stroke of one width.
pub(super) struct Nib {
    /// All others differ from it only in place, tangent and distance.
    pub station: Station,
    /// What the centre line and the outline may stray by together.
    pub allowed: f64,
    /// Round caps and joins hide every ear.
    pub is_round: bool,
    /// A shorter step has no sure direction.
    shortest: f64,
}

impl Nib {
    pub fn new(canvas: &Canvas) -> Option<Self> {
        let station = canvas.even_station()?;
        let size = canvas.size + station.radius;
        let is_plain = [size, station.slack]
            .iter()
            .all(|x| PLAIN_LENGTHS.contains(x));
        (is_plain && station.radius > 0.0 && station.slack >= PRECISION * size).then(|| Self {
            station,
            allowed: SHARE * 2.0 * station.slack,
            is_round: (canvas.style.cap(), canvas.style.join()) == (Cap::Round, Join::Round),
            shortest: PRECISION * canvas.size,
        })
    }
}

/// One curve of a chain.
#[allow(
    clippy::large_enum_variant,
    reason = "it lives on the stack for one curve"
)]
pub(super) enum Side {
    Point,
    Line {
        ends: [Vector<2>; 2],
        tangent: Vector<2>,
        length: f64,
    },
    Bent(Bend),
}

/// A polynomial cubic or a conic, `N / W`. For both, `D = N′ W − N W′` is a quadratic.
pub(super) struct Bend {
    pub ends: [Vector<2>; 2],
    pub tangents: [Vector<2>; 2],
    /// The control values of `N` as a cubic, relative to the start. The first is zero.
    pub points: [Vector<2>; 3],
    pub weights: [f64; 4],
    pub is_rational: bool,
    /// Those of `D`.
    pub headings: [Vector<2>; 3],
}

impl Side {
    /// `None` if the curve is of another kind, or rounding has a say in its directions.
    #[inline]
    pub fn new(batch: &Batch, curve: usize, nib: &Nib) -> Option<Self> {
        let descriptor = batch.descriptors[curve];
        if descriptor.has(Descriptor::SPATIAL) {
            return None;
        }
        let words = &batch.words[descriptor.words()];
        let at = |x, y| Vector([x, y]);
        match (descriptor.has(Descriptor::RATIONAL), words) {
            (false, [_, _]) => Some(Self::Point),
            (false, &[a, b, c, d]) => Self::line([at(a, b), at(c, d)], nib),
            (false, &[a, b, c, d, e, f]) => {
                Self::conic([at(a, b), at(c, d), at(e, f)], [1.0; 3], nib)
            }
            (true, &[a, b, u, c, d, v, e, f, w]) => {
                let (least, most) = (u.min(v).min(w), u.max(v).max(w));
                let is_even = least > 0.0 && most <= UNEVEN_WEIGHTS * least;
                is_even.then(|| Self::conic([at(a, b), at(c, d), at(e, f)], [u, v, w], nib))?
            }
            (false, &[a, b, c, d, e, f, g, h]) => {
                let [start, second, third, end] = [at(a, b), at(c, d), at(e, f), at(g, h)];
                let points = [second - start, third - start, end - start];
                let headings = [points[0] * 3.0, (third - second) * 3.0, (end - third) * 3.0];
                Self::bent([start, end], points, [1.0; 4], headings, nib)
            }
            _ => None,
        }
    }

    #[inline]
    fn line(ends: [Vector<2>; 2], nib: &Nib) -> Option<Self> {
        if ends[0] == ends[1] {
            return Some(Self::Point);
        }
        let chord = ends[1] - ends[0];
        let length = chord.length();
        (length > nib.shortest).then(|| Self::Line {
            ends,
            tangent: chord / length,
            length,
        })
    }

    /// The middle point is multiplied by its weight.
    fn conic([start, middle, end]: [Vector<2>; 3], [u, v, w]: [f64; 3], nib: &Nib) -> Option<Self> {
        let (inner, last) = (middle - start * v, (end - start) * w);
        let points = [inner * (2.0 / 3.0), (inner * 2.0 + last) / 3.0, last];
        let weights = [u, u.lerp(v, 2.0 / 3.0), w.lerp(v, 2.0 / 3.0), w];
        let headings = [inner * (2.0 * u), last * u, (end * v - middle) * (2.0 * w)];
        Self::bent([start, end], points, weights, headings, nib)
    }

    #[inline]
    fn bent(
        ends: [Vector<2>; 2],
        points: [Vector<2>; 3],
        weights: [f64; 4],
        headings: [Vector<2>; 3],
        nib: &Nib,
    ) -> Option<Self> {
        // Where a handle has no length, the curve heads for the next control point.
        let mut moving = headings.iter().filter(|&&heading| heading != Vector::ZERO);
        let Some(first) = moving.next() else {
            return Some(Self::Point);
        };
        let tangent = |heading: &Vector<2>, weight: f64| {
            let speed = heading.length();
            (speed > nib.shortest * weight * weight).then(|| *heading / speed)
        };
        let last = moving.next_back().unwrap_or(first);
        Some(Self::Bent(Bend {
            ends,
            tangents: [tangent(first, weights[0])?, tangent(last, weights[3])?],
            points,
            weights,
            is_rational: weights != [1.0; 4],
            headings,
        }))
    }
}

impl Bend {
    /// By adaptive quadrature.
    pub fn length(&self, range: [f64; 2]) -> f64 {
        let speed = |t: f64| {
            let (s, [a, b, c], [u, v, w, x]) = (1.0 - t, self.headings, self.weights);
            let weight = s * s * (s * u + 3.0 * t * v) + t * t * (3.0 * s * w + t * x);
            (a * (s * s) + b * (2.0 * s * t) + c * (t * t)).length() / (weight * weight)
        };
        LengthTable::new(&speed, range).total()
    }
}

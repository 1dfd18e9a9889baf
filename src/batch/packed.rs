//! A batch's control points as `f32`, relative to its origin.

use std::array::from_fn;

use super::Descriptor;
use crate::math::{Blend, Bounds, Vector};
use crate::{Error, Place, Result};

/// Leaves `f32` room to multiply a coordinate by a degree or a matrix entry.
const MAX_COORDINATE: f64 = 1e30;

/// How large the packed coordinates of some curves are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    /// The largest coordinate on each axis.
    pub size: [f64; 3],
    /// A bound on each axis of any curve's second derivative. It is infinite where none is cheap.
    pub acceleration: [f64; 3],
    /// The largest of the curves' rounding factors.
    pub factor: f64,
    /// The longest rounding error of a vertex, in model units.
    pub rounding: f64,
    /// The curve with that error.
    pub coarsest_curve: usize,
}

impl Extent {
    /// Also covers one curve, whose packed `words` have `size` for their largest coordinates.
    #[inline]
    pub fn include(&mut self, curve: usize, descriptor: Descriptor, words: &[f32], size: [f64; 3]) {
        self.acceleration = (self.acceleration).combine(acceleration(descriptor, words), greater);
        let factor = f64::from(descriptor.rounding());
        let rounding = Vector(size).length() * factor;
        (self.size, self.factor) = (
            self.size.combine(size, greater),
            greater(self.factor, factor),
        );
        if rounding > self.rounding {
            (self.rounding, self.coarsest_curve) = (rounding, curve);
        }
    }

    /// Also covers other curves, which are numbered from `first_curve` on.
    pub fn with(self, other: Self, first_curve: usize) -> Self {
        Self {
            size: self.size.combine(other.size, greater),
            acceleration: self.acceleration.combine(other.acceleration, greater),
            factor: self.factor.max(other.factor),
            rounding: self.rounding.max(other.rounding),
            coarsest_curve: match other.rounding > self.rounding {
                true => first_curve + other.coarsest_curve,
                false => self.coarsest_curve,
            },
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Packed {
    pub origin: [f64; 3],
    pub words: Vec<f32>,
    pub extent: Extent,
    /// For each curve, a rank that grows with the segments it needs at any tolerance.
    pub bends: Vec<u8>,
}

impl Packed {
    fn empty(origin: [f64; 3], extent: Extent) -> Self {
        Self {
            origin,
            words: Vec::new(),
            extent,
            bends: Vec::new(),
        }
    }

    pub fn new(descriptors: &[Descriptor], words: &[f64], origin: [f64; 3]) -> Result<Self> {
        let mut packed = Self::empty(origin, Extent::default());
        packed.words.reserve(words.len());
        packed.bends.reserve(descriptors.len());
        for (curve, &descriptor) in descriptors.iter().enumerate() {
            packed.push(curve, descriptor, words)?;
        }
        Ok(packed)
    }

    /// With one curve packed again, unless it is refused or another may now be the coarsest.
    pub(super) fn repacked(
        mut self,
        curve: usize,
        descriptor: Descriptor,
        words: &[f64],
    ) -> Option<Self> {
        let mut one = Self::empty(self.origin, Extent::default());
        one.push(0, descriptor, words).ok()?;
        if curve == self.extent.coarsest_curve && one.extent.rounding < self.extent.rounding {
            return None;
        }
        self.words[descriptor.words()].copy_from_slice(&one.words);
        self.bends[curve] = one.bends[0];
        self.extent = self.extent.with(one.extent, curve);
        Some(self)
    }

    /// Appends one curve, given the words of its whole batch.
    fn push(&mut self, curve: usize, descriptor: Descriptor, words: &[f64]) -> Result<()> {
        let first = self.words.len();
        self.words.resize(first + descriptor.words().len(), 0.0);
        let own = &mut self.words[first..];
        let size = pack(descriptor, &words[descriptor.words()], self.origin, own);
        let size = size.map_err(|point| too_far(curve, point))?;
        self.bends.push(bend(own, descriptor.stride()));
        self.extent.include(curve, descriptor, own, size);
        Ok(())
    }
}

/// Unlike `f64::max`, it is one instruction.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

#[inline(always)]
fn acceleration(mut curve: Descriptor, words: &[f32]) -> [f64; 3] {
    curve.first_word = 0;
    let turn = |a: f32, b: f32, c: f32| f64::from(((a - b) + (c - b)).abs());
    match (curve.shape & Descriptor::LAYOUT_MASK, words) {
        (3, &[x0, y0, x1, y1, x2, y2, x3, y3]) => [
            6.0 * greater(turn(x0, x1, x2), turn(x1, x2, x3)),
            6.0 * greater(turn(y0, y1, y2), turn(y1, y2, y3)),
            0.0,
        ],
        _ if curve.degree() <= 1 => [0.0; 3],
        _ if curve.degree() > 3 => [f64::INFINITY; 3],
        _ if curve.has(Descriptor::RATIONAL) => rational_acceleration(curve, words),
        _ => {
            let degree = curve.degree();
            let [a, b, c, d] = [0, 1, 2, degree].map(|index| curve.stored(words, index));
            from_fn(|axis| match degree {
                2 => 2.0 * turn(a[axis], b[axis], c[axis]),
                _ => 6.0 * turn(a[axis], b[axis], c[axis]).max(turn(b[axis], c[axis], d[axis])),
            })
        }
    }
}

/// By the quotient rule, for weights that differ by a factor of 2 at most, as those of arcs do. Its first
/// term is twice what equal weights need, which allows for the looser certificate.
fn rational_acceleration(curve: Descriptor, words: &[f32]) -> [f64; 3] {
    let (mut bounds, mut lightest, mut heaviest) = (Bounds::EMPTY, f64::INFINITY, 0f64);
    for index in 0..=curve.degree() {
        let [x, y, z, weight] = curve.stored(words, index).map(f64::from);
        let divisor = if curve.is_end(index) { 1.0 } else { weight };
        bounds = bounds.union(Bounds::at([x, y, z].map(|own| own / divisor)));
        (lightest, heaviest) = (lightest.min(weight), heaviest.max(weight));
    }
    let (degree, ratio) = (curve.degree() as f64, heaviest / lightest);
    match lightest > 0.0 && ratio <= 2.0 {
        true => (bounds.size()).times(2.0 * degree * ratio * (degree * (ratio + 1.0) - 2.0)),
        false => [f64::INFINITY; 3],
    }
}

/// Rounds one curve's words, and gives their largest coordinates. Or it names a point that is not
/// within reach.
#[inline(always)]
pub(crate) fn pack(
    curve: Descriptor,
    words: &[f64],
    origin: [f64; 3],
    packed: &mut [f32],
) -> Result<[f64; 3], usize> {
    // With a constant layout, the loop is unrolled and the weights fold away.
    match curve.shape & Descriptor::LAYOUT_MASK {
        1 => pack_as(1, words, origin, packed),
        3 => pack_as(3, words, origin, packed),
        layout => pack_as(layout, words, origin, packed),
    }
}

#[inline(always)]
fn pack_as(
    shape: u32,
    words: &[f64],
    origin: [f64; 3],
    packed: &mut [f32],
) -> Result<[f64; 3], usize> {
    let curve = Descriptor {
        first_word: 0,
        shape,
        path: 0,
    };
    let (mut size, stride) = ([0f64; 3], curve.stride());
    for index in 0..curve.degree() + 1 {
        let stored = curve.stored(words, index);
        let weight = if curve.is_end(index) { 1.0 } else { stored[3] };
        let lightness = greater(1.0, weight.abs()).recip();
        let (gain, own) = (
            greater(1.0, (stored[3] * lightness).abs()),
            &mut packed[index * stride..][..stride],
        );
        for axis in 0..3 {
            let value = stored[axis] - weight * origin[axis];
            if !(value.abs() * gain <= MAX_COORDINATE && stored[3].abs() <= MAX_COORDINATE) {
                return Err(index);
            }
            size[axis] = greater(size[axis], value.abs() * lightness);
            if axis < curve.dimension() {
                own[axis] = value as f32;
            }
        }
        if curve.has(Descriptor::RATIONAL) {
            own[stride - 1] = stored[3] as f32;
        }
    }
    Ok(size)
}

#[cold]
pub(crate) fn too_far(curve: usize, point: usize) -> Error {
    let reason = format!(
        "control point {point}, with its weight, is more than {MAX_COORDINATE:e} \
         from the origin, which is too far for f32"
    );
    Error::invalid("coordinates", reason).at(Place::Curve(curve))
}

/// The number of ranks that [`bend`] gives.
pub(crate) const BEND_RANKS: usize = 32;

/// The binary exponent of a curve's second differences, which wraps around every 2³² in size.
fn bend(words: &[f32], stride: usize) -> u8 {
    let triples = (words.iter().zip(words.iter().skip(stride))).zip(words.iter().skip(2 * stride));
    let sum: f32 = triples.map(|((a, b), c)| ((a - b) + (c - b)).abs()).sum();
    ((sum.to_bits() >> 23) as usize % BEND_RANKS) as u8
}

/// A point near the middle of a box, with few enough bits that round coordinates stay exact.
pub(crate) fn central_origin(bounds: Bounds<3>) -> [f64; 3] {
    from_fn(|axis| {
        let (low, high) = (bounds.min[axis], bounds.max[axis]);
        let grid = ((high - low).log2().floor() - 5.0).exp2();
        match f64::midpoint(low, high) {
            _ if low > high => 0.0,
            middle if grid.is_normal() => (middle / grid).round() * grid + 0.0,
            middle => middle,
        }
    })
}

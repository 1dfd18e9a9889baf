//! The list of curves that every back end takes.

use std::array::from_fn;
use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use super::rounding::{self, Weighting};
use super::{Descriptor, Packed, central_origin};
use crate::curve::{Bezier, Chain, IntoPoint};
use crate::math::{Bounds, padded};
use crate::{Error, Place, Result};

/// Word offsets are `u32`.
const MAX_WORDS: usize = u32::MAX as usize;

/// Curves to tessellate together: 2D and 3D, polynomial and rational, of any mix of degrees.
///
/// A batch holds *paths*, which take one style each; a path holds *chains*, which give one
/// polyline each; and a chain holds *curves*. Each kind is numbered from 0 in the order pushed.
///
/// In every batch:
///
/// - Each curve is a valid [`Bezier`] of two or three dimensions, kept in `f64`.
/// - Each curve is in one chain, and each chain in one path. A chain is never empty; a path may be.
/// - A curve keeps its index, degree and dimension until [`clear`](Self::clear).
/// - A chain's curves meet exactly, unless [`replace`](Self::replace) or
///   [`set_range`](Self::set_range) has parted them.
/// - The origin is finite, and there are fewer than 2³² coordinates.
///
/// A call that fails changes nothing. Whether the curves suit `f32`, or the GPU's highest degree,
/// is checked when they are tessellated.
///
/// ```
/// use casteljau::Batch;
/// use casteljau::curve::{Bezier, Chain};
///
/// let mut batch = Batch::new();
/// let arch = batch.push(&Bezier::new([[0, 0], [1, 2], [2, 0]])?)?;
/// batch.push_path(&[Chain::circle([0, 0], 2.0)?, Chain::circle([0, 0], 1.0)?])?;
/// assert_eq!((batch.path_count(), batch.chain_count()), (2, 3));
///
/// batch.replace(arch, &Bezier::new([[0, 0], [1, 3], [2, 0]])?)?;
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub(crate) descriptors: Vec<Descriptor>,
    /// Control points in the packed layout, but neither rebased nor rounded.
    pub(crate) words: Vec<f64>,
    /// Empty until a range is set; curves past its end are whole.
    pub(crate) ranges: Vec<[f32; 2]>,
    /// One past each chain's last curve.
    chain_ends: Vec<u32>,
    /// One past each path's last chain.
    path_ends: Vec<u32>,
    chosen_origin: Option<[f64; 3]>,
    bounds: Option<Bounds<3>>,
    packed: OnceLock<Packed>,
}

impl Batch {
    /// An empty batch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a curve as a path of its own, and returns the curve's index.
    ///
    /// # Errors
    /// If `D` is not 2 or 3, or the batch would hold 2³² coordinates. The batch is then unchanged.
    pub fn push<const D: usize>(&mut self, curve: &Bezier<D>) -> Result<usize> {
        let chain = (std::slice::from_ref(curve), false);
        Ok(self.push_chains(std::iter::once(chain))?.start)
    }

    /// Adds a chain as a path of its own, and returns the indices of its curves.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_chain<const D: usize>(&mut self, chain: &Chain<D>) -> Result<Range<usize>> {
        self.push_path(std::slice::from_ref(chain))
    }

    /// Adds one path made of several chains, and returns the indices of its curves.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_path<const D: usize>(&mut self, chains: &[Chain<D>]) -> Result<Range<usize>> {
        self.push_chains(chains.iter().map(|c| (c.segments(), c.is_closed())))
    }

    /// Gives curve `index` new control points, as many as before and of the same kind.
    ///
    /// To keep a chain joined, replace the curves on both sides of a joint that moves.
    ///
    /// # Errors
    /// If there is no such curve, it differs in degree or dimension, or it is rational where
    /// the one first pushed was not.
    pub fn replace<const D: usize>(&mut self, index: usize, curve: &Bezier<D>) -> Result<()> {
        let old = self.descriptor(index)?;
        let weighted = old.has(Descriptor::RATIONAL);
        if (old.degree(), old.dimension()) != (curve.degree(), D)
            || (curve.is_rational() && !weighted)
        {
            let reason =
                "it must keep the degree and dimension, and a polynomial curve cannot gain weights";
            return Err(Error::invalid("replacement", reason).at(Place::Curve(index)));
        }
        let (end, packed) = (self.words.len(), self.packed.take());
        let shape = self.append_words(curve, weighted);
        self.words.copy_within(end.., old.words().start);
        self.words.truncate(end);
        self.descriptors[index].shape = shape | (old.shape & Descriptor::CHAIN_MASK);
        let kept = packed.filter(|packed| packed.origin == self.origin());
        let kept =
            kept.and_then(|packed| packed.repacked(index, self.descriptors[index], &self.words));
        self.packed = kept.map_or_else(OnceLock::new, OnceLock::from);
        Ok(())
    }

    /// Tessellates only the part of curve `index` between two parameters.
    ///
    /// The ends are rounded to multiples of 2⁻²⁴.
    ///
    /// # Errors
    /// If there is no such curve, or the range is reversed or not inside `[0, 1]`.
    pub fn set_range(&mut self, index: usize, range: RangeInclusive<f64>) -> Result<()> {
        self.descriptor(index)?;
        let range = Self::packed_range(index, &range)?;
        if self.ranges.len() <= index {
            self.ranges.resize(self.len(), [0.0, 1.0]);
        }
        self.ranges[index] = range;
        Ok(())
    }

    /// The point that `f32` control points and vertices are relative to.
    ///
    /// Unless it was set, it is near the middle of the data, which keeps the most precision.
    /// [`Camera::matrix_from`](crate::Camera::matrix_from) folds it into your matrix.
    pub fn origin(&self) -> [f64; 3] {
        let central = || self.bounds.map(central_origin);
        self.chosen_origin.or_else(central).unwrap_or_default()
    }

    /// Chooses the origin. With `[0.0; 3]`, vertices are in plain model coordinates.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn set_origin(&mut self, origin: impl IntoPoint<3>) -> Result<()> {
        let origin = origin.into_point();
        if !origin.iter().all(|value| value.is_finite()) {
            return Err(Error::not_finite("the origin"));
        }
        self.chosen_origin = Some(origin);
        self.packed.take();
        Ok(())
    }

    /// Removes everything but a chosen origin, and keeps the memory.
    pub fn clear(&mut self) {
        self.descriptors.clear();
        self.words.clear();
        self.ranges.clear();
        self.chain_ends.clear();
        self.path_ends.clear();
        self.bounds = None;
        self.packed.take();
    }

    /// The number of curves.
    pub fn len(&self) -> usize {
        self.descriptors.len()
    }

    /// Whether there are no curves.
    pub fn is_empty(&self) -> bool {
        self.descriptors.is_empty()
    }

    /// The number of chains.
    pub fn chain_count(&self) -> usize {
        self.chain_ends.len()
    }

    /// The number of paths.
    pub fn path_count(&self) -> usize {
        self.path_ends.len()
    }

    pub(crate) fn has_chosen_origin(&self) -> bool {
        self.chosen_origin.is_some()
    }

    pub(crate) fn chain_curves(&self, chain: usize) -> Range<usize> {
        start_of(&self.chain_ends, chain)..self.chain_ends[chain] as usize
    }

    pub(crate) fn path_chains(&self, path: usize) -> Range<usize> {
        start_of(&self.path_ends, path)..self.path_ends[path] as usize
    }

    pub(crate) fn path_curves(&self, path: usize) -> Range<usize> {
        let chains = self.path_chains(path);
        start_of(&self.chain_ends, chains.start)..start_of(&self.chain_ends, chains.end)
    }

    pub(crate) fn range(&self, index: usize) -> [f32; 2] {
        self.ranges.get(index).copied().unwrap_or([0.0, 1.0])
    }

    /// Curve `index` in `f64`, with `z = 0` if it is 2D.
    pub(crate) fn curve(&self, index: usize) -> Result<Bezier<3>> {
        self.curve_in(index)
    }

    /// The first `D` coordinates of curve `index`.
    pub(crate) fn curve_in<const D: usize>(&self, index: usize) -> Result<Bezier<D>> {
        let descriptor = self.descriptor(index)?;
        let controls = (0..=descriptor.degree()).map(|i| {
            let point = descriptor.homogeneous(&self.words, i);
            (from_fn(|axis| point[axis]), point[3])
        });
        let [start, end] = self.ends(index).map(|end| from_fn(|axis| end[axis]));
        Ok(Bezier::from_homogeneous(controls)?.with_ends(start, end))
    }

    /// The two end points of curve `index`, exactly as given.
    #[inline]
    pub(crate) fn ends(&self, index: usize) -> [[f64; 3]; 2] {
        let descriptor = self.descriptors[index];
        let point = |index| {
            let [x, y, z, _] = descriptor.stored(&self.words, index);
            [x, y, z]
        };
        [point(0), point(descriptor.degree())]
    }

    pub(crate) fn packed(&self) -> Result<&Packed> {
        if let Some(packed) = self.packed.get() {
            return Ok(packed);
        }
        let packed = Packed::new(&self.descriptors, &self.words, self.origin())?;
        Ok(self.packed.get_or_init(|| packed))
    }

    pub(crate) fn descriptor(&self, index: usize) -> Result<Descriptor> {
        let found = self.descriptors.get(index).copied();
        found.ok_or_else(|| Self::no_such_curve(index, self.len()))
    }

    pub(crate) fn no_such_curve(index: usize, len: usize) -> Error {
        Error::invalid(
            "curve index",
            format!("there is no curve {index} among {len}"),
        )
    }

    /// Rounds to the grid on which `t` and `1 - t` are both exact in `f32`.
    pub(crate) fn packed_range(index: usize, range: &RangeInclusive<f64>) -> Result<[f32; 2]> {
        let (from, to) = (*range.start(), *range.end());
        if !(0.0 <= from && from <= to && to <= 1.0) {
            let reason = format!("{range:?} must run upwards inside 0..=1");
            return Err(Error::invalid("parameter range", reason).at(Place::Curve(index)));
        }
        let ticks = f64::from(1 << 24);
        Ok([from, to].map(|t| ((t * ticks).round() / ticks) as f32))
    }

    fn push_chains<'a, const D: usize>(
        &mut self,
        chains: impl Iterator<Item = (&'a [Bezier<D>], bool)> + Clone,
    ) -> Result<Range<usize>> {
        let first_curve = self.len();
        if !(2..=3).contains(&D) {
            let what = format!("a {D}D curve in a batch, which holds 2D and 3D,");
            return Err(Error::Unsupported { what }.at(Place::Curve(first_curve)));
        }
        let curves = chains.clone().flat_map(|(curves, _)| curves);
        self.check_room(curves.map(|curve| (curve.degree() + 1) * (D + 1)).sum())?;
        for (curves, closed) in chains {
            curves.iter().try_for_each(|curve| self.append(curve))?;
            self.end_chain(closed);
        }
        self.end_path();
        Ok(first_curve..self.len())
    }

    fn check_room(&self, words: usize) -> Result<()> {
        if self.words.len().saturating_add(words) > MAX_WORDS {
            return Err(Error::limit(
                "the number of coordinates in a batch",
                MAX_WORDS as u64,
            ));
        }
        Ok(())
    }

    /// Adds a curve to the chain that the next `end_chain` ends.
    pub(crate) fn append<const D: usize>(&mut self, curve: &Bezier<D>) -> Result<()> {
        self.check_room((curve.degree() + 1) * (D + 1))?;
        let descriptor = Descriptor {
            first_word: self.words.len() as u32,
            shape: self.append_words(curve, curve.is_rational()),
            path: self.path_count() as u32,
        };
        self.descriptors.push(descriptor);
        Ok(())
    }

    pub(crate) fn end_chain(&mut self, closed: bool) {
        let first = start_of(&self.chain_ends, self.chain_count());
        let last = self.len() - 1;
        for (index, descriptor) in self.descriptors.iter_mut().enumerate().skip(first) {
            descriptor.shape |= flag(index == first, Descriptor::STARTS_CHAIN)
                | flag(index == last, Descriptor::ENDS_CHAIN)
                | flag(closed, Descriptor::CLOSED);
        }
        self.chain_ends.push(self.len() as u32);
    }

    pub(crate) fn end_path(&mut self) {
        self.path_ends.push(self.chain_count() as u32);
    }

    /// Stores a curve's control points and returns its shape, less the chain flags.
    ///
    /// End points are not premultiplied, so that they can be copied to the output.
    fn append_words<const D: usize>(&mut self, curve: &Bezier<D>, weighted: bool) -> u32 {
        self.packed.take();
        let first = self.words.len();
        let weighting = weighted.then(|| Weighting::of(&curve.weights().collect::<Vec<_>>()));
        let scale = weighting.as_ref().map_or(1.0, |weighting| weighting.scale);
        for (index, (point, weight)) in curve.homogeneous().enumerate() {
            let weight = weight * scale;
            let (stored, divisor) = match index {
                0 => (curve.start(), 1.0),
                _ if index == curve.degree() => (curve.end(), 1.0),
                _ => (point.map(|value| value * scale), weight),
            };
            // A point of slight weight may lie far out without drawing the curve there.
            if divisor >= 1.0 {
                self.include(stored.map(|value| value / divisor));
            }
            self.words.extend(stored);
            self.words.extend(weighting.as_ref().map(|_| weight));
        }
        let factor = rounding::factor(curve.degree(), weighting.map(|w| w.cancellation));
        curve.degree() as u32
            | flag(D == 3, Descriptor::SPATIAL)
            | flag(weighted, Descriptor::RATIONAL)
            | Descriptor::direction(&self.words[first..], D + usize::from(weighted))
            | Descriptor::rounding_bits(factor)
    }

    fn include<const D: usize>(&mut self, point: [f64; D]) {
        let known = self.bounds.unwrap_or(Bounds::EMPTY);
        self.bounds = Some(known.union(Bounds::at(padded(&point))));
    }
}

fn flag(set: bool, bit: u32) -> u32 {
    if set { bit } else { 0 }
}

fn start_of(ends: &[u32], index: usize) -> usize {
    index
        .checked_sub(1)
        .map_or(0, |before| ends[before] as usize)
}

#[test]
fn replacing_a_curve_keeps_the_packing_of_the_others() -> Result<()> {
    let arch = |x: f64, y: f64| Bezier::new([[-x, 0.0], [0.0, y], [x, 0.0]]);
    let mut batch = Batch::new();
    for curve in [arch(64.0, 64.0)?, arch(1.0, 1.0)?] {
        batch.push(&curve)?;
    }
    // The first moves nothing else, and the second moves the origin.
    for (curve, is_kept) in [(arch(3.0, 20.0)?, true), (arch(1.0, 900.0)?, false)] {
        batch.packed()?;
        batch.replace(1, &curve)?;
        assert_eq!(batch.packed.get().is_some(), is_kept);
        let fresh = Packed::new(&batch.descriptors, &batch.words, batch.origin())?;
        assert_eq!(format!("{:?}", batch.packed()?), format!("{fresh:?}"));
    }
    Ok(())
}

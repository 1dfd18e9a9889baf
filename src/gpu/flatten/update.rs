//! Changes resident curves in place.

use std::ops::{Range, RangeInclusive};

use wgpu::Buffer;

use super::Curves;
use crate::curve::IntoPoint;
use crate::{Batch, Result};

/// Where the control points of one curve or patch are, for a compute shader that moves them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ControlPoints<'a> {
    /// A storage buffer of `f32`, which growing does not replace.
    pub buffer: &'a Buffer,
    /// The elements that hold these points.
    pub words: Range<u32>,
    /// The elements in one point.
    pub stride: u32,
}

impl Curves {
    /// Copies the control points of some curves again from the batch, after [`Batch::replace`].
    ///
    /// It takes effect at the next recording. Instances of those curves follow, and the origin stays.
    ///
    /// # Errors
    /// If those curves do not exist or are not laid out as when they were uploaded, or
    /// their coordinates are too large for `f32`. Nothing is then changed.
    pub fn update(&mut self, batch: &Batch, curves: Range<usize>) -> Result<()> {
        (self.store).update(self.tessellator.context(), batch, curves)
    }

    /// Moves the control points of some curves, with no batch: the quickest way to change many from
    /// the CPU.
    ///
    /// `points` has all the points of each curve in turn, in model coordinates, so a joint is there
    /// twice. Degrees and weights stay. Otherwise it is like [`update`](Self::update).
    ///
    /// ```no_run
    /// # fn sway(curves: &mut casteljau::gpu::Curves, cubics: &[[[f64; 2]; 4]]) -> casteljau::Result<()> {
    /// curves.set_points(0..cubics.len(), cubics.as_flattened())?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// If those curves do not exist, or have another number or dimension of points, or a point is
    /// not finite or is too large for `f32`. Nothing is then changed.
    pub fn set_points<const D: usize>(
        &mut self,
        curves: Range<usize>,
        points: &[impl IntoPoint<D> + Copy + Sync],
    ) -> Result<()> {
        (self.store).set_points(self.tessellator.context(), curves, points)
    }

    /// Sets the part to draw of each curve from `first_curve` on, without touching control points.
    ///
    /// It takes effect at the next recording. The ends are rounded to multiples of 2⁻²⁴.
    ///
    /// # Errors
    /// If a curve does not exist, or a range is reversed or not inside `[0, 1]`.
    pub fn set_ranges(
        &mut self,
        first_curve: usize,
        ranges: impl IntoIterator<Item = RangeInclusive<f64>>,
    ) -> Result<()> {
        self.store.set_ranges(first_curve, ranges)
    }

    /// Where a curve's control points are, so that your own compute shader can move them before
    /// you flatten. The tolerance holds for whatever it writes.
    ///
    /// Each point is x and y, then z if the curve is 3D, then a weight if it is rational.
    /// Coordinates are relative to [`Curves::origin`]. A rational curve's weights are all scaled
    /// by one factor and must be left as they are, and its points, but for the first and last,
    /// are multiplied by their weights. Write only finite numbers below 10³⁰.
    ///
    /// Your shader may run before any recording. So this call, and from then on
    /// [`update`](Self::update), write control points at the start of the next submission. After
    /// inserting or replacing a path, ask again: the buffer may be a new one, which holds the points
    /// as the CPU last gave them.
    ///
    /// # Errors
    /// If there is no such curve, or memory runs out.
    pub fn control_points(&mut self, curve: usize) -> Result<ControlPoints<'_>> {
        let (context, slot) = (self.tessellator.context(), self.store.slot(curve)?);
        let (descriptor, mut points) = (self.store.descriptor(slot), self.store.points());
        let buffer = points.buffer(context, &self.store.run_of(slot).words)?;
        points.lend(context)?;
        Ok(ControlPoints {
            buffer: self.lent.insert(buffer),
            words: descriptor.first_word..descriptor.words().end as u32,
            stride: descriptor.stride() as u32,
        })
    }
}

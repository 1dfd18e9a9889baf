//! Changes stored curves in place, by their numbers.

use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use super::edit::WHOLE;
use super::tables::Store;
use crate::batch::{Descriptor, Extent, pack, too_far};
use crate::curve::IntoPoint;
use crate::gpu::plumbing::Context;
use crate::{Batch, Error, Place, Result};

impl Store {
    /// Copies the control points of some curves again from the batch.
    pub fn update(&mut self, context: &Context, batch: &Batch, curves: Range<usize>) -> Result<()> {
        let layout = |curve: Descriptor| {
            (
                curve.path,
                curve.shape & (Descriptor::LAYOUT_MASK | Descriptor::CHAIN_MASK),
            )
        };
        let (stretches, origin) = (self.stretches(curves)?, self.origin);
        self.rewrite(context, &stretches, |stretch, old, mut new| {
            let mut extent = Extent::default();
            for (curve, &own) in (stretch.first_curve..).zip(old.curves) {
                let given = batch.descriptor(curve)?;
                if layout(own) != layout(given) {
                    let reason =
                        "its curves differ in kind from those uploaded; replace the path instead";
                    return Err(Error::invalid("batch", reason).at(Place::Curve(curve)));
                }
                let packed = new.next(given);
                let size = pack(given, &batch.words[given.words()], origin, packed);
                let size = size.map_err(|point| too_far(curve, point))?;
                extent.include(curve, given, packed, size);
            }
            Ok(extent)
        })
    }

    /// Gives some curves new control points, and leaves their weights.
    pub fn set_points<const D: usize>(
        &mut self,
        context: &Context,
        curves: Range<usize>,
        points: &[impl IntoPoint<D> + Copy + Sync],
    ) -> Result<()> {
        let (stretches, origin) = (self.stretches(curves.clone())?, self.origin);
        let needed = stretches.last().map_or(0, |last| last.points.end);
        if points.len() != needed {
            let reason = format!(
                "there are {}, but curves {curves:?} have {needed}",
                points.len()
            );
            return Err(Error::invalid("control points", reason));
        }
        self.rewrite(context, &stretches, |stretch, old, mut new| {
            let (mut points, mut weights) = (&points[stretch.points.clone()], old.words);
            let (mut extent, mut words) = (Extent::default(), SmallVec::<[f64; 16]>::new());
            for (curve, &own) in (stretch.first_curve..).zip(old.curves) {
                if own.dimension() != D {
                    let reason = format!("they are {D}D, but the curve is {}D", own.dimension());
                    return Err(Error::invalid("control points", reason).at(Place::Curve(curve)));
                }
                let (given, kept);
                (given, points) = points.split_at(own.degree() + 1);
                (kept, weights) = weights.split_at(own.words().len());
                words.resize(kept.len(), 0.0);
                store_points(own, given, kept, &mut words);
                let shape = own.shape & !Descriptor::BACKWARDS
                    | Descriptor::direction(&words, own.stride());
                let packed = new.next(Descriptor { shape, ..own });
                match pack(own, &words, origin, packed) {
                    Ok(size) => extent.include(curve, own, packed, size),
                    Err(point) if given[point].into_point().iter().all(|x| x.is_finite()) => {
                        return Err(too_far(curve, point));
                    }
                    Err(point) => {
                        return Err(Error::not_finite(format!("control point {point}"))
                            .at(Place::Curve(curve)));
                    }
                }
            }
            Ok(extent)
        })
    }

    pub fn set_ranges(
        &mut self,
        first_curve: usize,
        ranges: impl IntoIterator<Item = RangeInclusive<f64>>,
    ) -> Result<()> {
        let pack = |(offset, range)| {
            let curve = first_curve.saturating_add(offset);
            Ok((self.slot(curve)?, Batch::packed_range(curve, &range)?))
        };
        let packed = ranges.into_iter().enumerate().map(pack);
        for (slot, range) in packed.collect::<Result<Vec<_>>>()? {
            self.ranges.resize(self.own.descriptors.len(), WHOLE);
            self.ranges.set(slot, &[range]);
        }
        Ok(())
    }
}

/// Lays points out as a batch does, with the weights that are among a curve's packed words.
#[inline(always)]
fn store_points<const D: usize>(
    curve: Descriptor,
    points: &[impl IntoPoint<D> + Copy],
    packed: &[f32],
    words: &mut [f64],
) {
    if !curve.has(Descriptor::RATIONAL) {
        for (own, point) in words.as_chunks_mut().0.iter_mut().zip(points) {
            *own = point.into_point();
        }
        return;
    }
    for (index, (own, point)) in words.chunks_mut(D + 1).zip(points).enumerate() {
        own[D] = packed[index * (D + 1) + D].into();
        let scale = if curve.is_end(index) { 1.0 } else { own[D] };
        own[..D].copy_from_slice(&point.into_point().map(|x| x * scale));
    }
}

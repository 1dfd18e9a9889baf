//! One thread's share of a batch: cut first, and written out once its offset is known.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::cuts::{Cuts, Trace};
use super::job::Job;
use super::lanes::Lanes;
use super::march::March;
use crate::batch::ROUNDING_SHARE;

#[derive(Debug, Default)]
pub(super) struct Block {
    pub curves: Range<usize>,
    /// One for each curve.
    pub traces: Vec<Trace>,
    /// What was found for simple curves, and the positions and parameters found for the others.
    pub cuts: Cuts,
    pub points: Vec<[f32; 4]>,
    pub segments: usize,
    /// The first curve for which rounding breaks the tolerance, and the worst such rounding.
    pub coarse: Option<(usize, f32)>,
}

impl Block {
    pub const MAX_CURVES: usize = 256;

    pub fn clear(&mut self) {
        self.traces.resize(self.curves.len(), Trace::default());
        self.cuts.clear();
        self.points.clear();
        (self.segments, self.coarse) = (0, None);
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.traces[..]) + self.cuts.memory() + size_of_val(&self.points[..])
    }

    /// Takes what the march found for a group of curves.
    #[inline(always)]
    pub fn finish<S: Simd, V: Lanes<S>, G>(&mut self, places: &[u32], march: &March<S, V, G>) {
        self.segments += march
            .segments
            .as_slice()
            .iter()
            .map(|&own| own.into())
            .sum::<f64>() as usize;
        if march.rounding.reduce_max().into() <= f64::from(ROUNDING_SHARE) {
            return;
        }
        for (&place, &rounding) in places.iter().zip(march.rounding.as_slice()) {
            let (curve, rounding) = (self.curves.start + place as usize, rounding.into() as f32);
            if rounding > ROUNDING_SHARE {
                let (first, worst) = self.coarse.unwrap_or((curve, rounding));
                self.coarse = Some((first.min(curve), worst.max(rounding)));
            }
        }
    }

    pub fn vertex_count(&self, job: &Job<'_>) -> usize {
        match job.line_list {
            true => 2 * self.segments,
            false => self.segments + self.curves.len(),
        }
    }
}

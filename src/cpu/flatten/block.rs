//! One thread's share of a batch: cut first, and written out once its offset is known.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::job::Job;
use super::lanes::Lanes;
use super::march::March;
use super::staged::Staged;
use crate::Vertex;
use crate::batch::{Descriptor, ROUNDING_SHARE};

#[derive(Debug, Default)]
pub(super) struct Block {
    pub curves: Range<usize>,
    pub staged: Staged,
    /// The first curve for which rounding breaks the tolerance, and the worst such rounding.
    pub coarse: Option<(usize, f32)>,
    pub segments: Vec<f32>,
    pub any_spatial: bool,
}

impl Block {
    pub const MAX_CURVES: usize = 1 << Staged::PLACE_BITS;

    /// Takes what the march found for a group of curves.
    #[inline(always)]
    pub fn finish<S: Simd, V: Lanes<S>, G>(&mut self, places: &[u32], march: &March<S, V, G>) {
        for (&place, &segments) in places.iter().zip(march.segments.as_slice()) {
            self.segments[place as usize] = segments.into() as f32;
        }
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
        if job.line_list {
            2 * (self.staged.len - self.curves.len())
        } else {
            self.staged.len
        }
    }

    /// Puts the staged points in order. `vertices` starts at `offset` in the whole output.
    pub fn write(
        &self,
        job: &Job<'_>,
        offset: usize,
        vertices: &mut [Vertex],
        first_vertices: &mut [u32],
    ) {
        /// How to place one curve's points, whichever way it was walked.
        #[derive(Clone, Copy, Default)]
        struct Run {
            slot: i32,
            stride: i32,
            t: f32,
            sign: f32,
        }
        // Scattered writes would each wait for memory. A plain fill brings the lines into the cache.
        bytemuck::fill_zeroes(vertices);
        let mut runs = [Run::default(); Self::MAX_CURVES];
        let per_segment = 1 + i32::from(job.line_list);
        let descriptors = &job.batch.descriptors[self.curves.clone()];
        let mut first = 0;
        for (((run, entry), curve), &segments) in runs
            .iter_mut()
            .zip(first_vertices)
            .zip(descriptors)
            .zip(&self.segments)
        {
            let (slots, backwards) = (
                segments as i32 * per_segment,
                i32::from(curve.has(Descriptor::BACKWARDS)),
            );
            *run = Run {
                slot: first + slots * backwards,
                stride: per_segment * (1 - 2 * backwards),
                t: backwards as f32,
                sign: (1 - 2 * backwards) as f32,
            };
            *entry = offset as u32 + first as u32;
            first += slots + 2 - per_segment;
        }

        let Staged {
            position: [x, y, z],
            t,
            keys,
            len,
        } = &self.staged;
        let columns = x.iter().zip(y).zip(z).zip(t).zip(&keys[..*len]);
        let points = columns.map(|((((&x, &y), &z), &t), &key)| {
            let (place, ordinal) = (key as usize % Self::MAX_CURVES, key >> Staged::PLACE_BITS);
            let run = runs[place];
            let is_spatial = self.any_spatial && descriptors[place].has(Descriptor::SPATIAL);
            let vertex = Vertex {
                position: [x, y, if is_spatial { z } else { job.view.plane_z }],
                t: run.t + run.sign * t,
                curve: (self.curves.start + place) as u32,
            };
            (
                vertex,
                (run.slot + run.stride * ordinal as i32) as usize,
                run,
                place,
            )
        });
        if !job.line_list {
            return points.for_each(|(vertex, slot, ..)| vertices[slot] = vertex);
        }
        for (vertex, slot, run, place) in points {
            // A curve's two ends are in one segment each, and other points in two.
            let other_end = (run.slot + run.stride * self.segments[place] as i32) as usize;
            let (first, end) = (
                other_end.min(run.slot as usize),
                other_end.max(run.slot as usize),
            );
            vertices[slot.max(first + 1) - 1] = vertex;
            vertices[slot.min(end - 1)] = vertex;
        }
    }
}

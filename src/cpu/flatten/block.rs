//! One thread's share of a batch: cut first, and written out once its offset is known.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f64x2, prelude::*};

use super::lanes::Lanes;
use super::march::March;
use super::staged::Staged;
use super::{hull, polynomial};
use crate::batch::{BEND_RANKS, Descriptor, FlattenView, MAX_GPU_DEGREE, ROUNDING_SHARE};
use crate::{Batch, Vertex};

/// What all blocks of one call share.
pub(super) struct Job<'a> {
    pub level: Level,
    pub batch: &'a Batch,
    pub words: &'a [f32],
    pub bends: &'a [u8],
    pub view: FlattenView,
    pub has_camera: bool,
    pub perspective: bool,
    pub line_list: bool,
}

impl Job<'_> {
    /// The parameters to draw, in the direction that a curve and its reverse agree on.
    #[inline(always)]
    pub fn canonical_range(&self, curve: usize) -> [f32; 2] {
        if self.batch.ranges.is_empty() {
            return [0.0, 1.0];
        }
        let [from, to] = self.batch.range(curve);
        let backwards = self.batch.descriptors[curve].has(Descriptor::BACKWARDS);
        if backwards {
            [1.0 - to, 1.0 - from]
        } else {
            [from, to]
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Block {
    pub curves: Range<usize>,
    pub staged: Staged,
    /// The first curve for which rounding breaks the tolerance, and the worst such rounding.
    pub coarse: Option<(usize, f32)>,
    segments: Vec<f32>,
    any_spatial: bool,
}

impl Block {
    pub const MAX_CURVES: usize = 1 << Staged::PLACE_BITS;

    pub fn cut(&mut self, job: &Job<'_>) {
        let descriptors = &job.batch.descriptors[self.curves.clone()];
        // Sorted curves are read out of order, which the processor cannot fetch ahead for.
        let words = descriptors[0].words().start..descriptors[descriptors.len() - 1].words().end;
        std::hint::black_box(
            job.words[words]
                .iter()
                .step_by(16)
                .fold(0, |all, word| all | word.to_bits()),
        );
        let (mut places, simple_count) = self.sorted(job);
        let (simple, general) = places[..descriptors.len()].split_at_mut(simple_count);
        self.any_spatial =
            descriptors.iter().fold(0, |all, curve| all | curve.shape) & Descriptor::SPATIAL != 0;
        (self.staged.len, self.coarse) = (0, None);
        self.segments.resize(descriptors.len(), 0.0);

        match (self.any_spatial, job.has_camera) {
            (false, false) => {
                dispatch!(job.level, simd => self.cut_simple::<_, 2, false>(simd, job, simple))
            }
            (false, true) => {
                dispatch!(job.level, simd => self.cut_simple::<_, 2, true>(simd, job, simple))
            }
            (true, false) => {
                dispatch!(job.level, simd => self.cut_simple::<_, 3, false>(simd, job, simple))
            }
            (true, true) => {
                dispatch!(job.level, simd => self.cut_simple::<_, 3, true>(simd, job, simple))
            }
        }
        let degree = |place: &u32| descriptors[*place as usize].degree();
        general.sort_by_key(|place| {
            (
                degree(place),
                job.bends[self.curves.start + *place as usize],
            )
        });
        for alike in general.chunk_by(|a, b| degree(a) == degree(b)) {
            // Curves of very high degree come few to a block, and wide rows would leave the cache.
            if degree(&alike[0]) > MAX_GPU_DEGREE {
                dispatch!(job.level, simd => self.cut_general::<_, f64x2<_>>(simd, job, alike));
            } else {
                dispatch!(job.level, simd => self.cut_wide(simd, job, alike));
            }
        }
    }

    /// The places of the curves that `polynomial` takes, their number, and after them the rest.
    ///
    /// A group runs until its slowest lane ends, so curves that bend alike go together.
    fn sorted(&self, job: &Job<'_>) -> ([u32; Self::MAX_CURVES], usize) {
        let curves = (job.batch.descriptors[self.curves.clone()].iter())
            .zip(&job.bends[self.curves.clone()]);
        let ranks = curves.map(|(curve, bend)| {
            let is_simple =
                curve.degree() <= 3 && !curve.has(Descriptor::RATIONAL) && !job.perspective;
            if is_simple {
                usize::from(*bend) % BEND_RANKS
            } else {
                BEND_RANKS
            }
        });
        let mut starts = [0; BEND_RANKS + 1];
        ranks.clone().for_each(|rank| starts[rank] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        let (mut places, simple_count) = ([0; Self::MAX_CURVES], starts[BEND_RANKS]);
        for (place, rank) in (0..).zip(ranks) {
            places[starts[rank]] = place;
            starts[rank] += 1;
        }
        (places, simple_count)
    }

    #[inline(always)]
    fn cut_simple<S: Simd, const D: usize, const CAMERA: bool>(
        &mut self,
        simd: S,
        job: &Job<'_>,
        places: &[u32],
    ) {
        for group in places.chunks(polynomial::INTERLEAVED * S::f32s::LEN) {
            polynomial::flatten::<S, D, CAMERA>(simd, job, self, group);
        }
    }

    #[inline(always)]
    fn cut_wide<S: Simd>(&mut self, simd: S, job: &Job<'_>, places: &[u32]) {
        self.cut_general::<S, S::f64s>(simd, job, places);
    }

    #[inline(always)]
    fn cut_general<S: Simd, V: hull::Wide<S>>(&mut self, simd: S, job: &Job<'_>, places: &[u32]) {
        for group in places.chunks(V::LEN) {
            hull::flatten::<S, V>(simd, job, self, group);
        }
    }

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
            let (span, backwards) = (
                segments as i32 * per_segment,
                i32::from(curve.has(Descriptor::BACKWARDS)),
            );
            *run = Run {
                slot: first + span * backwards,
                stride: per_segment * (1 - 2 * backwards),
                t: backwards as f32,
                sign: (1 - 2 * backwards) as f32,
            };
            *entry = offset as u32 + first as u32;
            first += span + 2 - per_segment;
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

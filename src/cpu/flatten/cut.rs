//! Sorts a block's curves into groups that fill a vector, and picks the certificate for each.

use fearless_simd::{dispatch, f64x2, prelude::*};

use super::block::Block;
use super::cuts::Cuts;
use super::job::Job;
use super::{hull, polynomial};
use crate::batch::{BEND_RANKS, Descriptor, MAX_GPU_DEGREE};

impl Block {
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
        let any_spatial =
            descriptors.iter().fold(0, |all, curve| all | curve.shape) & Descriptor::SPATIAL != 0;
        self.clear();

        match (any_spatial, job.has_camera) {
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
            if job.is_simple(*curve) {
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
        for group in places.chunks(Cuts::WIDTH) {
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
}

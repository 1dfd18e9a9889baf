//! Gives stored curves other control points that are laid out alike, on all cores if they are many.

use std::ops::Range;

use rayon::prelude::*;

use super::links::{self, has_length};
use super::stretch::{New, Old, Stretch};
use super::survey::Measure;
use super::tables::{Purpose, Store};
use crate::Result;
use crate::batch::{Extent, Joined};
use crate::gpu::plumbing::Context;

/// The most curves that a thread packs at once.
const LONGEST_STRETCH: usize = 4096;

/// A path is measured again unless that takes over this many times the work of the update. The
/// measure serves only for a guess.
const REMEASURED: usize = 64;

/// Where at least one curve in so many changes, and more than a stretch, a sample of them is measured.
const SAMPLED_SHARE: usize = 4;
const SAMPLES: usize = 512;

impl Store {
    pub(super) fn stretches(&self, mut curves: Range<usize>) -> Result<Vec<Stretch>> {
        let (mut stretches, mut points) = (Vec::new(), 0);
        while !curves.is_empty() {
            let slot = self.slot(curves.start)?;
            let end = match self.roster.live() {
                Some(_) => self.slots_of(self.descriptor(slot).path as usize).end,
                None => self.run_of(slot).curves.end,
            };
            let slots = slot..end.min(slot + curves.len().min(LONGEST_STRETCH));
            let [first, last] =
                [slot, slots.end - 1].map(|slot| self.whole_descriptor(slot).words());
            let own = self.own.descriptors[slots.clone()].iter();
            let count: usize = own.map(|curve| curve.degree() + 1).sum();
            stretches.push(Stretch {
                first_curve: curves.start,
                points: points..points + count,
                slots: slots.clone(),
                words: first.start..last.end,
            });
            (curves.start, points) = (curves.start + slots.len(), points + count);
        }
        Ok(stretches)
    }

    /// Has `pack` make each stretch anew. If it refuses one, nothing is changed.
    pub(super) fn rewrite(
        &mut self,
        context: &Context,
        stretches: &[Stretch],
        pack: impl Fn(&Stretch, Old<'_>, New<'_>) -> Result<Extent> + Sync,
    ) -> Result<()> {
        let count: usize = stretches.iter().map(|own| own.slots.len()).sum();
        let mut draft = std::mem::take(&mut self.draft);
        let points = self.points();
        let (curves, words) = (&self.own.descriptors[..], &points.words[..]);
        let pack_one = |(stretch, (shapes, new)): (&Stretch, (&mut [u32], &mut [f32]))| {
            let (curves, words) = (
                &curves[stretch.slots.clone()],
                &words[stretch.words.clone()],
            );
            pack(
                stretch,
                Old { curves, words },
                New {
                    shapes: shapes.iter_mut(),
                    words: new,
                },
            )
        };
        let jobs = stretches.iter().zip(draft.shares(stretches));
        let extents: Vec<_> = match count > LONGEST_STRETCH {
            true => Vec::from_iter(jobs).into_par_iter().map(pack_one).collect(),
            false => jobs.map(pack_one).collect(),
        };
        drop(points);
        let is_all = count == self.curve_count;
        let kept = if is_all {
            Extent::default()
        } else {
            self.extent
        };
        self.extent =
            (extents.into_iter()).try_fold(kept, |all, own| own.map(|own| all.with(own, 0)))?;

        let is_most = count > LONGEST_STRETCH && SAMPLED_SHARE * count >= self.curve_count;
        let stride = count.div_ceil(SAMPLES).max(1);
        let known = is_most.then(|| self.survey.take().map(|survey| survey.all()).or(self.guess));
        let before = known
            .flatten()
            .map(|known| (known, self.sample(stretches, stride)));
        for (stretch, (shapes, words)) in stretches.iter().zip(draft.shares(stretches)) {
            self.overwrite(stretch, shapes, words);
        }
        self.guess = before.map(|(known, before)| {
            known.amended(
                [before, self.sample(stretches, stride)],
                stride as f64,
                is_all,
            )
        });
        self.draft = draft;
        let mut points = self.points();
        match points.words.is_lent() {
            true => points.lend(context),
            false => Ok(()),
        }
    }

    /// One curve in so many, as they are placed.
    fn sample(&self, stretches: &[Stretch], stride: usize) -> Measure {
        let (mut all, mut skipped) = (Measure::NOTHING, 0);
        for Stretch { slots, .. } in stretches {
            for slot in slots.clone().skip(skipped).step_by(stride) {
                let placement = self.placements.get(self.descriptor(slot).path as usize);
                all = all.join(self.measure(slot..slot + 1).placed(placement));
            }
            skipped = (skipped + stride - slots.len() % stride) % stride;
        }
        all
    }

    /// The instances of a stretch's path follow it.
    fn overwrite(&mut self, stretch: &Stretch, shapes: &[u32], words: &[f32]) {
        let lengths = self.lengths(stretch);
        self.points().words.set(stretch.words.start, words);
        let relinks = lengths != self.lengths(stretch);
        for first in self.sharers(stretch.slots.start) {
            let slots = first..first + shapes.len();
            let own = self.own.descriptors[slots.clone()].iter();
            if !own.map(|curve| &curve.shape).eq(shapes) {
                let own = self.own.descriptors.edit(slots.clone()).iter_mut();
                own.zip(shapes)
                    .for_each(|(curve, &shape)| curve.shape = shape);
            }
            self.reseat(self.descriptor(first).path as usize);
            if relinks || self.survey.get().is_some() {
                self.review(slots, relinks);
            }
        }
    }

    /// This slot, and the same one of each path that shares its control points.
    fn sharers(&self, slot: usize) -> Vec<usize> {
        let path = self.descriptor(slot).path as usize;
        let offset = slot - self.slots_of(path).start;
        let users = self.roster.users(path).into_iter();
        users
            .map(|user| self.slots_of(user).start + offset)
            .collect()
    }

    /// Brings the links and the measures of the paths in these slots up to date.
    fn review(&mut self, mut slots: Range<usize>, relinks: bool) {
        while !slots.is_empty() {
            let path = self.descriptor(slots.start).path as usize;
            let all = self.slots_of(path);
            let changed = all.end.min(slots.end) - std::mem::replace(&mut slots.start, all.end);
            if relinks {
                let curves = Vec::from_iter(all.clone().map(|slot| self.whole_descriptor(slot)));
                let records = links::records(&curves, &self.points().words);
                self.own.links.set(all.start, &records);
            }
            if all.len() <= REMEASURED * changed {
                self.resurvey(path, |store| store.measure(all));
            }
        }
    }

    /// Which of these curves the links pass over, if there are links.
    fn lengths(&self, stretch: &Stretch) -> Vec<bool> {
        if self.purpose == Purpose::Lines {
            return Vec::new();
        }
        let points = self.points();
        let words = &points.words[self.run_of(stretch.slots.start).words.start..];
        let curves = self.own.descriptors[stretch.slots.clone()].iter();
        curves.map(|&curve| has_length(curve, words)).collect()
    }
}

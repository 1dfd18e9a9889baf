//! Some of the paths, in groups and in an order of their own, to be drawn in place of them all.
//!
//! Their descriptors are copied into slots with no gaps, so the stages run on those alone, and the
//! output of each group is one range. Edits of other paths leave the copies as they are.

use std::ops::Range;

use super::links::UNLINKED;
use super::seating::{Seating, Selection};
use super::survey::Measure;
use super::tables::{Store, VACANT, pair};
use crate::batch::Joined;
use crate::gpu::plumbing::next_revision;
use crate::{Error, Result};

/// A selection has a quarter more slots than the paths do, and so many more, for groups to be added.
const SPARE_SLOTS: usize = 256;

/// What is selected changes with the view, so small tables would soon be outgrown.
const FEW_SLOTS: usize = 1024;
const FEW_PATHS: usize = 32;
const FEW_WORDS: usize = 1024;

impl Store {
    /// What the shaders are to see.
    pub fn seating(&self) -> &Seating {
        (self.selection.as_ref()).map_or(&self.own, |selection| &selection.seating)
    }

    pub fn seating_mut(&mut self) -> &mut Seating {
        (self.selection.as_mut()).map_or(&mut self.own, |selection| &mut selection.seating)
    }

    /// How many slots that has, once it is up to date.
    pub(super) fn slot_count(&self) -> usize {
        match self.own.descriptors.len() {
            own if own == 0 || self.selection.is_none() => own,
            own => (own + own / 4 + SPARE_SLOTS)
                .max(FEW_SLOTS)
                .min(self.limits.size.items / 2)
                .max(own),
        }
    }

    /// The first of these slots, after which all are vacant.
    pub fn used_among(&self, slots: &Range<usize>) -> usize {
        let end = (self.selection.as_ref()).map_or(slots.end, |selection| selection.used);
        end.clamp(slots.start, slots.end) - slots.start
    }

    /// The number of groups, if there is a selection.
    pub fn group_count(&self) -> Option<usize> {
        (self.selection.as_ref()).map(|selection| selection.ends.len())
    }

    /// Whether [`select`](Self::select) would change nothing.
    pub fn is_selected(&self, paths: &[u32], ends: &[usize]) -> bool {
        self.selection.as_ref().is_some_and(|own| {
            own.paths == paths
                && own.ends == ends
                && paths.iter().all(|&path| own.has(path as usize))
        })
    }

    /// Draws only these paths, which must exist. Each group ends where `ends` says.
    pub fn select(&mut self, paths: Vec<u32>, ends: Vec<usize>) -> Result<()> {
        self.open()?;
        let mut seats = vec![None; self.own.draws.len()];
        if let Some(twice) = (paths.iter()).find(|&&path| seats[path as usize].replace(0).is_some())
        {
            return Err(Error::invalid(
                "groups",
                format!("path {twice} is in them twice"),
            ));
        }
        // Each group's draw takes the place of a path's.
        if ends.len() > self.own.draws.len() {
            return Err(Error::invalid(
                "groups",
                "there are more of them than paths",
            ));
        }
        let old = self.selection.take().map(|old| (old.seating, old.used));
        let (seating, used) = old.unwrap_or_else(|| (Seating::empty(), 0));
        self.selection = Some(Selection {
            paths,
            ends,
            seats,
            seating,
            used,
            is_seated: false,
            measure: Measure::NOTHING,
        });
        self.selected = next_revision();
        self.follow_with_run(&[]);
        Ok(())
    }

    /// Lets a small store take a few more paths without new buffers.
    pub fn keep_spare(&mut self) -> Result<()> {
        self.open()?;
        self.own.draws.cover(FEW_PATHS, self.limits.handles, [0; 2]);
        (self.points().words).cover(FEW_WORDS, self.limits.size.points, 0.0);
        self.make_placements();
        self.follow_with_run(&[]);
        Ok(())
    }

    pub fn select_all(&mut self) {
        if self.selection.take().is_some() {
            self.selected = next_revision();
            self.follow_with_run(&[]);
        }
    }

    /// Says that a path's curves have changed.
    pub(super) fn reseat(&mut self, path: usize) {
        if let Some(selection) = self.selection.as_mut().filter(|own| own.has(path)) {
            selection.is_seated = false;
        }
    }

    /// Gives the selection's tables the lengths that they should have. Says whether it is seated.
    pub(super) fn fit_seating(&mut self) -> bool {
        let (slots, paths) = (self.slot_count(), self.own.draws.len());
        self.selection.as_mut().is_some_and(|selection| {
            selection.seating.descriptors.resize(slots, VACANT);
            selection.seating.links.resize(slots, UNLINKED);
            selection.seating.draws.resize(paths, [0; 2]);
            selection.seats.resize(paths, None);
            selection.is_seated &= selection.used <= slots;
            selection.is_seated
        })
    }

    /// Brings the selection up to date. Where there is room, no path crosses one of `cuts`.
    pub fn seat_selection(&mut self, cuts: impl Iterator<Item = usize>) {
        let is_seated = self.fit_seating();
        let Some(mut selection) = self.selection.take_if(|_| !is_seated) else {
            return;
        };
        let paths = || selection.paths.iter().map(|&path| path as usize);
        let source = |path| {
            if selection.has(path) {
                self.own.slots(path)
            } else {
                0..0
            }
        };
        let sources: Vec<_> = paths().map(source).collect();
        selection.measure = self
            .survey()
            .of_paths(paths().filter(|&path| selection.has(path)));
        let Seating {
            descriptors,
            links,
            draws,
        } = &mut selection.seating;
        let starts = starts(&sources, cuts, descriptors.len());
        let used = starts[sources.len()];
        let changed = 0..used.max(selection.used).min(descriptors.len());
        gather(
            descriptors.edit(changed.clone()),
            &self.own.descriptors,
            &sources,
            &starts,
            VACANT,
        );
        gather(
            links.edit(changed),
            &self.own.links,
            &sources,
            &starts,
            UNLINKED,
        );
        let mut first = 0;
        for (row, &end) in (draws.edit(0..selection.ends.len()).iter_mut()).zip(&selection.ends) {
            *row = pair(&(starts[first]..starts[end]));
            first = end;
        }
        for (&path, start) in selection.paths.iter().zip(starts) {
            (selection.seats[path as usize].iter_mut()).for_each(|seat| *seat = start as u32);
        }
        (selection.used, selection.is_seated) = (used, true);
        self.selection = Some(selection);
    }
}

/// Where each run of slots goes among so many, and where the last ends.
fn starts(sources: &[Range<usize>], cuts: impl Iterator<Item = usize>, slots: usize) -> Vec<usize> {
    let mut spare = slots - sources.iter().map(Range::len).sum::<usize>();
    let (mut cuts, mut starts, mut at) =
        (cuts.peekable(), Vec::with_capacity(sources.len() + 1), 0);
    for source in sources {
        while let Some(cut) = cuts.next_if(|&cut| cut < at + source.len()) {
            let gap = cut.checked_sub(at).filter(|&gap| gap <= spare).unwrap_or(0);
            (at, spare) = (at + gap, spare - gap);
        }
        starts.push(at);
        at += source.len();
    }
    starts.push(at);
    starts
}

fn gather<T: Copy>(
    to: &mut [T],
    from: &[T],
    sources: &[Range<usize>],
    starts: &[usize],
    vacant: T,
) {
    let mut end = 0;
    for (source, &start) in sources.iter().zip(starts) {
        to[end..start].fill(vacant);
        end = start + source.len();
        to[start..end].copy_from_slice(&from[source.clone()]);
    }
    to[end..].fill(vacant);
}

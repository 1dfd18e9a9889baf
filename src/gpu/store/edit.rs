//! Inserts, replaces, places and removes paths.

use std::ops::Range;

use super::links::{self, UNLINKED};
use super::placement::{Placement, Rows};
use super::run::Run;
use super::survey::Measure;
use super::tables::{Purpose, Store, VACANT, pair};
use crate::batch::{Descriptor, Entry, Joined, Live, Packed, Shuffle, Size};
use crate::curve::Chain;
use crate::{Batch, Handle, Order, Place, Result};

/// The parameter range of a curve that has been given none.
pub(super) const WHOLE: [f32; 2] = [0.0, 1.0];

/// A path that is ready to be stored.
struct Path {
    descriptors: Vec<Descriptor>,
    packed: Packed,
}

impl Path {
    fn size(&self) -> Size {
        Size {
            items: self.descriptors.len(),
            points: self.packed.words.len(),
        }
    }
}

impl Store {
    pub fn insert<const D: usize>(&mut self, chains: &[Chain<D>], order: Order) -> Result<Handle> {
        let path = self.pack(chains)?;
        let (handle, shuffle) = self.open()?.insert(path.size(), order)?;
        self.follow(&shuffle, handle.index() + 1);
        self.fill(handle, path)?;
        Ok(handle)
    }

    pub fn replace<const D: usize>(&mut self, handle: Handle, chains: &[Chain<D>]) -> Result<()> {
        let index = self.roster.index(handle)?;
        let path = self
            .pack(chains)
            .map_err(|error| error.at(Place::Path(index)))?;
        let shuffle = self.open()?.replace(handle, path.size())?;
        self.reseat(index);
        self.follow(&shuffle, index + 1);
        self.fill(handle, path)
    }

    pub fn instance(
        &mut self,
        of: Handle,
        transform: &[[f64; 4]; 4],
        order: Order,
    ) -> Result<Handle> {
        let rows = Placement::rows(transform, self.origin)?;
        let (handle, shuffle) = self.open()?.instance(of, order)?;
        self.follow(&shuffle, handle.index() + 1);
        let (source, first) = (self.slots_of(of.index()), self.entry(handle)?.first_slot);
        let path = handle.index() as u32;
        for (from, to) in source.clone().zip(first..) {
            (self.own.descriptors).set(
                to,
                &[Descriptor {
                    path,
                    ..self.own.descriptors[from]
                }],
            );
        }
        self.ranges.copy_if_kept(source.clone(), first);
        self.own.links.copy_if_kept(source, first);
        let measure = self.survey.get().map(|survey| survey.of_path(of.index()));
        self.seat(handle, |_| measure.unwrap_or(Measure::NOTHING))?;
        self.set_rows(handle.index(), rows);
        Ok(handle)
    }

    pub fn remove(&mut self, handle: Handle) -> Result<()> {
        let index = self.roster.index(handle)?;
        let shuffle = self.open()?.remove(handle)?;
        self.deselect(index);
        self.follow(&shuffle, index + 1);
        self.set_slots(index, 0..0);
        self.resurvey(index, |_| Measure::NOTHING);
        let plain = self.plain_placement();
        self.change_placement(index, |placement| *placement = plain);
        Ok(())
    }

    pub fn reorder(&mut self, handle: Handle, order: Order) -> Result<()> {
        let shuffle = self.open()?.reorder(handle, order)?;
        self.follow(&shuffle, handle.index() + 1);
        Ok(())
    }

    /// The numbers by which callers know a path's curves.
    pub fn labels(&self, handle: Handle) -> Result<Range<usize>> {
        match self.roster.live() {
            Some(live) => Ok(live.entry(handle)?.labels.clone()),
            None => Ok(self.slots_of(self.roster.index(handle)?)),
        }
    }

    pub fn set_visible(&mut self, handle: Handle, visible: bool) -> Result<()> {
        let (path, share) = (self.roster.index(handle)?, self.purpose.tolerance_share());
        self.change_placement(path, |placement| {
            placement.tolerance_share = if visible { share } else { 0.0 };
        });
        Ok(())
    }

    pub fn place(&mut self, handle: Handle, transform: &[[f64; 4]; 4]) -> Result<()> {
        let path = self.roster.index(handle)?;
        let rows =
            Placement::rows(transform, self.origin).map_err(|error| error.at(Place::Path(path)))?;
        self.set_rows(path, rows);
        Ok(())
    }

    /// Says how far a path's paint reaches, in its own units and in pixels.
    pub fn set_reach(&mut self, path: usize, reach: [f32; 2]) {
        let placement = self.placements[path];
        if [placement.reach, placement.reach_pixels] != reach {
            let placement = &mut self.placements.edit(path..path + 1)[0];
            [placement.reach, placement.reach_pixels] = reach;
        }
    }

    fn set_rows(&mut self, path: usize, rows: Rows) {
        self.transformed = true;
        self.change_placement(path, |placement| placement.rows = rows);
    }

    fn change_placement(&mut self, path: usize, change: impl FnOnce(&mut Placement)) {
        self.make_placements();
        let before = self.placements[path];
        change(&mut self.placements.edit(path..path + 1)[0]);
        self.uneven_paths += usize::from(self.placements[path].is_uneven());
        self.uneven_paths -= usize::from(before.is_uneven());
        self.resurvey(path, |store| store.survey().of_path(path));
    }

    /// Gives the survey, if there is one, a path's new measure.
    pub(super) fn resurvey(&mut self, path: usize, measure: impl FnOnce(&Self) -> Measure) {
        self.guess = None;
        let new = self.survey.get().map(|_| measure(self));
        let before = self.placed_measure(path);
        if let Some((survey, new)) = self.survey.get_mut().zip(new) {
            survey.set(path, new, self.placements.get(path));
        }
        let after = self.placed_measure(path);
        if let Some(chosen) = self.selection.as_mut().filter(|chosen| chosen.has(path)) {
            chosen.measure = chosen.measure.without(before).join(after);
        }
    }

    fn pack<const D: usize>(&self, chains: &[Chain<D>]) -> Result<Path> {
        let mut batch = Batch::new();
        batch.push_path(chains)?;
        self.check(&batch)?;
        let origin = if self.has_origin {
            self.origin
        } else {
            batch.origin()
        };
        Ok(Path {
            packed: Packed::new(&batch.descriptors, &batch.words, origin)?,
            descriptors: batch.descriptors,
        })
    }

    pub(super) fn open(&mut self) -> Result<&mut Live> {
        let size = |&[start, end]: &[u32; 2]| {
            let curves = &self.own.descriptors[start as usize..end as usize];
            Size {
                items: curves.len(),
                points: curves.iter().map(|curve| curve.words().len()).sum(),
            }
        };
        let sizes = || self.own.draws.iter().map(size).collect();
        if let (_, Some(shuffle)) = self.roster.open(self.limits, sizes)? {
            self.follow(&shuffle, self.own.draws.len());
        }
        Ok(self.roster.open(self.limits, Vec::new)?.0)
    }

    fn entry(&self, handle: Handle) -> Result<Entry> {
        let live = self.roster.live().ok_or_else(|| handle.stale())?;
        live.entry(handle).cloned()
    }

    /// Has every table follow the slots, and hold rows for this many paths.
    fn follow(&mut self, shuffle: &Shuffle, paths: usize) {
        self.own.descriptors.follow(shuffle, VACANT);
        if !self.ranges.is_empty() {
            self.ranges.follow(shuffle, WHOLE);
        }
        if self.purpose != Purpose::Lines {
            self.own.links.follow(shuffle, UNLINKED);
        }
        self.own.draws.cover(paths, self.limits.handles, [0; 2]);
        self.make_placements();
        for moved in &shuffle.moves {
            let entry = (self.roster.live()).and_then(|live| live.entry_at(moved.index));
            if let Some(entry) = entry.cloned() {
                self.set_entry(moved.index, &entry);
            }
        }
        self.points().rearrangements += 1;
        self.follow_with_run(&[]);
    }

    /// Keeps the one run around all the tables.
    pub(super) fn follow_with_run(&mut self, added: &[Descriptor]) {
        let kinds = self.runs.first().map(|run| run.kinds).unwrap_or_default();
        let run = Run {
            curves: 0..self.slot_count(),
            paths: 0..self.own.draws.len(),
            words: 0..self.points().words.len(),
            kinds: kinds.with(added),
            is_rearranged: true,
            is_selection: self.selection.is_some(),
        };
        self.runs.clear();
        self.runs.extend((!run.curves.is_empty()).then_some(run));
    }

    /// Writes a path into the places that the roster has found for it.
    fn fill(
        &mut self,
        handle: Handle,
        Path {
            mut descriptors,
            packed,
        }: Path,
    ) -> Result<()> {
        let entry = self.entry(handle)?;
        if self.purpose != Purpose::Lines {
            (self.own.links).set(
                entry.first_slot,
                &links::records(&descriptors, &packed.words),
            );
        }
        for descriptor in &mut descriptors {
            descriptor.first_word += entry.points.start as u32;
            descriptor.path = handle.index() as u32;
        }
        self.own.descriptors.set(entry.first_slot, &descriptors);
        let mut points = self.points();
        (points.words).cover(entry.points.end, self.limits.size.points, 0.0);
        points.words.set(entry.points.start, &packed.words);
        drop(points);
        (self.origin, self.has_origin) = (packed.origin, true);
        self.extent = self.extent.with(packed.extent, entry.labels.start);
        self.follow_with_run(&descriptors);
        self.seat(handle, |store| store.measure(entry.slots()))
    }

    /// Notes where a path's new curves are.
    fn seat(&mut self, handle: Handle, measure: impl FnOnce(&Self) -> Measure) -> Result<()> {
        self.set_entry(handle.index(), &self.entry(handle)?);
        self.resurvey(handle.index(), measure);
        Ok(())
    }

    fn set_entry(&mut self, path: usize, entry: &Entry) {
        self.set_slots(path, entry.slots());
        self.placements.edit(path..path + 1)[0].label_shift =
            (entry.labels.start as u32).wrapping_sub(entry.first_slot as u32);
    }

    fn set_slots(&mut self, path: usize, slots: Range<usize>) {
        self.curve_count = self.curve_count + slots.len() - self.slots_of(path).len();
        self.own.draws.set(path, &[pair(&slots)]);
    }
}

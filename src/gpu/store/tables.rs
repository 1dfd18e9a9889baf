//! The tables of resident curves, and what can be read from them.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use super::links;
use super::placement::Placement;
use super::points::Points;
use super::run::Run;
use super::seating::{Seating, Selection};
use super::stretch::Draft;
use super::survey::{Measure, Sums, Survey};
use crate::batch::{Descriptor, Extent, Joined, Limits, MAX_GPU_DEGREE, Roster, Size};
use crate::gpu::plumbing::{Context, Table, lock};
use crate::math::Bounds;
use crate::{Batch, Error, Options, Place, Result, Vertex};

/// The descriptor of a slot with no curve.
pub(crate) const VACANT: Descriptor = Descriptor {
    first_word: 0,
    shape: 0,
    path: u32::MAX,
};

/// The most that fills and strokes spend on a vertex of the polyline in any one buffer: a path of
/// two has a cover of six. It also keeps a part's vertices within one dimension of a dispatch.
const PATH_BYTES_PER_VERTEX: u64 = 48;

/// What curves are flattened for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    /// The caller draws the vertices, so they are moved by their placements and carry labels.
    Lines,
    /// Later stages look along each path, which must stay in one part. Vertices carry slots.
    Paths { tolerance_share: f32 },
}

impl Purpose {
    pub fn tolerance_share(self) -> f32 {
        match self {
            Self::Lines => 1.0,
            Self::Paths { tolerance_share } => tolerance_share,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Store {
    pub purpose: Purpose,
    pub origin: [f64; 3],
    /// False until there has been a path, unless the caller chose the origin.
    pub(super) has_origin: bool,
    /// It covers all that has been here since the upload.
    pub extent: Extent,
    pub roster: Roster,
    /// All the paths, in painting order.
    pub(super) own: Seating,
    pub(super) selection: Option<Selection>,
    /// The revision at which that last changed.
    pub(super) selected: u64,
    /// A row for each slot, or none while all curves are whole.
    pub ranges: Table<[f32; 2]>,
    /// A row for each path, or none while they would all be plain.
    pub placements: Table<Placement>,
    pub points: Arc<Mutex<Points>>,
    /// There is one at most once the roster is live.
    pub runs: Vec<Run>,
    /// The most vertices that a part can hold.
    pub most_vertices: u64,
    pub curve_count: usize,
    /// Whether any path was ever given a transform, and how many have an uneven one.
    pub transformed: bool,
    pub uneven_paths: usize,
    pub(super) limits: Limits,
    pub(super) binding_bytes: u64,
    /// Made when first asked for, and then kept up to date.
    pub(super) survey: OnceLock<Survey>,
    /// What stands in for its total once most curves have changed at once, until another edit.
    pub(super) guess: Option<Measure>,
    pub(super) draft: Draft,
}

impl Store {
    pub fn new(context: &Context, batch: &Batch, purpose: Purpose) -> Result<Self> {
        let (packed, binding) = (batch.packed()?, context.max_binding_bytes() as usize);
        let bytes = context.max_part_bytes();
        let runs = Run::all(&batch.descriptors, binding);
        let mut descriptors = batch.descriptors.clone();
        for run in &runs {
            for descriptor in &mut descriptors[run.curves.clone()] {
                descriptor.first_word -= run.words.start as u32;
            }
        }
        let ranges = if batch.ranges.is_empty() {
            0
        } else {
            batch.len()
        };
        let slots = |path| batch.path_curves(path);
        let path_slots = (0..batch.path_count()).map(slots);
        let (links, bytes_per_vertex) = match purpose {
            Purpose::Lines => (Vec::new(), size_of::<Vertex>() as u64),
            _ => (
                links::records(&batch.descriptors, &packed.words),
                PATH_BYTES_PER_VERTEX,
            ),
        };
        let mut store = Self {
            purpose,
            origin: packed.origin,
            has_origin: batch.path_count() > 0 || batch.has_chosen_origin(),
            extent: packed.extent,
            roster: Roster::new(batch.path_count()),
            own: Seating {
                descriptors: Table::new(descriptors),
                links: Table::new(links),
                draws: Table::new(path_slots.map(|slots| pair(&slots)).collect()),
            },
            selection: None,
            selected: 0,
            ranges: Table::new((0..ranges).map(|curve| batch.range(curve)).collect()),
            placements: Table::new(Vec::new()),
            points: Arc::new(Mutex::new(Points::new(packed.words.clone()))),
            runs,
            most_vertices: bytes / bytes_per_vertex,
            curve_count: batch.len(),
            transformed: false,
            uneven_paths: 0,
            limits: Limits {
                handles: (bytes / (2 * PATH_BYTES_PER_VERTEX)) as usize,
                size: Size {
                    items: binding / size_of::<Descriptor>(),
                    points: binding / size_of::<f32>(),
                },
            },
            binding_bytes: binding as u64,
            survey: OnceLock::new(),
            guess: None,
            draft: Draft::default(),
        };
        store.check(batch)?;
        if let Some(run) = (store.runs.iter()).find(|run| !store.may_divide_at(run.curves.end)) {
            return Err(store.too_large(run.curves.end - 1));
        }
        if purpose.tolerance_share() < 1.0 {
            store.make_placements();
        }
        Ok(store)
    }

    /// Refuses curves that the shaders cannot take, and paths of which no part could hold a chord
    /// a curve.
    pub(super) fn check(&self, batch: &Batch) -> Result<()> {
        let all = &batch.descriptors;
        if let Some(curve) = all.iter().position(|d| d.degree() > MAX_GPU_DEGREE) {
            let error = Error::DegreeTooHigh {
                degree: all[curve].degree(),
                limit: MAX_GPU_DEGREE,
                by: "the GPU",
            };
            return Err(error.at(Place::Curve(curve)));
        }
        let is_long = |&path: &usize| 2 * batch.path_curves(path).len() as u64 > self.most_vertices;
        match (0..batch.path_count()).find(is_long) {
            Some(path) if self.purpose != Purpose::Lines => {
                Err(self.past_binding().at(Place::Path(path)))
            }
            _ => Ok(()),
        }
    }

    fn past_binding(&self) -> Error {
        Error::limit("the size in bytes of its GPU buffers", self.binding_bytes)
    }

    /// The error for what starts at this slot, and neither fits a part nor can be divided.
    pub fn too_large(&self, slot: usize) -> Error {
        let path = self.seating().descriptors[slot].path as usize;
        let shift = self
            .placements
            .get(path)
            .map_or(0, |placement| placement.label_shift);
        self.past_binding().at(match self.purpose {
            Purpose::Lines => Place::Curve((slot as u32).wrapping_add(shift) as usize),
            Purpose::Paths { .. } => Place::Path(path),
        })
    }

    /// The largest packed coordinate.
    pub fn size(&self) -> f64 {
        self.extent.size.into_iter().fold(0.0, f64::max)
    }

    pub fn points(&self) -> MutexGuard<'_, Points> {
        lock(&self.points)
    }

    /// Rises with every edit.
    pub fn revision(&self) -> u64 {
        let words = self.points().words.revision();
        let tables = [
            self.own.descriptors.revision(),
            self.ranges.revision(),
            self.placements.revision(),
            self.selected,
        ];
        tables.into_iter().fold(words, u64::max)
    }

    pub fn slots_of(&self, path: usize) -> Range<usize> {
        self.own.slots(path)
    }

    /// The slots of the path that has this one, or just this one if it is vacant.
    pub fn path_around(&self, slot: usize) -> Range<usize> {
        let all = &self.seating().descriptors;
        match all.get(slot).filter(|curve| **curve != VACANT) {
            Some(curve) if self.selection.is_none() => self.slots_of(curve.path as usize),
            Some(curve) => {
                let before = all[..slot]
                    .iter()
                    .rev()
                    .take_while(|other| other.path == curve.path);
                let start = slot - before.count();
                start..start + self.slots_of(curve.path as usize).len()
            }
            None => slot..slot + 1,
        }
    }

    /// Whether a part may end before this slot.
    pub fn may_divide_at(&self, slot: usize) -> bool {
        self.purpose == Purpose::Lines || self.path_around(slot).start == slot
    }

    /// The paths that a part needs rows for.
    pub fn paths_of(&self, slots: &Range<usize>) -> Range<usize> {
        let path = |slot: usize| self.own.descriptors[slot].path as usize;
        match self.roster.live() {
            Some(_) => 0..self.own.draws.len(),
            None => path(slots.start)..path(slots.end - 1) + 1,
        }
    }

    /// The slot of the curve that callers know by this number.
    pub fn slot(&self, curve: usize) -> Result<usize> {
        let slot = match self.roster.live() {
            Some(live) => (live.owner_of(curve))
                .map(|(_, entry)| entry.first_slot + curve - entry.labels.start),
            None => (curve < self.curve_count).then_some(curve),
        };
        slot.ok_or_else(|| Batch::no_such_curve(curve, self.curve_count))
    }

    pub fn run_of(&self, slot: usize) -> &Run {
        &self.runs[(self.runs).partition_point(|run| run.curves.end <= slot)]
    }

    pub fn descriptor(&self, slot: usize) -> Descriptor {
        self.own.descriptors[slot]
    }

    /// A slot's descriptor, with its words counted from the first of all.
    pub(super) fn whole_descriptor(&self, slot: usize) -> Descriptor {
        let mut descriptor = self.own.descriptors[slot];
        descriptor.first_word += self.run_of(slot).words.start as u32;
        descriptor
    }

    /// The descriptors by label, unless they are so already.
    pub fn labelled_descriptors(&self) -> Option<Vec<Descriptor>> {
        let labels = 0..self.roster.live()?.label_end();
        let of = |curve| {
            self.slot(curve)
                .map_or(VACANT, |slot| self.own.descriptors[slot])
        };
        Some(labels.map(of).collect())
    }

    /// How many of these slots are drawn.
    pub fn visible_among(&self, slots: &Range<usize>) -> u64 {
        let is_visible = |curve: &&Descriptor| {
            (self.placements.get(curve.path as usize)).is_some_and(Placement::is_visible)
        };
        match self.placements.len() {
            0 => slots.len() as u64,
            _ if slots.len() == self.own.descriptors.len() && self.selection.is_none() => {
                self.sums().curves as u64
            }
            _ => (self.seating().descriptors[slots.clone()]
                .iter()
                .filter(is_visible))
            .count() as u64,
        }
    }

    /// Over what is visible, as it is placed.
    pub fn sums(&self) -> Sums {
        self.drawn().sums
    }

    /// About the most that a model unit measures in the units of the tolerance, where that decides
    /// how much output there is.
    pub fn magnification(&self, options: &Options) -> f64 {
        self.drawn().magnification(options, self.origin)
    }

    fn drawn(&self) -> Measure {
        let chosen = self.selection.as_ref().filter(|chosen| chosen.is_seated);
        let known = chosen.map(|chosen| chosen.measure).or(self.guess);
        known.unwrap_or_else(|| self.survey().all())
    }

    /// Nothing until there is a survey.
    pub(super) fn placed_measure(&self, path: usize) -> Measure {
        (self.survey.get()).map_or(Measure::NOTHING, |survey| {
            survey.of_paths([path].into_iter())
        })
    }

    /// A box around a visible path's paint, and how many pixels further it may reach.
    pub fn painted(&self, path: usize) -> Option<(Bounds<3>, f64)> {
        self.survey().painted(path, self.placements.get(path))
    }

    pub(super) fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| {
            let paths = (0..self.own.draws.len()).map(|path| self.measure(self.slots_of(path)));
            Survey::new(paths.collect(), &self.placements)
        })
    }

    pub(super) fn measure(&self, slots: Range<usize>) -> Measure {
        let (points, plane_z) = (self.points(), -self.origin[2]);
        let curves = slots.map(|slot| self.whole_descriptor(slot));
        Measure::of(curves, &points.words, plane_z)
    }

    pub(super) fn plain_placement(&self) -> Placement {
        Placement {
            rows: Placement::IDENTITY,
            reach: 0.0,
            reach_pixels: 0.0,
            tolerance_share: self.purpose.tolerance_share(),
            label_shift: 0,
        }
    }

    pub(super) fn make_placements(&mut self) {
        (self.placements).resize(self.own.draws.len(), self.plain_placement());
    }
}

pub(super) fn pair(slots: &Range<usize>) -> [u32; 2] {
    [slots.start as u32, slots.end as u32]
}

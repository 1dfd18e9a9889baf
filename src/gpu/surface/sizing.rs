//! How patches are divided into parts, and how much room those get.

use std::ops::Range;

use super::layout::FEWEST_VERTICES;
use super::{Surfaces, SurfacesPart};
use crate::gpu::mesh::{MeshBuffers, room_for};
use crate::gpu::plumbing::{Allotment, Divided, Forecast, Owner, Room, splice};
use crate::view::{ClipFrame, Density};
use crate::{Error, Options, Place, Result};

/// The first room for a patch: a grid of 64 by 64, which is enough to fill a screen.
const FIRST_VERTICES_PER_PATCH: u64 = 4096;

/// Only small batches get that much in all.
const MOST_FIRST_VERTICES: u64 = 1 << 16;

impl Surfaces {
    /// Replaces the output buffers with ones that hold about this many vertices in all: to reserve
    /// room without asking the GPU, or to give memory back. They never hold fewer than the nine a
    /// patch that a whole frame may take. [`prepare`](Self::prepare) may grow past it, but does not
    /// shrink below it.
    ///
    /// # Errors
    /// If memory runs out, or `vertices` is more than 2²⁷.
    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        self.remake(|own, runs| own.reserve(runs, room_for(vertices)))
    }

    /// Remakes the buffers if edits have outgrown them. The room for output stays as it was.
    pub(super) fn catch_up(&mut self) -> Result<()> {
        if self.inputs.suit(&self.store) {
            return Ok(());
        }
        let first = (FIRST_VERTICES_PER_PATCH * self.len() as u64).min(MOST_FIRST_VERTICES);
        if self.parts.is_empty() {
            self.last_room = (self.last_room.max(room_for(first))).max(self.forecast.reserved);
        } else {
            self.last_room = self.room();
        }
        self.remake(|own, runs| own.allot(runs, own.last_room))
    }

    /// Has `allot` make all the parts anew, for the patches as they now are.
    fn remake(
        &mut self,
        allot: impl FnOnce(&mut Self, &[Range<usize>]) -> Result<()>,
    ) -> Result<()> {
        let inputs = self
            .inputs
            .renewed(self.tessellator.context(), &mut self.store)?;
        let runs = Vec::from_iter(inputs.runs.iter().map(|input| input.patches.clone()));
        let before = (
            std::mem::replace(&mut self.inputs, inputs),
            std::mem::take(&mut self.parts),
        );
        allot(self, &runs).inspect_err(|_| (self.inputs, self.parts) = before)
    }
}

impl Divided for Surfaces {
    fn owner(&self) -> Owner {
        self.owner
    }

    fn forecast(&mut self) -> &mut Forecast {
        &mut self.forecast
    }

    fn estimate(&self, options: &Options) -> Room {
        let all = self.store.all();
        let patches = f64::from(all.patches);
        let magnification = |camera| ClipFrame::new(&camera).magnification(all.bounds);
        let vertices = match options.density {
            // Such a frame is refused before it is recorded.
            _ if patches == 0.0 || self.parameters(options).is_err() => 0.0,
            Density::Uniform(steps) => patches * f64::from(steps + 1).powi(2),
            Density::Tolerance(tolerance) => {
                all.vertices(tolerance / options.camera.map_or(1.0, magnification))
            }
        };
        room_for(vertices as u64)
    }

    fn least(&self, patches: &Range<usize>) -> Room {
        room_for(FEWEST_VERTICES * patches.len() as u64)
    }

    fn allotments(&self) -> Vec<Allotment> {
        self.parts.iter().map(SurfacesPart::allotment).collect()
    }

    fn most(&self, _: &Range<usize>) -> Room {
        MeshBuffers::most(self.tessellator.context())
    }

    fn boundary(&self, _: &Range<usize>, wanted: usize) -> Option<usize> {
        Some(wanted)
    }

    fn too_large(&self, patches: &Range<usize>, _: Room) -> Error {
        let most = self.most(patches).vertices;
        let place = Place::Patch(self.store.label_in(patches.start));
        Error::limit("the number of vertices of one patch", most).at(place)
    }

    fn replace_parts(&mut self, new: Vec<Allotment>) -> Result<()> {
        let part = |Allotment { items, room }| {
            let (context, input) = (self.tessellator.context(), self.inputs.of(items.start));
            SurfacesPart::new(context, input, items, room.vertices, &self.overflowed)
        };
        let new = new.into_iter().map(part).collect::<Result<_>>()?;
        splice(&mut self.parts, new, SurfacesPart::patches);
        Ok(())
    }
}

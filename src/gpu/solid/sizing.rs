//! How faces are divided into parts, and how much room those get.

use std::ops::Range;

use super::layout::CUT_BYTES;
use super::{Solids, SolidsPart};
use crate::gpu::mesh::{MeshBuffers, WORKGROUP_SIZE, room_for};
use crate::gpu::plumbing::{Allotment, Divided, Forecast, Owner, Room, splice};
use crate::view::{ClipFrame, Density};
use crate::{Error, Options, Place, Result};

/// The first room, beside the corners.
const FIRST_VERTICES: u64 = 1 << 14;

impl Solids {
    /// Replaces the output buffers with ones that hold about this many vertices in all: to reserve
    /// room without asking the GPU, or to give memory back. They never hold fewer than the coarsest
    /// mesh takes. [`prepare`](Self::prepare) may grow past it, but does not shrink below it.
    ///
    /// # Errors
    /// If memory runs out, or `vertices` is more than 2²⁷.
    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        self.reserve(&self.runs()?, room_for(vertices))
    }

    /// Makes the first parts, with no less than this room.
    pub(super) fn begin(&mut self, room: Room) -> Result<()> {
        let runs = self.runs()?;
        let corners: u64 = runs.iter().map(|run| self.store.corners(run)).sum();
        self.allot(
            &runs,
            room.max(room_for(corners + FIRST_VERTICES))
                .max(self.forecast.reserved),
        )
    }

    /// As many faces as one dispatch, and one binding of their cuts or their corners, can take.
    fn runs(&self) -> Result<Vec<Range<usize>>> {
        let context = self.tessellator.context();
        let most = (context.max_part_bytes() / CUT_BYTES).min(u64::from(WORKGROUP_SIZE) * 65_535);
        let most = most.min(MeshBuffers::most(context).vertices) as usize;
        let (mut runs, mut start) = (Vec::new(), 0);
        while start < self.store.item_count {
            let end = match start + most < self.store.item_count {
                true => self.store.face_around(start + most).start,
                false => self.store.item_count,
            };
            if end == start {
                let error = Error::limit(
                    "the number of corners, sides and facets of one face",
                    most as u64,
                );
                return Err(error.at(Place::Body(self.store.locate(start).0)));
            }
            runs.push(start..end);
            start = end;
        }
        Ok(runs)
    }
}

impl Divided for Solids {
    fn owner(&self) -> Owner {
        self.owner
    }

    fn forecast(&mut self) -> &mut Forecast {
        &mut self.forecast
    }

    fn estimate(&self, options: &Options) -> Room {
        let all = self.store.all();
        let magnification = |camera| ClipFrame::new(&camera).magnification(all.bounds);
        let vertices = match options.density {
            // Such a frame is refused before it is recorded.
            _ if all.patches == 0 || self.check(options).is_err() => 0.0,
            Density::Uniform(steps) => 4.0 * f64::from(all.patches) * f64::from(steps).powi(2),
            Density::Tolerance(tolerance) => {
                all.vertices(tolerance / options.camera.map_or(1.0, magnification))
            }
        };
        room_for(vertices as u64)
    }

    fn least(&self, items: &Range<usize>) -> Room {
        room_for(self.store.corners(items))
    }

    fn allotments(&self) -> Vec<Allotment> {
        self.parts.iter().map(SolidsPart::allotment).collect()
    }

    fn most(&self, _: &Range<usize>) -> Room {
        MeshBuffers::most(self.tessellator.context())
    }

    fn boundary(&self, items: &Range<usize>, wanted: usize) -> Option<usize> {
        let face = self.store.face_around(wanted);
        [face.start, face.end]
            .into_iter()
            .find(|&at| items.start < at && at < items.end)
    }

    fn too_large(&self, items: &Range<usize>, _: Room) -> Error {
        let error = Error::limit(
            "the number of vertices of one face",
            self.most(items).vertices,
        );
        error.at(Place::Body(self.store.locate(items.start).0))
    }

    fn replace_parts(&mut self, new: Vec<Allotment>) -> Result<()> {
        let part = |allotment| {
            SolidsPart::new(
                self.tessellator.context(),
                &self.store,
                allotment,
                &self.overflowed,
            )
        };
        let new = new.into_iter().map(part).collect::<Result<_>>()?;
        splice(&mut self.parts, new, |part| part.items.clone());
        Ok(())
    }
}

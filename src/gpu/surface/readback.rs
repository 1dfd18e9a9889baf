//! Brings reports and meshes back to the CPU.

use std::sync::Arc;

use wgpu::CommandEncoder;

use super::Surfaces;
use crate::gpu::mesh::{MeshBuffers, SurfaceTriangles};
use crate::gpu::plumbing::{Context, Divided, Output, Pending, Readback, Report, block};
use crate::{Options, Place, Result};

impl Surfaces {
    /// Asks how the last [`tessellate`](Self::tessellate) recorded before this call went.
    ///
    /// It copies a few bytes, and is cheap enough for every frame.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn report(&self, encoder: &mut CommandEncoder) -> Result<Pending<Report>> {
        self.request_report(encoder)
    }

    /// Enlarges the buffers to what a report asks for, and says whether any were replaced. If so,
    /// their contents are gone until you tessellate again. It does not block.
    ///
    /// Where a part had to be split, the next report may ask for more.
    ///
    /// # Errors
    /// If memory runs out, the batch needs more than 2²⁷ vertices, or one patch needs more than a
    /// storage binding holds. The surfaces stay usable.
    pub fn grow(&mut self, report: &Report) -> Result<bool> {
        self.make_room(report)
    }

    /// Tessellates, waits, and grows until the output fits, so that the next frame at these options
    /// keeps its tolerance.
    ///
    /// # Errors
    /// Those of [`tessellate`](Self::tessellate), [`grow`](Self::grow) and [`Report::check`].
    pub fn fit(&mut self, options: &Options) -> Result<Report> {
        block("Surfaces::fit", self.settle(options))
    }

    /// Asks for the vertices and triangles of the last [`tessellate`](Self::tessellate) recorded
    /// before this call, with all parts joined.
    ///
    /// # Errors
    /// If memory runs out. The value fails as [`Report::check`] does.
    pub fn read(&self, encoder: &mut CommandEncoder) -> Result<Pending<SurfaceTriangles>> {
        self.request(
            encoder,
            MeshBuffers::read(self.parts.iter().map(|part| &part.mesh)),
        )
    }
}

impl Output for Surfaces {
    fn context(&self) -> &Arc<Context> {
        self.tessellator.context()
    }

    fn record(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        self.tessellate(encoder, options)
    }

    fn outcome(&self) -> Readback<Report> {
        let parts = self.parts.iter().map(|part| (part.allotment(), &part.mesh));
        MeshBuffers::report(self.owner, Place::Patch, &self.last_options, parts)
    }

    fn anticipate(&mut self, options: &Options, reports: &[Report]) -> Result<bool> {
        self.catch_up()?;
        self.provide(options, reports)
    }

    fn revision(&self) -> u64 {
        self.store.revision
    }

    fn make_room(&mut self, report: &Report) -> Result<bool> {
        self.enlarge(report)
    }

    /// A mesh as fine as `f32` allows is huge, so growing for one would only spend memory.
    fn is_hopeless(&self, report: &Report) -> bool {
        report.needs_of(self.owner).any(|need| need.fault.is_some())
    }
}

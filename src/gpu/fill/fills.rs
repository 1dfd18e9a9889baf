//! Filled paths that are resident on the GPU, as stencil-then-cover triangles.

use std::ops::Range;

use wgpu::{CommandEncoder, IndexFormat, RenderPass};

use super::FillsPart;
use super::layout::COVER_VERTICES;
use crate::curve::IntoMatrix;
use crate::curve::IntoPoint;
use crate::gpu::paths::Paths;
use crate::gpu::plumbing::{Upkeep, upkeep_calls};
use crate::gpu::{ControlPoints, CurvesPart, Tessellator};
use crate::{Batch, Options, Result};

/// Paths on the GPU, and the triangles that fill them by stencil-then-cover.
///
/// Draw a path's stencil triangles with colour writes off, counting front faces up and back faces
/// down. The stencil then holds the winding number, of which the even-odd rule needs only the lowest
/// bit. Then draw the cover where the stencil is not zero, and zero it as you go. A chain that is
/// not closed is filled as if it were.
///
/// Changes take effect at the next recording.
///
/// An 8-bit stencil holds the winding number modulo 256, so a non-zero fill has a hole where that
/// is a multiple of 256.
///
/// ```no_run
/// # use casteljau::{Batch, Options, gpu::Tessellator, wgpu};
/// # fn frame(tessellator: &Tessellator, batch: &Batch, options: &Options,
/// #     encoder: &mut wgpu::CommandEncoder, pass: &mut wgpu::RenderPass,
/// #     [stencil, cover]: [&wgpu::RenderPipeline; 2]) -> casteljau::Result<()> {
/// let mut fills = tessellator.upload_fills(batch)?;
///
/// // Every frame:
/// fills.prepare(encoder, options)?;
/// // In a later pass, with two pipelines that take `FillVertex::LAYOUT`:
/// pass.set_pipeline(stencil);
/// fills.draw(pass);
/// pass.set_pipeline(cover);
/// fills.draw_covers(pass);
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct Fills {
    pub(super) paths: Paths,
    pub(super) parts: Vec<FillsPart>,
    /// The polyline's count of them, when the parts were last bound.
    rebindings: u64,
    /// A renderer has its own.
    pub(crate) has_covers: bool,
    upkeep: Upkeep,
}

impl Tessellator {
    /// Copies a batch to the GPU to be filled.
    ///
    /// The output buffers start at a guess. [`Fills::prepare`] sizes them as it goes, and
    /// [`Fills::fit`] at once.
    ///
    /// # Errors
    /// Those of [`upload`](Self::upload); and if a curve has a parameter range, or one path is too
    /// large for a storage binding.
    pub fn upload_fills(&self, batch: &Batch) -> Result<Fills> {
        let mut fills = Fills {
            paths: Paths::upload(self, batch, 1.0)?,
            parts: Vec::new(),
            rebindings: 0,
            has_covers: true,
            upkeep: Upkeep::default(),
        };
        fills.follow_polyline()?;
        Ok(fills)
    }
}

upkeep_calls!(Fills, "tessellate");

impl Fills {
    /// Records the commands that flatten the paths, and fill the buffers and the draws.
    ///
    /// It never submits, waits or maps, and in a steady frame it creates no GPU resource.
    ///
    /// # Errors
    /// As for [`Curves::flatten`](crate::gpu::Curves::flatten).
    pub fn tessellate(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        self.paths.curves.catch_up()?;
        self.follow_polyline()?;
        (self.paths).flatten(encoder, options, self.parts.iter().map(|part| &part.tables))?;
        let mut parts = self.parts.iter().zip(self.paths.curves.parts());
        parts.try_for_each(|(part, source)| {
            part.record(self.paths.context(), encoder, source, self.has_covers)
        })
    }

    /// Draws the stencil triangles of every path with the pipeline that is set, from vertex buffer
    /// slot 0. Their winding numbers add up, so this suits paths that do not overlap or that form
    /// one shape. For any others, draw path by path from the [`parts`](Self::parts).
    pub fn draw(&self, pass: &mut RenderPass<'_>) {
        for part in &self.parts {
            pass.set_vertex_buffer(0, part.vertices().slice(..));
            pass.set_index_buffer(part.indices().slice(..), IndexFormat::Uint32);
            pass.draw_indexed_indirect(part.draw_args(), 0);
        }
    }

    /// Draws the box around every path with the pipeline that is set, from vertex buffer slot 0:
    /// the step after [`draw`](Self::draw).
    pub fn draw_covers(&self, pass: &mut RenderPass<'_>) {
        for part in &self.parts {
            pass.set_vertex_buffer(0, part.cover_vertices().slice(..));
            pass.draw(0..part.paths().len() as u32 * COVER_VERTICES, 0..1);
        }
    }

    /// The output buffers, in painter's order. An empty batch has none.
    pub fn parts(&self) -> &[FillsPart] {
        &self.parts
    }

    /// The point that vertex positions are relative to: the batch's, when it was uploaded.
    /// If that was empty and had none chosen, the first path to be inserted decides it.
    pub fn origin(&self) -> [f64; 3] {
        self.paths.curves.origin()
    }

    /// The number of paths.
    pub fn len(&self) -> usize {
        self.paths.store().roster.len()
    }

    /// Whether there are no paths.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes of GPU memory held, for input, output and all between.
    pub fn memory(&self) -> u64 {
        self.paths.curves.memory() + self.parts.iter().map(FillsPart::memory).sum::<u64>()
    }

    /// Replaces the output buffers with ones that hold about this many vertices in all: to reserve
    /// room without asking the GPU, or to give memory back.
    ///
    /// # Errors
    /// If memory runs out, or `vertices` is more than 2²⁷.
    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        self.paths.curves.set_capacity(vertices)?;
        self.follow_polyline()
    }

    /// [`place`](Self::place), by the path's index.
    ///
    /// # Errors
    /// If there is no such path, or the matrix is not finite or not affine.
    pub fn set_transform(&mut self, path: usize, transform: impl IntoMatrix<4>) -> Result<()> {
        self.place(self.paths.handle(path)?, transform)
    }

    /// Copies the control points of some curves again from the batch, as
    /// [`Curves::update`](crate::gpu::Curves::update) does.
    ///
    /// # Errors
    /// As for that call.
    pub fn update(&mut self, batch: &Batch, curves: Range<usize>) -> Result<()> {
        self.paths.curves.update(batch, curves)
    }

    /// Moves the control points of some curves, as
    /// [`Curves::set_points`](crate::gpu::Curves::set_points) does.
    ///
    /// # Errors
    /// As for that call.
    pub fn set_points<const D: usize>(
        &mut self,
        curves: Range<usize>,
        points: &[impl IntoPoint<D> + Copy + Sync],
    ) -> Result<()> {
        self.paths.curves.set_points(curves, points)
    }

    /// Where a curve's control points are, so that your own compute shader can move them.
    ///
    /// # Errors
    /// If there is no such curve.
    pub fn control_points(&mut self, curve: usize) -> Result<ControlPoints<'_>> {
        self.paths.curves.control_points(curve)
    }

    /// Keeps a part for each of the polyline's, bound to the same input.
    pub(super) fn follow_polyline(&mut self) -> Result<()> {
        let is_bound = self.rebindings == self.paths.curves.rebindings;
        if is_bound && (self.paths).has_polylines(self.parts.iter().map(|part| &part.polyline)) {
            return Ok(());
        }
        let part = |source: &CurvesPart| match (self.parts.iter())
            .find(|part| part.polyline == *source.vertices())
        {
            Some(same) if is_bound => Ok(same.clone()),
            old => FillsPart::new(&self.paths, source, old),
        };
        let sources = self.paths.curves.parts().iter();
        self.parts = sources.map(part).collect::<Result<_>>()?;
        self.rebindings = self.paths.curves.rebindings;
        Ok(())
    }
}

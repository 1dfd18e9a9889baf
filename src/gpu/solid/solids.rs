//! Bodies that are resident on the GPU.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Zeroable;
use wgpu::{Buffer, CommandEncoder};

use super::SolidsPart;
use super::layout::Params;
use super::store::Store;
use crate::batch::solid::uniform_solid_steps;
use crate::batch::surface::{Gauge, LEAST_ROUNDINGS};
use crate::gpu::Tessellator;
use crate::gpu::mesh::{MeshBuffers, PackedGauge, SurfaceTriangles, overflow_flags};
use crate::gpu::plumbing::{
    Context, Divided, Forecast, Output, Owner, Pending, Readback, Report, Room, Upkeep, Window,
    block, upkeep_calls,
};
use crate::math::{IntoMatrix, Vector};
use crate::{Body, Error, Options, Place, Result};

/// [Bodies](Body) on the GPU, and the vertex and index buffers that they are refined into for each view.
///
/// Bodies that share a plan share its memory, and each is refined for its own size on the screen.
///
/// ```no_run
/// # use casteljau::{Body, Options, gpu::Tessellator, wgpu};
/// # fn frame(tessellator: &Tessellator, assembly: &[Body], options: &Options,
/// #     encoder: &mut wgpu::CommandEncoder, pass: &mut wgpu::RenderPass) -> casteljau::Result<()> {
/// let mut solids = tessellator.upload_solids(assembly)?;
///
/// // Every frame:
/// solids.prepare(encoder, options)?;
/// // In a later pass, with a pipeline that takes `SurfaceVertex::LAYOUT`:
/// solids.draw(pass);
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct Solids {
    pub(super) tessellator: Tessellator,
    pub(super) store: Store,
    pub(super) parts: Vec<SolidsPart>,
    pub(super) overflowed: Buffer,
    pub(super) owner: Owner,
    pub(super) forecast: Forecast,
    upkeep: Upkeep,
    last_options: Options,
}

impl Tessellator {
    /// Copies the plans of some bodies to the GPU, where they stay until the result is dropped.
    ///
    /// The output buffers start at a guess. [`Solids::prepare`] sizes them from frame to frame,
    /// and [`Solids::fit`] at once.
    ///
    /// # Errors
    /// If the plans do not fit one storage binding, the bodies are too far apart for `f32`, or
    /// memory runs out.
    pub fn upload_solids(&self, bodies: &[Body]) -> Result<Solids> {
        let mut solids = Solids {
            tessellator: self.clone(),
            store: Store::new(self.context(), bodies)?,
            parts: Vec::new(),
            overflowed: overflow_flags(self.context())?,
            owner: Owner::unique(),
            forecast: Forecast::default(),
            upkeep: Upkeep::default(),
            last_options: Options::uniform(1),
        };
        solids.begin(Room::default())?;
        Ok(solids)
    }
}

upkeep_calls!(Solids, "tessellate");

impl Solids {
    /// Records the commands that fill the vertex and index buffers and the draw arguments.
    ///
    /// It never submits, waits or maps, and in a steady frame it creates no GPU resource. Each call
    /// keeps its own options, so you can tessellate and draw several views before one submission.
    /// If room is short, every face is still drawn and no crack opens, but the mesh is
    /// [coarser](Report::coarseness).
    ///
    /// # Errors
    /// If the options are invalid, or the tolerance is in model units and too fine for `f32`.
    /// What only the GPU can know comes in the [`report`](Self::report): whether the output
    /// fitted, and whether a tolerance in pixels was too fine for something in view.
    pub fn tessellate(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        let (shared, context) = (self.parameters(options)?, self.tessellator.context());
        let Store { seats, buffers, .. } = &mut self.store;
        seats.send(
            context,
            encoder,
            [Window::new(&(0..seats.len()), &buffers[2])],
        )?;
        encoder.clear_buffer(&self.overflowed, 0, None);
        self.parts
            .iter()
            .try_for_each(|part| part.plan(context, encoder, &shared))?;
        self.parts
            .iter()
            .try_for_each(|part| part.emit(context, encoder))?;
        self.last_options = *options;
        Ok(())
    }

    /// Draws every part with the pipeline that is set, from vertex buffer slot 0.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.parts.iter().for_each(|part| part.mesh.draw(pass));
    }

    /// The output buffers, in the order of the bodies. With no faces there are none.
    pub fn parts(&self) -> &[SolidsPart] {
        &self.parts
    }

    /// The point that vertex positions are relative to: near the middle of the bodies, when they
    /// were uploaded. [`Camera::matrix_from`](crate::Camera::matrix_from) folds it into your matrix.
    pub fn origin(&self) -> [f64; 3] {
        self.store.origin
    }

    /// The bodies, as they are now placed.
    pub fn bodies(&self) -> &[Body] {
        &self.store.bodies
    }

    /// The number of bodies, counting those that are hidden.
    pub fn len(&self) -> usize {
        self.store.bodies.len()
    }

    /// Whether there are no bodies.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The numbers of a body's faces, which their vertices carry as `patch`. They count on from
    /// body to body, so one table of colours serves all.
    ///
    /// # Errors
    /// If there is no such body.
    pub fn faces(&self, body: usize) -> Result<Range<usize>> {
        let count = self.store.body(body)?.solid().faces().len();
        let first = self.store.seats[body].first_label as usize;
        Ok(first..first + count)
    }

    /// Gives a body another [transform](Body::with_transform), from the next recording on. The cost
    /// does not depend on the size of any solid.
    ///
    /// # Errors
    /// If there is no such body, or the transform is not finite, not affine, or too much for `f32`.
    pub fn place(&mut self, body: usize, transform: impl IntoMatrix<4>) -> Result<()> {
        let placed = self.store.body(body)?.clone().with_transform(transform)?;
        self.store
            .set(body, placed, self.store.seats[body].is_hidden != 0)
    }

    /// Hides a body, which then has no vertices, or shows it again.
    ///
    /// # Errors
    /// If there is no such body.
    pub fn set_visible(&mut self, body: usize, visible: bool) -> Result<()> {
        self.store
            .set(body, self.store.body(body)?.clone(), !visible)
    }

    /// Replaces all the bodies and the parts, as a new upload would, but keeps the room for output.
    ///
    /// # Errors
    /// Those of [`Tessellator::upload_solids`]. The old bodies then stay.
    pub fn set_bodies(&mut self, bodies: &[Body]) -> Result<()> {
        let (store, room) = (Store::new(self.tessellator.context(), bodies)?, self.room());
        let before = (
            std::mem::replace(&mut self.store, store),
            std::mem::take(&mut self.parts),
        );
        self.begin(room)
            .inspect_err(|_| (self.store, self.parts) = before)
    }

    /// The bytes of GPU memory held, for input, output and all between.
    pub fn memory(&self) -> u64 {
        let parts = self.parts.iter().map(SolidsPart::memory);
        self.store
            .buffers
            .iter()
            .map(Buffer::size)
            .chain(parts)
            .sum()
    }

    /// Asks how the last [`tessellate`](Self::tessellate) recorded before this call went.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn report(&self, encoder: &mut CommandEncoder) -> Result<Pending<Report>> {
        self.request_report(encoder)
    }

    /// Enlarges the buffers to what a report asks for, and says whether any were replaced. If so,
    /// their contents are gone until you tessellate again. It does not block.
    ///
    /// # Errors
    /// If memory runs out, the bodies need more than 2²⁷ vertices, or one face needs more than a
    /// storage binding holds. The solids stay usable.
    pub fn grow(&mut self, report: &Report) -> Result<bool> {
        self.make_room(report)
    }

    /// Tessellates, waits, and grows until the output fits, so that the next frame at these options
    /// keeps its tolerance.
    ///
    /// # Errors
    /// Those of [`tessellate`](Self::tessellate), [`grow`](Self::grow) and [`Report::check`].
    pub fn fit(&mut self, options: &Options) -> Result<Report> {
        block("Solids::fit", self.settle(options))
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

    /// Refuses options that no frame can meet, and gives their number of equal steps if they ask for such.
    pub(super) fn check(&self, options: &Options) -> Result<Option<u32>> {
        let (steps, (rounding, body)) = (uniform_solid_steps(options)?, self.store.all().coarsest);
        // The margin lets the shader's own check agree with this one.
        let smallest = 1.01 * LEAST_ROUNDINGS * rounding;
        match options.tolerance() {
            Some(tolerance) if options.camera.is_none() && tolerance < smallest => {
                Err(Error::too_fine(tolerance, smallest).at(Place::Body(body)))
            }
            _ => Ok(steps),
        }
    }

    /// What all parts share in a frame with these options.
    fn parameters(&self, options: &Options) -> Result<Params> {
        let (steps, Store { origin, size, .. }) = (self.check(options)?, &self.store);
        let gauge = match options.tolerance() {
            Some(tolerance) => Gauge::new(options, tolerance, *origin)
                .clear_of(Vector(*origin), self.store.shown()),
            None => Gauge::even(f64::INFINITY),
        };
        let gauge = gauge.packed(0.0, 0.0, *size);
        Ok(Params {
            gauge: PackedGauge::new(&gauge),
            nearest: gauge.floor as f32,
            size: *size as f32,
            uniform_steps: steps.unwrap_or(0),
            seat_count: self.len() as u32,
            ..Params::zeroed()
        })
    }
}

impl Output for Solids {
    fn context(&self) -> &Arc<Context> {
        self.tessellator.context()
    }

    fn record(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        self.tessellate(encoder, options)
    }

    fn outcome(&self) -> Readback<Report> {
        let parts = self.parts.iter().map(|part| (part.allotment(), &part.mesh));
        MeshBuffers::report(self.owner, Place::Body, &self.last_options, parts)
    }

    fn anticipate(&mut self, options: &Options, reports: &[Report]) -> Result<bool> {
        self.provide(options, reports)
    }

    fn revision(&self) -> u64 {
        self.store.seats.revision()
    }

    fn make_room(&mut self, report: &Report) -> Result<bool> {
        self.enlarge(report)
    }

    /// A mesh as fine as `f32` allows is huge, so growing for one would only spend memory.
    fn is_hopeless(&self, report: &Report) -> bool {
        report.needs_of(self.owner).any(|need| need.fault.is_some())
    }
}

//! A batch of patches that is resident on the GPU.

use std::ops::Range;

use wgpu::{Buffer, CommandEncoder};

use super::SurfacesPart;
use super::input::Inputs;
use super::layout::Params;
use super::store::Store;
use crate::batch::surface::uniform_steps;
use crate::gpu::ControlPoints;
use crate::gpu::Tessellator;
use crate::gpu::mesh::overflow_flags;
use crate::gpu::plumbing::{Forecast, Owner, Room, Upkeep, upkeep_calls};
use crate::{Options, PatchBatch, Result};

/// Patches on the GPU, and the vertex and index buffers that they are tessellated into.
///
/// ```no_run
/// # use casteljau::{Options, PatchBatch, gpu::Tessellator, wgpu};
/// # fn frame(tessellator: &Tessellator, batch: &PatchBatch, options: &Options,
/// #     encoder: &mut wgpu::CommandEncoder, pass: &mut wgpu::RenderPass) -> casteljau::Result<()> {
/// let mut surfaces = tessellator.upload_surfaces(batch)?;
///
/// // Every frame:
/// surfaces.prepare(encoder, options)?;
/// // In a later pass, with a pipeline that takes `SurfaceVertex::LAYOUT`:
/// surfaces.draw(pass);
/// # Ok(()) }
/// ```
///
/// Patches can be [inserted](Self::insert), [placed](Self::place), [repeated](Self::instance) and
/// [removed](Self::remove) at a cost that follows the change. An edit takes effect at the next
/// recording, and leaves alone what was recorded or is about to be drawn. That recording replaces
/// the buffers of the [`parts`](Self::parts) if the edits have outgrown them.
#[derive(Debug)]
pub struct Surfaces {
    pub(super) tessellator: Tessellator,
    pub(super) store: Store,
    pub(super) inputs: Inputs,
    pub(super) parts: Vec<SurfacesPart>,
    /// The room to start with when there are patches again.
    pub(super) last_room: Room,
    /// A bit for each level of thinning at which some part did not fit.
    pub(super) overflowed: Buffer,
    pub(super) owner: Owner,
    pub(super) forecast: Forecast,
    upkeep: Upkeep,
    pub(super) last_options: Options,
}

impl Tessellator {
    /// Copies a batch of patches to the GPU, where it stays until the result is dropped.
    ///
    /// The output buffers start at a guess. [`Surfaces::prepare`] sizes them from frame to frame,
    /// and [`Surfaces::fit`] at once.
    ///
    /// # Errors
    /// If coordinates or weights are too far apart for `f32`, or memory runs out.
    pub fn upload_surfaces(&self, batch: &PatchBatch) -> Result<Surfaces> {
        let context = self.context();
        let mut surfaces = Surfaces {
            tessellator: self.clone(),
            store: Store::new(batch, context.max_binding_bytes())?,
            inputs: Inputs::default(),
            parts: Vec::new(),
            last_room: Room::default(),
            overflowed: overflow_flags(context)?,
            owner: Owner::unique(),
            forecast: Forecast::default(),
            upkeep: Upkeep::default(),
            last_options: Options::uniform(1),
        };
        surfaces.catch_up()?;
        Ok(surfaces)
    }
}

upkeep_calls!(Surfaces, "tessellate");

impl Surfaces {
    /// Records the commands that fill the vertex and index buffers and the draw arguments.
    ///
    /// It never submits, waits or maps, and in a steady frame it creates no GPU resource. Each call
    /// keeps its own options, so you can tessellate and draw several views before one submission.
    /// If room is short, every patch is still drawn and no crack opens, but the mesh is
    /// [coarser](crate::gpu::Report::coarseness).
    ///
    /// # Errors
    /// If the options are invalid, or the tolerance is in model units and too fine for `f32`.
    /// What only the GPU can know comes in the [`report`](Self::report): whether the output
    /// fitted, and whether a tolerance in pixels was too fine for something in view.
    pub fn tessellate(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        let shared = self.parameters(options)?;
        self.catch_up()?;
        let context = self.tessellator.context();
        self.inputs.send(context, encoder, &mut self.store)?;
        encoder.clear_buffer(&self.overflowed, 0, None);
        for part in &self.parts {
            let params = Params {
                first_descriptor: (part.patches.start - part.input.patches.start) as u32,
                first_control: part.input.first_control,
                patch_count: part.patches.len() as u32,
                vertex_capacity: part.mesh.capacity as u32,
                ..shared
            };
            context.set_parameters(encoder, &part.params, &params)?;
            encoder.clear_buffer(&part.mesh.status, 0, None);
            part.plan(context, encoder, self.store.all(), shared.uniform_steps > 0)?;
        }
        for part in &self.parts {
            part.emit(context, encoder, self.store.all())?;
        }
        self.last_options = *options;
        Ok(())
    }

    /// Draws every part with the pipeline that is set, from vertex buffer slot 0.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.parts.iter().for_each(|part| part.mesh.draw(pass));
    }

    /// The output buffers, in input order. An empty batch has none.
    pub fn parts(&self) -> &[SurfacesPart] {
        &self.parts
    }

    /// The point that vertex positions are relative to: the batch's, when it was uploaded.
    /// If that was empty and had none chosen, the first patches to be inserted decide it.
    /// [`Camera::matrix_from`](crate::Camera::matrix_from) folds it into your matrix.
    pub fn origin(&self) -> [f64; 3] {
        self.store.precision.origin
    }

    /// The number of patches, counting each instance and those that are hidden.
    pub fn len(&self) -> usize {
        self.store.len
    }

    /// Whether there are no patches.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes of GPU memory held, for input, output and all between.
    pub fn memory(&self) -> u64 {
        let parts = self.parts.iter().map(SurfacesPart::memory);
        self.inputs.memory() + parts.sum::<u64>()
    }

    /// Copies the control points of some patches again from the batch, after
    /// [`PatchBatch::replace`].
    ///
    /// Each takes the batch's patch of its own [number](Self::indices), and its instances change
    /// with it. The origin stays. Like any edit it takes effect at the next recording, unless
    /// [`control_points`](Self::control_points) has been called: then it does at the start of the
    /// next submission, ahead of your shader.
    ///
    /// # Errors
    /// If those patches do not exist, differ in degree or shape from the ones uploaded, or do not
    /// fit `f32`. Nothing is then changed.
    pub fn update(&mut self, batch: &PatchBatch, patches: Range<usize>) -> Result<()> {
        self.store.update(batch, patches)?;
        match self.store.controls.is_lent() {
            true => self.store.lend(self.tessellator.context()),
            false => Ok(()),
        }
    }

    /// Where a patch's control points are, so that your own compute shader can move them before
    /// you tessellate.
    ///
    /// Points come row by row, as x, y and z from [`origin`](Self::origin), not premultiplied and
    /// not [placed](Self::place), and a positive weight. Instances share them.
    /// The tolerance holds for whatever you write, up to a million times the batch's size.
    ///
    /// Ask again after an [`insert`](Self::insert) or a [`replace`](Self::replace). Those may move
    /// all the points to a larger buffer, which starts without what your shader wrote.
    ///
    /// # Errors
    /// If there is no such patch, or memory runs out.
    pub fn control_points(&mut self, patch: usize) -> Result<ControlPoints<'_>> {
        let points = self.store.net(patch)?.controls();
        self.store.lend(self.tessellator.context())?;
        let bank = self.store.banks.of(points.start);
        let word = |point: usize| 4 * (point - bank.points.start) as u32;
        Ok(ControlPoints {
            buffer: &bank.buffer,
            words: word(points.start)..word(points.end),
            stride: 4,
        })
    }

    /// What all parts share in a frame with these options.
    pub(super) fn parameters(&self, options: &Options) -> Result<Params> {
        let (steps, precision) = (uniform_steps(options)?, &self.store.precision);
        Ok(Params::new(
            &precision.gauge(options)?,
            precision.size,
            steps,
        ))
    }
}

//! Draws a 3D picture into the caller's render pass, straight from the tessellator's buffers.

use wgpu::{CommandEncoder, RenderPass};

use super::Space;
use super::frame::Frame;
use super::resident::Resident;
use crate::gpu::plumbing::{Output, Upkeep, block};
use crate::gpu::{Pending, Report, Tessellator};
use crate::math::IntoMatrix;
use crate::patch::Patch;
use crate::render::Target;
use crate::{Camera, Error, Options, Result};

/// Draws a [`Space`] in your frame: [`prepare`](Self::prepare) before your render pass, and
/// [`render`](Self::render) inside it.
///
/// It tests and writes depth, with nearer being less, as from [`Camera::look_at`]. A change takes
/// effect at the next `prepare`, and leaves alone the frame that was last prepared.
///
/// ```no_run
/// use casteljau::render::{SpaceRenderer, Target};
/// use casteljau::wgpu::{self, TextureFormat};
/// # fn frame(
/// #     tessellator: &casteljau::gpu::Tessellator,
/// #     encoder: &mut wgpu::CommandEncoder,
/// #     pass_descriptor: &wgpu::RenderPassDescriptor,
/// #     space: casteljau::render::Space,
/// # ) -> casteljau::Result<()> {
///
/// let target = Target::new(TextureFormat::Bgra8Unorm).with_depth_stencil(TextureFormat::Depth32Float);
/// let camera = space.camera([1280, 720])?;
/// let mut renderer = SpaceRenderer::new(tessellator, target)?;
/// renderer.set_space(space)?;
///
/// // Every frame:
/// renderer.prepare(encoder, &camera)?;
/// renderer.render(&mut encoder.begin_render_pass(pass_descriptor));
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct SpaceRenderer {
    tolerance: f64,
    resident: Resident,
    upkeep: Upkeep,
    frame: Frame,
}

impl SpaceRenderer {
    /// A renderer with nothing to draw and a tolerance of 0.25 pixels.
    ///
    /// # Errors
    /// Colours cannot be drawn into `target`, it has no depth, or memory runs out.
    pub fn new(tessellator: &Tessellator, target: Target) -> Result<Self> {
        target.check()?;
        if !target
            .depth_stencil
            .is_some_and(|format| format.has_depth_aspect())
        {
            return Err(Error::invalid("target", "surfaces need a depth attachment"));
        }
        Ok(Self {
            tolerance: 0.25,
            resident: Resident::new(tessellator)?,
            upkeep: Upkeep::default(),
            frame: Frame::new(tessellator.context(), target)?,
        })
    }

    /// The picture, with every change made.
    pub fn space(&self) -> &Space {
        self.resident.space()
    }

    /// Replaces the picture. The buffers keep the room that they have grown to.
    ///
    /// # Errors
    /// Those of [`Surfaces::set_batch`](crate::gpu::Surfaces::set_batch) and
    /// [`Solids::set_bodies`](crate::gpu::Solids::set_bodies). The old picture then stays.
    pub fn set_space(&mut self, space: Space) -> Result<()> {
        self.resident.set_space(space)
    }

    /// Sets how far, in pixels, what is drawn may be from the true geometry.
    ///
    /// # Errors
    /// The tolerance is not positive and finite.
    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        Options::model(tolerance).check()?;
        self.tolerance = tolerance;
        Ok(())
    }

    /// Shows or hides the edges of the triangles, from the next [`prepare`](Self::prepare) on.
    pub fn set_wireframe(&mut self, wireframe: bool) {
        self.resident.set_wireframe(wireframe);
    }

    /// Replaces one patch by another of any degree or shape.
    ///
    /// The cost does not depend on the other patches, unless the control nets are shown or the view
    /// is so near that the patches have been split.
    ///
    /// # Errors
    /// There is no such patch, or as for [`Surfaces::replace`](crate::gpu::Surfaces::replace).
    pub fn replace(&mut self, index: usize, patch: Patch) -> Result<()> {
        self.resident.replace(index, patch)
    }

    /// Gives one body another [transform](crate::Body::with_transform), at a cost that does not
    /// depend on the size of any solid.
    ///
    /// # Errors
    /// Those of [`Solids::place`](crate::gpu::Solids::place).
    pub fn place(&mut self, body: usize, transform: impl IntoMatrix<4>) -> Result<()> {
        self.resident.place(body, transform.into_matrix())
    }

    /// Records the tessellation of what `camera` sees. Its viewport must be that of your pass.
    ///
    /// It looks after the buffers: it takes the reports of earlier frames, grows ahead of need, and
    /// gives back room that has long gone unused. A frame that finds too little room is still
    /// whole, but [coarser](Report::coarseness).
    ///
    /// It never submits, waits or maps, and in a steady frame it creates no GPU resource. You can
    /// prepare and render several views before one submission, or drop the encoder. A new view
    /// uploads no patches until it comes nearer than f32 can show; they are then split and rebased
    /// around it.
    ///
    /// # Errors
    /// The camera or the width is invalid, a curve's degree is above
    /// [`MAX_DEGREE`](crate::gpu::MAX_DEGREE), or the GPU refuses the target or runs out of memory.
    pub fn prepare(&mut self, encoder: &mut CommandEncoder, camera: &Camera) -> Result<()> {
        let options = self.serve(camera)?;
        self.upkeep.prepare(&mut self.resident, encoder, &options)?;
        self.aim(encoder, camera)
    }

    /// Draws what was last prepared. It sets the pipeline, bind groups 0 and 1, the index buffer
    /// and vertex buffer 0.
    pub fn render(&self, pass: &mut RenderPass<'_>) {
        self.frame.draw(pass);
    }

    /// The newest report that [`prepare`](Self::prepare) has taken, which is a few frames old.
    pub fn last_report(&self) -> Option<&Report> {
        self.upkeep.last_report()
    }

    /// Whether the last [`prepare`](Self::prepare) is known to be as fine as it can get.
    /// If you draw only on demand, ask for another frame until it is.
    pub fn is_settled(&self) -> bool {
        self.upkeep.is_settled()
    }

    /// Asks, without blocking, whether the last frame had room to keep its tolerance.
    ///
    /// # Errors
    /// Memory runs out.
    pub fn report(&self, encoder: &mut CommandEncoder) -> Result<Pending<Report>> {
        self.resident.request_report(encoder)
    }

    /// Enlarges the buffers of later frames to what a report asks for, and says whether any were
    /// replaced. [`prepare`](Self::prepare) does this by itself.
    ///
    /// # Errors
    /// Memory runs out, or the picture needs more vertices than the limit.
    pub fn grow(&mut self, report: &Report) -> Result<bool> {
        self.resident.make_room(report)
    }

    /// Waits and grows until this view fits, so that its first frame is sure to keep the tolerance.
    /// Prepare again before you render.
    ///
    /// # Errors
    /// Those of [`prepare`](Self::prepare), [`grow`](Self::grow) and [`Report::check`].
    pub fn fit(&mut self, camera: &Camera) -> Result<Report> {
        block("SpaceRenderer::fit", self.fit_async(camera))
    }

    /// The async form of [`fit`](Self::fit), with the same errors.
    pub async fn fit_async(&mut self, camera: &Camera) -> Result<Report> {
        let options = self.serve(camera)?;
        self.resident.settle(&options).await
    }

    /// Gives the surfaces, the solids and the curves room for about this many vertices each: to reserve room
    /// without asking the GPU, or to give memory back. [`prepare`](Self::prepare) may grow past it,
    /// but does not shrink below it.
    ///
    /// # Errors
    /// Memory runs out, or `vertices` is more than 2²⁷.
    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        self.resident.set_capacity(vertices)
    }

    /// The bytes of GPU memory held for the picture's geometry, its output and all between.
    pub fn memory(&self) -> u64 {
        self.resident.memory()
    }

    /// Does all of a frame but its tessellation and the caller's pass.
    pub(crate) fn aim(&mut self, encoder: &mut CommandEncoder, camera: &Camera) -> Result<()> {
        self.frame.aim(encoder, &self.resident, camera)
    }

    /// Ends the last frame, makes the geometry ready for this view, and returns its options.
    fn serve(&mut self, camera: &Camera) -> Result<Options> {
        let options = Options::camera(self.tolerance, camera);
        options.check()?;
        self.frame.clear();
        self.resident.serve(camera, self.tolerance)?;
        Ok(options)
    }
}

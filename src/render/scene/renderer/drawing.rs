//! The public renderer: what a frame records, and what it draws.

use wgpu::{CommandEncoder, RenderPass};

use super::berths::Berths;
use super::stack::Stack;
use super::targets::Targets;
use crate::gpu::plumbing::{Output, block};
use crate::gpu::{Pending, Report, Tessellator};
use crate::render::scene::framing::Framing;
use crate::render::{Quality, Target};
use crate::scene::Scene;
use crate::{Camera, Options, Result};

/// Draws a [`Scene`] in your frame: [`prepare`](Self::prepare) before your render pass, and
/// [`render`](Self::render) inside it.
///
/// ```no_run
/// use casteljau::render::{Renderer, Target};
/// use casteljau::wgpu::{self, TextureFormat};
/// # fn frame(
/// #     tessellator: &casteljau::gpu::Tessellator,
/// #     encoder: &mut wgpu::CommandEncoder,
/// #     pass_descriptor: &wgpu::RenderPassDescriptor,
/// #     scene: casteljau::scene::Scene,
/// # ) -> casteljau::Result<()> {
///
/// let target = Target::new(TextureFormat::Bgra8Unorm)
///     .with_depth_stencil(TextureFormat::Depth24PlusStencil8)
///     .with_samples(4);
/// let camera = scene.camera([1280, 720])?;
/// let mut renderer = Renderer::new(tessellator, target)?;
/// renderer.set_scene(scene);
///
/// // Every frame:
/// renderer.prepare(encoder, &camera)?;
/// renderer.render(&mut encoder.begin_render_pass(pass_descriptor));
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct Renderer {
    tolerance: f64,
    pub(super) stack: Stack,
    pub(super) berths: Berths,
}

impl Renderer {
    /// A renderer with an empty scene and a tolerance of 0.25 pixels.
    ///
    /// # Errors
    /// Colours cannot be drawn into `target`, or memory runs out.
    pub fn new(tessellator: &Tessellator, target: Target) -> Result<Self> {
        target.check()?;
        Ok(Self {
            tolerance: 0.25,
            stack: Stack::new(Scene::new()),
            berths: Berths::new(tessellator, Targets::new(target, Quality::Target))?,
        })
    }

    /// Sets how far, in pixels, an edge may be from the true one.
    ///
    /// # Errors
    /// The tolerance is not positive and finite.
    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        Options::model(tolerance).check()?;
        self.tolerance = tolerance;
        Ok(())
    }

    /// Sets how smooth edges are, whatever the samples of your pass. It takes effect at the next
    /// [`prepare`](Self::prepare).
    pub fn set_quality(&mut self, quality: Quality) {
        self.berths.targets = Targets::new(self.berths.targets.own, quality);
    }

    /// Records the tessellation of what `camera` sees, and the passes of any groups, patterns
    /// and filters that need them. The camera's viewport must be that of your pass.
    ///
    /// It looks after the buffers as [`Curves::prepare`](crate::gpu::Curves::prepare) does. It never
    /// submits or waits, and in a steady frame it creates no GPU resource. You can
    /// prepare and render several views before one submission. Views that take turns, such as a map
    /// and its overview, each keep what they need. The cost follows what is in view.
    ///
    /// # Errors
    /// The camera is invalid or has perspective, the tolerance is too fine, a curve's degree is
    /// above [`MAX_DEGREE`](crate::gpu::MAX_DEGREE), or the GPU refuses the target or runs out of
    /// memory. Whether the frame kept its tolerance comes in a [report](Self::last_report).
    pub fn prepare(&mut self, encoder: &mut CommandEncoder, camera: &Camera) -> Result<()> {
        self.berths.current_mut().painter.forget();
        let view = self.framing(camera)?;
        self.renew_stand_ins()?;
        (self.berths.choose(&view)?).prepare(encoder, &self.stack, &view)
    }

    /// Draws what was last prepared, premultiplied, over what the pass already holds.
    ///
    /// It sets the pipeline, bind groups 0 to 2, the index buffer, vertex buffers 0 and 1, and the
    /// stencil reference.
    pub fn render(&self, pass: &mut RenderPass<'_>) {
        self.berths.current().painter.render(pass);
    }

    /// How many draws the last [`prepare`](Self::prepare) and its `render` take together. It follows
    /// how deeply the shapes in view overlap.
    pub fn draw_count(&self) -> usize {
        self.berths.current().painter.draw_count()
    }

    /// The newest report that [`prepare`](Self::prepare) has taken for its last view. It is a few
    /// frames old. If what was drawn for a pattern or a filter has failed, it is the report on that.
    pub fn last_report(&self) -> Option<&Report> {
        let berth = self.berths.current();
        berth.pages.failed.as_ref().or(berth.upkeep.last_report())
    }

    /// Whether the last [`prepare`](Self::prepare) is known to be as fine as it can get. If you
    /// draw only on demand, ask for another frame until it is.
    pub fn is_settled(&self) -> bool {
        let berth = self.berths.current();
        berth.upkeep.is_settled() && berth.pages.is_settled
    }

    /// Asks, without blocking, whether the last frame's vertices fitted their buffers. If not, it
    /// was drawn coarser.
    ///
    /// # Errors
    /// Memory runs out.
    pub fn report(&self, encoder: &mut CommandEncoder) -> Result<Pending<Report>> {
        self.berths.current().resident.request_report(encoder)
    }

    /// Enlarges the buffers to what a report asks for, and says whether any were replaced.
    /// [`prepare`](Self::prepare) does so by itself.
    ///
    /// # Errors
    /// Memory runs out, or the scene needs more vertices than the limit.
    pub fn grow(&mut self, report: &Report) -> Result<bool> {
        self.berths.make_room(report)
    }

    /// Uploads the scene, and waits and grows until this view of it fits. It is for a picture that
    /// must keep its tolerance the first time.
    ///
    /// # Errors
    /// Those of [`prepare`](Self::prepare) and [`grow`](Self::grow).
    pub fn fit(&mut self, camera: &Camera) -> Result<Report> {
        block("Renderer::fit", self.fit_async(camera))
    }

    /// The async form of [`fit`](Self::fit), with the same errors.
    pub async fn fit_async(&mut self, camera: &Camera) -> Result<Report> {
        let view = self.framing(camera)?;
        self.renew_stand_ins()?;
        self.berths.choose(&view)?.fit(&self.stack, &view).await
    }

    /// Gives the fills and the strokes room for about this many vertices each, also through later
    /// scenes: to reserve room without asking the GPU, or to give memory back.
    /// [`prepare`](Self::prepare) may grow past it, and does not shrink below it.
    ///
    /// # Errors
    /// Memory runs out, or `vertices` is more than 2²⁷.
    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        self.berths.set_capacity(vertices)
    }

    /// The bytes of GPU memory held for the scene's geometry, its output and all between. The
    /// textures of layers are not counted.
    pub fn memory(&self) -> u64 {
        self.berths.memory()
    }

    /// Tessellates for this one view, and waits until it fits. Says whether anything shows.
    #[cfg(feature = "export")]
    pub(crate) async fn fit_exactly(&mut self, view: &Framing) -> Result<bool> {
        self.berths
            .current_mut()
            .fit_exactly(&self.stack, view)
            .await
    }

    /// Does all of a fitted frame but its tessellation and the caller's pass.
    #[cfg(feature = "export")]
    pub(crate) fn paint_layers(
        &mut self,
        encoder: &mut CommandEncoder,
        view: &Framing,
    ) -> Result<()> {
        self.berths.current_mut().paint_layers(encoder, view)
    }

    fn renew_stand_ins(&mut self) -> Result<()> {
        for (index, old) in self.stack.renew_stand_ins()? {
            self.berths
                .change(index, Some(&old), self.stack.shown(index));
        }
        Ok(())
    }

    fn framing(&self, camera: &Camera) -> Result<Framing> {
        Framing::new(camera, self.tolerance, self.berths.targets.hairline())
    }
}

//! The public renderer: what a frame records, and what it draws.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use wgpu::{CommandEncoder, RenderPass, RenderPipeline};

use super::atlas::Atlas;
use super::instance::Instance;
use super::pipelines::{Geometry, Pipelines, Recipe, Shader};
use super::resident::Resident;
use super::schedule::{Pass, Schedule};
use super::tables::Tables;
use crate::batch::check_vertices;
use crate::gpu::plumbing::Output;
use crate::gpu::{Pending, Report, Tessellator};
use crate::render::Target;
use crate::render::scene::frame;
use crate::render::scene::framing::Framing;
use crate::render::scene::sheet::{Reuse, Sheet};
use crate::scene::{Scene, Shape};
use crate::{Camera, Options, Result};

/// With four samples a pixel, a thinner line would look like rope.
const HAIRLINE: f64 = 1.0;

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
/// renderer.fit(&camera)?;
///
/// // Every frame:
/// renderer.prepare(encoder, &camera)?;
/// renderer.render(&mut encoder.begin_render_pass(pass_descriptor));
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct Renderer {
    tessellator: Tessellator,
    target: Target,
    tolerance: f64,
    scene: Scene,
    /// Made for the first view, and again when a view or a change outgrows it.
    resident: Option<Resident>,
    /// The room that each upload starts with, if the caller has said.
    capacity: Option<u64>,
    pipelines: Arc<Pipelines>,
    /// Those that this renderer has used, so that drawing takes no lock and cannot fail.
    used: HashMap<(Recipe, Target), RenderPipeline>,
    tables: Tables,
    /// One for each level of nesting.
    atlases: Vec<Atlas>,
    /// What [`Self::render`] draws.
    prepared: Option<Pass>,
}

impl Renderer {
    /// A renderer with an empty scene and a tolerance of 0.25 pixels.
    ///
    /// # Errors
    /// Colours cannot be drawn into `target`, or memory runs out.
    pub fn new(tessellator: &Tessellator, target: Target) -> Result<Self> {
        target.check()?;
        let pipelines = tessellator.context().shared(Pipelines::new)?;
        Ok(Self {
            tessellator: tessellator.clone(),
            target,
            tolerance: 0.25,
            scene: Scene::new(),
            resident: None,
            capacity: None,
            tables: Tables::new(tessellator.context(), &pipelines)?,
            pipelines,
            used: HashMap::new(),
            atlases: Vec::new(),
            prepared: None,
        })
    }

    /// The scene, with every replacement made.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Replaces the scene. The next [`prepare`](Self::prepare) uploads it.
    pub fn set_scene(&mut self, scene: Scene) {
        self.scene = scene;
        self.resident = None;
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

    /// Replaces one shape, from the next [`prepare`](Self::prepare) on.
    ///
    /// A clone of the old shape with a new transform, paint or stroke style uploads no geometry.
    /// A path whose curves keep their number and degrees is updated in place. Anything else
    /// uploads the scene again. Changes reach the GPU at the start of the next submission.
    ///
    /// # Errors
    /// As for [`Scene::replace`], or the GPU refuses the change.
    pub fn replace(&mut self, index: usize, shape: Shape) -> Result<()> {
        let old = self.scene.shape(index)?.clone();
        self.scene.replace(index, shape)?;
        if let Some(mut resident) = self.resident.take()
            && resident.replace(index, &old, self.scene.shape(index)?)?
        {
            self.resident = Some(resident);
        }
        Ok(())
    }

    /// Records the tessellation of what `camera` sees, and the passes of any clips and
    /// translucent groups. The camera's viewport must be that of your pass.
    ///
    /// It never submits, waits or maps, and in a steady frame it creates no GPU resource. You can
    /// prepare and render several views before one submission. A new view uploads no geometry
    /// until it zooms past what f32 can show; the scene is then cropped to its surroundings.
    ///
    /// # Errors
    /// The camera is invalid or has perspective, the tolerance is too fine, a curve's degree is
    /// above [`MAX_DEGREE`](crate::gpu::MAX_DEGREE), or the GPU refuses the target or runs out of
    /// memory. Whether the vertices fitted their buffers comes in the [`report`](Self::report).
    pub fn prepare(&mut self, encoder: &mut CommandEncoder, camera: &Camera) -> Result<()> {
        self.prepared = None;
        let view = Framing::new(camera, self.tolerance, HAIRLINE)?;
        let resident = self.resident_for(&view)?;
        resident.record(encoder, &resident.options(&view))?;
        self.paint_layers(encoder, &view)
    }

    /// Draws what was last prepared, premultiplied, over what the pass already holds.
    ///
    /// It sets the pipeline, bind group 0, the index buffer, vertex buffers 0 and 1, and the
    /// stencil reference.
    pub fn render(&self, pass: &mut RenderPass<'_>) {
        if let Some(prepared) = &self.prepared {
            self.draw(pass, prepared);
        }
    }

    /// Asks, without blocking, whether the last frame's vertices fitted their buffers. If not,
    /// its fills or its strokes were left out: pass the report to [`grow`](Self::grow).
    ///
    /// # Errors
    /// Memory runs out.
    pub fn report(&self, encoder: &mut CommandEncoder) -> Result<Pending<Report>> {
        let outcome = Report::of_all(self.resident.as_ref().map(Resident::outcome));
        outcome.map(Ok).request(self.tessellator.context(), encoder)
    }

    /// Enlarges the buffers to what a report asks for, and says whether any were replaced.
    /// If so, prepare again.
    ///
    /// # Errors
    /// Memory runs out, or the scene needs more vertices than the limit.
    pub fn grow(&mut self, report: &Report) -> Result<bool> {
        self.resident
            .as_mut()
            .map_or(Ok(false), |resident| resident.make_room(report))
    }

    /// Uploads the scene, and waits and grows until this view of it fits. Call it after
    /// [`set_scene`](Self::set_scene), so that the first frame is whole.
    ///
    /// # Errors
    /// Those of [`prepare`](Self::prepare) and [`grow`](Self::grow).
    pub fn fit(&mut self, camera: &Camera) -> Result<Report> {
        let view = Framing::new(camera, self.tolerance, HAIRLINE)?;
        self.resident_for(&view)?.fit(&view)
    }

    /// Gives the fills and the strokes room for about this many vertices each, now and whenever
    /// the scene is uploaded again: to reserve room without asking the GPU, or to give memory back.
    /// Prepare again before you render.
    ///
    /// # Errors
    /// Memory runs out, or `vertices` is more than 2²⁷.
    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        check_vertices(vertices)?;
        if let Some(resident) = &mut self.resident {
            resident.set_capacity(vertices)?;
        }
        self.capacity = Some(vertices);
        Ok(())
    }

    /// The bytes of GPU memory held for the scene's geometry, its output and all between. The
    /// textures of layers are not counted.
    pub fn memory(&self) -> u64 {
        self.resident.as_ref().map_or(0, Resident::memory)
    }

    /// Tessellates for this one view, and waits until it fits. Says whether anything shows.
    #[cfg(feature = "export")]
    pub(crate) fn fit_exactly(&mut self, scene: &Scene, view: &Framing) -> Result<bool> {
        self.resident = None;
        let sheet = Sheet::new(scene, view, Reuse::Never)?;
        if sheet.items.is_empty() {
            return Ok(false);
        }
        self.resident
            .insert(Resident::new(&self.tessellator, sheet, view.hairline)?)
            .fit(view)?;
        Ok(true)
    }

    fn resident_for(&mut self, view: &Framing) -> Result<&mut Resident> {
        let resident = match self
            .resident
            .take()
            .filter(|resident| resident.sheet.serves(view))
        {
            Some(resident) => resident,
            None => {
                self.prepared = None;
                let sheet = Sheet::new(&self.scene, view, Reuse::NearbyViews)?;
                let mut resident = Resident::new(&self.tessellator, sheet, view.hairline)?;
                if let Some(vertices) = self.capacity {
                    resident.set_capacity(vertices)?;
                }
                resident
            }
        };
        Ok(self.resident.insert(resident))
    }

    /// Does all of a frame but its tessellation and the caller's pass.
    pub(crate) fn paint_layers(
        &mut self,
        encoder: &mut CommandEncoder,
        view: &Framing,
    ) -> Result<()> {
        let Some(resident) = &self.resident else {
            return Ok(());
        };
        let context = self.tessellator.context();
        let mut schedule = Schedule::new(frame::steps(&resident.sheet, view), view, self.target);
        self.tables
            .write(context, &self.pipelines, encoder, &schedule)?;
        self.atlases.retain(|atlas| atlas.size == view.size);
        for pass in &schedule.passes {
            while self.atlases.len() < pass.level {
                self.atlases.push(Atlas::new(
                    context,
                    &self.pipelines,
                    self.target.of_layers(),
                    view.size,
                )?);
            }
            let target = self.target.at_level(pass.level);
            for draw in &pass.draws {
                if let Entry::Vacant(entry) = self.used.entry((draw.recipe, target)) {
                    entry.insert(self.pipelines.get(context, draw.recipe, target)?);
                }
            }
        }
        self.prepared = schedule.passes.pop();
        for pass in &schedule.passes {
            let atlas = &self.atlases[pass.level - 1];
            atlas.attachments.describe(
                atlas.pane(pass.pane),
                [pass.starts, pass.ends],
                |descriptor| {
                    self.draw(&mut encoder.begin_render_pass(descriptor), pass);
                },
            );
        }
        Ok(())
    }

    fn draw(&self, out: &mut RenderPass<'_>, pass: &Pass) {
        let Some(resident) = &self.resident else {
            return;
        };
        let target = self.target.at_level(pass.level);
        out.set_stencil_reference(0);
        let (mut instance, mut slot) = (None, None);
        for draw in &pass.draws {
            out.set_pipeline(&self.used[&(draw.recipe, target)]);
            if instance.replace(draw.instance) != Some(draw.instance) {
                let offset = (draw.instance * size_of::<Instance>()) as u64;
                out.set_vertex_buffer(0, self.tables.instances().slice(offset..));
            }
            if let Some(tile) = draw.slot.filter(|tile| slot.replace(*tile) != Some(*tile)) {
                out.set_scissor_rect(tile.origin[0], tile.origin[1], tile.size[0], tile.size[1]);
            }
            match draw.recipe.shader {
                Shader::None | Shader::Solid => {}
                Shader::Gradient => out.set_bind_group(0, &self.tables.gradients, &[]),
                Shader::Layer | Shader::ClippedLayer => {
                    out.set_bind_group(0, &self.atlases[pass.level].panes, &[]);
                }
            }
            match draw.recipe.geometry {
                Geometry::Fill => resident.draw_fill(out, draw.path),
                Geometry::Stroke => resident.draw_stroke(out, draw.path),
                Geometry::Cover => out.draw(0..4, 0..1),
            }
        }
    }
}

//! Draws a 3D picture into the caller's render pass, straight from the tessellator's buffers.

use wgpu::{BindGroup, Buffer, CommandEncoder, RenderPass};

use super::Space;
use super::lines::Lines;
use super::look::Look;
use super::pipelines::{Kind, Pipelines};
use super::resident::Resident;
use crate::gpu::plumbing::Output;
use crate::gpu::{Pending, Report, Tessellator};
use crate::patch::Patch;
use crate::render::Target;
use crate::tessellate::crop::Demand;
use crate::{Camera, Error, Options, PatchBatch, Result};

/// Draws a [`Space`] in your frame: [`prepare`](Self::prepare) before your render pass, and
/// [`render`](Self::render) inside it.
///
/// It tests and writes depth, with nearer being less, as from [`Camera::look_at`].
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
/// renderer.fit(&camera)?;
///
/// // Every frame:
/// renderer.prepare(encoder, &camera)?;
/// renderer.render(&mut encoder.begin_render_pass(pass_descriptor));
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct SpaceRenderer {
    tessellator: Tessellator,
    pipelines: Pipelines,
    tolerance: f64,
    space: Space,
    whole: PatchBatch,
    /// What is on the GPU in place of `whole`, for a view that is too close for that.
    cropped: Option<PatchBatch>,
    resident: Resident,
    /// Where each later kind of line starts among the strokes' paths.
    line_firsts: [u32; 2],
    /// The room that each upload starts with, if the caller has said.
    capacity: Option<u64>,
    /// The view that the geometry on the GPU was last checked for.
    served: Option<Options>,
    look: (Buffer, BindGroup),
    /// Each part's vertex buffer, and the bindings through which the wireframe reads it.
    wires: Vec<(Buffer, BindGroup)>,
    is_prepared: bool,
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
        let context = tessellator.context();
        let pipelines = Pipelines::new(context, target)?;
        let look = context.uniform::<Look>("look")?;
        let bound = pipelines.bind(context, 0, &[&look])?;
        Ok(Self {
            tessellator: tessellator.clone(),
            pipelines,
            tolerance: 0.25,
            space: Space::default(),
            whole: PatchBatch::new(),
            cropped: None,
            resident: Resident {
                surfaces: tessellator.upload_surfaces(&PatchBatch::new())?,
                strokes: None,
            },
            line_firsts: [0; 2],
            capacity: None,
            served: None,
            look: (look, bound),
            wires: Vec::new(),
            is_prepared: false,
        })
    }

    /// The picture, with every change made.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// Replaces the picture and uploads its patches.
    ///
    /// # Errors
    /// Those of [`Tessellator::upload_surfaces`]. The old picture then stays.
    pub fn set_space(&mut self, space: Space) -> Result<()> {
        let whole = PatchBatch::from_patches(&space.patches)?;
        self.upload(&whole)?;
        (self.space, self.whole) = (space, whole);
        (self.cropped, self.resident.strokes, self.served) = (None, None, None);
        Ok(())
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
        self.space.wireframe = wireframe;
        self.is_prepared = false;
    }

    /// Replaces one patch. If it keeps its degree and shape, it is updated in place, at the start
    /// of the next submission.
    ///
    /// # Errors
    /// There is no such patch, or as for [`set_space`](Self::set_space).
    pub fn replace(&mut self, index: usize, patch: Patch) -> Result<()> {
        let missing = PatchBatch::no_such_patch(index, self.whole.len());
        let old = self.space.patches.get(index).ok_or(missing)?;
        let kind = |patch: &Patch| (patch.degree(), patch.is_triangular());
        if kind(old) != kind(&patch) || self.cropped.is_some() {
            let mut space = self.space.clone();
            space.patches[index] = patch;
            return self.set_space(space);
        }
        self.whole.set_origin(self.resident.surfaces.origin())?;
        self.whole.replace(index, &patch)?;
        if let Err(error) = self.resident.surfaces.update(&self.whole, index..index + 1) {
            self.whole.replace(index, old)?;
            return Err(error);
        }
        self.space.patches[index] = patch;
        self.served = None;
        self.resident
            .strokes
            .take_if(|_| self.space.control_polygons);
        Ok(())
    }

    /// Records the tessellation of what `camera` sees. Its viewport must be that of your pass.
    ///
    /// It never submits, waits or maps, and in a steady frame it creates no GPU resource. You can
    /// prepare and render several views before one submission. A new view uploads no patches until
    /// it comes nearer than f32 can show; they are then split and rebased around it.
    ///
    /// # Errors
    /// The camera or the width is invalid, a curve's degree is above
    /// [`MAX_DEGREE`](crate::gpu::MAX_DEGREE), or the GPU refuses the target or runs out of memory.
    /// Whether the vertices fitted their buffers comes in the [`report`](Self::report).
    pub fn prepare(&mut self, encoder: &mut CommandEncoder, camera: &Camera) -> Result<()> {
        let options = self.serve(camera)?;
        self.resident.record(encoder, &options)?;
        self.aim(encoder, camera)
    }

    /// Draws what was last prepared. It sets the pipeline, bind groups 0 and 1, the index buffer
    /// and vertex buffer 0.
    pub fn render(&self, pass: &mut RenderPass<'_>) {
        let pipeline = |kind| self.pipelines.get(kind).filter(|_| self.is_prepared);
        pass.set_bind_group(0, &self.look.1, &[]);
        if let Some(pipeline) = pipeline(self.surface_kind()) {
            pass.set_pipeline(pipeline);
            if !self.space.wireframe {
                self.resident.surfaces.draw(pass);
            }
            for (part, (_, bindings)) in self.resident.surfaces.parts().iter().zip(&self.wires) {
                pass.set_bind_group(1, bindings, &[]);
                // The first four words of indexed arguments also serve without indices.
                pass.draw_indirect(part.draw_args(), 0);
            }
        }
        if let Some((pipeline, strokes)) = pipeline(Kind::Line).zip(self.resident.strokes.as_ref())
        {
            pass.set_pipeline(pipeline);
            strokes.draw(pass);
        }
    }

    /// Asks, without blocking, whether the last frame's vertices fitted their buffers. If not, its
    /// surfaces or its curves were left out: pass the report to [`grow`](Self::grow).
    ///
    /// # Errors
    /// Memory runs out.
    pub fn report(&self, encoder: &mut CommandEncoder) -> Result<Pending<Report>> {
        self.resident.request_report(encoder)
    }

    /// Enlarges the buffers to what a report asks for, and says whether any were replaced.
    /// If so, prepare again.
    ///
    /// # Errors
    /// Memory runs out, or the picture needs more vertices than the limit.
    pub fn grow(&mut self, report: &Report) -> Result<bool> {
        self.resident.make_room(report)
    }

    /// Waits and grows until this view fits. Call it after [`set_space`](Self::set_space), so that
    /// the first frame is whole.
    ///
    /// # Errors
    /// Those of [`prepare`](Self::prepare), [`grow`](Self::grow) and [`Report::check`].
    pub fn fit(&mut self, camera: &Camera) -> Result<Report> {
        let options = self.serve(camera)?;
        self.resident.settle(&options)
    }

    /// Gives the surfaces and the curves room for about this many vertices each, now and whenever
    /// they are uploaded again: to reserve room without asking the GPU, or to give memory back.
    /// Prepare again before you render.
    ///
    /// # Errors
    /// Memory runs out, or `vertices` is more than 2²⁷.
    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        self.is_prepared = false;
        self.resident.set_capacity(vertices)?;
        self.capacity = Some(vertices);
        Ok(())
    }

    /// The bytes of GPU memory held for the picture's geometry, its output and all between.
    pub fn memory(&self) -> u64 {
        self.resident.memory()
    }

    /// Does all of a frame but its tessellation and the caller's pass.
    pub(crate) fn aim(&mut self, encoder: &mut CommandEncoder, camera: &Camera) -> Result<()> {
        let (context, kind) = (self.tessellator.context(), self.surface_kind());
        if !self.resident.surfaces.is_empty() {
            self.pipelines.build(context, kind)?;
        }
        let wired = if kind == Kind::Wired {
            self.resident.surfaces.parts()
        } else {
            &[]
        };
        if !wired
            .iter()
            .map(|part| part.vertices())
            .eq(self.wires.iter().map(|wire| &wire.0))
        {
            let wires = wired.iter().map(|part| {
                let bindings =
                    self.pipelines
                        .bind(context, 1, &[part.vertices(), part.indices()])?;
                Ok((part.vertices().clone(), bindings))
            });
            self.wires = wires.collect::<Result<_>>()?;
        }
        let (mut origins, mut firsts) = ([self.resident.surfaces.origin(); 2], [0; 2]);
        if let Some(strokes) = &self.resident.strokes {
            (origins[1], firsts) = (strokes.origin(), self.line_firsts);
            self.pipelines.build(context, Kind::Line)?;
        }
        let look = Look {
            linear: self.pipelines.target.format.has_srgb_suffix().into(),
            ..Look::new(&self.space, camera, origins, firsts)
        };
        context.set_parameters(encoder, &self.look.0, &look)?;
        self.is_prepared = true;
        Ok(())
    }

    fn surface_kind(&self) -> Kind {
        if self.space.wireframe {
            Kind::Wired
        } else {
            Kind::Surface
        }
    }

    /// Uploads whatever this view needs that is not there yet, and returns its options.
    fn serve(&mut self, camera: &Camera) -> Result<Options> {
        self.is_prepared = false;
        let options = Options::camera(self.tolerance, camera);
        options.check()?;
        if self.served == Some(options) {
            return Ok(options);
        }
        let demand = Demand::new(camera, self.tolerance);
        if demand.is_met_by(&self.whole) {
            if self.cropped.is_some() {
                self.upload(&self.whole.clone())?;
                self.cropped = None;
            }
        } else if !self
            .cropped
            .as_ref()
            .is_some_and(|cropped| demand.is_met_by(cropped))
        {
            let cropped = demand.crop(self.whole.patches())?;
            self.upload(&cropped)?;
            self.cropped = Some(cropped);
        }
        if self.resident.strokes.is_none() || self.space.vertices {
            let Lines {
                batch,
                styles,
                firsts,
            } = Lines::new(&self.space, &options)?;
            let strokes =
                (!batch.is_empty()).then(|| self.tessellator.upload_strokes(&batch, &styles));
            let mut strokes = strokes.transpose()?;
            if let Some((strokes, vertices)) = strokes.as_mut().zip(self.capacity) {
                strokes.set_capacity(vertices)?;
            }
            (self.resident.strokes, self.line_firsts) = (strokes, firsts);
        }
        self.served = Some(options);
        Ok(options)
    }

    /// Keeps the room that the buffers have grown to, so that the next frame is not empty.
    fn upload(&mut self, batch: &PatchBatch) -> Result<()> {
        let mut surfaces = self.tessellator.upload_surfaces(batch)?;
        let had = self
            .resident
            .surfaces
            .capacity()
            .max(self.capacity.unwrap_or(0));
        if had > surfaces.capacity() {
            surfaces.set_capacity(had)?;
        }
        (self.resident.surfaces, self.is_prepared) = (surfaces, false);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::pipelines::SOURCE;
    use super::*;
    use crate::SurfaceVertex;
    use crate::gpu::plumbing::inspect::{Shader, assert_layout};

    #[test]
    fn the_shader_is_portable_and_agrees_with_the_host() {
        let shader = Shader::check_source(SOURCE);
        assert_layout!(
            shader,
            Look {
                surface_matrix,
                line_matrix,
                eye,
                key,
                fill,
                surface_color,
                line_colors,
                line_firsts,
                line_lift,
                linear,
            }
        );
        assert_eq!(shader.layout("SurfaceVertex").0, size_of::<SurfaceVertex>());
    }
}

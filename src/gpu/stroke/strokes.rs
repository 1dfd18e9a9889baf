//! Stroked paths that are resident on the GPU.

use std::ops::Range;

use wgpu::CommandEncoder;

use super::StrokesPart;
use super::layout::CENTRE_SHARE;
use super::routes::Routes;
use super::styles::{Styles, quantum_for};
use crate::curve::IntoPoint;
use crate::gpu::paths::Paths;
use crate::gpu::plumbing::{Divided, Forecast, Owner, Upkeep, Window, upkeep_calls};
use crate::gpu::{ControlPoints, Tessellator};
use crate::style::{Stroke, check_styles};
use crate::tessellate::stroke::{check_facing, stroke_tolerance};
use crate::{Batch, Options, Place, Result};

/// Distances keep their precision and their range while the batch's size changes by this factor.
const MOST_RESCALING: f64 = 16.0;

/// Paths on the GPU with a [`Stroke`] each, and the triangles that they are turned into.
///
/// Changes take effect at the next recording.
///
/// The triangles are within the tolerance of the true stroke, or the [report](Self::report) says
/// that they are not. That holds for the control points as `f32` has them: rounding turns the end
/// of a handle that is a few roundoffs long, and can tip a corner that is right at the miter limit.
/// Arc lengths come from quadrature with an estimated error, and are good to about a millionth.
/// So a dash that lies a million tolerances along its chain may be a tolerance out of place.
///
/// ```no_run
/// use casteljau::style::{Cap, Stroke};
/// use casteljau::{Batch, Options, curve::Bezier, gpu::Tessellator};
///
/// let mut batch = Batch::new();
/// batch.push(&Bezier::new([[1.0, 1.0], [2.0, 7.0], [8.0, 6.0], [12.0, 2.0]])?)?;
/// let style = Stroke::new(0.5).with_cap(Cap::Round).with_dashes([2.0, 1.0]);
/// let options = Options::model(0.01);
///
/// let tessellator = Tessellator::headless()?;
/// let mut strokes = tessellator.upload_strokes(&batch, &[style.clone()])?;
///
/// // In each frame, before the pass that calls `strokes.draw`:
/// # let mut encoder = tessellator.device().create_command_encoder(&Default::default());
/// strokes.set_style(0, &style.with_dash_offset(0.25))?;
/// strokes.prepare(&mut encoder, &options)?;
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Debug)]
pub struct Strokes {
    pub(super) paths: Paths,
    pub(super) styles: Styles,
    pub(super) parts: Vec<Routes>,
    /// The pages of all the parts.
    pub(super) pages: Vec<StrokesPart>,
    /// The polyline's rebindings and the styles' shape, when the parts were last bound.
    bound: (u64, (usize, usize, f64)),
    pub(super) owner: Owner,
    pub(super) forecast: Forecast,
    upkeep: Upkeep,
    /// That of the last recording.
    pub(super) tolerance: f64,
}

impl Tessellator {
    /// Copies a batch to the GPU to be stroked, with one style for each path or one for them all.
    ///
    /// The output buffers start at a guess. [`Strokes::prepare`] sizes them as it goes, and
    /// [`Strokes::fit`] at once.
    ///
    /// # Errors
    /// Those of [`upload`](Self::upload); and if a style is invalid, a curve has a parameter range,
    /// or one path is too large for a storage binding.
    pub fn upload_strokes(&self, batch: &Batch, styles: &[Stroke]) -> Result<Strokes> {
        check_styles(styles, batch.path_count())?;
        let paths = Paths::upload(self, batch, CENTRE_SHARE)?;
        // The rest of a binding is for the tables of curves and paths.
        let mut packed = Styles::new(self.context().max_binding_bytes() as usize / 4 * 3 / 4);
        packed.set_all(
            styles.iter().cloned().map(Some).collect(),
            quantum_for(paths.store().size()),
        )?;
        let mut strokes = Strokes {
            bound: (paths.curves.rebindings, packed.shape()),
            paths,
            styles: packed,
            parts: Vec::new(),
            pages: Vec::new(),
            owner: Owner::unique(),
            forecast: Forecast::default(),
            upkeep: Upkeep::default(),
            tolerance: 0.0,
        };
        strokes.follow_styles();
        strokes.follow_polyline()?;
        Ok(strokes)
    }
}

upkeep_calls!(Strokes, "tessellate");

impl Strokes {
    /// Records the commands that flatten the paths, and fill the vertex buffers and the draws.
    ///
    /// It never submits, waits or maps, and in a steady frame it creates no GPU resource. Each call
    /// keeps its own options, so you can tessellate and draw several views before one submission.
    ///
    /// # Errors
    /// If the options are invalid, have no tolerance, or lack the camera that a style faces. What
    /// only the GPU can know comes in the [`report`](Self::report).
    pub fn tessellate(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        let tolerance = stroke_tolerance(options)?;
        if self.styles.faces_camera() {
            let path = || Place::Path(self.styles.facing_path().unwrap_or_default());
            check_facing(options).map_err(|error| error.at(path()))?;
        }
        self.catch_up()?;
        for (part, source) in self.parts.iter_mut().zip(self.paths.curves.parts()) {
            part.prepare((&self.paths, &self.styles), source, options)?;
        }
        let tables = self.parts.iter().map(|routes| &routes.part.tables);
        self.paths.flatten(encoder, options, tables)?;
        self.send_styles(encoder)?;
        self.tolerance = tolerance;

        let (paths, is_flat) = (
            &self.paths,
            self.styles.are_flat() && !options.is_perspective(),
        );
        (self.parts.iter()).try_for_each(|part| part.relink(paths, encoder))?;
        let guess = self.estimate(options);
        let workspaces = self.parts.iter().filter_map(Routes::workspace);
        let frames = workspaces
            .zip(paths.curves.parts())
            .map(|(workspace, source)| workspace.frame(paths, source, is_flat, guess));
        frames.clone().try_for_each(|frame| frame.count(encoder))?;
        frames.clone().try_for_each(|frame| frame.emit(encoder))
    }

    /// Draws every part with the pipeline that is set, from vertex buffer slot 0. Its topology
    /// must be `TriangleStrip`, with no culling.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        for part in &self.pages {
            pass.set_vertex_buffer(0, part.vertices().slice(..));
            pass.draw_indirect(part.draw_args(), 0);
        }
    }

    /// The output buffers, in painter's order. An empty batch has none.
    pub fn parts(&self) -> &[StrokesPart] {
        &self.pages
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
        self.paths.curves.memory() + self.parts.iter().map(Routes::memory).sum::<u64>()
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

    /// Where a curve's control points are, so that your own compute shader can move them. Keep the
    /// paths within about a thousand times the size that they were uploaded with.
    ///
    /// # Errors
    /// If there is no such curve.
    pub fn control_points(&mut self, curve: usize) -> Result<ControlPoints<'_>> {
        self.paths.curves.control_points(curve)
    }

    /// Makes the buffers that edits have outgrown.
    pub(super) fn catch_up(&mut self) -> Result<()> {
        self.paths.curves.catch_up()?;
        self.styles.cover(self.paths.store().placements.len());
        let quantum = quantum_for(self.paths.store().size());
        if !(1.0 / MOST_RESCALING..=MOST_RESCALING).contains(&(quantum / self.styles.quantum)) {
            self.styles.set_quantum(quantum)?;
        }
        // Memory may have run out after the polyline grew.
        self.follow_polyline()?;
        let bound = (self.paths.curves.rebindings, self.styles.shape());
        if bound != self.bound {
            self.remake_tables()?;
            self.bound = bound;
        }
        Ok(())
    }

    pub(super) fn send_styles(&mut self, encoder: &mut CommandEncoder) -> Result<()> {
        let (context, styles) = (self.paths.context(), &mut self.styles);
        let (mut records, mut lists) = (Vec::new(), Vec::new());
        for Routes { part, .. } in &self.parts {
            records.push(Window::new(&styles.rows(&part.paths), &part.styles));
            lists.push(Window {
                offset: 4 * u64::from(part.task.lists),
                ..Window::new(&(0..styles.lists.len()), &part.tables.buffer)
            });
        }
        styles.records.send(context, encoder, records)?;
        styles.lists.send(context, encoder, lists)
    }
}

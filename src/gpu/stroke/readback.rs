//! Brings the strokes' reports and vertices back to the CPU.

use std::sync::Arc;

use wgpu::CommandEncoder;

use super::floor::VERTICES_PER_RIB;
use super::page::PAGE_OVERLAP;
use super::part::Part;
use super::workspace::Workspace;
use super::{StrokeVertex, Strokes, StrokesPart};
use crate::gpu::plumbing::{
    Context, Divided, Outcome, Output, Pending, Readback, Recording, Report, block, joined,
};
use crate::{Options, Place, Result};

impl Strokes {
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
    /// The polyline, its dashes and the triangles each have buffers, and a report cannot see past
    /// the first that overflowed. So the next one may ask for more.
    ///
    /// # Errors
    /// If memory runs out, the batch needs more than 2²⁷ vertices, or one path has more chords or
    /// dashes than a storage binding holds. The strokes stay usable.
    pub fn grow(&mut self, report: &Report) -> Result<bool> {
        self.make_room(report)
    }

    /// Tessellates, waits, and grows until the output fits. Call it once after uploading, so that
    /// the first frame keeps the tolerance.
    ///
    /// # Errors
    /// Those of [`tessellate`](Self::tessellate), [`grow`](Self::grow) and [`Report::check`].
    pub fn fit(&mut self, options: &Options) -> Result<Report> {
        block("Strokes::fit", self.settle(options))
    }

    /// Asks for the vertices of the last [`tessellate`](Self::tessellate) recorded before this
    /// call, as one triangle strip.
    ///
    /// # Errors
    /// If memory runs out. The value fails as [`Report::check`] does.
    pub fn read(&self, encoder: &mut CommandEncoder) -> Result<Pending<Vec<StrokeVertex>>> {
        let pages = self.recorded().flat_map(|(part, workspace)| {
            (part.pages.iter()).map(|page| read_page(page, workspace))
        });
        self.request(encoder, pages.collect::<Readback<_>>().map(joined))
    }

    /// The parts that the last recording ran on.
    fn recorded(&self) -> impl Iterator<Item = (&Part, &Workspace)> {
        (self.parts.iter()).filter_map(|routes| Some((&routes.part, routes.workspace()?)))
    }
}

/// The vertices that a page adds to the strip.
fn read_page(page: &StrokesPart, workspace: &Workspace) -> Readback<Vec<StrokeVertex>> {
    let (start, end) = (page.slots.start, page.slots.end);
    let held = move |outcome: &Outcome| outcome.vertices.clamp(start, end) - start;
    Readback::value(&workspace.work)
        .with_elements(page.vertices(), held)
        .map(move |(_, mut vertices)| {
            vertices.drain(..vertices.len().min(start.min(PAGE_OVERLAP) as usize));
            vertices
        })
}

impl Output for Strokes {
    fn context(&self) -> &Arc<Context> {
        self.paths.context()
    }

    fn record(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        self.tessellate(encoder, options)
    }

    fn outcome(&self) -> Readback<Report> {
        let recording = Recording {
            owner: self.owner,
            place: Place::Path,
            tolerance: self.tolerance,
            tolerance_per_shortfall: self.tolerance,
            // The shaders count these.
            vertices_per_record: 0,
        };
        let parts = (self.recorded()).map(|(part, workspace)| (part.allotment(), &workspace.work));
        (self.paths.curves.outcome().zip(recording.report(parts))).map(|(polyline, mut strip)| {
            let mut vertices = strip.vertex_count();
            if !polyline.fits() {
                vertices = vertices.max(VERTICES_PER_RIB * polyline.vertex_count());
                // Loops may have run out only because the chords were too long.
                strip = strip.without_faults();
            }
            Report::all(vec![polyline, strip]).with_vertex_count(vertices)
        })
    }

    fn anticipate(&mut self, options: &Options, reports: &[Report]) -> Result<bool> {
        self.catch_up()?;
        let polyline = self.paths.anticipate(options, reports);
        self.follow_polyline()?;
        Ok(polyline? | self.provide(options, reports)?)
    }

    fn revision(&self) -> u64 {
        self.paths.revision().max(self.styles.records.revision())
    }

    fn make_room(&mut self, report: &Report) -> Result<bool> {
        // Catching up may replace the buffers of a frame that is still to be drawn.
        let replaced = report.is_short_for(self.owner) && self.paths.curves.catch_up()?;
        let polyline = self.paths.curves.make_room(report);
        // Even after a failure, the parts must match those of the polyline.
        self.follow_polyline()?;
        Ok(replaced | polyline? | self.enlarge(report)?)
    }
}

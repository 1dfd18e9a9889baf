//! Brings reports and vertices back to the CPU.

use std::sync::Arc;

use wgpu::CommandEncoder;

use super::layout::Status;
use super::{Curves, CurvesPart};
use crate::batch::smallest_tolerance;
use crate::gpu::plumbing::{
    Context, Divided, Fault, Need, Output, Pending, Readback, Report, Room, joined,
};
use crate::view::Density;
use crate::{Options, Place, Result, Topology, Vertex};

/// The guess for a span that found no room, and so was never counted.
const SEGMENTS_PER_SPAN: u64 = 16;

impl Curves {
    /// Asks how the last [`flatten`](Self::flatten) recorded before this call went.
    ///
    /// It copies a few bytes, and is cheap enough for every frame.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn report(&self, encoder: &mut CommandEncoder) -> Result<Pending<Report>> {
        self.request_report(encoder)
    }

    /// Enlarges the buffers to what a report asks for, and says whether any were replaced. If so,
    /// their contents are gone until you flatten again. It does not block.
    ///
    /// Where a report could only estimate, the next one may ask for more.
    ///
    /// # Errors
    /// If memory runs out, or the batch needs more than 2²⁷ vertices. The curves stay usable.
    pub fn grow(&mut self, report: &Report) -> Result<bool> {
        self.make_room(report)
    }

    /// Flattens, waits, and grows until the output fits. Call it once after uploading, so that
    /// the first frame is not empty.
    ///
    /// # Errors
    /// Those of [`flatten`](Self::flatten), [`grow`](Self::grow) and [`Report::check`].
    pub fn fit(&mut self, options: &Options) -> Result<Report> {
        self.settle(options)
    }

    /// Asks for the vertices of the last [`flatten`](Self::flatten) recorded before this call.
    /// [`Batch::polylines`](crate::Batch::polylines) turns them into model coordinates.
    ///
    /// # Errors
    /// If memory runs out. The value fails as [`Report::check`] does.
    pub fn read(&self, encoder: &mut CommandEncoder) -> Result<Pending<Vec<Vertex>>> {
        let vertices = |part: &CurvesPart| {
            (part.read_status())
                .with_elements(part.vertices(), |status| status.vertices_drawn)
                .map(|(_, vertices)| vertices)
        };
        let parts: Readback<_> = self.parts.iter().map(vertices).collect();
        self.request(encoder, parts.map(joined))
    }
}

impl Output for Curves {
    fn context(&self) -> &Arc<Context> {
        self.tessellator.context()
    }

    fn record(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        self.flatten(encoder, options)
    }

    fn outcome(&self) -> Readback<Report> {
        let (owner, options) = (self.owner, self.last_options);
        let need = |part: &CurvesPart| {
            let (status, part) = (part.read_status(), part.allotment());
            status.map(move |status| Need {
                owner,
                needed: status.needed(part.room, &options),
                fault: status.fault(&options),
                part,
            })
        };
        let needs: Readback<_> = self.parts.iter().map(need).collect();
        needs.map(Report::new)
    }

    fn make_room(&mut self, report: &Report) -> Result<bool> {
        self.enlarge(report)
    }
}

impl CurvesPart {
    pub(crate) fn read_status(&self) -> Readback<Status> {
        Readback::value(&self.status)
    }
}

impl Status {
    fn needed(&self, had: Room, options: &Options) -> Room {
        let per_segment = 1 + u64::from(options.topology == Topology::LineList);
        let records = u64::from(self.span_count);
        let uncounted = records.saturating_sub(had.records) * SEGMENTS_PER_SPAN * per_segment;
        let vertices = u64::from(self.vertices_needed) + uncounted;
        Room { vertices, records }
    }

    fn fault(&self, options: &Options) -> Option<Fault> {
        let Density::Tolerance(tolerance) = options.density else {
            return None;
        };
        (self.coarse_curve != 0).then(|| Fault::TooFine {
            tolerance,
            smallest: smallest_tolerance(options, tolerance, self.worst_rounding),
            place: Place::Curve(!self.coarse_curve as usize),
        })
    }
}

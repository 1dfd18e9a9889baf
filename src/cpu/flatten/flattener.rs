//! The entry point, which keeps the buffers.

use bytemuck::Zeroable;
use fearless_simd::Level;

use super::block::Block;
use super::job::Job;
use super::{queue, uniform};
use crate::batch::{FlattenView, MAX_VERTICES, smallest_tolerance, too_many_vertices};
use crate::view::Density;
use crate::{Batch, Error, Options, Place, Result, Topology, Vertex};

/// A thread gets about this far ahead of the slowest in a steady frame.
const SPARE_BLOCKS_A_THREAD: usize = 8;

/// Flattens curves with SIMD and threads, into buffers that it reuses.
///
/// It reads the same packed batch as the GPU, and gives the same [`Vertex`] layout and guarantee,
/// for degrees up to 1,024. It runs on the current rayon pool, and its output does not depend on
/// the number of threads.
///
/// ```
/// use casteljau::{Batch, Options, cpu::Flattener, curve::Bezier};
///
/// let mut batch = Batch::new();
/// batch.push(&Bezier::new([[0, 0], [50, 100], [100, 0]])?)?;
/// let mut flattener = Flattener::new();
/// flattener.flatten(&batch, &Options::uniform(8))?;
/// // A line list has two vertices for each segment.
/// assert_eq!(flattener.vertices().len(), 16);
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Flattener {
    /// Never shortened, so that a steady frame writes each vertex once.
    vertices: Vec<Vertex>,
    first_vertices: Vec<u32>,
    blocks: Vec<Block>,
}

impl Flattener {
    /// A flattener with empty buffers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Flattens a batch, and returns its [`vertices`](Self::vertices).
    ///
    /// # Errors
    /// If the options are invalid, the tolerance is too fine for `f32`, the coordinates are too
    /// large for it, or there would be more than 2²⁷ vertices. There is then no output.
    pub fn flatten(&mut self, batch: &Batch, options: &Options) -> Result<&[Vertex]> {
        let outcome = self.fill(batch, options);
        if outcome.is_err() {
            self.first_vertices.clear();
        }
        outcome.map(|()| self.vertices())
    }

    /// The last result, in input order and relative to the batch's [origin](Batch::origin).
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices[..self
            .first_vertices
            .last()
            .map_or(0, |total| *total as usize)]
    }

    /// Curve `i` has the vertices from entry `i` up to entry `i + 1`.
    pub fn first_vertices(&self) -> &[u32] {
        &self.first_vertices
    }

    /// The bytes of memory that its buffers have in use.
    pub fn memory(&self) -> u64 {
        let blocks: usize = self.blocks.iter().map(Block::memory).sum();
        (size_of_val(&self.vertices[..]) + size_of_val(&self.first_vertices[..]) + blocks) as u64
    }

    pub(crate) fn into_flattened(
        mut self,
        batch: &Batch,
        options: &Options,
    ) -> Result<Vec<Vertex>> {
        // A flattener that is used once holds exactly its result.
        self.fill(batch, options).map(|()| self.vertices)
    }

    fn fill(&mut self, batch: &Batch, options: &Options) -> Result<()> {
        options.check()?;
        let packed = batch.packed()?;
        let mut job = Job {
            level: Level::new(),
            batch,
            words: &packed.words,
            bends: &packed.bends,
            view: FlattenView::zeroed(),
            has_camera: options.camera.is_some(),
            perspective: options.is_perspective(),
            line_list: options.topology == Topology::LineList,
        };
        self.first_vertices.resize(batch.len() + 1, 0);
        match options.density {
            Density::Tolerance(tolerance) => {
                job.view = FlattenView::new(options, tolerance, packed.origin, &packed.extent)?;
                self.fill_adaptive(&job)?
                    .map_or(Ok(()), |(curve, rounding)| {
                        let smallest = smallest_tolerance(options, tolerance, rounding);
                        Err(Error::too_fine(tolerance, smallest).at(Place::Curve(curve)))
                    })
            }
            Density::Uniform(steps) => {
                job.view.plane_z = -packed.origin[2] as f32;
                let each = uniform::vertices_per_curve(&job, steps);
                let total = batch.len().saturating_mul(each);
                uniform::write(&job, steps, room(&mut self.vertices, total)?);
                for (curve, first) in self.first_vertices.iter_mut().enumerate() {
                    *first = (curve * each) as u32;
                }
                Ok(())
            }
        }
    }

    /// Returns the first curve for which rounding breaks the tolerance, and the worst rounding.
    fn fill_adaptive(&mut self, job: &Job<'_>) -> Result<Option<(usize, f32)>> {
        let len = job.batch.len();
        if len > 0 && queue::block_len(&job.batch.descriptors) == len {
            // One block does without the thread pool.
            self.blocks
                .resize_with(self.blocks.len().max(1), Block::default);
            let block = &mut self.blocks[0];
            block.curves = 0..len;
            block.cut(job);
            let vertices = room(&mut self.vertices, block.vertex_count(job))?;
            block.write(job, 0, vertices, &mut self.first_vertices[..len]);
            self.first_vertices[len] = vertices.len() as u32;
            return Ok(block.coarse);
        }
        // A run that finds too little room only counts, and so a second one fits.
        let mut kept = queue::Cut::new();
        loop {
            let tally = queue::run(
                job,
                &mut self.blocks,
                &mut kept,
                &mut self.vertices,
                &mut self.first_vertices,
            );
            if tally.vertices <= self.vertices.len() {
                self.first_vertices[len] = tally.vertices as u32;
                self.blocks
                    .truncate(SPARE_BLOCKS_A_THREAD * rayon::current_num_threads());
                return Ok(tally.coarse);
            }
            room(&mut self.vertices, tally.vertices)?;
        }
    }
}

fn room(vertices: &mut Vec<Vertex>, count: usize) -> Result<&mut [Vertex]> {
    if count as u64 > MAX_VERTICES {
        return Err(too_many_vertices());
    }
    vertices.resize(vertices.len().max(count), Vertex::default());
    Ok(&mut vertices[..count])
}

//! Tessellates patches on all cores, by the method of the shaders and into the same layout.

mod axis;
mod cell;
mod edge;
mod emit;
mod grid;
mod ticks;

use rayon::prelude::*;

use crate::batch::check_vertices;
use crate::batch::surface::{Gauge, rounding, too_fine, uniform_steps};
use crate::math::Vector;
use crate::patch::Patch;
use crate::tessellate::surface::{Layout, Side, shortcut};
use crate::view::Density;
use crate::{Mesh, Options, PatchBatch, Place, Result, SurfaceVertex};
use axis::{Run, parameters};
use emit::Planned;
use ticks::ONE;

/// The triangles of a batch of patches, in buffers that are kept from call to call.
///
/// The output does not depend on the number of threads.
///
/// ```
/// use casteljau::{Options, PatchBatch, cpu, patch::Patch};
///
/// let mut batch = PatchBatch::new();
/// batch.push(&Patch::new([[[0, 0], [2, 0]], [[0, 1], [1, 1]]])?)?;
/// let mut surfaces = cpu::Surfaces::new();
/// surfaces.tessellate(&batch, &Options::model(0.001))?;
/// assert_eq!(surfaces.triangles().len(), 2);
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Surfaces {
    vertices: Vec<SurfaceVertex>,
    triangles: Vec<[u32; 3]>,
}

impl Surfaces {
    /// Empty buffers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the contents by the triangles of `batch`.
    ///
    /// # Errors
    /// If the options are invalid, `f32` cannot honour the tolerance, or the result would have
    /// more than 2²⁷ vertices. The contents are then unchanged.
    pub fn tessellate(&mut self, batch: &PatchBatch, options: &Options) -> Result<()> {
        uniform_steps(options)?;
        let packed = batch.packed()?;
        let gauge = packed.precision.gauge(options)?;
        let mut plans: Vec<Planned> = Vec::with_capacity(batch.len());
        let (mut vertex_count, mut triangle_count) = (0, 0);
        // In groups, so that a job that is too large is refused before its plans fill the memory.
        for first in (0..batch.len()).step_by(256) {
            let group = (first..batch.len().min(first + 256))
                .into_par_iter()
                .map(|index| {
                    let patch = packed.unpack(index);
                    let layout =
                        plan(&patch, options, &gauge).map_err(|e| e.at(Place::Patch(index)))?;
                    let stitches = layout.stitches();
                    Ok(Planned {
                        patch,
                        layout,
                        stitches,
                    })
                });
            for planned in group.collect::<Vec<Result<_>>>() {
                let planned = planned?;
                vertex_count += planned.layout.vertex_count();
                triangle_count += planned.triangle_count();
                check_vertices(vertex_count as u64)?;
                plans.push(planned);
            }
        }
        self.vertices.resize(vertex_count, SurfaceVertex::default());
        self.triangles.resize(triangle_count, [0; 3]);

        let (mut vertices, mut triangles) = (&mut self.vertices[..], &mut self.triangles[..]);
        let shares = plans.iter().map(|planned| {
            let first_vertex = (vertex_count - vertices.len()) as u32;
            let own_vertices = vertices.split_off_mut(..planned.layout.vertex_count());
            let own_triangles = triangles.split_off_mut(..planned.triangle_count());
            (planned, first_vertex, own_vertices, own_triangles)
        });
        let shares = shares.collect::<Vec<_>>().into_par_iter().enumerate();
        shares.for_each(|(index, (planned, first_vertex, vertices, triangles))| {
            planned.write_vertices(
                index as u32,
                packed.precision.size,
                vertices.unwrap_or_default(),
            );
            planned.write_triangles(first_vertex, triangles.unwrap_or_default());
        });
        Ok(())
    }

    /// The vertices, patch by patch.
    pub fn vertices(&self) -> &[SurfaceVertex] {
        &self.vertices
    }

    /// Three vertex indices a triangle, counter-clockwise about the normal.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }
}

/// Tessellates a batch of patches into one `f64` mesh.
///
/// # Errors
/// As for [`Surfaces::tessellate`].
pub(crate) fn mesh(batch: &PatchBatch, options: &Options) -> Result<Mesh> {
    let mut surfaces = Surfaces::new();
    surfaces.tessellate(batch, options)?;
    Mesh::from_vertices(batch, &surfaces.vertices, surfaces.triangles)
}

fn plan(patch: &Patch, options: &Options, gauge: &Gauge) -> Result<Layout> {
    let tolerance = match options.density {
        Density::Tolerance(tolerance) => tolerance,
        Density::Uniform(steps) => {
            let run = Run {
                from: 0,
                to: ONE,
                steps,
            };
            return Ok(Layout::uniform(patch, &parameters(&[run])));
        }
    };
    let rounding = rounding(patch.controls(), patch.degree(), Vector::ZERO) + gauge.rebasing;
    let mut sides = [0, 1, 2, 3].map(|index| Side::new(patch, index));
    let edges = sides.iter_mut().map(|side| edge::cut(side, gauge));
    let edges = edges.collect::<Result<Vec<_>>>()?;
    let (interior, shortfall) = match shortcut(patch, &sides, gauge, rounding) {
        Some(interior) => (Ok(interior), 1.0),
        None => grid::cut(patch, (&sides, &edges), gauge, rounding),
    };
    if shortfall > 1.0 {
        return Err(too_fine(tolerance, shortfall));
    }
    Ok(Layout::new(patch, sides, interior?))
}

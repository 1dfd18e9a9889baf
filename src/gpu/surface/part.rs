//! The buffers for as many patches as one vertex buffer can hold.

use std::ops::Range;

use wgpu::{BindGroup, Buffer, BufferUsages};

use super::input::Input;
use super::layout::{Arguments, PLAN_BYTES, Params};
use super::stages::EDGES;
use crate::Result;
use crate::gpu::mesh::MeshBuffers;
use crate::gpu::plumbing::{Allotment, Context, Scan};

#[derive(Debug)]
pub(super) struct BindGroups {
    /// With the status and the indirect arguments.
    pub steering: BindGroup,
    /// With the status and the overflow flags. It serves for indirect dispatches that need neither.
    pub counting: BindGroup,
    /// With the vertices and the indices.
    pub writing: BindGroup,
}

/// The output for a run of [`Surfaces`](super::Surfaces).
///
/// A batch has one part unless it has over 65,535 patches, or its vertices are past 128 MiB, the
/// most that a storage binding can portably hold. Growing replaces parts and their buffers.
#[derive(Debug)]
pub struct SurfacesPart {
    pub(super) patches: Range<usize>,
    pub(super) input: Input,
    pub(crate) mesh: MeshBuffers,
    pub(super) params: Buffer,
    pub(super) first_vertices: Scan,
    pub(super) first_triangles: Scan,
    pub(super) first_threads: Scan,
    pub(super) bound: BindGroups,
    plans: Buffer,
}

impl SurfacesPart {
    pub(super) fn new(
        context: &Context,
        input: &Input,
        patches: Range<usize>,
        capacity: u64,
        overflowed: &Buffer,
    ) -> Result<Self> {
        let params = context.uniform::<Params>("surface parameters")?;
        let mesh = MeshBuffers::new::<Arguments>(context, "surface", capacity)?;
        let plans = context.storage(
            "surface plans",
            PLAN_BYTES * patches.len() as u64,
            BufferUsages::empty(),
        )?;
        let first_vertices = Scan::new(context, "first surface vertices", patches.len() as u32)?;
        let first_triangles = Scan::new(context, "first surface triangles", patches.len() as u32)?;
        let first_threads = Scan::new(context, "first surface threads", 2 * patches.len() as u32)?;

        let shared = [
            &params,
            &input.descriptors,
            &input.controls,
            &plans,
            first_vertices.buffer(),
            first_triangles.buffer(),
            first_threads.buffer(),
        ];
        let with = |last: [&Buffer; 2]| context.bind(&EDGES, &[&shared[..], &last].concat());
        let bound = BindGroups {
            steering: with([&mesh.status, &mesh.arguments])?,
            counting: with([&mesh.status, overflowed])?,
            writing: with([&mesh.vertices, &mesh.indices])?,
        };
        Ok(Self {
            patches,
            input: input.clone(),
            mesh,
            params,
            first_vertices,
            first_triangles,
            first_threads,
            bound,
            plans,
        })
    }

    /// The batch's indices of this part's patches.
    ///
    /// Once patches have been inserted, replaced, removed or reordered, these are places in the
    /// drawing order instead, of which some are vacant and have no vertices.
    pub fn patches(&self) -> Range<usize> {
        self.patches.clone()
    }

    /// The [`SurfaceVertex`](crate::SurfaceVertex) buffer, in input order, for use as a vertex buffer, as storage or in
    /// a copy.
    pub fn vertices(&self) -> &Buffer {
        &self.mesh.vertices
    }

    /// The `u32` index buffer: three a triangle, counter-clockwise about the normal.
    pub fn indices(&self) -> &Buffer {
        &self.mesh.indices
    }

    /// Arguments for `draw_indexed_indirect`, at offset 0.
    pub fn draw_args(&self) -> &Buffer {
        &self.mesh.arguments
    }

    /// A storage buffer of `u32`, in which this part's `i`th patch has the vertices from entry `i`
    /// up to entry `i + 1`.
    pub fn first_vertices(&self) -> &Buffer {
        self.first_vertices.buffer()
    }

    /// The same for triangles.
    pub fn first_triangles(&self) -> &Buffer {
        self.first_triangles.buffer()
    }

    pub(super) fn allotment(&self) -> Allotment {
        self.mesh.allotment(self.patches())
    }

    /// The bytes of this part's own buffers.
    pub(super) fn memory(&self) -> u64 {
        let scans = [
            &self.first_vertices,
            &self.first_triangles,
            &self.first_threads,
        ];
        let own = scans
            .map(Scan::buffer)
            .into_iter()
            .chain([&self.params, &self.plans]);
        self.mesh.memory() + own.map(Buffer::size).sum::<u64>()
    }
}

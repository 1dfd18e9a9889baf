//! The buffers for as many patches as one vertex buffer can hold.

use std::ops::Range;

use wgpu::{BindGroup, Buffer, BufferUsages};

use super::layout::{Arguments, PLAN_BYTES, Params, Status, TABLE_BYTES};
use super::stages::{CHECK_FIT, EDGES};
use crate::batch::surface::{PackedPatches, PatchDescriptor};
use crate::gpu::plumbing::{Allotment, Context, Room, Scan};
use crate::patch::MAX_DEGREE;
use crate::{Result, SurfaceVertex};

/// The control points of as many patches as one binding and one dispatch can take.
#[derive(Clone, Debug)]
pub(super) struct Input {
    pub patches: Range<usize>,
    /// The batch's index of the first control point.
    pub first_control: u32,
    pub controls: Buffer,
    pub has_high_degree: bool,
    descriptors: Buffer,
    /// Scratch space that is done with once a part is planned, so all parts share it.
    tables: Buffer,
}

impl Input {
    pub fn upload(context: &Context, packed: &PackedPatches) -> Result<Vec<Self>> {
        let largest_net = (MAX_DEGREE + 1).pow(2) * size_of::<[f32; 4]>();
        let most = (context.max_binding_bytes() as usize / largest_net).min(1 << 13);
        let table_bytes = packed.descriptors.len().min(most) as u64 * TABLE_BYTES;
        let tables = context.storage("surface tables", table_bytes, BufferUsages::empty())?;
        let upload = |(chunk, own): (usize, &[PatchDescriptor])| {
            let first_control = own[0].first;
            let controls =
                &packed.controls[own[0].controls().start..own[own.len() - 1].controls().end];
            let rebase = |&stored: &PatchDescriptor| PatchDescriptor {
                first: stored.first - first_control,
                ..stored
            };
            let local: Vec<_> = own.iter().map(rebase).collect();
            Ok(Self {
                patches: chunk * most..chunk * most + own.len(),
                first_control,
                controls: context.storage_with("patch control points", controls)?,
                has_high_degree: own
                    .iter()
                    .flat_map(|stored| stored.degree)
                    .any(|degree| degree > 3),
                descriptors: context.storage_with("patch descriptors", &local)?,
                tables: tables.clone(),
            })
        };
        packed
            .descriptors
            .chunks(most)
            .enumerate()
            .map(upload)
            .collect()
    }

    /// The bytes of all of a batch's inputs.
    pub fn memory(inputs: &[Self]) -> u64 {
        let own = (inputs.iter()).flat_map(|input| [&input.controls, &input.descriptors]);
        let shared = inputs.first().map(|input| &input.tables);
        own.chain(shared).map(Buffer::size).sum()
    }
}

#[derive(Debug)]
pub(super) struct BindGroups {
    pub plan: BindGroup,
    pub control: BindGroup,
    pub vertices: BindGroup,
    pub triangles: BindGroup,
}

/// The output for a run of [`Surfaces`](super::Surfaces).
///
/// A batch has one part unless it has over 8,192 patches, or its vertices are past 128 MiB, the
/// most that a storage binding can portably hold. Growing replaces parts and their buffers.
#[derive(Debug)]
pub struct SurfacesPart {
    pub(super) patches: Range<usize>,
    pub(super) input: Input,
    /// In vertices. There is room for twice as many triangles.
    pub(super) capacity: u64,
    pub(super) params: Buffer,
    pub(super) status: Buffer,
    pub(super) first_vertices: Scan,
    pub(super) first_triangles: Scan,
    pub(super) first_threads: Scan,
    pub(super) bound: BindGroups,
    arguments: Buffer,
    vertices: Buffer,
    indices: Buffer,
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
        let storage = |label, count: u64, size: usize, usage| {
            context.storage(label, count * size as u64, usage)
        };
        let plain = BufferUsages::empty();
        let params = context.uniform::<Params>("surface parameters")?;
        let status = storage("surface status", 1, size_of::<Status>(), plain)?;
        let arguments = storage(
            "surface draw arguments",
            1,
            size_of::<Arguments>(),
            BufferUsages::INDIRECT,
        )?;
        let plans = storage("surface plans", PLAN_BYTES, patches.len(), plain)?;
        let vertices = storage(
            "surface vertices",
            capacity,
            size_of::<SurfaceVertex>(),
            BufferUsages::VERTEX,
        )?;
        let indices = storage(
            "surface indices",
            2 * capacity,
            size_of::<[u32; 3]>(),
            BufferUsages::INDEX,
        )?;
        let first_vertices = Scan::new(context, "first surface vertices", patches.len() as u32)?;
        let first_triangles = Scan::new(context, "first surface triangles", patches.len() as u32)?;
        let first_threads = Scan::new(context, "first surface threads", 2 * patches.len() as u32)?;

        let shared = [
            &params,
            &status,
            first_vertices.buffer(),
            first_triangles.buffer(),
            first_threads.buffer(),
        ];
        let bind = |stage, more: &[&Buffer]| context.bind(stage, &[&shared[..], more].concat());
        let with = |last| bind(&EDGES, &[&input.descriptors, &input.controls, &plans, last]);
        let bound = BindGroups {
            plan: with(&input.tables)?,
            control: bind(&CHECK_FIT, &[&arguments, overflowed])?,
            vertices: with(&vertices)?,
            triangles: with(&indices)?,
        };
        Ok(Self {
            patches,
            input: input.clone(),
            capacity,
            params,
            status,
            first_vertices,
            first_triangles,
            first_threads,
            bound,
            arguments,
            vertices,
            indices,
            plans,
        })
    }

    /// The batch's indices of this part's patches.
    pub fn patches(&self) -> Range<usize> {
        self.patches.clone()
    }

    /// The [`SurfaceVertex`] buffer, in input order, for use as a vertex buffer, as storage or in
    /// a copy.
    pub fn vertices(&self) -> &Buffer {
        &self.vertices
    }

    /// The `u32` index buffer: three a triangle, counter-clockwise about the normal.
    pub fn indices(&self) -> &Buffer {
        &self.indices
    }

    /// Arguments for `draw_indexed_indirect`, at offset 0. They draw nothing if the output did not
    /// fit.
    pub fn draw_args(&self) -> &Buffer {
        &self.arguments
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
        Allotment {
            items: self.patches(),
            room: Room {
                vertices: self.capacity,
                records: 0,
            },
        }
    }

    /// The bytes of this part's own buffers.
    pub(super) fn memory(&self) -> u64 {
        let scans = [
            &self.first_vertices,
            &self.first_triangles,
            &self.first_threads,
        ];
        let small = [&self.params, &self.status, &self.arguments];
        let large = [&self.vertices, &self.indices, &self.plans];
        let all = [scans.map(Scan::buffer), small, large];
        all.as_flattened().iter().map(|buffer| buffer.size()).sum()
    }
}

//! What patches and solids have in common: indexed triangles, thinned until they fit.
//! The host side of `shaders/mesh/`.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wgpu::{Buffer, BufferUsages};

use super::plumbing::{
    Allotment, Context, Outcome, Owner, Readback, Recording, Report, Room, joined_triangles,
};
use crate::batch::surface::{Gauge, smallest_tolerance};
use crate::math::{Plane, Vector};
use crate::{Options, Place, Result, SurfaceVertex};

pub(super) const WORKGROUP_SIZE: u32 = 64;

/// The levels of thinning.
pub(super) const LEVELS: usize = 64;

/// What [`Surfaces::read`](super::Surfaces::read) and [`Solids::read`](super::Solids::read) bring back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceTriangles {
    /// In the order of the patches or the faces.
    pub vertices: Vec<SurfaceVertex>,
    /// Three indices into the vertices for each triangle.
    pub triangles: Vec<[u32; 3]>,
}

/// Mirrors `Gauge` in `common.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct PackedGauge {
    pub field: [f32; 4],
    pub walls: [[f32; 4]; 6],
    pub eye: [f32; 3],
    pub eye_gain: f32,
}

impl PackedGauge {
    pub fn new(gauge: &Gauge) -> Self {
        Self {
            field: packed_plane(gauge.field),
            walls: gauge.walls.map(packed_plane),
            eye: gauge.eye.0.map(|value| value as f32),
            eye_gain: gauge.eye_gain as f32,
        }
    }
}

pub(super) fn packed_plane(plane: Plane) -> [f32; 4] {
    let Vector([x, y, z]) = plane.normal;
    [x, y, z, plane.offset].map(|value| value as f32)
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Status {
    pub outcome: Outcome,
    pub triangles: u32,
    pub totals: [u32; LEVELS],
    pub has_wrapped: u32,
}

/// A bit for each level of thinning at which some part did not fit.
pub(super) fn overflow_flags(context: &Context) -> Result<Buffer> {
    context.storage("overflow flags", LEVELS as u64 / 8, BufferUsages::empty())
}

pub(super) fn room_for(vertices: u64) -> Room {
    Room {
        vertices,
        records: 0,
    }
}

/// The output of one part.
#[derive(Debug)]
pub(crate) struct MeshBuffers {
    /// In vertices. There is room for twice as many triangles.
    pub capacity: u64,
    pub status: Buffer,
    /// Those of the draw come first.
    pub arguments: Buffer,
    pub vertices: Buffer,
    pub indices: Buffer,
}

impl MeshBuffers {
    pub fn new<Arguments>(context: &Context, kind: &str, capacity: u64) -> Result<Self> {
        let storage = |name, count: u64, size: usize, usage| {
            context.storage(&format!("{kind} {name}"), count * size as u64, usage)
        };
        Ok(Self {
            capacity,
            status: storage("status", 1, size_of::<Status>(), BufferUsages::empty())?,
            arguments: storage(
                "draw arguments",
                1,
                size_of::<Arguments>(),
                BufferUsages::INDIRECT,
            )?,
            vertices: storage(
                "vertices",
                capacity,
                size_of::<SurfaceVertex>(),
                BufferUsages::VERTEX,
            )?,
            indices: storage(
                "indices",
                2 * capacity,
                size_of::<[u32; 3]>(),
                BufferUsages::INDEX,
            )?,
        })
    }

    /// The most that one part can hold.
    pub fn most(context: &Context) -> Room {
        // Buffer sizes are rounded up to 16 bytes.
        Room {
            vertices: (context.max_binding_bytes() - 16) / size_of::<SurfaceVertex>() as u64,
            records: u64::MAX,
        }
    }

    pub fn allotment(&self, items: Range<usize>) -> Allotment {
        let room = room_for(self.capacity);
        Allotment { items, room }
    }

    pub fn memory(&self) -> u64 {
        [&self.status, &self.arguments, &self.vertices, &self.indices]
            .map(Buffer::size)
            .iter()
            .sum()
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed_indirect(&self.arguments, 0);
    }

    /// On the frame that some parts last recorded with these options.
    pub fn report<'a>(
        owner: Owner,
        place: fn(usize) -> Place,
        options: &Options,
        parts: impl Iterator<Item = (Allotment, &'a Self)>,
    ) -> Readback<Report> {
        let tolerance = options.tolerance().unwrap_or_default();
        let recording = Recording {
            owner,
            place,
            tolerance,
            tolerance_per_shortfall: smallest_tolerance(tolerance, 1.0),
            vertices_per_record: 0,
        };
        recording.report(parts.map(|(allotment, part)| (allotment, &part.status)))
    }

    /// The triangles of some parts, joined.
    pub fn read<'a>(parts: impl Iterator<Item = &'a Self>) -> Readback<SurfaceTriangles> {
        let mesh = |part: &Self| {
            Readback::<Status>::value(&part.status)
                .with_elements(&part.vertices, |status| status.outcome.vertices)
                .with_elements(&part.indices, |(status, _)| status.triangles)
                .map(|((_, vertices), triangles)| (vertices, triangles))
        };
        let parts: Readback<_> = parts.map(mesh).collect();
        parts
            .map(joined_triangles)
            .map(|(vertices, triangles)| SurfaceTriangles {
                vertices,
                triangles,
            })
    }
}

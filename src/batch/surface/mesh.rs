//! Tessellated surfaces: the vertex that the `gpu` and `cpu` back ends write, and the `f64` mesh.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};

use super::PatchBatch;
use crate::math::Vector;
use crate::view::Density;
use crate::{Error, Options, Result};

/// The most steps along one edge or one direction of a patch.
pub(crate) const MAX_STEPS: u32 = 65_535;

pub(crate) fn too_many_steps() -> Error {
    let what = "the number of steps across a patch at this density";
    Error::limit(what, MAX_STEPS.into())
}

/// Checks the options, and returns their number of equal steps if they ask for such.
pub(crate) fn uniform_steps(options: &Options) -> Result<Option<u32>> {
    options.check()?;
    match options.density {
        Density::Uniform(steps) if steps > MAX_STEPS => Err(too_many_steps()),
        Density::Uniform(steps) => Ok(Some(steps)),
        Density::Tolerance(_) => Ok(None),
    }
}

/// A vertex of a tessellated patch: 36 bytes, the same on every back end.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct SurfaceVertex {
    /// The position relative to the batch's [origin](PatchBatch::origin).
    pub position: [f32; 3],
    /// The surface's own unit normal, `∂u × ∂v`.
    pub normal: [f32; 3],
    /// The parameters on the vertex's own patch.
    pub uv: [f32; 2],
    /// The index of that patch in the batch, or the [number](crate::gpu::Solids::faces) of a face.
    pub patch: u32,
}

impl SurfaceVertex {
    /// The layout for a render pipeline, with the fields in order at locations 0 to 3.
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![
            0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Uint32
        ],
    };
}

/// The triangles of a batch of patches, a [`Body`](crate::Body) or an
/// [extrusion](crate::FlatMesh::extrude), in `f64` model coordinates.
///
/// Each patch or face has its own vertices, so that a crease keeps both its normals. Where they
/// share an edge, the positions are the same bit for bit.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Each vertex's position.
    pub positions: Vec<[f64; 3]>,
    /// Each vertex's unit normal: the surface's own, `∂u × ∂v`, or a body's outward one.
    pub normals: Vec<[f64; 3]>,
    /// Each vertex's parameters on its patch.
    pub uv: Vec<[f64; 2]>,
    /// The index of each vertex's patch, or of its face in the body.
    pub patches: Vec<u32>,
    /// Three vertex indices a triangle, counter-clockwise about the normal.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Adds another's triangles, with its patches counted from `first_patch`.
    pub(crate) fn append(&mut self, other: Self, first_patch: u32) {
        let first = self.positions.len() as u32;
        self.positions.extend(other.positions);
        self.normals.extend(other.normals);
        self.uv.extend(other.uv);
        self.patches
            .extend(other.patches.iter().map(|patch| first_patch + patch));
        self.triangles.extend(
            other
                .triangles
                .iter()
                .map(|corners| corners.map(|corner| first + corner)),
        );
    }

    /// Widens packed vertices. The corners of patches get back the very bits they were given.
    pub(crate) fn from_vertices(
        batch: &PatchBatch,
        vertices: &[SurfaceVertex],
        triangles: Vec<[u32; 3]>,
    ) -> Result<Self> {
        let packed = batch.packed()?;
        // Keyed by position, not by patch, so that vertices that were one stay one.
        let mut corners = HashMap::new();
        for (patch, descriptor) in batch.patches().iter().zip(&packed.descriptors) {
            let controls = &packed.controls[descriptor.controls()];
            let mut first = 0;
            for (j, row) in patch.net.iter().enumerate() {
                for i in [0, row.len() - 1] {
                    if j == 0 || j + 1 == patch.net.len() {
                        let [x, y, z, _] = controls[first + i].map(f32::to_bits);
                        corners.entry([x, y, z]).or_insert(row[i].point);
                    }
                }
                first += row.len();
            }
        }
        let position = |vertex: &SurfaceVertex| {
            let [u, v] = vertex.uv;
            let on_edge = u.min(v) == 0.0 || u.max(v) == 1.0 || u + v == 1.0;
            let corner = on_edge.then(|| corners.get(&vertex.position.map(f32::to_bits)));
            let moved = Vector(vertex.position.map(f64::from)) + Vector(packed.precision.origin);
            corner.flatten().copied().unwrap_or(moved.0)
        };
        let normal = |vertex: &SurfaceVertex| Vector(vertex.normal.map(f64::from)).unit_or_zero().0;
        Ok(Self {
            positions: vertices.iter().map(position).collect(),
            normals: vertices.iter().map(normal).collect(),
            uv: vertices.iter().map(|v| v.uv.map(f64::from)).collect(),
            patches: vertices.iter().map(|vertex| vertex.patch).collect(),
            triangles,
        })
    }
}

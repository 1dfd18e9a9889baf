//! The structs and constants that the host shares with `shaders/flatten/`.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};

use crate::Vertex;
use crate::batch::FlattenView;
use crate::gpu::plumbing::Outcome;

pub(super) const WORKGROUP_SIZE: u32 = 64;
pub(super) const CURVE_RECORD_WORDS: u64 = 6;
pub(super) const SPAN_RECORD_WORDS: u64 = 26;
pub(super) const SPAN_LEVELS: u32 = 5;
pub(super) const SETTLING_INVOCATIONS: u32 = 16384;
pub(super) const SPAN_BYTES: u64 = 24;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Params {
    pub view: FlattenView,
    pub first_curve: u32,
    pub curve_count: u32,
    pub curve_base: u32,
    pub path_base: u32,
    pub vertex_capacity: u32,
    pub span_capacity: u32,
    pub trial_budget: u32,
    pub uniform_steps: u32,
    pub line_list: u32,
    pub range_count: u32,
    pub perspective: u32,
    pub moves: u32,
    pub uniform_vertices: u32,
    pub last_resort_steps: u32,
    pub first_certificate: u32,
    pub names_paths: u32,
    pub levels: u32,
    pub padding: [u32; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Status {
    pub outcome: Outcome,
    pub vertices_drawn: u32,
    pub spans_drawn: u32,
    pub unbounded: u32,
    pub judged: u32,
    /// Only the shaders read them.
    pub rounds: [[u32; 10]; SPAN_LEVELS as usize + 2],
}

/// The draw comes first, so that callers pass an offset of 0.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Arguments {
    pub draw: [u32; 4],
    pub work: [u32; 3],
    pub padding: u32,
    pub vertices: [u32; 4],
}

impl Vertex {
    /// The layout for your render pipeline: `position: vec3f` at location 0, `t: f32` at 1 and
    /// `curve: u32` at 2.
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32, 2 => Uint32],
    };
}

const _: () = {
    assert!(Vertex::LAYOUT.attributes[1].offset == offset_of!(Vertex, t) as u64);
    assert!(Vertex::LAYOUT.attributes[2].offset == offset_of!(Vertex, curve) as u64);
};

//! The structs that the host shares with `shaders/solid/`.

use bytemuck::{Pod, Zeroable};

use crate::gpu::mesh::PackedGauge;

/// The bytes of scratch space in which an item's cuts are kept.
pub(super) const CUT_BYTES: u64 = 16;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Params {
    pub gauge: PackedGauge,
    pub nearest: f32,
    pub size: f32,
    pub first_item: u32,
    pub item_count: u32,
    pub vertex_capacity: u32,
    pub corner_count: u32,
    pub uniform_steps: u32,
    pub seat_count: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Seat {
    pub rows: [[f32; 4]; 3],
    pub cofactors: [[f32; 4]; 3],
    pub stretch: f32,
    pub rounding: f32,
    pub is_mirror: u32,
    pub is_hidden: u32,
    pub first_item: u32,
    pub first_element: u32,
    pub first_word: u32,
    pub first_label: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Arguments {
    pub draw: [u32; 5],
    pub vertices: [u32; 3],
    pub triangles: [u32; 3],
}

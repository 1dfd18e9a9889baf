//! The structs and constants that the host shares with `shaders/surface/`.

use bytemuck::{Pod, Zeroable};

use crate::batch::surface::{Gauge, Instance, PatchDescriptor};
use crate::gpu::mesh::PackedGauge;

/// The threads for each patch that cut its edges, and that try the levels of thinning.
pub(super) const EDGE_THREADS: u32 = 32;
pub(super) const LEVEL_THREADS: u32 = 8;

/// The bytes of scratch space that a patch takes.
pub(super) const PLAN_BYTES: u64 = 720;

/// The last level of thinning leaves each patch this many vertices at most.
pub(super) const FEWEST_VERTICES: u64 = 9;

/// A slot that is vacant or hidden has degree zero.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Descriptor {
    pub net: PatchDescriptor,
    pub instance: Instance,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Params {
    pub gauge: PackedGauge,
    pub nearest: f32,
    pub rebasing: f32,
    pub coarsest: f32,
    pub size: f32,
    pub unit: f32,
    pub first_descriptor: u32,
    pub first_control: u32,
    pub patch_count: u32,
    pub vertex_capacity: u32,
    pub uniform_steps: u32,
    pub padding: [u32; 2],
}

impl Params {
    /// What all parts share.
    pub fn new(gauge: &Gauge, size: f64, uniform_steps: Option<u32>) -> Self {
        Self {
            gauge: PackedGauge::new(gauge),
            nearest: gauge.floor as f32,
            rebasing: gauge.rebasing as f32,
            coarsest: gauge.coarsest as f32,
            size: size as f32,
            unit: size.recip() as f32,
            uniform_steps: uniform_steps.unwrap_or(0),
            ..Self::zeroed()
        }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Arguments {
    pub draw: [u32; 5],
    pub boundary: [u32; 3],
    pub inside: [u32; 3],
    pub grids: [[u32; 3]; 2],
}

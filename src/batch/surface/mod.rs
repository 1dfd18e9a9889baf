//! Patches packed for the shaders, and the meshes that come back.

mod gauge;
mod mesh;
mod packed;
mod patches;

#[cfg(test)]
pub(crate) use gauge::SPARE_SHARE;
pub(crate) use gauge::{
    EDGE_SHARE, Gauge, LEAST_ROUNDINGS, ROUNDS, SAFETY, STRAIGHT_SHARE, smallest_tolerance,
    too_fine,
};
pub(crate) use mesh::{MAX_STEPS, too_many_steps, uniform_steps};
pub use mesh::{Mesh, SurfaceVertex};
pub(crate) use packed::{PackedPatches, PatchDescriptor, Precision, rounding};
pub use patches::PatchBatch;

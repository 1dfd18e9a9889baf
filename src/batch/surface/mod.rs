//! Patches packed for the shaders, and the meshes that come back.

mod gauge;
mod measure;
mod mesh;
mod packed;
mod patches;
mod placement;

#[cfg(test)]
pub(crate) use gauge::SPARE_SHARE;
pub(crate) use gauge::{
    EDGE_SHARE, Gauge, LEAST_ROUNDINGS, ROUNDS, SAFETY, STRAIGHT_SHARE, smallest_tolerance,
    too_fine,
};
pub(crate) use measure::{Measure, ROUNDOFF, rounding};
pub(crate) use mesh::{MAX_STEPS, too_many_steps, uniform_steps};
pub use mesh::{Mesh, SurfaceVertex};
pub(crate) use packed::{PackedPatches, PatchDescriptor, Precision};
pub use patches::PatchBatch;
pub(crate) use placement::{Instance, Placement};

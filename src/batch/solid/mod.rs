//! Solids that are ready to be tessellated, and their layout for the shaders.

mod body;
mod clearance;
mod packed;
mod poles;
mod steps;

pub use body::Body;
pub(crate) use packed::{Element, PackedSolid};
pub(crate) use poles::tidy_poles;
#[cfg(test)]
pub(crate) use steps::MAX_SOLID_STEPS;
pub(crate) use steps::{
    EVEN, LADDER_HEIGHT, RING_DEPTH, SOLID_SAFETY, least_rounding, uniform_solid_steps,
};

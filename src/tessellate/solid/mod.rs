//! What the `f64` back ends share in refining a scaffold: the tolerance, and the vertices on its sides.

mod ruler;
mod sampler;

pub(crate) use ruler::Ruler;
pub(crate) use sampler::{Sampler, joined};

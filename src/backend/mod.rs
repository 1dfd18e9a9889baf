//! The calls that tessellate a batch once, and the choice of where they run.

mod calls;
mod device;
mod flat;
mod outlines;
mod shapes;

pub use calls::Backend;
pub use shapes::{Parts, ShapeMeshes};

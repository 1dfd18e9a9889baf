//! Plain `f64` tessellation: the oracle that the other back ends are checked against.
//!
//! It is written to be read. It shares no arithmetic with the shaders, reaches tolerances that
//! `f32` cannot, and spends up to half as many segments again. It has its stroker, the stitching
//! of patches and the plans of solids in common with the `cpu` back end, so it is no check on those.

mod flatten;
mod solid;
mod stroke;
mod surface;

pub use crate::tessellate::stroke::{StrokeMesh, StrokePoint};
pub use flatten::{flatten, flatten_curve};
pub use solid::mesh_bodies;
pub use stroke::stroke;
pub use surface::mesh;

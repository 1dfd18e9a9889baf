//! Tessellation on all cores, for machines with no GPU. Curves also use SIMD.

mod flatten;
pub(crate) mod solid;
mod stroke;
pub(crate) mod surface;

pub use flatten::Flattener;
pub use stroke::stroke;
pub use surface::Surfaces;

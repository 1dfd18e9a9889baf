//! The compute stages that tessellate patches. `docs/surfaces.md` sets out the method.

mod layout;
mod part;
mod readback;
mod record;
mod sizing;
mod stages;
mod surfaces;
#[cfg(test)]
mod tests;

pub use part::SurfacesPart;
pub use readback::SurfaceTriangles;
pub use surfaces::Surfaces;

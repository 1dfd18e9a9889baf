//! The compute stages that tessellate patches. `docs/surfaces.md` sets out the method.

mod banks;
mod edits;
mod input;
mod layout;
mod part;
mod readback;
mod record;
mod sizing;
mod stages;
mod store;
mod surfaces;
#[cfg(test)]
mod tests;

pub use part::SurfacesPart;
pub use surfaces::Surfaces;

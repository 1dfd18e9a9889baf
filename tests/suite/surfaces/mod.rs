//! Patches, and their meshes on every back end.

mod buffers;
pub mod camera;
mod drawn;
mod edits;
mod frames;
mod geometry;
pub mod measure;
pub mod models;
#[cfg(feature = "export")]
mod pictures;
mod placed;
mod refusals;
mod renderer;
mod rounding;
mod screen;
mod shapes;
mod short;
pub mod tolerance;
pub mod watertight;

use casteljau::patch::Patch;
use casteljau::{Backend, Mesh, Options, PatchBatch, Result};

pub const BACKENDS: [Backend; 3] = [Backend::Gpu, Backend::Cpu, Backend::Reference];

type Edit<'a, T> = &'a dyn Fn(&mut T) -> Result<()>;

/// As `Backend::mesh`, but on the shared device.
fn try_mesh(backend: Backend, patches: &[Patch], options: &Options) -> Result<Mesh> {
    let batch = PatchBatch::from_patches(patches)?;
    match backend {
        Backend::Gpu => crate::support::tessellator().mesh(&batch, options),
        _ => backend.mesh(&batch, options),
    }
}

fn mesh(backend: Backend, patches: &[Patch], options: &Options) -> Mesh {
    try_mesh(backend, patches, options).unwrap_or_else(|error| panic!("{backend:?}: {error}"))
}

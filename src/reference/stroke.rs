//! Strokes by halving every curve.

use crate::style::Stroke;
use crate::tessellate::stroke::{Job, StrokeMesh};
use crate::{Batch, Options, Result};

/// Strokes as [`cpu::stroke`](crate::cpu::stroke()) does, but plainly and on one thread.
///
/// # Errors
/// As for that call.
pub fn stroke(batch: &Batch, styles: &[Stroke], options: &Options) -> Result<Vec<StrokeMesh>> {
    let job = Job::new(batch, styles, options)?;
    let mut meshes = vec![StrokeMesh::default(); batch.path_count()];
    for (path, mesh) in meshes.iter_mut().enumerate() {
        job.path(path, mesh, |mesh, canvas, chain| {
            job.chain(mesh, canvas, chain, |mesh, _, sweep| sweep.halve(mesh))
        })?;
    }
    Ok(meshes)
}

//! Strokes on one thread.

use crate::style::Stroke;
use crate::tessellate::stroke::{Job, StrokeMesh};
use crate::{Batch, Options, Result};

/// Gives the very meshes of [`cpu::stroke`](crate::cpu::stroke()), on one thread.
///
/// # Errors
/// As for that call.
pub fn stroke(batch: &Batch, styles: &[Stroke], options: &Options) -> Result<Vec<StrokeMesh>> {
    let job = Job::new(batch, styles, options)?;
    (0..batch.path_count()).map(|path| job.path(path)).collect()
}

//! Strokes on all cores.

use rayon::prelude::*;

use crate::style::Stroke;
use crate::tessellate::stroke::{Job, StrokeMesh};
use crate::{Batch, Options, Result};

/// Gives the very meshes of [`reference::stroke`](crate::reference::stroke()), with the paths
/// shared among threads.
///
/// # Errors
/// As for the reference.
pub fn stroke(batch: &Batch, styles: &[Stroke], options: &Options) -> Result<Vec<StrokeMesh>> {
    let job = Job::new(batch, styles, options)?;
    let paths = (0..batch.path_count()).into_par_iter();
    // Collecting every result first makes the error that of the first faulty path.
    let meshes: Vec<_> = paths.map(|path| job.path(path)).collect();
    meshes.into_iter().collect()
}

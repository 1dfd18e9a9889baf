//! Strokes on all cores.

use rayon::prelude::*;

use crate::style::Stroke;
use crate::tessellate::stroke::{Job, StrokeMesh};
use crate::{Batch, Options, Result};

/// Strokes every path of a batch in `f64`, on all cores, and gives one mesh for each.
///
/// `styles` holds one style for each path, or one for them all. The output does not depend on the
/// number of threads.
///
/// # Errors
/// If a style or the options are invalid, the options have no tolerance, a stroke faces a camera
/// that they lack, a curve has a parameter range, or the result is past a limit.
pub fn stroke(batch: &Batch, styles: &[Stroke], options: &Options) -> Result<Vec<StrokeMesh>> {
    let job = Job::new(batch, styles, options)?;
    let paths = (0..batch.path_count()).into_par_iter();
    // Collecting every result first makes the error that of the first faulty path.
    let meshes: Vec<_> = paths.map(|path| job.path(path)).collect();
    meshes.into_iter().collect()
}

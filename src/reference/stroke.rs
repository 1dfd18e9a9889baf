//! Strokes on one thread.

use crate::style::Stroke;
use crate::tessellate::stroke::{Job, StrokeMesh};
use crate::{Batch, Options, Result};

/// Strokes every path of a batch, and gives one mesh for each.
///
/// `styles` holds one style for each path, or one for them all.
///
/// # Errors
/// If a style or the options are invalid, the options have no tolerance, a stroke faces a camera
/// that they lack, a curve has a parameter range, or the result is past a limit.
pub fn stroke(batch: &Batch, styles: &[Stroke], options: &Options) -> Result<Vec<StrokeMesh>> {
    let job = Job::new(batch, styles, options)?;
    (0..batch.path_count()).map(|path| job.path(path)).collect()
}

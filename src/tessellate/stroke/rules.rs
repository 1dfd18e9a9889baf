//! What every back end asks of a request for strokes.

use crate::view::{ClipFrame, Density};
use crate::{Batch, Error, Options, Place, Result};

/// What did not converge, where a bounded loop runs out short of the tolerance.
pub(crate) const CUTTING: &str = "cutting the stroke to the tolerance";
pub(crate) const MEASURING: &str = "measuring the stroke to the tolerance";

/// The tolerance of checked options.
pub(crate) fn stroke_tolerance(options: &Options) -> Result<f64> {
    options.check()?;
    match options.density {
        Density::Tolerance(tolerance) => Ok(tolerance),
        Density::Uniform(_) => Err(Error::invalid(
            "options",
            "strokes need a tolerance, not a number of uniform steps",
        )),
    }
}

/// Checks that there is a camera for a stroke to face.
pub(crate) fn check_facing(options: &Options) -> Result<()> {
    let Some(camera) = &options.camera else {
        let reason = "a pixel width or a ribbon needs a camera; use Options::pixels";
        return Err(Error::invalid("options", reason));
    };
    if !camera.is_affine() && ClipFrame::new(camera).facing().is_none() {
        let what = "a pixel width or a ribbon under a perspective with no eye point".to_owned();
        return Err(Error::Unsupported { what });
    }
    Ok(())
}

/// A parameter range would leave a chain's curves unjoined.
pub(crate) fn check_whole_curves(batch: &Batch) -> Result<()> {
    match (0..batch.len()).find(|&curve| batch.range(curve) != [0.0, 1.0]) {
        None => Ok(()),
        Some(curve) => {
            let what = "a parameter range on a stroked or filled curve".to_owned();
            Err(Error::Unsupported { what }.at(Place::Curve(curve)))
        }
    }
}

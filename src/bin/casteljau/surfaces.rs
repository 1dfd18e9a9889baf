//! Which surfaces of a file `tessellate` and `render` take, and how they close its seams.

use casteljau::formats::Model;
use casteljau::{Error, Result};

use crate::{args, files};

/// Numbers of six digits put two copies of a point this share of its coordinates apart, or so many units.
const SIX_DIGITS: f64 = 2e-5;
const SIX_DECIMALS: f64 = 2e-6;

#[derive(clap::Args)]
pub struct SurfaceArgs {
    /// Join the edges of surfaces that are within this distance, in model units [default: what
    /// rounding to six digits leaves, within the tolerance]
    #[arg(long, value_name = "D", value_parser = args::finite, allow_hyphen_values = true)]
    sew: Option<f64>,
    /// Join only the edges of patches that have the same control points
    #[arg(long, conflicts_with = "sew")]
    no_sew: bool,
    /// Also take the loose surfaces of a STEP file that has solids
    #[arg(long)]
    sheets: bool,
}

impl SurfaceArgs {
    pub fn choose(&self, model: &mut Model) {
        if self.sheets {
            model.bodies.append(&mut model.sheets);
        } else if !model.sheets.is_empty() {
            let count = model.sheets.len();
            files::report(
                "note",
                format_args!("--sheets would add the file's loose surfaces: {count} in all"),
            );
        }
    }

    /// Runs `job` on the model with its seams closed. `tolerance` is in model units.
    ///
    /// Plain patches reach finer tolerances than sewn ones do. So unless a distance was given, they
    /// are used where sewing fails, with a warning.
    pub fn with_sewn<T>(
        &self,
        model: &Model,
        tolerance: f64,
        mut job: impl FnMut(&Model) -> Result<T>,
    ) -> Result<T> {
        let Some(bounds) = model
            .bounds()
            .filter(|_| !self.no_sew && model.patches.len() + model.bodies.len() > 0)
        else {
            return job(model);
        };
        let extent = bounds
            .min
            .into_iter()
            .chain(bounds.max)
            .fold(0.0, |most, x| x.abs().max(most));
        let most = (SIX_DIGITS * args::length(bounds.size())).max(tolerance);
        let distance = self
            .sew
            .unwrap_or((SIX_DIGITS * extent).max(SIX_DECIMALS).min(most));
        let mut sewn = model.clone();
        let failure = match sewn.sew(distance) {
            Ok(_) if sewn.patches.len() == model.patches.len() => return job(&sewn),
            Ok(_) => match job(&sewn) {
                Err(error) if is_too_fine(&error) => error,
                outcome => return outcome,
            },
            Err(error) => error,
        };
        if self.sew.is_some() {
            return Err(failure);
        }
        let unsewn = job(model)?;
        files::warn(format_args!("the seams were left as they are: {failure}"));
        Ok(unsewn)
    }
}

fn is_too_fine(error: &Error) -> bool {
    matches!(
        error.kind(),
        Error::ToleranceTooFine { .. }
            | Error::LimitExceeded { .. }
            | Error::InvalidArgument {
                name: "camera" | "transform",
                ..
            }
    )
}

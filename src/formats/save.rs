//! Writes a model back out as curves and patches.

use std::io::Write;

use super::{EndPoints, Model, bez, json};
use crate::{Error, Result};

impl Model {
    /// Saves [all curves](Model::all_curves) and the patches as JSON that [`read`](super::read)
    /// takes. It makes many small writes, so give it a buffered writer.
    ///
    /// # Errors
    /// As [`Model::all_curves`], there are bodies, which the format cannot hold, or the writer fails.
    pub fn write_json(&self, mut out: impl Write) -> Result<()> {
        self.refuse_bodies("JSON")?;
        json::write(
            &self.all_curves()?,
            (&self.patches, &self.patch_names),
            &mut out,
        )
    }

    /// Saves [all curves](Model::all_curves) as `.bez`, each control point to the last bit.
    ///
    /// The format has one degree, so lower ones are raised. It has no names, no parameter but
    /// `[0, k]`, and no way to keep a curve apart from one that ends where it starts.
    ///
    /// # Errors
    /// There are patches or bodies, no curves, curves of different dimensions, or rational ones of four.
    /// These are found before anything is written. Or the writer fails.
    pub fn write_bez(&self, ends: EndPoints, mut out: impl Write) -> Result<()> {
        self.refuse_bodies("`.bez`")?;
        if !self.patches.is_empty() {
            let what = "a patch in a `.bez` file".to_owned();
            return Err(Error::Unsupported { what });
        }
        bez::write(&self.all_curves()?, ends, &mut out)
    }

    fn refuse_bodies(&self, format: &str) -> Result<()> {
        let what = format!("saving a solid or a trimmed surface as exact {format}");
        if self.bodies.is_empty() && self.sheets.is_empty() {
            Ok(())
        } else {
            Err(Error::Unsupported { what })
        }
    }
}

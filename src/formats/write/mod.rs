//! Writers for polylines and meshes.

mod csv;
mod encode;
mod glb;
mod json;
mod obj;
mod stl;
mod svg;
mod tessellation;
mod weld;

use std::io::Write;

use self::encode::narrowed;
pub(super) use self::encode::{numbers, serialized};
pub use self::tessellation::Tessellation;
use crate::math::{Blend, distance, safe_length};
use crate::{Error, Result};

/// A format that a [`Tessellation`] is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// Polylines and meshes at full precision.
    #[default]
    Json,
    /// One row for each vertex of a polyline. It holds no meshes.
    Csv,
    /// Wavefront OBJ lines and faces.
    Obj,
    /// A line drawing, with meshes as wireframes.
    Svg,
    /// Binary STL. It holds no polylines.
    Stl,
    /// Binary glTF 2.0.
    Glb,
}

impl OutputFormat {
    /// The format that an extension such as `stl` stands for, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "json" => Self::Json,
            "csv" => Self::Csv,
            "obj" => Self::Obj,
            "svg" => Self::Svg,
            "stl" => Self::Stl,
            "glb" => Self::Glb,
            _ => return None,
        })
    }
}

impl Tessellation {
    /// Writes everything that the format can hold, and returns warnings about the rest.
    ///
    /// It makes many small writes, so give it a buffered writer.
    ///
    /// # Errors
    /// The format can hold none of the geometry, or cannot hold it within the tolerance. These
    /// are found before anything is written. Or the writer fails.
    pub fn write(&self, format: OutputFormat, mut out: impl Write) -> Result<Vec<String>> {
        let mut warnings = Vec::from_iter(self.check_fit(format)?);
        let out: &mut dyn Write = &mut out;
        match format {
            OutputFormat::Json => json::write(self, out)?,
            OutputFormat::Csv => csv::write(&self.lines, out)?,
            OutputFormat::Obj => obj::write(self, out)?,
            OutputFormat::Svg => svg::write(self, out)?,
            OutputFormat::Stl => {
                warnings.extend(self.check_rounding(self.mesh_positions(), [0.0; 3], "STL")?);
                stl::write(&self.meshes, out)?;
            }
            OutputFormat::Glb => {
                let origin = glb::origin(self.bounds());
                warnings.extend(self.check_rounding(self.positions(), origin, "glTF")?);
                glb::write(self, origin, out)?;
            }
        }
        Ok(warnings)
    }

    fn check_fit(&self, format: OutputFormat) -> Result<Option<String>> {
        let (lines, meshes) = (self.lines.len(), self.meshes.len());
        let (lost, kept, what) = match format {
            OutputFormat::Csv => (meshes, lines, "writing surfaces as CSV"),
            OutputFormat::Stl => (lines, meshes, "writing curves as STL"),
            OutputFormat::Json => return Ok(None),
            _ => {
                let lost = self.lines.iter().filter(|line| line.dimension > 3).count();
                (lost, 0, "writing 4 dimensions as anything but JSON or CSV")
            }
        };
        match (lost, kept) {
            (0, _) => Ok(None),
            (_, 0) => Err(Error::Unsupported {
                what: what.to_owned(),
            }),
            _ => Ok(Some(format!(
                "{what} is not supported, so they were left out"
            ))),
        }
    }

    /// Measures what storing `positions − origin` in f32 does to them.
    fn check_rounding(
        &self,
        positions: impl Iterator<Item = [f64; 3]>,
        origin: [f64; 3],
        format: &str,
    ) -> Result<Option<String>> {
        let moved = |point: [f64; 3]| {
            let stored = narrowed(point, origin);
            distance(point.minus(origin), stored.map(f64::from))
        };
        let worst = positions.map(moved).fold(0.0, f64::max);
        let message = format!(
            "{format} stores 32-bit numbers, which moves a vertex by {worst:.1e}; \
             OBJ and JSON keep full precision"
        );
        if worst > self.tolerance.unwrap_or(f64::MAX) {
            return Err(Error::invalid("output format for this tolerance", message));
        }
        let diagonal = safe_length(self.bounds().size());
        let noticeable = self.tolerance.unwrap_or(diagonal / 1000.0) / 10.0;
        Ok((worst > noticeable).then_some(message))
    }
}

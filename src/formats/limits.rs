//! How much a reader takes on. `docs/limits.md` lists these for users.

use crate::{Error, Result};

pub(super) const MAX_FILE_BYTES: u64 = 256 << 20;

/// Lower than the limit for files, since refusing means inflating this much.
#[cfg(feature = "svg")]
pub(super) const MAX_INFLATED_BYTES: u64 = 128 << 20;

/// Counted after conversion to Bézier form, where a short B-spline file can grow a thousandfold.
pub(super) const MAX_CONTROL_POINTS: usize = 1 << 24;

/// An OBJ group or SVG path hands its name to each of its curves, and CSV repeats it in each row.
pub(super) const MAX_NAME_CHARS: usize = 256;

/// The attributes, and elements of lists, of a STEP file.
#[cfg(feature = "step")]
pub(super) const MAX_STEP_VALUES: usize = 1 << 25;

/// Counted with their instances, which a short file can double at each level.
#[cfg(feature = "step")]
pub(super) const MAX_BODIES: usize = 1 << 18;
#[cfg(feature = "step")]
pub(super) const MAX_ASSEMBLY_DEPTH: usize = 256;

/// The control points that a file has asked for so far.
#[derive(Default)]
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn spend(&mut self, points: usize) -> Result<()> {
        self.0 = self.0.saturating_add(points);
        if self.0 > MAX_CONTROL_POINTS {
            let what = "the number of control points in the file";
            return Err(Error::limit(what, MAX_CONTROL_POINTS as u64));
        }
        Ok(())
    }

    /// A segment or patch takes the memory of four points even if it has fewer.
    pub(super) fn spend_elements(&mut self, elements: usize, points_each: usize) -> Result<()> {
        self.spend(elements.saturating_mul(points_each.max(4)))
    }
}

pub(super) fn check_file_size(bytes: u64) -> Result<()> {
    if bytes > MAX_FILE_BYTES {
        return Err(Error::limit("the file size in bytes", MAX_FILE_BYTES));
    }
    Ok(())
}

pub(super) fn check_degree(degree: usize, limit: usize, by: &'static str) -> Result<usize> {
    if degree > limit {
        return Err(Error::DegreeTooHigh { degree, limit, by });
    }
    Ok(degree)
}

/// No fewer than the Bézier segments of a B-spline with these knots.
pub(super) fn spans(knots: &[f64]) -> usize {
    knots.windows(2).filter(|pair| pair[0] < pair[1]).count()
}

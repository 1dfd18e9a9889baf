//! How smoothly the segments of a chain meet.

use super::Chain;
use crate::math::{Blend, distance, safe_length};
use crate::{Error, Result};

/// The smoothness of a joint. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Continuity {
    /// The segments meet.
    C0,
    /// Their tangents agree.
    G1,
    /// Their derivatives with respect to the chain's parameter agree too.
    C1,
}

impl<const D: usize> Chain<D> {
    /// The smoothness at each joint in order, and last at the seam if the chain is closed.
    ///
    /// Tangents agree within `tolerance` radians, and derivatives within that share of their
    /// length. `1e-9` suits computed curves; curves from a file need its own precision.
    ///
    /// # Errors
    /// `tolerance` is not positive and finite.
    pub fn continuity(&self, tolerance: f64) -> Result<Vec<Continuity>> {
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            return Err(Error::InvalidTolerance { tolerance });
        }
        let segments = self.segments();
        let at_joint = |before: usize| {
            let after = (before + 1) % segments.len();
            let tangents = segments[before]
                .tangent(1.0)
                .zip(segments[after].tangent(0.0));
            let arriving = segments[before].derivative(1.0).over(self.duration(before));
            let leaving = segments[after].derivative(0.0).over(self.duration(after));
            if tangents.is_none_or(|(a, b)| distance(a, b) > tolerance) {
                Continuity::C0
            } else if distance(arriving, leaving)
                > tolerance * safe_length(arriving).max(safe_length(leaving))
            {
                Continuity::G1
            } else {
                Continuity::C1
            }
        };
        let joints = segments.len() - usize::from(!self.is_closed());
        Ok((0..joints).map(at_joint).collect())
    }
}

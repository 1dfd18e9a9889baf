//! The constants by which the back ends cut a facet. `docs/solids.md` derives them.
//!
//! Lengths are in units of `√(8 × tolerance)`, in which a triangle may be 1 across.

use crate::batch::surface::uniform_steps;
use crate::solid::scaffold::Scaffold;
use crate::{Error, Options, Result};

/// The most steps along a rail. The shaders place them with 18 bits, in products of 32.
pub(crate) const MAX_SOLID_STEPS: u32 = 4095;

/// The share of the tolerance that is aimed at. The rest is for rounded bounds and parameters.
pub(crate) const SOLID_SAFETY: f64 = 0.97;

/// The longest side of a triangle of any shape, `√¾`.
pub(crate) const EVEN: f64 = 0.866;

/// How deep a strip may be beside steps of that length.
pub(crate) const RING_DEPTH: f64 = 0.5;

/// Up to this height, a facet takes fewer triangles with shorter steps than with vertices inside.
pub(crate) const LADDER_HEIGHT: f64 = 0.84;

/// Counting this as rounding keeps every rail within the most steps.
pub(crate) fn least_rounding(scaffold: &Scaffold) -> f64 {
    (scaffold.longest / f64::from(MAX_SOLID_STEPS)).powi(2)
        + 4.0 * f64::EPSILON * scaffold.bounds.extent()
}

/// Checks the options, and returns their number of equal steps if they ask for such.
pub(crate) fn uniform_solid_steps(options: &Options) -> Result<Option<u32>> {
    match uniform_steps(options)? {
        Some(steps) if steps > MAX_SOLID_STEPS => Err(Error::limit(
            "the number of steps along a side of a solid's facet",
            MAX_SOLID_STEPS.into(),
        )),
        steps => Ok(steps),
    }
}

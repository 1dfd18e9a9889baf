//! The one form in which a solid holds its curves and surfaces, and what can be asked of it.

mod bending;
mod chart;
mod convert;
mod joints;
mod nets;
#[cfg(feature = "step")]
mod sweep;

pub(crate) use bending::Bending;
pub(crate) use chart::{Chart, Foot};
pub(crate) use joints::Kink;
pub(crate) use nets::{Spline, Uv, motion};
#[cfg(feature = "step")]
pub(crate) use sweep::fine_arc;

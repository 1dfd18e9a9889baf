//! Images, patterns and filters: paint that is read from pixels.
//!
//! For one view, each such paint becomes a [`Process`]: a list of offscreen *plates*, each made from
//! earlier ones or from a scene. The host or a [`Studio`] on the GPU makes them, and the last is painted
//! through a [`Swatch`].

mod filtering;
#[cfg(feature = "export")]
pub(super) mod host;
mod passes;
mod process;
mod sampling;
mod studio;
mod swatch;

pub(super) use passes::{BLENDING, Passes, SWATCHES, blend_code};
pub(super) use process::{Key, Process};
pub(super) use studio::Studio;
pub(super) use swatch::Swatch;

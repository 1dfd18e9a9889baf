//! Keeps `f32` precise at any zoom, by cutting geometry down in `f64` to what a view needs.
//!
//! Each cropper halves only while a piece may matter, so its cost grows with the logarithm of the
//! zoom. They differ in what must survive:
//!
//! | cropper | keeps |
//! | --- | --- |
//! | `curves`, `patches` | everything, in pieces that are small near the view |
//! | `fill`, `polygon` | the winding number of each point of a window |
//! | `stroke` | the paint near the origin, as a fill |
//! | `thin` | the pieces of a path that come into a window |

mod curves;
mod fill;
mod near;
mod patches;
mod pieces;
mod stroke;
mod thin;

pub use curves::CroppedBatch;
pub(crate) use curves::Retry;
pub(crate) use fill::{Window, fill, polygon};
#[cfg(feature = "export")]
pub(crate) use near::dashes;
pub(crate) use patches::Demand;
pub(crate) use stroke::stroke;
#[cfg(feature = "export")]
pub(crate) use stroke::{Station, fitting};
pub(crate) use thin::thin;

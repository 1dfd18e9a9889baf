//! Two-dimensional pictures: filled and stroked shapes in painter's order, with gradients,
//! clips and group opacity.
//!
//! A [`Scene`] is plain data. Build one in code or read one from SVG, and draw it with
//! [`render`](crate::render).

mod color;
mod gradient;
mod index;
mod probe;
mod shape;
mod tree;

pub use color::Color;
pub(crate) use color::decode_srgb;
pub(crate) use gradient::Geometry;
pub use gradient::{Gradient, Paint, Spread};
pub(crate) use index::Index;
pub use probe::Probe;
#[cfg(feature = "svg")]
pub(crate) use shape::Outline;
pub use shape::Shape;
pub use tree::Scene;
pub(crate) use tree::{Candidate, Node};

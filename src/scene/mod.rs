//! Two-dimensional pictures: filled and stroked shapes in painter's order, with gradients, images
//! and patterns, in groups that are faded, clipped, masked, blended or filtered.
//!
//! A [`Scene`] is plain data. Build one in code or read one from SVG, and draw it with
//! [`render`](crate::render).

mod color;
mod effects;
mod filter;
mod gradient;
mod image;
mod index;
mod mixing;
mod paint;
mod pattern;
mod probe;
mod shape;
mod tree;

pub use color::Color;
pub(crate) use color::decode_srgb;
pub(crate) use filter::{BLUR_REACH, Operation};
pub use filter::{Filter, FilterInput, Operator, Primitive};
pub(crate) use gradient::Geometry;
pub use gradient::{Gradient, Spread};
pub(crate) use image::Bitmap;
pub use image::Image;
pub(crate) use index::Index;
pub(crate) use mixing::Mixing;
pub use mixing::{BlendMode, MaskMode};
pub use paint::Paint;
pub use pattern::Pattern;
pub(crate) use pattern::Usage;
pub use probe::Probe;
#[cfg(feature = "svg")]
pub(crate) use shape::Outline;
pub use shape::Shape;
pub use tree::Scene;
pub(crate) use tree::{Candidate, Group, Node};

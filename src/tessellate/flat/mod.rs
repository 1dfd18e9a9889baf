//! Fills and strokes as triangles that do not overlap.
//!
//! Outlines are rounded to a grid, so that every decision after that is exact. Nail Sharipov's
//! `i_overlay` then resolves their crossings, and his `i_triangle` cuts up what is left.

mod apart;
mod contact;
mod crossings;
mod extrude;
mod grid;
mod mesh;
mod mesher;
mod outline;

pub(crate) use grid::{Grid, outline_tolerance};
pub use mesh::FlatMesh;
pub(crate) use mesher::Mesher;
pub(crate) use outline::{Outline, polygons};

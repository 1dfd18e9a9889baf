//! Draws a scene on the CPU, from our own tessellation.
//!
//! Every sample is either inside a shape or not, as on a GPU. That leaves no seam where shapes or
//! clips meet, which anti-aliasing one shape at a time would.

mod coverage;
mod geometry;
mod ink;
mod marks;
mod picture;
mod strands;
mod tile;
mod windings;

pub(super) use ink::Workshop;
pub(super) use picture::Picture;
pub(super) use windings::{Edges, Flattened, Windings};

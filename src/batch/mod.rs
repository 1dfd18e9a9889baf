//! Checked input, packed into the layout that shaders read.

mod curves;
mod descriptor;
mod join;
mod packed;
mod polyline;
mod roster;
mod rounding;
pub(crate) mod solid;
pub(crate) mod surface;
mod totals;
mod vertex;
mod view;

pub use curves::Batch;
pub(crate) use descriptor::Descriptor;
pub(crate) use join::PolylineBuilder;
pub(crate) use packed::{BEND_RANKS, Extent, Packed, central_origin};
pub(crate) use packed::{pack, too_far};
pub use polyline::Polyline;
pub(crate) use polyline::{MAX_VERTICES, check_vertices, too_many_vertices};
pub(crate) use roster::{Entry, Heap, Limits, Live, Roster, Serial, Shuffle, Size, Slab};
pub use roster::{Handle, Order};
pub(crate) use rounding::MAX_GPU_DEGREE;
#[cfg(test)]
pub(crate) use rounding::MAX_PLAIN_DEGREE;
pub(crate) use totals::{Joined, Totals};
pub use vertex::Vertex;
pub(crate) use view::{FlattenView, ROUNDING_SHARE, smallest_tolerance};

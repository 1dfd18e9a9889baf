//! Host side of `shaders/paths/`: what fills and strokes share.

mod groups;
pub(super) mod layout;
mod resident;

pub(super) use groups::{Sight, group_calls};
pub(super) use resident::{PathTables, Paths, copy_vertex_count};

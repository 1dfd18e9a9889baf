//! From the cuts of a patch's edges and inside to its triangles.

mod layout;
mod shortcut;
mod side;

pub(crate) use layout::{Interior, Layout};
pub(crate) use shortcut::shortcut;
pub(crate) use side::Side;

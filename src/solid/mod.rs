//! Trimmed faces, and solids whose faces share edges.
//!
//! A [`Solid`] becomes a [`Body`](crate::Body) to be tessellated. [The manual](crate::manual::solids)
//! has the method and its limits.

mod edge;
mod face;
pub(crate) mod scaffold;
mod sew;
mod shell;
pub(crate) mod spline;
mod trim;

pub use edge::{Edge, EdgeUse};
pub use face::Face;
pub use sew::Sewing;
pub use shell::{OpenEdge, Solid};

//! Bézier patches and NURBS surfaces of any dimension, in f64.

mod bezier;
mod control;
mod evaluate;
mod nurbs;
mod subdivide;
mod sweep;

pub use bezier::{MAX_DEGREE, Patch};
pub(crate) use control::Control;
pub use nurbs::NurbsSurface;

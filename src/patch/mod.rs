//! Bézier patches and NURBS surfaces of any dimension, in f64.

mod bend;
mod bezier;
mod control;
mod evaluate;
mod nurbs;
mod subdivide;
mod sweep;
mod taylor;

pub(crate) use bend::Bend;
pub use bezier::{MAX_DEGREE, Patch};
pub(crate) use control::Control;
pub use nurbs::NurbsSurface;
#[cfg(feature = "step")]
pub(crate) use sweep::Lathe;
pub(crate) use taylor::Model;

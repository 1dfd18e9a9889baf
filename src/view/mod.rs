//! What is seen, and how finely it is to be cut.

mod camera;
mod frame;
mod options;
mod scene;

pub use camera::Camera;
pub(crate) use frame::{ClipFrame, Facing, narrowed, walls};
pub(crate) use options::Density;
pub use options::{Options, Topology};

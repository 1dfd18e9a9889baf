//! Draws 2D scenes in painter's order, by stencil-then-cover.

pub(super) mod frame;
pub(super) mod item;
pub(super) mod plan;
mod renderer;
pub(super) mod shading;
pub(super) mod view;

pub use renderer::Renderer;

//! Draws scenes: into your render pass with [`Renderer`], or to an image with `Export`.

mod area;
mod attachments;
mod contours;
mod effects;
#[cfg(feature = "export")]
mod export;
mod quality;
mod scene;
mod shelves;
mod space;
mod target;

#[cfg(feature = "export")]
pub use export::{Export, Plot};
#[cfg(feature = "export")]
pub use image;
pub use quality::Quality;
pub use scene::Renderer;
pub use space::{Space, SpaceRenderer};
pub use target::Target;

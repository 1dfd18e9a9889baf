//! Renders to an image, with or without a GPU.

mod plot;
mod raster;
mod scene;
mod settings;
mod space;
mod space_raster;
mod tiles;

pub use plot::Plot;
pub use settings::Export;

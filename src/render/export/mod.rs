//! Renders to an image, with or without a GPU.

mod heavy;
mod inventory;
mod layers;
mod part;
mod plan;
mod plot;
mod portions;
mod raster;
mod samples;
mod scene;
mod sections;
mod settings;
mod space;
mod space_raster;
mod tiles;
mod weight;

pub use plot::Plot;
pub use settings::Export;

//! Tessellates Bézier curves and surfaces on the GPU, within a guaranteed tolerance.
//!
//! 1. Build geometry in `f64` with [`curve`] and [`patch`].
//! 2. Collect it in a [`Batch`] or a [`PatchBatch`].
//! 3. Upload that with a [`gpu::Tessellator`], on your own wgpu device.
//! 4. In each frame, record the tessellation into your encoder with some [`Options`], and draw the
//!    vertex buffers with your own pipeline.
//!
//! [`Backend`] does it all in one blocking call, with or without a GPU, and [`render`] draws whole
//! scenes.
//!
//! ```
//! use casteljau::curve::Chain;
//! use casteljau::{Backend, Batch, Options};
//!
//! let mut batch = Batch::new();
//! batch.push_chain(&Chain::circle([0.0, 0.0], 100.0)?)?;
//! let polylines = Backend::Auto.flatten(&batch, &Options::model(0.25))?;
//! for [x, y, _] in &polylines[0].points {
//!     assert!((x.hypot(*y) - 100.0).abs() < 1e-3);
//! }
//! # Ok::<(), casteljau::Error>(())
//! ```
//!
//! The manual is in the `docs` folder of the source.

mod backend;
mod batch;
pub mod cpu;
pub mod curve;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
pub mod gpu;
mod math;
pub mod patch;
pub mod reference;
pub mod render;
pub mod scene;
pub mod style;
mod tessellate;
mod view;

pub use backend::Backend;
pub use batch::surface::{Mesh, PatchBatch, SurfaceVertex};
pub use batch::{Batch, Polyline, Vertex};
pub use error::{Error, Place, Result};
pub use tessellate::crop::CroppedBatch;
pub use tessellate::stroke::{StrokeMesh, StrokePoint};
pub use view::{Camera, Options, Topology};
pub use wgpu;

/// Compiles and runs the examples in the README and the manual.
#[cfg(all(doctest, feature = "cli"))]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/formats.md")]
    struct Formats;
    #[doc = include_str!("../docs/integration.md")]
    struct Integration;
    #[doc = include_str!("../docs/rendering.md")]
    struct Rendering;
    #[doc = include_str!("../docs/strokes.md")]
    struct Strokes;
    #[doc = include_str!("../docs/surfaces.md")]
    struct Surfaces;
    #[doc = include_str!("../docs/toolkit.md")]
    struct Toolkit;
}

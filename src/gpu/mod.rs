//! The compute stages, which record into your encoder and leave vertex buffers on the GPU.
//!
//! A [`Tessellator`] holds the pipelines for a device, and uploads a batch as [`Curves`].

mod adapter;
mod evaluate;
mod fill;
mod flatten;
mod paths;
pub(crate) mod plumbing;
mod stroke;
pub(crate) mod surface;
mod tessellator;

pub use adapter::adapters;
pub use evaluate::{Sample, Samples, Site};
pub use fill::{FillTriangles, FillVertex, Fills, FillsPart};
pub use flatten::{ControlPoints, Curves, CurvesPart};
pub use plumbing::{Pending, Report, StageTime};
pub use stroke::{StrokeVertex, Strokes, StrokesPart};
pub use surface::{SurfaceTriangles, Surfaces, SurfacesPart};
pub use tessellator::Tessellator;

/// The highest degree of curve that the shaders take. The other back ends take any.
pub const MAX_DEGREE: usize = crate::batch::MAX_GPU_DEGREE;

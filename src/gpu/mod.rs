//! The compute stages, which record into your encoder and leave vertex buffers on the GPU.
//!
//! A [`Tessellator`] holds the pipelines for a device, and uploads a batch as [`Curves`],
//! [`Strokes`], [`Fills`] or [`Surfaces`]. All four offer the same calls, and [`Solids`] all
//! but those that change geometry:
//!
//! | call | does | blocks |
//! | --- | --- | --- |
//! | `prepare` | records a frame's work, and looks after the buffers | no |
//! | `tessellate`, or `flatten` for curves | only records | no |
//! | `draw`, `parts` | draws the output, or gives its buffers | no |
//! | `report`, `grow` | asks whether the output fitted, and makes room if not | no |
//! | `fit`, `fit_async` | records and grows until it fits | the first |
//! | `set_capacity`, `memory` | sets the room, and tells the bytes held | no |
//! | `read` | asks for the output, as a [`Pending`] value | no |
//! | `update`, `control_points` | moves control points, from the CPU or from your own shader | no |
//! | `insert`, `replace`, `place`, `remove` and more | [edits](crate::manual::editing) by handle | no |
//! | `len`, `origin` | tells how much was uploaded, and what positions are relative to | no |

mod adapter;
mod coats;
mod evaluate;
mod fill;
mod flatten;
pub(crate) mod mesh;
mod paths;
pub(crate) mod plumbing;
mod solid;
pub(crate) mod store;
mod stroke;
pub(crate) mod surface;
mod tessellator;
mod warm_up;

pub use adapter::{adapters, adapters_async};
pub use coats::{Coat, Group, group_together};
pub use evaluate::{Sample, Samples, Site};
pub use fill::{FillTriangles, FillVertex, Fills, FillsPart};
pub use flatten::{ControlPoints, Curves, CurvesPart};
pub use mesh::SurfaceTriangles;
pub use plumbing::{Activity, Pending, Report, StageTime};
pub use solid::{Solids, SolidsPart};
pub use stroke::{StrokeVertex, Strokes, StrokesPart};
pub use surface::{Surfaces, SurfacesPart};
pub use tessellator::Tessellator;
pub use warm_up::WarmUp;

/// The highest degree of curve that the shaders take. The other back ends take any.
pub const MAX_DEGREE: usize = crate::batch::MAX_GPU_DEGREE;

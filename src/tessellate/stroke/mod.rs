//! Strokes as the region swept by the curve's normal (Nehab, *Converting stroked primitives to
//! filled primitives*, 2020).
//!
//! A *rib* is the normal at one point, as long as the stroke is wide. Each curve is halved until
//! the band between neighbouring ribs is certain to follow the sweep, and the ribs are written out
//! as one triangle strip. The shaders take another way: they keep the chords they are given and
//! round off the corners between them.

mod allowance;
mod canvas;
pub(crate) mod caps;
mod dashes;
mod job;
pub(crate) mod joins;
mod length;
mod mesh;
pub(crate) mod outline;
mod point;
mod ribs;
mod rules;
mod sight;
mod station;
mod sweep;
mod track;

pub(crate) use canvas::Canvas;
pub(crate) use job::Job;
pub(crate) use length::{LOBATTO, LengthTable};
pub use mesh::StrokeMesh;
pub use point::StrokePoint;
pub(crate) use rules::{CUTTING, MEASURING, check_facing, check_whole_curves, stroke_tolerance};
pub(crate) use station::Station;
pub(crate) use sweep::{CUSP_SHARE, Sweep, band};

//! Tessellates Bézier curves and surfaces on the GPU, within a guaranteed tolerance.
//!
//! Control points go into GPU buffers once. In each frame, compute shaders cut them as finely as
//! the view needs, and leave vertex buffers for your own [`wgpu`] pipeline. Nothing is read back.
//!
//! # A first try
//!
//! Build geometry in `f64` with [`curve`] and [`patch`], collect it in a [`Batch`] or a
//! [`PatchBatch`], and say how finely to cut it with [`Options`]. A [`Backend`] then does the rest
//! in one blocking call, with or without a GPU.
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
//! # In your frame
//!
//! You own the device, the queue, the encoder and the pass. A [`gpu::Tessellator`] uploads a batch,
//! and the result records its work into your encoder. With a [`Camera`], the tolerance is in
//! pixels, and what is out of view is not refined.
//!
//! ```
//! use casteljau::curve::Chain;
//! use casteljau::gpu::Tessellator;
//! use casteljau::{Batch, Camera, Options};
//!
//! # let headless = Tessellator::headless()?;
//! # let (device, queue) = (headless.device(), headless.queue());
//! let mut batch = Batch::new();
//! batch.push_chain(&Chain::circle([8.0, 4.5], 4.0)?)?;
//! let camera = Camera::rectangle([0.0, 9.0], [16.0, 0.0], [1920, 1080])?;
//! let options = Options::camera(0.25, &camera);
//!
//! let tessellator = Tessellator::new(device, queue)?;
//! let mut curves = tessellator.upload(&batch)?;
//!
//! // Every frame:
//! let mut encoder = device.create_command_encoder(&Default::default());
//! curves.prepare(&mut encoder, &options)?; // Never waits, and looks after the buffers.
//! // Begin your pass, set a line-list pipeline that takes `Vertex::LAYOUT` and the matrix
//! // `camera.matrix_from(curves.origin())`, and call `curves.draw(&mut pass)`.
//! queue.submit([encoder.finish()]);
//! # Ok::<(), casteljau::Error>(())
//! ```
//!
//! | you have | upload it as | you get | read |
//! | --- | --- | --- | --- |
//! | a [`Batch`] | [`gpu::Curves`] | line segments | [`manual::integration`] |
//! | a [`Batch`] and [`style::Stroke`]s | [`gpu::Strokes`] | a triangle strip | [`manual::strokes`] |
//! | a [`Batch`] of outlines | [`gpu::Fills`] | stencil and cover triangles | [`manual::strokes`] |
//! | a [`PatchBatch`] | [`gpu::Surfaces`] | indexed triangles with normals | [`manual::surfaces`] |
//! | [`Body`]s: trimmed faces and CAD solids | [`gpu::Solids`] | the same, watertight | [`manual::solids`] |
//! | a [`scene::Scene`] | [`render::Renderer`] | a picture in your pass | [`manual::rendering`] |
//!
//! While they are drawn, solids can be moved and hidden, and the others [edited](manual::editing) by
//! [`Handle`]. For plain triangles that need no stencil and no GPU, and for extrusion, see
//! [`manual::meshes`].
//!
//! # The guarantee
//!
//! No point of the geometry is farther than the tolerance from the output, nor the reverse, and
//! that includes rounding. Where `f32` cannot keep a tolerance, an [`Error`] or the frame's
//! [`gpu::Report`] says so, and names one that works. [`manual::guarantee`] has the reasons, and
//! [`manual::limits`] the sizes.
//!
//! # Features
//!
//! The default features build the command-line program. A library wants
//! `default-features = false`, and then some of [these](manual::integration#features).

#![cfg_attr(docsrs, feature(doc_cfg))]

mod backend;
mod batch;
pub mod cpu;
pub mod curve;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
pub mod gpu;
// Its examples use every format.
#[cfg(all(doc, any(not(doctest), feature = "cli")))]
#[cfg_attr(docsrs, doc(auto_cfg = false))]
pub mod manual;
mod math;
pub mod patch;
pub mod reference;
pub mod render;
pub mod scene;
pub mod solid;
pub mod style;
mod tessellate;
mod view;

pub use backend::{Backend, Parts, ShapeMeshes};
pub use batch::solid::Body;
pub use batch::surface::{Mesh, PatchBatch, SurfaceVertex};
pub use batch::{Batch, Handle, Order, Polyline, Vertex};
pub use error::{Error, Place, Result};
pub use tessellate::crop::CroppedBatch;
pub use tessellate::flat::FlatMesh;
pub use tessellate::stroke::{StrokeMesh, StrokePoint};
pub use view::{Camera, Options, Topology};
pub use wgpu;

//! Every integration test, in one binary so that there is one link.

#[cfg(feature = "cli")]
mod cli;
mod flatten;
#[cfg(all(feature = "step", feature = "svg"))]
mod formats;
#[cfg(feature = "export")]
mod futures;
mod layers;
mod live;
mod manual;
mod outputs;
mod render;
mod solids;
mod strokes;
mod support;
mod surfaces;
mod toolkit;
#[cfg(all(feature = "cli", target_os = "linux", not(wgpu30)))]
mod viewer;

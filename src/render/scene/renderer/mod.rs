//! Draws a scene into the caller's render pass, straight from the tessellator's buffers.

mod atlas;
mod drawing;
mod instance;
mod pipelines;
mod resident;
mod schedule;
mod tables;
#[cfg(test)]
mod tests;

pub use drawing::Renderer;

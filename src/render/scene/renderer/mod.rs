//! Draws a scene into the caller's render pass, straight from the tessellator's buffers.

mod atlas;
mod berth;
mod berths;
mod drawing;
mod edit;
mod group;
mod instance;
mod itinerary;
mod ledger;
mod method;
mod painting;
mod pick;
mod pictures;
mod pipelines;
mod planning;
mod recipe;
mod resident;
mod rows;
mod schedule;
mod stack;
mod tables;
mod targets;
#[cfg(test)]
mod tests;

pub use drawing::Renderer;

//! Curves to polylines, with one curve in each SIMD lane.

mod block;
mod cut;
mod cuts;
mod flattener;
mod hull;
mod job;
mod lanes;
mod march;
mod polynomial;
mod queue;
mod uniform;
mod write;

pub use flattener::Flattener;

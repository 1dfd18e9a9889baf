//! Curves to polylines, with one curve in each SIMD lane.

mod block;
mod cut;
mod flattener;
mod hull;
mod job;
mod lanes;
mod march;
mod polynomial;
mod queue;
mod staged;
mod uniform;

pub use flattener::Flattener;

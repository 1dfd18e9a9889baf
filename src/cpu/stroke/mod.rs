//! Strokes on all cores, with the pieces of a curve in SIMD lanes.

mod cutter;
mod lanes;
mod pieces;
mod side;
mod solid;
mod stroker;

pub use stroker::stroke;

//! Host side of `shaders/stroke/`: polylines to triangle strips.

mod appetite;
mod arrays;
mod edit;
mod floor;
mod layout;
mod page;
mod part;
mod readback;
mod record;
mod relink;
mod routes;
mod segmented_scan;
mod sizing;
mod stages;
mod strokes;
mod styles;
#[cfg(test)]
mod tests;
mod workspace;

pub use layout::StrokeVertex;
pub use page::StrokesPart;
pub use strokes::Strokes;

//! Reads SVG into a [`Scene`], in `f64` throughout. usvg lays out text.

mod cascade;
mod css;
mod document;
mod filters;
mod fonts;
mod functions;
mod images;
mod limits;
mod markers;
mod nodes;
mod omissions;
mod outline;
mod paint;
mod reader;
mod regions;
mod shapes;
mod structure;
mod style;
mod text;
mod viewport;

use crate::Result;
use crate::scene::Scene;

/// The picture in an SVG document, in pixels at its own size, and a warning for each kind of
/// thing in it that is not drawn.
pub(crate) fn read(text: &str) -> Result<(Scene, Vec<String>)> {
    let omissions = &omissions::Omissions::default();
    let shared = reader::Shared {
        omissions,
        fonts: &fonts::Fonts::new(omissions),
        budget: &limits::Budget::default(),
    };
    Ok((shared.read(text)?, omissions.warnings()))
}

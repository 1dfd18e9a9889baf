//! The manual, page by page. It exists only in this documentation.
//!
//! Start with [`integration`] to draw in your own pipeline, or [`rendering`] to have scenes drawn
//! for you.

/// Of two definitions of a link, the first holds. So `links.md` turns the pages' links to one
/// another into links that work here.
macro_rules! pages {
    ($($name:ident: $file:literal,)*) => {$(
        #[doc = include_str!("links.md")]
        #[doc = include_str!(concat!("../../docs/", $file))]
        // The pictures are in the source, and not beside these pages.
        #[doc = "\n<style>img[src^='images/'] { display: none }</style>"]
        pub mod $name {}
    )*};
}

pages! {
    architecture: "architecture.md",
    command_line: "command-line.md",
    editing: "editing.md",
    effects: "effects.md",
    formats: "formats.md",
    frameworks: "frameworks.md",
    guarantee: "guarantee.md",
    integration: "integration.md",
    limits: "limits.md",
    meshes: "meshes.md",
    performance: "performance.md",
    rendering: "rendering.md",
    solids: "solids.md",
    strokes: "strokes.md",
    surfaces: "surfaces.md",
    svg: "svg.md",
    toolkit: "toolkit.md",
    viewer: "viewer.md",
}

/// A whole program that draws curves with a pipeline of its own.
///
#[doc = concat!("```no_run\n", include_str!("../../examples/own_pipeline.rs"), "```")]
pub mod own_pipeline {}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

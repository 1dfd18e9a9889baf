//! Reads SVG into a [`Scene`]. usvg resolves styles, references, markers and text.

mod convert;
mod exact;
mod fonts;
mod limits;
mod nodes;
mod omissions;
mod outline;
mod paint;

use usvg::roxmltree::{self, Document};

use self::nodes::line_of;
use crate::scene::{Scene, Shape};
use crate::{Error, Place, Result};

/// The picture in an SVG document, in pixels at its own size, and a warning for each kind of
/// thing in it that is not drawn.
pub(crate) fn read(text: &str) -> Result<(Scene, Vec<String>)> {
    limits::check_entities(text)?;
    let document = parse_xml(text)?;

    let omissions = omissions::Omissions::default();
    let fonts = fonts::Fonts::new(&omissions);
    let options = usvg::Options {
        font_family: "serif".to_owned(),
        ..usvg::Options::default()
    };
    // usvg would otherwise open whatever file an image names.
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| omissions.image()),
        resolve_string: Box::new(|_, _, _| omissions.image()),
    };
    let resolvers = usvg::Resolvers {
        image_href,
        font: &fonts,
    };
    let (tree, exact) = rayon::join(
        || {
            let checked = limits::check_expansion(&document);
            checked.map(|()| usvg::Tree::from_xmltree(&document, &options, &resolvers))
        },
        || {
            omissions.find_in(&document);
            exact::Exact::read(&document, &omissions)
        },
    );
    let tree = tree?.map_err(|error| match error {
        usvg::Error::InvalidSize => {
            let reason = "the picture's width and height must be positive".to_owned();
            Error::Malformed { reason }.at(line_of(document.root_element()))
        }
        usvg::Error::ElementsLimitReached => limits::too_many_elements(),
        other => Error::Malformed {
            reason: other.to_string(),
        },
    })?;
    drop(document);
    let mut converter = convert::Converter::new(exact?, &omissions);
    let scene = converter.scene(&tree)?;
    // Both are many small allocations.
    rayon::join(|| drop(tree), || drop(converter));
    Ok((scene, omissions.warnings()))
}

/// Each path of a scene from [`read`] once, though markers may part its fill from its stroke.
pub(crate) fn paths(scene: &Scene) -> impl Iterator<Item = &Shape> {
    let mut seen = std::collections::HashSet::new();
    let shapes = scene.shapes().iter();
    shapes.filter(move |shape| seen.insert(shape.chains().as_ptr()))
}

fn parse_xml(text: &str) -> Result<Document<'_>> {
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        // Text and comments between the elements are nodes too.
        nodes_limit: 3 * limits::MAX_ELEMENTS as u32,
        ..roxmltree::ParsingOptions::default()
    };
    let document = Document::parse_with_options(text, options).map_err(|error| {
        use roxmltree::Error::{NodesLimitReached, UnclosedRootNode, UnexpectedEndOfStream};
        let line = match error {
            NodesLimitReached => return limits::too_many_elements(),
            UnclosedRootNode | UnexpectedEndOfStream => text.lines().count(),
            _ => error.pos().row as usize,
        };
        let reason = format!("malformed XML: {error}");
        Error::Malformed { reason }.at(Place::Line(line))
    })?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        let reason = format!("expected <svg>, found <{}>", root.tag_name().name());
        return Err(Error::Malformed { reason }.at(line_of(root)));
    }
    Ok(document)
}

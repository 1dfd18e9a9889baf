//! Where an element is, what it is, and what it refers to.

use usvg::roxmltree::Node;

use crate::Place;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// Takes time in proportion to the length of the document.
pub(super) fn line_of(node: Node<'_, '_>) -> Place {
    Place::Line(line_number(node))
}

pub(super) fn line_number(node: Node<'_, '_>) -> usize {
    node.document().text_pos_at(node.range().start).row as usize
}

/// It is empty for all but the elements of SVG.
pub(super) fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    match node.tag_name().namespace() {
        None | Some(SVG) => node.tag_name().name(),
        Some(_) => "",
    }
}

/// An attribute in no namespace.
pub(super) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let found = node
        .attributes()
        .find(|own| own.name() == name && own.namespace().is_none());
    found.map(|own| own.value().trim())
}

pub(super) fn href<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    attribute(node, "href").or_else(|| node.attribute((XLINK, "href")).map(str::trim))
}

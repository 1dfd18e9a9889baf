//! Where an element is, and what properties it sets.

use usvg::roxmltree::Node;

use crate::Place;

/// Takes time in proportion to the length of the document.
pub(super) fn line_of(node: Node<'_, '_>) -> Place {
    Place::Line(line_number(node))
}

pub(super) fn line_number(node: Node<'_, '_>) -> usize {
    node.document().text_pos_at(node.range().start).row as usize
}

/// The value of a presentation property on the element itself, in `style` or as an attribute.
pub(super) fn property<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let styled = node
        .attribute("style")
        .and_then(|block| declared(block, name));
    styled.or(node.attribute(name).map(str::trim))
}

/// The last value that a block of CSS declarations gives to `name`.
pub(super) fn declared<'a>(block: &'a str, name: &str) -> Option<&'a str> {
    let mut pairs = block
        .rsplit(';')
        .filter_map(|declaration| declaration.split_once(':'));
    let found = pairs.find(|(key, _)| key.trim() == name);
    found.map(|(_, value)| value.trim())
}

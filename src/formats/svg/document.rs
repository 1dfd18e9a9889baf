//! From text to a scene.

use usvg::roxmltree::{self, Document};

use super::limits;
use super::nodes::line_of;
use super::reader::{Reader, Shared};
use crate::scene::Scene;
use crate::{Error, Place, Result};

impl Shared<'_> {
    pub(super) fn read(self, text: &str) -> Result<Scene> {
        limits::check_entities(text)?;
        let document = parse_xml(text)?;
        Reader::new(&document, self).page(document.root_element())
    }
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

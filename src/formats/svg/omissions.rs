//! Names what a document holds and the picture will lack.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use usvg::roxmltree::Document;

use super::nodes::property;

/// One warning for each kind of omission, however often it occurs.
#[derive(Debug, Default)]
pub(super) struct Omissions(Mutex<BTreeMap<&'static str, String>>);

impl Omissions {
    /// Keeps the first `message` of each `kind`.
    pub fn note(&self, kind: &'static str, message: impl FnOnce() -> String) {
        let mut messages = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        messages.entry(kind).or_insert_with(message);
    }

    pub fn unsupported(&self, feature: &'static str, consequence: &str) {
        self.note(feature, || {
            format!("{feature} are not supported: {consequence}")
        });
    }

    /// Notes an image and declines to load it.
    pub fn image(&self) -> Option<usvg::ImageKind> {
        self.unsupported("images", "they are left out");
        None
    }

    /// Looks for what usvg passes over without leaving a trace in its tree.
    pub fn find_in(&self, document: &Document<'_>) {
        for node in document.descendants().filter(|node| node.is_element()) {
            let name = node.tag_name().name();
            // In a `switch` there is a fallback to draw.
            let chosen = node.parent_element().is_none_or(|parent| {
                parent.tag_name().name() != "switch" || node.next_sibling_element().is_none()
            });
            match name {
                "foreignObject" if chosen => {
                    self.unsupported("foreignObject elements", "they are left out");
                }
                "flowRoot" if chosen => self.unsupported("flowRoot elements", "they are left out"),
                "meshgradient" | "meshGradient" => {
                    self.unsupported("mesh gradients", "they are not painted");
                }
                "use" if super::limits::href(node).is_some_and(|to| !to.starts_with('#')) => {
                    self.unsupported("references to other files", "they are left out");
                }
                _ => {}
            }
            let in_style_sheet =
                name == "style" && node.text().is_some_and(|css| css.contains("non-scaling-"));
            let effect = property(node, "vector-effect");
            if in_style_sheet || effect.is_some_and(|effect| effect.starts_with("non-")) {
                self.unsupported("vector-effect properties", "strokes scale with their paths");
            }
            // usvg drops an element whose filter or mask is empty or broken.
            let is_set = |name| property(node, name).is_some_and(|value| value.starts_with("url"));
            if is_set("filter") {
                self.filter();
            }
            if is_set("mask") {
                self.mask();
            }
        }
    }

    pub fn filter(&self) {
        self.unsupported("filters", "their elements are drawn unfiltered");
    }

    pub fn mask(&self) {
        self.unsupported("masks", "their elements are drawn unmasked");
    }

    pub fn warnings(&self) -> Vec<String> {
        let messages = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        messages.values().cloned().collect()
    }
}

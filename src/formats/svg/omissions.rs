//! Names what a document holds and the picture will lack.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use usvg::roxmltree::Node;

use super::nodes::line_number;
use crate::formats::text::quoted;

/// A file could otherwise name a million properties.
const MOST_KINDS: usize = 40;

/// One warning for each kind of omission, however often it occurs.
#[derive(Debug, Default)]
pub(super) struct Omissions(Mutex<BTreeMap<String, String>>);

impl Omissions {
    /// Keeps the first `message` of each `kind`.
    pub fn note(&self, kind: &str, message: impl FnOnce() -> String) {
        let mut messages = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if messages.len() < MOST_KINDS && !messages.contains_key(kind) {
            messages.insert(kind.to_owned(), message());
        }
    }

    /// The same, with the line of an element.
    pub fn note_at(&self, node: Node<'_, '_>, kind: &str, message: impl FnOnce() -> String) {
        self.note(kind, || {
            format!("line {}: {}", line_number(node), message())
        });
    }

    pub fn unsupported(&self, feature: &str, consequence: &str) {
        self.note(feature, || {
            format!("{feature} are not supported: {consequence}")
        });
    }

    pub fn other_file(&self) {
        self.unsupported("references to other files", "they are left out");
    }

    pub fn declaration(&self, node: Node<'_, '_>, name: &str, value: &str) {
        self.note_at(node, name, || {
            format!(
                "{} is not supported, and is left out",
                quoted(&format!("{name}: {value}"))
            )
        });
    }

    /// For a part of a style sheet.
    pub fn dropped(&self, what: &str, text: &str) {
        let kind = text
            .strip_prefix('@')
            .and_then(|rest| rest.split([' ', '{']).next());
        self.note(kind.unwrap_or(what), || {
            format!(
                "{what} {} is not supported, and is left out",
                quoted(text.trim())
            )
        });
    }

    pub fn warnings(&self) -> Vec<String> {
        let messages = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let more = (messages.len() == MOST_KINDS)
            .then(|| "more may be left out than is named here".to_owned());
        messages.values().cloned().chain(more).collect()
    }
}

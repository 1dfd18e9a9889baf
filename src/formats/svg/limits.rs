//! Refuses a document that would grow without bound, before anything is expanded.

use std::collections::HashMap;

use usvg::roxmltree::{Document, Node, NodeId};

use super::nodes::{declared, line_of, property};
use crate::{Error, Result};

/// How deep elements may nest. Following a reference counts as a level.
pub(crate) const MAX_NESTING: usize = 256;
/// The most elements, counting each copy that `use`, a marker or a clip makes.
pub(crate) const MAX_ELEMENTS: u64 = 1_000_000;
/// The most bytes of path data and text, counting every copy, and of expanded entities.
pub(crate) const MAX_EXPANDED_BYTES: u64 = 1 << 28;

pub(super) fn too_many_elements() -> Error {
    let what = "the number of SVG elements, with every copy that references make,";
    Error::limit(what, MAX_ELEMENTS)
}

pub(super) fn too_many_bytes() -> Error {
    let what = "the size in bytes of the SVG once its references and entities are expanded";
    Error::limit(what, MAX_EXPANDED_BYTES)
}

/// The XML parser limits how entities nest, but not how often a long one is used.
pub(super) fn check_entities(text: &str) -> Result<()> {
    let values: HashMap<&str, &str> = (text.rsplit("<!ENTITY").filter_map(|declaration| {
        let (name, rest) = declaration.trim_start().split_once(char::is_whitespace)?;
        let rest = rest.trim_start();
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''))?;
        Some((name, rest[1..].split(quote).next()?))
    }))
    .collect();
    if values.is_empty() {
        return Ok(());
    }
    let added = expanded_len(text, &values, &mut HashMap::new(), 0) - text.len() as u64;
    if added > MAX_EXPANDED_BYTES {
        return Err(too_many_bytes());
    }
    Ok(())
}

fn expanded_len<'a>(
    text: &'a str,
    values: &HashMap<&str, &'a str>,
    known: &mut HashMap<&'a str, u64>,
    depth: usize,
) -> u64 {
    /// Deeper than this the XML parser refuses by itself.
    const DEEPEST: usize = 12;
    let names = text
        .split('&')
        .skip(1)
        .filter_map(|rest| rest.split(';').next());
    names.fold(text.len() as u64, |total, name| {
        let len = match (known.get(name), values.get(name)) {
            (Some(&len), _) => len,
            (None, Some(value)) if depth < DEEPEST => {
                let len = expanded_len(value, values, known, depth + 1);
                known.insert(name, len);
                len
            }
            _ => 0,
        };
        total.saturating_add(len)
    })
}

pub(super) fn href<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let mut attributes = node.attributes();
    let found = attributes.find(|attribute| attribute.name() == "href");
    found.map(|attribute| attribute.value().trim())
}

/// Measures the document as it would be with every reference followed.
pub(super) fn check_expansion(document: &Document<'_>) -> Result<()> {
    let mut walk = Walk::default();
    for node in document.descendants() {
        if let Some(id) = node.attribute("id") {
            walk.targets.entry(id).or_insert(node);
        }
        if node.tag_name().name() == "style" {
            let sheets = node.children().filter_map(|child| child.text());
            walk.marker_rules.extend(sheets.flat_map(marker_rules));
        }
    }
    walk.cost(document.root_element(), 1).map(drop)
}

/// The selector and the target of each rule of a style sheet that puts markers along a path.
fn marker_rules(sheet: &str) -> impl Iterator<Item = (&str, &str)> {
    let rules = sheet.split('}').filter_map(|rule| rule.rsplit_once('{'));
    rules.flat_map(|(selectors, block)| {
        let target = declared(block, "marker-mid")
            .or(declared(block, "marker"))
            .and_then(fragment);
        selectors
            .split(',')
            .filter_map(move |selector| Some((selector, target?)))
    })
}

/// Judges by the last name in the selector alone, and so errs towards yes.
fn may_select(selector: &str, node: Node<'_, '_>) -> bool {
    let selector = selector.trim_end();
    let rest = selector.trim_end_matches(|c: char| c.is_alphanumeric() || matches!(c, '-' | '_'));
    let name = &selector[rest.len()..];
    let lists = |attribute| {
        node.attribute(attribute)
            .is_some_and(|list| list.split_whitespace().any(|word| word == name))
    };
    match rest.chars().last() {
        Some('.') => lists("class"),
        Some('#') => lists("id"),
        Some(':') => true,
        _ => name.is_empty() || name == node.tag_name().name(),
    }
}

/// The `id` in `url(#id)`.
fn fragment(value: &str) -> Option<&str> {
    let (_, rest) = value.strip_prefix("url")?.split_once('#')?;
    rest.split([')', '"', '\'']).next().map(str::trim)
}

/// What an element amounts to once expanded. Floats cannot overflow on the way to the limits.
#[derive(Clone, Copy, Default)]
struct Cost {
    elements: f64,
    bytes: f64,
    levels: usize,
    /// Roughly how many places its paths have for markers.
    vertices: f64,
}

impl Cost {
    fn add(&mut self, copies: f64, part: Self) {
        self.elements += copies * part.elements;
        self.bytes += copies * part.bytes;
        self.levels = self.levels.max(part.levels + 1);
    }
}

#[derive(Default)]
struct Walk<'a, 'input> {
    targets: HashMap<&'a str, Node<'a, 'input>>,
    marker_rules: Vec<(&'a str, &'a str)>,
    /// An element still being measured costs nothing, since usvg breaks cycles.
    known: HashMap<NodeId, Cost>,
}

impl<'a, 'input> Walk<'a, 'input> {
    fn cost(&mut self, node: Node<'a, 'input>, depth: usize) -> Result<Cost> {
        let too_deep = || {
            let what = "the nesting of SVG elements and references";
            Error::limit(what, MAX_NESTING as u64).at(line_of(node))
        };
        if depth > MAX_NESTING {
            return Err(too_deep());
        }
        let cost = match self.known.get(&node.id()) {
            Some(&cost) => cost,
            None if node.has_attribute("id") => {
                self.known.insert(node.id(), Cost::default());
                let cost = self.measure(node, depth)?;
                self.known.insert(node.id(), cost);
                cost
            }
            None => self.measure(node, depth)?,
        };
        if depth + cost.levels > MAX_NESTING {
            Err(too_deep())
        } else if cost.elements > MAX_ELEMENTS as f64 {
            Err(too_many_elements().at(line_of(node)))
        } else if cost.bytes > MAX_EXPANDED_BYTES as f64 {
            Err(too_many_bytes().at(line_of(node)))
        } else {
            Ok(cost)
        }
    }

    fn measure(&mut self, node: Node<'a, 'input>, depth: usize) -> Result<Cost> {
        let data = node.attribute("d").or(node.attribute("points"));
        let text = node
            .children()
            .filter_map(|child| child.text().filter(|_| child.is_text()));
        let mut total = Cost {
            elements: 1.0,
            bytes: text.chain(data).map(str::len).sum::<usize>() as f64,
            levels: 0,
            // A vertex takes about eight bytes to write.
            vertices: data.map_or(0.0, |data| data.len() as f64 / 8.0),
        };
        let link = href(node).filter(|_| node.tag_name().name() != "a");
        let linked = link.and_then(|to| self.targets.get(to.strip_prefix('#')?).copied());
        for part in node.children().filter(Node::is_element).chain(linked) {
            let part = self.cost(part, depth + 1)?;
            total.add(1.0, part);
            total.vertices += part.vertices;
        }
        for name in REFERRING_PROPERTIES {
            let Some(target) = self.target_of(node, name) else {
                continue;
            };
            let mut part = self.cost(target, depth + 1)?;
            let copies = match name {
                "marker" | "marker-mid" => total.vertices.max(1.0),
                _ => 1.0,
            };
            if target.tag_name().name().ends_with("Gradient") {
                part.elements = 0.0;
            }
            total.add(copies, part);
        }
        Ok(total)
    }

    fn target_of(&self, node: Node<'a, '_>, name: &str) -> Option<Node<'a, 'input>> {
        let styled = || {
            let rules = self.marker_rules.iter().rev();
            let rule = rules
                .take_while(|_| name == "marker-mid")
                .find(|rule| may_select(rule.0, node));
            rule.map(|&(_, id)| id)
        };
        let id = property(node, name).and_then(fragment).or_else(styled)?;
        self.targets.get(id).copied()
    }
}

const REFERRING_PROPERTIES: [&str; 9] = [
    "clip-path",
    "mask",
    "filter",
    "fill",
    "stroke",
    "marker",
    "marker-start",
    "marker-mid",
    "marker-end",
];

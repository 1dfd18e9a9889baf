//! Refuses a document that would grow without bound.

use std::cell::Cell;
use std::collections::HashMap;

use usvg::roxmltree::Node;

use super::nodes::line_of;
use crate::{Error, Result};

/// How deep elements may nest. Following a reference counts as a level.
pub(crate) const MAX_NESTING: usize = 256;
/// The most elements, counting each copy that `use`, a marker or a clip makes.
pub(crate) const MAX_ELEMENTS: u64 = 1_000_000;
/// The most bytes of path data, text and style, counting every copy, and of expanded entities.
pub(crate) const MAX_EXPANDED_BYTES: u64 = 1 << 28;

/// The most pixels in all the images that a document embeds.
const MAX_PIXELS: u64 = 1 << 26;

/// The most masks, clip paths and markers that one of them may use at two removes or more.
const MAX_INDIRECT_LAYERS: u64 = 128;

/// What trying one rule of a style sheet on one element counts as.
pub(super) const BYTES_A_RULE: usize = 4;

pub(super) fn too_many_elements() -> Error {
    let what = "the number of SVG elements, with every copy that references make,";
    Error::limit(what, MAX_ELEMENTS)
}

fn too_many_bytes() -> Error {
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

/// What a document and those inside it have used so far.
#[derive(Default)]
pub(super) struct Budget {
    depth: Cell<usize>,
    elements: Cell<u64>,
    bytes: Cell<u64>,
    pixels: Cell<u64>,
    indirect_layers: Cell<u64>,
}

/// Says whether the sum is still within `most`.
fn add(sum: &Cell<u64>, amount: u64, most: u64) -> bool {
    sum.set(sum.get().saturating_add(amount));
    sum.get() <= most
}

impl Budget {
    /// Counts an element, and goes one level down.
    pub fn enter(&self, node: Node<'_, '_>) -> Result<()> {
        self.spend_elements(node, 1)?;
        self.check_depth(node, 1)?;
        self.depth.set(self.depth.get() + 1);
        Ok(())
    }

    pub fn leave(&self) {
        self.depth.set(self.depth.get() - 1);
    }

    pub fn check_depth(&self, node: Node<'_, '_>, further: usize) -> Result<()> {
        let too_deep = || {
            Error::limit(
                "the nesting of SVG elements and references",
                MAX_NESTING as u64,
            )
        };
        (self.depth.get() + further <= MAX_NESTING)
            .then_some(())
            .ok_or_else(|| too_deep().at(line_of(node)))
    }

    pub fn spend_elements(&self, node: Node<'_, '_>, count: usize) -> Result<()> {
        (add(&self.elements, count as u64, MAX_ELEMENTS).then_some(()))
            .ok_or_else(|| too_many_elements().at(line_of(node)))
    }

    pub fn spend(&self, bytes: usize) -> Result<()> {
        add(&self.bytes, bytes as u64, MAX_EXPANDED_BYTES)
            .then_some(())
            .ok_or_else(too_many_bytes)
    }

    pub fn spend_bytes(&self, node: Node<'_, '_>, bytes: usize) -> Result<()> {
        self.spend(bytes).map_err(|error| error.at(line_of(node)))
    }

    /// Counts a mask, clip path or marker that is used from within so many others.
    pub fn spend_layer(&self, node: Node<'_, '_>, depth: usize) -> Result<()> {
        if depth == 0 {
            self.indirect_layers.set(0);
        }
        if add(
            &self.indirect_layers,
            (depth > 1).into(),
            MAX_INDIRECT_LAYERS,
        ) {
            return Ok(());
        }
        let what = "the number of masks, clip paths and markers that one of them uses indirectly";
        Err(Error::limit(what, MAX_INDIRECT_LAYERS).at(line_of(node)))
    }

    /// An image that is refused takes none.
    pub fn spend_pixels(&self, (width, height): (u32, u32)) -> Result<()> {
        let total = self.pixels.get() + u64::from(width) * u64::from(height);
        if total > MAX_PIXELS {
            let what = format!("with its {width} × {height}, the number of pixels in all images");
            return Err(Error::limit(what, MAX_PIXELS));
        }
        self.pixels.set(total);
        Ok(())
    }
}

/// Products of numbers within the range of f32 cannot overflow on their way to the screen.
pub(super) fn check_range(numbers: &[f64], what: &str) -> Result<()> {
    if numbers.iter().all(|own| own.abs() <= f32::MAX.into()) {
        return Ok(());
    }
    let reason = format!("{what} is not finite or is beyond ±{:.1e}", f32::MAX);
    Err(Error::Malformed { reason })
}

//! What is kept while one document is read, and where in the picture an element goes.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use usvg::roxmltree::{Document, Node, NodeId};

use super::css::Sheet;
use super::css::shapes::Reference;
use super::css::values::{Length, Units};
use super::fonts::Fonts;
use super::limits::Budget;
use super::nodes::{attribute, href, tag};
use super::omissions::Omissions;
use super::outline::Prepared;
use super::style::{Ink, Style};
use crate::Result;
use crate::curve::Bounds;
use crate::math::{Affine, Blend};
use crate::scene::{Color, Image, Pattern, Scene};

/// The size of a font, and of a page, that nothing sets.
const USUAL_UNITS: Units = Units {
    font: 12.0,
    root_font: 12.0,
    page: [100.0; 2],
};

/// What a document shares with those that it embeds.
#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    pub omissions: &'a Omissions,
    pub fonts: &'a Fonts<'a>,
    pub budget: &'a Budget,
}

#[derive(Clone)]
pub(super) enum Embedded {
    /// With the size that the file has.
    Pixels(Image, [f64; 2]),
    Document(Rc<Scene>),
}

pub(super) struct Reader<'a> {
    pub omissions: &'a Omissions,
    pub fonts: &'a Fonts<'a>,
    pub budget: &'a Budget,
    pub units: Units,
    pub sheet: Sheet,
    ids: HashMap<&'a str, Node<'a, 'a>>,
    /// The elements that are being read. A reference to one of them is a cycle.
    open: Vec<Node<'a, 'a>>,
    /// The last in the document of those to which a reference has led back.
    cycle: Cell<Option<Node<'a, 'a>>>,
    pub paths: Prepared,
    pub styles: HashMap<NodeId, Rc<Style>>,
    pub stops: HashMap<NodeId, Rc<[(f64, Color)]>>,
    /// By all that their content depends on.
    pub patterns: HashMap<(NodeId, [u64; 9]), Option<Pattern>>,
    pub images: HashMap<NodeId, Option<Embedded>>,
}

impl<'a> Reader<'a> {
    pub fn new(
        document: &'a Document<'a>,
        Shared {
            omissions,
            fonts,
            budget,
        }: Shared<'a>,
    ) -> Self {
        let named = document
            .descendants()
            .filter_map(|node| Some((attribute(node, "id")?, node)));
        Self {
            omissions,
            fonts,
            budget,
            units: USUAL_UNITS,
            sheet: Sheet::new(document, omissions),
            // The first of a name counts.
            ids: Vec::from_iter(named).into_iter().rev().collect(),
            open: Vec::new(),
            cycle: Cell::new(None),
            paths: Prepared::new(document),
            styles: HashMap::new(),
            stops: HashMap::new(),
            patterns: HashMap::new(),
            images: HashMap::new(),
        }
    }

    pub fn shared(&self) -> Shared<'a> {
        let Self {
            omissions,
            fonts,
            budget,
            ..
        } = *self;
        Shared {
            omissions,
            fonts,
            budget,
        }
    }

    /// Counts an element, and one more level while `read` runs.
    pub fn deeper<T>(
        &mut self,
        node: Node<'_, '_>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.budget.enter(node)?;
        let result = read(self);
        self.budget.leave();
        result
    }

    /// The same, and references to it meanwhile lead nowhere.
    pub fn within<T>(
        &mut self,
        node: Node<'a, 'a>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let takes_layer =
            |own: &&Node<'_, '_>| matches!(tag(**own), "mask" | "clipPath" | "marker");
        if takes_layer(&&node) {
            let depth = self.open.iter().filter(takes_layer).count();
            self.budget.spend_layer(node, depth)?;
        }
        self.open.push(node);
        let result = self.deeper(node, read);
        self.open.pop();
        result
    }

    pub fn is_open(&self, node: Node<'a, 'a>) -> bool {
        self.open.contains(&node)
    }

    /// Whether a `use` of an element would close a cycle. One through a resource ends at that resource.
    pub fn is_in_use(&self, node: Node<'a, 'a>) -> bool {
        let is_resource = |own| matches!(tag(own), "marker" | "pattern" | "mask" | "clipPath");
        let mut near = self.open.iter().rev().take_while(|&&own| !is_resource(own));
        near.any(|&own| own == node)
    }

    /// As [`within`](Self::within), but `None` if the resource leads back to one that comes later in the
    /// document. So a cycle is cut at the same place, whichever of them is reached first.
    pub fn following<T>(
        &mut self,
        node: Node<'a, 'a>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let outer = self.cycle.take();
        let result = self.within(node, read)?;
        let inner = self.cycle.get().filter(|&own| self.is_open(own));
        self.cycle.set(outer.max(inner));
        Ok(inner.is_none_or(|own| own < node).then_some(result))
    }

    /// The element that a link names.
    pub fn target(&self, link: &str) -> Option<Node<'a, 'a>> {
        if !link.starts_with('#') && !link.is_empty() {
            self.omissions.other_file();
        }
        self.ids.get(link.strip_prefix('#')?).copied()
    }

    /// The same, if it is of this kind and closes no cycle.
    pub fn resource(&self, link: &str, kind: &str) -> Option<Node<'a, 'a>> {
        let node = self.target(link).filter(|&node| tag(node) == kind)?;
        if self.is_open(node) {
            self.cycle.update(|own| own.max(Some(node)));
            return None;
        }
        Some(node)
    }

    /// A gradient, pattern or filter, and then each that it takes the rest from.
    pub fn templates(&self, node: Node<'a, 'a>) -> Result<Templates<'a>> {
        let kind = |node| {
            tag(node)
                .trim_start_matches("linear")
                .trim_start_matches("radial")
        };
        let mut chain = vec![node];
        while let Some(next) = href(chain[chain.len() - 1]).and_then(|link| self.target(link)) {
            if kind(next) != kind(node) || chain.contains(&next) {
                break;
            }
            self.budget.check_depth(next, chain.len())?;
            chain.push(next);
        }
        Ok(Templates(chain))
    }
}

pub(super) struct Templates<'a>(pub Vec<Node<'a, 'a>>);

impl<'a> Templates<'a> {
    /// The first valid value of an attribute.
    pub fn get<T>(&self, name: &str, parse: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.0
            .iter()
            .find_map(|&node| parse(attribute(node, name)?))
    }

    /// Whether an attribute names the units of an element's box.
    pub fn is_boxed(&self, name: &str) -> Option<bool> {
        self.get(name, |text| match text {
            "objectBoundingBox" => Some(true),
            "userSpaceOnUse" => Some(false),
            _ => None,
        })
    }

    /// From `x`, `y`, `width` and `height`. `None` if it has no area.
    pub fn rectangle(&self, units: Units, defaults: [f64; 2], frame: Frame) -> Option<Bounds<2>> {
        let length = |name, share| {
            self.get(name, |text| units.parse(text))
                .unwrap_or(Length::share(share))
        };
        let min = frame.point(["x", "y"].map(|name| length(name, defaults[0])));
        let size = frame.vector(["width", "height"].map(|name| length(name, defaults[1])));
        (size[0] > 0.0 && size[1] > 0.0).then(|| Bounds {
            min,
            max: min.plus(size),
        })
    }
}

/// What the numbers of a resource are measured in.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// To the user's units.
    pub map: Affine,
    /// What percentages are of.
    pub size: [f64; 2],
}

impl Frame {
    /// `None` if it is boxed, and the box has no area.
    pub fn new(is_boxed: bool, bounds: Option<Bounds<2>>, viewport: [f64; 2]) -> Option<Self> {
        if !is_boxed {
            let map = Affine::IDENTITY;
            return Some(Self {
                map,
                size: viewport,
            });
        }
        let (min, [width, height]) = (bounds?.min, bounds?.size());
        let map = Affine::translation(min) * Affine::scale(width, height);
        (width > 0.0 && height > 0.0).then_some(Self {
            map,
            size: [1.0; 2],
        })
    }

    pub fn own(self, lengths: [Length; 2]) -> [f64; 2] {
        [0, 1].map(|axis| lengths[axis].of(self.size[axis]))
    }

    pub fn point(self, lengths: [Length; 2]) -> [f64; 2] {
        self.map.point(self.own(lengths))
    }

    pub fn vector(self, lengths: [Length; 2]) -> [f64; 2] {
        self.map.vector(self.own(lengths))
    }
}

/// The user space that an element is in.
#[derive(Clone, Copy)]
pub(super) struct Setting<'h> {
    /// To the scene.
    pub map: Affine,
    pub viewport: [f64; 2],
    /// Only fills count in a clip path.
    pub is_clip: bool,
    pub host: Option<&'h Host<'h>>,
}

impl Setting<'_> {
    pub fn new(map: Affine, viewport: [f64; 2]) -> Self {
        Self {
            map,
            viewport,
            is_clip: false,
            host: None,
        }
    }

    pub fn under(self, inner: Affine) -> Self {
        let map = self.map * inner;
        Self { map, ..self }
    }

    pub fn view_box(self) -> Bounds<2> {
        Bounds {
            min: [0.0; 2],
            max: self.viewport,
        }
    }

    /// One of the boxes of an element in it.
    pub fn reference(self, which: Reference, extent: Option<Extent>) -> Option<Bounds<2>> {
        match which {
            Reference::Fill => Some(extent?.fill),
            Reference::Stroke => Some(extent?.stroke),
            Reference::View => Some(self.view_box()),
        }
    }

    /// A point whose missing coordinates are zero.
    pub fn point(self, lengths: [Option<Length>; 2]) -> [f64; 2] {
        [0, 1].map(|axis| lengths[axis].unwrap_or_default().of(self.viewport[axis]))
    }
}

/// The marked shape or the `use` element whose paints are `context-fill` and `context-stroke`.
pub(super) struct Host<'h> {
    pub style: &'h Style,
    pub setting: Setting<'h>,
    pub bounds: Option<Bounds<2>>,
    /// Whether a paint has asked for those.
    pub is_measured: Cell<bool>,
}

impl Host<'_> {
    pub fn ink(&self, is_stroke: bool) -> &Ink {
        if is_stroke {
            &self.style.stroke
        } else {
            &self.style.fill
        }
    }
}

/// The boxes of an element, without its strokes and with them.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub fill: Bounds<2>,
    pub stroke: Bounds<2>,
}

impl Extent {
    pub fn of(fill: Bounds<2>, radius: f64) -> Self {
        let stroke = fill.grown(radius);
        Self { fill, stroke }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            fill: self.fill.union(other.fill),
            stroke: self.stroke.union(other.stroke),
        }
    }

    pub fn under(self, map: Affine) -> Self {
        Self {
            fill: map.bounds(self.fill),
            stroke: map.bounds(self.stroke),
        }
    }
}

/// What reading an element gives. An element with no geometry has no extent.
pub(super) type Drawn = Result<Option<Extent>>;

//! Masked, blended and filtered groups, and the shapes that stand in for the last.

use std::sync::Arc;

use super::filter::is_finite_box;
use super::{BlendMode, Color, Filter, MaskMode, Mixing, Node, Pattern, Scene, Shape};
use crate::Result;
use crate::curve::{Bounds, Chain};
use crate::math::{Affine, largest};
use crate::style::{FillRule, StrokeMode};

/// A stand-in reaches this share of its size past the paint that it holds, for hairlines.
const SURROUND: f64 = 0.125;

impl Scene {
    /// Adds a group that shows as much as `mask` says, and not at all where that has no paint. Returns
    /// the index that the first shape of `content` now has.
    ///
    /// # Errors
    /// Groups nest deeper than [`Scene::MAX_NESTING`].
    pub fn push_masked(&mut self, content: Scene, mask: Scene, mode: MaskMode) -> Result<usize> {
        self.push_layer(content, 1.0, Some(mask), Mixing::Mask(mode))
    }

    /// Adds a group that is blended with what lies below it in the group that holds it. So any group,
    /// even one of opacity 1, *isolates* the blending of its own content. Returns the index that its first
    /// shape now has.
    ///
    /// # Errors
    /// Groups nest deeper than [`Scene::MAX_NESTING`].
    pub fn push_blended(&mut self, content: Scene, mode: BlendMode) -> Result<usize> {
        self.push_layer(content, 1.0, None, mode.into())
    }

    /// Adds a group whose picture goes through a filter. Returns the index that its first shape now has.
    ///
    /// # Errors
    /// The filter is invalid, or groups or filters nest past the [limits](crate::manual::limits).
    pub fn push_filtered(&mut self, content: Scene, filter: Filter) -> Result<usize> {
        filter.check_for(&content)?;
        let filter = Arc::new(filter);
        self.push_node(content, 0, |content| Node::Filtered { content, filter })
    }

    /// Whether any group is masked, blended or filtered, which meshes of its shapes cannot show.
    pub fn has_effects(&self) -> bool {
        fn has_any(node: &Node) -> bool {
            match node {
                Node::Shape => false,
                Node::Group(group) => {
                    group.mixing != Mixing::Over || group.content.iter().any(has_any)
                }
                Node::Filtered { .. } => true,
            }
        }
        self.nodes.iter().any(has_any)
    }

    /// Adds a group that is clipped to a box under a map.
    pub(crate) fn push_within(
        &mut self,
        content: Scene,
        bounds: Bounds<2>,
        map: Affine,
    ) -> Result<()> {
        let (mut region, outline) = (Self::new(), Shape::new([Chain::around(bounds)?]));
        region.push(
            outline
                .with_transform(map.columns())
                .with_fill(Color::WHITE, FillRule::NonZero),
        )?;
        self.push_clipped(content, region).map(drop)
    }

    /// The same scene with each filtered group made a stand-in, or else left unfiltered.
    pub(super) fn without_filtered_groups(self, keeps_look: bool) -> Self {
        fn change(
            nodes: &[Node],
            rest: &mut &[Shape],
            shapes: &mut Vec<Shape>,
            keeps_look: bool,
        ) -> Vec<Node> {
            let mut changed = Vec::new();
            for node in nodes {
                match node {
                    Node::Shape => {
                        shapes.extend(rest.split_off_first().cloned());
                        changed.push(Node::Shape);
                    }
                    Node::Filtered { content, filter } if keeps_look => {
                        shapes.push(filter.stand_in(Scene::of_next(content, rest)));
                        changed.push(Node::Shape);
                    }
                    Node::Filtered { content, .. } => {
                        changed.extend(change(content, rest, shapes, keeps_look))
                    }
                    Node::Group(group) => {
                        let content = change(&group.content, rest, shapes, keeps_look);
                        changed.push(Node::Group(group.with_content(content)));
                    }
                }
            }
            changed
        }
        if !self.nodes.iter().any(Node::has_filter) {
            return self;
        }
        let mut shapes = Vec::new();
        let nodes = change(&self.nodes, &mut self.shapes(), &mut shapes, keeps_look);
        Self::from_parts(shapes, nodes, None)
    }

    /// The scene of some nodes, whose shapes it takes from the front of `rest`.
    pub(crate) fn of_next(nodes: &[Node], rest: &mut &[Shape]) -> Self {
        let own = rest.split_off(..nodes.iter().map(Node::shape_count).sum());
        Self::from_parts(own.unwrap_or_default().to_vec(), nodes.to_vec(), None)
    }

    /// The same scene under a map, with widths in pixels times `pixel`.
    pub(crate) fn placed(&self, map: Affine, pixel: f64) -> Self {
        fn place(nodes: &[Node], map: Affine, pixel: f64) -> Vec<Node> {
            let one = |node: &Node| match node {
                Node::Shape => Node::Shape,
                Node::Filtered { content, filter } => {
                    let transform = map * Affine::from_columns(filter.transform);
                    Node::Filtered {
                        content: place(content, map, pixel),
                        filter: Filter::clone(filter)
                            .with_transform(transform.columns())
                            .into(),
                    }
                }
                Node::Group(group) => {
                    let mut placed = group.with_content(place(&group.content, map, pixel));
                    placed.clip =
                        (group.clip.as_ref()).map(|region| region.placed(map, pixel).into());
                    Node::Group(placed)
                }
            };
            nodes.iter().map(one).collect()
        }
        let shapes = self.shapes().iter().map(|shape| {
            let placed = shape
                .clone()
                .with_transform((map * shape.affine()).columns());
            match shape.stroke() {
                Some((paint, style)) if pixel != 1.0 && style.mode() == StrokeMode::Pixels => {
                    let scaled = (style.clone().with_width(pixel * style.width()))
                        .with_dashes(style.dashes().iter().map(|length| pixel * length))
                        .with_dash_offset(pixel * style.dash_offset());
                    placed.with_stroke(paint.clone(), scaled)
                }
                _ => placed,
            }
        });
        Self::from_parts(shapes.collect(), place(&self.nodes, map, pixel), None)
    }

    /// A box round all of its paint under a map, in which a pixel is `pixel` long.
    pub(crate) fn painted(&self, map: Affine, pixel: f64) -> Option<Bounds<2>> {
        fn around(
            nodes: &[Node],
            rest: &mut &[Shape],
            map: Affine,
            pixel: f64,
        ) -> Option<Bounds<2>> {
            let one = |node: &Node| match node {
                Node::Shape => {
                    let (bounds, pixels) = rest.split_off_first()?.reach()?;
                    Some(map.bounds(bounds).grown(pixels * pixel))
                }
                Node::Group(group) => around(&group.content, rest, map, pixel),
                Node::Filtered { content, filter } => {
                    let onward = map * Affine::from_columns(filter.transform);
                    let (source, back) = (around(content, rest, map, pixel), onward.inverse()?);
                    Some(onward.bounds(filter.spread(source.map(|own| back.bounds(own)))?))
                }
            };
            nodes.iter().filter_map(one).reduce(Bounds::union)
        }
        around(&self.nodes, &mut self.shapes(), map, pixel)
    }
}

impl Filter {
    pub(crate) fn check_for(&self, content: &Scene) -> Result<()> {
        self.check()?;
        content.burden().drawn(self.drawings()).check(false)
    }

    /// A rectangle that is painted with the filtered picture of a group.
    pub(crate) fn stand_in(self: &Arc<Self>, content: Scene) -> Shape {
        let bounds = Affine::from_columns(self.transform)
            .inverse()
            .and_then(|back| {
                // Only a view knows how long a pixel is, so a stroke in pixels gets all of the region.
                let in_pixels = |shape: &Shape| {
                    shape
                        .stroke()
                        .is_some_and(|(_, style)| style.mode() == StrokeMode::Pixels)
                };
                let source = match content.shapes().iter().any(in_pixels) {
                    true => self.region.or(content.painted(back, back.stretch())),
                    false => content.painted(back, 0.0),
                };
                let spread = self.spread(source)?;
                let grown = spread.grown(SURROUND * largest(spread.size()));
                grown
                    .overlap(self.region.unwrap_or(grown))
                    .filter(|own| is_finite_box(*own))
            });
        Shape::new(bounds.and_then(|bounds| Chain::around(bounds).ok()))
            .with_transform(self.transform)
            .with_fill(Pattern::filtered(content, self), FillRule::NonZero)
    }
}

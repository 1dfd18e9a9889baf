//! Shapes in painter's order, and the groups they form.

use std::sync::{Arc, OnceLock};

use super::{Filter, Index, Mixing, Shape};
use crate::curve::Bounds;
use crate::style::StrokeMode;
use crate::{Error, Place, Result};

/// A picture. What is pushed later lies on top.
///
/// In every scene, each shape has a finite affine transform and a valid stroke and paint, each
/// opacity is in `0..=1`, and groups nest at most [`Scene::MAX_NESTING`] deep. A shape keeps its
/// index for good, and a call that fails changes nothing.
///
/// ```
/// use casteljau::curve::Chain;
/// use casteljau::scene::{Color, Scene, Shape};
/// use casteljau::style::{FillRule, Stroke};
///
/// let disc = Shape::new([Chain::circle([50.0, 50.0], 40.0)?])
///     .with_fill(Color::rgb8(255, 200, 0), FillRule::NonZero)
///     .with_stroke(Color::BLACK, Stroke::new(4.0));
/// let mut scene = Scene::new();
/// scene.push(disc)?;
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    shapes: Vec<Shape>,
    pub(crate) nodes: Vec<Node>,
    size: Option<[f64; 2]>,
    nesting: usize,
    lookup: LazyLookup,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    /// The next of the scene's shapes, counting depth first.
    Shape,
    Group(Group),
    Filtered {
        content: Vec<Node>,
        filter: Arc<Filter>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Group {
    pub content: Vec<Node>,
    pub opacity: f32,
    /// Its region or its mask, in which no group is filtered.
    pub clip: Option<Arc<Scene>>,
    pub mixing: Mixing,
}

impl Group {
    pub(super) fn with_content(&self, content: Vec<Node>) -> Self {
        let clip = self.clip.clone();
        Self {
            content,
            clip,
            ..*self
        }
    }
}

impl Node {
    pub fn content(&self) -> &[Self] {
        match self {
            Self::Shape => &[],
            Self::Group(Group { content, .. }) | Self::Filtered { content, .. } => content,
        }
    }

    pub fn clip(&self) -> Option<&Arc<Scene>> {
        match self {
            Self::Group(group) => group.clip.as_ref(),
            _ => None,
        }
    }

    pub fn shape_count(&self) -> usize {
        usize::from(matches!(self, Self::Shape))
            + self.content().iter().map(Self::shape_count).sum::<usize>()
    }

    pub(super) fn has_filter(&self) -> bool {
        matches!(self, Self::Filtered { .. }) || self.content().iter().any(Self::has_filter)
    }
}

/// A shape that may have paint in an area.
pub(crate) struct Candidate<'a> {
    pub index: usize,
    pub shape: &'a Shape,
    /// The regions that clip it, outermost first.
    pub clips: Vec<&'a Scene>,
}

#[derive(Debug)]
struct Lookup {
    index: Index,
    /// Each index at which the clips change, and the clips from there on, outermost first.
    clips: Vec<(usize, Vec<Arc<Scene>>)>,
}

/// Made when first needed. It is no part of the scene's value.
#[derive(Default)]
struct LazyLookup(OnceLock<Box<Lookup>>);

impl Clone for LazyLookup {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl PartialEq for LazyLookup {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for LazyLookup {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("..")
    }
}

impl Lookup {
    fn new(scene: &Scene) -> Self {
        let mut lookup = Self {
            index: Index::new(scene.shapes.iter().enumerate()),
            clips: vec![(0, Vec::new())],
        };
        lookup.add_clips(&scene.nodes, 0, &[]);
        lookup
    }

    /// Takes the index of the nodes' first shape, and gives the one after their last.
    fn add_clips(&mut self, nodes: &[Node], first: usize, outer: &[Arc<Scene>]) -> usize {
        nodes.iter().fold(first, |next, node| match node {
            Node::Shape => next + 1,
            _ => {
                let inner: Vec<_> = outer.iter().chain(node.clip()).cloned().collect();
                self.clips.push((next, inner.clone()));
                let next = self.add_clips(node.content(), next, &inner);
                self.clips.push((next, outer.to_vec()));
                next
            }
        })
    }
}

fn nesting(nodes: &[Node]) -> usize {
    let of = |node: &Node| match node {
        Node::Shape => 0,
        _ => 1 + nesting(node.content()).max(node.clip().map_or(0, |region| region.nesting)),
    };
    nodes.iter().map(of).max().unwrap_or(0)
}

impl Scene {
    /// How deep groups may nest.
    pub const MAX_NESTING: usize = 128;

    /// An empty scene.
    pub fn new() -> Self {
        Self::default()
    }

    /// From what a valid scene had.
    pub(crate) fn from_parts(shapes: Vec<Shape>, nodes: Vec<Node>, size: Option<[f64; 2]>) -> Self {
        let nesting = nesting(&nodes);
        Self {
            shapes,
            nodes,
            size,
            nesting,
            lookup: LazyLookup::default(),
        }
    }

    pub(crate) fn into_shapes(self) -> Vec<Shape> {
        self.shapes
    }

    /// Gives the scene a page, which reaches from the origin to this width and height.
    #[must_use]
    pub fn with_size(self, size: [f64; 2]) -> Self {
        let size = Some(size);
        Self { size, ..self }
    }

    /// Adds a shape, and returns its index in [`Scene::shapes`].
    ///
    /// # Errors
    /// Its transform, stroke or paint is invalid.
    pub fn push(&mut self, shape: Shape) -> Result<usize> {
        let index = self.shapes.len();
        shape.check().map_err(|e| e.at(Place::Path(index)))?;
        if let Some(lookup) = self.lookup.0.get_mut() {
            lookup.index.change(index, None, Some(&shape));
        }
        self.shapes.push(shape);
        self.nodes.push(Node::Shape);
        Ok(index)
    }

    /// Adds a group that is painted as a whole and then faded, so that its shapes do not show
    /// through each other. Returns the index that its first shape now has.
    ///
    /// # Errors
    /// `opacity` is outside `0..=1`, or groups nest deeper than [`Scene::MAX_NESTING`].
    pub fn push_group(&mut self, content: Scene, opacity: f32) -> Result<usize> {
        self.push_layer(content, opacity, None, Mixing::Over)
    }

    /// Adds a group that shows only where `region` has a fill or stroke, whatever its paint or
    /// opacity. Returns the index that the first shape of `content` now has.
    ///
    /// # Errors
    /// Groups nest deeper than [`Scene::MAX_NESTING`].
    pub fn push_clipped(&mut self, content: Scene, region: Scene) -> Result<usize> {
        self.push_layer(content, 1.0, Some(region), Mixing::Over)
    }

    pub(crate) fn push_layer(
        &mut self,
        content: Scene,
        opacity: f32,
        clip: Option<Scene>,
        mixing: Mixing,
    ) -> Result<usize> {
        if !(0.0..=1.0).contains(&opacity) {
            let reason = format!("{opacity} is not between 0 and 1");
            return Err(Error::invalid("opacity", reason));
        }
        let clip = clip.map(|region| Arc::new(region.without_filtered_groups(mixing.is_mask())));
        let clip_nesting = clip.as_ref().map_or(0, |region| region.nesting);
        self.push_node(content, clip_nesting, |content| {
            Node::Group(Group {
                content,
                opacity,
                clip,
                mixing,
            })
        })
    }

    pub(super) fn push_node(
        &mut self,
        content: Scene,
        clip_nesting: usize,
        group: impl FnOnce(Vec<Node>) -> Node,
    ) -> Result<usize> {
        let (nesting, first) = (1 + content.nesting.max(clip_nesting), self.shapes.len());
        if nesting > Self::MAX_NESTING {
            let what = "the nesting of clips and translucent groups";
            return Err(Error::limit(what, Self::MAX_NESTING as u64));
        }
        let nodes = vec![group(content.nodes)];
        self.append(Self {
            nodes,
            nesting,
            ..content
        });
        Ok(first)
    }

    /// Adds all of another, in no group of its own.
    pub(crate) fn append(&mut self, other: Scene) {
        self.nesting = self.nesting.max(other.nesting);
        self.lookup.0.take();
        self.shapes.extend(other.shapes);
        self.nodes.extend(other.nodes);
    }

    /// Replaces the shape at `index`, wherever in the groups it is.
    ///
    /// # Errors
    /// There is no such shape, or the new one is invalid.
    pub fn replace(&mut self, index: usize, shape: Shape) -> Result<()> {
        self.shape(index)?;
        shape.check().map_err(|e| e.at(Place::Path(index)))?;
        if let Some(lookup) = self.lookup.0.get_mut() {
            (lookup.index).change(index, Some(&self.shapes[index]), Some(&shape));
        }
        self.shapes[index] = shape;
        Ok(())
    }

    /// What [`Index::near`] finds, from the bottom up.
    pub(crate) fn candidates(&self, area: Bounds<2>, pixel: f64) -> Vec<Candidate<'_>> {
        let Lookup { index, clips } = &**(self.lookup.0).get_or_init(|| Lookup::new(self).into());
        let mut near = index.near(area, pixel);
        near.sort_unstable();
        let candidate = |index: usize| {
            let (_, clips) = &clips[clips.partition_point(|(first, _)| *first <= index) - 1];
            Candidate {
                index,
                shape: &self.shapes[index],
                clips: clips.iter().map(Arc::as_ref).collect(),
            }
        };
        near.into_iter().map(candidate).collect()
    }

    fn shape(&self, index: usize) -> Result<&Shape> {
        self.shapes.get(index).ok_or_else(|| {
            let reason = format!("{index}, but the scene has {} shapes", self.shapes.len());
            Error::invalid("shape index", reason)
        })
    }

    /// Every shape, from the bottom up. Those of clip regions, masks and patterns are left out.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The width and height of the page. For SVG it is the file's own size in pixels.
    pub fn size(&self) -> Option<[f64; 2]> {
        self.size
    }

    /// A box round every path and half the width of its stroke, unless the scene is empty.
    /// Clips and filters are ignored, and so are miters and widths in pixels.
    pub fn bounds(&self) -> Option<Bounds<2>> {
        let boxes = self.shapes.iter().filter_map(|shape| {
            let radius = match shape.stroke() {
                Some((_, style)) if style.mode() != StrokeMode::Pixels => style.largest_radius(),
                _ => 0.0,
            };
            Some(shape.affine().bounds(shape.path_bounds?.grown(radius)))
        });
        boxes.reduce(Bounds::union)
    }
}

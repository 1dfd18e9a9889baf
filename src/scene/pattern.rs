//! Scenes as paint.

use std::sync::Arc;

use super::{Filter, Node, Scene, Shape};
use crate::curve::IntoMatrix;
use crate::math::Affine;
use crate::{Error, Result};

/// A scene as paint. Its *cell*, from the origin to a width and a height, is repeated both ways. It is
/// drawn anew for each view, and so stays sharp. Clones share the scene.
///
/// ```
/// use casteljau::curve::Chain;
/// use casteljau::scene::{Color, Pattern, Scene, Shape};
/// use casteljau::style::FillRule;
///
/// let mut dot = Scene::new();
/// dot.push(Shape::new([Chain::circle([5.0, 5.0], 3.0)?]).with_fill(Color::BLACK, FillRule::NonZero))?;
/// let dots = Pattern::new(dot, [10.0, 10.0])?;
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub(crate) content: Arc<Scene>,
    pub(crate) usage: Usage,
    pub(crate) transform: [[f64; 3]; 3],
    burden: Burden,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Usage {
    /// In cells of this size.
    Repeated([f64; 2]),
    /// Once, through a filter. It paints the shape that stands in for a filtered group.
    Filtered(Arc<Filter>),
}

/// What the patterns and filters in a scene ask for, at most.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Burden {
    depth: usize,
    /// How many times one shape is drawn.
    copies: f64,
    /// How many scenes are drawn offscreen.
    drawings: f64,
}

impl Burden {
    const MAX_DEPTH: usize = 8;
    const MAX_COPIES: f64 = 64.0;
    const MAX_DRAWINGS: f64 = 256.0;

    fn beside(self, other: Self) -> Self {
        Self {
            depth: self.depth.max(other.depth),
            copies: self.copies.max(other.copies),
            drawings: self.drawings + other.drawings,
        }
    }

    /// That of drawing such a scene offscreen, so many times.
    pub fn drawn(self, times: f64) -> Self {
        Self {
            depth: self.depth + 1,
            copies: times * self.copies.max(1.0),
            drawings: times * (1.0 + self.drawings),
        }
    }

    /// Patterns can share their scenes, and so a small one can stand for endless drawings.
    pub fn check(self, is_shared: bool) -> Result<()> {
        if self.depth > Self::MAX_DEPTH {
            Err(Error::limit(
                "the nesting of patterns and filters",
                Self::MAX_DEPTH as u64,
            ))
        } else if self.copies > Self::MAX_COPIES {
            let what = "the number of times that patterns and filters draw one shape";
            Err(Error::limit(what, Self::MAX_COPIES as u64))
        } else if is_shared && self.depth > 2 && self.drawings > Self::MAX_DRAWINGS {
            let what = "the number of drawings that nested patterns and filters take";
            Err(Error::limit(what, Self::MAX_DRAWINGS as u64))
        } else {
            Ok(())
        }
    }
}

impl Scene {
    pub(super) fn burden(&self) -> Burden {
        fn of(nodes: &[Node], rest: &mut &[Shape]) -> Burden {
            let one = |node: &Node| match node {
                Node::Shape => {
                    let paints = rest.split_off_first().into_iter().flat_map(Shape::paints);
                    let patterns = paints.filter_map(|paint| paint.pattern());
                    patterns.fold(Burden::default(), |all, own| all.beside(own.burden))
                }
                Node::Group(group) => {
                    let region = group.clip.as_ref().map(|region| region.burden());
                    of(&group.content, rest).beside(region.unwrap_or_default())
                }
                Node::Filtered { content, filter } => of(content, rest).drawn(filter.drawings()),
            };
            nodes
                .iter()
                .map(one)
                .fold(Burden::default(), Burden::beside)
        }
        of(&self.nodes, &mut self.shapes())
    }
}

impl Pattern {
    /// Repeats what `content` has in a cell of this size.
    ///
    /// # Errors
    /// A side is not positive and finite, or patterns and filters nest past the
    /// [limits](crate::manual::limits).
    pub fn new(content: Scene, cell: [f64; 2]) -> Result<Self> {
        if !cell.iter().all(|side| side.is_normal() && *side > 0.0) {
            let reason = format!("its cell is {} × {}, which is no area", cell[0], cell[1]);
            return Err(Error::invalid("pattern", reason));
        }
        // A view of the corner of a cell shows four.
        let inner = content.burden();
        let burden = inner.drawn(if inner.depth > 0 { 4.0 } else { 1.0 });
        burden.check(true)?;
        Ok(Self {
            content: content.into(),
            usage: Usage::Repeated(cell),
            transform: Affine::IDENTITY.columns(),
            burden,
        })
    }

    /// It paints in the filter's coordinates.
    pub(super) fn filtered(content: Scene, filter: &Arc<Filter>) -> Self {
        Self {
            burden: content.burden().drawn(filter.drawings()),
            content: content.into(),
            usage: Usage::Filtered(Arc::clone(filter)),
            transform: Affine::IDENTITY.columns(),
        }
    }

    /// Sets an affine map from the pattern's coordinates to the shape's.
    #[must_use]
    pub fn with_transform(self, transform: impl IntoMatrix<3>) -> Self {
        let transform = transform.into_matrix();
        Self { transform, ..self }
    }
}

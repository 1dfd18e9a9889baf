//! What of a shape an entry paints.

use std::ops::Range;
use std::sync::Arc;

use super::sections::Section;
use crate::Result;
use crate::curve::Chain;
use crate::scene::{Color, Paint, Shape};
use crate::style::{FillRule, Stroke};

#[derive(Clone)]
pub(super) enum Part {
    All,
    /// The same, made opaque for the region of a clip.
    Silhouette,
    /// Some of its path, to be counted towards the winding number.
    Outline(Outline),
    /// The stroke of some chains.
    Chains(Arc<Brush>, Range<usize>),
    /// That of a section of one.
    Section(Arc<Brush>, usize, Box<Section>),
    /// A shape that stands in for some of it.
    Made(Arc<Shape>),
}

#[derive(Clone)]
pub(super) enum Outline {
    Chains(Range<usize>),
    /// Some segments of a chain, closed by their chord.
    Run(usize, Range<usize>),
    /// The chords of a chain's runs. Each is also in its run the other way, and so they cancel.
    Chords(Arc<Chain<2>>),
}

/// What the parts of a stroke are drawn with.
pub(super) struct Brush {
    pub paint: Paint,
    pub style: Stroke,
    /// The length of the style's unit, in pixels.
    pub unit: f64,
}

impl Part {
    pub fn paints<'a>(&'a self, shape: &'a Shape) -> impl Iterator<Item = &'a Paint> {
        let (whole, brush) = match self {
            Self::All => (Some(shape), None),
            Self::Made(made) => (Some(&**made), None),
            Self::Chains(brush, _) | Self::Section(brush, ..) => (None, Some(&brush.paint)),
            Self::Silhouette | Self::Outline(_) => (None, None),
        };
        whole.into_iter().flat_map(Shape::paints).chain(brush)
    }

    pub fn of(&self, shape: &Shape) -> Result<Shape> {
        let chains = shape.chains();
        let placed = |path: Vec<Chain<2>>| Shape::new(path).with_transform(shape.transform());
        Ok(match self {
            Self::All => shape.clone(),
            Self::Silhouette => {
                let mut silhouette = shape.unpainted();
                if let Some((_, rule)) = shape.fill() {
                    silhouette = silhouette.with_fill(Color::WHITE, rule);
                }
                match shape.stroke() {
                    Some((_, style)) => silhouette.with_stroke(Color::WHITE, style.clone()),
                    None => silhouette,
                }
            }
            // Only its edges are used, and this rule spares them a search for high winding numbers.
            Self::Outline(outline) => {
                placed(outline.of(chains)?).with_fill(Color::WHITE, FillRule::EvenOdd)
            }
            Self::Chains(brush, range) => placed(chains[range.clone()].to_vec())
                .with_stroke(brush.paint.clone(), brush.style.clone()),
            Self::Section(brush, chain, section) => placed(vec![section.path(&chains[*chain])?])
                .with_stroke(brush.paint.clone(), section.style(&brush.style, brush.unit)),
            Self::Made(made) => Shape::clone(made),
        })
    }
}

impl Outline {
    fn of(&self, chains: &[Chain<2>]) -> Result<Vec<Chain<2>>> {
        Ok(match self {
            Self::Chains(range) => chains[range.clone()].to_vec(),
            Self::Run(chain, run) => {
                let segments = &chains[*chain].segments()[run.clone()];
                vec![Chain::new(segments.iter().cloned())?]
            }
            Self::Chords(chords) => vec![Chain::clone(chords)],
        })
    }
}

//! Cuts a scene, in painting order, into portions that each come to a bounded number of vertices.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::weight::weights;
use crate::Error;
use crate::render::area::Area;
use crate::render::scene::framing::Framing;
use crate::scene::{Color, Node, Paint, Scene, Shape};

/// A shape or a group.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    /// In the pixels of the whole picture. It holds all that the entry paints.
    area: Area,
    pub weight: f64,
    body: Body<'a>,
}

#[derive(Clone)]
enum Body<'a> {
    /// With its index in its scene.
    Shape(usize, &'a Shape, Part),
    Group(Box<Group<'a>>),
}

#[derive(Clone)]
enum Part {
    All,
    /// The same, made opaque for the region of a clip.
    Silhouette,
    Fill,
    /// That of some chains, made opaque.
    Stroke(Range<u32>),
}

#[derive(Clone)]
pub(super) struct Group<'a> {
    pub content: Vec<Entry<'a>>,
    pub opacity: f32,
    pub region: Option<Vec<Entry<'a>>>,
}

pub(super) enum Portion<'e, 'a> {
    /// Entries that are within the budget together, or one shape that is not.
    Light(&'e [Entry<'a>]),
    /// A group that is over it, and so must be cut too.
    Heavy(Area, &'e Group<'a>),
}

pub(super) fn portions<'e, 'a>(
    mut entries: &'e [Entry<'a>],
    budget: f64,
) -> impl Iterator<Item = Portion<'e, 'a>> {
    std::iter::from_fn(move || {
        let (first, mut weight) = (entries.first()?, 0.0);
        let fitting = entries.iter().take_while(|entry| {
            weight += entry.weight;
            weight <= budget
        });
        let count = fitting.count();
        let own = entries.split_off(..count.max(1))?;
        Some(match &first.body {
            Body::Group(group) if count == 0 => Portion::Heavy(first.area, group),
            _ => Portion::Light(own),
        })
    })
}

/// The weight of all but the heaviest shape, which no cut would make any lighter.
pub(super) fn divisible_weight(entries: &[Entry<'_>]) -> f64 {
    fn heaviest(entries: &[Entry<'_>]) -> f64 {
        let of = |entry: &Entry<'_>| match &entry.body {
            Body::Shape(..) => entry.weight,
            Body::Group(group) => {
                heaviest(&group.content).max(group.region.as_deref().map_or(0.0, heaviest))
            }
        };
        entries.iter().map(of).fold(0.0, f64::max)
    }
    entries.iter().map(|entry| entry.weight).sum::<f64>() - heaviest(entries)
}

/// Those that may paint in an area, moved so that its corner is the origin.
pub(super) fn near<'a>(entries: &[Entry<'a>], area: Area) -> Vec<Entry<'a>> {
    let near_one = |entry: &Entry<'a>| match &entry.body {
        Body::Shape(..) => {
            let moved = |corner: [f64; 2]| [corner[0] - area.min[0], corner[1] - area.min[1]];
            let (min, max) = (moved(entry.area.min), moved(entry.area.max));
            Some(Entry {
                area: Area { min, max },
                ..entry.clone()
            })
        }
        Body::Group(group) => Entry::group(Group {
            content: near(&group.content, area),
            opacity: group.opacity,
            region: group.region.as_deref().map(|region| near(region, area)),
        }),
    };
    let touching = entries.iter().filter(|entry| entry.area.intersects(&area));
    touching.filter_map(near_one).collect()
}

impl<'a> Entry<'a> {
    /// `None` if nothing of it shows.
    fn group(group: Group<'a>) -> Option<Self> {
        let around = |entries: &[Self]| entries.iter().map(|entry| entry.area).reduce(Area::union);
        let mut area = around(&group.content).filter(|_| group.opacity > 0.0)?;
        if let Some(region) = &group.region {
            area = area.overlap(around(region)?)?;
        }
        let all = group.content.iter().chain(group.region.iter().flatten());
        Some(Self {
            area,
            weight: all.map(|entry| entry.weight).sum(),
            body: Body::Group(group.into()),
        })
    }
}

/// Makes the entries of a scene.
#[derive(Clone, Copy)]
pub(super) struct Inventory<'v> {
    pub view: &'v Framing,
    /// A stroke that is heavier than this is taken apart.
    pub budget: f64,
    /// A clip's region takes no notice of opacity.
    pub is_region: bool,
}

impl Inventory<'_> {
    pub fn entries<'a>(self, scene: &'a Scene) -> Vec<Entry<'a>> {
        let shapes = scene.shapes().par_iter().enumerate().with_min_len(256);
        let shapes: Vec<_> = shapes
            .map(|(index, shape)| self.shape(index, shape))
            .collect();
        self.nodes(&scene.nodes, &mut shapes.into_iter())
    }

    fn nodes<'a>(
        self,
        nodes: &'a [Node],
        shapes: &mut impl Iterator<Item = Option<Entry<'a>>>,
    ) -> Vec<Entry<'a>> {
        let inner = Self {
            is_region: true,
            ..self
        };
        let entry = |node: &'a Node| match node {
            Node::Shape => shapes.next()?,
            Node::Group {
                content,
                opacity,
                clip,
            } => Entry::group(Group {
                content: self.nodes(content, shapes),
                opacity: if self.is_region { 1.0 } else { *opacity },
                region: clip.as_deref().map(|region| inner.entries(region)),
            }),
        };
        nodes.iter().filter_map(entry).collect()
    }

    fn shape<'a>(self, index: usize, shape: &'a Shape) -> Option<Entry<'a>> {
        let (bounds, pixels) = shape.reach()?;
        let Area { min, max } = self.view.to_pixels.bounds(bounds).grown(pixels + 2.0);
        // A side that has overflowed to no number could be anywhere.
        let (min, max) = (min.map(|x| x.max(f64::MIN)), max.map(|x| x.min(f64::MAX)));
        let area = Area { min, max }.overlap(self.view.area())?;
        let entry = |part, weight| Entry {
            area,
            weight,
            body: Body::Shape(index, shape, part),
        };
        let [fill, stroke] = weights(shape, shape.chains(), self.view);
        if self.is_region {
            return Some(entry(Part::Silhouette, fill + stroke));
        }
        let opacity = shape.stroke().and_then(|(paint, _)| match paint {
            Paint::Solid(color) => Some(color.alpha()),
            Paint::Gradient(_) => paint.is_opaque().then_some(1.0),
        });
        let Some(opacity) = opacity.filter(|_| stroke > self.budget && shape.chains().len() > 1)
        else {
            return Some(entry(Part::All, fill + stroke));
        };

        // A stroke is the union of those of its chains.
        let count = shape.chains().len();
        let len = ((count as f64 * self.budget / (64.0 * stroke)) as usize).max(1);
        let pieces = (0..count).step_by(len).map(|first| {
            let chains = first..count.min(first + len);
            let [_, weight] = weights(shape, &shape.chains()[chains.clone()], self.view);
            entry(Part::Stroke(chains.start as u32..chains.end as u32), weight)
        });
        let group = |content, opacity| {
            Entry::group(Group {
                content,
                opacity,
                region: None,
            })
        };
        let mut both = [
            shape.fill().map(|_| entry(Part::Fill, fill)),
            group(pieces.collect(), opacity),
        ];
        if shape.is_stroke_below() {
            both.reverse();
        }
        group(both.into_iter().flatten().collect(), 1.0)
    }
}

/// The indices that the shapes of a portion have in the whole scene.
#[derive(Default)]
pub(super) struct Excerpt(Vec<usize>);

impl Excerpt {
    /// With the scene of those entries.
    pub fn new(entries: &[Entry<'_>]) -> (Scene, Self) {
        let (mut excerpt, mut shapes) = (Self::default(), Vec::new());
        let nodes = excerpt.nodes(entries, &mut shapes);
        (Scene::from_parts(shapes, nodes, None), excerpt)
    }

    fn nodes(&mut self, entries: &[Entry<'_>], shapes: &mut Vec<Shape>) -> Vec<Node> {
        let node = |entry: &Entry<'_>| match &entry.body {
            Body::Shape(index, shape, part) => {
                self.0.push(*index);
                shapes.push(part.of(shape));
                Node::Shape
            }
            Body::Group(group) => Node::Group {
                content: self.nodes(&group.content, shapes),
                opacity: group.opacity,
                clip: (group.region.as_deref()).map(|region| Arc::new(Self::new(region).0)),
            },
        };
        entries.iter().map(node).collect()
    }

    pub fn locate(&self, error: Error) -> Error {
        error.renumbered(|shape| self.0.get(shape).copied())
    }
}

impl Part {
    fn of(&self, shape: &Shape) -> Shape {
        match (self, shape.stroke()) {
            (Self::Silhouette, stroke) => {
                let mut silhouette = shape.unpainted();
                if let Some((_, rule)) = shape.fill() {
                    silhouette = silhouette.with_fill(Color::WHITE, rule);
                }
                match stroke {
                    Some((_, style)) => silhouette.with_stroke(Color::WHITE, style.clone()),
                    None => silhouette,
                }
            }
            (Self::Fill, _) => match shape.fill() {
                Some((paint, rule)) => shape.unpainted().with_fill(paint.clone(), rule),
                None => shape.unpainted(),
            },
            (Self::Stroke(chains), Some((paint, style))) => {
                let paint = match paint {
                    Paint::Solid(color) => color.with_alpha(1.0).into(),
                    Paint::Gradient(_) => paint.clone(),
                };
                let chains = &shape.chains()[chains.start as usize..chains.end as usize];
                let piece = Shape::new(chains.iter().cloned()).with_transform(shape.transform());
                piece.with_stroke(paint, style.clone())
            }
            _ => shape.clone(),
        }
    }
}

//! Cuts a scene, in painting order, into portions that each come to a bounded number of vertices.

use std::sync::Arc;

use super::part::Part;
use crate::math::Affine;
use crate::render::area::Area;
use crate::render::scene::framing::Framing;
use crate::scene::{self, Mixing, Node, Paint, Scene, Shape};
use crate::style::FillRule;
use crate::{Error, Place, Result};

/// The picture of a pattern or a filter is held until it is painted, and so adds to the weight.
const TEXELS_A_VERTEX: f64 = 16.0;

/// A shape or a group.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    /// In the pixels of the whole picture. It holds all that the entry paints.
    area: Area,
    /// It is infinite if no sheet can paint the entry, which then takes tasks.
    pub weight: f64,
    body: Body<'a>,
}

#[derive(Clone)]
enum Body<'a> {
    /// With its index in its scene.
    Shape(usize, &'a Shape, Part),
    Group(Box<Group<'a>>),
    Fill(Box<Fill<'a>>),
}

/// A fill that has been taken apart.
#[derive(Clone)]
pub(super) struct Fill<'a> {
    pub lots: Vec<Entry<'a>>,
    pub paint: Paint,
    /// That of its shape, which places a gradient.
    pub transform: Affine,
    pub rule: FillRule,
}

#[derive(Clone)]
pub(super) struct Group<'a> {
    pub content: Vec<Entry<'a>>,
    pub opacity: f32,
    pub region: Option<Vec<Entry<'a>>>,
    pub mixing: Mixing,
    /// A sheet ignores the opacity of a group in a clip's region, and this one's must count.
    pub needs_layer: bool,
}

pub(super) enum Portion<'e, 'a> {
    /// Entries that are within the budget together, or one shape that is not.
    Light(&'e [Entry<'a>]),
    /// A group that is over it, and so must be cut too.
    Heavy(Area, &'e Group<'a>),
    Fill(&'e Fill<'a>),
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
            Body::Fill(fill) => Portion::Fill(fill),
            _ => Portion::Light(own),
        })
    })
}

/// The weight of all but the heaviest shape, which no cut would make any lighter.
pub(super) fn divisible_weight(entries: &[Entry<'_>]) -> f64 {
    fn heaviest(entries: &[Entry<'_>]) -> f64 {
        let of = |entry: &Entry<'_>| match &entry.body {
            Body::Shape(..) => entry.weight,
            Body::Fill(_) => 0.0,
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
            mixing: group.mixing,
            needs_layer: group.needs_layer,
        }),
        Body::Fill(fill) => Entry::fill(Fill {
            lots: near(&fill.lots, area),
            paint: fill.paint.clone(),
            ..**fill
        }),
    };
    let touching = entries.iter().filter(|entry| entry.area.intersects(&area));
    touching.filter_map(near_one).collect()
}

fn around(entries: &[Entry<'_>]) -> Option<Area> {
    entries.iter().map(|entry| entry.area).reduce(Area::union)
}

impl<'a> Group<'a> {
    /// One that only holds its content.
    pub fn of(content: Vec<Entry<'a>>) -> Self {
        Self {
            content,
            opacity: 1.0,
            region: None,
            mixing: Mixing::Over,
            needs_layer: false,
        }
    }

    /// Whether its content looks the same without it.
    pub fn is_idle(&self) -> bool {
        (self.opacity, self.mixing) == (1.0, Mixing::Over)
            && self.region.is_none()
            && self.content.iter().all(|entry| entry.blended().is_none())
    }
}

/// Each constructor gives `None` if nothing of it shows.
impl<'a> Entry<'a> {
    /// A part of a shape, whose paint lies in `area`.
    pub fn part(
        (index, shape): (usize, &'a Shape),
        part: Part,
        area: Area,
        view: &Framing,
        weight: f64,
    ) -> Option<Self> {
        let Area { min, max } = area.grown(2.0);
        // A side that has overflowed to no number could be anywhere.
        let (min, max) = (min.map(|x| x.max(f64::MIN)), max.map(|x| x.min(f64::MAX)));
        let area = Area { min, max }.overlap(view.area())?;
        let is_drawn_apart = part.paints(shape).any(|paint| paint.pattern().is_some());
        let texels = if is_drawn_apart {
            area.size()[0] * area.size()[1]
        } else {
            0.0
        };
        Some(Self {
            area,
            weight: weight + texels / TEXELS_A_VERTEX,
            body: Body::Shape(index, shape, part),
        })
    }

    /// Its group, if that is blended.
    pub fn blended(&self) -> Option<&Group<'a>> {
        match &self.body {
            Body::Group(group) if group.mixing.is_blend() => Some(group),
            _ => None,
        }
    }

    pub fn fill(fill: Fill<'a>) -> Option<Self> {
        Some(Self {
            area: around(&fill.lots)?,
            weight: f64::INFINITY,
            body: Body::Fill(fill.into()),
        })
    }

    pub fn group(group: Group<'a>) -> Option<Self> {
        let mut area = around(&group.content).filter(|_| group.opacity > 0.0)?;
        if let Some(region) = &group.region {
            area = area.overlap(around(region)?)?;
        }
        let all = group.content.iter().chain(group.region.iter().flatten());
        Some(Self {
            area,
            weight: match group.needs_layer {
                true => f64::INFINITY,
                false => all.map(|entry| entry.weight).sum(),
            },
            body: Body::Group(group.into()),
        })
    }
}

/// The indices that the shapes of a portion have in the whole scene.
#[derive(Default)]
pub(super) struct Excerpt(Vec<usize>);

impl Excerpt {
    /// With the scene of those entries.
    pub fn new(entries: &[Entry<'_>]) -> Result<(Scene, Self)> {
        let (mut excerpt, mut shapes) = (Self::default(), Vec::new());
        let nodes = excerpt.nodes(entries, &mut shapes)?;
        Ok((Scene::from_parts(shapes, nodes, None), excerpt))
    }

    fn nodes(&mut self, entries: &[Entry<'_>], shapes: &mut Vec<Shape>) -> Result<Vec<Node>> {
        let node = |entry: &Entry<'_>| match &entry.body {
            Body::Shape(index, shape, part) => {
                self.0.push(*index);
                shapes.push((part.of(shape)).map_err(|error| error.at(Place::Path(*index)))?);
                Ok(Node::Shape)
            }
            Body::Group(group) => Ok(Node::Group(scene::Group {
                content: self.nodes(&group.content, shapes)?,
                opacity: group.opacity,
                clip: match &group.region {
                    Some(region) => Some(Arc::new(Self::new(region)?.0)),
                    None => None,
                },
                mixing: group.mixing,
            })),
            Body::Fill(_) => unreachable!("it is too heavy to be in a portion"),
        };
        entries.iter().map(node).collect()
    }

    pub fn locate(&self, error: Error) -> Error {
        error.renumbered(|shape| self.0.get(shape).copied())
    }
}

//! Makes the entries of a scene.

use std::sync::LazyLock;

use rayon::prelude::*;

use super::heavy::Heavy;
use super::part::Part;
use super::portions::{Entry, Group};
use super::weight::Balance;
use crate::curve::Chain;
use crate::render::scene::framing::Framing;
use crate::scene::{Color, Mixing, Node, Paint, Scene, Shape};
use crate::{Place, Result};

/// A fill or a stroke that is taken apart has at least so many lots.
pub(super) const LOTS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Inventory<'v> {
    pub view: &'v Framing,
    /// A fill or a stroke that is heavier than this is taken apart.
    pub heaviest: f64,
    /// A clip's region takes no notice of opacity.
    pub is_region: bool,
}

impl Inventory<'_> {
    pub fn entries<'a>(self, scene: &'a Scene) -> Result<Vec<Entry<'a>>> {
        let shapes = scene.shapes().par_iter().enumerate().with_min_len(256);
        let located = |(index, shape)| {
            // A box keeps the list as small as one of entries alone.
            (self.shape(index, shape)).map_err(|error| Box::new(error.at(Place::Path(index))))
        };
        let shapes: Vec<_> = shapes.map(located).collect();
        let mut made = (shapes.into_iter()).map(|entry| entry.map_err(|error| *error));
        self.nodes(&scene.nodes, scene.shapes(), &mut made)
    }

    /// `made` has the entries of the last of the scene's shapes, from the nodes' first on.
    fn nodes<'a>(
        self,
        nodes: &'a [Node],
        shapes: &'a [Shape],
        made: &mut impl ExactSizeIterator<Item = Result<Option<Entry<'a>>>>,
    ) -> Result<Vec<Entry<'a>>> {
        let entry = |node: &'a Node| match node {
            Node::Shape => made.next().unwrap_or(Ok(None)),
            Node::Filtered { content, filter } => {
                let first = shapes.len() - made.len();
                let content = Scene::of_next(content, &mut &shapes[first..]);
                made.take(content.shapes().len()).for_each(drop);
                Ok(self.stand_in(first, filter.stand_in(content)))
            }
            Node::Group(group) => {
                let (opacity, mixing) = if self.is_region {
                    (1.0, Mixing::Over)
                } else {
                    (group.opacity, group.mixing)
                };
                let is_region = !mixing.is_mask();
                let region = group
                    .clip
                    .as_deref()
                    .map(|region| Self { is_region, ..self }.entries(region));
                Ok(Entry::group(Group {
                    opacity,
                    region: region.transpose()?,
                    mixing,
                    ..Group::of(self.nodes(&group.content, shapes, made)?)
                }))
            }
        };
        nodes
            .iter()
            .map(entry)
            .filter_map(Result::transpose)
            .collect()
    }

    fn stand_in<'a>(self, index: usize, shape: Shape) -> Option<Entry<'a>> {
        /// The part has its own shape, and needs none of the scene's.
        static NONE: LazyLock<Shape> = LazyLock::new(|| Shape::new(None::<Chain<2>>));
        let area = self.view.to_pixels.bounds(shape.reach()?.0);
        Entry::part(
            (index, &NONE),
            Part::Made(shape.into()),
            area,
            self.view,
            0.0,
        )
    }

    fn shape<'a>(self, index: usize, shape: &'a Shape) -> Result<Option<Entry<'a>>> {
        let Some((bounds, pixels)) = shape.reach() else {
            return Ok(None);
        };
        let area = self.view.to_pixels.bounds(bounds).grown(pixels);
        let all = if self.is_region {
            Part::Silhouette
        } else {
            Part::All
        };
        let Some(mut whole) = Entry::part((index, shape), all, area, self.view, 0.0) else {
            return Ok(None);
        };
        let balance = &Balance::new(shape, self.view);
        let tally = balance.tally(shape.chains());
        let (fill, stroke) = (balance.fill(tally), balance.stroke(tally));
        if fill.max(stroke) <= self.heaviest {
            whole.weight += fill + stroke;
            return Ok(Some(whole));
        }

        let heavy = Heavy {
            shape: (index, shape),
            balance,
            grain: self.heaviest / LOTS as f64,
            is_region: self.is_region,
        };
        let white = &Color::WHITE.into();
        let own = |paint: &'a Paint| if self.is_region { white } else { paint };
        let mut both = [None, None];
        if let Some((paint, rule)) = shape.fill() {
            both[0] = match fill > self.heaviest {
                true => heavy.fill(own(paint), rule)?,
                false => {
                    let alone = shape.unpainted().with_fill(own(paint).clone(), rule);
                    Entry::part(
                        (index, shape),
                        Part::Made(alone.into()),
                        area,
                        self.view,
                        fill,
                    )
                }
            };
        }
        if let Some(((paint, style), pen)) = shape.stroke().zip(balance.pen) {
            both[1] = heavy.stroke(own(paint), style, pen)?;
        }
        if shape.is_stroke_below() {
            both.reverse();
        }
        Ok(Entry::group(Group::of(
            both.into_iter().flatten().collect(),
        )))
    }
}

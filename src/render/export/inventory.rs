//! Makes the entries of a scene.

use rayon::prelude::*;

use super::heavy::Heavy;
use super::part::Part;
use super::portions::{Entry, Group};
use super::weight::Balance;
use crate::render::scene::framing::Framing;
use crate::scene::{Color, Node, Paint, Scene, Shape};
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
        let mut shapes = (shapes.into_iter()).map(|entry| entry.map_err(|error| *error));
        self.nodes(&scene.nodes, &mut shapes)
    }

    fn nodes<'a>(
        self,
        nodes: &'a [Node],
        shapes: &mut impl Iterator<Item = Result<Option<Entry<'a>>>>,
    ) -> Result<Vec<Entry<'a>>> {
        let inner = Self {
            is_region: true,
            ..self
        };
        let entry = |node: &'a Node| match node {
            Node::Shape => shapes.next().unwrap_or(Ok(None)),
            Node::Group {
                content,
                opacity,
                clip,
            } => Ok(Entry::group(Group {
                content: self.nodes(content, shapes)?,
                opacity: if self.is_region { 1.0 } else { *opacity },
                region: (clip.as_deref().map(|region| inner.entries(region))).transpose()?,
                needs_layer: false,
            })),
        };
        nodes
            .iter()
            .map(entry)
            .filter_map(Result::transpose)
            .collect()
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
            whole.weight = fill + stroke;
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
        Ok(Entry::group(Group {
            content: both.into_iter().flatten().collect(),
            opacity: 1.0,
            region: None,
            needs_layer: false,
        }))
    }
}

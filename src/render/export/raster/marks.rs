//! What is to be painted, and how much of it one tile needs.

use std::borrow::Cow;

use super::ink::Ink;
use crate::render::area::{Area, Tile};
use crate::render::contours::Contours;
use crate::scene::{Color, Mixing};
use crate::style::FillRule;

/// To pass over the edges of a shape with so few corners is quicker than to take them out.
const FEW_CORNERS: usize = 256;

/// A step of a frame, with its geometry.
pub(super) struct Mark<'a> {
    pub area: Area,
    pub opacity: f32,
    pub body: Body<'a>,
}

pub(super) enum Body<'a> {
    Shape(Cow<'a, Contours>, FillRule, Ink),
    /// A shape that covers the whole of the band or tile in hand.
    Flood(Ink),
    Layer {
        content: Vec<Mark<'a>>,
        region: Option<Vec<Mark<'a>>>,
        mixing: Mixing,
    },
}

/// The marks that may show in `area`, with only the edges it needs.
pub(super) fn near<'a>(marks: &'a [Mark<'a>], area: Area) -> Vec<Mark<'a>> {
    let mut shown = Vec::new();
    for mark in marks.iter().rev().filter_map(|mark| mark.near(area)) {
        let hides_the_rest = mark.flat_color().is_some();
        match mark.body {
            Body::Layer {
                content,
                region: None,
                mixing: Mixing::Over,
            } if mark.opacity == 1.0 && !content.iter().any(Mark::is_blended) => {
                shown.extend(content.into_iter().rev())
            }
            _ => shown.push(mark),
        }
        if hides_the_rest {
            break;
        }
    }
    shown.reverse();
    shown
}

impl<'a> Mark<'a> {
    /// The colour of a mark that is the same and opaque everywhere.
    pub fn flat_color(&self) -> Option<Color> {
        match self.body {
            Body::Flood(Ink::Solid(color)) if color.alpha() * self.opacity == 1.0 => Some(color),
            _ => None,
        }
    }

    fn is_blended(&self) -> bool {
        matches!(self.body, Body::Layer { mixing, .. } if mixing.is_blend())
    }

    fn near(&'a self, area: Area) -> Option<Self> {
        let has_pixels = |both: &Area| Tile::covering(*both).pixel_count() > 0;
        let both = self.area.overlap(area).filter(has_pixels)?;
        let some = |marks: &'a [Self]| Some(near(marks, area)).filter(|marks| !marks.is_empty());
        let body = match &self.body {
            Body::Flood(ink) => Body::Flood(ink.clone()),
            Body::Shape(contours, rule, ink)
                if !self.area.holds(area) && contours.corner_count() <= FEW_CORNERS =>
            {
                Body::Shape(Cow::Borrowed(contours), *rule, ink.clone())
            }
            Body::Shape(contours, rule, ink) => {
                let contours = contours.near(area);
                match contours.winding_throughout(area) {
                    Some(winding) => rule.covers(winding).then(|| Body::Flood(ink.clone()))?,
                    None => Body::Shape(Cow::Owned(contours), *rule, ink.clone()),
                }
            }
            Body::Layer {
                content,
                region,
                mixing,
            } => {
                let region = match region {
                    Some(region) => Some(some(region)?)
                        .filter(|region| mixing.is_mask() || region[0].flat_color().is_none()),
                    None => None,
                };
                Body::Layer {
                    content: some(content)?,
                    region,
                    mixing: *mixing,
                }
            }
        };
        Some(Self {
            area: both,
            opacity: self.opacity,
            body,
        })
    }
}

//! What one view of a sheet draws, with every layer that it can do without removed.

use super::figure::Figure;
use super::item::{Item, Kind};
use super::layout::{Layout, Node};
use super::outlook::Outlook;
use super::sheet::{Contents, Sheet};
use crate::math::Affine;
use crate::render::area::Area;
use crate::scene::{Mixing, Paint};

/// A translucent stroke with this share of a hairline's width still blends once. Where its lines
/// crowd, it loses at most the rest of their ink.
const NEARLY_WIDE: f32 = 0.75;

#[derive(Debug)]
pub(crate) struct Step<'a> {
    /// Holds all that the step paints, in pixels, and lies inside the window.
    pub area: Area,
    /// The same, with what is outside the window.
    pub whole_area: Area,
    pub opacity: f32,
    pub action: Action<'a>,
}

#[derive(Debug)]
pub(crate) enum Action<'a> {
    Paint {
        item: &'a Item,
        /// That of its pen, or infinite.
        thickness: f64,
        /// The share of a hairline's drawn width that it really has. Otherwise it is 1.
        thinness: f32,
        is_upright_box: bool,
    },
    /// Content that is painted apart, and then laid down wherever the region was painted.
    Layer {
        content: Vec<Step<'a>>,
        region: Option<Vec<Step<'a>>>,
        mixing: Mixing,
    },
}

/// For those of a layout's shapes that may be in the window, from the bottom up.
pub(crate) fn steps<'a>(
    sheet: &'a Sheet,
    layout: &Layout,
    shapes: &[usize],
    outlook: &Outlook,
) -> Vec<Step<'a>> {
    let to_pixels = sheet.to_pixels(&outlook.view);
    let builder = Builder {
        layout,
        contents: &sheet.contents,
        is_region: false,
        to_pixels,
        scale: to_pixels.stretch(),
        outlook,
    };
    builder.steps(&layout.nodes, shapes)
}

/// Whether a stroke is a hairline whose ink adds up. Its opacity includes the fading for its thinness.
pub(crate) fn adds_up(thinness: f32, opacity: f32, paint: &Paint) -> bool {
    let is_translucent = opacity < thinness || !paint.is_opaque();
    thinness < if is_translucent { NEARLY_WIDE } else { 1.0 }
}

impl Step<'_> {
    /// Whether the step paints every point of `area`, which it can tell only for a plain box.
    pub fn fills(&self, area: Area) -> bool {
        // The slack lets a shape lie exactly on the edge of its clip.
        matches!(
            self.action,
            Action::Paint {
                is_upright_box: true,
                ..
            }
        ) && self.whole_area.grown(1e-3).holds(area)
    }

    /// Whether it is a hairline whose ink adds up where it lies beside itself.
    pub fn adds_up(&self) -> bool {
        let Action::Paint { item, thinness, .. } = self.action else {
            return false;
        };
        adds_up(thinness, self.opacity, &item.paint)
    }

    fn is_blended(&self) -> bool {
        matches!(self.action, Action::Layer { mixing, .. } if mixing.is_blend())
    }

    pub fn is_opaque(&self) -> bool {
        matches!(self.action, Action::Paint { item, .. } if self.opacity == 1.0 && item.paint.is_opaque())
    }
}

#[derive(Clone, Copy)]
struct Builder<'a, 'l> {
    layout: &'l Layout,
    contents: &'a Contents,
    /// A clip's region takes no notice of opacity.
    is_region: bool,
    to_pixels: Affine,
    scale: f64,
    outlook: &'l Outlook,
}

impl<'a> Builder<'a, '_> {
    fn steps(&self, nodes: &[Node], shapes: &[usize]) -> Vec<Step<'a>> {
        let mut steps = Vec::with_capacity(2 * shapes.len());
        for (node, shapes) in self.layout.share(nodes, shapes) {
            match node {
                Node::Run(_) | Node::Filtered { .. } => {
                    let items = shapes.iter().flat_map(|&shape| self.contents.items(shape));
                    for step in items.filter_map(|item| self.paint(item)) {
                        if step.fills(self.outlook.window) && step.is_opaque() {
                            steps.clear();
                        }
                        steps.push(step);
                    }
                }
                Node::Group {
                    content,
                    opacity,
                    clip,
                    mixing,
                    ..
                } => {
                    let look = if self.is_region {
                        (1.0, Mixing::Over)
                    } else {
                        (*opacity, *mixing)
                    };
                    steps.extend(self.group(content, shapes, look, *clip).unwrap_or_default());
                }
            }
        }
        steps
    }

    fn paint(&self, item: &'a Item) -> Option<Step<'a>> {
        let (to_pixels, scale) = match item.placement == Affine::IDENTITY {
            true => (self.to_pixels, self.scale),
            false => (
                self.to_pixels * item.placement,
                (self.to_pixels * item.placement).stretch(),
            ),
        };
        let outlook = self.outlook;
        let pen_at = |zoom: f64| item.pen(scale * zoom, outlook.view.hairline);
        let pen = pen_at(1.0);
        if pen.is_some_and(|pen| pen.is_invisible()) {
            return None;
        }
        let whole_area = item.painted(to_pixels, scale, pen_at(outlook.least_zoom).as_ref());
        let area = whole_area.overlap(outlook.window)?;
        (area.min[0] < area.max[0] && area.min[1] < area.max[1]).then(|| Step {
            area,
            whole_area,
            opacity: pen.map_or(item.fade, |pen| pen.fade as f32),
            action: Action::Paint {
                item,
                thickness: pen.map_or(f64::INFINITY, |pen| pen.thickness),
                is_upright_box: matches!(item.kind, Kind::Fill(_, Figure::Box))
                    && [to_pixels.x[1], to_pixels.y[0]] == [0.0; 2],
                thinness: pen.map_or(1.0, |pen| pen.thinness as f32),
            },
        })
    }

    /// `None` if nothing of the group shows.
    fn group(
        &self,
        nodes: &[Node],
        shapes: &[usize],
        (opacity, mixing): (f32, Mixing),
        region: Option<usize>,
    ) -> Option<Vec<Step<'a>>> {
        let collect = |builder: &Self, nodes, shapes: &[usize]| {
            let steps = builder.steps(nodes, shapes);
            let area = steps.iter().map(|step| step.area).reduce(Area::union)?;
            Some((steps, area))
        };
        let (mut content, mut area) = collect(self, nodes, shapes).filter(|_| opacity > 0.0)?;
        let mut clip = None;
        if let Some(region) = region {
            let inner = Self {
                layout: &self.layout.clips[region].layout,
                contents: self.contents.clips.get(region)?,
                is_region: !mixing.is_mask(),
                ..*self
            };
            let all: Vec<_> = inner.layout.shapes().collect();
            let (steps, region_area) = collect(&inner, &inner.layout.nodes, &all)?;
            if mixing.is_mask() || !steps.iter().any(|step| step.fills(area)) {
                area = area.overlap(region_area)?;
                clip = Some(steps);
            }
        }
        let is_apart = clip.is_some() || mixing.is_blend() || content.iter().any(Step::is_blended);
        match &mut content[..] {
            [only] if !is_apart => only.opacity *= opacity,
            _ if !is_apart && opacity == 1.0 => {}
            _ => {
                let action = Action::Layer {
                    content,
                    region: clip,
                    mixing,
                };
                return Some(vec![Step {
                    area,
                    whole_area: area,
                    opacity,
                    action,
                }]);
            }
        }
        Some(content)
    }
}

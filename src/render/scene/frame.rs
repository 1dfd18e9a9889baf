//! What one view of a sheet draws, with every layer that it can do without removed.

use super::framing::Framing;
use super::item::{Item, Kind};
use super::sheet::{Node, Sheet};
use crate::math::Affine;
use crate::render::area::Area;

#[derive(Debug)]
pub(crate) struct Step<'a> {
    /// Holds all that the step paints, in pixels, and lies inside the view.
    pub area: Area,
    pub opacity: f32,
    pub action: Action<'a>,
}

#[derive(Debug)]
pub(crate) enum Action<'a> {
    Paint {
        item: &'a Item,
        /// From the coordinates of the item's batch.
        to_pixels: Affine,
    },
    /// Content that is painted apart, and then laid down wherever the region was painted.
    Layer {
        content: Vec<Step<'a>>,
        region: Option<Vec<Step<'a>>>,
    },
}

pub(crate) fn steps<'a>(sheet: &'a Sheet, view: &Framing) -> Vec<Step<'a>> {
    let builder = Builder {
        sheet,
        to_pixels: sheet.to_pixels(view),
        hairline: view.hairline,
    };
    let mut steps = Vec::with_capacity(sheet.nodes.len());
    builder.add(&sheet.nodes, view.area(), &mut steps);
    steps
}

impl Step<'_> {
    /// Whether the step paints every point of `area`, which it can tell only for a plain box.
    fn fills(&self, area: Area) -> bool {
        let Action::Paint { item, to_pixels } = self.action else {
            return false;
        };
        // The slack lets a shape lie exactly on the edge of its clip.
        matches!(item.kind, Kind::Fill { is_box: true, .. })
            && to_pixels.x[1] == 0.0
            && to_pixels.y[0] == 0.0
            && to_pixels.bounds(item.bounds).grown(1e-3).holds(area)
    }

    pub fn is_opaque(&self) -> bool {
        matches!(self.action, Action::Paint { item, .. } if self.opacity == 1.0 && item.paint.is_opaque())
    }
}

struct Builder<'a> {
    sheet: &'a Sheet,
    to_pixels: Affine,
    hairline: f64,
}

impl<'a> Builder<'a> {
    fn add(&self, nodes: &[Node], visible: Area, steps: &mut Vec<Step<'a>>) {
        for node in nodes {
            match node {
                Node::Item(index) => {
                    let Some(step) = self.paint(&self.sheet.items[*index], visible) else {
                        continue;
                    };
                    if step.fills(visible) && step.is_opaque() {
                        steps.clear();
                    }
                    steps.push(step);
                }
                Node::Group {
                    content,
                    opacity,
                    region,
                } => {
                    steps.extend(
                        self.group(content, *opacity, region.as_deref(), visible)
                            .into_iter()
                            .flatten(),
                    );
                }
            }
        }
    }

    fn paint(&self, item: &'a Item, visible: Area) -> Option<Step<'a>> {
        let to_pixels = self.to_pixels * item.placement;
        let pen = item.pen(to_pixels.stretch(), self.hairline);
        if pen.is_some_and(|pen| pen.is_invisible()) {
            return None;
        }
        let area = item.painted(to_pixels, pen.as_ref()).overlap(visible)?;
        (area.min[0] < area.max[0] && area.min[1] < area.max[1]).then(|| Step {
            area,
            opacity: pen.map_or(item.fade, |pen| pen.fade as f32),
            action: Action::Paint { item, to_pixels },
        })
    }

    /// `None` if nothing of the group shows.
    fn group(
        &self,
        nodes: &[Node],
        opacity: f32,
        region: Option<&[Node]>,
        visible: Area,
    ) -> Option<Vec<Step<'a>>> {
        let collect = |nodes| {
            let mut steps = Vec::new();
            self.add(nodes, visible, &mut steps);
            let area = steps.iter().map(|step| step.area).reduce(Area::union)?;
            Some((steps, area))
        };
        let (mut content, mut area) = collect(nodes).filter(|_| opacity > 0.0)?;
        let mut clip = None;
        if let Some(region) = region {
            let (steps, region_area) = collect(region)?;
            if !steps.iter().any(|step| step.fills(area)) {
                area = area.overlap(region_area)?;
                clip = Some(steps);
            }
        }
        match (&mut content[..], &clip) {
            ([only], None) => only.opacity *= opacity,
            (_, None) if opacity == 1.0 => {}
            _ => {
                let action = Action::Layer {
                    content,
                    region: clip,
                };
                return Some(vec![Step {
                    area,
                    opacity,
                    action,
                }]);
            }
        }
        Some(content)
    }
}

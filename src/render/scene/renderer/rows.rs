//! The tables that say how each fill, stroke and layer of a schedule is painted.

use std::collections::HashMap;

use super::instance::{PLAIN, Row, narrowed};
use super::targets::Targets;
use crate::render::area::{Area, Tile};
use crate::render::effects::{Key, Process, Swatch};
use crate::render::scene::frame::{Action, Step};
use crate::render::scene::item::Item;
use crate::render::scene::outlook::Outlook;
use crate::render::scene::shading::{Ramp, Shading, Stop};
use crate::scene::{Color, Paint, decode_srgb};

/// The thickness of what no zoom makes a hairline of.
const THICK: f64 = 1e9;

/// In pixels: as far as a rasteriser may move a vertex, in any view that a schedule serves.
pub(super) const SNAPPING: f64 = 0.125;

/// The row of a path that is not drawn.
pub(super) const NO_ROW: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Rows {
    pub rows: Vec<Row>,
    /// The row of each path, at its [`path_index`].
    pub path_rows: Vec<u32>,
    pub ramps: Vec<Ramp>,
    pub stops: Vec<Stop>,
    pub swatches: Vec<Swatch>,
    pub processes: Vec<Process>,
    /// The process of each row that has one, and of each key.
    pub pictures: HashMap<u32, usize>,
    known: HashMap<Key, usize>,
    /// Whether the target takes linear values and encodes them itself.
    linear_light: bool,
}

pub(super) fn path_index(item: &Item) -> usize {
    2 * item.path + usize::from(item.is_stroke())
}

/// What a step may touch.
pub(super) fn cover(step: &Step<'_>, outlook: &Outlook) -> Area {
    match &step.action {
        Action::Layer { .. } => Tile::covering(step.area).area(),
        Action::Paint { item, .. } if item.is_stroke() => {
            step.area.grown(outlook.straying() + SNAPPING)
        }
        Action::Paint { .. } => step.area.grown(SNAPPING),
    }
}

impl Rows {
    pub fn new(targets: Targets) -> Self {
        Self {
            rows: Vec::new(),
            path_rows: Vec::new(),
            ramps: Vec::new(),
            stops: Vec::new(),
            swatches: Vec::new(),
            processes: Vec::new(),
            pictures: HashMap::new(),
            known: HashMap::new(),
            linear_light: targets.own.is_srgb(),
        }
    }

    /// The row of a step that is moved by `offset`. It adds any gradient. A layer's lacks its anchor.
    pub fn row(&mut self, step: &Step<'_>, offset: [i16; 2], outlook: &Outlook) -> Row {
        let Area { min, max } = cover(step, outlook);
        let mut row = Row {
            color: [step.opacity; 4],
            cover: [min[0], min[1], max[0], max[1]].map(|edge| edge as f32),
            gradient: [PLAIN, 0],
            offset,
            ..Row::default()
        };
        let Action::Paint {
            item, thickness, ..
        } = step.action
        else {
            return row;
        };
        (row.placement, row.shift) = narrowed(item.placement);
        row.thickness = thickness.clamp(1.0 / THICK, THICK) as f32;
        match &item.paint {
            Paint::Solid(color) => {
                let color = if self.linear_light {
                    in_linear_light(*color)
                } else {
                    *color
                };
                row.color = color.premultiplied().map(|channel| channel * step.opacity);
            }
            Paint::Gradient(gradient) => {
                let to_pixels = outlook.view.to_pixels * item.transform;
                let shading = Shading::new(gradient, to_pixels, step.area.center());
                row.anchor = shading.anchor.map(|at| at as f32);
                row.gradient = [self.ramps.len() as u32, self.stops.len() as u32];
                self.ramps.push(shading.ramp);
                self.stops.extend(shading.stops);
            }
            Paint::Image(_) | Paint::Pattern(_) => row.color = [0.0; 4],
        }
        row
    }

    /// Gives a row the picture of its step's paint, if that has one that shows.
    pub fn picture(&mut self, index: usize, step: &Step<'_>, outlook: &Outlook) {
        let Action::Paint { item, .. } = step.action else {
            return;
        };
        let to_pixels = || outlook.view.to_pixels * item.transform;
        let found = item
            .paint
            .is_pictured()
            .then(|| Process::new(&item.paint, to_pixels(), step.area));
        let Some((process, swatch)) = found.flatten() else {
            return;
        };
        let next = self.processes.len();
        let number = process
            .key
            .map_or(next, |key| *self.known.entry(key).or_insert(next));
        self.processes.extend((number == next).then_some(process));
        self.pictures.insert(index as u32, number);
        let row = &mut self.rows[index];
        (row.color, row.gradient[1]) = ([step.opacity; 4], self.swatches.len() as u32);
        row.anchor = Process::anchor(step.area).map(|at| at as f32);
        self.swatches.push(swatch);
    }

    pub fn assign(&mut self, item: &Item, row: u32) {
        let at = path_index(item);
        (self.path_rows).resize(self.path_rows.len().max(at + 1), NO_ROW);
        self.path_rows[at] = row;
    }
}

fn in_linear_light(color: Color) -> Color {
    Color::new(color.components().map(decode_srgb)).with_alpha(color.alpha())
}

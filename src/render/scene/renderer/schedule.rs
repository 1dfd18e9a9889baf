//! Orders the draws of a frame into passes.
//!
//! Layers are packed side by side on an atlas the size of the view, one atlas for each level of
//! nesting. A pass is broken off only when the atlas below it is full, so the number of passes
//! follows the area of the layers and not their number.

use super::instance::Instance;
use super::pipelines::{Geometry, Recipe, Shader, Stencil};
use crate::math::Affine;
use crate::render::Target;
use crate::render::area::{Area, Tile};
use crate::render::scene::frame::{Action, Step};
use crate::render::scene::framing::Framing;
use crate::render::scene::item::{Item, Kind};
use crate::render::scene::shading::{Ramp, Shading, Stop};
use crate::scene::{Color, Paint};
use crate::style::FillRule;

#[derive(Clone, Copy, Debug)]
pub(super) struct Draw {
    pub recipe: Recipe,
    pub instance: usize,
    /// In the batch that the recipe's geometry names.
    pub path: usize,
    /// The place of the layer that is being painted.
    pub slot: Option<Tile>,
}

/// The two textures of an atlas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pane {
    Content,
    Region,
}

#[derive(Debug)]
pub(super) struct Pass {
    /// How deep its layers are nested; 0 for the caller's pass.
    pub level: usize,
    pub pane: Pane,
    pub starts: bool,
    pub ends: bool,
    pub draws: Vec<Draw>,
}

#[derive(Debug, Default)]
pub(super) struct Schedule {
    /// In the order to run them. The last is the caller's.
    pub passes: Vec<Pass>,
    pub instances: Vec<Instance>,
    pub ramps: Vec<Ramp>,
    pub stops: Vec<Stop>,
}

impl Schedule {
    pub fn new(mut steps: Vec<Step<'_>>, view: &Framing, target: Target) -> Self {
        let mut atlas = Shelves::new(view.size);
        let mut layers = steps
            .iter()
            .filter(|step| matches!(step.action, Action::Layer { .. }));
        // The caller's pass cannot be broken off.
        let fits = layers.all(|layer| atlas.place(Tile::covering(layer.area).size).is_some());
        let painted = steps.iter().map(|step| step.area).reduce(Area::union);
        if let Some(area) = painted.filter(|_| !(fits && target.has_stencil())) {
            let action = Action::Layer {
                content: steps,
                region: None,
            };
            steps = vec![Step {
                area,
                opacity: 1.0,
                action,
            }];
        }
        let mut scheduler = Scheduler {
            schedule: Self::default(),
            view,
            linear_light: target.format.has_srgb_suffix(),
        };
        let whole = Job {
            steps: &steps,
            shift: [0.0; 2],
            slot: None,
        };
        scheduler.paint(&[whole], 0, Pane::Content);
        scheduler.schedule
    }
}

/// Steps to paint, moved by `shift` pixels into `slot`.
#[derive(Clone, Copy)]
struct Job<'a> {
    steps: &'a [Step<'a>],
    shift: [f64; 2],
    slot: Option<Tile>,
}

struct Scheduler<'a> {
    schedule: Schedule,
    view: &'a Framing,
    /// Whether the target takes linear values and encodes them itself.
    linear_light: bool,
}

impl Scheduler<'_> {
    fn paint(&mut self, jobs: &[Job<'_>], level: usize, pane: Pane) {
        let new_pass = |starts| Pass {
            level,
            pane,
            starts,
            ends: false,
            draws: Vec::new(),
        };
        let mut pass = new_pass(true);
        let mut atlas = Shelves::new(self.view.size);
        let mut below = [Vec::new(), Vec::new()];
        for (job, step) in jobs
            .iter()
            .flat_map(|job| job.steps.iter().map(move |step| (job, step)))
        {
            let (content, region) = match &step.action {
                Action::Layer { content, region } => (content, region),
                Action::Paint { item, to_pixels } => {
                    self.item(item, *to_pixels, step, job, &mut pass.draws);
                    continue;
                }
            };
            let pixels = Tile::covering(step.area);
            let slot = loop {
                if let Some(slot) = atlas.place(pixels.size) {
                    break slot;
                }
                self.finish(std::mem::replace(&mut pass, new_pass(false)), &mut below);
                atlas = Shelves::new(self.view.size);
            };
            let shift = [0, 1].map(|i| f64::from(slot.origin[i]) - f64::from(pixels.origin[i]));
            let in_slot = |steps| Job {
                steps,
                shift,
                slot: Some(slot),
            };
            below[0].push(in_slot(content));
            below[1].extend(region.as_deref().map(in_slot));
            let instance = Instance {
                color: [step.opacity; 4],
                anchor: [0, 1].map(|i| (job.shift[i] - shift[i]) as f32),
                ..self.covering(pixels.area(), job)
            };
            let shader = if region.is_some() {
                Shader::ClippedLayer
            } else {
                Shader::Layer
            };
            self.push(
                instance,
                &[(Geometry::Cover, Stencil::Ignore, shader)],
                0,
                job,
                &mut pass.draws,
            );
        }
        self.finish(Pass { ends: true, ..pass }, &mut below);
    }

    /// Schedules a pass after those that paint its layers.
    fn finish(&mut self, pass: Pass, below: &mut [Vec<Job<'_>>; 2]) {
        for (jobs, pane) in below.iter_mut().zip([Pane::Content, Pane::Region]) {
            if !jobs.is_empty() {
                self.paint(&std::mem::take(jobs), pass.level + 1, pane);
            }
        }
        self.schedule.passes.push(pass);
    }

    fn item(
        &mut self,
        item: &Item,
        to_pixels: Affine,
        step: &Step<'_>,
        job: &Job<'_>,
        draws: &mut Vec<Draw>,
    ) {
        let Affine { x, y, offset } = Affine::translation(job.shift) * to_pixels;
        let mut instance = Instance {
            matrix: [x[0], x[1], y[0], y[1]].map(|entry| entry as f32),
            translation: offset.map(|entry| entry as f32),
            color: [step.opacity; 4],
            ..self.covering(step.area.grown(1.0), job)
        };
        let shader = match &item.paint {
            Paint::Solid(color) => {
                let color = if self.linear_light {
                    in_linear_light(*color)
                } else {
                    *color
                };
                instance.color = color.premultiplied().map(|channel| channel * step.opacity);
                Shader::Solid
            }
            Paint::Gradient(gradient) => {
                let shading = Shading::new(
                    gradient,
                    self.view.to_pixels * item.transform,
                    step.area.center(),
                );
                let Schedule { ramps, stops, .. } = &mut self.schedule;
                instance.anchor = [0, 1].map(|i| (shading.anchor[i] + job.shift[i]) as f32);
                instance.gradient = [ramps.len() as u32, stops.len() as u32];
                ramps.push(shading.ramp);
                stops.extend(shading.stops);
                Shader::Gradient
            }
        };
        let count = |stencil| {
            [
                (Geometry::Fill, stencil, Shader::None),
                (Geometry::Cover, Stencil::Consume, shader),
            ]
        };
        let recipes: &[_] = match item.kind {
            Kind::Fill {
                rule: FillRule::NonZero,
                ..
            } => &count(Stencil::Wind),
            Kind::Fill {
                rule: FillRule::EvenOdd,
                ..
            } => &count(Stencil::Toggle),
            // Where an opaque stroke overlaps itself, painting twice does no harm.
            Kind::Stroke(_) if step.is_opaque() => &[(Geometry::Stroke, Stencil::Ignore, shader)],
            Kind::Stroke(_) => &[
                (Geometry::Stroke, Stencil::Mark, Shader::None),
                (Geometry::Stroke, Stencil::Consume, shader),
            ],
        };
        self.push(instance, recipes, item.path, job, draws);
    }

    fn covering(&self, area: Area, job: &Job<'_>) -> Instance {
        let Area { min, max } = Affine::translation(job.shift).bounds(area);
        Instance {
            to_clip: self.view.size.map(|pixels| 2.0 / pixels as f32),
            cover: [min[0], min[1], max[0], max[1]].map(|edge| edge as f32),
            ..Instance::default()
        }
    }

    fn push(
        &mut self,
        instance: Instance,
        recipes: &[(Geometry, Stencil, Shader)],
        path: usize,
        job: &Job<'_>,
        draws: &mut Vec<Draw>,
    ) {
        draws.extend(recipes.iter().map(|&(geometry, stencil, shader)| Draw {
            recipe: Recipe {
                geometry,
                stencil,
                shader,
            },
            instance: self.schedule.instances.len(),
            path,
            slot: job.slot,
        }));
        self.schedule.instances.push(instance);
    }
}

fn in_linear_light(color: Color) -> Color {
    Color::new(color.components().map(crate::scene::decode_srgb)).with_alpha(color.alpha())
}

/// Places rectangles on an atlas in rows, in the order they come.
struct Shelves {
    atlas: [u32; 2],
    next: [u32; 2],
    /// The bottom of the current row.
    bottom: u32,
}

impl Shelves {
    fn new(atlas: [u32; 2]) -> Self {
        Self {
            atlas,
            next: [0; 2],
            bottom: 0,
        }
    }

    /// An empty atlas takes anything up to its own size.
    fn place(&mut self, size: [u32; 2]) -> Option<Tile> {
        if self.next[0] + size[0] > self.atlas[0] {
            self.next = [0, self.bottom];
        }
        let origin = self.next;
        self.next[0] += size[0];
        self.bottom = self.bottom.max(origin[1] + size[1]);
        (self.bottom <= self.atlas[1]).then_some(Tile { origin, size })
    }
}

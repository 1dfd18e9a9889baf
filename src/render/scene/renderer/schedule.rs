//! Orders what a view shows into passes, and each pass into a few draws.
//!
//! Layers are packed side by side on an atlas the size of the view, one atlas for each depth of
//! nesting. A pass is broken off only when the atlas below it is full, so the number of passes
//! follows the area of the layers and not their number. Those that stay within their places are
//! drawn together, as if they were one scene.

use std::ops::Range;

use super::group::{Draw, Group};
use super::instance::Row;
use super::method::Method;
use super::recipe::{Geometry, Recipe, Stencil};
use super::rows::{Rows, SNAPPING, cover};
use super::targets::Targets;
use crate::math::Blend;
use crate::render::area::{Area, Tile};
use crate::render::effects::blend_code;
use crate::render::scene::frame::{Action, Step};
use crate::render::scene::outlook::Outlook;
use crate::render::shelves::Shelves;
use crate::scene::{Mixing, Paint};
use crate::tessellate::levels::{self, Footprint};

/// As far as a pass may be shifted for more samples.
const SHIFTING: f64 = 0.5;

/// A layer gets this many pixels more on each side, if its content then needs no scissor.
const OVERHANG: f64 = 32.0;

/// The two textures of an atlas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pane {
    Content,
    Region,
}

#[derive(Clone, Debug)]
pub(super) struct Pass {
    /// How deep its layers are nested; 0 for the caller's pass.
    pub depth: usize,
    pub pane: Pane,
    pub starts: bool,
    pub ends: bool,
    /// Whether it starts by blending, and so needs a copy of what the passes before it have drawn.
    pub blends: bool,
    /// Those with no scissor come first.
    pub draws: Vec<Draw>,
}

/// The paths of the fills or of the strokes in the order of drawing, and where each group ends.
#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub paths: Vec<u32>,
    pub ends: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Schedule {
    /// In the order to run them. The last is the caller's.
    pub passes: Vec<Pass>,
    pub groups: Vec<Group>,
    pub rows: Rows,
    pub fills: Selection,
    pub strokes: Selection,
}

impl Schedule {
    pub fn new(mut steps: Vec<Step<'_>>, outlook: &Outlook, targets: Targets) -> Self {
        let of = |steps: &[Step<'_>]| {
            let schedule = Self {
                passes: Vec::new(),
                groups: Vec::new(),
                rows: Rows::new(targets),
                fills: Selection::default(),
                strokes: Selection::default(),
            };
            let mut scheduler = Scheduler { schedule, outlook };
            let mut jobs = Jobs::default();
            jobs.add(steps, [0; 2], None);
            scheduler.paint(&jobs, 0, Pane::Content);
            scheduler.schedule
        };
        // The caller's pass cannot be broken off.
        let is_unbroken =
            |own: &Self| own.passes.iter().filter(|pass| pass.depth == 0).count() == 1;
        let direct = (targets.is_direct() || steps.is_empty()).then(|| of(&steps));
        direct.filter(is_unbroken).unwrap_or_else(|| {
            let (area, content) = (outlook.view.area(), std::mem::take(&mut steps));
            of(&[Step {
                area,
                whole_area: area,
                opacity: 1.0,
                action: Action::Layer {
                    content,
                    region: None,
                    mixing: Mixing::Over,
                },
            }])
        })
    }
}

/// A step, and how many pixels it is moved to be in its layer's place on the atlas.
type Moved<'a> = (&'a Step<'a>, [i16; 2]);

/// What is to be painted on one pane.
#[derive(Default)]
struct Jobs<'a> {
    together: Vec<Moved<'a>>,
    scissored: Vec<(Vec<Moved<'a>>, Tile)>,
}

impl<'a> Jobs<'a> {
    fn add(&mut self, steps: &'a [Step<'a>], offset: [i16; 2], scissor: Option<Tile>) {
        let moved = steps.iter().map(|step| (step, offset));
        match scissor {
            Some(tile) => self.scissored.push((moved.collect(), tile)),
            None => self.together.extend(moved),
        }
    }

    fn is_empty(&self) -> bool {
        self.together.is_empty() && self.scissored.is_empty()
    }
}

/// A pass that is being filled, and the layers that must be painted before it.
struct Open<'a> {
    pass: Pass,
    atlas: Shelves,
    below: [Jobs<'a>; 2],
    scissor: Option<Tile>,
}

struct Scheduler<'a> {
    schedule: Schedule,
    outlook: &'a Outlook,
}

impl Scheduler<'_> {
    fn paint(&mut self, jobs: &Jobs<'_>, depth: usize, pane: Pane) {
        let mut open = self.open(depth, pane, true, None);
        let scissored = (jobs.scissored.iter()).map(|(steps, tile)| (steps, Some(*tile)));
        for (steps, scissor) in [(&jobs.together, None)].into_iter().chain(scissored) {
            open.scissor = scissor;
            let groups = levels::groups(&self.footprints(steps), Method::COUNT);
            let (first, paths) = self.add_rows(steps, &groups.order);
            for (key, range) in groups.ranges {
                let method = Method::of(steps[groups.order[range.start] as usize].0);
                if method.geometry() != Geometry::Cover {
                    let rows = first + range.start as u32..first + range.end as u32;
                    self.groups((key, method), rows, &paths[range], &mut open);
                    continue;
                }
                if method == Method::BlendedLayer {
                    self.break_off(&mut open);
                    open.pass.blends = true;
                }
                for place in range {
                    self.layer(
                        steps[groups.order[place] as usize].0,
                        first + place as u32,
                        &mut open,
                    );
                }
            }
        }
        open.pass.ends = true;
        self.finish(open);
    }

    /// Gives the index of the first, and the paths in their order. It reads the steps in their own
    /// order, which is that of their items in memory.
    fn add_rows(&mut self, steps: &[Moved<'_>], order: &[u32]) -> (u32, Vec<u32>) {
        let (mut places, mut paths) = (vec![0; order.len()], vec![0; order.len()]);
        (order.iter().enumerate()).for_each(|(place, &step)| places[step as usize] = place);
        let (first, rows) = (self.schedule.rows.rows.len(), &mut self.schedule.rows);
        rows.rows.resize(first + steps.len(), Row::default());
        for (&(step, offset), place) in steps.iter().zip(places) {
            rows.rows[first + place] = rows.row(step, offset, self.outlook);
            rows.picture(first + place, step, self.outlook);
            if let Action::Paint { item, .. } = step.action {
                rows.assign(item, (first + place) as u32);
                paths[place] = item.path as u32;
            }
        }
        (first as u32, paths)
    }

    fn footprints(&self, steps: &[Moved<'_>]) -> Vec<Footprint> {
        let mut last = None;
        let footprint = |&(step, offset): &Moved<'_>| {
            let method = Method::of(step);
            let color = match &step.action {
                Action::Paint { item, .. } => match item.paint {
                    Paint::Solid(color) => Some((method, color)),
                    _ => None,
                },
                Action::Layer { .. } => None,
            };
            let (Area { min, max }, offset) = (cover(step, self.outlook), offset.map(f64::from));
            Footprint {
                bounds: Area {
                    min: min.plus(offset),
                    max: max.plus(offset),
                },
                kind: method as u32,
                may_overlap: method.may_overlap(),
                is_like_last: std::mem::replace(&mut last, color) == color && color.is_some(),
            }
        };
        steps.iter().map(footprint).collect()
    }

    fn open<'a>(&self, depth: usize, pane: Pane, starts: bool, scissor: Option<Tile>) -> Open<'a> {
        Open {
            pass: Pass {
                depth,
                pane,
                starts,
                ends: false,
                blends: false,
                draws: Vec::new(),
            },
            atlas: Shelves::new(self.outlook.view.size),
            below: Default::default(),
            scissor,
        }
    }

    /// Schedules a pass after those that paint its layers.
    fn finish(&mut self, Open { pass, below, .. }: Open<'_>) {
        for (jobs, pane) in below.iter().zip([Pane::Content, Pane::Region]) {
            if !jobs.is_empty() {
                self.paint(jobs, pass.depth + 1, pane);
            }
        }
        self.schedule.passes.push(pass);
    }

    /// Goes on in another pass.
    fn break_off(&mut self, open: &mut Open<'_>) {
        let next = self.open(open.pass.depth, open.pass.pane, false, open.scissor);
        self.finish(std::mem::replace(open, next));
    }

    /// Whole pixels around a layer's own and all that these steps touch, if they are few more.
    fn room_for<'a>(
        &self,
        pixels: Area,
        steps: impl Iterator<Item = &'a Step<'a>>,
    ) -> Option<Area> {
        let touched = steps
            .map(|step| step.whole_area)
            .fold(Area::EMPTY, Area::union);
        let Area { min, max } = touched
            .grown(self.outlook.straying() + SNAPPING + SHIFTING)
            .union(pixels);
        let room = Area {
            min: min.map(f64::floor),
            max: max.map(f64::ceil),
        };
        let fits =
            self.outlook.view.area().contains(room.size()) && pixels.grown(OVERHANG).holds(room);
        fits.then_some(room)
    }

    fn layer<'a>(&mut self, step: &'a Step<'a>, row: u32, open: &mut Open<'a>) {
        let Action::Layer {
            content,
            region,
            mixing,
        } = &step.action
        else {
            return;
        };
        let pixels = cover(step, self.outlook);
        let room = self.room_for(pixels, content.iter().chain(region.iter().flatten()));
        let held = room.unwrap_or(pixels);
        let slot = loop {
            if let Some(slot) = open.atlas.place(held.size().map(|side| side as u32)) {
                break slot;
            }
            self.break_off(open);
        };
        // No texture has a side past what an `i16` holds.
        let inner = [0, 1].map(|axis| (f64::from(slot.origin[axis]) - held.min[axis]) as i16);
        let scissor = room.is_none().then_some(slot);
        open.below[0].add(content, inner, scissor);
        if let Some(region) = region {
            open.below[1].add(region, inner, scissor);
        }

        let own = &mut self.schedule.rows.rows[row as usize];
        own.anchor = inner.map(|pixels| -f32::from(pixels));
        if let Mixing::Blend(mode) = mixing {
            own.gradient[1] = blend_code(*mode);
        }
        let (recipe, scissor) = (
            Recipe::cover(Stencil::Ignore, Method::of(step).laying()),
            open.scissor,
        );
        match open.pass.draws.last_mut() {
            Some(last) if (last.recipe, last.scissor, last.range.end) == (recipe, scissor, row) => {
                last.range.end += 1;
            }
            _ => open.pass.draws.push(Draw {
                recipe,
                range: row..row + 1,
                scissor,
                picture: None,
            }),
        }
    }

    /// Draws some fills or strokes together, but for where their picture changes.
    fn groups(
        &mut self,
        (key, method): (u32, Method),
        mut rows: Range<u32>,
        mut paths: &[u32],
        open: &mut Open<'_>,
    ) {
        while !rows.is_empty() {
            let pictures = &self.schedule.rows.pictures;
            let picture = pictures.get(&rows.start).copied();
            let count = match pictures.is_empty() {
                true => rows.len(),
                false => rows
                    .clone()
                    .take_while(|row| pictures.get(row).copied() == picture)
                    .count(),
            };
            self.group((key, method, picture), rows.start, &paths[..count], open);
            (rows.start, paths) = (rows.start + count as u32, &paths[count..]);
        }
    }

    /// Their rows start at `first`.
    fn group(
        &mut self,
        kind @ (_, method, _): (u32, Method, Option<usize>),
        first: u32,
        paths: &[u32],
        open: &mut Open<'_>,
    ) {
        let selection = match method.geometry() {
            Geometry::Stroke => &mut self.schedule.strokes,
            _ => &mut self.schedule.fills,
        };
        let mut group = Group::new(kind, selection.ends.len(), first);
        selection.paths.extend(paths);
        selection.ends.push(selection.paths.len());
        let rows = &self.schedule.rows.rows[first as usize..][..paths.len()];
        rows.iter().for_each(|row| group.push(row));
        open.pass.draws.extend(group.draws(open.scissor));
        self.schedule.groups.push(group);
    }
}

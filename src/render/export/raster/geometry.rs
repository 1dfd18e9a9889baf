//! Tessellates some shapes, and turns each step of their frame into a mark.

use std::borrow::Cow;

use super::ink::Workshop;
use super::marks::{Body, Mark};
use super::strands::strands;
use crate::math::Affine;
use crate::render::area::Area;
use crate::render::contours::Contours;
use crate::render::export::portions::{Entry, Excerpt};
use crate::render::scene::frame::{self, Action, Step};
use crate::render::scene::framing::Framing;
use crate::render::scene::item::Kind;
use crate::render::scene::layout::Layout;
use crate::render::scene::outlook::Outlook;
use crate::render::scene::sheet::{Batches, Sheet, Source};
use crate::scene::Scene;
use crate::style::{FillRule, Stroke};
use crate::tessellate::stroke::outline::{contours, flat_turn};
use crate::{Batch, Options, Polyline, Result, StrokeMesh, StrokePoint};

/// A long stroke is outlined in runs of so many triangles, so that a tile can pass over most by their boxes.
const LONGEST_RUN: usize = 256;

pub(super) fn marks(
    entries: &[Entry<'_>],
    view: &Framing,
    workshop: &Workshop,
) -> Result<Vec<Mark<'static>>> {
    let (scene, excerpt) = Excerpt::new(entries)?;
    of_scene(&scene, view, workshop).map_err(|error| excerpt.locate(error))
}

pub(super) fn pack(scene: &Scene, view: &Framing) -> Result<(Layout, Sheet, Batches)> {
    let layout = Layout::new(scene);
    let source = Source {
        layout: &layout,
        shapes: &Vec::from_iter(layout.shapes()),
        find: |index| scene.shapes().get(index),
    };
    let (sheet, batches) = Sheet::new(source, &Outlook::alone(view))?;
    Ok((layout, sheet, batches))
}

pub(super) fn polygons(lines: &[Polyline], to_pixels: Affine) -> Contours {
    let place = |&[x, y, _]: &[f64; 3]| to_pixels.point([x, y]);
    let corners = lines.iter().map(|line| line.points.len()).sum();
    Contours::with_capacity(
        corners,
        lines.iter().map(|line| line.points.iter().map(place)),
    )
}

fn of_scene(scene: &Scene, view: &Framing, workshop: &Workshop) -> Result<Vec<Mark<'static>>> {
    let (layout, sheet, batches) = &pack(scene, view)?;
    let (shapes, outlook) = (&Vec::from_iter(layout.shapes()), &Outlook::alone(view));
    // A unit of either batch is at most a pixel, and the sheet has left out what is not seen.
    let (options, stroked) = (Options::model(view.tolerance), sheet.strokes());
    let pens = stroked
        .iter()
        .filter_map(|item| item.pen(1.0, view.hairline));
    let styles: Vec<Stroke> = pens.map(|pen| pen.style()).collect();
    let backend = workshop.backend;
    let strokes = backend.stroke(&batches.strokes, &styles, &options);
    let geometry = Geometry {
        batch: &batches.fills,
        view,
        workshop,
        to_pixels: sheet.to_pixels(view),
        fills: &backend.flatten(&batches.fills, &options)?,
        strokes: &strokes
            .map_err(|error| error.renumbered(|path| Some(stroked.get(path)?.shape)))?,
    };
    geometry.marks(&frame::steps(sheet, layout, shapes, outlook))
}

struct Geometry<'a> {
    /// That of the fills.
    batch: &'a Batch,
    view: &'a Framing,
    workshop: &'a Workshop,
    /// From the sheet.
    to_pixels: Affine,
    /// One for each chain.
    fills: &'a [Polyline],
    /// One for each path.
    strokes: &'a [StrokeMesh],
}

impl Geometry<'_> {
    fn marks(&self, steps: &[Step<'_>]) -> Result<Vec<Mark<'static>>> {
        let mut marks = Vec::with_capacity(steps.len());
        steps
            .iter()
            .try_for_each(|step| self.add(step, &mut marks))?;
        Ok(marks)
    }

    fn add(&self, step: &Step<'_>, marks: &mut Vec<Mark<'static>>) -> Result<()> {
        let opacity = step.opacity;
        let mark = |area, body| Mark {
            area,
            opacity,
            body,
        };
        let (item, to_pixels) = match &step.action {
            Action::Paint { item, .. } => (item, self.to_pixels * item.placement),
            Action::Layer {
                content,
                region,
                mixing,
            } => {
                let layer = Body::Layer {
                    content: self.marks(content)?,
                    region: region
                        .as_deref()
                        .map(|region| self.marks(region))
                        .transpose()?,
                    mixing: *mixing,
                };
                marks.push(mark(step.area, layer));
                return Ok(());
            }
        };
        let ink = self
            .workshop
            .ink(&item.paint, item.transform, step.area, self.view);
        let ink = ink.map_err(|error| error.renumbered(|_| Some(item.shape)))?;
        let mut add = |contours: Contours, rule| {
            let own = (contours.iter().map(|(_, area)| area)).reduce(Area::union);
            if let Some(area) = own.and_then(|own| own.overlap(step.area)) {
                marks.push(mark(
                    area,
                    Body::Shape(Cow::Owned(contours), rule, ink.clone()),
                ));
            }
        };
        let place = |[x, y, _]: [f64; 3]| to_pixels.point([x, y]);
        if let Kind::Fill(rule, _) = item.kind {
            let lines = &self.fills[self.batch.path_chains(item.path)];
            add(polygons(lines, to_pixels), rule);
            return Ok(());
        }
        let mut add_strips = |strips: &[&[StrokePoint]]| {
            let corners = strips.iter().map(|strip| strip.len()).sum();
            let runs = strips
                .iter()
                .flat_map(|strip| contours(strip, LONGEST_RUN, flat_turn));
            add(
                Contours::with_capacity(corners, runs.map(|run| run.map(place))),
                FillRule::NonZero,
            );
        };
        let mesh = &self.strokes[item.path];
        match step.adds_up() {
            true => strands(mesh).chunks(1).for_each(add_strips),
            false => add_strips(&Vec::from_iter(mesh.strips())),
        }
        Ok(())
    }
}

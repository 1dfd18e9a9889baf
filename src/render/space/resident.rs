//! A 3D picture, and its geometry on the GPU.

use std::sync::Arc;

use wgpu::{Buffer, CommandEncoder};

use super::Space;
use super::lines::Lines;
use crate::gpu::plumbing::{Context, Output, Readback};
use crate::gpu::{Report, Solids, Strokes, Surfaces, Tessellator};
use crate::patch::Patch;
use crate::tessellate::crop::Demand;
use crate::{Camera, Error, Options, PatchBatch, Place, Result};

#[derive(Debug)]
pub(super) struct Resident {
    tessellator: Tessellator,
    space: Space,
    /// Its origin is fixed, so that replacing a patch moves no other.
    whole: PatchBatch,
    /// What is on the GPU in place of `whole`, for a view that is too close for that.
    cropped: Option<PatchBatch>,
    /// The patches have changed since they were cropped.
    is_crop_stale: bool,
    /// The camera and tolerance that the geometry on the GPU is known to suit.
    served: Option<(Camera, f64)>,
    pub surfaces: Surfaces,
    /// The bodies and the colours of their faces, once there have been any.
    pub solids: Option<(Solids, Buffer)>,
    /// The curves and marks, once there have been any.
    pub strokes: Option<Strokes>,
    /// Where each later kind of line starts among the strokes' paths.
    pub line_firsts: [u32; 2],
    are_lines_stale: bool,
    /// The room that the solids and the strokes start with, if the caller has said.
    capacity: Option<u64>,
}

impl Resident {
    pub fn new(tessellator: &Tessellator) -> Result<Self> {
        Ok(Self {
            tessellator: tessellator.clone(),
            space: Space::default(),
            whole: PatchBatch::new(),
            cropped: None,
            is_crop_stale: false,
            served: None,
            surfaces: tessellator.upload_surfaces(&PatchBatch::new())?,
            solids: None,
            strokes: None,
            line_firsts: [0; 2],
            are_lines_stale: false,
            capacity: None,
        })
    }

    pub fn space(&self) -> &Space {
        &self.space
    }

    pub fn set_space(&mut self, space: Space) -> Result<()> {
        let mut whole = PatchBatch::from_patches(&space.patches)?;
        whole.set_origin(whole.origin())?;
        // Once it is packed, the surfaces cannot refuse it.
        whole.packed()?;
        self.set_bodies(&space)?;
        self.surfaces.set_batch(&whole)?;
        (self.space, self.whole) = (space, whole);
        (self.cropped, self.served, self.are_lines_stale) = (None, None, true);
        Ok(())
    }

    fn set_bodies(&mut self, space: &Space) -> Result<()> {
        if space.bodies.is_empty() && self.solids.is_none() {
            return Ok(());
        }
        let palette = self
            .context()
            .storage_with("palette", &[space.palette(), vec![[0; 4]]].concat())?;
        if let Some((solids, own)) = &mut self.solids {
            solids.set_bodies(&space.bodies)?;
            *own = palette;
        } else {
            let mut solids = self.tessellator.upload_solids(&space.bodies)?;
            (self.capacity.iter()).try_for_each(|&vertices| solids.set_capacity(vertices))?;
            self.solids = Some((solids, palette));
        }
        Ok(())
    }

    pub fn place(&mut self, body: usize, transform: [[f64; 4]; 4]) -> Result<()> {
        let missing = || Error::invalid("body index", format!("there is no body {body} among 0"));
        let solids = self.solids_mut().ok_or_else(missing)?;
        solids.place(body, transform)?;
        self.space.bodies[body] = solids.bodies()[body].clone();
        Ok(())
    }

    fn solids(&self) -> Option<&Solids> {
        self.solids.as_ref().map(|(solids, _)| solids)
    }

    fn solids_mut(&mut self) -> Option<&mut Solids> {
        self.solids.as_mut().map(|(solids, _)| solids)
    }

    pub fn set_wireframe(&mut self, wireframe: bool) {
        self.space.wireframe = wireframe;
    }

    pub fn replace(&mut self, index: usize, patch: Patch) -> Result<()> {
        let missing = PatchBatch::no_such_patch(index, self.whole.len());
        let old = self.space.patches.get(index).ok_or(missing)?;
        let kind = |patch: &Patch| (patch.degree(), patch.is_triangular());
        self.whole.replace(index, &patch)?;
        let sent = if self.cropped.is_some() {
            self.whole.packed().map(drop)
        } else if kind(old) == kind(&patch) {
            self.surfaces.update(&self.whole, index..index + 1)
        } else {
            let handle = self.surfaces.handle(index)?;
            let replaced = self.surfaces.replace(handle, std::slice::from_ref(&patch));
            replaced.map_err(|error| match error {
                Error::At { cause, .. } => cause.at(Place::Patch(index)),
                other => other,
            })
        };
        if sent.is_err() {
            return self.whole.replace(index, old).and(sent);
        }
        self.is_crop_stale = self.cropped.is_some();
        let suits = |(camera, tolerance): &(Camera, f64)| {
            Demand::new(camera, *tolerance).is_met_by_patch(&patch, self.whole.origin())
        };
        self.served = (self.served).filter(|view| !self.is_crop_stale && suits(view));
        self.are_lines_stale |= self.space.control_polygons;
        self.space.patches[index] = patch;
        Ok(())
    }

    /// Hands over whatever this view needs that the surfaces and the strokes do not have.
    pub fn serve(&mut self, camera: &Camera, tolerance: f64) -> Result<()> {
        if self.served != Some((*camera, tolerance)) {
            self.served = None;
            self.crop(&Demand::new(camera, tolerance))?;
            self.served = Some((*camera, tolerance));
            self.are_lines_stale |= self.space.vertices;
        }
        if self.are_lines_stale {
            self.set_lines(&Lines::new(
                &self.space,
                &Options::camera(tolerance, camera),
            )?)?;
            self.are_lines_stale = false;
        }
        Ok(())
    }

    fn crop(&mut self, demand: &Demand) -> Result<()> {
        if demand.is_met_by(&self.whole) {
            if self.cropped.is_some() {
                self.surfaces.set_batch(&self.whole)?;
                self.cropped = None;
            }
        } else if self.is_crop_stale || !(self.cropped.iter()).any(|own| demand.is_met_by(own)) {
            let cropped = demand.crop(self.whole.patches())?;
            self.surfaces.set_batch(&cropped)?;
            (self.cropped, self.is_crop_stale) = (Some(cropped), false);
        }
        Ok(())
    }

    fn set_lines(&mut self, lines: &Lines) -> Result<()> {
        if let Some(strokes) = &mut self.strokes {
            strokes.set_batch(&lines.batch, &lines.styles)?;
        } else if !lines.batch.is_empty() {
            let mut strokes = (self.tessellator).upload_strokes(&lines.batch, &lines.styles)?;
            (self.capacity.iter()).try_for_each(|&vertices| strokes.set_capacity(vertices))?;
            self.strokes = Some(strokes);
        }
        self.line_firsts = lines.firsts;
        Ok(())
    }

    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        self.surfaces.set_capacity(vertices)?;
        self.capacity = Some(vertices);
        self.solids_mut()
            .map_or(Ok(()), |solids| solids.set_capacity(vertices))?;
        (self.strokes.iter_mut()).try_for_each(|strokes| strokes.set_capacity(vertices))
    }

    pub fn memory(&self) -> u64 {
        let solids = self
            .solids
            .as_ref()
            .map_or(0, |(solids, palette)| solids.memory() + palette.size());
        self.surfaces.memory() + solids + self.strokes.as_ref().map_or(0, Strokes::memory)
    }
}

impl Output for Resident {
    fn context(&self) -> &Arc<Context> {
        self.surfaces.context()
    }

    fn record(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        self.surfaces.record(encoder, options)?;
        self.solids_mut()
            .map_or(Ok(()), |solids| solids.record(encoder, options))?;
        (self.strokes.iter_mut()).try_for_each(|strokes| strokes.record(encoder, options))
    }

    fn outcome(&self) -> Readback<Report> {
        let strokes = self.strokes.as_ref().map(Strokes::outcome);
        Report::of_all(
            [self.surfaces.outcome()]
                .into_iter()
                .chain(self.solids().map(Solids::outcome))
                .chain(strokes),
        )
    }

    fn anticipate(&mut self, options: &Options, reports: &[Report]) -> Result<bool> {
        let mut resized = self.surfaces.anticipate(options, reports)?;
        resized |= self
            .solids_mut()
            .map_or(Ok(false), |solids| solids.anticipate(options, reports))?;
        if let Some(strokes) = &mut self.strokes {
            resized |= strokes.anticipate(options, reports)?;
        }
        Ok(resized)
    }

    fn revision(&self) -> u64 {
        self.surfaces.revision()
            + self.solids().map_or(0, Solids::revision)
            + self.strokes.as_ref().map_or(0, Strokes::revision)
    }

    fn make_room(&mut self, report: &Report) -> Result<bool> {
        let mut grown = self.surfaces.make_room(report)?;
        grown |= self
            .solids_mut()
            .map_or(Ok(false), |solids| solids.make_room(report))?;
        if let Some(strokes) = &mut self.strokes {
            grown |= strokes.make_room(report)?;
        }
        Ok(grown)
    }

    fn is_hopeless(&self, report: &Report) -> bool {
        self.surfaces.is_hopeless(report)
            || self
                .solids()
                .is_some_and(|solids| solids.is_hopeless(report))
    }
}

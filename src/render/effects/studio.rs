//! Makes the plates of a view on the GPU.
//!
//! The scenes of many plates are drawn side by side on one *page*, by a renderer that the caller has.
//! Textures are used again as soon as they are spent, so only those of the results add up.

use std::collections::HashMap;
use std::sync::Arc;

use wgpu::{BindGroup, CommandEncoder, RenderPass, TextureFormat, TextureView};

use super::passes::{Job, PLATE_FORMAT, Pass, begin};
use super::process::{Input, Work};
use super::{Passes, Process, Swatch};
use crate::Result;
use crate::gpu::plumbing::Context;
use crate::math::Affine;
use crate::render::area::Tile;
use crate::render::attachments::readable;
use crate::render::shelves::Shelves;
use crate::scene::{Bitmap, Scene};

/// Sides are rounded up to a multiple of this, so that a texture serves while a view moves.
const GRAIN: u32 = 64;

/// A page is no larger than this unless a plate is.
const USUAL_PAGE: u32 = 1024;

#[derive(Clone, Debug)]
struct Texture {
    size: [u32; 2],
    view: TextureView,
    bound: BindGroup,
}

impl Texture {
    fn new(context: &Context, format: TextureFormat, size: [u32; 2]) -> Result<Self> {
        let view = readable(context, format, size)?;
        let bound = Passes::bind(context, &view)?;
        Ok(Self { size, view, bound })
    }

    /// Whether it holds a picture of this size, and wastes little.
    fn suits(&self, size: [u32; 2]) -> bool {
        (0..2).all(|axis| (size[axis]..=2 * (size[axis] + GRAIN)).contains(&self.size[axis]))
    }
}

/// A process, and one of its plates.
type Place = (usize, usize);

#[derive(Debug, Default)]
pub(in crate::render) struct Studio {
    processes: Vec<Process>,
    /// Those of the plates that are made and still needed.
    made: HashMap<Place, Texture>,
    /// The first plate that is not.
    next: Place,
    page: Option<Texture>,
    /// Where the plates are on it.
    slots: HashMap<Place, Tile>,
    /// Plates' textures that were left over from the last view, and those that this one has spent.
    spare: [Vec<Texture>; 2],
    /// By the address of the bitmap, which is kept so that no other takes that.
    images: HashMap<usize, (Arc<Bitmap>, Texture)>,
}

impl Studio {
    pub const PAGE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

    /// Takes the processes of a new view.
    pub fn assign(&mut self, processes: Vec<Process>) {
        self.restart();
        self.processes = processes;
        let is_used = |address| {
            (self.processes.iter()).any(|own| own.key.is_some_and(|key| key.0 == address))
        };
        self.images.retain(|address, _| is_used(*address));
        if self.processes.is_empty() {
            *self = Self::default();
        }
    }

    /// Has every plate be made again.
    pub fn restart(&mut self) {
        let is_plate = |own: &Texture| own.view.texture().format() == PLATE_FORMAT;
        let [old, spent] = &mut self.spare;
        *old = self
            .made
            .drain()
            .map(|(_, own)| own)
            .filter(is_plate)
            .chain(spent.drain(..))
            .collect();
        self.next = (0, 0);
    }

    pub fn is_finished(&self) -> bool {
        self.next.0 == self.processes.len()
    }

    /// The last plate of each process, once it is finished.
    pub fn pictures(&self) -> Vec<Option<BindGroup>> {
        let last = |(index, own): (usize, &Process)| {
            Some(self.made.get(&(index, own.plates.len() - 1))?.bound.clone())
        };
        self.processes.iter().enumerate().map(last).collect()
    }

    /// The scene of the next page, in its pixels, and its size. `None` if no more are to be drawn.
    pub fn next_page(&mut self, context: &Context) -> Result<Option<(Scene, [u32; 2])>> {
        let plates = self
            .processes
            .iter()
            .enumerate()
            .flat_map(|(index, process)| {
                (process.plates.iter().enumerate()).map(move |(own, plate)| ((index, own), plate))
            });
        let drawings = plates.filter_map(|(place, plate)| match &plate.work {
            Work::Draw(drawing) if place >= self.next => Some((place, plate.size, drawing)),
            _ => None,
        });
        self.slots.clear();
        let Some(size) = page_size(drawings.clone().map(|(_, size, _)| size)) else {
            return Ok(None);
        };
        let page = match self.page.take().filter(|page| page.suits(size)) {
            Some(page) => self.page.insert(page),
            None => self
                .page
                .insert(Texture::new(context, Self::PAGE_FORMAT, size)?),
        };
        let (mut scene, mut shelves) = (Scene::new(), Shelves::new(page.size));
        for (place, size, drawing) in drawings {
            let Some(slot) = shelves.place(size) else {
                break;
            };
            scene.push_within(
                drawing.scene(slot.area().min)?,
                slot.area(),
                Affine::IDENTITY,
            )?;
            self.slots.insert(place, slot);
        }
        Ok(Some((scene, page.size)))
    }

    /// Has the page drawn, if there is one, and makes the plates up to the first that needs another.
    pub fn develop(
        &mut self,
        context: &Context,
        encoder: &mut CommandEncoder,
        draw: impl FnOnce(&mut RenderPass<'_>),
    ) -> Result<()> {
        if let Some(page) = self.page.as_ref().filter(|_| !self.slots.is_empty()) {
            draw(&mut begin(encoder, &page.view));
        }
        while !self.is_finished() {
            let place @ (process, plate) = self.next;
            let Some(texture) = self.make(context, encoder, place)? else {
                return Ok(());
            };
            self.made.insert(place, texture);
            let spent = self.processes[process].spent_by(plate);
            self.spare[1].extend(spent.filter_map(|own| self.made.remove(&(process, own))));
            let is_last = plate + 1 == self.processes[process].plates.len();
            self.next = if is_last {
                (process + 1, 0)
            } else {
                (process, plate + 1)
            };
        }
        self.spare[0].clear();
        Ok(())
    }

    /// `None` if it waits for a page.
    fn make(
        &mut self,
        context: &Context,
        encoder: &mut CommandEncoder,
        place: Place,
    ) -> Result<Option<Texture>> {
        let plate = &self.processes[place.0].plates[place.1];
        let (size, light) = (plate.size, u32::from(plate.is_linear));
        let read = |input: Option<Input>| {
            input.map(|(own, swatch)| (self.made[&(place.0, own)].clone(), swatch))
        };
        let [mut first, second] = plate.work.inputs().map(read);
        let job = Job {
            second: second.as_ref().map_or_else(Swatch::default, |own| own.1),
            flags: light * (Job::DECODES | Job::ENCODES),
            ..Job::default()
        };
        let blur = |deviations, flags| {
            (
                Pass::Blur,
                Job {
                    deviations,
                    flags,
                    ..job
                },
            )
        };
        let passes = match plate.work {
            Work::Image(ref bitmap) => return self.upload(context, &Arc::clone(bitmap)).map(Some),
            Work::Draw(_) => {
                let Some((page, &slot)) = self.page.clone().zip(self.slots.get(&place)) else {
                    return Ok(None);
                };
                first = Some((page, Swatch::new(slot, Affine::IDENTITY, None, false)));
                vec![(Pass::Copy, job)]
            }
            Work::Copy(_) => vec![(Pass::Copy, job)],
            Work::Blur(_, [x, y]) => {
                let decoding = plate.is_linear.then_some((Pass::Copy, job));
                Vec::from_iter(
                    decoding
                        .into_iter()
                        .chain([blur([x, 0.0], 0), blur([0.0, y], job.flags)]),
                )
            }
            Work::Recolor(_, rows) => vec![(Pass::Recolor, job.recoloring(rows))],
            Work::Composite(_, operator) => vec![(Pass::Composite, job.compositing(operator))],
        };
        let (pipelines, mut latest) = (context.shared(Passes::new)?, None);
        for (pass, job) in passes {
            let target = self.texture(context, size)?;
            // An input that is missing is never seen, so any other texture will do for it.
            let (input, swatch) = match first
                .take()
                .or_else(|| Some((second.clone()?.0, Swatch::default())))
            {
                Some(own) => own,
                None => (
                    Texture::new(context, Self::PAGE_FORMAT, [1; 2])?,
                    Swatch::default(),
                ),
            };
            let inputs = [
                &input.bound,
                second.as_ref().map_or(&input.bound, |own| &own.0.bound),
            ];
            let job = Job {
                first: swatch,
                ..job
            };
            pipelines.record(
                (context, encoder),
                (pass, job, inputs),
                (&target.view, size),
            )?;
            first = Some((target.clone(), Swatch::whole(size)));
            self.spare[1].extend(latest.replace(target));
        }
        Ok(latest)
    }

    fn texture(&mut self, context: &Context, size: [u32; 2]) -> Result<Texture> {
        let take = |spare: &mut Vec<Texture>| {
            Some(spare.swap_remove(spare.iter().position(|own| own.suits(size))?))
        };
        match self.spare.iter_mut().rev().find_map(take) {
            Some(texture) => Ok(texture),
            None => Texture::new(
                context,
                PLATE_FORMAT,
                size.map(|side| side.next_multiple_of(GRAIN)),
            ),
        }
    }

    fn upload(&mut self, context: &Context, bitmap: &Arc<Bitmap>) -> Result<Texture> {
        let address = Arc::as_ptr(bitmap).addr();
        if let Some((_, known)) = self.images.get(&address) {
            return Ok(known.clone());
        }
        let own = Texture::new(context, Self::PAGE_FORMAT, bitmap.size)?;
        let (texture, bytes) = (own.view.texture(), bitmap.texels.as_flattened());
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(4 * bitmap.size[0]),
            ..Default::default()
        };
        context.guard(|| {
            (context.queue).write_texture(texture.as_image_copy(), bytes, layout, texture.size())
        })?;
        self.images
            .insert(address, (Arc::clone(bitmap), own.clone()));
        Ok(own)
    }
}

/// One that holds each of these plates, and all of them if they are small.
fn page_size(sizes: impl Iterator<Item = [u32; 2]>) -> Option<[u32; 2]> {
    let (mut largest, mut area) = ([0; 2], 0.0);
    for size in sizes {
        largest = [0, 1].map(|axis| size[axis].max(largest[axis]));
        area += f64::from(size[0]) * f64::from(size[1]);
    }
    let is_alone = area == f64::from(largest[0]) * f64::from(largest[1]);
    let side = if is_alone {
        0
    } else {
        ((2.0 * area).sqrt() as u32).min(USUAL_PAGE)
    };
    (area > 0.0).then(|| largest.map(|own| own.max(side).next_multiple_of(GRAIN)))
}

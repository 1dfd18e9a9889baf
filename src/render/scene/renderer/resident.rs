//! The curves of a sheet, on the GPU.

use std::sync::Arc;

use wgpu::CommandEncoder;

use crate::gpu::plumbing::{Context, Fault, Output, Readback};
use crate::gpu::store::Store;
use crate::gpu::{Fills, Report, Strokes, Tessellator};
use crate::math::Affine;
use crate::render::scene::figure::Figure;
use crate::render::scene::frame::{Action, Step};
use crate::render::scene::item::{Item, Kind};
use crate::render::scene::sheet::{Batches, Packed, Sheet};
use crate::style::{Stroke, StrokeMode};
use crate::{Batch, Options, Order, Place, Result};

#[derive(Debug)]
pub(super) struct Resident {
    pub fills: Fills,
    pub strokes: Strokes,
    /// What the host knows to be wrong with the frames that are recorded.
    pub fault: Option<Fault>,
}

impl Resident {
    pub fn new(tessellator: &Tessellator) -> Result<Self> {
        let mut fills = tessellator.upload_fills(&Batch::new())?;
        fills.has_covers = false;
        Ok(Self {
            fills,
            strokes: tessellator.upload_strokes(&Batch::new(), &[])?,
            fault: None,
        })
    }

    /// Uploads a new sheet into the room that the last one had.
    pub fn upload(&mut self, sheet: &Sheet, batches: &Batches) -> Result<()> {
        let strokes = sheet.strokes();
        let styles: Vec<_> = strokes
            .iter()
            .filter_map(|item| sheet.style(item))
            .collect();
        self.fills.set_batch(&batches.fills)?;
        self.strokes.set_batch(&batches.strokes, &styles)?;
        // A close view starts with few shapes, and gains some as it pans.
        self.fills.store_mut().keep_spare()?;
        self.strokes.store_mut().keep_spare()?;
        (strokes.iter()).try_for_each(|item| self.place(item, item.path, Affine::IDENTITY))
    }

    /// Gives the path's index. Schedules put paths in order, so it does not matter where it goes.
    pub fn store(
        &mut self,
        Packed {
            chains,
            item,
            style,
        }: &Packed,
        over: Option<Item>,
    ) -> Result<usize> {
        let (fills, strokes) = (&mut self.fills, &mut self.strokes);
        let handle = match (style, &over) {
            (Some(style), None) => strokes.insert(chains, style, Order::Top)?,
            (None, None) => fills.insert(chains, Order::Top)?,
            (Some(style), Some(old)) => {
                let handle = strokes.handle(old.path)?;
                strokes.replace(handle, chains)?;
                strokes.restyle(handle, style).map(|()| handle)?
            }
            (None, Some(old)) => {
                let handle = fills.handle(old.path)?;
                fills.replace(handle, chains).map(|()| handle)?
            }
        };
        let before = over.map_or(Affine::IDENTITY, |old| old.placement);
        (self.place(item, handle.index(), before)).map(|()| handle.index())
    }

    pub fn store_of(&mut self, item: &Item) -> &mut Store {
        match item.is_stroke() {
            true => self.strokes.store_mut(),
            false => self.fills.store_mut(),
        }
    }

    /// Whether the paths that were selected still are as they were.
    pub fn is_seated(&mut self) -> bool {
        self.fills.store_mut().is_seated() && self.strokes.store_mut().is_seated()
    }

    pub fn remove_all(&mut self, mut items: impl Iterator<Item = Item>) -> Result<()> {
        items.try_for_each(|item| match item.is_stroke() {
            true => self.strokes.remove(self.strokes.handle(item.path)?),
            false => self.fills.remove(self.fills.handle(item.path)?),
        })
    }

    /// Averages dashes that have become too fine, restores others, and notes what cannot be drawn.
    /// Says whether any stroke has its width in pixels.
    pub fn attend_to(&mut self, steps: &[Step<'_>], sheet: &Sheet) -> Result<bool> {
        let mut has_pixel_widths = false;
        for step in steps {
            let item = match &step.action {
                Action::Paint { item, .. } => item,
                Action::Layer {
                    content, region, ..
                } => {
                    has_pixel_widths |= self.attend_to(content, sheet)?
                        | self.attend_to(region.as_deref().unwrap_or_default(), sheet)?;
                    continue;
                }
            };
            match &item.kind {
                Kind::Fill(_, Figure::Overwound) => {
                    self.fault
                        .get_or_insert(Fault::Overwound(Place::Path(item.shape)));
                }
                Kind::Fill(..) => {}
                Kind::Stroke(style, _) => {
                    has_pixel_widths |= style.mode() == StrokeMode::Pixels;
                    if !style.dashes().is_empty() {
                        self.dress(item, sheet.style(item))?;
                    }
                }
            }
        }
        Ok(has_pixel_widths)
    }

    /// Gives a stroke's path a style, unless it has that one.
    pub fn dress(&mut self, item: &Item, style: Option<Stroke>) -> Result<()> {
        let Some(style) = style else { return Ok(()) };
        let handle = self.strokes.handle(item.path)?;
        match *self.strokes.style(handle)? == style {
            true => Ok(()),
            false => self.strokes.restyle(handle, &style),
        }
    }

    pub fn place(&mut self, item: &Item, path: usize, before: Affine) -> Result<()> {
        match item.is_stroke() {
            _ if item.placement == before => Ok(()),
            true => (self.strokes).set_transform(path, item.placement.in_space()),
            false => (self.fills).set_transform(path, item.placement.in_space()),
        }
    }

    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        self.fills.set_capacity(vertices)?;
        self.strokes.set_capacity(vertices)
    }

    pub fn memory(&self) -> u64 {
        self.fills.memory() + self.strokes.memory()
    }
}

impl Output for Resident {
    fn context(&self) -> &Arc<Context> {
        self.fills.context()
    }

    fn record(&mut self, encoder: &mut CommandEncoder, options: &Options) -> Result<()> {
        self.fills.record(encoder, options)?;
        self.strokes.record(encoder, options)
    }

    fn outcome(&self) -> Readback<Report> {
        let (all, fault) = (
            [self.fills.outcome(), self.strokes.outcome()],
            self.fault.clone(),
        );
        Report::of_all(all).map(move |report| report.with_fault(fault))
    }

    fn anticipate(&mut self, options: &Options, reports: &[Report]) -> Result<bool> {
        Ok(self.fills.anticipate(options, reports)? | self.strokes.anticipate(options, reports)?)
    }

    fn revision(&self) -> u64 {
        self.fills.revision().max(self.strokes.revision())
    }

    fn make_room(&mut self, report: &Report) -> Result<bool> {
        Ok(self.fills.make_room(report)? | self.strokes.make_room(report)?)
    }
}

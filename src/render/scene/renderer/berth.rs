//! All that is kept for one view and those that follow on from it.

use std::sync::{Arc, Mutex};

use wgpu::CommandEncoder;

use super::itinerary::Itinerary;
use super::ledger::{Ledger, withdraw};
use super::painting::Painter;
use super::resident::Resident;
use super::stack::Stack;
use super::targets::Targets;
use crate::Result;
use crate::gpu::plumbing::{Output, Upkeep};
use crate::gpu::{Pending, Report, Tessellator};
use crate::render::effects::Studio;
use crate::render::scene::framing::Framing;
use crate::render::scene::outlook::Outlook;
use crate::render::scene::sheet::Sheet;
use crate::scene::Shape;

#[derive(Debug)]
pub(super) struct Berth {
    /// After a failure there is none, and the next view makes it anew.
    pub sheet: Option<Sheet>,
    pub resident: Resident,
    pub upkeep: Upkeep,
    pub painter: Painter,
    /// The one that the tables and the resident's groups are for, unless an edit has outdated it.
    pub itinerary: Option<Arc<Itinerary>>,
    /// For an itinerary that can be amended.
    pub ledger: Option<Ledger>,
    /// The views that the last tessellation is fine and wide enough for.
    pub tessellated: Option<Outlook>,
    last_view: Option<Framing>,
    pub targets: Targets,
    /// Whether a new sheet takes all that f32 can hold, or only what is near its view.
    pub takes_all: bool,
    pub tessellator: Tessellator,
    pub studio: Studio,
    pub pages: Pages,
}

/// The drawing of a studio's pages.
#[derive(Debug, Default)]
pub(super) struct Pages {
    /// It draws them one after another.
    pub helper: Option<Box<Berth>>,
    /// The reports on one recording of them all: those to come, and those that have. The lock is only to
    /// be `Sync`.
    pub awaited: Mutex<Vec<Pending<Report>>>,
    pub reports: Vec<Report>,
    pub failed: Option<Report>,
    pub attempts: u32,
    pub is_settled: bool,
}

impl Berth {
    pub fn new(tessellator: &Tessellator, targets: Targets) -> Result<Self> {
        Ok(Self {
            sheet: None,
            resident: Resident::new(tessellator)?,
            upkeep: Upkeep::reusing(),
            painter: Painter::new(tessellator.context())?,
            itinerary: None,
            ledger: None,
            tessellated: None,
            last_view: None,
            targets,
            takes_all: true,
            tessellator: tessellator.clone(),
            studio: Studio::default(),
            pages: Pages::default(),
        })
    }

    pub fn prepare(
        &mut self,
        encoder: &mut CommandEncoder,
        stack: &Stack,
        view: &Framing,
    ) -> Result<()> {
        self.painter.forget();
        let last = self.last_view.replace(*view);
        let itinerary = self.serve(stack, view)?;
        // A view that has come to rest gets a tessellation of its own.
        let serves = |own: &Outlook| own.serves(view) && (last != Some(*view) || own.view == *view);
        let outlook =
            (self.tessellated.filter(serves)).unwrap_or_else(|| itinerary.ahead(last, view));
        self.tessellated = Some(outlook);
        (self.upkeep).prepare(&mut self.resident, encoder, &itinerary.options(&outlook))?;
        self.prepare_pictures(encoder, view)?;
        self.paint_layers(encoder, view)
    }

    pub async fn fit(&mut self, stack: &Stack, view: &Framing) -> Result<Report> {
        let itinerary = self.serve(stack, view)?;
        self.settle(&itinerary, view).await
    }

    /// With a sheet for this view alone. Says whether anything shows.
    pub async fn fit_exactly(&mut self, stack: &Stack, view: &Framing) -> Result<bool> {
        self.sheet = None;
        let itinerary = self.plan(stack, Outlook::alone(view))?;
        let shows = !(self.resident.fills.is_empty() && self.resident.strokes.is_empty());
        if shows {
            self.settle(&itinerary, view).await?;
        }
        Ok(shows)
    }

    pub fn paint_layers(&mut self, encoder: &mut CommandEncoder, view: &Framing) -> Result<()> {
        let Some((itinerary, tessellated)) = self.itinerary.as_ref().zip(self.tessellated) else {
            return Ok(());
        };
        let instances = itinerary.instances(view, &tessellated.view);
        let pictures = self.studio.pictures();
        (self.painter).paint_layers(encoder, &self.resident, itinerary, (&instances, pictures))
    }

    /// That of its helpers too.
    pub fn memory(&self) -> u64 {
        self.resident.memory() + self.pages.helper.as_deref().map_or(0, Self::memory)
    }

    pub fn make_room(&mut self, report: &Report) -> Result<bool> {
        self.upkeep.forget_output();
        self.resident.make_room(report)
    }

    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        self.upkeep.forget_output();
        self.resident.set_capacity(vertices)
    }

    /// Whether it can draw a view with no new schedule.
    pub fn is_ready_for(&self, view: &Framing) -> bool {
        let serves = |own: &Arc<Itinerary>| own.targets == self.targets && own.outlook.serves(view);
        self.itinerary.as_ref().is_some_and(serves)
            && self
                .sheet
                .as_ref()
                .is_some_and(|own| own.is_ready_for(view))
    }

    /// Has shape `index`, which showed as `old`, show as `new`, perhaps elsewhere in the order. What
    /// cannot be changed in place is packed again when a view needs it.
    pub fn change(&mut self, index: usize, old: Option<&Shape>, new: Option<&Shape>) {
        let (Some(sheet), resident) = (&mut self.sheet, &mut self.resident) else {
            return;
        };
        let (items, tables) = (sheet.contents.items(index), &mut self.painter.tables);
        let was_drawn = items.iter().any(|item| tables.row_of(item).is_some());
        let is_near =
            (self.itinerary.as_ref().zip(new)).is_some_and(|(own, new)| own.concerns(new));
        let ledger = self.ledger.as_mut();
        match ledger.filter(|ledger| ledger.takes(index, tables)) {
            _ if !was_drawn && !is_near => {}
            Some(ledger) => {
                (items.iter()).for_each(|item| withdraw(item, resident, tables));
                ledger.waiting.extend(is_near.then_some(index));
            }
            None => (self.itinerary, self.ledger) = (None, None),
        }
        let Some(had) = (old.zip(new)).and_then(|(old, new)| sheet.restyle(index, old, new)) else {
            return sheet.retire(index);
        };
        let changed = (sheet.contents.items(index).iter().zip(had)).try_for_each(|(item, old)| {
            resident.place(item, item.path, old.placement)?;
            resident.dress(item, sheet.style(item))
        });
        // The next view reports the error, if a new sheet has it too.
        self.sheet.take_if(|_| changed.is_err());
    }

    async fn settle(&mut self, itinerary: &Itinerary, view: &Framing) -> Result<Report> {
        self.upkeep.forget_output();
        let outlook = Outlook::alone(view);
        (self.tessellated, self.last_view) = (Some(outlook), Some(*view));
        self.fit_pictures(view).await?;
        self.resident.settle(&itinerary.options(&outlook)).await
    }
}

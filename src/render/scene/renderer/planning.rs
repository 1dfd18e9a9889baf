//! Brings a berth's sheet and itinerary up to date for a view.

use std::sync::Arc;

use super::berth::{Berth, Pages};
use super::itinerary::Itinerary;
use super::ledger::{Desk, Ledger};
use super::rows::Rows;
use super::schedule::Schedule;
use super::stack::Stack;
use crate::Result;
use crate::gpu::plumbing::Output;
use crate::render::scene::frame::{self, Action, Step};
use crate::render::scene::framing::Framing;
use crate::render::scene::outlook::Outlook;
use crate::render::scene::sheet::Sheet;

/// The share of a view's side that a sheet for it alone takes in on each side.
const SURROUND: f64 = 0.5;

/// So many are added one by one to any sheet. If more would double it, it is made anew.
const FEW_SHAPES: usize = 256;

impl Berth {
    pub fn serve(&mut self, stack: &Stack, view: &Framing) -> Result<Arc<Itinerary>> {
        let amended = self.is_ready_for(view).then(|| self.amend(stack)).flatten();
        match amended.filter(|_| self.is_ready_for(view)) {
            Some(itinerary) => Ok(itinerary),
            None => self.plan(stack, Outlook::around(view)),
        }
    }

    /// The itinerary with the edits that are waiting, unless they call for a new one.
    fn amend(&mut self, stack: &Stack) -> Option<Arc<Itinerary>> {
        let Some(mut ledger) = self.ledger.take_if(|ledger| !ledger.waiting.is_empty()) else {
            return self.itinerary.clone();
        };
        let mut itinerary = Arc::unwrap_or_clone(self.itinerary.take()?);
        let mut shapes = std::mem::take(&mut ledger.waiting);
        shapes.retain(|&shape| stack.shown(shape).is_some());
        stack.layout.sort(&mut shapes);
        shapes.dedup();
        if !shapes.iter().all(|&shape| stack.layout.is_plain(shape)) {
            return None;
        }
        let mut sheet = self.sheet.take()?;
        sheet
            .add(stack.source(&shapes), &mut |packed, over| {
                self.resident.store(packed, over)
            })
            .ok()?;
        self.resident.remove_all(sheet.retired.drain()).ok()?;
        let (sheet, outlook) = (&*self.sheet.insert(sheet), &itinerary.outlook);
        let steps = frame::steps(sheet, &stack.layout, &shapes, outlook);
        let (resident, tables) = (&mut self.resident, &mut self.painter.tables);
        itinerary.has_pixel_widths |= resident.attend_to(&steps, sheet).ok()?;
        let is_sound = resident.fault.is_none()
            && resident.is_seated()
            && backdrops(&steps, outlook).is_empty();
        let desk = &mut Desk {
            stack,
            sheet,
            outlook,
            resident,
            tables,
        };
        is_sound.then(|| ledger.enter(&steps, &Rows::new(self.targets), desk))??;
        itinerary.passes[0].draws = ledger.draws();
        (self.ledger, self.tessellated) = (Some(ledger), None);
        Some(Arc::clone(self.itinerary.insert(Arc::new(itinerary))))
    }

    /// Chooses what is tessellated for an outlook, and in what order it is drawn.
    pub fn plan(&mut self, stack: &Stack, mut outlook: Outlook) -> Result<Arc<Itinerary>> {
        (self.itinerary, self.ledger, self.tessellated) = (None, None, None);
        let shapes = stack.in_sight(&outlook.view, outlook.seen());
        let sheet = match self.updated_sheet(stack, &shapes, &outlook) {
            Some(sheet) => sheet,
            None => self.new_sheet(stack, &shapes, &outlook)?,
        };
        let mut steps = frame::steps(&sheet, &stack.layout, &shapes, &outlook);
        let keeps_to_pixels = |step: &Step<'_>| match step.action {
            Action::Paint { item, .. } => item.paint.is_pictured(),
            Action::Layer { .. } => true,
        };
        if !outlook.is_alone() && steps.iter().any(keeps_to_pixels) {
            outlook = Outlook::alone(&outlook.view);
            steps = frame::steps(&sheet, &stack.layout, &shapes, &outlook);
        }
        self.resident.fault = None;
        let has_pixel_widths = self.resident.attend_to(&steps, &sheet)?;
        let is_flat = !outlook.is_alone() && !steps.is_empty() && self.resident.fault.is_none();
        let backdrops = backdrops(&steps, &outlook);
        let schedule = Schedule::new(steps, &outlook, self.targets);
        (self.painter.tables).set_rows(self.resident.context(), &schedule.rows)?;
        let processes = schedule.rows.processes;
        self.pages = Pages {
            helper: self.pages.helper.take().filter(|_| !processes.is_empty()),
            is_settled: processes.is_empty(),
            ..Pages::default()
        };
        self.studio.assign(processes);
        let (fills, strokes) = (schedule.fills, schedule.strokes);
        (self.resident.fills.store_mut()).select(fills.paths, fills.ends)?;
        (self.resident.strokes.store_mut()).select(strokes.paths, strokes.ends)?;
        let itinerary = Itinerary {
            passes: schedule.passes,
            outlook,
            targets: self.targets,
            home: sheet.view,
            has_pixel_widths,
        };
        self.ledger = is_flat.then(|| Ledger::new(schedule.groups, backdrops));
        self.sheet = Some(sheet);
        Ok(Arc::clone(self.itinerary.insert(Arc::new(itinerary))))
    }

    /// The sheet that it has, if that can be made to serve at less cost than a new one.
    fn updated_sheet(
        &mut self,
        stack: &Stack,
        shapes: &[usize],
        outlook: &Outlook,
    ) -> Option<Sheet> {
        let mut sheet = self
            .sheet
            .take()
            .filter(|own| own.is_precise_for(outlook))?;
        let missing = sheet.contents.missing(shapes);
        if missing > sheet.contents.count.max(FEW_SHAPES) {
            return None;
        }
        // Those that have left the view make way, so that panning needs no more room.
        if missing > 0 && !self.takes_all {
            (sheet.contents.others(shapes).into_iter()).for_each(|shape| sheet.retire(shape));
        }
        let store = &mut |packed: &_, over| self.resident.store(packed, over);
        // A new sheet reports the error, if it has it too.
        sheet.update(stack.source(shapes), outlook, store).ok()?;
        let removed = self.resident.remove_all(sheet.retired.drain());
        removed.is_ok().then_some(sheet)
    }

    fn new_sheet(&mut self, stack: &Stack, shapes: &[usize], outlook: &Outlook) -> Result<Sheet> {
        let surround = if self.takes_all {
            f64::INFINITY
        } else {
            SURROUND * outlook.view.side()
        };
        let area = outlook
            .view
            .area()
            .grown(surround)
            .overlap(outlook.within_reach());
        let more =
            (area.filter(|_| !outlook.is_alone())).map(|area| stack.in_sight(&outlook.view, area));
        let (sheet, batches) =
            Sheet::new(stack.source(more.as_deref().unwrap_or(shapes)), outlook)?;
        self.resident.upload(&sheet, &batches).map(|()| sheet)
    }
}

/// The shapes that fill the window, and so may have had others below them left out.
fn backdrops(steps: &[Step<'_>], outlook: &Outlook) -> Vec<usize> {
    let shape = |step: &Step<'_>| match step.action {
        Action::Paint { item, .. } => step.fills(outlook.window).then_some(item.shape),
        Action::Layer { .. } => None,
    };
    steps.iter().filter_map(shape).collect()
}

//! Finds each view a berth.
//!
//! Callers do not name their views. A view that comes back after another is taken to be one of
//! several in each frame, and such views do not take each other's berths. The berth with the
//! most shapes is kept while a view is too close for it, so that zooming out again costs nothing.

use std::collections::VecDeque;

use super::berth::Berth;
use super::targets::Targets;
use crate::Result;
use crate::gpu::{Report, Tessellator};
use crate::math::{Blend, largest};
use crate::render::scene::framing::Framing;
use crate::render::scene::outlook::Outlook;
use crate::scene::Shape;

/// So many views can take turns and each have a berth.
const MOST_VIEWS: usize = 8;

/// A berth that has gone unused for so many views is given up.
const PATIENCE: u64 = 400;

/// A view follows on from one whose corners are within this share of its side.
const DRIFT: f64 = 0.1;

#[derive(Debug)]
struct Tenancy {
    berth: Berth,
    /// The number of the last view that it had, and that view.
    last: Option<(u64, Framing)>,
    /// Whether that view took turns with others.
    takes_turns: bool,
}

#[derive(Debug)]
pub(super) struct Berths {
    tessellator: Tessellator,
    pub targets: Targets,
    /// The last to be used comes first. There is always one.
    tenancies: Vec<Tenancy>,
    /// The last few views, newest first, and how many there have been.
    recent: VecDeque<Framing>,
    count: u64,
    reserved: Option<u64>,
}

impl Berths {
    pub fn new(tessellator: &Tessellator, targets: Targets) -> Result<Self> {
        let mut berths = Self {
            tessellator: tessellator.clone(),
            targets,
            tenancies: Vec::new(),
            recent: VecDeque::new(),
            count: 0,
            reserved: None,
        };
        berths.add().map(|_| berths)
    }

    /// That of the last view.
    pub fn current(&self) -> &Berth {
        &self.tenancies[0].berth
    }

    pub fn current_mut(&mut self) -> &mut Berth {
        &mut self.tenancies[0].berth
    }

    pub fn choose(&mut self, view: &Framing) -> Result<&mut Berth> {
        let targets = self.targets;
        self.all().for_each(|berth| berth.targets = targets);
        let since = self.recent.iter().position(|last| follows(last, view));
        let takes_turns = since.is_some_and(|others| others > 0);
        let chosen = match self.best(view, takes_turns) {
            Some(index) => index,
            None if self.tenancies.len() > MOST_VIEWS => MOST_VIEWS,
            None => self.add()?,
        };
        let is_fullest = chosen == self.fullest();
        self.tenancies[..=chosen].rotate_right(1);
        self.count += 1;
        self.recent.truncate(MOST_VIEWS - 1);
        self.recent.push_front(*view);
        let tenancy = &mut self.tenancies[0];
        (tenancy.last, tenancy.takes_turns) = (Some((self.count, *view)), takes_turns);
        tenancy.berth.takes_all = is_fullest;
        self.retire();
        Ok(self.current_mut())
    }

    pub fn forget_scene(&mut self) {
        self.all().for_each(|berth| berth.sheet = None);
    }

    pub fn change(&mut self, index: usize, old: Option<&Shape>, new: Option<&Shape>) {
        self.all().for_each(|berth| berth.change(index, old, new));
    }

    pub fn make_room(&mut self, report: &Report) -> Result<bool> {
        (self.all()).try_fold(false, |grown, own| Ok(own.make_room(report)? | grown))
    }

    pub fn set_capacity(&mut self, vertices: u64) -> Result<()> {
        (self.all()).try_for_each(|berth| berth.set_capacity(vertices))?;
        self.reserved = Some(vertices);
        Ok(())
    }

    pub fn memory(&self) -> u64 {
        (self.tenancies.iter().map(|tenancy| tenancy.berth.memory())).sum()
    }

    fn all(&mut self) -> impl Iterator<Item = &mut Berth> {
        self.tenancies.iter_mut().map(|tenancy| &mut tenancy.berth)
    }

    fn add(&mut self) -> Result<usize> {
        let mut berth = Berth::new(&self.tessellator, self.targets)?;
        if let Some(vertices) = self.reserved {
            berth.set_capacity(vertices)?;
        }
        self.tenancies.push(Tenancy {
            berth,
            last: None,
            takes_turns: false,
        });
        Ok(self.tenancies.len() - 1)
    }

    /// `None` if the view needs a new one.
    fn best(&self, view: &Framing, takes_turns: bool) -> Option<usize> {
        let is_taken = |tenancy: &Tenancy| {
            tenancy.last.is_some_and(|(number, last)| {
                // Of two views that have met at one berth, the wider has more use for it.
                let has_claim =
                    tenancy.takes_turns || (takes_turns && last.towards(view).stretch() >= 1.0);
                has_claim && self.count - number < MOST_VIEWS as u64 && !follows(&last, view)
            })
        };
        let mut free = (0..self.tenancies.len()).filter(|&index| !is_taken(&self.tenancies[index]));
        let berth = |index: usize| &self.tenancies[index].berth;
        if let Some(ready) = free.clone().find(|&index| berth(index).is_ready_for(view)) {
            return Some(ready);
        }
        let (outlook, fullest) = (Outlook::around(view), self.fullest());
        let sheet = |index: usize| berth(index).sheet.as_ref();
        let precise = (free.clone())
            .filter(|&index| sheet(index).is_some_and(|own| own.is_precise_for(&outlook)));
        // The fullest is made anew only for a view that is about as wide as its own.
        let is_spare = |&index: &usize| {
            index != fullest
                || sheet(index).is_none_or(|own| own.view.towards(view).stretch() <= 2.0)
        };
        (precise.rev().max_by_key(|&index| self.shapes(index))).or_else(|| free.find(is_spare))
    }

    fn shapes(&self, index: usize) -> usize {
        (self.tenancies[index].berth.sheet.as_ref()).map_or(0, |sheet| sheet.contents.count)
    }

    fn fullest(&self) -> usize {
        let all = (0..self.tenancies.len()).rev();
        all.max_by_key(|&index| self.shapes(index)).unwrap_or(0)
    }

    fn retire(&mut self) {
        let (fullest, count) = (self.fullest(), self.count);
        let mut indices = 0..;
        self.tenancies.retain_mut(|tenancy| {
            let idle = tenancy.last.map_or(0, |(number, _)| count - number);
            if idle > MOST_VIEWS as u64 {
                tenancy.berth.painter.rest();
            }
            indices.next() == Some(fullest) || idle < PATIENCE
        });
    }
}

fn follows(last: &Framing, view: &Framing) -> bool {
    let (area, moved) = (view.area(), last.towards(view).bounds(last.area()));
    let drift = largest(moved.min.minus(area.min)).max(largest(moved.max.minus(area.max)));
    last.size == view.size && drift <= DRIFT * view.side()
}

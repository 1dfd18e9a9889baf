//! Sizes output buffers, and divides a part whose output no binding could hold.

use std::ops::Range;

use super::report::{Fault, Report};
use super::room::{Allotment, Owner, Room};
use crate::batch::check_vertices;
use crate::{Error, Result};

/// An estimate above this waits for the true count, which may yet pass the limit.
const MAX_GUESSED_VERTICES: u64 = 1 << 23;

/// Output that is held in parts, each for a run of the input and within one set of bindings.
pub(crate) trait Divided {
    fn owner(&self) -> Owner;

    /// The parts, in order.
    fn allotments(&self) -> Vec<Allotment>;

    /// The most that one part for these items can hold.
    fn most(&self, items: &Range<usize>) -> Room;

    /// A place inside the items, at or near `wanted`, where one part may end and another begin.
    fn boundary(&self, items: &Range<usize>, wanted: usize) -> Option<usize>;

    /// The error for items that need more than [`Self::most`], and have no boundary.
    fn too_large(&self, items: &Range<usize>, needed: Room) -> Error;

    /// Makes parts in place of the whole parts that have the same items. On failure, those stay.
    fn replace_parts(&mut self, new: Vec<Allotment>) -> Result<()>;

    /// Refuses a total that is past the limits.
    fn check_total(&self, total: Room) -> Result<()> {
        check_vertices(total.vertices)
    }

    /// Enlarges the parts that a report found too small, and says whether there were any.
    fn enlarge(&mut self, report: &Report) -> Result<bool> {
        let needs = report.needs_of(self.owner());
        let mut total = Room::default();
        for need in needs.clone() {
            if let Some(fault @ Fault::TooManySteps(_)) = &need.fault {
                return Err(fault.error());
            }
            total = total.combine(need.needed, u64::saturating_add);
        }
        self.check_total(total)?;
        let (parts, mut grown) = (self.allotments(), false);
        for need in needs {
            // A part that has been divided since must be measured again.
            let Some(part) = parts.iter().find(|part| part.items == need.part.items) else {
                continue;
            };
            let (items, mut needed) = (part.items.clone(), need.needed);
            if !self.most(&items).holds(needed) && self.cut(&items, 2).is_none() {
                return Err(self.too_large(&items, needed));
            }
            if needed.records > need.part.room.records && needed.vertices > MAX_GUESSED_VERTICES {
                needed.vertices = 0;
            }
            if !part.room.holds(needed) {
                let room = part.room.enlarged(needed);
                self.replace_parts(self.divide(&Allotment { items, room }))?;
                grown = true;
            }
        }
        Ok(grown)
    }

    /// Replaces all the parts with ones that hold `room` together, and cross the end of no run.
    fn reserve(&mut self, runs: &[Range<usize>], room: Room) -> Result<()> {
        check_vertices(room.vertices)?;
        let items = 0..runs.last().map_or(0, |last| last.end);
        let all = Allotment { items, room };
        let parts = runs.iter().map(|run| self.divide(&all.share(run.clone())));
        self.replace_parts(parts.flatten().collect())
    }

    /// As few parts as hold what is wanted, if the items' needs are even.
    fn divide(&self, wanted: &Allotment) -> Vec<Allotment> {
        let mut parts = Vec::new();
        let mut rest = wanted.items.clone();
        while !rest.is_empty() {
            let most = self.most(&rest);
            let counts = wanted.share(rest.clone()).room.combine(most, u64::div_ceil);
            let end = self.cut(&rest, counts.vertices.max(counts.records) as usize);
            let mut part = wanted.share(rest.start..end.unwrap_or(rest.end));
            part.room = part.room.combine(most, u64::min);
            rest.start = part.items.end;
            parts.push(part);
        }
        parts
    }

    /// Where the first of `count` about equal runs ends, if the items can be divided.
    fn cut(&self, items: &Range<usize>, count: usize) -> Option<usize> {
        let wanted = || items.start + (items.len() / count).max(1);
        (count > 1 && items.len() > 1).then(|| self.boundary(items, wanted()))?
    }
}

/// Puts `new` in place of the parts that have the same items.
pub(crate) fn splice<P>(parts: &mut Vec<P>, new: Vec<P>, items: impl Fn(&P) -> Range<usize>) {
    let (Some(first), Some(last)) = (new.first().map(&items), new.last().map(&items)) else {
        return;
    };
    let start = parts.partition_point(|part| items(part).start < first.start);
    let end = parts.partition_point(|part| items(part).start < last.end);
    parts.splice(start..end, new);
}

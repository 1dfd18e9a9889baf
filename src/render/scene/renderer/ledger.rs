//! Amends a schedule that has no layers, at a cost that follows the edit and what it overlaps.
//!
//! A fill or stroke that is added takes the lowest key above the earlier ones that it overlaps. The
//! later ones that are then no higher are moved in the same way. Each goes to the end of an *annex*:
//! a group with room to spare, drawn after the others of its key.

use std::collections::{BTreeMap, BTreeSet};

use super::group::{Draw, Group};
use super::instance::Row;
use super::method::Method;
use super::resident::Resident;
use super::rows::Rows;
use super::stack::Stack;
use super::tables::Tables;
use crate::gpu::plumbing::Output;
use crate::gpu::store::Annex;
use crate::render::scene::frame::{Action, Step};
use crate::render::scene::item::Item;
use crate::render::scene::outlook::Outlook;
use crate::render::scene::sheet::Sheet;
use crate::tessellate::levels::lowest_key;

/// An annex has room for an eighth of what its key already has, and for this many.
const LEAST_ANNEX: usize = 8;

/// There may be as many annexes as there were groups, and this many more.
const SPARE_ANNEXES: usize = 32;

/// A new schedule is quicker than looking at more neighbours than there are rows, and this many.
const SPARE_NEIGHBOURS: usize = 4096;

#[derive(Debug)]
pub(super) struct Ledger {
    /// In the order of their rows.
    groups: Vec<Group>,
    most_groups: usize,
    keys: BTreeMap<u32, Holding>,
    /// The shapes that are still to be entered.
    pub waiting: Vec<usize>,
    /// The shapes that may hide others, which were left out.
    backdrops: Vec<usize>,
}

/// What is drawn at one key.
#[derive(Debug, Default)]
struct Holding {
    rows: usize,
    /// Its last annex, with the index of its group and the end of its room for rows.
    annex: Option<(Annex, usize, u32)>,
}

/// What a schedule was made from, and into.
pub(super) struct Desk<'a> {
    pub stack: &'a Stack,
    pub sheet: &'a Sheet,
    pub outlook: &'a Outlook,
    pub resident: &'a mut Resident,
    pub tables: &'a mut Tables,
}

impl Ledger {
    pub fn new(groups: Vec<Group>, backdrops: Vec<usize>) -> Self {
        let mut keys = BTreeMap::<u32, Holding>::new();
        (groups.iter())
            .for_each(|group| keys.entry(group.key).or_default().rows += group.rows.len());
        Self {
            most_groups: 2 * groups.len() + SPARE_ANNEXES,
            keys,
            groups,
            waiting: Vec::new(),
            backdrops,
        }
    }

    pub fn draws(&self) -> Vec<Draw> {
        let mut groups: Vec<_> = self.groups.iter().collect();
        groups.sort_by_key(|group| group.key);
        groups
            .into_iter()
            .flat_map(|group| group.draws(None))
            .collect()
    }

    /// Whether it can take an edit of this shape, and would be quicker than a new schedule.
    pub fn takes(&self, shape: usize, tables: &Tables) -> bool {
        !self.backdrops.contains(&shape)
            && self.waiting.len() <= LEAST_ANNEX + tables.row_count() / 32
    }

    /// Enters the steps of some shapes, none of whose items is in the schedule. `None` if that
    /// takes too much time or room, and the schedule is then spoilt.
    pub fn enter(&mut self, steps: &[Step<'_>], blank: &Rows, desk: &mut Desk<'_>) -> Option<()> {
        let (stack, sheet) = (desk.stack, desk.sheet);
        let place = |item: &Item| {
            let mut items = sheet.contents.items(item.shape).iter();
            let index = items.position(|other| std::ptr::eq(other, item));
            (stack.layout.key(item.shape), index.unwrap_or(0), item.shape)
        };
        let mut new = BTreeMap::new();
        for step in steps {
            let Action::Paint { item, .. } = step.action else {
                return None;
            };
            let mut rows = blank.clone();
            let row = rows.row(step, [0; 2], desk.outlook);
            let row = desk
                .tables
                .adopt(desk.resident.context(), row, &rows)
                .ok()?;
            new.insert(place(item), (row, Method::of(step)));
        }
        let mut queue: BTreeSet<_> = new.keys().copied().collect();
        let mut budget = desk.tables.row_count() + SPARE_NEIGHBOURS;
        while let Some(own @ (_, index, shape)) = queue.pop_first() {
            let item = &sheet.contents.items(shape)[index];
            // An annex binds no picture.
            if item.paint.is_pictured() {
                return None;
            }
            let (row, method) = new.remove(&own).or_else(|| {
                let at = desk.tables.row_of(item)?;
                Some((desk.tables.row(at), self.group_of(at).method))
            })?;
            withdraw(item, desk.resident, desk.tables);
            let area = row.cover().grown(desk.outlook.straying());
            let near = stack.in_sight(&desk.outlook.view, area);
            budget = budget.checked_sub(near.len())?;
            let (mut height, mut later) = (0, Vec::new());
            for other in near.iter().flat_map(|&shape| sheet.contents.items(shape)) {
                let overlaps = |&at: &u32| desk.tables.row(at).cover().intersects(&row.cover());
                if let Some(at) = desk.tables.row_of(other).filter(overlaps) {
                    match (place(other), self.group_of(at).key) {
                        (place, key) if place < own => height = height.max(key + 1),
                        later_one => later.push(later_one),
                    }
                }
            }
            let key = lowest_key(height, method as u32, Method::COUNT, method.may_overlap());
            self.append(item, row, (key, method), desk)?;
            queue
                .extend((later.into_iter().filter(|(_, own)| *own <= key)).map(|(place, _)| place));
        }
        Some(())
    }

    fn group_of(&self, row: u32) -> &Group {
        &self.groups[self.groups.partition_point(|group| group.rows.start <= row) - 1]
    }

    fn append(
        &mut self,
        item: &Item,
        row: Row,
        (key, method): (u32, Method),
        desk: &mut Desk<'_>,
    ) -> Option<()> {
        let (context, holding) = (
            desk.resident.context().clone(),
            self.keys.entry(key).or_default(),
        );
        let store = desk.resident.store_of(item);
        // A cover is a box in the view, and may reach past the one in the scene that finds neighbours.
        let is_clear = |group: &Group| {
            let meets = |at| desk.tables.row(at).cover().intersects(&row.cover());
            !(method.has_cover() && group.rows.clone().any(meets))
        };
        let mut joined = holding.annex.as_mut().and_then(|(annex, index, end)| {
            let group = &self.groups[*index];
            (group.rows.end < *end && is_clear(group) && store.join(item.path, annex))
                .then_some(*index)
        });
        if joined.is_none() && self.groups.len() < self.most_groups {
            let room = holding.rows / 8 + LEAST_ANNEX;
            let mut annex = store.annex(item.path, room)?;
            let rows = desk.tables.reserve_rows(&context, room).ok()?;
            joined = store
                .join(item.path, &mut annex)
                .then_some(self.groups.len());
            self.groups
                .push(Group::new((key, method, None), annex.group, rows.start));
            holding.annex = Some((annex, joined?, rows.end));
        }
        let group = &mut self.groups[joined?];
        desk.tables.put(&context, item, group.rows.end, row).ok()?;
        group.push(&row);
        holding.rows += 1;
        Some(())
    }
}

/// Takes an item out of the schedule, if it is there.
pub(super) fn withdraw(item: &Item, resident: &mut Resident, tables: &mut Tables) {
    if tables.take(item) {
        resident.store_of(item).deselect(item.path);
    }
}

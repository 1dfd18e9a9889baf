//! What each shape of a layout has come to, and which must be packed again.

use std::collections::{BTreeSet, HashSet};

use super::pack::Packed;
use super::packer::{Packer, Validity};
use crate::render::scene::item::Item;
use crate::render::scene::layout::{Clip, Layout};
use crate::scene::{Color, Shape};
use crate::{Place, Result};

/// Some shapes of a layout, from the bottom up, and where to find them.
pub(crate) struct Source<'a, F> {
    pub layout: &'a Layout,
    pub shapes: &'a [usize],
    pub find: F,
}

#[derive(Debug, Default)]
pub(crate) struct Contents {
    shapes: Vec<Option<Entry>>,
    pub clips: Vec<Contents>,
    /// How many shapes have an entry.
    pub count: usize,
}

#[derive(Debug)]
pub(super) struct Entry {
    /// From the bottom up.
    pub items: Vec<Item>,
    pub validity: Validity,
}

/// Stores a path, over that of a retired item of its kind if there is one, and gives its index.
pub(crate) type Store<'a> = dyn FnMut(&Packed, Option<Item>) -> Result<usize> + 'a;

/// Items that are drawn no more, and whose paths are still stored: the fills, and the strokes.
#[derive(Debug, Default)]
pub(crate) struct Retired([Vec<Item>; 2]);

impl Retired {
    pub fn add(&mut self, items: Vec<Item>) {
        (items.into_iter()).for_each(|item| self.0[usize::from(item.is_stroke())].push(item));
    }

    pub fn drain(&mut self) -> impl Iterator<Item = Item> {
        self.0.iter_mut().flat_map(|items| items.drain(..))
    }
}

/// What an update works with, and what it has found.
pub(super) struct Changes<'a, 's> {
    pub packer: &'a Packer,
    pub store: &'a mut Store<'s>,
    pub retired: &'a mut Retired,
    pub follows_zoom: bool,
}

impl Contents {
    pub fn items(&self, shape: usize) -> &[Item] {
        self.entry(shape).map_or(&[], |entry| &entry.items)
    }

    pub fn all_items(&self) -> impl Iterator<Item = &Item> {
        let mut waiting = vec![self];
        let all = std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(&next.clips);
            Some(next.shapes.iter().flatten())
        });
        all.flatten().flat_map(|entry| &entry.items)
    }

    /// How many of these shapes have no entry.
    pub fn missing(&self, shapes: &[usize]) -> usize {
        (shapes.iter().filter(|&&shape| self.entry(shape).is_none())).count()
    }

    /// The shapes that have an entry, and are not among these.
    pub fn others(&self, shapes: &[usize]) -> Vec<usize> {
        let kept: HashSet<_> = shapes.iter().collect();
        let is_other = |shape: &usize| self.shapes[*shape].is_some() && !kept.contains(shape);
        (0..self.shapes.len()).filter(is_other).collect()
    }

    /// Takes a shape out, and gives back the items that it had.
    pub(super) fn remove(&mut self, shape: usize) -> Vec<Item> {
        let entry = self.shapes.get_mut(shape).and_then(Option::take);
        self.count -= usize::from(entry.is_some());
        entry.map_or_else(Vec::new, |entry| entry.items)
    }

    pub(super) fn entry(&self, shape: usize) -> Option<&Entry> {
        self.shapes.get(shape)?.as_ref()
    }

    pub(super) fn set(&mut self, shape: usize, entry: Entry) -> Vec<Item> {
        let old = self.remove(shape);
        (self.shapes).resize_with(self.shapes.len().max(shape + 1), || None);
        (self.shapes[shape], self.count) = (Some(entry), self.count + 1);
        old
    }

    pub(super) fn update<'a>(
        &mut self,
        source: Source<'a, impl Fn(usize) -> Option<&'a Shape>>,
        is_region: bool,
        changes: &mut Changes<'_, '_>,
    ) -> Result<()> {
        let mut clips = BTreeSet::<usize>::new();
        for &index in source.shapes {
            clips.extend(source.layout.clips_of(index));
            let known = self.entry(index).map(|entry| &entry.validity);
            if let Some(validity) = known.filter(|known| changes.packer.accepts(known)) {
                changes.follows_zoom |= validity.follows_zoom();
            } else if let Some(shape) = (source.find)(index) {
                changes.retired.add(self.remove(index));
                let entry = pack(shape, index, is_region, changes);
                let entry = entry.map_err(|error| error.at(Place::Path(index)))?;
                changes.follows_zoom |= entry.validity.follows_zoom();
                self.set(index, entry);
            }
        }
        (self.clips).resize_with(source.layout.clips.len(), Self::default);
        for clip in clips {
            let own = &source.layout.clips[clip];
            self.clips[clip].update_clip(own, is_region || !own.is_mask, changes)?;
        }
        Ok(())
    }

    fn update_clip(
        &mut self,
        clip: &Clip,
        is_region: bool,
        changes: &mut Changes<'_, '_>,
    ) -> Result<()> {
        let source = Source {
            layout: &clip.layout,
            shapes: &Vec::from_iter(clip.layout.shapes()),
            find: |index| clip.scene.shapes().get(index),
        };
        self.update(source, is_region, changes)
    }
}

fn pack(
    shape: &Shape,
    index: usize,
    is_region: bool,
    changes: &mut Changes<'_, '_>,
) -> Result<Entry> {
    let (paths, validity) = changes.packer.pack(shape)?;
    let mut items = Vec::with_capacity(paths.len());
    for mut packed in paths {
        let over = changes.retired.0[usize::from(packed.item.is_stroke())].pop();
        (packed.item.path, packed.item.shape) = ((changes.store)(&packed, over)?, index);
        if is_region {
            packed.item.paint = Color::WHITE.into();
        }
        items.push(packed.item);
    }
    Ok(Entry { items, validity })
}

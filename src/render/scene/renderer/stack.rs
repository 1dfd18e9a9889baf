//! A renderer's shapes, by handle and in painting order.

use std::ops::Range;
use std::sync::OnceLock;

use crate::batch::{Serial, Slab};
use crate::render::area::Area;
use crate::render::scene::framing::Framing;
use crate::render::scene::layout::{Layout, Link};
use crate::render::scene::outlook::LEAST_ZOOM;
use crate::render::scene::sheet::Source;
use crate::scene::{Candidate, Index, Scene, Shape};
use crate::{Error, Handle, Order, Place, Result};

#[derive(Debug)]
struct Member {
    shape: Shape,
    is_visible: bool,
}

#[derive(Debug)]
pub(super) struct Stack {
    pub layout: Layout,
    members: Slab<Member>,
    /// Made when asked for.
    scene: OnceLock<Scene>,
    /// Of the visible shapes. It is made when first needed, and then follows every edit.
    index: OnceLock<Index>,
    /// Whether a shape's index may differ from its place in that scene.
    is_rearranged: bool,
    /// The indices of the shapes that stand in for filtered groups. The caller never sees them.
    stand_ins: Range<usize>,
    /// The filtered group of each, and whether that has been edited since it was made.
    filters: Vec<(usize, bool)>,
}

impl Stack {
    pub fn new(scene: Scene) -> Self {
        let mut layout = Layout::new(&scene);
        let (groups, mut shapes) = (layout.filtered_groups(), scene.into_shapes());
        let stand_ins = shapes.len()..shapes.len() + groups.len();
        for &(filter, place) in &groups {
            shapes.push(layout.stand_in(filter, |index| shapes.get(index)));
            layout.put_below(shapes.len() - 1, place);
        }
        let members = shapes.into_iter().map(|shape| Member {
            shape,
            is_visible: true,
        });
        Self {
            layout,
            members: Slab::new(Serial::unique(), members),
            scene: OnceLock::new(),
            index: OnceLock::new(),
            is_rearranged: false,
            stand_ins,
            filters: groups.iter().map(|&(filter, _)| (filter, false)).collect(),
        }
    }

    /// Makes the stand-ins of edited groups anew. Gives the index of each, and what it was.
    pub fn renew_stand_ins(&mut self) -> Result<Vec<(usize, Shape)>> {
        let mut renewed = Vec::new();
        for (own, index) in self.stand_ins.clone().enumerate() {
            let (filter, is_edited) = &mut self.filters[own];
            if let (filter, true, Some((handle, _))) =
                (*filter, std::mem::take(is_edited), self.members.at(index))
            {
                let new = self.layout.stand_in(filter, |index| self.shown(index));
                let old = std::mem::replace(&mut self.members.get_mut(handle)?.shape, new);
                self.reindex(index, Some(&old));
                renewed.push((index, old));
            }
        }
        Ok(renewed)
    }

    /// Notes that the filtered group round a shape, if there is one, has changed.
    fn touch(&mut self, shape: usize) {
        if let Some(filter) = self.layout.filter_of(shape) {
            let own = self.filters.partition_point(|own| own.0 < filter);
            self.filters[own].1 = true;
        }
    }

    pub fn scene(&self) -> &Scene {
        (self.scene).get_or_init(|| self.layout.scene(|index| self.shown(index)))
    }

    /// The shape with this index, if there is one and it is not hidden.
    pub fn shown(&self, index: usize) -> Option<&Shape> {
        let (_, member) = self.members.at(index)?;
        member.is_visible.then_some(&member.shape)
    }

    /// Every visible shape whose paint may reach an area of the scene, from the bottom up, when a
    /// pixel is at most `pixel` long in the scene and hairlines are at most a pixel wide.
    fn near(&self, area: Area, pixel: f64) -> Vec<usize> {
        let index = self.index.get_or_init(|| {
            let shapes = self.layout.shapes();
            Index::new(shapes.filter_map(|index| Some((index, self.shown(index)?))))
        });
        let mut near = index.near(area, pixel);
        self.layout.sort(&mut near);
        near
    }

    /// Those that may show in an area of a view's pixels, in that view or one a little further out.
    pub fn in_sight(&self, view: &Framing, area: Area) -> Vec<usize> {
        let from_pixels = view.to_scene();
        let pixel = from_pixels.stretch() / LEAST_ZOOM;
        let mut near = self.near(from_pixels.bounds(area.grown(1.0)), pixel);
        if !self.filters.is_empty() {
            near.retain(|&shape| self.layout.filter_of(shape).is_none());
        }
        near
    }

    pub fn source<'a>(
        &'a self,
        shapes: &'a [usize],
    ) -> Source<'a, impl Fn(usize) -> Option<&'a Shape>> {
        Source {
            layout: &self.layout,
            shapes,
            find: |index| self.shown(index),
        }
    }

    /// What [`Self::near`] finds, with the clips.
    pub fn candidates(&self, area: Area, pixel: f64) -> Vec<Candidate<'_>> {
        let candidate = |index| {
            Some(Candidate {
                index,
                shape: self.shown(index)?,
                clips: (self.layout.clips_of(index).iter())
                    .map(|&clip| &self.layout.clips[clip].scene)
                    .collect(),
            })
        };
        let near = self.near(area, pixel).into_iter();
        near.filter(|index| !self.stand_ins.contains(index))
            .filter_map(candidate)
            .collect()
    }

    pub fn shape(&self, handle: Handle) -> Result<&Shape> {
        Ok(&self.members.get(handle)?.shape)
    }

    pub fn handle(&self, index: usize) -> Result<Handle> {
        let found = self.members.at(index).map(|(handle, _)| handle);
        found
            .filter(|_| !self.stand_ins.contains(&index))
            .ok_or_else(|| {
                let reason = format!(
                    "{index} is none of the scene's {} shapes",
                    self.members.len() - self.stand_ins.len()
                );
                Error::invalid("shape index", reason)
            })
    }

    pub fn handles(&self) -> impl Iterator<Item = Handle> {
        (self.layout.shapes()).filter_map(|index| self.handle(index).ok())
    }

    pub fn insert(&mut self, shape: Shape, order: Order) -> Result<Handle> {
        let above = self.link_above(order)?;
        shape.check()?;
        let handle = self.members.insert(Member {
            shape,
            is_visible: true,
        });
        self.rearranged().put_below(handle.index(), above);
        self.reindex(handle.index(), None);
        Ok(handle)
    }

    /// Gives back the old shape.
    pub fn replace(&mut self, handle: Handle, shape: Shape) -> Result<Shape> {
        let (index, member) = (handle.index(), self.members.get_mut(handle)?);
        shape
            .check()
            .map_err(|error| error.at(Place::Path(index)))?;
        match self.scene.get_mut().filter(|_| !self.is_rearranged) {
            Some(scene) => scene.replace(index, shape.clone())?,
            None => drop(self.scene.take()),
        }
        let (old, was_visible) = (
            std::mem::replace(&mut member.shape, shape),
            member.is_visible,
        );
        self.reindex(index, was_visible.then_some(&old));
        Ok(old)
    }

    pub fn remove(&mut self, handle: Handle) -> Result<Shape> {
        let member = self.members.remove(handle)?;
        self.rearranged().take_out(handle.index());
        self.reindex(handle.index(), member.is_visible.then_some(&member.shape));
        Ok(member.shape)
    }

    pub fn reorder(&mut self, handle: Handle, order: Order) -> Result<()> {
        self.members.get(handle)?;
        let above = self.link_above(order)?;
        if above != Link::Shape(handle.index()) {
            self.touch(handle.index());
            self.rearranged().take_out(handle.index());
            self.layout.put_below(handle.index(), above);
            self.touch(handle.index());
        }
        Ok(())
    }

    /// Says whether that is a change.
    pub fn set_visible(&mut self, handle: Handle, visible: bool) -> Result<bool> {
        let was = std::mem::replace(&mut self.members.get_mut(handle)?.is_visible, visible);
        if was != visible {
            self.rearranged();
            let old = was.then(|| self.shape(handle).cloned()).transpose()?;
            self.reindex(handle.index(), old.as_ref());
        }
        Ok(was != visible)
    }

    fn link_above(&self, order: Order) -> Result<Link> {
        let link = |handle: Handle| {
            self.members
                .get(handle)
                .map(|_| Link::Shape(handle.index()))
        };
        Ok(match order {
            Order::Top => self.layout.top(),
            Order::Bottom => self.layout.bottom(),
            Order::Above(other) => self.layout.above(link(other)?),
            Order::Below(other) => link(other)?,
        })
    }

    /// Follows an edit of the shape that showed as `old`, or did not show.
    fn reindex(&mut self, shape: usize, old: Option<&Shape>) {
        self.touch(shape);
        if let Some(mut index) = self.index.take() {
            index.change(shape, old, self.shown(shape));
            self.index = index.into();
        }
    }

    fn rearranged(&mut self) -> &mut Layout {
        self.is_rearranged = true;
        self.scene.take();
        &mut self.layout
    }
}

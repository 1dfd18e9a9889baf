//! Draws many paths at a time, where each needs the stencil to itself.

use super::Paths;
use crate::gpu::store::Store;
use crate::math::{Bounds, Vector};
use crate::tessellate::levels::{Footprint, groups};
use crate::view::ClipFrame;
use crate::{Error, Handle, Options, Result};

/// In pixels: as far as a rasteriser may move a vertex.
const SNAPPING: f64 = 0.125;

impl Paths {
    pub fn set_groups<G: IntoIterator<Item = Handle>>(
        &mut self,
        groups: impl IntoIterator<Item = G>,
    ) -> Result<()> {
        let (store, mut paths, mut ends) = (&mut self.curves.store, Vec::new(), Vec::new());
        for group in groups {
            for handle in group {
                paths.push(store.roster.index(handle)? as u32);
            }
            ends.push(paths.len());
        }
        match store.is_selected(&paths, &ends) {
            true => Ok(()),
            false => store.select(paths, ends),
        }
    }

    pub fn group_apart(&mut self, options: &Options) -> Result<()> {
        let (mut handles, mut shapes) = (Vec::new(), Vec::new());
        let sight = self.sight(options)?;
        for handle in self.store().roster.handles() {
            if let Some(bounds) = sight.area(handle)? {
                handles.push(handle);
                shapes.push(Footprint {
                    bounds,
                    kind: 0,
                    may_overlap: false,
                    is_like_last: false,
                });
            }
        }
        let found = groups(&shapes, 1);
        self.set_groups((found.members()).map(|group| group.iter().map(|&i| handles[i as usize])))
    }

    pub fn sight(&self, options: &Options) -> Result<Sight<'_>> {
        options.check()?;
        let camera = (options.camera)
            .ok_or_else(|| Error::invalid("options", "grouping paths takes a camera"))?;
        Ok(Sight {
            store: self.store(),
            frame: ClipFrame::about(&camera.checked()?, self.store().origin),
            margin: options.tolerance().unwrap_or_default() + SNAPPING,
        })
    }
}

/// Where a camera sees the paths.
pub(crate) struct Sight<'a> {
    store: &'a Store,
    frame: ClipFrame,
    /// In pixels: how far paint may stray from where it should be.
    margin: f64,
}

impl Sight<'_> {
    /// The pixels that a path may paint, if there are any.
    pub fn area(&self, handle: Handle) -> Result<Option<Bounds<2>>> {
        let view = Bounds::centered(self.frame.half);
        let painted = self.store.painted(self.store.roster.index(handle)?);
        Ok(painted.and_then(|(bounds, pixels)| {
            on_screen(&self.frame, bounds).map_or(Some(view), |area| {
                area.grown(pixels + self.margin).overlap(view)
            })
        }))
    }
}

/// The pixels that a box may cover, unless some of it is behind the eye.
fn on_screen(frame: &ClipFrame, Bounds { min, max }: Bounds<3>) -> Option<Bounds<2>> {
    let corners = (0..8).map(|corner| {
        [0, 1, 2].map(|axis| {
            if corner >> axis & 1 == 0 {
                min[axis]
            } else {
                max[axis]
            }
        })
    });
    let is_in_front = corners
        .clone()
        .all(|corner| frame.w().at(Vector(corner)) > 0.0);
    is_in_front.then(|| Bounds::around(corners.map(|corner| frame.project(corner).0)))
}

/// Gives fills or strokes their public calls for groups.
macro_rules! group_calls {
    ($owner:ty) => {
        /// Groups of paths, each of which is one draw. They take effect at the next recording, and
        /// last until they are set again or cleared.
        ///
        /// While there are groups, only their paths are tessellated, and `path_draw_args(i)` of a
        /// part draws group `i`. A path that is removed leaves its group, and one that is inserted is
        /// in none. Giving a grouped path other curves costs as much as setting the groups.
        impl $owner {
            /// Groups the paths that `camera` sees, so that none overlaps another of its group, and
            /// drawing the groups in turn keeps the painting order. Their number follows how deeply
            /// the paths overlap.
            ///
            /// Call it again when the view or the paths have changed. It does not know where your
            /// own shader has moved control points.
            ///
            /// # Errors
            /// If the options are invalid or have no camera, or the batch is past the limits for editing.
            pub fn group_apart(&mut self, options: &$crate::Options) -> $crate::Result<()> {
                self.paths.group_apart(options)
            }

            /// Sets groups of your own choosing, in the order in which they are to be drawn.
            ///
            /// # Errors
            /// If a handle is stale or comes twice, there are more groups than paths, or the batch is
            /// past the limits for editing.
            pub fn set_groups<G: IntoIterator<Item = $crate::Handle>>(
                &mut self,
                groups: impl IntoIterator<Item = G>,
            ) -> $crate::Result<()> {
                self.paths.set_groups(groups)
            }

            /// Goes back to drawing every path, each by its own index.
            pub fn clear_groups(&mut self) {
                self.paths.curves.store.select_all();
            }

            /// The number of groups, or 0 if there are none.
            pub fn group_count(&self) -> usize {
                self.paths.store().group_count().unwrap_or(0)
            }

            /// Draws one group with the pipeline that is set, as [`draw`](Self::draw) does them all.
            pub fn draw_group(&self, pass: &mut wgpu::RenderPass<'_>, group: usize) {
                self.parts()
                    .iter()
                    .for_each(|part| part.draw_one(pass, 0, group));
            }

            pub(crate) fn sight(
                &self,
                options: &$crate::Options,
            ) -> $crate::Result<$crate::gpu::paths::Sight<'_>> {
                self.paths.sight(options)
            }

            pub(crate) fn store_mut(&mut self) -> &mut $crate::gpu::store::Store {
                &mut self.paths.curves.store
            }
        }
    };
}
pub(crate) use group_calls;

//! The passes of a schedule, and the views that they serve.
//!
//! Boxes that are apart stay so under any affine map. So a schedule that is made for a little more
//! than its view serves the frames that follow, until the view has moved or zoomed too far.

use super::instance::Instance;
use super::recipe::Recipe;
use super::schedule::{Pane, Pass};
use super::targets::Targets;
use crate::Options;
use crate::math::Affine;
use crate::render::Target;
use crate::render::scene::framing::Framing;
use crate::render::scene::outlook::{LEAST_ZOOM, Outlook};
use crate::render::scene::sheet::from_sheet;
use crate::scene::Shape;

#[derive(Clone, Debug)]
pub(super) struct Itinerary {
    pub passes: Vec<Pass>,
    pub outlook: Outlook,
    pub targets: Targets,
    /// The view that its sheet was made for.
    pub home: Framing,
    pub has_pixel_widths: bool,
}

impl Itinerary {
    /// Whether a shape may have paint in its window.
    pub fn concerns(&self, shape: &Shape) -> bool {
        shape.reach().is_some_and(|(bounds, pixels)| {
            let area = self
                .outlook
                .view
                .to_pixels
                .bounds(bounds)
                .grown(pixels / LEAST_ZOOM);
            area.intersects(&self.outlook.seen()) || area.size().iter().any(|side| side.is_nan())
        })
    }

    /// For each depth of nesting, whether it has clips.
    pub fn depths(&self) -> Vec<bool> {
        let depth = self.passes.iter().map(|pass| pass.depth).max();
        let mut depths = vec![false; depth.unwrap_or(0)];
        for pass in self.passes.iter().filter(|pass| pass.pane == Pane::Region) {
            depths[pass.depth - 1] = true;
        }
        depths
    }

    /// The pipeline of each draw.
    pub fn recipes(&self) -> impl Iterator<Item = (Recipe, Target)> {
        self.passes.iter().flat_map(|pass| {
            (pass.draws.iter()).map(|draw| (draw.recipe, self.targets.at_depth(pass.depth)))
        })
    }

    /// What to tessellate for, when a view has moved on from the last.
    pub fn ahead(&self, last: Option<Framing>, view: &Framing) -> Outlook {
        let zooms = match self.has_pixel_widths {
            true => [1.0; 2],
            false => [LEAST_ZOOM, self.outlook.most_zoom],
        };
        let moving = last.filter(|_| !self.outlook.is_alone());
        (moving.and_then(|last| Outlook::ahead(&last, view, zooms)))
            .unwrap_or_else(|| Outlook::alone(view))
    }

    /// Those that keep the tolerance in every view of an outlook.
    pub fn options(&self, outlook: &Outlook) -> Options {
        let camera = outlook.view.camera(from_sheet(&self.home, &outlook.view));
        let tolerance = outlook.view.tolerance / outlook.most_zoom;
        Options::camera(tolerance, &camera).with_margin(-outlook.seen().min[0])
    }

    /// For a view that it serves, or one that is shifted by less than half a pixel. The first is for
    /// layers, which keep to the pixels. The rest are for shapes, one for each shift of the quality.
    pub fn instances(&self, view: &Framing, tessellated: &Framing) -> Vec<Instance> {
        let own = &self.outlook.view;
        let (from_sheet, zoom) = (
            from_sheet(&self.home, own),
            own.towards(tessellated).stretch(),
        );
        let shifted = (self.targets.quality.shifts())
            .map(|shift| Affine::translation(shift) * own.towards(view));
        let all = [Affine::IDENTITY].into_iter().chain(shifted);
        (all.map(|to_target| Instance::new(from_sheet, to_target, zoom, view.size))).collect()
    }
}

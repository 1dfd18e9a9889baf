//! What a file holds.

use std::borrow::Cow;
use std::sync::Arc;

use super::Curve;
use super::curve::in_space;
use super::limits::Budget;
use crate::curve::Bounds;
use crate::patch::Patch;
use crate::scene::{Scene, Shape};
use crate::{Body, Place, Result};

/// The contents of a file. To save geometry of your own, fill in a `Model::default()`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The curves in file order. Those of an SVG file are in its scene instead.
    pub curves: Vec<Curve>,
    /// The patches in file order. A NURBS surface gives one for each pair of knot spans.
    pub patches: Vec<Patch<3>>,
    /// The name of each patch's group. Patches past its end have none.
    pub patch_names: Vec<Option<Arc<str>>>,
    /// Each placed solid of a STEP file, in millimetres. The trimmed surfaces of an OBJ file are the
    /// faces of one.
    pub bodies: Vec<Body>,
    /// The loose surfaces of a STEP file that has solids too, which are most often construction
    /// geometry. In a file with no solid they are the bodies.
    pub sheets: Vec<Body>,
    /// The picture, if the file was SVG.
    pub scene: Option<Scene>,
    /// What was skipped, clamped or guessed, each as a sentence for the user.
    pub warnings: Vec<String>,
}

impl Model {
    /// Names the patches from `first` on, unless the name is empty.
    pub(super) fn name_patches(&mut self, first: usize, name: &str) {
        if !name.is_empty() {
            self.patch_names.resize(first, None);
            self.patch_names
                .resize(self.patches.len(), Some(name.into()));
        }
    }

    /// The curves, followed by each subpath of the scene in pixels at the file's own size.
    ///
    /// # Errors
    /// A transform overflows, or reused paths add up to too many control points.
    pub fn all_curves(&self) -> Result<Cow<'_, [Curve]>> {
        let Some(scene) = &self.scene else {
            return Ok(Cow::Borrowed(&self.curves));
        };
        let mut budget = Budget::default();
        for chain in paths(scene).flat_map(|shape| shape.chains()) {
            budget.spend_elements(chain.segments().len(), 4)?;
        }
        let mut curves = self.curves.clone();
        for (index, shape) in paths(scene).enumerate() {
            for chain in shape.chains() {
                let placed = chain
                    .transformed(shape.transform())
                    .map_err(|e| e.at(Place::Path(index)))?;
                curves.push(Curve::new(placed).with_name(shape.name().unwrap_or_default()));
            }
        }
        Ok(Cow::Owned(curves))
    }

    /// A box around the scene, the patches, the bodies, and the curves as [`Curve::to_3d`] places
    /// them, unless there is nothing.
    pub fn bounds(&self) -> Option<Bounds<3>> {
        let curves = self.curves.iter().map(Curve::bounds);
        let patches = self.patches.iter().map(Patch::control_bounds);
        let scene = self.scene.as_ref().and_then(Scene::bounds).map(in_space);
        let bodies = self.bodies.iter().filter_map(Body::bounds);
        curves
            .chain(patches)
            .chain(bodies)
            .chain(scene)
            .reduce(Bounds::union)
    }
}

/// Each of the file's own paths once, though its fill and its stroke may be two shapes.
fn paths(scene: &Scene) -> impl Iterator<Item = &Shape> {
    scene.shapes().iter().filter(|shape| !shape.is_auxiliary)
}

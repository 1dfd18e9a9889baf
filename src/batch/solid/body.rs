//! A planned solid in its place.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::packed::PackedSolid;
use crate::batch::surface::Placement;
use crate::math::{Bounds, IntoMatrix, check_affine};
use crate::scene::Color;
use crate::solid::Solid;
use crate::solid::scaffold::Scaffold;
use crate::{Error, Result};

const IDENTITY: [[f64; 4]; 4] = [
    [1.0, 0.0, 0.0, 0.0],
    [0.0, 1.0, 0.0, 0.0],
    [0.0, 0.0, 1.0, 0.0],
    [0.0, 0.0, 0.0, 1.0],
];

struct Plan {
    solid: Solid,
    scaffold: Scaffold,
    packed: OnceLock<PackedSolid>,
    bounds: OnceLock<Bounds<3>>,
}

/// A [`Solid`] that has been planned for tessellation, with a place, a name and colours.
///
/// The plan serves every tolerance and view. Clones share it, on the GPU too, so an assembly is a
/// list of clones with their own transforms.
///
/// ```
/// use casteljau::{Backend, Body, Options, curve::Chain, patch::Patch, solid::Solid};
/// use std::f64::consts::{PI, TAU};
///
/// let meridian = Chain::arc([0.0; 3], [[0.0, 0.0, -1.0], [1.0, 0.0, 0.0]], 0.0, PI)?;
/// let mut sphere = Solid::from_patches(&Patch::revolve(&meridian, [0, 0, 0], [0, 0, 1], TAU)?);
/// assert!(sphere.sew(1e-9)?.open.is_empty());
///
/// let ball = Body::new(sphere)?;
/// let large = ball.clone().with_transform([[9, 0, 0, 0], [0, 9, 0, 0], [0, 0, 9, 0], [20, 0, 0, 1]])?;
/// let meshes = Backend::Auto.mesh_bodies(&[ball, large], &Options::model(0.01))?;
/// assert!(meshes[1].triangles.len() > meshes[0].triangles.len());
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone)]
pub struct Body {
    plan: Arc<Plan>,
    transform: [[f64; 4]; 4],
    name: Option<Arc<str>>,
    color: Option<Color>,
    face_colors: Arc<[Option<Color>]>,
}

impl Body {
    /// Plans a solid, on all cores. If it is closed, its faces are turned outward.
    ///
    /// # Errors
    /// The first face that cannot be meshed: its edges cross, enclose nothing, or are not on its
    /// surface.
    pub fn new(solid: Solid) -> Result<Self> {
        let (body, failures) = Self::salvaged(solid);
        failures.into_iter().next().map_or(Ok(body), Err)
    }

    /// As [`new`](Self::new), but leaves out the faces that cannot be meshed, and gives an error
    /// for each that names its [place](crate::Place::Face).
    pub fn salvaged(solid: Solid) -> (Self, Vec<Error>) {
        let (scaffold, failures) = Scaffold::new(&solid);
        let (packed, bounds) = Default::default();
        let body = Self {
            plan: Arc::new(Plan {
                solid,
                scaffold,
                packed,
                bounds,
            }),
            transform: IDENTITY,
            name: None,
            color: None,
            face_colors: Arc::default(),
        };
        (body, failures)
    }

    /// Sets the affine map from the solid to model coordinates, as an array of columns.
    ///
    /// The tolerance holds after it. In a mirror, normals and triangles still face outward.
    ///
    /// # Errors
    /// The transform is not finite or not affine.
    pub fn with_transform(self, transform: impl IntoMatrix<4>) -> Result<Self> {
        let transform = transform.into_matrix();
        check_affine(&transform)?;
        Ok(Self { transform, ..self })
    }

    /// Names the body.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        let name = (!name.is_empty()).then(|| name.into());
        Self { name, ..self }
    }

    /// Sets the colour of the faces that have none of their own.
    #[must_use]
    pub fn with_color(self, color: Color) -> Self {
        let color = Some(color);
        Self { color, ..self }
    }

    /// Gives faces colours of their own, in order.
    #[must_use]
    pub fn with_face_colors(self, colors: impl IntoIterator<Item = Option<Color>>) -> Self {
        let face_colors = colors.into_iter().take(self.solid().faces.len()).collect();
        Self {
            face_colors,
            ..self
        }
    }

    /// The solid, before the transform.
    pub fn solid(&self) -> &Solid {
        &self.plan.solid
    }

    /// The transform, as an array of columns.
    pub fn transform(&self) -> [[f64; 4]; 4] {
        self.transform
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The colour of the body as a whole, if it has one.
    pub fn color(&self) -> Option<Color> {
        self.color
    }

    /// A face's own colour, or else the body's.
    pub fn face_color(&self, face: usize) -> Option<Color> {
        self.face_colors.get(face).copied().flatten().or(self.color)
    }

    /// How far the solid's own faces, edges and vertices are from each other, in model units.
    ///
    /// A mesh is within the tolerance plus this of every face. It is measured at samples of each
    /// edge, and is not a proven bound.
    pub fn gap(&self) -> f64 {
        self.plan.scaffold.gap * self.placement().stretch()
    }

    /// A box round it in model coordinates, unless it has no face. It is generous by a few
    /// thousandths of the radius where a face is curved, and by more if the body is turned.
    pub fn bounds(&self) -> Option<Bounds<3>> {
        let own = || {
            *self
                .plan
                .bounds
                .get_or_init(|| self.scaffold().tight_bounds())
        };
        self.rough_bounds().map(|_| self.placement().bounds(own()))
    }

    /// The same at no cost, and generous by up to a sixth of that radius.
    pub(crate) fn rough_bounds(&self) -> Option<Bounds<3>> {
        let own = self.plan.scaffold.bounds;
        (own.min[0] <= own.max[0]).then(|| self.placement().bounds(own))
    }

    /// Whether the two are instances of one plan.
    pub fn shares_plan(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.plan, &other.plan)
    }

    /// Whether it has no transform, name or colour.
    #[cfg(feature = "formats")]
    pub(crate) fn is_plain(&self) -> bool {
        self.transform == IDENTITY
            && self.name.is_none()
            && self.color.is_none()
            && self.face_colors.is_empty()
    }

    pub(crate) fn scaffold(&self) -> &Scaffold {
        &self.plan.scaffold
    }

    pub(crate) fn packed(&self) -> &PackedSolid {
        self.plan
            .packed
            .get_or_init(|| PackedSolid::new(self.scaffold()))
    }

    pub(crate) fn placement(&self) -> Placement {
        Placement::of(&self.transform)
    }
}

/// Bodies are equal if their solids, transforms, names and colours are.
impl PartialEq for Body {
    fn eq(&self, other: &Self) -> bool {
        (self.transform, &self.name, self.color, &self.face_colors)
            == (
                other.transform,
                &other.name,
                other.color,
                &other.face_colors,
            )
            && (self.shares_plan(other) || self.solid() == other.solid())
    }
}

impl fmt::Debug for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut body = f.debug_struct("Body");
        body.field("name", &self.name)
            .field("faces", &self.solid().faces.len());
        body.field("transform", &self.transform)
            .finish_non_exhaustive()
    }
}

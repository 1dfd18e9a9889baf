//! A part of a surface.

use std::sync::Arc;

use super::edge::{Edge, EdgeUse, Guide};
use super::spline::Spline;
use super::trim;
use crate::curve::Chain;
use crate::patch::{NurbsSurface, Patch};
use crate::{Error, Result};

/// The part of a surface that some loops enclose.
///
/// Give the loops as curves of the surface's parameters, as OBJ, IGES and Rhino do, or as the edges
/// in space that it [shares](Self::bounded) with its neighbours, as STEP does.
///
/// ```
/// use casteljau::solid::{Face, Solid};
/// use casteljau::{Backend, Body, Options, curve::Chain, patch::Patch};
///
/// let saddle = Patch::new([[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 1]]])?;
/// let pierced = Face::from_patch(&saddle).with_hole(&Chain::circle([0.5, 0.5], 0.25)?)?;
/// let body = Body::new(Solid::new([], [pierced])?)?;
/// for [u, v] in &Backend::Cpu.mesh_bodies(&[body], &Options::model(0.001))?[0].uv {
///     assert!((u - 0.5).hypot(v - 0.5) > 0.249);
/// }
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    pub(crate) surface: Arc<Spline>,
    pub(crate) uses: Vec<EdgeUse>,
    /// The edges that its uses count, until a solid takes them among its own.
    pub(crate) own_edges: Vec<Edge>,
    /// Whether its normal is `∂v × ∂u`.
    pub(crate) is_reversed: bool,
    name: Option<String>,
}

impl Face {
    /// The whole of a surface.
    pub fn new(surface: &NurbsSurface) -> Self {
        Self::whole(Spline::from_surface(surface))
    }

    /// The whole of a patch. A triangular one is taken as a square, whose `(u, v)` is its
    /// `(u (1 − v), v)`.
    pub fn from_patch(patch: &Patch) -> Self {
        Self::whole(Spline::from_patch(patch))
    }

    /// The part of a surface inside a loop of parameters, which may run either way. If its ends
    /// differ, a line joins them.
    ///
    /// # Errors
    /// The loop leaves the surface's domain, or is too intricate to follow.
    pub fn trimmed(surface: &NurbsSurface, outer: &Chain<2>) -> Result<Self> {
        Self::on(Spline::from_surface(surface), Vec::new()).with_loop(outer, false)
    }

    /// Cuts out what is inside a loop of parameters, which may run either way.
    ///
    /// # Errors
    /// As for [`trimmed`](Self::trimmed), or the face is bounded by a solid's edges.
    pub fn with_hole(self, hole: &Chain<2>) -> Result<Self> {
        if self.own_edges.is_empty() {
            let reason = "a face that is bounded by a solid's edges takes its holes as edges too";
            return Err(Error::invalid("hole", reason));
        }
        self.with_loop(hole, true)
    }

    /// The part of a surface that some of a solid's edges enclose, in any order.
    ///
    /// Seen from outside the solid, the face is on their left. That matters only on a closed
    /// surface, where both sides are enclosed. Seams and poles need no edge, so the wall of a
    /// cylinder takes two circles, a cone one, and a sphere or a torus none.
    pub fn bounded(surface: &NurbsSurface, edges: impl IntoIterator<Item = EdgeUse>) -> Self {
        Self::on(Spline::from_surface(surface), edges.into_iter().collect())
    }

    /// Says that the outside of the solid is against the surface's normal `∂u × ∂v`, or no longer.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.is_reversed ^= true;
        // Loops of parameters have no direction of the caller's, and turn with the face.
        for own in self.uses.iter_mut().filter(|own| own.guide.is_some()) {
            own.is_backward ^= true;
        }
        self
    }

    /// Names the face.
    #[must_use]
    pub fn with_name(mut self, name: &str) -> Self {
        self.name = (!name.is_empty()).then(|| name.to_owned());
        self
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The edges round it, by their indices in the solid that it is a part of.
    pub fn edges(&self) -> &[EdgeUse] {
        &self.uses
    }

    pub(crate) fn on(surface: impl Into<Arc<Spline>>, uses: Vec<EdgeUse>) -> Self {
        Self {
            surface: surface.into(),
            uses,
            own_edges: Vec::new(),
            is_reversed: false,
            name: None,
        }
    }

    /// Whether its boundary was given by its parameters.
    pub(crate) fn is_guided(&self) -> bool {
        self.uses.iter().any(|own| own.guide.is_some())
    }

    pub(crate) fn whole(surface: Spline) -> Self {
        let borders = trim::borders(&surface);
        let mut face = Self::on(surface, Vec::new());
        for (edge, path, is_backward) in borders {
            face.add(edge, path, is_backward);
        }
        face
    }

    fn with_loop(mut self, path: &Chain<2>, is_hole: bool) -> Result<Self> {
        let (edges, is_clockwise) = trim::along(&self.surface, path)?;
        for (edge, path) in edges {
            self.add(edge, path, is_clockwise ^ is_hole ^ self.is_reversed);
        }
        Ok(self)
    }

    fn add(&mut self, edge: Edge, path: Spline, is_backward: bool) {
        self.uses.push(EdgeUse {
            edge: self.own_edges.len(),
            is_backward,
            guide: Some(Box::new(Guide { path, own: None })),
        });
        self.own_edges.push(edge);
    }
}

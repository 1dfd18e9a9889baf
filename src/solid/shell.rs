//! Faces that share edges.

use super::edge::Edge;
use super::face::Face;
use crate::math::Bounds;
use crate::patch::Patch;
use crate::{Error, Place, Result};

/// Faces and the edges that they share: a closed solid, with any voids, or an open sheet.
///
/// Faces that use the same edge get the same vertices along it, bit for bit. Those that were given
/// by their parameters have edges of their own, until they are [sewn](Self::sew).
///
/// ```
/// use casteljau::solid::{Edge, EdgeUse, Face, Solid};
/// use casteljau::{curve::Chain, patch::NurbsSurface};
/// use std::f64::consts::{FRAC_1_SQRT_2, TAU};
///
/// // A cone on a disc, which share one circle.
/// let rim = Edge::new(&Chain::arc([0, 0, 0], [[1, 0, 0], [0, 1, 0]], 0.0, TAU)?)?;
/// let square = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
/// let weights = (0..9).map(|i| [1.0, FRAC_1_SQRT_2][i % 2]);
/// let round = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from);
/// let line = [0.0, 0.0, 1.0, 1.0];
/// let rows = [square.map(|[x, y]| [x, y, 0]), [[0, 0, 2]; 9]];
/// let cone = NurbsSurface::rational([2, 1], rows, [weights.clone(), weights], [&round, &line])?;
/// let rows = [[[-2, -2, 0], [2, -2, 0]], [[-2, 2, 0], [2, 2, 0]]];
/// let plane = NurbsSurface::new([1, 1], rows, [&line, &line])?;
///
/// let wall = Face::bounded(&cone, [EdgeUse::forward(0)]);
/// let base = Face::bounded(&plane, [EdgeUse::backward(0)]).reversed();
/// assert!(Solid::new([rim], [wall, base])?.open_edges().is_empty());
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solid {
    pub(crate) edges: Vec<Edge>,
    pub(crate) faces: Vec<Face>,
}

/// An edge that has a face on one side only.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenEdge {
    /// Its index among the solid's edges.
    pub edge: usize,
    /// The index of that face.
    pub face: usize,
}

impl Solid {
    /// These edges and faces, which keep their indices. The edges of faces that were given by
    /// their parameters come after these.
    ///
    /// # Errors
    /// A face uses an edge that there is not.
    pub fn new(
        edges: impl IntoIterator<Item = Edge>,
        faces: impl IntoIterator<Item = Face>,
    ) -> Result<Self> {
        let mut solid = Self {
            edges: edges.into_iter().collect(),
            faces: Vec::new(),
        };
        let count = solid.edges.len();
        for face in faces {
            let mut shared = face.uses.iter().filter(|_| face.own_edges.is_empty());
            if let Some(missing) = shared.find(|own| own.edge >= count) {
                let reason = format!("there is no edge {} among {count}", missing.edge);
                return Err(Error::invalid("edge index", reason).at(Place::Face(solid.faces.len())));
            }
            solid.push(face);
        }
        Ok(solid)
    }

    /// A face for each patch, still to be [sewn](Self::sew).
    pub fn from_patches<'a>(patches: impl IntoIterator<Item = &'a Patch>) -> Self {
        let mut solid = Self::default();
        for patch in patches {
            solid.push(Face::from_patch(patch));
        }
        solid
    }

    /// Adds another's edges and faces after its own.
    pub fn append(&mut self, other: Self) {
        let first = self.edges.len();
        self.edges.extend(other.edges);
        for mut face in other.faces {
            face.uses.iter_mut().for_each(|own| own.edge += first);
            self.faces.push(face);
        }
    }

    /// The edges.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The faces.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The edges along which a mesh is open, in order. A closed solid has none.
    pub fn open_edges(&self) -> Vec<OpenEdge> {
        let users = self.users().into_iter().enumerate();
        let single = users.filter_map(|(edge, faces)| match faces[..] {
            [face] if !self.edges[edge].is_point() => Some(OpenEdge { edge, face }),
            _ => None,
        });
        single.collect()
    }

    /// The faces of each edge, once for each use.
    pub(crate) fn users(&self) -> Vec<smallvec::SmallVec<[usize; 2]>> {
        let mut users = vec![smallvec::SmallVec::new(); self.edges.len()];
        for (index, face) in self.faces.iter().enumerate() {
            face.uses.iter().for_each(|own| users[own.edge].push(index));
        }
        users
    }

    /// A box round a face's edges, or round its surface if they span nothing.
    pub(crate) fn outline(&self, face: &Face) -> Bounds<3> {
        let edges = face
            .uses
            .iter()
            .map(|own| self.edges[own.edge].curve.bounds());
        let bounds = edges.fold(Bounds::EMPTY, Bounds::union);
        if bounds.diagonal() > 1e-12 * bounds.extent() {
            bounds
        } else {
            face.surface.bounds()
        }
    }

    fn push(&mut self, mut face: Face) {
        if !face.own_edges.is_empty() {
            face.uses
                .iter_mut()
                .for_each(|own| own.edge += self.edges.len());
            self.edges.extend(std::mem::take(&mut face.own_edges));
        }
        self.faces.push(face);
    }
}

//! The curves along which faces meet.

use super::spline::Spline;
use crate::curve::{Chain, IntoPoint};
use crate::math::Vector;
use crate::{Error, Result};

/// A curve in space between two vertices. Edges meet where their vertices are equal.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub(crate) curve: Spline,
    pub(crate) vertices: [Vector; 2],
    /// How far the curve is from the one that it stands for.
    pub(crate) flaw: f64,
}

impl Edge {
    /// The edge along a curve, whose ends are its vertices.
    ///
    /// A curve of a degree above [`MAX_DEGREE`](crate::patch::MAX_DEGREE) is followed by cubics,
    /// and what they miss counts as [gap](crate::Body::gap).
    ///
    /// # Errors
    /// The curve overflows, or is too intricate to follow.
    pub fn new(curve: &Chain<3>) -> Result<Self> {
        let (spline, flaw) = Spline::from_chain(curve)?;
        Ok(Self {
            curve: spline,
            vertices: [curve.start(), curve.end()].map(Vector),
            flaw,
        })
    }

    /// Sets the vertices, which in CAD data the curve may miss slightly. That counts as
    /// [gap](crate::Body::gap).
    ///
    /// # Errors
    /// A vertex is not finite.
    pub fn with_vertices(self, start: impl IntoPoint<3>, end: impl IntoPoint<3>) -> Result<Self> {
        let points = [start.into_point(), end.into_point()];
        if !points.as_flattened().iter().all(|value| value.is_finite()) {
            return Err(Error::not_finite("a vertex"));
        }
        let vertices = points.map(Vector);
        Ok(Self { vertices, ..self })
    }

    /// The curve.
    ///
    /// # Errors
    /// A control point times its weight overflows.
    pub fn curve(&self) -> Result<Chain<3>> {
        self.curve.to_chain()
    }

    /// The vertices at its start and its end.
    pub fn vertices(&self) -> [[f64; 3]; 2] {
        self.vertices.map(|vertex| vertex.0)
    }

    pub(crate) fn along(curve: Spline) -> Self {
        Self {
            vertices: curve.ends(),
            curve,
            flaw: 0.0,
        }
    }

    /// Whether it has no length, as at the pole of a sphere.
    pub(crate) fn is_point(&self) -> bool {
        let bounds = self.curve.bounds();
        self.vertices[0] == self.vertices[1] && bounds.diagonal() <= 1e-13 * bounds.extent()
    }
}

/// One of a solid's edges as a part of a face's boundary.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeUse {
    pub(crate) edge: usize,
    pub(crate) is_backward: bool,
    pub(crate) guide: Option<Box<Guide>>,
}

/// The parameters along an edge, for a face that was given by them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Guide {
    /// A curve of `(u, v, 0)`.
    pub path: Spline,
    /// Once the edge has been sewn to another, the curve in space that has the path's parameter,
    /// and whether that runs against the edge.
    pub own: Option<(Spline, bool)>,
}

impl EdgeUse {
    /// The edge with this index, from its start to its end.
    pub fn forward(edge: usize) -> Self {
        Self {
            edge,
            is_backward: false,
            guide: None,
        }
    }

    /// The edge with this index, from its end to its start.
    pub fn backward(edge: usize) -> Self {
        Self {
            is_backward: true,
            ..Self::forward(edge)
        }
    }

    /// The index of the edge.
    pub fn edge(&self) -> usize {
        self.edge
    }

    /// Whether it runs from the edge's end to its start.
    pub fn is_backward(&self) -> bool {
        self.is_backward
    }
}

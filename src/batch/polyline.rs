//! Flattened curves as the CPU sees them.

/// The most vertices that one call returns to the CPU.
pub(crate) const MAX_VERTICES: u64 = 1 << 27;

pub(crate) fn too_many_vertices() -> crate::Error {
    crate::Error::limit("the number of vertices at this density", MAX_VERTICES)
}

pub(crate) fn check_vertices(vertices: u64) -> crate::Result<()> {
    if vertices > MAX_VERTICES {
        return Err(too_many_vertices());
    }
    Ok(())
}

/// A flattened curve or chain, in `f64` model coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Polyline<const D: usize = 3> {
    /// The vertices, with each joint once. A 2D curve in a batch has `z = 0`.
    pub points: Vec<[f64; D]>,
    /// Each vertex's parameter. Curve `i` of a chain runs over `[i, i + 1]`, whatever the chain's
    /// breaks: it is the parameter of [`without_breaks`](crate::curve::Chain::without_breaks).
    pub t: Vec<f64>,
    /// The index of the chain in its batch.
    pub chain: usize,
}

impl<const D: usize> Polyline<D> {
    pub(crate) fn push(&mut self, point: [f64; D], t: f64) {
        self.points.push(point);
        self.t.push(t);
    }
}

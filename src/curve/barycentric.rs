//! Barycentric coordinates in a simplex of any dimension.

use nalgebra::{DMatrix, DVector};

use super::IntoPoint;
use super::bezier::check_finite;
use crate::math::{Blend, largest, safe_length};
use crate::{Error, Result};

/// A point as a blend of the vertices of a simplex.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Barycentric {
    /// The share of each vertex. They sum to 1.
    pub coordinates: Vec<f64>,
    /// Where the point lies, allowing for rounding.
    pub containment: Containment,
}

/// Where a point lies with respect to a simplex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Containment {
    /// Every coordinate is positive.
    Inside,
    /// A coordinate is zero and none is negative.
    Boundary,
    /// A coordinate is negative, or the point is off the simplex's line or plane.
    Outside,
}

/// The coordinates of `point` in a simplex: a segment, a triangle, a tetrahedron and so on.
///
/// With fewer than `D + 1` vertices, as for a triangle in space, they are those of the nearest
/// point on the simplex's line or plane.
///
/// ```
/// use casteljau::curve::{Containment, barycentric};
///
/// let found = barycentric([[0, 0], [4, 0], [0, 4]], [2, 2])?;
/// assert_eq!(found.containment, Containment::Boundary);
/// # Ok::<(), casteljau::Error>(())
/// ```
///
/// # Errors
/// The simplex is flat, it has fewer than 2 or more than `D + 1` vertices, or a number is not
/// finite.
pub fn barycentric<const D: usize>(
    vertices: impl IntoIterator<Item = impl IntoPoint<D>>,
    point: impl IntoPoint<D>,
) -> Result<Barycentric> {
    let vertices: Vec<_> = vertices
        .into_iter()
        .take(D + 2)
        .map(IntoPoint::into_point)
        .collect();
    let point = point.into_point();
    if !(2..=D + 1).contains(&vertices.len()) {
        let reason = format!("in {D} dimensions it has from 2 to {} vertices", D + 1);
        return Err(Error::invalid("simplex", reason));
    }
    let edges: Vec<_> = vertices[1..].iter().map(|v| v.minus(vertices[0])).collect();
    let offset = point.minus(vertices[0]);
    check_finite("a vertex", edges.as_flattened())?;
    check_finite("the point", &offset)?;

    let flat = || Error::invalid("simplex", "it is flat, so coordinates in it are not unique");
    let size = edges
        .iter()
        .copied()
        .map(safe_length)
        .fold(f64::MIN_POSITIVE, f64::max);
    let matrix = DMatrix::from_fn(D, edges.len(), |row, edge| edges[edge][row] / size);
    let target = DVector::from_column_slice(&offset.over(size));
    let magnitude = vertices.iter().copied().map(largest).fold(size, f64::max);
    let rounding = 4.0 * D as f64 * f64::EPSILON * (magnitude / size);
    let thickness = matrix.singular_values().min();
    if thickness <= rounding {
        return Err(flat());
    }
    let (q, r) = matrix.clone().qr().unpack();
    let shares = r
        .solve_upper_triangular(&q.tr_mul(&target))
        .ok_or_else(flat)?;

    let coordinates: Vec<f64> = [1.0 - shares.sum()]
        .iter()
        .chain(&shares)
        .copied()
        .collect();
    check_finite("a barycentric coordinate", &coordinates)?;
    let least = coordinates.iter().copied().fold(f64::INFINITY, f64::min);
    let doubt = rounding / thickness;
    let containment = if least < -doubt || (matrix * shares - target).amax() > 2.0 * rounding {
        Containment::Outside
    } else if least <= doubt {
        Containment::Boundary
    } else {
        Containment::Inside
    };
    Ok(Barycentric {
        coordinates,
        containment,
    })
}

//! Splitting a patch into smaller ones, and raising its degree.
//!
//! Source: Gerald Farin, *Curves and Surfaces for CAGD*, 5th edition, 2002, chapters 14 and 17.

use super::bezier::check_degree;
use super::control::{Net, transposed};
use super::evaluate::triangle_levels;
use super::{Control, Patch};
use crate::curve::control::{restrict, split};
use crate::math::Blend;
use crate::{Error, Result};

impl<const D: usize> Patch<D> {
    /// The patches that meet at `(u, v)` and together make this one, with the same orientation.
    ///
    /// A tensor-product patch gives four, in rows. A triangular patch gives three, one on each of
    /// its [edges](Self::edges), with their last row at the point. Empty pieces are left out, so
    /// `split(0.5, 0.0)` halves either kind. Shared edges have the same control points bit for bit.
    ///
    /// # Errors
    /// The point is outside the domain.
    pub fn split(&self, u: f64, v: f64) -> Result<Vec<Self>> {
        let highest = if self.is_triangular() {
            u + v
        } else {
            u.max(v)
        };
        if !(u >= 0.0 && v >= 0.0 && highest <= 1.0) {
            let reason = format!("({u}, {v}) is outside the patch's domain");
            return Err(Error::invalid("parameters", reason));
        }
        let nets = if self.is_triangular() {
            split_triangle(&self.net, u, v)
        } else {
            let bands = split_rows(&transposed(&self.net), v);
            let pieces = |band| split_rows(&transposed(band), u);
            bands.iter().flat_map(pieces).collect()
        };
        Ok(nets.into_iter().map(|net| Self { net }).collect())
    }

    /// The same surface with its degrees raised by `by`.
    ///
    /// # Errors
    /// That would pass [`MAX_DEGREE`](super::MAX_DEGREE).
    pub fn elevated(&self, by: usize) -> Result<Self> {
        for degree in self.degree() {
            check_degree(degree.saturating_add(by))?;
        }
        let raise_rows = |net: &Net<D>| transposed(&net.iter().map(|row| raised(row)).collect());
        let raise = |net: Net<D>, _| match self.is_triangular() {
            true => raised_triangle(&net),
            false => raise_rows(&raise_rows(&net)),
        };
        let net = (0..by).fold(self.net.clone(), raise);
        Ok(Self { net })
    }

    /// The part of a tensor-product patch over `[u0, u1] × [v0, v1]`.
    pub(crate) fn restricted(&self, [u, v]: [[f64; 2]; 2]) -> Self {
        let restrict_rows = |net: &Net<D>, [from, to]: [f64; 2]| {
            let rows = net.iter().map(|row| restrict(row, from, to).into_vec());
            transposed(&rows.collect())
        };
        let net = restrict_rows(&restrict_rows(&self.net, u), v);
        Self { net }
    }

    /// The same surface over a square. A triangular patch's `(u (1 - v), v)` becomes `(u, v)`.
    pub(crate) fn to_tensor(&self) -> Self {
        let mut net = self.net.clone();
        for row in &mut net {
            while row.len() < self.net[0].len() {
                *row = raised(row);
            }
        }
        Self { net }
    }
}

/// A curve's controls at the next degree.
fn raised<const D: usize>(row: &[Control<D>]) -> Vec<Control<D>> {
    let inner = (1..row.len()).map(|i| row[i].lerp(row[i - 1], i as f64 / row.len() as f64));
    [row[0]]
        .into_iter()
        .chain(inner)
        .chain([row[row.len() - 1]])
        .collect()
}

/// Each new row blends the old one, raised, with the old one before it.
fn raised_triangle<const D: usize>(net: &Net<D>) -> Net<D> {
    let inner = (1..net.len()).map(|j| {
        let pairs = raised(&net[j]).into_iter().zip(&net[j - 1]);
        pairs
            .map(|(own, &before)| own.lerp(before, j as f64 / net.len() as f64))
            .collect()
    });
    let apex = net[net.len() - 1].clone();
    [raised(&net[0])]
        .into_iter()
        .chain(inner)
        .chain([apex])
        .collect()
}

fn split_rows<const D: usize>(net: &Net<D>, t: f64) -> Vec<Net<D>> {
    if t == 0.0 || t == 1.0 {
        return vec![net.clone()];
    }
    let halves = net.iter().map(|row| split(row, t));
    let (before, after) = halves.map(|(a, b)| (a.into_vec(), b.into_vec())).unzip();
    vec![before, after]
}

/// The three faces of de Casteljau's pyramid.
fn split_triangle<const D: usize>(net: &Net<D>, u: f64, v: f64) -> Vec<Net<D>> {
    let levels = triangle_levels(net, u, v);
    let face = |edge: fn(&Net<D>) -> Vec<Control<D>>| levels.iter().map(edge).collect();
    let faces: [(f64, Net<D>); 3] = [
        (v, face(|level| level[0].clone())),
        (
            1.0 - (u + v),
            face(|level| level.iter().map(|row| row[row.len() - 1]).collect()),
        ),
        (
            u,
            face(|level| level.iter().rev().map(|row| row[0]).collect()),
        ),
    ];
    let filled = faces.into_iter().filter(|(area, _)| *area > 0.0);
    filled.map(|(_, net)| net).collect()
}

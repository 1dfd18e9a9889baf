//! The patch type: construction, checks and access.

use super::control::{self, Control, Net};
use crate::curve::{Bezier, Bounds, IntoPoint};
use crate::{Error, Result};

/// The highest degree of a [`Patch`], each way.
pub const MAX_DEGREE: usize = 15;

/// A Bézier patch in `D` dimensions: tensor-product or triangular, polynomial or rational.
///
/// Control points come in rows. The parameter `u` runs along a row and `v` across the rows. A
/// tensor-product patch covers `0 ≤ u, v ≤ 1`. A triangular one covers the barycentric
/// coordinates `(1 - u - v, u, v)`, and each of its rows is one shorter than the last.
///
/// Every value of this type has degrees from 1 to [`MAX_DEGREE`], finite control points and
/// positive weights.
///
/// ```
/// use casteljau::patch::Patch;
///
/// let saddle = Patch::new([[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 1]]])?;
/// assert_eq!(saddle.point(0.5, 0.5), [0.5, 0.5, 0.25]);
/// assert_eq!(saddle.normal(0.0, 0.0), Some([0.0, 0.0, 1.0]));
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Patch<const D: usize = 3> {
    pub(crate) net: Net<D>,
}

impl<const D: usize> Patch<D> {
    /// The polynomial tensor-product patch with these rows of control points.
    ///
    /// # Errors
    /// The rows differ in length, a degree is 0 or too high, or a point is not finite.
    pub fn new(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint<D>>>,
    ) -> Result<Self> {
        let net = control::net(rows)?;
        control::check_rows(&net, |_| net[0].len())?;
        Self::from_net(net)
    }

    /// The rational tensor-product patch with these ordinary (not premultiplied) points, and
    /// weights in rows of the same shape.
    ///
    /// # Errors
    /// As [`Patch::new`], or a weight is missing, surplus or not positive.
    pub fn rational(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint<D>>>,
        weights: impl IntoIterator<Item = impl IntoIterator<Item = f64>>,
    ) -> Result<Self> {
        let mut patch = Self::new(rows)?;
        control::weigh(&mut patch.net, weights)?;
        Ok(patch)
    }

    /// The polynomial triangular patch of degree `n` with rows of `n + 1`, `n`, …, 1 points.
    ///
    /// # Errors
    /// The rows have other lengths, the degree is 0 or too high, or a point is not finite.
    pub fn triangular(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint<D>>>,
    ) -> Result<Self> {
        let net = control::net(rows)?;
        control::check_rows(&net, |j| net.len() - j)?;
        Self::from_net(net)
    }

    /// The rational triangular patch with these ordinary points, and weights in rows of the
    /// same shape.
    ///
    /// # Errors
    /// As [`Patch::triangular`], or a weight is missing, surplus or not positive.
    pub fn rational_triangular(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint<D>>>,
        weights: impl IntoIterator<Item = impl IntoIterator<Item = f64>>,
    ) -> Result<Self> {
        let mut patch = Self::triangular(rows)?;
        control::weigh(&mut patch.net, weights)?;
        Ok(patch)
    }

    pub(super) fn from_net(net: Net<D>) -> Result<Self> {
        let patch = Self { net };
        patch.degree().into_iter().try_for_each(check_degree)?;
        Ok(patch)
    }

    /// The degrees in `u` and in `v`. A triangular patch has its one degree twice.
    pub fn degree(&self) -> [usize; 2] {
        [self.net[0].len() - 1, self.net.len() - 1]
    }

    /// Whether the domain is a triangle.
    pub fn is_triangular(&self) -> bool {
        self.net[1].len() < self.net[0].len()
    }

    /// Whether any weight differs from 1.
    pub fn is_rational(&self) -> bool {
        self.controls().any(|control| control.weight != 1.0)
    }

    /// The rows of control points, exactly as they were given.
    pub fn rows(&self) -> Vec<Vec<[f64; D]>> {
        self.map_rows(|control| control.point)
    }

    /// The weight of each control point, in rows.
    pub fn weights(&self) -> Vec<Vec<f64>> {
        self.map_rows(|control| control.weight)
    }

    /// A patch of the same kind and weights, with control point `i` of row `j` at
    /// `to([i, j], point)`. It serves to move one point, or to apply an affine map to all.
    ///
    /// # Errors
    /// A new point is not finite.
    pub fn map_points<const E: usize>(
        &self,
        to: impl Fn([usize; 2], [f64; D]) -> [f64; E],
    ) -> Result<Patch<E>> {
        let (rows, to) = (self.net.iter().enumerate(), &to);
        let rows = rows.map(|(j, row)| {
            row.iter()
                .enumerate()
                .map(move |(i, c)| to([i, j], c.point))
        });
        let mut net = control::net(rows)?;
        control::weigh(&mut net, self.weights())?;
        Ok(Patch { net })
    }

    /// The box around the control points, which holds the whole patch.
    pub fn control_bounds(&self) -> Bounds<D> {
        Bounds::around(self.controls().map(|control| control.point))
    }

    /// The four or three boundary curves, end to end around the domain, the first along `v = 0`.
    ///
    /// # Errors
    /// A control point times its weight overflows.
    pub fn edges(&self) -> Result<Vec<Bezier<D>>> {
        let sides = (0..4).filter(|&side| side != 2 || !self.is_triangular());
        let curves = sides.map(|side| {
            let mut controls = self.side(side);
            if side >= 2 {
                controls.reverse();
            }
            let points = controls.iter().map(|control| control.point);
            Bezier::rational(points, controls.iter().map(|control| control.weight))
        });
        curves.collect()
    }

    /// The controls where `v = 0`, `u` is greatest, `v = 1` or `u = 0`, by rising parameter.
    pub(crate) fn side(&self, side: usize) -> Vec<Control<D>> {
        match side {
            0 => self.net[0].clone(),
            1 => self.net.iter().map(|row| row[row.len() - 1]).collect(),
            2 => self.net[self.net.len() - 1].clone(),
            _ => self.net.iter().map(|row| row[0]).collect(),
        }
    }

    pub(crate) fn controls(&self) -> impl Iterator<Item = Control<D>> + Clone {
        self.net.iter().flatten().copied()
    }

    pub(crate) fn map_rows<T>(&self, f: impl Fn(Control<D>) -> T) -> Vec<Vec<T>> {
        let map_row = |row: &Vec<_>| row.iter().copied().map(&f).collect();
        self.net.iter().map(map_row).collect()
    }
}

pub(super) fn check_degree(degree: usize) -> Result<()> {
    match degree {
        0 => {
            let reason = "a surface needs degree 1 or more, so two control points each way";
            Err(Error::invalid("degree", reason))
        }
        1..=MAX_DEGREE => Ok(()),
        _ => Err(Error::DegreeTooHigh {
            degree,
            limit: MAX_DEGREE,
            by: "a patch",
        }),
    }
}

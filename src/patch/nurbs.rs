//! NURBS surfaces and their Bézier patches.
//!
//! Source: Lyle Ramshaw, *Blossoming: A Connect-the-Dots Approach to Splines*, 1987.

use std::ops::RangeInclusive;

use super::bezier::check_degree;
use super::control::{self, Net, transposed};
use super::{Control, Patch};
use crate::curve::{BSpline, IntoPoint};
use crate::math::Blend;
use crate::{Error, Result};

/// The ends of a row are one point if they differ by less than this share of its size.
const SEAM: f64 = 1e-13;

/// A B-spline surface, polynomial or rational, with clamped knots or not. A
/// [`Face`](crate::solid::Face) trims one.
///
/// As in a [`Patch`], `u` runs along a row of control points and `v` across the rows. Pairs of
/// degrees, knot vectors and ranges have `u` first.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsSurface<const D: usize = 3> {
    degree: [usize; 2],
    net: Net<D>,
    knots: [Vec<f64>; 2],
}

impl<const D: usize> NurbsSurface<D> {
    /// A polynomial surface. Each way it takes `degree + 1` more knots than control points.
    ///
    /// # Errors
    /// The rows differ in length, a degree is not that of a [`Patch`], a number is not finite,
    /// or a knot vector would not do for a [`BSpline`].
    pub fn new(
        degree: [usize; 2],
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint<D>>>,
        knots: [&[f64]; 2],
    ) -> Result<Self> {
        let net = control::net(rows)?;
        control::check_rows(&net, |_| net[0].len())?;
        for (axis, count) in [net[0].len(), net.len()].into_iter().enumerate() {
            check_degree(degree[axis])?;
            let name = ["spline in u", "spline in v"][axis];
            BSpline::new(degree[axis], vec![[0.0]; count], knots[axis].to_vec())
                .map_err(|error| Error::invalid(name, error.to_string()))?;
        }
        let knots = knots.map(<[f64]>::to_vec);
        Ok(Self { degree, net, knots })
    }

    /// A rational surface from ordinary (not premultiplied) points, and weights in rows of the
    /// same shape.
    ///
    /// # Errors
    /// As [`NurbsSurface::new`], or a weight is missing, surplus or not positive.
    pub fn rational(
        degree: [usize; 2],
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint<D>>>,
        weights: impl IntoIterator<Item = impl IntoIterator<Item = f64>>,
        knots: [&[f64]; 2],
    ) -> Result<Self> {
        let mut surface = Self::new(degree, rows, knots)?;
        control::weigh(&mut surface.net, weights)?;
        Ok(surface)
    }

    /// The parameters over which the surface is defined.
    pub fn domain(&self) -> [RangeInclusive<f64>; 2] {
        [0, 1].map(|axis| {
            let (knots, degree) = (&self.knots[axis], self.degree[axis]);
            knots[degree]..=knots[knots.len() - 1 - degree]
        })
    }

    /// The parameters at which those patches begin and end.
    pub(crate) fn breaks(&self) -> [Vec<f64>; 2] {
        [0, 1].map(|axis| {
            let (knots, degree) = (&self.knots[axis], self.degree[axis]);
            let mut breaks = knots[degree..knots.len() - degree].to_vec();
            breaks.dedup();
            breaks
        })
    }

    /// One patch for each pair of non-empty knot spans, in rows.
    ///
    /// Neighbours share their edge's control points bit for bit, also across a closed seam.
    pub fn to_patches(&self) -> Vec<Patch<D>> {
        self.extract(self.domain())
    }

    /// The patches that cover a rectangle of parameters, as in [`NurbsSurface::to_patches`].
    ///
    /// # Errors
    /// A range is empty or leaves the [domain](Self::domain).
    pub fn patches_over(&self, ranges: [RangeInclusive<f64>; 2]) -> Result<Vec<Patch<D>>> {
        for ((range, domain), name) in ranges.iter().zip(self.domain()).zip(["u", "v"]) {
            let inside = domain.contains(range.start()) && domain.contains(range.end());
            if !inside || range.start() >= range.end() {
                let reason = format!("{name} in {range:?} must run upwards inside {domain:?}");
                return Err(Error::invalid("parameter range", reason));
            }
        }
        Ok(self.extract(ranges))
    }

    fn extract(&self, ranges: [RangeInclusive<f64>; 2]) -> Vec<Patch<D>> {
        let convert = |net: &Net<D>, axis: usize| {
            let row = |row: &Vec<_>| {
                bezier_controls(row, self.degree[axis], &self.knots[axis], &ranges[axis])
            };
            transposed(&net.iter().map(row).collect())
        };
        let net = convert(&convert(&self.net, 0), 1);
        let [width, height] = self.degree.map(|degree| degree + 1);
        let patches = net.chunks(height).flat_map(|band| {
            (0..net[0].len()).step_by(width).map(move |i| Patch {
                net: band.iter().map(|row| row[i..i + width].to_vec()).collect(),
            })
        });
        patches.collect()
    }
}

/// The `degree + 1` Bézier controls of each span of one row within `range`, one span after another.
fn bezier_controls<const D: usize>(
    row: &[Control<D>],
    degree: usize,
    knots: &[f64],
    range: &RangeInclusive<f64>,
) -> Vec<Control<D>> {
    let mut controls: Vec<Control<D>> = Vec::new();
    for first in 0..row.len() - degree {
        let knots = &knots[first..];
        let from = knots[degree].max(*range.start());
        let to = knots[degree + 1].min(*range.end());
        if from >= to {
            continue;
        }
        // Only a knot repeated more than `degree` times lets the row jump.
        let joint = controls.last().copied().filter(|_| knots[0] < from);
        controls.extend(joint);
        for i in usize::from(joint.is_some())..=degree {
            let argument = |level| if level <= i { to } else { from };
            controls.push(blossom(&row[first..=first + degree], knots, argument));
        }
    }
    // A periodic row reaches its seam by other arithmetic from each side.
    let (start, last) = (controls[0], controls.len() - 1);
    let size = (row.iter().flat_map(|c| c.point)).fold(0.0, |size, x| x.abs().max(size));
    let gap = start.combine(controls[last], |a, b| (a - b).abs());
    if gap.weight <= SEAM * start.weight && gap.point.iter().all(|&x| x <= SEAM * size) {
        controls[last] = start;
    }
    controls
}

/// De Boor's algorithm on one span, with its own parameter at each level.
fn blossom<const D: usize>(
    span: &[Control<D>],
    knots: &[f64],
    argument: impl Fn(usize) -> f64,
) -> Control<D> {
    let (mut span, degree) = (span.to_vec(), span.len() - 1);
    for level in 1..=degree {
        for i in (level..=degree).rev() {
            let (low, high) = (knots[i], knots[i + degree + 1 - level]);
            span[i] = span[i - 1].lerp(span[i], (argument(level) - low) / (high - low));
        }
    }
    span[degree]
}

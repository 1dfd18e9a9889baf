//! What the shaders know of a path beside its curves.

use std::array::from_fn;

use bytemuck::{Pod, Zeroable};

use crate::math::{check_affine, stretches};
use crate::{Error, Result};

/// Leaves `f32` room to multiply a number by a coordinate.
pub(crate) const LARGEST_NUMBER: f64 = 1e30;

/// The flattener measures on the screen. Where a map stretches one way more than this many times
/// the other, its chords are too coarse to be stroked as they are.
pub(crate) const EVEN_STRETCH: f64 = 1.01;

/// An affine map from packed coordinates to placed ones, both relative to the origin.
pub(super) type Rows = [[f32; 4]; 3];

/// Mirrors `Placement` in `shaders/placement.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct Placement {
    pub rows: Rows,
    /// How far paint reaches, in the path's own units. It is negative if the path is never culled.
    pub reach: f32,
    pub reach_pixels: f32,
    /// The share of the tolerance that this path may use, up to 1. Zero hides it.
    pub tolerance_share: f32,
    /// Added to a curve's slot, with wrapping, it gives the number that callers know it by.
    pub label_shift: u32,
}

impl Placement {
    pub(super) const IDENTITY: Rows = [
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
    ];

    /// From the columns of a transform of model coordinates.
    pub(super) fn rows(transform: &[[f64; 4]; 4], origin: [f64; 3]) -> Result<Rows> {
        check_affine(transform)?;
        let rows: [[f64; 4]; 3] = from_fn(|row| {
            let [x, y, z, shift] = transform.map(|column| column[row]);
            let moved = x * origin[0] + y * origin[1] + z * origin[2] - origin[row] + shift;
            [x, y, z, moved]
        });
        match (rows.as_flattened().iter()).all(|value| value.abs() <= LARGEST_NUMBER) {
            true => Ok(rows.map(|row| row.map(|value| value as f32))),
            false => Err(Error::invalid(
                "transform",
                "its entries are too large for f32",
            )),
        }
    }

    pub(super) fn is_visible(&self) -> bool {
        self.tolerance_share > 0.0
    }

    pub(super) fn column(&self, column: usize) -> [f64; 3] {
        self.rows.map(|row| f64::from(row[column]))
    }

    /// A transform that tips the path's plane counts too, since the camera will foreshorten it.
    pub(super) fn is_uneven(&self) -> bool {
        let [x, y] = [0, 1].map(|column| self.column(column));
        !is_even(x, y) || x[2] != 0.0 || y[2] != 0.0
    }
}

pub(crate) fn is_even(x: [f64; 3], y: [f64; 3]) -> bool {
    let [least, most] = stretches(x, y);
    most <= EVEN_STRETCH * least
}

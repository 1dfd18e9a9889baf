//! The space in which the `f32` back ends measure error.

use std::array::from_fn;

use bytemuck::{Pod, Zeroable};

use super::Extent;
use crate::view::{ClipFrame, narrowed};
use crate::{Error, Options, Place, Result};

/// The most of the tolerance that rounding may use up. At this share, curves take about 2.8 times
/// the segments that exact arithmetic would need.
pub(crate) const ROUNDING_SHARE: f32 = 0.875;

/// Keeps `1 / tolerance` well inside the range of `f32`.
const FINEST_TOLERANCE: f64 = 1e-30;

/// Keeps squared lengths, in tolerances, inside the range of `f32`.
const MAX_REACH: f64 = 1e15;

/// Mirrors `View` in `shaders/view.wgsl`. Lengths are in tolerances.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct FlattenView {
    /// From packed coordinates. Under a camera, x and y count from the middle of the viewport,
    /// while z and w are those of clip space.
    pub matrix: [[f32; 4]; 4],
    /// Half the viewport, with its margin.
    pub half_size: [f32; 2],
    /// The length of a pixel.
    pub pixel: f32,
    /// The `z` coordinate of 2D curves, which is minus that of the origin.
    pub plane_z: f32,
}

impl FlattenView {
    /// # Errors
    /// If it is certain beforehand that `f32` cannot honour the tolerance.
    pub fn new(
        options: &Options,
        tolerance: f64,
        origin: [f64; 3],
        extent: &Extent,
    ) -> Result<Self> {
        let too_fine = |smallest: f64| {
            Error::too_fine(tolerance, smallest).at(Place::Curve(extent.coarsest_curve))
        };
        let plane_z = -origin[2] as f32;
        let Some(camera) = options.camera else {
            // Adding the origin back rounds too, in f64.
            let rebasing = 2.0 * f64::EPSILON * origin.iter().map(|v| v.abs()).sum::<f64>();
            // The margin lets the shader's own f32 check agree with this one.
            let rounding = (1.001 * extent.rounding).max(FINEST_TOLERANCE);
            let smallest = rounding / f64::from(ROUNDING_SHARE) + rebasing;
            if tolerance < smallest {
                return Err(too_fine(smallest));
            }
            let scale = (1.0 / (tolerance - rebasing)).max(FINEST_TOLERANCE) as f32;
            let diagonal = [scale, scale, scale, 1.0];
            return Ok(Self {
                matrix: from_fn(|j| from_fn(|i| if i == j { diagonal[i] } else { 0.0 })),
                half_size: [0.0; 2],
                pixel: 0.0,
                plane_z,
            });
        };

        let frame = ClipFrame::about(&camera, origin);
        let [across, up, ..] = frame.in_pixels(frame.reach(extent.size));
        let reach = across.hypot(up) / frame.largest_w(extent.size);
        if reach > MAX_REACH * tolerance {
            return Err(too_fine(reach * extent.factor / f64::from(ROUNDING_SHARE)));
        }
        Ok(Self {
            matrix: frame.shader_matrix(extent.size, tolerance),
            half_size: frame
                .half
                .map(|half| narrowed((half + options.margin) / tolerance + 1.0)),
            pixel: narrowed(1.0 / tolerance),
            plane_z,
        })
    }
}

/// A tolerance that works, given the worst rounding that a run met, in tolerances.
pub(crate) fn smallest_tolerance(options: &Options, tolerance: f64, rounding: f32) -> f64 {
    // Other cuts give other pieces, whose nearest point may be twice as near.
    let margin = if options.is_perspective() { 2.0 } else { 1.001 };
    tolerance * margin * f64::from(rounding / ROUNDING_SHARE)
}

//! Control points as `f32`, relative to an origin, and what that rounding costs.

use bytemuck::{Pod, Zeroable};

use super::{Gauge, LEAST_ROUNDINGS};
use crate::math::{Vector, binade};
use crate::patch::{Control, Patch};
use crate::view::Density;
use crate::{Error, Options, Place, Result};

/// The unit roundoff of `f32`.
const ROUNDOFF: f64 = 1.0 / (1 << 24) as f64;

/// Keeps coordinates, and the factor that brings them near 1, well inside the range of `f32`.
const MAX_COORDINATE: f64 = 1e30;

/// Keeps the derivatives of a rational patch inside the range of `f32`.
const MAX_WEIGHT_RATIO: f64 = 1e6;

/// Coordinates snap to a grid this much finer than the batch. Near zero `f32` would otherwise keep
/// the noise of `f64`, and tell apart the points of a pole or a seam.
const GRID: f64 = 1.0 / (1u64 << 40) as f64;

/// Mirrors `Descriptor` in `shaders/surface/net.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct PatchDescriptor {
    /// The index of the first control point. The others follow row by row.
    pub first: u32,
    pub degree: [u32; 2],
    /// 1 for a triangular patch, else 0.
    pub triangular: u32,
}

impl PatchDescriptor {
    pub fn of(patch: &Patch, first: u32) -> Self {
        Self {
            first,
            degree: patch.degree().map(|degree| degree as u32),
            triangular: patch.is_triangular().into(),
        }
    }

    fn row_lengths(self) -> impl Iterator<Item = usize> {
        (0..=self.degree[1]).map(move |j| (self.degree[0] + 1 - j * self.triangular) as usize)
    }

    pub fn controls(self) -> std::ops::Range<usize> {
        self.first as usize..self.first as usize + self.row_lengths().sum::<usize>()
    }
}

/// How a batch was rounded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    pub origin: [f64; 3],
    /// A power of two near the largest packed coordinate.
    pub size: f64,
    /// The largest [`rounding`] of any patch, and that patch.
    coarsest: (f64, usize),
}

impl Precision {
    /// For when every patch is about to be packed again.
    pub fn forget_patches(&mut self) {
        self.coarsest = (0.0, 0);
    }

    /// The control points of patch `index`, each as `x, y, z` (not premultiplied) and weight.
    pub fn pack(&mut self, patch: &Patch, index: usize) -> Result<Vec<[f32; 4]>> {
        let weights = patch.controls().map(|control| control.weight);
        let heaviest = weights.clone().fold(0.0, f64::max);
        let refuse = |name, reason| Err(Error::invalid(name, reason).at(Place::Patch(index)));
        if weights.fold(heaviest, f64::min) * MAX_WEIGHT_RATIO < heaviest {
            let reason =
                format!("one is over {MAX_WEIGHT_RATIO:e} times another, too much for f32");
            return refuse("weights", reason);
        }
        let origin = Vector(self.origin);
        if reach(patch, origin) > MAX_COORDINATE {
            let reason = format!("one is over {MAX_COORDINATE:e} from the origin, too far for f32");
            return refuse("control points", reason);
        }
        let rounding = rounding(patch.controls(), patch.degree(), origin);
        if rounding > self.coarsest.0 {
            self.coarsest = (rounding, index);
        }
        // A power of two changes no bit of the surface, so neighbours still agree on their edge.
        let (scale, grid) = (binade(heaviest), self.size * GRID);
        let pack = |control: Control<3>| {
            let snap = |value: f64| (value / grid).round() * grid + 0.0;
            let [x, y, z] = (control.position() - origin).0.map(snap);
            [x, y, z, control.weight / scale].map(|value| value as f32)
        };
        Ok(patch.controls().map(pack).collect())
    }

    /// The tolerance in packed coordinates divided by [`size`](Self::size).
    ///
    /// # Errors
    /// If it is certain beforehand that `f32` cannot honour it.
    pub fn gauge(&self, options: &Options) -> Result<Gauge> {
        let Density::Tolerance(tolerance) = options.density else {
            return Ok(Gauge::even(1.0));
        };
        // Adding the origin back rounds too, in f64.
        let rebasing = 2.0 * (f64::EPSILON * Vector(self.origin).largest() + self.size * GRID);
        // A GPU may flush a coordinate to zero, as it reads it and as it writes it.
        let rebasing = rebasing + 4.0 * f64::from(f32::MIN_POSITIVE);
        let (rounding, patch) = self.coarsest;
        // The margin lets the shader's own check agree with this one.
        let smallest = 1.01 * LEAST_ROUNDINGS * (rounding + rebasing);
        if options.camera.is_none() && tolerance < smallest {
            return Err(Error::too_fine(tolerance, smallest).at(Place::Patch(patch)));
        }
        Ok(Gauge::new(options, tolerance, self.origin).packed(
            rebasing,
            rounding + rebasing,
            self.size,
        ))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PackedPatches {
    pub precision: Precision,
    pub descriptors: Vec<PatchDescriptor>,
    pub controls: Vec<[f32; 4]>,
}

impl PackedPatches {
    pub(super) fn new(patches: &[Patch], origin: [f64; 3]) -> Result<Self> {
        let reaches = patches.iter().map(|patch| reach(patch, Vector(origin)));
        let largest = reaches.fold(0.0, f64::max);
        let mut precision = Precision {
            origin,
            size: binade(largest.clamp(1.0 / MAX_COORDINATE, MAX_COORDINATE)),
            coarsest: (0.0, 0),
        };
        let (mut descriptors, mut controls) = (Vec::with_capacity(patches.len()), Vec::new());
        for (index, patch) in patches.iter().enumerate() {
            let first = u32::try_from(controls.len()).map_err(|_| {
                Error::limit("the number of control points in a batch", u32::MAX.into())
            })?;
            descriptors.push(PatchDescriptor::of(patch, first));
            controls.extend(precision.pack(patch, index)?);
        }
        Ok(Self {
            precision,
            descriptors,
            controls,
        })
    }

    /// Patch `index` as the shaders see it: rounded, and divided by the batch's size.
    pub fn unpack(&self, index: usize) -> Patch {
        let descriptor = self.descriptors[index];
        let mut controls = self.controls[descriptor.controls()].iter().map(|packed| {
            let (point, weight) = Vector(packed.map(f64::from)).parts();
            let point = (point / self.precision.size).0;
            Control { point, weight }
        });
        let row = |length| controls.by_ref().take(length).collect();
        let net = descriptor.row_lengths().map(row).collect();
        Patch { net }
    }
}

/// How far `f32` can move a vertex of a patch or edge. Mirrors `survey` in `net.wgsl`.
///
/// WGSL lets each sum and product err by two roundoffs. Packing costs one of the position, and the
/// last sum two. In between, arithmetic is on differences within the net: two to take them, and
/// `4n + 2` for each direction of degree `n`. A denominator and its division cost as much again.
pub(crate) fn rounding(
    controls: impl Iterator<Item = Control<3>>,
    [m, n]: [usize; 2],
    origin: Vector,
) -> f64 {
    let (mut low, mut high) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
    for control in controls {
        let [x, y, z] = (control.position() - origin).0;
        for (axis, value) in [x, y, z, control.weight].into_iter().enumerate() {
            (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value));
        }
    }
    let (extent, weight_range) = (Vector(high) - Vector(low)).parts();
    let farthest = Vector([0, 1, 2].map(|axis| high[axis].max(-low[axis])));
    let roundoffs = (4 * (m + n) + 6) as f64 * if weight_range > 0.0 { 2.0 } else { 1.0 };
    ROUNDOFF * (3.0 * farthest.length() + roundoffs * extent.length())
}

fn reach(patch: &Patch, origin: Vector) -> f64 {
    let distances = patch.controls().map(|c| (c.position() - origin).largest());
    distances.fold(0.0, f64::max)
}

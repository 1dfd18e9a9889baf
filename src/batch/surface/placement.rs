//! An affine map of patches as the shaders apply it, and what that adds to their rounding.

use bytemuck::{Pod, Zeroable};

use super::measure::{Measure, ROUNDOFF, farthest};
use super::packed::{MAX_COORDINATE, Precision};
use crate::math::{Bounds, Plane, Vector, binade};
use crate::{Error, Result};

/// Mirrors `Instance` in `shaders/surface/instance.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Instance {
    pub rows: [[f32; 4]; 3],
    pub scale: f32,
    pub stretch: f32,
    pub slack: f32,
    pub label: u32,
}

impl Instance {
    pub const UNPLACED: Self = Self {
        rows: [
            [1.0, 0.0, 0.0, 0.0],
            [0.0, 1.0, 0.0, 0.0],
            [0.0, 0.0, 1.0, 0.0],
        ],
        scale: 1.0,
        stretch: 1.0,
        slack: 0.0,
        label: 0,
    };
}

/// Nothing here depends on the patches, so neighbours that are placed alike get the same numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    /// Each coordinate as a function of the point, in model coordinates.
    rows: [Plane; 3],
    /// Bounds the factor by which a length can grow.
    stretch: f64,
}

impl Placement {
    /// From the columns of a finite affine matrix. The identity needs none.
    pub fn new(columns: &[[f64; 4]; 4]) -> Option<Self> {
        let is_identity = |row| {
            (0..4).all(|column: usize| columns[column][row] == f64::from(u8::from(column == row)))
        };
        (!(0..3).all(is_identity)).then(|| Self::of(columns))
    }

    /// The same, for the identity too.
    pub fn of(columns: &[[f64; 4]; 4]) -> Self {
        let rows = [0, 1, 2].map(|row| Plane::row(columns, row));
        // Gershgorin's bound on MᵀM, which is exact for a scaling followed by a rotation.
        let axes = [0, 1, 2].map(|axis| Vector(columns[axis]).parts().0);
        let sum = |own: Vector| axes.iter().map(|other| own.dot(*other).abs()).sum::<f64>();
        let stretch = axes.map(sum).into_iter().fold(0.0, f64::max).sqrt();
        let largest = axes.map(Vector::largest).into_iter().fold(0.0, f64::max);
        let stretch = stretch.max(largest) * (1.0 + 4.0 * ROUNDOFF);
        Self { rows, stretch }
    }

    pub fn stretch(&self) -> f64 {
        self.stretch
    }

    pub fn rows(&self) -> [Plane; 3] {
        self.rows
    }

    pub fn point(&self, point: Vector) -> Vector {
        Vector(self.rows.map(|row| row.at(point)))
    }

    /// The rows of the map for normals, at about unit size, and whether it is a mirror.
    pub fn cofactors(&self) -> ([Vector; 3], bool) {
        let size = binade(self.stretch.max(1.0 / MAX_COORDINATE));
        let [x, y, z] = self.rows.map(|row| row.normal / size);
        let is_mirror = x.dot(y.cross(z)) < 0.0;
        let sign = if is_mirror { -1.0 } else { 1.0 };
        (
            [y.cross(z), z.cross(x), x.cross(y)].map(|row| row * sign),
            is_mirror,
        )
    }

    /// The box round the image of a box.
    pub fn bounds(&self, own: Bounds<3>) -> Bounds<3> {
        let middle = self.point(Vector(own.center()));
        let half = self.spread(Vector(own.size()) / 2.0);
        Bounds::around([(middle - half).0, (middle + half).0])
    }

    /// How far the image of a vector can reach along each axis.
    fn spread(&self, reach: Vector) -> Vector {
        Vector((self.rows).map(|row| Vector(row.normal.0.map(f64::abs)).dot(reach)))
    }

    /// What applying it in `f32` adds to the rounding of a point that reaches so far along each axis.
    ///
    /// Each term of a coordinate costs one roundoff for its entry and two for each of the three
    /// sums that it may pass through, and a product two more.
    pub fn rounding(&self, reach: Vector, offset: Vector) -> f64 {
        ROUNDOFF * (9.0 * self.spread(reach).length() + 7.0 * offset.length())
    }

    /// Refuses to take these patches past the range of `f32`.
    pub fn check(&self, measure: &Measure, precision: &Precision) -> Result<()> {
        if self.stretch <= MAX_COORDINATE && self.reach(measure, precision) <= MAX_COORDINATE {
            return Ok(());
        }
        let reason = format!(
            "it magnifies by over {MAX_COORDINATE:e}, or moves a point that far from the origin, too much for f32"
        );
        Err(Error::invalid("transform", reason))
    }

    pub fn instance(&self, precision: &Precision) -> Instance {
        let size = binade(self.stretch.max(1.0 / MAX_COORDINATE));
        let scale = if self.cofactors().1 { -size } else { size };
        let offset = self.offset(precision).0;
        let row = |axis: usize| {
            let [x, y, z] = (self.rows[axis].normal / scale).0;
            [x, y, z, offset[axis]].map(|value| value as f32)
        };
        Instance {
            rows: [0, 1, 2].map(row),
            scale: scale as f32,
            stretch: (self.stretch / size) as f32,
            slack: self.slack(precision) as f32,
            label: 0,
        }
    }

    /// What a patch's measure becomes. The rounding mirrors `placed_rounding` in `instance.wgsl`.
    pub fn measure(&self, own: &Measure, precision: &Precision) -> Measure {
        let mapping = self.rounding(
            farthest(own.bounds, precision.origin),
            self.offset(precision),
        );
        let rounding = self.stretch * own.coarsest.0 + mapping + self.slack(precision);
        let [inside, edges] = own.bending;
        Measure {
            bounds: self.bounds(own.bounds),
            reach: self.reach(own, precision),
            coarsest: (rounding, own.coarsest.1),
            bending: [inside * self.stretch, edges * self.stretch.sqrt()],
            is_placed: true,
            ..*own
        }
    }

    /// Where the origin goes, from the origin.
    fn offset(&self, precision: &Precision) -> Vector {
        let origin = Vector(precision.origin);
        self.point(origin) - origin
    }

    /// Terms may cancel, so it is they that must be in range and not only their sum.
    fn reach(&self, own: &Measure, precision: &Precision) -> f64 {
        self.stretch * own.reach.max(1.0 / MAX_COORDINATE) + self.offset(precision).safe_length()
    }

    /// The cost of packing, stretched, and of working out the offset in `f64`.
    fn slack(&self, precision: &Precision) -> f64 {
        let shift = Vector(self.rows.map(|row| row.offset)).length();
        let terms = (self.stretch + 1.0) * Vector(precision.origin).length() + shift;
        self.stretch * precision.rebasing() + precision.unpacking() + 8.0 * f64::EPSILON * terms
    }
}

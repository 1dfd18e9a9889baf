//! The lattice on which a flat mesh's vertices lie.

use super::outline::{Outline, Point, turn};
use crate::math::{Affine, Bounds, binade, largest};
use crate::{Error, Options, Result, StrokeMesh, StrokePoint};

/// The share of the tolerance that is kept for rounding to the grid. It costs 3% more segments.
const ROUNDING: f64 = 1.0 / 16.0;

/// That share is at least this many steps, since rounding one crossing can make another.
const ROUNDING_STEPS: f64 = 16.0;

/// The triangulator's products of coordinates fit 64 bits up to this width.
const MOST_STEPS: f64 = (1 << 30) as f64;

/// Geometry that is small for its distance from zero still gets this many.
const FEWEST_STEPS: f64 = (1 << 16) as f64;

/// A triangle that is no more than about this many steps thick may owe its facing to rounding.
const SLIVER_STEPS: f64 = 4.0;

/// What is left of a tolerance for flattening and stroking.
pub(crate) fn outline_tolerance(tolerance: f64) -> Result<f64> {
    Options::model(tolerance).check()?;
    Ok(tolerance * (1.0 - ROUNDING))
}

/// The multiples of a power of two. Where it can, it keeps to those that `f32` holds, so that no
/// triangle turns over on its way to a vertex buffer or an STL file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    origin: [f64; 2],
    pub step: f64,
    pub tolerance: f64,
}

impl Grid {
    pub fn new(bounds: Bounds<2>, tolerance: f64) -> Result<Self> {
        let is_empty = bounds.min[0] > bounds.max[0];
        let bounds = if is_empty {
            Bounds::at([0.0; 2])
        } else {
            bounds
        };
        let (size, extent) = (largest(bounds.size()), bounds.extent());
        if !size.is_finite() {
            return Err(Error::not_finite("the size of the geometry"));
        }
        let finest = (size / MOST_STEPS).max(extent * f64::EPSILON);
        let finest = 2.0 * binade(finest.max(f64::MIN_POSITIVE));
        let smallest = finest * ROUNDING_STEPS / ROUNDING;
        if tolerance < smallest {
            return Err(Error::too_fine(tolerance, smallest));
        }
        let wanted = (extent * f64::from(f32::EPSILON))
            .min(size / FEWEST_STEPS)
            .min(tolerance * ROUNDING / ROUNDING_STEPS);
        let step = binade(wanted.max(finest));
        Ok(Self {
            origin: bounds.center().map(|x| (x / step).round() * step),
            step,
            tolerance,
        })
    }

    /// How far a vertex may be moved once the mesh is made.
    pub fn leeway(&self) -> f64 {
        self.tolerance * ROUNDING / 2.0
    }

    pub fn snap(&self, point: [f64; 2]) -> Point {
        // `round` is a call into the C library on plain x86-64.
        let nearest = |steps: f64| (steps + 0.5f64.copysign(steps)) as i32;
        let [x, y] = [0, 1].map(|i| nearest((point[i] - self.origin[i]) / self.step));
        Point::new(x, y)
    }

    pub fn position(&self, point: Point) -> [f64; 2] {
        [(0, point.x), (1, point.y)].map(|(i, steps)| self.origin[i] + f64::from(steps) * self.step)
    }

    /// The grid under `y = -y`.
    pub fn mirrored(mut self) -> Self {
        self.origin[1] = -self.origin[1];
        self
    }

    /// The [`turn`] of a triangle, once its corners are on the grid.
    pub fn turn(&self, corners: [[f64; 2]; 3]) -> i64 {
        turn(corners.map(|corner| self.snap(corner)))
    }

    pub fn add(&self, outline: &mut Outline, polygon: impl Iterator<Item = [f64; 2]>) {
        let (points, start) = (
            &mut outline.points,
            outline.ranges.last().map_or(0, |r| r.end),
        );
        for point in polygon.map(|point| self.snap(point)) {
            if points[start..].last() != Some(&point) {
                points.push(point);
            }
        }
        if points.len() > start + 1 && points.last() == Some(&points[start]) {
            points.pop();
        }
        if points.len() < start + 3 {
            points.truncate(start);
        } else {
            outline.ranges.push(start..points.len());
        }
    }

    /// Adds polygons that cover a stroke under the non-zero rule.
    pub fn add_stroke(&self, outline: &mut Outline, stroke: &StrokeMesh, map: Affine) {
        let place = |[x, y, _]: [f64; 3]| map.point([x, y]);
        // A sliver stays with its neighbours, since a polygon of its own could be turned inside out
        // when crossings are rounded.
        let turn = |corners: [&StrokePoint; 3]| {
            let corners = corners.map(|corner| place(corner.position));
            let (turn, size) = (
                self.turn(corners) as f64,
                largest(Bounds::around(corners).size()),
            );
            if turn.abs() > SLIVER_STEPS * size / self.step {
                turn.signum()
            } else {
                0.0
            }
        };
        for polygon in stroke.outline_by(turn) {
            self.add(outline, polygon.into_iter().map(place));
        }
    }
}

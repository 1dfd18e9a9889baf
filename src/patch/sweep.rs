//! Exact surfaces of revolution and extrusion.
//!
//! Source: Les Piegl and Wayne Tiller, *The NURBS Book*, 2nd edition, 1997, sections 8.3 and 8.5.

use std::f64::consts::TAU;

use super::bezier::check_degree;
use super::{Control, Patch};
use crate::curve::{Chain, IntoPoint};
use crate::math::{Blend, Vector};
use crate::{Error, Result};

/// A point is on the axis if it is nearer than this share of the profile's size.
const ON_AXIS: f64 = 1e-14;

impl<const D: usize> Patch<D> {
    /// The surface that `profile` sweeps as it moves by `offset`.
    ///
    /// `u` follows the profile and `v` the offset, so a loop that runs counter-clockwise about
    /// the offset gets outward normals. Shared edges have the same control points bit for bit.
    ///
    /// # Errors
    /// The offset is zero or not finite, or a segment's degree is too high for a patch.
    pub fn extrude(profile: &Chain<D>, offset: impl IntoPoint<D>) -> Result<Vec<Self>> {
        let offset = offset.into_point();
        if offset == [0.0; D] {
            return Err(Error::invalid("offset", "it must not be zero"));
        }
        let extrude = |row: &Vec<Control<D>>| {
            let moved = |by: [f64; D]| row.iter().map(move |c| c.point.combine(by, |a, b| a + b));
            let weights = row.iter().map(|control| control.weight);
            Self::rational([[0.0; D], offset].map(moved), [weights.clone(), weights])
        };
        pieces(profile)?.iter().map(extrude).collect()
    }
}

impl Patch<3> {
    /// The surface that `profile` sweeps as it turns by `angle` radians, counter-clockwise, about
    /// the line through `origin` along `axis`.
    ///
    /// `u` goes around, a quarter turn a patch at most, and `v` follows the profile, so a profile
    /// that rises along the axis gets outward normals. Shared edges, the seam of a full turn and
    /// poles are the same bit for bit. Segments that lie on the axis sweep nothing.
    ///
    /// ```
    /// use casteljau::{curve::Chain, patch::Patch};
    /// use std::f64::consts::{PI, TAU};
    ///
    /// let meridian = Chain::arc([0.0; 3], [[0.0, 0.0, -1.0], [1.0, 0.0, 0.0]], 0.0, PI)?;
    /// let sphere = Patch::revolve(&meridian, [0, 0, 0], [0, 0, 1], TAU)?;
    /// assert_eq!(sphere.len(), 8);
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    ///
    /// # Errors
    /// The axis or the angle is zero, the angle is more than a turn, a number is not finite, or a
    /// segment's degree is too high for a patch.
    pub fn revolve(
        profile: &Chain<3>,
        origin: impl IntoPoint<3>,
        axis: impl IntoPoint<3>,
        angle: f64,
    ) -> Result<Vec<Self>> {
        let (origin, axis) = (
            Vector(origin.into_point()),
            Vector(axis.into_point()).unit_or_zero(),
        );
        if axis == Vector::ZERO || !origin.0.iter().all(|value| value.is_finite()) {
            let reason = "it needs a finite origin and a finite direction that is not zero";
            return Err(Error::invalid("axis", reason));
        }
        if !(angle != 0.0 && angle.abs() <= TAU) {
            let reason = format!("{angle} is zero or not within a full turn");
            return Err(Error::invalid("angle", reason));
        }
        let arcs = pieces(&Chain::arc([0.0; 2], [[1.0, 0.0], [0.0, 1.0]], 0.0, angle)?)?;
        let pieces = pieces(profile)?;
        let coordinates = pieces.iter().flatten().flat_map(|control| control.point);
        let size = coordinates.fold(origin.largest(), |size, value| size.max(value.abs()));
        let lathe = Lathe { origin, axis, size };

        let mut patches = Vec::new();
        for piece in pieces {
            if piece
                .iter()
                .all(|control| lathe.spoke(control) == Vector::ZERO)
            {
                continue;
            }
            for arc in &arcs {
                let rows = lathe.net(&piece, arc);
                let weights = rows.iter().map(|row| row.iter().map(|c| c.weight));
                let points = rows.iter().map(|row| row.iter().map(|c| c.point));
                patches.push(Self::rational(points, weights)?);
            }
        }
        Ok(patches)
    }
}

/// Turns a profile about a line.
pub(crate) struct Lathe {
    pub origin: Vector,
    /// Of unit length.
    pub axis: Vector,
    /// The largest coordinate of the profile.
    pub size: f64,
}

impl Lathe {
    fn spoke(&self, control: &Control<3>) -> Vector {
        let arm = control.position() - self.origin;
        let spoke = arm - self.axis * self.axis.dot(arm);
        if spoke.largest() > ON_AXIS * self.size {
            spoke
        } else {
            Vector::ZERO
        }
    }

    /// A row for each control of the profile, which follows an arc of the unit circle.
    pub fn net(&self, profile: &[Control<3>], arc: &[Control<2>]) -> Vec<Vec<Control<3>>> {
        let row = |control: &Control<3>| {
            let spoke = self.spoke(control);
            let turned = |&Control {
                              point: [x, y],
                              weight,
                          }: &Control<2>| Control {
                point: (control.position() + spoke * (x - 1.0) + self.axis.cross(spoke) * y).0,
                weight: weight * control.weight,
            };
            arc.iter().map(turned).collect()
        };
        profile.iter().map(row).collect()
    }
}

/// The chain in pieces whose weights are positive, and 1 at both ends so that joints agree.
fn pieces<const D: usize>(chain: &Chain<D>) -> Result<Vec<Vec<Control<D>>>> {
    let mut pieces = Vec::new();
    for segment in chain.segments() {
        if segment.points().all(|point| point == segment.start()) {
            continue;
        }
        check_degree(segment.degree())?;
        for (_, piece) in segment.positive_pieces() {
            let weights: Vec<f64> = piece.weights().collect();
            let (first, last) = (weights[0], weights[piece.degree()]);
            // Weights scaled by a geometric sequence describe the same curve.
            let control = |(i, point)| {
                let share = i as f64 / piece.degree() as f64;
                let weight = weights[i] / (first.powf(1.0 - share) * last.powf(share));
                Control { point, weight }
            };
            pieces.push(piece.points().enumerate().map(control).collect());
        }
    }
    Ok(pieces)
}

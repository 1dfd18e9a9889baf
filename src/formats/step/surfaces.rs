//! The surface under a face.

use std::collections::HashMap;
use std::sync::Arc;

use super::curves::{self, Conic, Shape};
use super::entity::Entity;
use super::frames::Units;
use super::splines;
use super::sweeps::{self, Outline};
use crate::formats::limits::Budget;
use crate::math::Blend;
use crate::solid::spline::Spline;
use crate::{Error, Result};

pub(super) struct Surfaces {
    units: Units,
    /// The B-splines, which do not depend on their faces.
    kept: HashMap<u64, Arc<Spline>>,
}

impl Surfaces {
    pub fn new(units: Units) -> Self {
        let kept = HashMap::new();
        Self { units, kept }
    }

    /// Enough of a surface to hold an outline, and whether its normal is against the file's.
    pub fn read(
        &mut self,
        entity: Entity<'_>,
        outline: &Outline,
        budget: &mut Budget,
    ) -> Result<(Arc<Spline>, bool)> {
        if let Some(kept) = self.kept.get(&entity.id()) {
            // Each face looks over all of it, though none copies it.
            budget.spend(kept.controls.len() / 8)?;
            return Ok((Arc::clone(kept), false));
        }
        let units = self.units;
        let (frame, length) = (
            || units.frame(entity.at(1)?),
            |index| units.length(entity.at(index)?),
        );
        let radius = |index| match length(index)? {
            radius if radius.is_normal() => Ok(radius),
            _ => Err(Error::invalid("surface", format!("{entity} has no size"))),
        };
        let (surface, is_reversed) = match entity.kind() {
            _ if splines::is_spline(entity, "SURFACE") => {
                let surface = Arc::new(splines::surface(entity, units, budget)?);
                self.kept.insert(entity.id(), Arc::clone(&surface));
                return Ok((surface, false));
            }
            "PLANE" => (sweeps::plane(&frame()?, outline)?, false),
            kind @ ("CYLINDRICAL_SURFACE" | "CONICAL_SURFACE") => {
                let angle = if kind == "CONICAL_SURFACE" {
                    entity.at(3)?.number()? * units.angle
                } else {
                    0.0
                };
                let frame = frame()?;
                let [x, _, z] = frame.axes;
                let line = [
                    frame.origin + x * length(2)?,
                    x * angle.sin() + z * angle.cos(),
                ];
                (
                    sweeps::revolved_line(line, &frame, outline)?,
                    angle.cos() < 0.0,
                )
            }
            "SPHERICAL_SURFACE" => (sweeps::sphere(&frame()?, radius(2)?, outline)?, false),
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let (frame, minor) = (frame()?, radius(3)?);
                let [x, _, z] = frame.axes;
                let center = frame.origin + x * length(2)?;
                (
                    sweeps::revolved_ellipse(
                        [center, center + x * minor],
                        [x * minor, z * minor],
                        &frame,
                        outline,
                    )?,
                    false,
                )
            }
            "SURFACE_OF_REVOLUTION" | "SURFACE_OF_LINEAR_EXTRUSION" => {
                swept(entity, units, outline, budget)?
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let (basis, is_reversed) = self.read(entity.at(1)?.entity()?, outline, budget)?;
                return Ok((
                    basis,
                    is_reversed ^ entity.at(6)?.flag()? ^ entity.at(7)?.flag()?,
                ));
            }
            _ => return Err(entity.unsupported(&["SURFACE"])),
        };
        budget.spend(surface.controls.len() / 4)?;
        match surface.bounds().extent().is_finite()
            && surface
                .controls
                .iter()
                .all(|c| c.weight.is_normal() && !c.position().length().is_nan())
        {
            true => Ok((Arc::new(surface), is_reversed)),
            false => Err(Error::not_finite(format!("a point of {entity}"))),
        }
    }
}

fn swept(
    entity: Entity<'_>,
    units: Units,
    outline: &Outline,
    budget: &mut Budget,
) -> Result<(Spline, bool)> {
    let profile = curves::read(entity.at(1)?.entity()?, units, budget)?;
    if entity.is("SURFACE_OF_LINEAR_EXTRUSION") {
        let step = units.vector(entity.at(2)?)?;
        if let Shape::Line(line) = profile.shape {
            return Ok((
                sweeps::extruded_line(line, step, outline)?,
                profile.is_reversed,
            ));
        }
        let (edge, is_reversed) = profile.whole()?;
        return Ok((sweeps::extruded(&edge.curve, step, outline)?, is_reversed));
    }
    let axis = units.frame(entity.at(2)?)?;
    match profile.shape {
        Shape::Line(line) => Ok((
            sweeps::revolved_line(line, &axis, outline)?,
            profile.is_reversed,
        )),
        Shape::Conic(Conic::Ellipse, center, axes) => {
            let arc = profile.whole()?.0.curve;
            let [first, last] = arc.range(0);
            let own = arc.point_at(first.lerp(last, 0.1));
            Ok((
                sweeps::revolved_ellipse([center, own], axes, &axis, outline)?,
                profile.is_reversed,
            ))
        }
        _ => {
            let (edge, is_reversed) = profile.whole()?;
            budget.spend_elements(edge.curve.controls.len(), 36)?;
            Ok((edge.curve.revolved(axis.origin, axis.axes[2])?, is_reversed))
        }
    }
}

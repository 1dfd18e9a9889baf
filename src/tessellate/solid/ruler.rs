//! Measures a scaffold's lengths in steps, for one body and one view.

use crate::batch::solid::{SOLID_SAFETY, least_rounding, uniform_solid_steps};
use crate::batch::surface::{Gauge, LEAST_ROUNDINGS, Placement, too_fine};
use crate::math::{Plane, Vector};
use crate::solid::scaffold::{Rail, Scaffold};
use crate::{Body, Options, Result};

pub(crate) struct Ruler<'a> {
    pub scaffold: &'a Scaffold,
    pub placement: Placement,
    pub uniform_steps: Option<u32>,
    tolerance: f64,
    /// Under a camera, with the point that it is relative to.
    gauge: Option<(Gauge, Vector)>,
    rounding: f64,
}

impl<'a> Ruler<'a> {
    pub fn new(body: &'a Body, options: &Options) -> Result<Self> {
        let (scaffold, placement) = (body.scaffold(), body.placement());
        let (origin, extent) = body
            .rough_bounds()
            .map_or(([0.0; 3], 0.0), |own| (own.center(), own.extent()));
        let tolerance = options.tolerance().unwrap_or_default();
        let rounding = placement.stretch() * least_rounding(scaffold) + 4.0 * f64::EPSILON * extent;
        let ruler = Self {
            scaffold,
            placement,
            uniform_steps: uniform_solid_steps(options)?,
            tolerance,
            gauge: options.camera.map(|_| {
                let own = body.rough_bounds().map(|bounds| (body, bounds));
                let (gauge, origin) = (Gauge::new(options, tolerance, origin), Vector(origin));
                (gauge.clear_of(origin, own.into_iter()), origin)
            }),
            rounding: if body.rough_bounds().is_some() {
                rounding
            } else {
                0.0
            },
        };
        if ruler.gauge.is_none() && ruler.uniform_steps.is_none() {
            ruler.scale_for(tolerance)?;
        }
        Ok(ruler)
    }

    /// The factor that turns lengths near a triangle into units of which a step may have one. It is
    /// zero out of view.
    pub fn scale(&self, corners: [Vector; 3], margin: f64) -> Result<f64> {
        let Some((gauge, origin)) = &self.gauge else {
            return self.scale_for(self.tolerance);
        };
        let corners @ [a, b, c] = corners.map(|corner| self.placement.point(corner) - *origin);
        let margin = margin * self.placement.stretch();
        let lowest =
            |plane: &Plane| plane.lowest(corners.into_iter()) - margin * plane.normal.length();
        // It is thin along its normal, and if it is a needle also towards the eye.
        let along = [b - a, c - a].into_iter().fold(Vector::ZERO, |most, own| {
            if own.length() > most.length() {
                own
            } else {
                most
            }
        });
        let thin = [
            (b - a).cross(c - a),
            along.cross((a - gauge.eye).cross(along)),
        ];
        let tolerance = thin
            .map(|across| gauge.least(across.unit_or_zero(), lowest))
            .into_iter()
            .fold(0.0, f64::max);
        match gauge.hiding_walls(tolerance, lowest) {
            0 => self.scale_for(tolerance),
            _ => Ok(0.0),
        }
    }

    /// The same for a rail, which is no less than that of any facet beside it.
    pub fn rail_scale(&self, rail: &Rail) -> Result<f64> {
        let [start, end, left, right] = rail.hull;
        match rail.length.max(rail.own) > 0.0 {
            true => Ok(self
                .scale([start, end, left], rail.margin)?
                .max(self.scale([start, end, right], rail.margin)?)),
            false => Ok(0.0),
        }
    }

    fn scale_for(&self, tolerance: f64) -> Result<f64> {
        if tolerance < LEAST_ROUNDINGS * self.rounding {
            return Err(too_fine(
                self.tolerance,
                LEAST_ROUNDINGS * self.rounding / tolerance,
            ));
        }
        Ok((self.placement.stretch() / (8.0 * (SOLID_SAFETY * tolerance - self.rounding))).sqrt())
    }
}

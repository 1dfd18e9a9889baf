//! The plane in which a path's stroke is laid out: its own xy plane, or the screen.

use super::ribs::Ribs;
use super::rules::{MEASURING, check_facing};
use super::sight::Sight;
use super::station::Station;
use crate::batch::Descriptor;
use crate::curve::Bezier;
use crate::math::{Vector, safe_length};
use crate::style::{Stroke, StrokeMode};
use crate::tessellate::certificate::{model_error, pixel_error};
use crate::view::Facing;
use crate::{Batch, Error, Options, Result};

/// The share of the tolerance for the centre line, and again for the outline around it.
const SHARE: f64 = 0.49;

/// Paint that comes nearer to the eye than this share of its half width is refined no further.
const NEAREST_PAINT: f64 = 1.0 / 64.0;

/// A line that closes a chain is no side of it if it is shorter than this share of the path's
/// size: it only mends the rounding of relative coordinates, and its direction is noise.
const SEAM_SHARE: f64 = 1.0 / (1 << 22) as f64;

pub(crate) struct Canvas<'a> {
    pub style: &'a Stroke,
    sight: Option<Sight>,
    facing: Option<Facing>,
    tolerance: f64,
    /// Bounds the units of tolerance that a unit of the path covers, where `w` is 1.
    stretch: f64,
    /// Bounds the path's distance from zero.
    pub size: f64,
}

impl<'a> Canvas<'a> {
    /// `None` if the stroke covers nothing.
    pub fn new(
        batch: &Batch,
        path: usize,
        style: &'a Stroke,
        options: &Options,
        tolerance: f64,
    ) -> Result<Option<Self>> {
        let (size, spatial) = size_of_path(batch, path);
        let sight = options.camera.map(|camera| {
            let [units, pixels] = style.reaches();
            Sight::new(&camera, size, [units, pixels + options.margin + tolerance])
        });
        let stretch = sight
            .as_ref()
            .map_or(1.0, |sight| sight.frame.stretch(spatial));
        let faces_camera = style.mode() != StrokeMode::Flat;
        if faces_camera {
            check_facing(options)?;
        }
        let facing = sight
            .as_ref()
            .filter(|_| faces_camera)
            .and_then(|sight| sight.frame.facing());
        if style.width() == 0.0 || stretch == 0.0 || faces_camera != facing.is_some() {
            return Ok(None);
        }

        let farthest_w = sight.as_ref().map_or(1.0, |sight| {
            sight.frame.w().normal.safe_length() * size + sight.frame.w().offset.abs()
        });
        let width = 2.0 * style.largest_radius();
        let extent = match style.mode() {
            StrokeMode::Pixels => size * stretch / farthest_w + width,
            _ => (size + width) * stretch / farthest_w,
        };
        let smallest = 1024.0 * f64::EPSILON * extent;
        if tolerance < smallest {
            return Err(Error::too_fine(tolerance, smallest));
        }
        Ok(Some(Self {
            style,
            sight,
            facing,
            tolerance,
            stretch,
            size,
        }))
    }

    fn screen(&self) -> Option<(&Sight, &Facing)> {
        self.sight.as_ref().zip(self.facing.as_ref())
    }

    pub fn visible(&self, curve: &Bezier<3>) -> Result<Vec<[f64; 2]>> {
        match &self.sight {
            Some(sight) => sight.visible(curve, self.facing.is_some()),
            None => Ok(vec![[0.0, 1.0]]),
        }
    }

    /// Whether paint anywhere in the hull of these points can be seen.
    pub fn shows_all(&self, points: impl Iterator<Item = [f64; 3]>) -> bool {
        (self.sight.as_ref()).is_none_or(|sight| sight.shows_all(points, self.facing.is_some()))
    }

    /// Whether a line of this length, which closes a chain from this station, is to be passed over.
    pub fn is_seam(&self, gap: f64, start: &Station) -> bool {
        gap <= SEAM_SHARE * self.size && gap <= start.step() / 16.0
    }

    /// A station at zero, if all have its radius, slack and axes.
    pub fn even_station(&self) -> Option<Station> {
        let is_affine = (self.sight.as_ref()).is_none_or(|sight| sight.frame.is_affine());
        (is_affine && self.facing.is_none() && !self.has_profile()).then(|| {
            let factor = self.style.width_factor(0.0, 0.0);
            self.station_at([0.0; 3], [1.0, 0.0, 0.0], factor)
        })
    }

    /// How fast distance along the path grows with `t`.
    pub fn speed(&self, curve: &Bezier<3>, t: f64) -> f64 {
        let motion = curve.derivative(t);
        match (&self.sight, self.style.mode()) {
            (Some(sight), StrokeMode::Pixels) => match curve.point(t) {
                point if sight.measures(point) => sight.frame.velocity(point, motion).safe_length(),
                _ => 0.0,
            },
            _ => safe_length(motion),
        }
    }

    /// Distances move paint only if it is dashed, trimmed or tapered.
    pub fn check_length(&self, doubt: f64) -> Result<()> {
        let style = self.style;
        let moves_paint =
            style.dash_pattern().is_some() || style.trim() != [0.0, 1.0] || self.has_profile();
        let stretch = match style.mode() {
            StrokeMode::Pixels => 1.0,
            StrokeMode::Flat | StrokeMode::Ribbon => self.stretch,
        };
        match moves_paint && doubt * stretch > (1.0 - 2.0 * SHARE) * self.tolerance {
            true => Err(Error::unsettled(MEASURING)),
            false => Ok(()),
        }
    }

    fn has_profile(&self) -> bool {
        self.style.profile().len() > 1
    }

    /// Whether the radius in the plane changes along a chain.
    pub fn radius_varies(&self) -> bool {
        let follows_depth =
            self.style.mode() == StrokeMode::Ribbon || self.style.min_pixel_width() > 0.0;
        let in_perspective = (self.sight.as_ref()).is_some_and(|sight| !sight.frame.is_affine());
        self.has_profile() || (in_perspective && follows_depth)
    }

    /// The share by which a ribbon narrows over a unit of the plane's length in depth.
    pub fn narrowing(&self) -> f64 {
        match (self.screen(), self.style.mode()) {
            (Some((sight, facing)), StrokeMode::Ribbon) => {
                sight.frame.w().normal.safe_length() / facing.pixels_per_unit
            }
            _ => 0.0,
        }
    }

    /// Bounds the distance between a piece and its chord, in the plane and in depth.
    pub fn sag(&self, piece: &Bezier<3>) -> f64 {
        let in_space = model_error(piece);
        let Some((sight, facing)) = self.screen() else {
            return in_space;
        };
        let w = sight
            .frame
            .w()
            .at(Vector(piece.start()))
            .max(sight.frame.w().at(Vector(piece.end())));
        // What is out of view has been left out already, hence the endless margin.
        pixel_error(piece, &sight.frame, f64::MAX.sqrt()).max(in_space * facing.pixels_per_unit / w)
    }

    /// The ribs of a piece whose sag is finite, and whose first station is `start`.
    pub(super) fn ribs(&self, piece: &Bezier<3>, start: &Station) -> Ribs {
        let sign = piece.weights().next().map_or(1.0, f64::signum);
        let controls = piece.homogeneous().map(|control| {
            let [x, y, _, w] = match self.screen() {
                Some((sight, _)) => sight.frame.pixel_rows().map(|row| row.at_weighted(control)),
                None => [control.0[0], control.0[1], 0.0, control.1],
            };
            (((Vector([x, y]) - start.at * w) * sign).0, w * sign)
        });
        let rounding =
            4.0 * f64::EPSILON * (self.size * start.slack / start.step() + start.at.largest());
        Ribs::new(controls.collect(), rounding)
    }

    /// `factor` is that of the width profile.
    pub fn station(&self, curve: &Bezier<3>, t: f64, distance: f64, factor: f64) -> Station {
        let point = match t {
            0.0 => curve.start(),
            1.0 => curve.end(),
            _ => curve.point(t),
        };
        Station {
            t,
            distance,
            ..self.station_at(point, curve.tangent(t).unwrap_or_default(), factor)
        }
    }

    #[inline]
    fn station_at(&self, point: [f64; 3], direction: [f64; 3], factor: f64) -> Station {
        let (half, least) = (self.style.width() / 2.0, self.style.min_pixel_width() / 2.0);
        let mut station = Station {
            t: 0.0,
            point,
            at: Vector([point[0], point[1]]),
            tangent: Vector([direction[0], direction[1]]),
            radius: half,
            slack: SHARE * self.tolerance / self.stretch,
            end_on: false,
            distance: 0.0,
            distance_per_unit: 1.0,
            factor,
            least: 0.0,
            axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
        };
        if let Some((sight, facing)) = self.screen() {
            let w = sight.frame.w().at(Vector(point));
            let pixel = w / facing.pixels_per_unit;
            if self.style.mode() == StrokeMode::Ribbon {
                station.distance_per_unit = pixel;
            }
            station.at = sight.frame.project(point);
            station.tangent = sight.frame.velocity(point, direction) * pixel;
            station.radius = least.max(half / station.distance_per_unit);
            station.least = least * station.distance_per_unit;
            station.axes = [facing.right, facing.up].map(|axis| axis.map(|value| value * w));
            // A ribbon that brushes the eye is wider than any screen.
            let brushes_eye =
                self.narrowing() > 0.0 && station.radius > safe_length(sight.frame.half);
            station.slack =
                (SHARE * self.tolerance).max(station.radius * 1e-9 * f64::from(brushes_eye));
        } else if let Some(sight) = &self.sight {
            let w = sight.frame.w().at(Vector(point));
            station.least = least * w / sight.frame.stretch(false).max(f64::MIN_POSITIVE);
            station.radius = half.max(station.least);
            let nearer = station.radius * factor * sight.frame.w().normal.safe_length();
            station.slack *= (w - nearer)
                .max(nearer * NEAREST_PAINT)
                .max(sight.nearest_w);
        }
        station.radius *= factor;
        station.end_on = station.tangent.safe_length() < 1e-9;
        station.tangent = match station.tangent.unit() {
            Some(unit) if !station.end_on => unit,
            _ => Vector([1.0, 0.0]),
        };
        station
    }
}

/// Bounds a path's distance from zero, and tells whether it has a 3D curve.
fn size_of_path(batch: &Batch, path: usize) -> (f64, bool) {
    let (mut size, mut spatial) = (0f64, false);
    for curve in &batch.descriptors[batch.path_curves(path)] {
        spatial |= curve.has(Descriptor::SPATIAL);
        if curve.stride() == 2 {
            let (points, _) = batch.words[curve.words()].as_chunks::<2>();
            size = (points.iter()).fold(size, |size, &point| size.max(safe_length(point)));
            continue;
        }
        for index in 0..=curve.degree() {
            let [x, y, z, w] = curve.homogeneous(&batch.words, index);
            size = size.max(safe_length([x, y, z]) / w.abs().max(1.0));
        }
    }
    (size, spatial)
}

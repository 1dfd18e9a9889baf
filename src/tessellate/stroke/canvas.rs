//! The plane in which a path's stroke is laid out: its own xy plane, or the screen.

use std::array::from_fn;

use super::mesh::StrokePoint;
use super::vector::{Vector, length};
use super::view::{Facing, View, check_facing};
use crate::batch::Descriptor;
use crate::curve::Bezier;
use crate::reference::certificate::{model_error, pixel_error};
use crate::style::{Stroke, StrokeMode};
use crate::{Batch, Error, Options, Result};

/// The share of the tolerance for the centre line, and again for the outline around it.
const SHARE: f64 = 0.49;

/// Paint that comes nearer to the eye than this share of its half width is refined no further.
const NEAREST_PAINT: f64 = 1.0 / 64.0;

/// A point of the path, with what is needed to place vertices around it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Station {
    pub t: f64,
    pub point: [f64; 3],
    /// The point in the stroke's plane. The fields down to `slack` are measured there too.
    pub at: Vector,
    pub tangent: Vector,
    pub radius: f64,
    /// How far the outline may stray, and the centre line likewise.
    pub slack: f64,
    /// The curve has no direction in the plane here, so the tangent is arbitrary.
    pub end_on: bool,
    pub distance: f64,
    /// The distance that a unit length in the plane stands for.
    pub distance_per_unit: f64,
    /// The plane's axes in path coordinates.
    axes: [[f64; 3]; 2],
}

impl Station {
    /// The vertex at an offset in the plane.
    pub fn vertex(&self, offset: Vector, side: f64) -> StrokePoint {
        let [x, y] = self.axes;
        StrokePoint {
            position: from_fn(|i| self.point[i] + (offset.x * x[i] + offset.y * y[i])),
            distance: self.distance,
            side,
            at: self.at + offset,
        }
    }

    /// The slack as a length in path coordinates.
    pub fn step(&self) -> f64 {
        self.slack * length(self.axes[0])
    }

    /// The offset of the rib's left end.
    pub fn normal(&self) -> Vector {
        self.tangent.left() * self.radius
    }

    /// The point of the rib at `side`, from -1 on the right to 1 on the left.
    pub fn on_rib(&self, side: f64) -> StrokePoint {
        self.vertex(self.normal() * side, side)
    }
}

pub(super) struct Plane<'a> {
    pub style: &'a Stroke,
    view: Option<View>,
    facing: Option<Facing>,
    tolerance: f64,
    /// Bounds the units of tolerance that a unit of the path covers, where `w` is 1.
    stretch: f64,
    /// Bounds the path's distance from zero.
    pub size: f64,
}

impl<'a> Plane<'a> {
    /// `None` if the stroke covers nothing.
    pub fn new(
        batch: &Batch,
        path: usize,
        style: &'a Stroke,
        options: &Options,
        tolerance: f64,
    ) -> Result<Option<Self>> {
        let (mut size, mut spatial) = (0f64, false);
        for descriptor in &batch.descriptors[batch.path_curves(path)] {
            spatial |= descriptor.has(Descriptor::SPATIAL);
            for index in 0..=descriptor.degree() {
                let [x, y, z, w] = descriptor.homogeneous(&batch.words, index);
                size = size.max(length([x, y, z]) / w.abs().max(1.0));
            }
        }
        let view = options.camera.map(|camera| {
            let [units, pixels] = style.reaches();
            View::new(&camera, size, [units, pixels + options.margin + tolerance])
        });
        let stretch = view.as_ref().map_or(1.0, |view| view.stretch(spatial));
        let faces_camera = style.mode() != StrokeMode::Flat;
        if faces_camera {
            check_facing(options)?;
        }
        let facing = view
            .as_ref()
            .filter(|_| faces_camera)
            .and_then(View::facing);
        if style.width() == 0.0 || stretch == 0.0 || faces_camera != facing.is_some() {
            return Ok(None);
        }

        let farthest_w = view.as_ref().map_or(1.0, |view| {
            length(view.w.slope) * size + view.w.constant.abs()
        });
        let width = 2.0 * style.largest_radius();
        let span = match style.mode() {
            StrokeMode::Pixels => size * stretch / farthest_w + width,
            _ => (size + width) * stretch / farthest_w,
        };
        let smallest = 1024.0 * f64::EPSILON * span;
        if tolerance < smallest {
            return Err(Error::too_fine(tolerance, smallest));
        }
        Ok(Some(Self {
            style,
            view,
            facing,
            tolerance,
            stretch,
            size,
        }))
    }

    fn screen(&self) -> Option<(&View, &Facing)> {
        self.view.as_ref().zip(self.facing.as_ref())
    }

    pub fn visible(&self, curve: &Bezier<3>) -> Result<Vec<[f64; 2]>> {
        match &self.view {
            Some(view) => view.visible(curve, self.facing.is_some()),
            None => Ok(vec![[0.0, 1.0]]),
        }
    }

    /// How fast distance along the path grows with `t`.
    pub fn speed(&self, curve: &Bezier<3>, t: f64) -> f64 {
        let motion = curve.derivative(t);
        match (&self.view, self.style.mode()) {
            (Some(view), StrokeMode::Pixels) => match curve.point(t) {
                point if view.measures(point) => view.velocity(point, motion).length(),
                _ => 0.0,
            },
            _ => length(motion),
        }
    }

    /// Bounds the distance between a piece and its chord, in the plane and in depth.
    pub fn deviation(&self, piece: &Bezier<3>) -> f64 {
        let in_space = model_error(piece);
        let Some((view, facing)) = self.screen() else {
            return in_space;
        };
        let w = view.w.at(piece.start()).max(view.w.at(piece.end()));
        // What is out of view has been left out already, hence the endless margin.
        pixel_error(piece, &view.camera, f64::MAX.sqrt()).max(in_space * facing.pixels_per_unit / w)
    }

    /// `factor` is that of the width profile.
    pub fn station(&self, curve: &Bezier<3>, t: f64, distance: f64, factor: f64) -> Station {
        let point = match t {
            0.0 => curve.start(),
            1.0 => curve.end(),
            _ => curve.point(t),
        };
        let direction = curve.tangent(t).unwrap_or_default();
        let (half, least) = (self.style.width() / 2.0, self.style.min_pixel_width() / 2.0);
        let mut station = Station {
            t,
            point,
            at: Vector::new(point[0], point[1]),
            tangent: Vector::new(direction[0], direction[1]),
            radius: half,
            slack: SHARE * self.tolerance / self.stretch,
            end_on: false,
            distance,
            distance_per_unit: 1.0,
            axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
        };
        if let Some((view, facing)) = self.screen() {
            let w = view.w.at(point);
            let pixel = w / facing.pixels_per_unit;
            if self.style.mode() == StrokeMode::Ribbon {
                station.distance_per_unit = pixel;
            }
            station.at = view.project(point);
            station.tangent = view.velocity(point, direction) * pixel;
            station.radius = least.max(half / station.distance_per_unit);
            station.axes = [facing.right, facing.up].map(|axis| axis.map(|value| value * w));
            // A ribbon that brushes the eye is wider than any screen.
            station.slack = (SHARE * self.tolerance).max(station.radius * 1e-9);
        } else if let Some(view) = &self.view {
            let w = view.w.at(point);
            station.radius = half.max(least * w / view.stretch(false).max(f64::MIN_POSITIVE));
            let nearer = station.radius * factor * length(view.w.slope);
            station.slack *= (w - nearer).max(nearer * NEAREST_PAINT).max(view.nearest_w);
        }
        station.radius *= factor;
        station.end_on = station.tangent.length() < 1e-9;
        station.tangent = match station.tangent.unit() {
            Some(unit) if !station.end_on => unit,
            _ => Vector::new(1.0, 0.0),
        };
        station
    }
}

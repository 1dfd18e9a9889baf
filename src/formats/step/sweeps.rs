//! The parts of endless or self-crossing surfaces that hold a face.

use std::f64::consts::{PI, TAU};

use super::curves::straight;
use super::frames::Frame;
use crate::math::{Bounds, Vector};
use crate::solid::spline::{Spline, fine_arc};
use crate::{Error, Result};

/// A surface reaches past its face by this share of it.
const MARGIN: f64 = 0.1;

/// A profile meets its axis if it comes within this share of its size.
const TOUCHING: f64 = 1e-6;

/// Points along a face's boundary.
#[derive(Debug, Default)]
pub(super) struct Outline {
    /// Each edge in the direction in which it is used. A loop of one vertex has one point.
    pub lines: Vec<Vec<Vector>>,
}

impl Outline {
    fn points(&self) -> impl Iterator<Item = Vector> + Clone {
        self.lines.iter().flatten().copied()
    }

    /// The least and greatest of a function, with a margin.
    fn range(&self, of: impl Fn(Vector) -> f64) -> [f64; 2] {
        let Bounds {
            min: [low],
            max: [high],
        } = Bounds::around(self.points().map(|point| [of(point)]));
        [low - MARGIN * (high - low), high + MARGIN * (high - low)]
    }

    /// The same for a distance, which must have some room.
    fn extent(&self, of: impl Fn(Vector) -> f64) -> Result<[f64; 2]> {
        let ([low, high], size) = (
            self.range(of),
            Bounds::around(self.points().map(|point| point.0)).diagonal(),
        );
        match size > 0.0 && (high - low).is_finite() {
            true => Ok([low - 1e-3 * size, high + 1e-3 * size]),
            false => Err(Error::invalid(
                "boundary",
                "the surface has no end, and the face has no edge",
            )),
        }
    }

    /// Whether it goes round an axis more often one way than the other, so that its face meets that.
    fn winds(&self, axis: &Frame) -> bool {
        let turn = |pair: &[Vector]| {
            let [a, b] = [pair[0], pair[1]]
                .map(|point| axis.local(point))
                .map(|[x, y, _]| Vector([x, y]));
            a.wedge(b).atan2(a.dot(b))
        };
        self.lines
            .iter()
            .flat_map(|line| line.windows(2))
            .map(turn)
            .sum::<f64>()
            .abs()
            > PI
    }
}

pub(super) fn plane(frame: &Frame, outline: &Outline) -> Result<Spline> {
    extruded_line([frame.origin, frame.axes[0]], frame.axes[1], outline)
}

/// `u` runs along the line, and `v` along the step.
pub(super) fn extruded_line(
    [origin, along]: [Vector; 2],
    step: Vector,
    outline: &Outline,
) -> Result<Spline> {
    let [x, y] = [along, step].map(Vector::unit_or_zero);
    let normal = x.cross(y);
    let [u, v] = [y.cross(normal), normal.cross(x)]
        .map(|dual| outline.extent(|point| dual.dot(point - origin) / normal.dot(normal)));
    Ok(line([origin, x], u?)?.extruded(y, v?))
}

fn line([origin, along]: [Vector; 2], range: [f64; 2]) -> Result<Spline> {
    let mut curve = straight(range.map(|t| origin + along * t))?.curve;
    curve.breaks[0] = range.to_vec();
    Ok(curve)
}

pub(super) fn extruded(profile: &Spline, step: Vector, outline: &Outline) -> Result<Spline> {
    let direction = step
        .unit()
        .ok_or_else(|| Error::invalid("extrusion", "it has no length"))?;
    let [low, high] = outline.extent(|point| point.dot(direction))?;
    let own = Bounds::around(
        profile
            .controls
            .iter()
            .map(|control| [control.position().dot(direction)]),
    );
    Ok(profile.extruded(direction, [low - own.max[0], high - own.min[0]]))
}

/// The half plane in which a profile lies, or starts: its distance from the axis, and its height.
struct Meridian<'a> {
    axis: &'a Frame,
    outward: Vector,
}

impl<'a> Meridian<'a> {
    /// Through the first of some points that is clear of the axis.
    fn through<const N: usize>(axis: &'a Frame, points: [Vector; N]) -> Self {
        let spokes = points
            .map(|point| point - axis.origin)
            .map(|arm| arm - axis.axes[2] * arm.dot(axis.axes[2]));
        let longest = spokes
            .iter()
            .map(|spoke| spoke.length())
            .fold(0.0, f64::max);
        let clear = spokes
            .into_iter()
            .find(|spoke| spoke.length() > 1e-3 * longest);
        let outward = clear.and_then(Vector::unit).unwrap_or(axis.axes[0]);
        Self { axis, outward }
    }

    fn vector(&self, vector: Vector) -> Vector<2> {
        Vector([vector.dot(self.outward), vector.dot(self.axis.axes[2])])
    }

    fn point(&self, point: Vector) -> Vector<2> {
        self.vector(point - self.axis.origin)
    }

    fn holds(&self, vector: Vector, size: f64) -> bool {
        vector.dot(self.outward.cross(self.axis.axes[2])).abs() <= TOUCHING * size
    }

    /// A point of the face, turned into this half plane, or into the one opposite for a side of -1.
    fn turned(&self, point: Vector, side: f64) -> Vector<2> {
        let [x, y, z] = self.axis.local(point);
        Vector([side * x.hypot(y), z])
    }

    /// The side of the axis whose part of the profile the face is on, given the distance from that.
    fn side(&self, outline: &Outline, distance: impl Fn(Vector<2>) -> f64) -> f64 {
        let [here, opposite] = [1.0, -1.0].map(|side| {
            outline
                .points()
                .map(|point| distance(self.turned(point, side)))
                .sum::<f64>()
        });
        if opposite < 0.5 * here { -1.0 } else { 1.0 }
    }
}

/// A cylinder, a cone, a disc or a hyperboloid.
pub(super) fn revolved_line(
    [origin, along]: [Vector; 2],
    axis: &Frame,
    outline: &Outline,
) -> Result<Spline> {
    let along = along
        .unit()
        .ok_or_else(|| Error::invalid("line", "it has no direction"))?;
    let meridian = Meridian::through(axis, [origin, origin + along * 1e-3]);
    let (start, step) = (meridian.point(origin), meridian.vector(along));
    if !meridian.holds(along, 1.0) {
        let range = outline.extent(|point| (axis.local(point)[2] - start.0[1]) / step.0[1])?;
        return line([origin, along], range)?.revolved(axis.origin, axis.axes[2]);
    }
    let side = meridian.side(outline, |point| step.wedge(point - start).abs());
    let mut range = outline.extent(|point| step.dot(meridian.turned(point, side) - start))?;
    let (apex, end) = (-start.0[0] / step.0[0], usize::from(side * step.0[0] < 0.0));
    let is_past = side * (start.0[0] + step.0[0] * range[end]) <= 0.0;
    if apex.is_finite() && step.0[0].abs() > 1e-9 && (is_past || outline.winds(axis)) {
        range[end] = apex;
    }
    if range[0] >= range[1] {
        return Err(Error::invalid("boundary", "the edges are not on the cone"));
    }
    line([origin, along], range)?.revolved(axis.origin, axis.axes[2])
}

/// Its poles are turned away from a small face, since steps near them cost more triangles.
pub(super) fn sphere(frame: &Frame, radius: f64, outline: &Outline) -> Result<Spline> {
    let directions = outline
        .points()
        .map(|point| (point - frame.origin).unit_or_zero());
    let middle = directions.clone().sum::<Vector>().unit();
    let frame = match middle.filter(|middle| directions.clone().all(|own| own.dot(*middle) > 0.3)) {
        Some(middle) => {
            let [z, _, x] = Frame::new(frame.origin, Some(middle), Some(frame.axes[2])).axes;
            Frame::new(frame.origin, Some(z), Some(x))
        }
        None => *frame,
    };
    let [x, _, z] = frame.axes.map(|axis| axis * radius.abs());
    revolved_ellipse([frame.origin, frame.origin + x], [x, z], &frame, outline)
}

/// A torus; or if the ellipse meets the axis, a sphere, an apple or a lemon.
///
/// Both halves of a circle sweep the same sphere, with opposite normals. That with the point `own` counts.
pub(super) fn revolved_ellipse(
    [center, own]: [Vector; 2],
    axes: [Vector; 2],
    axis: &Frame,
    outline: &Outline,
) -> Result<Spline> {
    let meridian = Meridian::through(axis, [own, center + axes[0], center + axes[1]]);
    let (middle, own) = (meridian.point(center), axes.map(|own| meridian.vector(own)));
    // The distance from the axis is that of the middle, plus `swing · cos(angle − phase)`.
    let (swing, phase) = (
        own[0].0[0].hypot(own[1].0[0]),
        own[1].0[0].atan2(own[0].0[0]),
    );
    let is_upright = [center - axis.origin, axes[0], axes[1]]
        .iter()
        .all(|&vector| meridian.holds(vector, swing));
    let mut range = [0.0, TAU];
    if is_upright && middle.0[0].abs() <= (1.0 + TOUCHING) * swing {
        let unit = |point: Vector<2>| {
            Vector([(point - middle).wedge(own[1]), own[0].wedge(point - middle)])
                / own[0].wedge(own[1])
        };
        let side = meridian.side(outline, |point| (unit(point).length() - 1.0).abs());
        let ratio = -side * middle.0[0] / swing;
        let half = if ratio < TOUCHING - 1.0 {
            PI
        } else {
            ratio.min(1.0).acos()
        };
        let crest = if side > 0.0 { phase } else { phase + PI };
        range = [-half, half];
        // Programs disagree on which way a lemon faces, so it must not have two sides to choose from.
        if ratio > TOUCHING && outline.points().next().is_some() {
            let angle = |point| {
                let [x, y] = unit(meridian.turned(point, side)).0;
                (y.atan2(x) - crest + PI).rem_euclid(TAU) - PI
            };
            let [low, high] = outline.range(angle);
            let tip = outline.winds(axis).then_some(low + high > 0.0);
            range[0] = if tip == Some(false) {
                -half
            } else {
                (low - 0.01 * half).max(-half)
            };
            range[1] = if tip == Some(true) {
                half
            } else {
                (high + 0.01 * half).min(half)
            };
        }
        range = [crest + range[0], range[1] - range[0]];
    }
    let (mut profile, _) = Spline::from_chain(&fine_arc(center.0, axes.map(|own| own.0), range)?)?;
    profile.breaks[0] = (0..=profile.spans(0))
        .map(|index| range[0] + range[1] * index as f64 / profile.spans(0) as f64)
        .collect();
    match profile.breaks[0].is_sorted_by(|a, b| a < b) {
        true => profile.revolved(axis.origin, axis.axes[2]),
        false => Err(Error::invalid("boundary", "the edges are not on the torus")),
    }
}

//! Curves, most of which have no ends until an edge gives them some.

use std::f64::consts::TAU;

use super::entity::{Entity, Value};
use super::frames::Units;
use super::splines;
use crate::curve::{BSpline, Bezier, Chain};
use crate::formats::limits::Budget;
use crate::math::{Blend, Vector};
use crate::solid::Edge;
use crate::solid::spline::{Chart, Spline, fine_arc};
use crate::{Error, Result};

/// A spline is closed if its ends are within this share of its size.
const CLOSED: f64 = 1e-5;

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// A point and a step.
    Line([Vector; 2]),
    /// The centre, and the vectors that are multiplied by the kind's two functions.
    Conic(Conic, Vector, [Vector; 2]),
    /// Held as an edge from its first point to its last.
    Bounded(Edge),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Conic {
    /// `cos t` and `sin t`.
    Ellipse,
    /// `cosh t` and `sinh t`.
    Hyperbola,
    /// `t²` and `t`.
    Parabola,
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    pub shape: Shape,
    /// Whether it runs against its shape's parameter.
    pub is_reversed: bool,
    /// Where it starts and ends, if it was trimmed.
    ends: Option<[Vector; 2]>,
}

pub(super) fn read(entity: Entity<'_>, units: Units, budget: &mut Budget) -> Result<Curve> {
    budget.spend(4)?;
    let conic = |kind, sizes: [f64; 2]| {
        let frame = units.frame(entity.at(1)?)?;
        match sizes.iter().all(|size| size.is_normal()) {
            true => Ok(Shape::Conic(
                kind,
                frame.origin,
                [0, 1].map(|k| frame.axes[k] * sizes[k]),
            )),
            false => Err(Error::invalid("curve", format!("{entity} has no size"))),
        }
    };
    let size = |index: usize| units.length(entity.at(index)?);
    let shape = match entity.kind() {
        _ if splines::is_spline(entity, "CURVE") => {
            Shape::Bounded(splines::curve(entity, units, budget)?)
        }
        "LINE" => Shape::Line([units.point(entity.at(1)?)?, units.vector(entity.at(2)?)?]),
        "CIRCLE" => conic(Conic::Ellipse, [size(2)?; 2])?,
        "ELLIPSE" => conic(Conic::Ellipse, [size(2)?, size(3)?])?,
        "HYPERBOLA" => conic(Conic::Hyperbola, [size(2)?, size(3)?])?,
        "PARABOLA" => conic(Conic::Parabola, [size(2)?, 2.0 * size(2)?])?,
        "POLYLINE" => {
            let points = splines::points(entity.at(1)?, units)?;
            budget.spend_elements(points.len(), 2)?;
            let knots =
                (0..points.len() + 2).map(|index| index.clamp(1, points.len().max(1)) as f64);
            Shape::Bounded(Edge::new(
                &BSpline::new(1, &points, knots.collect::<Vec<_>>())?.to_chain()?,
            )?)
        }
        "TRIMMED_CURVE" => return trimmed(entity, units, budget),
        "COMPOSITE_CURVE" => Shape::Bounded(composite(entity, units, budget)?),
        _ if is_on_surface(entity) => {
            return read(entity.of("SURFACE_CURVE", 1, 0)?.entity()?, units, budget);
        }
        _ => return Err(entity.unsupported(&["CURVE", "CLOTHOID", "INVOLUTE"])),
    };
    Ok(Curve {
        shape,
        is_reversed: false,
        ends: None,
    })
}

fn is_on_surface(entity: Entity<'_>) -> bool {
    [
        "SURFACE_CURVE",
        "SEAM_CURVE",
        "INTERSECTION_CURVE",
        "BOUNDED_SURFACE_CURVE",
    ]
    .iter()
    .any(|kind| entity.is(kind))
}

fn trimmed(entity: Entity<'_>, units: Units, budget: &mut Budget) -> Result<Curve> {
    let basis = read(entity.at(1)?.entity()?, units, budget)?;
    let end = |index: usize| {
        let choices = entity.at(index)?.list()?;
        match choices.clone().find(|choice| choice.is_entity()) {
            Some(point) => units.point(point).map(Some),
            None => Ok(choices
                .map(Value::number)
                .next()
                .transpose()?
                .map(|t| basis.shape.point(t, units))),
        }
    };
    Ok(Curve {
        ends: end(2)?.zip(end(3)?).map(<[_; 2]>::from),
        is_reversed: basis.is_reversed == entity.at(4)?.flag()?,
        ..basis
    })
}

/// Each segment starts where the last ended, and what that moves counts as gap.
fn composite(entity: Entity<'_>, units: Units, budget: &mut Budget) -> Result<Edge> {
    let (mut segments, mut flaw) = (Vec::<Bezier<3>>::new(), 0f64);
    for segment in entity.at(1)?.entities()? {
        let (edge, is_reversed) = read(segment.at(2)?.entity()?, units, budget)?.whole()?;
        let chain = if is_reversed == segment.at(1)?.flag()? {
            edge.curve()?.reversed()
        } else {
            edge.curve()?
        };
        for own in chain.segments() {
            let start = segments.last().map_or(own.start(), Bezier::end);
            flaw = flaw.max(edge.flaw + (Vector(start) - Vector(own.start())).length());
            segments.push(own.with_point(0, start)?.with_ends(start, own.end()));
        }
    }
    Ok(Edge {
        flaw,
        ..Edge::new(&Chain::new(segments)?)?
    })
}

impl Curve {
    /// The edge between two vertices in the curve's own direction, and whether it runs the other way.
    pub fn between(&self, mut vertices: [Vector; 2]) -> Result<(Edge, bool)> {
        let mut is_reversed = self.is_reversed;
        if is_reversed {
            vertices.reverse();
        }
        let mut edge = match &self.shape {
            Shape::Line(_) => straight(vertices)?,
            Shape::Conic(kind, center, axes) => Edge::new(&kind.arc(*center, *axes, vertices)?)?,
            Shape::Bounded(whole) => match range_between(&whole.curve, vertices) {
                [from, to] if from == to => straight(vertices)?,
                [from, to] => {
                    if from > to {
                        vertices.reverse();
                        is_reversed ^= true;
                    }
                    let curve = whole.curve.between([from.min(to), from.max(to)]);
                    Edge {
                        curve,
                        vertices,
                        flaw: whole.flaw,
                    }
                }
            },
        };
        edge = edge.with_vertices(vertices[0].0, vertices[1].0)?;
        Ok((edge, is_reversed))
    }

    /// The same for all of it, if it has ends or is closed.
    pub fn whole(&self) -> Result<(Edge, bool)> {
        match (&self.shape, self.ends) {
            (_, Some(ends)) => self.between(ends),
            (Shape::Bounded(edge), None) => Ok((edge.clone(), self.is_reversed)),
            (Shape::Conic(Conic::Ellipse, center, axes), None) => {
                self.between([*center + axes[0]; 2])
            }
            _ => Err(Error::Unsupported {
                what: "a curve with no ends in this place".to_owned(),
            }),
        }
    }
}

pub(super) fn straight(vertices: [Vector; 2]) -> Result<Edge> {
    Edge::new(&Bezier::new(vertices.map(|vertex| vertex.0))?.into())
}

/// The parameters of two vertices. On a closed curve the second is after the first, by up to a period.
fn range_between(curve: &Spline, vertices: [Vector; 2]) -> [f64; 2] {
    let (range @ [first, last], ends, size) =
        (curve.range(0), curve.ends(), curve.bounds().diagonal());
    let is_closed = (ends[0] - ends[1]).length() <= CLOSED * size;
    let chart = Chart::open(curve, 1e-2 * size);
    let [from, to] = [0, 1].map(|k| {
        let reach = |end: usize| (vertices[k] - ends[end]).length();
        if reach(k) <= 1e-7 * size {
            return range[k];
        }
        let foot = chart.search(vertices[k]);
        let is_at = |end: &usize| reach(*end) <= 1.5 * foot.distance + 1e-7 * size;
        [k, 1 - k]
            .into_iter()
            .find(is_at)
            .map_or(foot.uv.0[0], |end| range[if is_closed { k } else { end }])
    });
    match [from, to] {
        _ if vertices[0] == vertices[1]
            && !is_closed
            && (ends[0] - ends[1]).length() < size / 16.0 =>
        {
            range
        }
        _ if is_closed && to <= from + 1e-9 * (last - first) => [from, to + (last - first)],
        own => own,
    }
}

impl Shape {
    fn point(&self, t: f64, units: Units) -> Vector {
        match self {
            Self::Line([point, step]) => *point + *step * t,
            Self::Conic(Conic::Ellipse, center, axes) => {
                Conic::Ellipse.point(*center, *axes, t * units.angle, 1.0)
            }
            Self::Conic(kind, center, axes) => kind.point(*center, *axes, t, 1.0),
            Self::Bounded(edge) => edge.curve.point_at(t),
        }
    }
}

impl Conic {
    /// So many times as far from the centre as the point at `t`.
    fn point(self, center: Vector, [a, b]: [Vector; 2], t: f64, reach: f64) -> Vector {
        let (x, y) = match self {
            Self::Ellipse => (t.cos(), t.sin()),
            Self::Hyperbola => (t.cosh(), t.sinh()),
            Self::Parabola => (t * t, t),
        };
        center + (a * x + b * y) * reach
    }

    fn arc(self, center: Vector, axes: [Vector; 2], vertices: [Vector; 2]) -> Result<Chain<3>> {
        let [from, to] = vertices.map(|vertex| {
            let [x, y] = axes.map(|axis| axis.dot(vertex - center) / axis.dot(axis));
            match self {
                Self::Ellipse => y.atan2(x),
                Self::Hyperbola => y.asinh(),
                Self::Parabola => y,
            }
        });
        let point = |t: f64, reach: f64| self.point(center, axes, t, reach).0;
        match self {
            Self::Ellipse => {
                let sweep = Some((to - from).rem_euclid(TAU)).filter(|sweep| *sweep > 1e-11);
                fine_arc(
                    center.0,
                    axes.map(|axis| axis.0),
                    [from, sweep.unwrap_or(TAU)],
                )
            }
            Self::Parabola => {
                let corner = center + axes[0] * (from * to) + axes[1] * f64::midpoint(from, to);
                Ok(Bezier::new([point(from, 1.0), corner.0, point(to, 1.0)])?.into())
            }
            Self::Hyperbola => {
                let count = (2.0 * (to - from).abs()).ceil().clamp(1.0, 64.0);
                let (weight, at) = (((to - from) / count / 2.0).cosh(), |steps: f64| {
                    from.lerp(to, steps / count)
                });
                let segments = (0..count as u32).map(f64::from).map(|i| {
                    let points = [
                        point(at(i), 1.0),
                        point(at(i + 0.5), weight.recip()),
                        point(at(i + 1.0), 1.0),
                    ];
                    Bezier::rational(points, [1.0, weight, 1.0])
                });
                Chain::new(segments.collect::<Result<Vec<_>>>()?)
            }
        }
    }
}

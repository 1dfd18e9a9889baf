//! The geometry of paths and basic shapes in f64, by SVG 2, chapters 9 and 10.

use std::collections::HashMap;
use std::sync::Arc;

use kurbo::{BezPath, Point, SvgArc, Vec2};
use rayon::prelude::*;
use svgtypes::PathSegment;
use usvg::roxmltree::{Document, Node, NodeId};

use super::limits::check_range;
use super::nodes::{attribute, tag};
use crate::Result;
use crate::curve::{Bezier, Chain};
use crate::math::Affine;
use crate::scene::Outline;

#[derive(Clone)]
pub(super) struct Path {
    pub outline: Outline,
    /// The error at which its data was cut short.
    pub fault: Option<Arc<svgtypes::Error>>,
}

impl Path {
    pub fn new((steps, fault): (Vec<Step>, Option<svgtypes::Error>)) -> Result<Self> {
        for step in &steps {
            let [a, b, c] = match *step {
                Step::Move(to) | Step::Line(to) => [to; 3],
                Step::Quadratic(a, to) => [a, a, to],
                Step::Cubic(a, b, to) => [a, b, to],
                Step::Arc(arc) => [arc.from, arc.radii.to_point(), arc.to],
                Step::Close => continue,
            };
            check_range(&[a.x, a.y, b.x, b.y, c.x, c.y], "a coordinate or radius")?;
        }
        Ok(Self {
            outline: Outline::new(chains(&steps)?),
            fault: fault.map(Arc::new),
        })
    }
}

/// The `d` attributes of a document, read on all cores. One with an error is left for its turn.
pub(super) struct Prepared(HashMap<NodeId, Path>);

impl Prepared {
    pub fn new(document: &Document<'_>) -> Self {
        let nodes = Vec::from_iter(document.descendants().filter(|&node| tag(node) == "path"));
        let read = |node: Node<'_, '_>| {
            Some((node.id(), Path::new(path_data(attribute(node, "d")?)).ok()?))
        };
        Self(
            nodes
                .into_par_iter()
                .with_min_len(16)
                .filter_map(read)
                .collect(),
        )
    }

    pub fn get(&self, node: Node<'_, '_>) -> Option<Path> {
        self.0.get(&node.id()).cloned()
    }
}

/// A step of a path, in absolute coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Move(Point),
    Line(Point),
    Quadratic(Point, Point),
    Cubic(Point, Point, Point),
    Arc(SvgArc),
    Close,
}

impl Step {
    /// `None` for one that closes.
    pub fn end(self) -> Option<Point> {
        match self {
            Self::Move(to) | Self::Line(to) | Self::Quadratic(_, to) | Self::Cubic(_, _, to) => {
                Some(to)
            }
            Self::Arc(arc) => Some(arc.to),
            Self::Close => None,
        }
    }

    /// Moves those of its points that are within `drift` of `target` onto it.
    fn snap(&mut self, target: Point, drift: Vec2) {
        let snap = |point: &mut Point| {
            if (point.x - target.x).abs() <= drift.x && (point.y - target.y).abs() <= drift.y {
                *point = target;
            }
        };
        match self {
            Self::Line(to) | Self::Arc(SvgArc { to, .. }) => snap(to),
            Self::Quadratic(a, to) => [a, to].into_iter().for_each(snap),
            Self::Cubic(a, b, to) => [a, b, to].into_iter().for_each(snap),
            Self::Move(_) | Self::Close => {}
        }
    }
}

/// The steps of a `d` attribute up to its first error, which SVG still draws, and that error.
pub(super) fn path_data(data: &str) -> (Vec<Step>, Option<svgtypes::Error>) {
    let mut steps = Vec::new();
    let (mut start, mut at) = (Point::ZERO, Point::ZERO);
    // How far the rounding of relative steps may have moved a point, along each axis.
    let mut drift = Vec2::ZERO;
    for segment in svgtypes::PathParser::from(data) {
        let segment = match segment {
            Ok(segment) => segment,
            Err(error) => return (steps, Some(error).filter(|_| data != "none")),
        };
        let step = absolute(segment, at, steps.last());
        if let (false, Some(to)) = (segment.is_abs(), step.end()) {
            drift +=
                2.0 * f64::EPSILON * Vec2::new(at.x.abs() + to.x.abs(), at.y.abs() + to.y.abs());
        }
        match (steps.last_mut(), step) {
            (Some(Step::Close), Step::Close) => continue,
            // The line that would close a gap of mere rounding points anywhere, and a miter would show it.
            (Some(last), Step::Close) => last.snap(start, drift),
            (_, Step::Move(to)) => start = to,
            (Some(Step::Close), _) => steps.push(Step::Move(start)),
            _ => {}
        }
        at = step.end().unwrap_or(start);
        steps.push(step);
    }
    (steps, None)
}

fn absolute(segment: PathSegment, at: Point, previous: Option<&Step>) -> Step {
    use PathSegment as S;
    let point = |abs, x, y| {
        if abs {
            Point::new(x, y)
        } else {
            at + Vec2::new(x, y)
        }
    };
    let mirrored = |control: &Point| Point::new(2.0 * at.x - control.x, 2.0 * at.y - control.y);
    match segment {
        S::MoveTo { abs, x, y } => Step::Move(point(abs, x, y)),
        S::LineTo { abs, x, y } => Step::Line(point(abs, x, y)),
        S::HorizontalLineTo { abs, x } => Step::Line(Point::new(point(abs, x, 0.0).x, at.y)),
        S::VerticalLineTo { abs, y } => Step::Line(Point::new(at.x, point(abs, 0.0, y).y)),
        S::Quadratic { abs, x1, y1, x, y } => Step::Quadratic(point(abs, x1, y1), point(abs, x, y)),
        S::SmoothQuadratic { abs, x, y } => match previous {
            Some(Step::Quadratic(control, _)) => {
                Step::Quadratic(mirrored(control), point(abs, x, y))
            }
            _ => Step::Quadratic(at, point(abs, x, y)),
        },
        S::CurveTo {
            abs,
            x1,
            y1,
            x2,
            y2,
            x,
            y,
        } => Step::Cubic(point(abs, x1, y1), point(abs, x2, y2), point(abs, x, y)),
        S::SmoothCurveTo { abs, x2, y2, x, y } => {
            let first = match previous {
                Some(Step::Cubic(_, control, _)) => mirrored(control),
                _ => at,
            };
            Step::Cubic(first, point(abs, x2, y2), point(abs, x, y))
        }
        S::EllipticalArc {
            abs,
            rx,
            ry,
            x_axis_rotation,
            large_arc,
            sweep,
            x,
            y,
        } => Step::Arc(SvgArc {
            from: at,
            to: point(abs, x, y),
            radii: Vec2::new(rx, ry),
            x_rotation: x_axis_rotation.to_radians(),
            large_arc,
            sweep,
        }),
        S::ClosePath { .. } => Step::Close,
    }
}

pub(super) fn polyline(points: impl IntoIterator<Item = Point>, is_closed: bool) -> Vec<Step> {
    let step = |(index, point)| {
        if index == 0 {
            Step::Move(point)
        } else {
            Step::Line(point)
        }
    };
    let mut steps = Vec::from_iter(points.into_iter().enumerate().map(step));
    steps.extend((is_closed && steps.len() > 1).then_some(Step::Close));
    steps
}

/// Clockwise on the page.
fn quarter(from: Point, to: Point, radii: Vec2) -> Step {
    Step::Arc(SvgArc {
        from,
        to,
        radii,
        x_rotation: 0.0,
        large_arc: false,
        sweep: true,
    })
}

/// One of no area has no steps.
pub(super) fn ellipse(center: Point, radii: Vec2) -> Vec<Step> {
    if radii.x <= 0.0 || radii.y <= 0.0 {
        return Vec::new();
    }
    let ends = [
        (radii.x, 0.0),
        (0.0, radii.y),
        (-radii.x, 0.0),
        (0.0, -radii.y),
    ]
    .map(|own| center + Vec2::from(own));
    let arcs = (0..4).map(|index| quarter(ends[index], ends[(index + 1) % 4], radii));
    [Step::Move(ends[0])]
        .into_iter()
        .chain(arcs)
        .chain([Step::Close])
        .collect()
}

/// The same. The radii go clockwise from the top left corner, and all shrink if two would overlap.
pub(super) fn rectangle(corner: Point, size: Vec2, radii: [Vec2; 4]) -> Vec<Step> {
    if size.x <= 0.0 || size.y <= 0.0 {
        return Vec::new();
    }
    let (
        Point { x: left, y: top },
        Point {
            x: right,
            y: bottom,
        },
    ) = (corner, corner + size);
    let [a, b, c, d] = radii.map(|own| {
        if own.x > 0.0 && own.y > 0.0 {
            own
        } else {
            Vec2::ZERO
        }
    });
    if [a, b, c, d] == [Vec2::ZERO; 4] {
        return polyline(
            [(left, top), (right, top), (right, bottom), (left, bottom)].map(Point::from),
            true,
        );
    }
    let share = (size.x / (a.x + b.x).max(c.x + d.x))
        .min(size.y / (a.y + d.y).max(b.y + c.y))
        .min(1.0);
    let [a, b, c, d] = [a, b, c, d].map(|own| share * own);
    let corners = [
        ((right - b.x, top), (right, top + b.y), b),
        ((right, bottom - c.y), (right - c.x, bottom), c),
        ((left + d.x, bottom), (left, bottom - d.y), d),
        ((left, top + a.y), (left + a.x, top), a),
    ];
    let sides = corners.into_iter().flat_map(|(from, to, radii)| {
        [
            Step::Line(from.into()),
            quarter(from.into(), to.into(), radii),
        ]
    });
    [Step::Move(corners[3].1.into())]
        .into_iter()
        .chain(sides)
        .chain([Step::Close])
        .collect()
}

/// Under a map, and with arcs as cubics.
pub(super) fn bezier_path(steps: &[Step], Affine { x, y, offset }: Affine) -> BezPath {
    let mut path = BezPath::new();
    for &step in steps {
        match step {
            Step::Move(to) => path.move_to(to),
            Step::Line(to) => path.line_to(to),
            Step::Quadratic(a, to) => path.quad_to(a, to),
            Step::Cubic(a, b, to) => path.curve_to(a, b, to),
            Step::Arc(own) => match kurbo::Arc::from_svg_arc(&own) {
                Some(arc) => arc
                    .to_cubic_beziers(1e-4 * arc.radii.hypot(), |a, b, to| path.curve_to(a, b, to)),
                None => path.line_to(own.to),
            },
            Step::Close => path.close_path(),
        }
    }
    kurbo::Affine::new([x[0], x[1], y[0], y[1], offset[0], offset[1]]) * path
}

/// The curves of one step that neither moves nor closes.
pub(super) fn segments_of(from: Point, step: Step) -> Result<Vec<Bezier<2>>> {
    Ok(chain(&[Step::Move(from), step])?.segments().to_vec())
}

/// One chain for each subpath that is more than a move.
pub(super) fn chains(steps: &[Step]) -> Result<Vec<Chain<2>>> {
    let subpaths = steps.chunk_by(|_, next| !matches!(next, Step::Move(_)));
    subpaths
        .filter(|steps| steps.len() > 1)
        .map(chain)
        .collect()
}

fn chain(steps: &[Step]) -> Result<Chain<2>> {
    let closed = matches!(steps.last(), Some(Step::Close));
    let mut segments = Vec::with_capacity(steps.len());
    let (mut start, mut from) = (Point::ZERO, Point::ZERO);
    for &step in steps {
        match step {
            Step::Move(to) => start = to,
            Step::Line(to) => segments.push(polynomial([from, to])?),
            Step::Quadratic(a, to) => segments.push(polynomial([from, a, to])?),
            Step::Cubic(a, b, to) => segments.push(polynomial([from, a, b, to])?),
            Step::Arc(arc) => push_arc(SvgArc { from, ..arc }, &mut segments)?,
            Step::Close => {}
        }
        from = step.end().unwrap_or(start);
    }
    if segments.is_empty() {
        segments.push(polynomial([start, start])?);
    }
    let chain = Chain::new(segments)?;
    Ok(if closed { chain.close() } else { chain })
}

fn polynomial<const N: usize>(points: [Point; N]) -> Result<Bezier<2>> {
    Bezier::new(points.map(|point| [point.x, point.y]))
}

/// An elliptical arc as exact conics of a quarter turn or less.
fn push_arc(arc: SvgArc, segments: &mut Vec<Bezier<2>>) -> Result<()> {
    if arc.from == arc.to {
        return Ok(());
    }
    // kurbo takes a small radius for none at all, so the arc is solved with a chord of 1.
    let chord = (arc.to - arc.from).hypot();
    let unit = SvgArc {
        from: Point::ZERO,
        to: ((arc.to - arc.from) / chord).to_point(),
        radii: arc.radii / chord,
        ..arc
    };
    let Some(ellipse) = kurbo::Arc::from_svg_arc(&unit) else {
        segments.push(polynomial([arc.from, arc.to])?);
        return Ok(());
    };
    let turn = kurbo::Affine::rotate(ellipse.x_rotation);
    let at = |angle: f64, distance: f64| {
        let (sin, cos) = angle.sin_cos();
        let spoke = turn * Point::new(ellipse.radii.x * cos, ellipse.radii.y * sin);
        arc.from + chord * (ellipse.center.to_vec2() + distance * spoke.to_vec2())
    };
    let quarters = ellipse.sweep_angle.abs() / std::f64::consts::FRAC_PI_2;
    let count = ((quarters - 1e-6).ceil() as usize).clamp(1, 4);
    let half_step = 0.5 * ellipse.sweep_angle / count as f64;
    let weight = half_step.cos();
    let mut from = arc.from;
    for arc_number in 1..=count {
        let angle = ellipse.start_angle + 2.0 * half_step * arc_number as f64;
        let to = if arc_number == count {
            arc.to
        } else {
            at(angle, 1.0)
        };
        let points = [from, at(angle - half_step, 1.0 / weight), to];
        segments.push(Bezier::rational(
            points.map(|p| [p.x, p.y]),
            [1.0, weight, 1.0],
        )?);
        from = to;
    }
    Ok(())
}

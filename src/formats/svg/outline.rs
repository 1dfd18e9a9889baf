//! The geometry of paths and basic shapes in f64, by SVG 2, chapters 9 and 10.

use kurbo::{Point, SvgArc, Vec2};
use svgtypes::{Length, LengthUnit, PathSegment};
use usvg::roxmltree::Node;

use crate::Result;
use crate::curve::{Bezier, Chain};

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

/// The steps of a `d` attribute up to its first error, which SVG still draws, and that error.
pub(super) fn path_data(data: &str) -> (Vec<Step>, Option<svgtypes::Error>) {
    let mut steps = Vec::new();
    let (mut start, mut at) = (Point::ZERO, Point::ZERO);
    for segment in svgtypes::PathParser::from(data) {
        let segment = match segment {
            Ok(segment) => segment,
            Err(error) => return (steps, Some(error)),
        };
        let step = absolute(segment, at, steps.last());
        match (steps.last(), step) {
            (Some(Step::Close), Step::Close) => continue,
            (_, Step::Move(to)) => start = to,
            (Some(Step::Close), _) => steps.push(Step::Move(start)),
            _ => {}
        }
        at = match step {
            Step::Move(to) | Step::Line(to) | Step::Quadratic(_, to) | Step::Cubic(_, _, to) => to,
            Step::Arc(arc) => arc.to,
            Step::Close => start,
        };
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

/// The steps of a basic shape, with `round` applied to every number read or computed.
/// `None` if the element is no such shape, or a length has a unit that depends on its context.
pub(super) fn basic_shape(node: Node<'_, '_>, round: fn(f64) -> f64) -> Option<Vec<Step>> {
    let length = |name| match node.attribute(name).map(str::parse::<Length>) {
        Some(Ok(Length {
            number,
            unit: LengthUnit::None | LengthUnit::Px,
        })) => Some(Some(round(number))),
        Some(Ok(_)) => None,
        _ => Some(None),
    };
    let number = |name| length(name).map(Option::unwrap_or_default);
    let radii = || {
        let [x, y] = [length("rx")?, length("ry")?].map(|radius| radius.filter(|&r| r >= 0.0));
        Some(Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    let point = |x, y| Point::new(round(x), round(y));
    let quarter = |from, to, radii| {
        Step::Arc(SvgArc {
            from,
            to,
            radii,
            x_rotation: 0.0,
            large_arc: false,
            sweep: true,
        })
    };
    let mut steps = Vec::new();
    let name = node.tag_name().name();
    match name {
        "line" => {
            steps.push(Step::Move(point(number("x1")?, number("y1")?)));
            steps.push(Step::Line(point(number("x2")?, number("y2")?)));
        }
        "polyline" | "polygon" => {
            let mut points =
                svgtypes::PointsParser::from(node.attribute("points")?).map(Point::from);
            steps.push(Step::Move(points.next()?));
            steps.extend(points.map(Step::Line));
        }
        "circle" | "ellipse" => {
            let (x, y) = (number("cx")?, number("cy")?);
            let r = if name == "circle" {
                Vec2::splat(number("r")?)
            } else {
                radii()?
            };
            let ends = [
                point(x + r.x, y),
                point(x, y + r.y),
                point(x - r.x, y),
                point(x, y - r.y),
            ];
            steps.push(Step::Move(ends[0]));
            steps.extend((0..4).map(|i| quarter(ends[i], ends[(i + 1) % 4], r)));
        }
        "rect" => {
            let (left, top) = (number("x")?, number("y")?);
            let (width, height) = (number("width")?, number("height")?);
            let (right, bottom) = (round(left + width), round(top + height));
            let r = radii()?;
            let r = Vec2::new(r.x.min(width / 2.0), r.y.min(height / 2.0));
            if r.x == 0.0 {
                steps.push(Step::Move(point(left, top)));
                let corners = [(right, top), (right, bottom), (left, bottom)];
                steps.extend(corners.map(|corner| Step::Line(corner.into())));
            } else {
                let corners = [
                    [point(right - r.x, top), point(right, top + r.y)],
                    [point(right, bottom - r.y), point(right - r.x, bottom)],
                    [point(left + r.x, bottom), point(left, bottom - r.y)],
                    [point(left, top + r.y), point(left + r.x, top)],
                ];
                steps.push(Step::Move(corners[3][1]));
                for [from, to] in corners {
                    steps.extend([Step::Line(from), quarter(from, to, r)]);
                }
            }
        }
        _ => return None,
    }
    if !matches!(name, "line" | "polyline") {
        steps.push(Step::Close);
    }
    Some(steps)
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
    let (mut start, mut at) = (Point::ZERO, Point::ZERO);
    let mut magnitude = 0.0f64;
    for (index, &step) in steps.iter().enumerate() {
        let from = at;
        // Relative steps come back to the start only within rounding. The line that would close
        // such a gap points anywhere, and a miter would show it.
        let is_last = closed && index + 2 == steps.len();
        let gap = 1e-14 * magnitude * (steps.len() as f64).sqrt();
        let mut place = |point: Point| {
            let returns = is_last && (point - start).hypot2() <= gap * gap;
            at = if returns { start } else { point };
            at
        };
        match step {
            Step::Move(to) => (start, at) = (to, to),
            Step::Line(to) => segments.push(polynomial([from, place(to)])?),
            Step::Quadratic(a, to) => segments.push(polynomial([from, place(a), place(to)])?),
            Step::Cubic(a, b, to) => {
                segments.push(polynomial([from, place(a), place(b), place(to)])?);
            }
            Step::Arc(arc) => push_arc(
                SvgArc {
                    from,
                    to: place(arc.to),
                    ..arc
                },
                &mut segments,
            )?,
            Step::Close => {}
        }
        magnitude = magnitude.max(at.x.abs()).max(at.y.abs());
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

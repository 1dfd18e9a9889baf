//! Paths and basic shapes, with their fills and strokes.

use std::cell::Cell;

use kurbo::{Point, Vec2};
use svgtypes::PaintOrderKind;
use usvg::roxmltree::Node;

use super::css::values::{Length, number, whole};
use super::nodes::{attribute, line_of, tag};
use super::outline::{self, Path, Step};
use super::paint::Canvas;
use super::reader::{Drawn, Extent, Host, Reader, Setting};
use super::style::{Ink, Style};
use crate::curve::{Bezier, Bounds, Chain};
use crate::math::{Affine, distance, largest};
use crate::scene::{Color, Scene, Shape};
use crate::style::{Stroke, StrokeMode};
use crate::{Error, Result};

/// A browser strokes a handle that is shorter than this share of its curve's size as one of no length.
const SHORTEST_HANDLE: f64 = 1e-3;

impl<'a> Reader<'a> {
    pub(super) fn shape(
        &mut self,
        node: Node<'a, 'a>,
        style: &Style,
        setting: Setting<'_>,
        scene: &mut Scene,
    ) -> Drawn {
        let data = style
            .data
            .as_deref()
            .or(attribute(node, "d"))
            .or(attribute(node, "points"));
        self.budget.spend_bytes(node, data.map_or(0, str::len))?;
        let known = self.paths.get(node).filter(|_| style.data.is_none());
        let Path { outline, fault } = match known {
            Some(path) => path,
            None => {
                Path::new(steps(node, style, setting)).map_err(|error| error.at(line_of(node)))?
            }
        };
        if let Some(fault) = fault {
            (self.omissions).note_at(node, "path data", || {
                format!("a path is cut short at an error in its data: {fault}")
            });
        }
        let mut shape = Shape::of(outline).with_transform(setting.map.columns());
        if let Some(id) = attribute(node, "id") {
            shape = shape.with_name(id);
        }
        let bounds = shape.path_bounds;
        let length = attribute(node, "pathLength").and_then(|text| whole(text, number));
        let has_markers = [&style.marker_start, &style.marker_mid, &style.marker_end]
            .iter()
            .any(|own| own.is_some());
        let marked = (has_markers && !setting.is_clip).then(|| steps(node, style, setting).0);
        let radius = self.painted(
            node,
            (shape, length, marked),
            (style, bounds),
            setting,
            scene,
        )?;
        Ok(bounds.map(|bounds| Extent::of(bounds, radius)))
    }

    /// Adds a path, given the length that its dashes take it to have and any steps to put markers on. Its
    /// paints are laid out in `bounds`. Gives half the width of its stroke.
    pub(super) fn painted(
        &mut self,
        node: Node<'a, 'a>,
        (shape, length, marked): (Shape, Option<f64>, Option<Vec<Step>>),
        (style, bounds): (&Style, Option<Bounds<2>>),
        setting: Setting<'_>,
        scene: &mut Scene,
    ) -> Result<f64> {
        let push = |scene: &mut Scene, shape: Shape| match shape.chains() {
            [] => Ok(()),
            // The line says more than the number of the path.
            _ => scene.push(shape).map(drop).map_err(|error| match error {
                Error::At { cause, .. } => cause.at(line_of(node)),
                other => other.at(line_of(node)),
            }),
        };
        if setting.is_clip {
            let is_filled = style.is_visible && tag(node) != "line";
            return is_filled
                .then(|| push(scene, shape.with_fill(Color::WHITE, style.clip_rule)))
                .transpose()
                .map(|_| 0.0);
        }
        let width = style.stroke_width.across(setting.viewport);
        let radius = if matches!(style.stroke, Ink::None) {
            0.0
        } else {
            width.max(0.0) / 2.0
        };
        let canvas = |opacity| Canvas {
            style,
            setting,
            bounds,
            opacity,
            onward: Affine::IDENTITY,
        };
        let fill = self.paint(&style.fill, canvas(style.fill_opacity))?;
        let stroke = (radius > 0.0)
            .then(|| self.paint(&style.stroke, canvas(style.stroke_opacity)))
            .transpose()?
            .flatten();
        // An unpainted path draws nothing, but is still geometry to tessellate.
        if !style.is_visible && (fill.is_some() || stroke.is_some()) {
            return Ok(radius);
        }
        let order = style.paint_order.order;
        let place = |kind| order.iter().position(|own| *own == kind);
        let stroke = stroke.map(|paint| (paint, pen(style, width, setting, (&shape, length))));
        let blunted = stroke.as_ref().and_then(|_| without_stubs(shape.chains()));
        let marked = marked.filter(|_| style.is_visible);
        let is_parted = stroke.is_some()
            && (blunted.is_some() || (marked.is_some() && order[1] == PaintOrderKind::Markers));

        let mut whole =
            shape.with_stroke_below(place(PaintOrderKind::Stroke) < place(PaintOrderKind::Fill));
        let mut apart = None;
        match stroke {
            Some((paint, pen)) if is_parted => {
                let path = blunted
                    .map_or_else(|| whole.clone(), |chains| whole.clone().with_chains(chains));
                apart.insert(path.with_stroke(paint, pen)).is_auxiliary = true;
            }
            Some((paint, pen)) => whole = whole.with_stroke(paint, pen),
            None => {}
        }
        let mut whole = Some(match fill {
            Some(paint) => whole.with_fill(paint, style.fill_rule),
            None => whole,
        });
        for kind in order {
            match (kind, &marked) {
                (PaintOrderKind::Fill, _) => whole.take().map_or(Ok(()), |own| push(scene, own))?,
                (PaintOrderKind::Stroke, _) => {
                    apart.take().map_or(Ok(()), |own| push(scene, own))?
                }
                (PaintOrderKind::Markers, Some(steps)) => {
                    self.markers(
                        steps,
                        &Host {
                            style,
                            setting,
                            bounds,
                            is_measured: Cell::new(false),
                        },
                        scene,
                    )?;
                }
                (PaintOrderKind::Markers, None) => {}
            }
        }
        Ok(radius)
    }
}

/// Those of a path or a basic shape, and any error at which they stop.
pub(super) fn steps(
    node: Node<'_, '_>,
    style: &Style,
    setting: Setting<'_>,
) -> (Vec<Step>, Option<svgtypes::Error>) {
    let point = |lengths| Point::from(<(f64, f64)>::from(setting.point(lengths)));
    let given =
        |names: [&str; 2]| point(names.map(|name| style.units.parse(attribute(node, name)?)));
    let radii = || {
        let both = point([style.rx, style.ry]);
        let [x, y] = [style.rx.and(Some(both.x)), style.ry.and(Some(both.y))]
            .map(|own| own.filter(|&own| own >= 0.0));
        Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0))
    };
    let steps = match tag(node) {
        "path" => {
            return outline::path_data(
                style
                    .data
                    .as_deref()
                    .or(attribute(node, "d"))
                    .unwrap_or_default(),
            );
        }
        "line" => outline::polyline([given(["x1", "y1"]), given(["x2", "y2"])], false),
        "circle" => outline::ellipse(
            point([style.cx, style.cy]),
            Vec2::splat(style.r.unwrap_or_default().across(setting.viewport)),
        ),
        "ellipse" => outline::ellipse(point([style.cx, style.cy]), radii()),
        "rect" => {
            let (size, radii) = (point([style.width, style.height]).to_vec2(), radii());
            let radii = Vec2::new(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0));
            outline::rectangle(point([style.x, style.y]), size, [radii; 4])
        }
        name => {
            let points =
                svgtypes::PointsParser::from(attribute(node, "points").unwrap_or_default());
            outline::polyline(points.map(Point::from), name == "polygon")
        }
    };
    (steps, None)
}

fn pen(
    style: &Style,
    width: f64,
    setting: Setting<'_>,
    (shape, given): (&Shape, Option<f64>),
) -> Stroke {
    let mode = if style.is_unscaled {
        StrokeMode::Pixels
    } else {
        StrokeMode::Flat
    };
    let pen = (Stroke::new(width)
        .with_mode(mode)
        .with_cap(style.cap)
        .with_join(style.join))
    .with_miter_limit(style.miter_limit);
    let across = |length: &Length| length.across(setting.viewport);
    let mut dashes = Vec::from_iter(style.dashes.iter().flat_map(|all| all.iter().map(across)));
    if dashes.iter().any(|&own| own < 0.0) || dashes.iter().all(|&own| own == 0.0) {
        return pen;
    } else if dashes.len() % 2 == 1 {
        dashes.extend_from_within(..);
    }
    let length = || shape.chains().iter().map(Chain::length).sum::<f64>();
    let scale = match given {
        // Every length but zero becomes endless.
        Some(0.0)
            if dashes
                .iter()
                .position(|&own| own > 0.0)
                .is_some_and(|first| first % 2 == 0) =>
        {
            return pen;
        }
        Some(0.0) => return pen.with_dashes([0.0, length() + 1.0]),
        Some(given @ 0.0..) => length() / given,
        _ => 1.0,
    };
    (pen.with_dashes(dashes.iter().map(|own| scale * own)))
        .with_dash_offset(scale * across(&style.dash_offset))
}

/// The path with each handle that all but touches its end moved onto it, if it has any.
fn without_stubs(chains: &[Chain<2>]) -> Option<Vec<Chain<2>>> {
    let blunted = |curve: &Bezier<2>| {
        let (degree, [start, end]) = (curve.degree(), [curve.start(), curve.end()]);
        if degree < 2 || curve.is_rational() {
            return None;
        }
        let shortest = SHORTEST_HANDLE * largest(curve.control_bounds().size());
        let is_stub = |point, to| point != to && distance(point, to) <= shortest;
        let moved = curve
            .points()
            .enumerate()
            .map(move |(index, point)| match index {
                _ if index == 0 || index == degree => point,
                _ if is_stub(point, start) => start,
                _ if is_stub(point, end) => end,
                _ => point,
            });
        let moved = smallvec::SmallVec::<[_; 4]>::from_iter(moved);
        (!curve.points().eq(moved.iter().copied())).then(|| Bezier::new(moved).ok())?
    };
    chains.iter().flat_map(Chain::segments).find_map(blunted)?;
    let chain = |chain: &Chain<2>| {
        let own = Chain::new(
            chain
                .segments()
                .iter()
                .map(|curve| blunted(curve).unwrap_or_else(|| curve.clone())),
        )
        .ok()?;
        Some(if chain.is_closed() { own.close() } else { own })
    };
    chains.iter().map(chain).collect()
}

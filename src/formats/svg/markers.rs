//! Markers, by SVG 2, section 13.7. An arc has them only at its ends.

use std::f64::consts::PI;

use kurbo::Point;
use usvg::roxmltree::Node;

use super::css::transforms::rotation;
use super::css::values::{Length, angle, keyword, whole};
use super::nodes::{attribute, line_of};
use super::outline::{Step, segments_of};
use super::reader::{Host, Reader, Setting};
use super::viewport::{aspect_of, fitted, view_box};
use crate::Result;
use crate::curve::Bounds;
use crate::math::{Affine, Blend};
use crate::scene::Scene;

/// A place for a marker, and the direction of the path there in radians.
type Vertex = ([f64; 2], f64);

impl<'a> Reader<'a> {
    pub(super) fn markers(
        &mut self,
        steps: &[Step],
        host: &Host<'_>,
        scene: &mut Scene,
    ) -> Result<()> {
        let (mut vertices, style) = (Vec::new(), host.style);
        for subpath in steps.chunk_by(|_, next| !matches!(next, Step::Move(_))) {
            vertices.extend(vertices_of(subpath)?);
        }
        let [first, middle @ .., last] = &vertices[..] else {
            return Ok(());
        };
        let groups = [
            (&style.marker_start, &[*first][..]),
            (&style.marker_mid, middle),
            (&style.marker_end, &[*last]),
        ];
        for (index, (link, vertices)) in groups.into_iter().enumerate() {
            if let Some(node) = link.as_ref().and_then(|link| self.resource(link, "marker")) {
                self.marker(node, (vertices, index == 0), host, scene)?;
            }
        }
        Ok(())
    }

    fn marker(
        &mut self,
        node: Node<'a, 'a>,
        (vertices, is_start): (&[Vertex], bool),
        host: &Host<'_>,
        scene: &mut Scene,
    ) -> Result<()> {
        let (style, outer) = (self.style_in_place(node)?, host.setting);
        let lengths =
            |names: [&str; 2]| names.map(|name| style.units.parse(attribute(node, name)?));
        let size = outer.point(
            lengths(["markerWidth", "markerHeight"]).map(|own| own.or(Some(Length::units(3.0)))),
        );
        let scale = match attribute(node, "markerUnits") {
            Some("userSpaceOnUse") => 1.0,
            _ => host.style.stroke_width.across(outer.viewport),
        };
        if size[0] <= 0.0 || size[1] <= 0.0 || scale <= 0.0 {
            return Ok(());
        }
        let view = view_box(attribute(node, "viewBox"));
        let inner = view.map_or(Affine::IDENTITY, |view| fitted(view, aspect_of(node), size));
        let ([left, top], sides) = view.map_or(([0.0; 2], size), |view| {
            ([view.x, view.y], [view.w, view.h])
        });
        let named = |name, start: f64, side: f64| {
            let shares = [
                ("left", 0.0),
                ("top", 0.0),
                ("center", 0.5),
                ("right", 1.0),
                ("bottom", 1.0),
            ];
            Some(start + side * keyword(attribute(node, name)?, &shares)?)
        };
        let [x, y] = outer.point(lengths(["refX", "refY"]));
        let anchor = inner.point([
            named("refX", left, sides[0]).unwrap_or(x),
            named("refY", top, sides[1]).unwrap_or(y),
        ]);
        let orient = attribute(node, "orient").unwrap_or_default();
        for &(point, direction) in vertices {
            let turn = match orient {
                "auto-start-reverse" if is_start => direction + PI,
                "auto" | "auto-start-reverse" => direction,
                _ => whole(orient, angle).unwrap_or(0.0),
            };
            let placing = Affine::translation(point) * rotation(turn) * Affine::scale(scale, scale);
            let port = outer.under(placing * Affine::translation(anchor.times(-1.0)));
            let (setting, mut content) = (
                Setting {
                    host: Some(host),
                    ..port.under(inner)
                },
                Scene::new(),
            );
            let drawn = self.following(node, |reader| {
                reader.children(node, &style, setting, &mut content)
            })?;
            if drawn.is_none() {
                break;
            }
            match style.overflows {
                true => scene.append(content),
                false => (scene.push_within(
                    content,
                    Bounds {
                        min: [0.0; 2],
                        max: size,
                    },
                    port.map,
                ))
                .map_err(|error| error.at(line_of(node)))?,
            }
        }
        Ok(())
    }
}

/// A step of no length takes the direction of the nearest that has one.
fn vertices_of(subpath: &[Step]) -> Result<Vec<Vertex>> {
    let [Step::Move(start), rest @ ..] = subpath else {
        return Ok(Vec::new());
    };
    let (mut points, mut leaving, mut arriving) = (vec![*start], Vec::new(), Vec::new());
    for &step in rest {
        let step = if matches!(step, Step::Close) {
            Step::Line(*start)
        } else {
            step
        };
        let segments = segments_of(points[points.len() - 1], step)?;
        let heading = |[x, y]: [f64; 2]| y.atan2(x);
        leaving.push(
            segments
                .first()
                .and_then(|own| own.tangent(0.0))
                .map(heading),
        );
        arriving.push(
            segments
                .last()
                .and_then(|own| own.tangent(1.0))
                .map(heading),
        );
        points.push(step.end().unwrap_or(*start));
    }
    let carried = |headings: &mut dyn Iterator<Item = &Option<f64>>| {
        Vec::from_iter(headings.scan(None, |last, own| {
            *last = own.or(*last);
            Some(*last)
        }))
    };
    let (behind, mut ahead) = (
        carried(&mut arriving.iter()),
        carried(&mut leaving.iter().rev()),
    );
    ahead.reverse();
    let (count, is_closed) = (rest.len(), matches!(rest.last(), Some(Step::Close)));
    let vertex = |(index, Point { x, y }): (usize, Point)| {
        let before = index.checked_sub(1).or(is_closed.then(|| count - 1));
        let after = Some(index)
            .filter(|&own| own < count)
            .or(is_closed.then_some(0));
        let incoming = before.and_then(|own| arriving[own].or(ahead[own]).or(behind[own]));
        let outgoing = after.and_then(|own| leaving[own].or(behind[own]).or(ahead[own]));
        let [from, to] = [incoming.or(outgoing), outgoing.or(incoming)]
            .map(|own| own.unwrap_or(0.0).rem_euclid(2.0 * PI));
        (
            [x, y],
            from.midpoint(to) - if (to - from).abs() > PI { PI } else { 0.0 },
        )
    };
    Ok(points.into_iter().enumerate().map(vertex).collect())
}

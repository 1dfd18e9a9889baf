//! Polylines and wireframes as an SVG drawing.

use std::collections::HashSet;
use std::io::Write;

use nalgebra::{Matrix4, Vector4};

use super::encode::{far_origin, numbers, on_one_line};
use super::tessellation::{Shown, Tessellation};
use super::weld::Triangles;
use crate::math::Bounds;
use crate::{Error, Result};

/// The longer side of a fitted drawing, in pixels.
const FITTED_SIZE: f64 = 800.0;

/// Takes segments in space to the plane of the drawing.
enum Projection {
    Parallel {
        axes: [usize; 2],
        origin: [f64; 3],
    },
    Camera {
        matrix: Matrix4<f64>,
        size: [f64; 2],
    },
}

struct Paper {
    projection: Projection,
    view_box: [f64; 4],
    pixels_per_unit: f64,
    y_up: bool,
}

pub(super) fn write(tessellation: &Tessellation, out: &mut dyn Write) -> Result<()> {
    let paper = Paper::new(tessellation);
    let [width, height] = [2, 3].map(|side| (paper.view_box[side] * paper.pixels_per_unit) as f32);
    if !paper
        .view_box
        .into_iter()
        .chain([width, height].map(f64::from))
        .all(f64::is_finite)
    {
        return Err(Error::not_finite("the size of the drawing"));
    }
    write!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox=""#
    )?;
    numbers(out, paper.view_box, " ")?;
    writeln!(out, r#"">"#)?;
    if let Projection::Parallel { origin, .. } = paper.projection
        && origin != [0.0; 3]
    {
        writeln!(out, "<desc>Coordinates are relative to {origin:?}.</desc>")?;
    }
    let pixel = paper.pixels_per_unit.recip() as f32;
    let flip = if paper.y_up {
        r#" transform="scale(1 -1)""#
    } else {
        ""
    };
    writeln!(
        out,
        r#"<g fill="none" stroke="black" stroke-width="{pixel}" stroke-linecap="round" stroke-linejoin="round"{flip}>"#
    )?;
    for mesh in &tessellation.meshes {
        write!(out, r#"<path stroke-width="{}" d=""#, pixel / 4.0)?;
        paper.projection.draw(edges(mesh), out)?;
        writeln!(out, r#""/>"#)?;
    }
    for line in &tessellation.lines {
        write!(out, r#"<path d=""#)?;
        let ends = line.positions().skip(usize::from(line.t.len() > 1));
        paper
            .projection
            .draw(line.positions().zip(ends).map(Into::into), out)?;
        match &line.name {
            Some(name) => writeln!(out, r#""><title>{}</title></path>"#, escaped(name))?,
            None => writeln!(out, r#""/>"#)?,
        }
    }
    Ok(writeln!(out, "</g>\n</svg>")?)
}

fn escaped(name: &str) -> String {
    let name = on_one_line(name).replace('&', "&amp;");
    name.replace('<', "&lt;").replace('>', "&gt;")
}

/// Each edge of a mesh, once.
fn edges(mesh: &Triangles) -> impl Iterator<Item = [[f64; 3]; 2]> {
    let mut seen = HashSet::new();
    let edges = mesh
        .triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    edges
        .filter(move |&[a, b]| seen.insert([a.min(b), a.max(b)]))
        .map(|edge| edge.map(|end| mesh.positions[end as usize]))
}

impl Paper {
    fn new(tessellation: &Tessellation) -> Self {
        let (projection, [width, height]) = match &tessellation.shown {
            Shown::Fitted => return Self::fitted(tessellation.bounds()),
            Shown::Page(size) => (
                Projection::Parallel {
                    axes: [0, 1],
                    origin: [0.0; 3],
                },
                *size,
            ),
            Shown::Camera(camera) => {
                let (matrix, size) = (
                    camera.view_projection().into(),
                    camera.viewport().map(f64::from),
                );
                (Projection::Camera { matrix, size }, size)
            }
        };
        Self {
            projection,
            view_box: [0.0, 0.0, width, height],
            pixels_per_unit: 1.0,
            y_up: false,
        }
    }

    /// Looks along the thinnest axis, so that a flat curve in any coordinate plane is seen face on.
    fn fitted(bounds: Bounds<3>) -> Self {
        let (size, centre, origin) = (bounds.size(), bounds.center(), far_origin(bounds));
        let axes = match size {
            [x, y, z] if z <= x.min(y) => [0, 1],
            [x, y, _] if y <= x => [0, 2],
            _ => [1, 2],
        };
        let longest = Some(size[axes[0]].max(size[axes[1]])).filter(|&side| side > 0.0);
        let margin = longest.unwrap_or(1.0) / 20.0;
        let [width, height] = axes.map(|axis| size[axis] + margin);
        let [x, y] = axes.map(|axis| centre[axis] - origin[axis]);
        Self {
            projection: Projection::Parallel { axes, origin },
            view_box: [x - width / 2.0, -y - height / 2.0, width, height],
            pixels_per_unit: FITTED_SIZE / width.max(height),
            y_up: true,
        }
    }
}

impl Projection {
    /// Writes path data, lifting the pen only where segments do not join.
    fn draw(
        &self,
        segments: impl Iterator<Item = [[f64; 3]; 2]>,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut pen = None;
        for [start, end] in segments.filter_map(|segment| self.project(segment)) {
            if pen != Some(start) {
                write!(out, "M")?;
                numbers(out, start, " ")?;
            }
            write!(out, "L")?;
            numbers(out, end, " ")?;
            pen = Some(end);
        }
        Ok(())
    }

    fn project(&self, segment: [[f64; 3]; 2]) -> Option<[[f64; 2]; 2]> {
        match self {
            Self::Parallel { axes, origin } => {
                Some(segment.map(|point| axes.map(|axis| point[axis] - origin[axis])))
            }
            Self::Camera { matrix, size } => {
                let ends = clipped(segment.map(|[x, y, z]| matrix * Vector4::new(x, y, z, 1.0)))?;
                let pixel = |p: Vector4<f64>| {
                    [
                        (1.0 + p.x / p.w) * size[0] / 2.0,
                        (1.0 - p.y / p.w) * size[1] / 2.0,
                    ]
                };
                Some(ends.map(pixel))
                    .filter(|ends| ends.as_flattened().iter().all(|x| x.is_finite()))
            }
        }
    }
}

/// The part of a segment in clip space that lies in a pyramid a little wider than the view.
fn clipped(mut ends: [Vector4<f64>; 2]) -> Option<[Vector4<f64>; 2]> {
    for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
        let [a, b] = ends.map(|end| 1.1 * end.w + sign * end[axis]);
        match (a < 0.0, b < 0.0) {
            (true, true) => return None,
            (false, false) => {}
            (_, end_is_out) => ends[usize::from(end_is_out)] = ends[0].lerp(&ends[1], a / (a - b)),
        }
    }
    Some(ends)
}

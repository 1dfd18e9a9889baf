//! A depth-buffered rasteriser for machines with no GPU.
//!
//! Source: Olano and Greer, *Triangle scan conversion using 2D homogeneous coordinates*, 1997. It
//! needs no clipping, and the two triangles on an edge get exactly opposite equations for it.

use rayon::prelude::*;

use super::tiles::{SAMPLE_POSITIONS, Tile};
use crate::math::Vector;
use crate::render::space::look::Look;
use crate::tessellate::stroke::StrokeMesh;
use crate::view::ClipFrame;
use crate::{Camera, Mesh};

pub(super) const BAND_ROWS: u32 = 8;

const SAMPLES: usize = SAMPLE_POSITIONS.len();
const NOTHING: u32 = u32::MAX;

/// A vertex as `(w x, w y, w)` in pixels from the top left, and its clip z.
type Projected = (Vector, f64);

/// Functions of the pixel `(x, y, 1)`.
struct Equations {
    /// Each is positive inside, and in proportion to the weight of the opposite corner.
    edges: [Vector; 3],
    depth: Vector,
}

impl Equations {
    fn new([a, b, c]: [Projected; 3]) -> Option<Self> {
        let edges = [b.0.cross(c.0), c.0.cross(a.0), a.0.cross(b.0)];
        // From differences, which keep their precision on a triangle much smaller than a pixel.
        let (ab, ac) = (b.0 - a.0, c.0 - a.0);
        let volume = a.0.dot(ab.cross(ac));
        let depth = ab.cross(ac) * a.1 + ac.cross(a.0) * (b.1 - a.1) + a.0.cross(ab) * (c.1 - a.1);
        volume.is_normal().then(|| Self {
            edges: edges.map(|edge| edge * volume.signum()),
            depth: depth / volume,
        })
    }

    /// The values of x at height `y` that are inside and between the near and far planes.
    fn inside(&self, y: f64) -> [f64; 2] {
        let [a, b, c] = self.edges;
        let (mut from, mut to) = (f64::NEG_INFINITY, f64::INFINITY);
        for Vector([per_x, per_y, constant]) in
            [a, b, c, self.depth, Vector([0.0, 0.0, 1.0]) - self.depth]
        {
            let start = per_y * y + constant;
            if per_x > 0.0 {
                from = from.max(-start / per_x);
            } else if per_x < 0.0 {
                to = to.min(-start / per_x);
            } else if start < 0.0 {
                return [0.0; 2];
            }
        }
        [from, to]
    }
}

pub(super) struct Raster<'a> {
    mesh: &'a Mesh,
    /// A colour for each of its patches, or zero.
    palette: &'a [[u8; 4]],
    look: Look,
    /// The point that the look's eye is relative to.
    origin: Vector,
    wireframe: bool,
    vertices: Vec<Projected>,
    /// The triangles of the lines, each with its kind. They are numbered after the mesh's.
    lines: Vec<([Projected; 3], usize)>,
    /// The triangles that may touch each band.
    bins: Vec<Vec<u32>>,
}

impl<'a> Raster<'a> {
    pub fn new(
        (mesh, palette): (&'a Mesh, &'a [[u8; 4]]),
        strokes: &[StrokeMesh],
        camera: &Camera,
        (look, origin): (Look, [f64; 3]),
        wireframe: bool,
    ) -> Self {
        let [width, height] = camera.viewport().map(f64::from);
        let frame = ClipFrame::about(camera, origin);
        // One scale for all of clip space keeps products of three coordinates in range.
        let scale = frame.w().normal.largest().max(frame.w().offset.abs());
        let project = |point: [f64; 3], lift: f64| {
            let [x, y, z, w] = frame.clip((Vector(point) - Vector(origin)).0);
            (
                Vector([(w + x) * width / 2.0, (w - y) * height / 2.0, w]) / scale,
                (z + lift) / scale,
            )
        };
        let lines = strokes.iter().enumerate().flat_map(|(path, stroke)| {
            let kind = look.line_kind(path);
            let lift = f64::from(look.line_lift) * (kind + 1) as f64;
            (stroke.triangles())
                .map(move |corners| (corners.map(|c| project(c.position, lift)), kind))
        });
        let mut raster = Self {
            mesh,
            palette,
            look,
            origin: Vector(origin),
            wireframe,
            vertices: mesh
                .positions
                .par_iter()
                .map(|&point| project(point, 0.0))
                .collect(),
            lines: lines.collect(),
            bins: vec![Vec::new(); camera.viewport()[1].div_ceil(BAND_ROWS) as usize],
        };
        for triangle in 0..(mesh.triangles.len() + raster.lines.len()) as u32 {
            let corners = raster.corners(triangle).map(|corner| corner.0.0);
            let (mut top, mut bottom) = (height, 0f64);
            for [_, y, w] in corners {
                (top, bottom) = if w > 0.0 {
                    (top.min(y / w), bottom.max(y / w))
                } else {
                    (0.0, height)
                };
            }
            if corners.iter().any(|corner| corner[2] > 0.0) && top < height && bottom > 0.0 {
                let [first, last] = [top, bottom].map(|y| (y as u32 / BAND_ROWS) as usize);
                let bins = raster.bins.iter_mut().take(last + 1).skip(first);
                bins.for_each(|bin| bin.push(triangle));
            }
        }
        raster
    }

    fn corners(&self, triangle: u32) -> [Projected; 3] {
        match self.mesh.triangles.get(triangle as usize) {
            Some(corners) => corners.map(|corner| self.vertices[corner as usize]),
            None => self.lines[triangle as usize - self.mesh.triangles.len()].0,
        }
    }

    /// Paints a band. `finish` makes a pixel of the premultiplied mean of its samples.
    pub fn paint(&self, band: Tile, pixels: &mut [[u8; 4]], finish: impl Fn([f32; 4]) -> [u8; 4]) {
        let bin = self.bins[(band.origin[1] / BAND_ROWS) as usize].iter();
        let visible = |&triangle: &u32| Some((triangle, Equations::new(self.corners(triangle))?));
        let triangles: Vec<(u32, Equations)> = bin.filter_map(visible).collect();
        let width = band.size[0] as usize;
        let mut samples = vec![[(f64::INFINITY, NOTHING); SAMPLES]; width];
        for (row, pixels) in (band.origin[1]..).zip(pixels.chunks_mut(width)) {
            samples.fill([(f64::INFINITY, NOTHING); SAMPLES]);
            let top = f64::from(row);
            for (index, (triangle, equations)) in triangles.iter().enumerate() {
                let corners = self.corners(*triangle).map(|corner| corner.0.0);
                let all_above = |y: f64| corners.iter().all(|corner| corner[1] < y * corner[2]);
                let all_below = |y: f64| corners.iter().all(|corner| corner[1] > y * corner[2]);
                if all_above(top) || all_below(top + 1.0) {
                    continue;
                }
                for (sample, [dx, dy]) in SAMPLE_POSITIONS.into_iter().enumerate() {
                    let inside = equations.inside(top + dy);
                    let [from, to] = inside.map(|x| ((x - dx).ceil() as usize).min(width));
                    for (x, samples) in (from..to).zip(&mut samples[from..]) {
                        let depth = equations.depth.dot(Vector([x as f64 + dx, top + dy, 1.0]));
                        if depth <= samples[sample].0 {
                            samples[sample] = (depth, index as u32);
                        }
                    }
                }
            }
            for (x, (pixel, samples)) in pixels.iter_mut().zip(&samples).enumerate() {
                *pixel = finish(self.resolve(
                    samples.map(|sample| sample.1),
                    &triangles,
                    [x as f64, top],
                ));
            }
        }
    }

    /// Shades each triangle in a pixel once, in the middle of the samples that it covers.
    fn resolve(
        &self,
        mut owners: [u32; SAMPLES],
        triangles: &[(u32, Equations)],
        corner: [f64; 2],
    ) -> [f32; 4] {
        let mut mean = [0.0; 4];
        for first in 0..SAMPLES {
            let owner = owners[first];
            let Some((triangle, equations)) = triangles.get(owner as usize) else {
                continue;
            };
            let (mut sum, mut count) = (Vector::ZERO, 0.0);
            for sample in first..SAMPLES {
                if owners[sample] == owner {
                    (sum, count) = (sum + Vector(SAMPLE_POSITIONS[sample]), count + 1.0);
                    owners[sample] = NOTHING;
                }
            }
            let [x, y] = (Vector(corner) + sum / count).0;
            let middle = Vector([corner[0] + 0.5, corner[1] + 0.5, 1.0]);
            let color = self.color(*triangle as usize, equations, Vector([x, y, 1.0]), middle);
            mean = [0, 1, 2, 3].map(|i| mean[i] + color[i] * count as f32 / SAMPLES as f32);
        }
        mean
    }

    fn color(
        &self,
        triangle: usize,
        equations: &Equations,
        at: Vector,
        middle: Vector,
    ) -> [f32; 4] {
        let Some(corners) = self.mesh.triangles.get(triangle) else {
            let [red, green, blue, _] =
                self.look.line_colors[self.lines[triangle - self.mesh.triangles.len()].1];
            return [red, green, blue, 1.0];
        };
        let shares = equations.edges.map(|edge| edge.dot(at));
        let blend = |values: &[[f64; 3]], origin: Vector| {
            let terms = (0..3).map(|k| (Vector(values[corners[k] as usize]) - origin) * shares[k]);
            terms.sum::<Vector>() / shares.iter().sum()
        };
        let pixels_to =
            |edge: &Vector| edge.dot(middle).abs() / Vector([edge.0[0], edge.0[1]]).length();
        let wires = equations.edges.iter().filter(|_| self.wireframe);
        let to_edge = wires.map(pixels_to).fold(f64::INFINITY, f64::min);
        let position = blend(&self.mesh.positions, self.origin);
        let own = self.palette[self.mesh.patches[corners[0] as usize] as usize];
        self.look.shade(
            position,
            blend(&self.mesh.normals, Vector::ZERO),
            to_edge,
            own,
        )
    }
}

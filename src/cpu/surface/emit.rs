//! Evaluates a planned patch into its share of the output.
//!
//! Points come from Horner's rule on the Bernstein form, which needs no scratch space (Farin,
//! *Curves and Surfaces for CAGD*, 5th edition, 2002, section 5.9).

use rayon::prelude::*;

use crate::SurfaceVertex;
use crate::math::Vector;
use crate::patch::Patch;
use crate::tessellate::surface::Layout;

/// Rows are shared out among threads in groups of about this many vertices.
const GRAIN: usize = 2048;

/// A row's homogeneous point at some `u`, and the difference that gives its derivative.
#[derive(Clone, Copy)]
struct Section([Vector<4>; 2]);

/// The blends of `values[..n]` and of `values[1..]`: the last two points of de Casteljau's triangle.
#[inline]
fn last_pair(count: usize, t: f64, value: impl Fn(usize) -> Vector<4>) -> [Vector<4>; 2] {
    let mut previous = value(0);
    if count == 1 {
        return [previous; 2];
    }
    let (mut low, mut high, mut factor) = (Vector::ZERO, Vector::ZERO, 1.0);
    for i in 1..count {
        let next = value(i);
        low = low * (1.0 - t) + previous * factor;
        high = high * (1.0 - t) + next * factor;
        factor *= t * (count - 1 - i) as f64 / i as f64;
        previous = next;
    }
    [low, high]
}

/// The position at a place in the square, and the normal unless the partials are too near to zero
/// or to each other.
fn evaluate(patch: &Patch, [u, v]: [f64; 2]) -> (Vector, Option<Vector>) {
    let corner = Vector(patch.nearest_corner(u, v));
    let mix = |[low, high]: [Vector<4>; 2], t: f64| low * (1.0 - t) + high * t;
    let rows = patch.net.iter().map(|row| {
        let pair = last_pair(row.len(), u, |i| row[i].homogeneous_from(corner));
        Section([mix(pair, u), pair[1] - pair[0]])
    });
    let rows: smallvec::SmallVec<[Section; 4]> = rows.collect();
    let [points, slopes] = [0, 1].map(|k| last_pair(rows.len(), v, |j| rows[j].0[k]));
    let (point, weight) = mix(points, v).parts();
    let point = point / weight;
    // A triangular patch's rows shrink by `1 - v`, and leaving that factor out spares the apex.
    let du = if patch.is_triangular() {
        slopes[0]
    } else {
        mix(slopes, v)
    };
    let [du, dv] = [du, points[1] - points[0]].map(|slope| {
        let (numerator, denominator) = slope.parts();
        (numerator - point * denominator) / weight
    });
    let (normal, [du, dv]) = (du.cross(dv), [du, dv].map(Vector::largest));
    let noise = 1e-6 * (du * dv + point.largest() * (du + dv));
    (
        corner + point,
        (normal.largest() > noise).then(|| normal.unit_or_zero()),
    )
}

pub(super) struct Planned {
    pub patch: Patch,
    pub layout: Layout,
    pub stitches: Vec<[u32; 3]>,
}

impl Planned {
    pub fn triangle_count(&self) -> usize {
        let [columns, rows] = self.layout.inner_cuts().map(|cuts| cuts.len().max(1) - 1);
        self.stitches.len() + 2 * columns * rows
    }

    /// `size` is the length that the patch's coordinates were divided by.
    pub fn write_vertices(&self, index: u32, size: f64, vertices: &mut [SurfaceVertex]) {
        let vertex = |place: [f64; 2], position: Option<[f64; 3]>| {
            let (point, normal) = evaluate(&self.patch, place);
            let [u, v] = self.layout.uv(place);
            let normal = normal
                .map(|normal| normal.0)
                .or_else(|| self.patch.normal(u, v));
            SurfaceVertex {
                position: position.unwrap_or(point.0).map(|x| (x * size) as f32),
                normal: normal.unwrap_or([0.0, 0.0, 1.0]).map(|x| x as f32),
                uv: [u as f32, v as f32],
                patch: index,
            }
        };
        let (boundary, inner) = vertices.split_at_mut(self.layout.boundary_start(4));
        for (slot, (place, position)) in boundary.iter_mut().zip(self.layout.boundary()) {
            *slot = vertex(place, Some(position));
        }
        let [us, vs] = self.layout.inner_cuts();
        let width = us.len().max(1);
        let rows = inner
            .par_chunks_mut(width)
            .zip(vs)
            .with_min_len(GRAIN.div_ceil(width));
        rows.for_each(|(row, &v)| {
            row.iter_mut()
                .zip(us)
                .for_each(|(slot, &u)| *slot = vertex([u, v], None));
        });
    }

    pub fn write_triangles(&self, first_vertex: u32, triangles: &mut [[u32; 3]]) {
        let (stitches, quads) = triangles.split_at_mut(self.stitches.len());
        for (slot, corners) in stitches.iter_mut().zip(&self.stitches) {
            *slot = corners.map(|corner| first_vertex + corner);
        }
        let first_inner = first_vertex + self.layout.boundary_start(4) as u32;
        let width = self.layout.inner_cuts()[0].len().max(2) - 1;
        let rows = quads
            .par_chunks_mut(2 * width)
            .with_min_len(GRAIN.div_ceil(width));
        rows.enumerate().for_each(|(row, quads)| {
            for (column, quad) in quads.chunks_mut(2).enumerate() {
                quad.copy_from_slice(&self.layout.quad(first_inner, column, row));
            }
        });
    }
}

//! The bounds on rounding in `docs/surfaces.md`. They are tightest with `CASTELJAU_ARITHMETIC` set.

use std::array::from_fn;

use casteljau::patch::Patch;
use casteljau::{Backend, Options, PatchBatch, Result};
use fastrand::Rng;

use super::measure::{Point, distance};
use super::tolerance::{assert_within, worst_gaps};
use crate::support::tessellator;

const ROUNDOFF: f64 = 1.0 / (1 << 24) as f64;

/// A patch with these control points, whose weights differ by up to a factor of `spread`.
fn patch_of([m, n]: [usize; 2], spread: f64, point: impl Fn([f64; 2], &mut Rng) -> Point) -> Patch {
    let mut random = Rng::with_seed((m * n) as u64);
    let place = |i, j| [i as f64 / m as f64, j as f64 / n as f64];
    let row = |j| Vec::from_iter((0..=m).map(|i| point(place(i, j), &mut random)));
    let points: Vec<_> = (0..=n).map(row).collect();
    let weights = |_| Vec::from_iter((0..=m).map(|_| spread.powf(random.f64())));
    Patch::rational(points, (0..=n).map(weights)).unwrap()
}

/// A batch whose origin is zero, the patch's greatest distance from that, and its box's diagonal.
fn measured(patch: &Patch) -> Result<(PatchBatch, f64, f64)> {
    let mut batch = PatchBatch::from_patches(std::slice::from_ref(patch))?;
    batch.set_origin([0.0; 3])?;
    let extreme = |pick: fn(f64, f64) -> f64| -> Point {
        from_fn(|axis| {
            patch
                .rows()
                .concat()
                .into_iter()
                .map(|p| p[axis])
                .reduce(pick)
                .unwrap()
        })
    };
    let (low, high) = (extreme(f64::min), extreme(f64::max));
    let farthest = from_fn(|axis| high[axis].max(-low[axis]));
    Ok((batch, distance(farthest, [0.0; 3]), distance(low, high)))
}

#[test]
fn vertices_are_within_the_bound() -> Result<()> {
    // One axis has all of the size, just above a power of two: as an offset, or as a distance.
    let shapes: [fn([f64; 2], &mut Rng) -> Point; 2] = [
        |[u, v], random| {
            let is_corner = u.fract() == 0.0 && v.fract() == 0.0;
            let height = if is_corner { -0.5 } else { 0.5 } * (1.0 + random.f64() / 64.0);
            [u / 64.0, v / 64.0, height]
        },
        |[u, v], random| [u / 4096.0, v / 4096.0, 1.0 + random.f64() / 4096.0],
    ];
    for degree in [[1, 1], [2, 3], [3, 3], [7, 4], [15, 15]] {
        for (shape, spread) in shapes.into_iter().flat_map(|s| [(s, 1.0), (s, 1000.0)]) {
            let patch = patch_of(degree, spread, shape);
            let (batch, farthest, diagonal) = measured(&patch)?;
            let roundoffs = (4 * (degree[0] + degree[1]) + 6) * if spread > 1.0 { 2 } else { 1 };
            let bound = ROUNDOFF * (3.0 * farthest + roundoffs as f64 * diagonal);
            let mesh = tessellator().mesh(&batch, &Options::uniform(23))?;
            let error =
                |(point, [u, v]): (&Point, &[f64; 2])| distance(*point, patch.point(*u, *v));
            let worst = mesh
                .positions
                .iter()
                .zip(&mesh.uv)
                .map(error)
                .fold(0.0, f64::max);
            println!(
                "{degree:?}, spread {spread}: {:.2} of the bound",
                worst / bound
            );
            assert!(worst > 0.0 && worst <= bound);
        }
    }
    Ok(())
}

#[test]
fn the_finest_promised_tolerance_is_taken_and_holds() -> Result<()> {
    let shapes: [fn([f64; 2], &mut Rng) -> Point; 3] = [
        |[u, v], random| [u - 0.5, v - 0.5, random.f64() / 8192.0],
        |[u, v], random| {
            [
                1.0 + u / 512.0,
                1.0 + v / 512.0,
                1.0 + random.f64() / 8192.0,
            ]
        },
        // Its straight edges are unevenly paced, so the strips along them must be thin.
        |[u, v], _| {
            [
                1.0 + u * u / 512.0,
                1.0 + v * v / 512.0,
                1.0 + (u - u * u) * (v - v * v) / 256.0,
            ]
        },
    ];
    for (degree, spread) in [([1, 1], 1.0), ([3, 3], 1.0), ([2, 2], 1.001), ([5, 4], 1.0)] {
        for shape in shapes {
            let patch = patch_of(degree, spread, shape);
            let (batch, farthest, diagonal) = measured(&patch)?;
            // What version 0.1 took, which users may rely on.
            let roundoffs = (3 * (degree[0] + degree[1]) + 4) * if spread > 1.0 { 2 } else { 1 };
            let tolerance = 3.031 * ROUNDOFF * (2.0 * farthest + roundoffs as f64 * diagonal);
            let options = Options::model(tolerance);
            for mesh in [
                tessellator().mesh(&batch, &options)?,
                Backend::Cpu.mesh(&batch, &options)?,
            ] {
                let gaps = worst_gaps(std::slice::from_ref(&patch), &mesh, tolerance, distance);
                assert!(
                    gaps.iter().all(|gap| *gap <= tolerance),
                    "{patch:?}: {gaps:?}"
                );
            }
        }
    }
    Ok(())
}

#[test]
fn a_patch_within_one_line_keeps_what_overshoots_its_corners() {
    let along = [[0, 1, 2], [2, 40, 4], [5, 6, 7]];
    for direction in [[3, 5, 7], [1, 3, 0], [11, 1, 6]] {
        let patch = Patch::new(along.map(|row| row.map(|s| direction.map(|x| x * s)))).unwrap();
        let (mesh, _) = assert_within("line", Backend::Gpu, std::slice::from_ref(&patch), 0.5);
        assert!(mesh.triangles.len() > 2);
    }
}

//! Edges that are the same curve share their vertices.

use std::collections::HashMap;
use std::f64::consts::TAU;

use casteljau::curve::Chain;
use casteljau::patch::{NurbsSurface, Patch};
use casteljau::solid::{Face, Solid};
use casteljau::{Backend, Body, Mesh, Options, Result};

use super::models::{self, LINE, sewn};
use super::{mesh, triangles};
use crate::surfaces::measure::{Point, distance};
use crate::surfaces::tolerance::worst_gaps;
use crate::surfaces::watertight::assert_closed;
use crate::surfaces::{BACKENDS, models as shapes};

/// The middles of the sides that only one triangle has.
fn open_sides(mesh: &Mesh) -> Vec<Point> {
    let mut sides = HashMap::new();
    for [a, b, c] in triangles(mesh) {
        for ends in [[a, b], [b, c], [c, a]] {
            let mut key = ends.map(|end| end.map(f64::to_bits));
            key.sort_unstable();
            if sides.remove(&key).is_none() {
                sides.insert(
                    key,
                    [0, 1, 2].map(|k| f64::midpoint(ends[0][k], ends[1][k])),
                );
            }
        }
    }
    sides.into_values().collect()
}

fn arch() -> Result<Patch> {
    Patch::new([0, 3].map(|y| [[0, y, 0], [3, y, 6], [6, y, 0]]))
}

#[test]
fn a_seam_closes_whatever_its_degree_knots_direction_and_parameter() -> Result<()> {
    let rows = [3, 6].map(|y| [[0, y, 0], [1, y, 2], [4, y, 4], [6, y, 0]]);
    let split = NurbsSurface::new([2, 1], rows, [&[0.0, 0.0, 0.0, 1.0, 3.0, 3.0, 3.0], &LINE])?;
    let beyond = arch()?.map_points(|_, [x, y, z]| [x, y + 3.0, z])?;
    let neighbours = [
        split.to_patches(),
        vec![beyond.elevated(3)?],
        vec![
            beyond
                .map_points(|_, [x, y, z]| [6.0 - x, y, z])?
                .elevated(1)?,
        ],
        vec![Patch::rational(beyond.rows(), [[1.0, 3.0, 9.0]; 2])?],
        beyond.split(0.37, 0.5)?,
    ];
    for neighbour in neighbours {
        let patches = [vec![arch()?], neighbour].concat();
        let mut solid = Solid::from_patches(&patches);
        let sewing = solid.sew(1e-9)?;
        assert!(sewing.mended > 0);
        assert!(
            sewing
                .open
                .iter()
                .all(|open| solid.edges()[open.edge].vertices().map(|end| end[1]) != [3.0; 2])
        );
        let body = Body::new(solid)?;
        for backend in BACKENDS {
            let found = mesh(backend, &body, &Options::model(0.002));
            assert_eq!(
                open_sides(&found)
                    .into_iter()
                    .find(|[x, y, _]| (y - 3.0).abs() < 1e-3 && (0.001..5.999).contains(x)),
                None
            );
            let [out, back] = worst_gaps(&patches, &found, 0.002, distance);
            assert!(
                out.max(back) <= 0.002 && body.gap() < 1e-6,
                "{backend:?}: {out} and {back}, {}",
                body.gap()
            );
        }
    }
    Ok(())
}

#[test]
fn a_shape_that_was_split_unevenly_and_rounded_to_six_digits_closes() -> Result<()> {
    for whole in [shapes::sphere(), shapes::torus(2.0, 0.5)] {
        let mut random = fastrand::Rng::with_seed(3);
        let mut patches = Vec::new();
        for patch in shapes::moved(&whole, |[x, y, z]| {
            [0.6 * x + 0.8 * z + 11.1, y - 2.7, 0.6 * z - 0.8 * x]
        }) {
            for part in patch
                .elevated(random.usize(..2))?
                .split(0.1 + 0.8 * random.f64(), 0.1 + 0.8 * random.f64())?
            {
                let round = |x: f64| format!("{x:.5e}").parse().unwrap_or(x);
                let weights = part
                    .weights()
                    .into_iter()
                    .map(|row| row.into_iter().map(round));
                patches.push(Patch::rational(
                    part.map_points(|_, point| point.map(round))?.rows(),
                    weights,
                )?);
            }
        }
        let mut solid = Solid::from_patches(&patches);
        assert_eq!(solid.sew(2e-4)?.open, []);
        let body = Body::new(solid)?;
        assert!(body.gap() < 4e-4, "{}", body.gap());
        for backend in BACKENDS {
            let found = mesh(backend, &body, &Options::model(0.01));
            assert_closed("rounded", &found);
            let [out, back] = worst_gaps(&patches, &found, 0.01, distance);
            assert!(out.max(back) <= 0.01 + body.gap());
        }
    }
    Ok(())
}

#[test]
fn trimmed_lids_close_a_tube_that_is_sewn_to_itself() -> Result<()> {
    let rim = |start| {
        Chain::arc(
            [0.5, 0.5],
            [[1.0 / 18.0, 0.0], [0.0, 1.0 / 18.0]],
            start,
            TAU,
        )
    };
    let faces = [
        Face::new(&models::cone([[1.0, 0.0], [1.0, 2.0]])),
        Face::trimmed(&models::level(0.0), &rim(1.0)?)?,
        Face::trimmed(&models::level(2.0), &rim(0.0)?.reversed())?,
    ];
    let mut solid = Solid::new([], faces)?;
    assert_eq!(solid.open_edges().len(), 6);
    assert_eq!(solid.sew(1e-9)?.open, []);
    let body = Body::new(solid)?;
    for backend in BACKENDS {
        let found = mesh(backend, &body, &Options::model(0.001));
        assert_closed("can", &found);
        assert!((super::volume(&found) - TAU).abs() < 0.02);
    }
    Ok(())
}

#[test]
fn what_is_farther_apart_than_the_distance_stays_open_and_is_reported() -> Result<()> {
    let lifted =
        |by: f64| arch()?.map_points(|[i, _], [x, y, z]| [x, y + 3.0, z + by * (i % 2) as f64]);
    let mut solid = Solid::from_patches(&[arch()?, lifted(0.02)?]);
    let apart = solid.sew(0.009)?;
    assert_eq!((apart.mended, apart.open.len()), (0, 8));
    assert_eq!(
        Vec::from_iter(apart.open.iter().map(|open| open.face)),
        [0, 0, 0, 0, 1, 1, 1, 1]
    );
    assert_eq!(solid.sew(0.011)?.open.len(), 6);
    assert!((Body::new(solid.clone())?.gap() - 0.01).abs() < 1e-3);

    let before = solid.clone();
    assert!(solid.sew(f64::NAN).is_err() && solid.sew(-1.0).is_err() && solid == before);
    assert_eq!(Solid::from_patches(&shapes::vase()).sew(1e-6)?.mended, 0);
    Ok(())
}

#[test]
fn triangular_patches_are_sewn_too() {
    let patches = shapes::prism(4, [3, 2], 1.0);
    let raised = Vec::from_iter(
        patches
            .iter()
            .zip(0..)
            .map(|(patch, by)| patch.elevated(by % 3).unwrap()),
    );
    assert_closed(
        "prism",
        &mesh(Backend::Cpu, &sewn(&raised, 1e-9), &Options::model(0.01)),
    );
}

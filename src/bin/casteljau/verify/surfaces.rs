//! Surfaces, in the pipelines for low and for high degrees, and for solids.

use std::collections::HashMap;
use std::f64::consts::TAU;

use casteljau::curve::Chain;
use casteljau::gpu::Tessellator;
use casteljau::patch::Patch;
use casteljau::solid::Solid;
use casteljau::{Body, Mesh, Options, PatchBatch, Result};

use super::{TOLERANCE, between, distance, turn, worst};

/// A closed surface that curves both ways everywhere, so its mesh follows its parameters.
fn torus() -> Result<Vec<Patch>> {
    let tube = Chain::arc(
        [35.0, 0.0, 0.0],
        [[15.0, 0.0, 0.0], [0.0, 0.0, 15.0]],
        0.0,
        TAU,
    )?;
    Patch::revolve(&tube, [0, 0, 0], [0, 0, 1], TAU)
}

/// The same control points without their weights, raised to cubics.
fn polynomial(patch: &Patch) -> Result<Patch> {
    Patch::new(patch.rows())?.elevated(1)
}

/// Whether every side of a triangle is met by another's, bit for bit and in reverse.
fn is_closed(mesh: &Mesh) -> bool {
    let mut balances = HashMap::new();
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|index| mesh.positions[index as usize].map(f64::to_bits));
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balances.entry((from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
        }
    }
    balances.values().all(|balance| *balance == 0)
}

fn error(patches: &[Patch], mesh: &Mesh) -> f64 {
    let is_vertex = |index: &u32| (*index as usize) < mesh.positions.len();
    if !mesh.triangles.iter().flatten().all(is_vertex) || !is_closed(mesh) {
        return f64::INFINITY;
    }
    let (mut distances, mut area) = (Vec::new(), 0.0);
    for triangle in &mesh.triangles {
        let corners = triangle.map(|index| index as usize);
        let Some(patch) = patches.get(mesh.patches[corners[0]] as usize) else {
            return f64::INFINITY;
        };
        let places = corners.map(|index| [mesh.uv[index][0], mesh.uv[index][1], 0.0]);
        area += turn(places[0], places[1], places[2]).abs() / 2.0;
        // The corners, the middles of the sides, and the centre.
        for [s, t] in [[0, 0], [6, 0], [0, 6], [3, 0], [0, 3], [6, 3], [3, 2]] {
            let blend = |[a, b, c]: [_; 3]| {
                between(between(a, b, f64::from(s) / 6.0), c, f64::from(t) / 6.0)
            };
            let [u, v, _] = blend(places);
            let point = blend(corners.map(|index| mesh.positions[index]));
            distances.push(distance(point, patch.point(u, v)));
        }
    }
    // The triangles must cover each patch once.
    match (area - patches.len() as f64).abs() < 1e-6 {
        true => worst(distances),
        false => f64::INFINITY,
    }
}

/// The worse of the torus and its polynomial likeness, raised by some degrees.
fn raised_by(tessellator: &Tessellator, degrees: usize) -> Result<f64> {
    let rational = torus()?;
    let mut most = 0f64;
    for patches in [
        rational.iter().map(polynomial).collect::<Result<_>>()?,
        rational,
    ] {
        let patches = patches.iter().map(|patch| patch.elevated(degrees));
        let patches = patches.collect::<Result<Vec<_>>>()?;
        let batch = PatchBatch::from_patches(&patches)?;
        most = most.max(error(
            &patches,
            &tessellator.mesh(&batch, &Options::model(TOLERANCE))?,
        ));
    }
    Ok(most)
}

pub fn cubic(tessellator: &Tessellator) -> Result<f64> {
    raised_by(tessellator, 0)
}

pub fn high_degree(tessellator: &Tessellator) -> Result<f64> {
    raised_by(tessellator, 2)
}

/// The faces of a solid have the parameters of their patches, so it is measured in the same way.
pub fn solid(tessellator: &Tessellator) -> Result<f64> {
    let patches = torus()?;
    let mut solid = Solid::from_patches(&patches);
    solid.sew(0.0)?;
    let meshes = tessellator.mesh_bodies(&[Body::new(solid)?], &Options::model(TOLERANCE))?;
    Ok(error(&patches, &meshes[0]))
}

#[test]
fn a_coarse_cracked_or_empty_mesh_is_caught() -> Result<()> {
    let patches = torus()?;
    let batch = PatchBatch::from_patches(&patches)?;
    let meshed = |tolerance| casteljau::Backend::Cpu.mesh(&batch, &Options::model(tolerance));
    let mut mesh = meshed(TOLERANCE)?;
    assert!(error(&patches, &mesh) <= 1.0);
    assert!(error(&patches, &meshed(2.0 * TOLERANCE)?) > 1.0);
    mesh.positions[1][2] += 1e-9;
    assert!(error(&patches, &mesh) > 1.0);
    mesh.triangles.clear();
    assert!(error(&patches, &mesh) > 1.0);
    Ok(())
}

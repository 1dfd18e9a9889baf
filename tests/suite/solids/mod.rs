//! Trimmed faces and solids, and their meshes on every back end.

mod faces;
mod frames;
mod guarantee;
mod models;
#[cfg(feature = "export")]
mod pictures;
mod sewing;

use casteljau::{Backend, Body, Mesh, Options, Result};

use crate::surfaces::measure::{Point, cross, distance, dot, sub};

/// As `Backend::mesh_bodies`, but on the shared device.
fn try_meshes(backend: Backend, bodies: &[Body], options: &Options) -> Result<Vec<Mesh>> {
    match backend {
        Backend::Gpu => crate::support::tessellator().mesh_bodies(bodies, options),
        _ => backend.mesh_bodies(bodies, options),
    }
}

#[track_caller]
pub fn mesh(backend: Backend, body: &Body, options: &Options) -> Mesh {
    let meshes = try_meshes(backend, std::slice::from_ref(body), options);
    meshes
        .unwrap_or_else(|error| panic!("{backend:?}: {error}"))
        .remove(0)
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [Point; 3]> + Clone {
    (mesh.triangles.iter()).map(|corners| corners.map(|i| mesh.positions[i as usize]))
}

pub fn volume(mesh: &Mesh) -> f64 {
    let origin = mesh.positions[0];
    let cones = triangles(mesh).map(|corners| corners.map(|corner| sub(corner, origin)));
    cones.map(|[a, b, c]| dot(a, cross(b, c)) / 6.0).sum()
}

/// Triangles that fold over count twice more than the face that they cover.
pub fn area(mesh: &Mesh) -> f64 {
    triangles(mesh)
        .map(|[a, b, c]| distance(cross(sub(b, a), sub(c, a)), [0.0; 3]) / 2.0)
        .sum()
}

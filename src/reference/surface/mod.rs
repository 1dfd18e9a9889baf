//! Plain `f64` tessellation of patches.

mod certificate;
mod refine;

use crate::batch::check_vertices;
use crate::batch::surface::{Gauge, uniform_steps};
use crate::math::Vector;
use crate::patch::Patch;
use crate::tessellate::surface::Layout;
use crate::view::Density;
use crate::{Error, Mesh, Options, PatchBatch, Place, Result};
use refine::Refiner;

/// Keeps squared areas inside the range of `f64`.
const MAX_COORDINATE: f64 = 1e70;

/// Tessellates a batch of patches into one mesh.
///
/// It only ever halves, so it often spends twice the triangles of the other back ends.
///
/// # Errors
/// If the options are invalid, even `f64` cannot honour the tolerance, or the result would have
/// more than 2²⁷ vertices.
pub fn mesh(batch: &PatchBatch, options: &Options) -> Result<Mesh> {
    uniform_steps(options)?;
    if let (Density::Tolerance(tolerance), None) = (options.density, options.camera) {
        let curvature: f64 = batch.patches().iter().map(total_curvature).sum();
        // A tolerance beyond f64 gets an error of its own, which names a usable one.
        if tolerance > 1e-13 * curvature {
            check_vertices((curvature / (4.0 * tolerance)) as u64)?;
        }
    }
    let mut layouts = Vec::with_capacity(batch.len());
    let mut vertices = 0;
    for (index, patch) in batch.patches().iter().enumerate() {
        let layout = layout(patch, options).map_err(|error| error.at(Place::Patch(index)))?;
        vertices += layout.vertex_count() as u64;
        check_vertices(vertices)?;
        layouts.push(layout);
    }
    let mut mesh = Mesh::default();
    for (index, (patch, layout)) in batch.patches().iter().zip(&layouts).enumerate() {
        append(&mut mesh, patch, index as u32, layout);
    }
    Ok(mesh)
}

/// About the integral of the root of the Gaussian curvature, which tells how many quads any mesh
/// needs, so that a job that is far too large is refused at once.
fn total_curvature(patch: &Patch) -> f64 {
    const STEP: f64 = 1e-4;
    let slopes = |u, v| patch.derivatives(u, v).map(Vector);
    let [here, right, above] = [
        slopes(0.4, 0.4),
        slopes(0.4 + STEP, 0.4),
        slopes(0.4, 0.4 + STEP),
    ];
    let normal = here[0]
        .unit_or_zero()
        .cross(here[1].unit_or_zero())
        .unit_or_zero();
    let bend = |there: Vector, axis: usize| (there - here[axis]).dot(normal) / STEP;
    let twist = bend(right[1], 1) * bend(above[0], 0);
    (bend(right[0], 0) * bend(above[1], 1) - twist).abs().sqrt()
}

fn layout(patch: &Patch, options: &Options) -> Result<Layout> {
    if patch
        .controls()
        .any(|c| Vector(c.point).largest() > MAX_COORDINATE)
    {
        let reason = format!("one is over {MAX_COORDINATE:e} from the origin");
        return Err(Error::invalid("control points", reason));
    }
    match options.density {
        Density::Uniform(steps) => {
            let cuts: Vec<f64> = (0..=steps)
                .map(|i| f64::from(i) / f64::from(steps))
                .collect();
            Ok(Layout::uniform(patch, &cuts))
        }
        Density::Tolerance(tolerance) => {
            let gauge = Gauge::new(options, tolerance, [0.0; 3]);
            Refiner { gauge, tolerance }.layout(patch)
        }
    }
}

fn append(mesh: &mut Mesh, patch: &Patch, index: u32, layout: &Layout) {
    let first = mesh.positions.len() as u32;
    let [us, vs] = layout.inner_cuts();
    let places = vs.iter().flat_map(|&v| us.iter().map(move |&u| [u, v]));
    let inner = places.map(|place| {
        let [u, v] = layout.uv(place);
        (place, patch.point(u, v))
    });
    for (place, position) in layout.boundary().into_iter().chain(inner) {
        let [u, v] = layout.uv(place);
        mesh.positions.push(position);
        // Where a patch has no area, any unit vector will do.
        mesh.normals
            .push(patch.normal(u, v).unwrap_or([0.0, 0.0, 1.0]));
        mesh.uv.push([u, v]);
        mesh.patches.push(index);
    }
    let first_inner = layout.boundary_start(4) as u32;
    let quads = (1..vs.len()).flat_map(|j| (1..us.len()).map(move |i| (i - 1, j - 1)));
    let quads = quads.flat_map(|(column, row)| layout.quad(first_inner, column, row));
    let triangles = layout.stitches().into_iter().chain(quads);
    mesh.triangles
        .extend(triangles.map(|corners| corners.map(|corner| first + corner)));
}

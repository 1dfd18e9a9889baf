//! What lies under the cursor.

use std::array::from_fn;

use casteljau::curve::Bezier;
use casteljau::patch::Patch;
use casteljau::{Backend, Body, Camera, Mesh, Options};

use crate::document::{Document, Segment};

/// A control point that can be dragged.
#[derive(Clone, Copy)]
pub enum Handle {
    Curve(Segment, usize),
    Patch,
}

/// A homogeneous point in pixels, times its depth.
pub fn to_pixels(camera: &Camera, ([x, y, z], weight): ([f64; 3], f64)) -> ([f64; 2], f64) {
    let m = camera.view_projection();
    let [x, y, _, w] =
        from_fn(|row| m[0][row] * x + m[1][row] * y + m[2][row] * z + m[3][row] * weight);
    let [width, height] = camera.viewport().map(f64::from);
    ([(w + x) * width / 2.0, (w - y) * height / 2.0], w)
}

/// The curve as the camera sees it, unless it passes behind the eye.
pub fn on_screen(camera: &Camera, curve: &Bezier<3>) -> Option<Bezier<2>> {
    camera.project(curve.start())?;
    Bezier::from_homogeneous(
        curve
            .homogeneous()
            .map(|control| to_pixels(camera, control)),
    )
    .ok()
}

/// The nearest of these control points within `reach` pixels; of equally near ones, the first.
pub fn handle(
    handles: impl Iterator<Item = (Handle, [f64; 3])>,
    camera: &Camera,
    cursor: [f64; 2],
    reach: f64,
) -> Option<(Handle, [f64; 3])> {
    let measured = handles.filter_map(|(handle, point)| {
        let [x, y] = camera.project(point)?;
        let distance = (x - cursor[0]).hypot(y - cursor[1]);
        (distance <= reach).then_some((distance, (handle, point)))
    });
    Some(measured.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// The nearest curve within `reach` pixels, and its parameter there.
pub fn curve(
    document: &Document,
    camera: &Camera,
    cursor: [f64; 2],
    reach: f64,
) -> Option<(Segment, f64)> {
    let measured = document.segments().filter_map(|segment| {
        let curve = on_screen(camera, document.curve(segment))?;
        let bounds = curve.control_bounds();
        let close = |axis: usize| {
            (bounds.min[axis] - reach..=bounds.max[axis] + reach).contains(&cursor[axis])
        };
        let nearest = (close(0) && close(1)).then(|| curve.nearest(cursor).ok())??;
        (nearest.distance <= reach).then_some((nearest.distance, (segment, nearest.t)))
    });
    Some(measured.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// The front point at which the ray through the cursor meets a surface or a solid.
pub fn surface(document: &Document, camera: &Camera, cursor: [f64; 2]) -> Option<[f64; 3]> {
    // The ray is where both coordinates of this linear map are zero.
    let miss = |control| {
        let ([x, y], w) = to_pixels(camera, control);
        [x - cursor[0] * w, y - cursor[1] * w]
    };
    let straddles = |patch: &&Patch| {
        let misses = Vec::from_iter(
            patch
                .rows()
                .concat()
                .into_iter()
                .map(|point| miss((point, 1.0))),
        );
        (0..2).all(|i| misses.iter().any(|m| m[i] <= 0.0) && misses.iter().any(|m| m[i] >= 0.0))
    };
    let newton = |patch: &Patch, [mut u, mut v]: [f64; 2]| {
        for _ in 0..12 {
            let [x, y] = miss((patch.point(u, v), 1.0));
            let [[a, b], [c, d]] = patch
                .derivatives(u, v)
                .map(|direction| miss((direction, 0.0)));
            u = (u - (d * x - c * y) / (a * d - b * c)).clamp(0.0, 1.0);
            v = (v - (a * y - b * x) / (a * d - b * c)).clamp(0.0, 1.0);
            v = if patch.is_triangular() {
                v.min(1.0 - u)
            } else {
                v
            };
        }
        let point = patch.point(u, v);
        let ([x, y], depth) = (miss((point, 1.0)), to_pixels(camera, (point, 1.0)).1);
        (x.hypot(y) < depth).then_some((depth, point))
    };
    let seeds = || (0..9).map(|i| [i % 3, i / 3].map(|step| 0.15 + 0.35 * f64::from(step)));
    let patches = document.model.patches.iter().filter(straddles);
    let hits = patches.flat_map(|patch| seeds().filter_map(|seed| newton(patch, seed)));
    let meshes = meshes_under(&document.model.bodies, camera, cursor);
    let triangles = meshes.iter().flat_map(|mesh| {
        let corners = |own: &[u32; 3]| own.map(|vertex| mesh.positions[vertex as usize]);
        mesh.triangles.iter().map(corners)
    });
    let on_solids = triangles.filter_map(|corners| {
        let [a, b, c] = corners.map(|corner| miss((corner, 1.0)));
        let areas = [(b, c), (c, a), (a, b)].map(|(p, q)| p[0] * q[1] - p[1] * q[0]);
        let shares = areas.map(|area| area / areas.iter().sum::<f64>());
        let point = from_fn(|axis| (0..3).map(|k| shares[k] * corners[k][axis]).sum());
        let depth = to_pixels(camera, (point, 1.0)).1;
        (depth > 0.0 && shares.iter().all(|&share| share >= 0.0)).then_some((depth, point))
    });
    Some(hits.chain(on_solids).min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// The bodies as a camera of one pixel sees them, so that only what is under the cursor is refined.
/// A view too close for that has none, and the picture reports why.
fn meshes_under(bodies: &[Body], camera: &Camera, cursor: [f64; 2]) -> Vec<Mesh> {
    let [width, height] = camera.viewport().map(f64::from);
    let (right, up) = (2.0 * cursor[0] - width, height - 2.0 * cursor[1]);
    let columns = camera.view_projection();
    let narrowed = columns.map(|[x, y, z, w]| [x * width - w * right, y * height - w * up, z, w]);
    let options = Options::camera(1.0, &Camera::new(narrowed, [1, 1]));
    let meshes = Backend::Cpu.mesh_bodies(bodies, &options);
    meshes.unwrap_or_default()
}

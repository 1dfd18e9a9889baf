//! Bodies in a frame: always whole, edited in place, and creating nothing once they are steady.

use casteljau::gpu::{Report, Solids, Tessellator};
use casteljau::{Backend, Body, Mesh, Options, Result, SurfaceVertex};

use super::models::sewn;
use super::{triangles, volume};
use crate::support::{contents, cramped_tessellator, frame, tessellator, tessellator_with};
use crate::surfaces::camera::looking;
use crate::surfaces::measure::{SAMPLES, blend};
use crate::surfaces::models::{self, scaled};
use crate::surfaces::watertight::assert_closed;

fn torus() -> Body {
    sewn(&models::torus(2.0, 0.7), 0.0)
}

fn worst_error(torus: &Mesh) -> f64 {
    let points = triangles(torus).flat_map(|corners| SAMPLES.map(|shares| blend(corners, shares)));
    points
        .map(|[x, y, z]| ((x.hypot(y) - 2.0).hypot(z) - 0.7).abs())
        .fold(0.0, f64::max)
}

/// What the draw arguments name, whether or not it fitted.
fn drawn(gpu: &Tessellator, solids: &Solids) -> Mesh {
    let (mut mesh, origin) = (Mesh::default(), solids.origin());
    for part in solids.parts() {
        let corners = contents::<u32>(gpu, part.draw_args())[0] as usize;
        let indices = &contents::<[u32; 3]>(gpu, part.indices())[..corners / 3];
        let (first, count) = (
            mesh.positions.len() as u32,
            indices.iter().flatten().max().map_or(0, |last| last + 1),
        );
        mesh.triangles
            .extend(indices.iter().map(|own| own.map(|index| first + index)));
        for vertex in &contents::<SurfaceVertex>(gpu, part.vertices())[..count as usize] {
            mesh.positions
                .push([0, 1, 2].map(|axis| origin[axis] + f64::from(vertex.position[axis])));
            mesh.patches.push(vertex.patch);
        }
    }
    mesh
}

fn tessellated(
    gpu: &Tessellator,
    solids: &mut Solids,
    options: &Options,
) -> Result<(Mesh, Report)> {
    let pending = frame(gpu, |encoder| {
        solids.tessellate(encoder, options)?;
        solids.report(encoder)
    });
    let report = pending?.wait()?;
    Ok((drawn(gpu, solids), report))
}

#[test]
fn a_frame_that_is_short_of_room_is_closed_and_within_what_it_reports() -> Result<()> {
    for (gpu, tolerance) in [(tessellator(), 0.002), (cramped_tessellator(), 0.0003)] {
        let (mut solids, options) = (gpu.upload_solids(&[torus()])?, Options::model(tolerance));
        let needed = solids.fit(&options)?.vertex_count();
        assert_eq!(solids.parts().len() > 1, tolerance < 0.001);
        let whole = drawn(gpu, &solids);
        assert_closed("whole", &whole);
        assert!(whole.positions.len() as u64 == needed && worst_error(&whole) <= tolerance);
        for percent in [90, 40, 10, 0] {
            solids.set_capacity(needed * percent / 100)?;
            let (mesh, report) = tessellated(gpu, &mut solids, &options)?;
            assert_eq!((report.fits(), report.vertex_count()), (false, needed));
            assert_closed("short", &mesh);
            let (error, bound) = (worst_error(&mesh) / tolerance, report.coarseness());
            assert!(
                error <= bound && (percent < 40 || bound < 9.0),
                "{percent}%: {error} of {bound}"
            );
        }
    }
    Ok(())
}

#[test]
fn the_shaders_take_about_the_triangles_of_the_cpu_and_the_same_bytes_each_time() -> Result<()> {
    let (bodies, options) = ([torus()], Options::model(0.001));
    let on_gpu = tessellator().mesh_bodies(&bodies, &options)?;
    assert_eq!(on_gpu, tessellator().mesh_bodies(&bodies, &options)?);
    let ratio = on_gpu[0].triangles.len() as f64
        / Backend::Cpu.mesh_bodies(&bodies, &options)?[0]
            .triangles
            .len() as f64;
    assert!((0.97..1.08).contains(&ratio), "{ratio}");
    Ok(())
}

#[test]
fn instances_share_their_plan_and_are_placed_and_hidden_alone() -> Result<()> {
    let (gpu, ring, options) = (tessellator(), torus(), Options::model(0.01));
    let row = (0..9).map(|step| {
        ring.clone()
            .with_transform(scaled(1.0, [6.0 * f64::from(step), 0.0, 0.0]))
    });
    let row = row.collect::<Result<Vec<_>>>()?;
    let input = |bodies: &[Body]| {
        let mut solids = gpu.upload_solids(bodies)?;
        solids.set_capacity(0).map(|()| solids.memory())
    };
    assert!(input(&row)? < input(&Vec::from_iter((0..9).map(|_| torus())))? / 2);

    let mut solids = gpu.upload_solids(&row)?;
    solids.fit(&options)?;
    let each = volume(&drawn(gpu, &solids)) / 9.0;
    solids.place(2, scaled(-2.0, [0.0, 20.0, 0.0]))?;
    solids.set_visible(8, false)?;
    // An edit is not lost with an encoder that is dropped.
    solids.tessellate(
        &mut gpu.device().create_command_encoder(&Default::default()),
        &options,
    )?;
    solids.fit(&options)?;
    let mesh = drawn(gpu, &solids);
    assert_closed("row", &mesh);
    assert!(
        (volume(&mesh) / each - 15.0).abs() < 0.1,
        "{}",
        volume(&mesh) / each
    );
    let vertices = |body| {
        solids.faces(body).map(|faces| {
            mesh.patches
                .iter()
                .filter(|&&face| faces.contains(&(face as usize)))
                .count()
        })
    };
    assert!(vertices(8)? == 0 && vertices(2)? > 3 * vertices(1)? / 2);

    assert!(
        solids.place(9, scaled(1.0, [0.0; 3])).is_err()
            && solids.place(0, scaled(1e20, [0.0; 3])).is_err()
    );
    assert_eq!(solids.bodies()[0], row[0]);
    solids.set_bodies(&[])?;
    assert_eq!(
        (solids.fit(&options)?.vertex_count(), solids.parts().len()),
        (0, 0)
    );
    Ok(())
}

#[test]
fn every_frame_of_a_zoom_is_whole_and_a_steady_one_creates_nothing() -> Result<()> {
    let gpu = &tessellator_with(tessellator().device().limits());
    let mut solids = gpu.upload_solids(&[torus()])?;
    let mut step = |distance: f64| {
        let camera = looking([2.0, -distance, 0.7 + distance], [2.0, 0.0, 0.7], 45.0);
        frame(gpu, |encoder| {
            solids.prepare(encoder, &Options::camera(0.25, &camera))
        })?;
        assert_closed("zoom", &drawn(gpu, &solids));
        Ok::<_, casteljau::Error>(
            solids.is_settled()
                && solids
                    .last_report()
                    .is_some_and(|report| report.check().is_ok()),
        )
    };
    for frame in 0..12 {
        step(40.0 * 0.6f64.powi(frame))?;
    }
    for _ in 0..6 {
        step(0.2)?;
    }
    let before = gpu.activity();
    assert!(step(0.2)?);
    let after = gpu.activity();
    assert_eq!(
        (after.resources, after.dispatches - before.dispatches),
        (before.resources, 10)
    );
    Ok(())
}

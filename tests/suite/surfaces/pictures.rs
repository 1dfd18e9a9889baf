//! Pictures of surfaces and 3D curves.

use casteljau::curve::Chain;
use casteljau::patch::Patch;
use casteljau::render::image::RgbaImage;
use casteljau::render::{Export, Space, SpaceRenderer, Target};
use casteljau::scene::Color;
use casteljau::{Backend, Camera, Result, wgpu};

use super::measure::{Point, dot, sub};
use super::{BACKENDS, models};
use crate::support::{frame, tessellator};

fn picture(backend: Backend, space: &Space, camera: &Camera) -> RgbaImage {
    let export = match backend {
        Backend::Gpu => Export::new().with_tessellator(tessellator()),
        _ => Export::new().with_backend(backend),
    };
    export
        .render_space(space, camera)
        .unwrap_or_else(|error| panic!("{backend:?}: {error}"))
}

fn looking(eye: Point, target: Point, near: f64, viewport: [u32; 2]) -> Camera {
    Camera::look_at(
        eye,
        target,
        [0.0, 0.0, 1.0],
        0.8,
        near..f64::INFINITY,
        viewport,
    )
    .unwrap()
}

#[test]
fn a_spheres_outline_is_its_exact_circle_with_no_hole_even_across_tiles() {
    let (space, size) = (Space::new(models::sphere(), []), [2100, 60]);
    let camera = looking([0.0, -3.0, 0.0], [0.0; 3], 0.5, size);
    let radius = 30.0 / 0.4f64.tan() / 8f64.sqrt();
    for backend in BACKENDS {
        for (x, y, pixel) in picture(backend, &space, &camera).enumerate_pixels() {
            let inside = radius - (f64::from(x) - 1049.5).hypot(f64::from(y) - 29.5);
            let expected = 255.0 * (inside + 0.5).clamp(0.0, 1.0);
            let slack = if inside.abs() > 0.85 { 0.0 } else { 55.0 };
            assert!(
                (f64::from(pixel[3]) - expected).abs() <= slack,
                "{backend:?} at {x}, {y}"
            );
        }
    }
}

#[test]
fn every_back_end_frames_and_shades_alike() {
    let ring = Chain::arc(
        [0.0, 0.0, 1.0],
        [[1.8, 0.0, 0.4], [0.0, 1.8, 0.0]],
        0.0,
        6.0,
    )
    .unwrap();
    let space = Space::new(models::vase(), [ring]);
    let camera = space.camera([120, 100]).unwrap();
    let [gpu, cpu, reference] = BACKENDS.map(|backend| picture(backend, &space, &camera));
    // The other two share their stroker, stitching and rasteriser, so the GPU is the judge.
    for (name, other) in [("cpu", &cpu), ("reference", &reference)] {
        for ((x, y, a), b) in gpu.enumerate_pixels().zip(other.pixels()) {
            let premultiplied =
                |pixel: [u8; 4], i: usize| i32::from(pixel[i]) * i32::from(pixel[3]) / 255;
            let gap = (0..3)
                .map(|i| (premultiplied(a.0, i) - premultiplied(b.0, i)).abs())
                .max();
            assert!(gap <= Some(50), "{name} at {x}, {y}: {a:?} {b:?}");
        }
    }
    let painted = || cpu.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 0);
    assert!(painted().all(|(x, y, _)| (3..117).contains(&x) && (3..97).contains(&y)));
    assert!(painted().any(|(x, y, _)| x.min(y) < 9));
}

#[test]
fn surfaces_hide_the_curves_behind_them_but_not_those_on_them() {
    let across = |y: f64, z: f64| models::polyline(&[[-2.0, y, z], [2.0, y, z]]);
    let equator = Chain::arc([0.0; 3], [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], 0.0, -3.0).unwrap();
    let space = Space::new(
        models::sphere(),
        [across(-2.0, 0.3), across(2.0, -0.6), equator],
    )
    .with_curve_color(Color::rgb8(0, 0, 255))
    .with_line_width(3.0);
    let camera = looking([0.0, -6.0, 0.0], [0.0; 3], 0.5, [100, 100]);
    for backend in BACKENDS {
        let image = picture(backend, &space, &camera);
        let shows = |point| {
            let [x, y] = camera.project(point).unwrap().map(|at| at as u32);
            image[(x, y)].0 == [0, 0, 255, 255]
        };
        let points = [
            [0.0, -2.0, 0.3],
            [0.0, 2.0, -0.6],
            [1.8, 2.0, -0.6],
            [0.6, -0.8, 0.0],
        ];
        assert_eq!(points.map(shows), [true, false, true, true], "{backend:?}");
    }
}

#[test]
fn the_wireframe_and_the_control_net_show_where_they_lie() {
    let square = Patch::new([[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 0]]]).unwrap();
    let camera = Camera::rectangle([-0.5, 1.5], [1.5, -0.5], [80, 80]).unwrap();
    let plain = Space::new([square], []);
    for backend in BACKENDS {
        let spaces = [
            plain.clone(),
            plain.clone().with_wireframe(true),
            plain.clone().with_control_polygons(true),
        ];
        let [plain, wired, netted] = spaces.map(|space| picture(backend, &space, &camera));
        assert_eq!(wired[(40, 28)], plain[(40, 28)], "{backend:?}");
        assert!(
            wired[(39, 39)][0].min(wired[(40, 39)][0]) < plain[(40, 39)][0] / 2,
            "{backend:?}"
        );
        assert_eq!(
            (plain[(18, 19)][3], netted[(18, 19)][3]),
            (0, 255),
            "{backend:?}"
        );
    }
}

#[test]
fn a_view_from_a_millionth_of_the_size_away_is_right_to_a_pixel() {
    // The horizon of a sphere, far from the origin, from just above it.
    let (centre, up, ahead) = ([300.0, -200.0, 100.0], [0.48, 0.6, 0.64], [0.8, 0.0, -0.6]);
    let space = Space::new(
        models::moved(&models::sphere(), |point| sub(point, centre.map(|x| -x))),
        [],
    );
    let (height, size) = (1e-6f64, [40, 400]);
    let eye: Point = [0, 1, 2].map(|i| centre[i] + up[i] * (1.0 + height));
    let camera = Camera::look_at(
        eye,
        sub(eye, ahead.map(|x| -x)),
        up,
        0.8,
        1e-8..f64::INFINITY,
        size,
    )
    .unwrap();
    assert!(dot(up, ahead).abs() < 1e-15);
    let horizon = 200.0 + 200.0 / 0.4f64.tan() * (2.0 * height).sqrt();
    for backend in BACKENDS {
        let image = picture(backend, &space, &camera);
        let sky: f64 = (0..400)
            .map(|y| 1.0 - f64::from(image[(20, y)][3]) / 255.0)
            .sum();
        assert!(
            (sky - horizon).abs() < 0.25,
            "{backend:?}: {sky} rows of sky, not {horizon}"
        );
    }
}

#[test]
fn the_renderer_updates_a_patch_and_reports_what_it_needs() -> Result<()> {
    let flat = Target::new(wgpu::TextureFormat::Bgra8UnormSrgb);
    assert!(SpaceRenderer::new(tessellator(), flat).is_err());
    let mut renderer = SpaceRenderer::new(
        tessellator(),
        flat.with_depth_stencil(wgpu::TextureFormat::Depth32Float),
    )?;
    let level = models::saddle().map_points(|_, [x, y, _]| [x, y, 0.0])?;
    renderer.set_space(Space::new([level], []))?;
    let camera = renderer.space().camera([200, 200])?;
    assert_eq!(renderer.fit(&camera)?.vertex_count(), 4);

    renderer.replace(0, models::saddle())?;
    assert!(renderer.replace(1, models::saddle()).is_err());
    let pending = frame(tessellator(), |encoder| {
        renderer.prepare(encoder, &camera)?;
        renderer.report(encoder)
    });
    let report = pending?.wait()?;
    assert!(report.fits() && report.vertex_count() > 50 && !renderer.grow(&report)?);
    Ok(())
}

//! `Backend::stroke` and `Tessellator::stroke`, against shapes whose strokes are known exactly.

use casteljau::curve::{Bezier, Chain};
use casteljau::style::{Cap, Stroke};
use casteljau::{Backend, Batch, Camera, Error, Options, StrokeMesh};

use super::fills::winding;
use super::region::{Point, Region, distance, distance_to_segment};
use crate::support::{cramped_tessellator, tessellator};

/// Asserts that the triangles and the outline both cover where `outside` is below `-tolerance`,
/// and nothing where it is above `tolerance`, at points within 20 of `centre` each way.
#[track_caller]
fn assert_covers(
    mesh: &StrokeMesh,
    map: impl Fn([f64; 3]) -> Point,
    (centre, tolerance): (Point, f64),
    outside: impl Fn(Point) -> f64,
) {
    let triangles = mesh.triangles().map(|t| t.map(|v| map(v.position)));
    let triangles = Region::new(triangles.collect());
    let contours: Vec<Vec<Point>> = (mesh.outline().into_iter())
        .map(|contour| contour.into_iter().map(&map).collect())
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut inked = 0;
    for _ in 0..2000 {
        let p = centre.map(|middle| middle + 40.0 * random.f64() - 20.0);
        if outside(p).abs() > tolerance {
            let turns: i32 = contours.iter().map(|contour| winding(contour, p)).sum();
            let expected = outside(p) < 0.0;
            assert_eq!([triangles.covers(p), turns != 0], [expected; 2], "{p:?}");
            inked += usize::from(expected);
        }
    }
    assert!(inked > 50);
}

#[test]
fn every_back_end_gives_each_path_its_own_stroke_in_model_coordinates() {
    let centre = [1e6, -2e6];
    let at = |x: f64| [centre[0] + x, centre[1]];
    let mut batch = Batch::new();
    let circle = Chain::circle(centre, 12.0).unwrap();
    batch.push_chain(&circle).unwrap();
    batch.push_path::<2>(&[]).unwrap();
    let line = Bezier::new([at(-15.0), at(15.0)]).unwrap();
    batch.push(&line).unwrap();
    let dashed = (Stroke::new(6.0).with_cap(Cap::Round)).with_dashes([8.0, 12.0]);
    let styles = [Stroke::new(4.0), Stroke::new(1.0), dashed];

    let flat = |[x, y, _]: [f64; 3]| [x, y];
    for backend in [
        Backend::Auto,
        Backend::Gpu,
        Backend::Cpu,
        Backend::Reference,
    ] {
        let meshes = backend.stroke(&batch, &styles, &Options::model(0.02));
        let [ring, nothing, dashes] = &meshes.unwrap()[..] else {
            panic!("{backend:?} did not give one mesh a path");
        };
        assert_covers(ring, flat, (centre, 0.02), |p| {
            (distance(p, centre) - 12.0).abs() - 2.0
        });
        assert!(nothing.vertices().is_empty());
        assert_covers(dashes, flat, (centre, 0.02), |p| {
            let gaps = [-15.0, 5.0].map(|x| distance_to_segment(p, at(x), at(x + 8.0)));
            gaps[0].min(gaps[1]) - 3.0
        });
    }
}

#[test]
fn a_stroke_that_faces_the_camera_has_its_outline_on_the_screen() {
    // The path and its stroke lie in the xz plane, so they have no area in x and y.
    let ends = [[-1.0, 0.0, -1.0], [1.0, 0.0, 1.0]];
    let mut batch = Batch::new();
    batch.push(&Bezier::new(ends).unwrap()).unwrap();
    let camera = Camera::look_at([0, -4, 0], [0, 0, 0], [0, 0, 1], 1.0, 0.1..10.0, [40, 40]);
    let camera = camera.unwrap();
    let pixel = |point: [f64; 3]| camera.project(point).unwrap();
    let style = [Stroke::pixels(8.0).with_cap(Cap::Round)];
    let options = Options::camera(0.05, &camera);
    let on_gpu = tessellator().stroke(&batch, &style, &options);
    for meshes in [on_gpu, Backend::Cpu.stroke(&batch, &style, &options)] {
        assert_covers(&meshes.unwrap()[0], pixel, ([20.0; 2], 0.05), |p| {
            distance_to_segment(p, pixel(ends[0]), pixel(ends[1])) - 4.0
        });
    }
}

#[test]
fn a_strip_that_fills_several_buffers_comes_back_whole() {
    let mut batch = Batch::new();
    for y in 0..3 {
        let line = Bezier::new([[0, y], [8000, y]]).unwrap();
        batch.push(&line).unwrap();
    }
    let style = [Stroke::new(0.5).with_dashes([1.0, 1.0])];
    let meshes = cramped_tessellator().stroke(&batch, &style, &Options::model(0.05));
    let meshes = meshes.unwrap();
    assert_eq!(meshes.len(), 3);
    for mesh in meshes {
        let areas = mesh.triangles().map(|corners| {
            let [a, b, c] = corners.map(|corner| [corner.position[0], corner.position[1]]);
            super::region::turn(a, b, c).abs() / 2.0
        });
        assert!((areas.sum::<f64>() - 2000.0).abs() < 0.25);
    }
}

#[test]
fn the_gpu_refuses_a_tolerance_that_only_f64_can_keep() {
    let mut batch = Batch::new();
    let line = Bezier::new([[0.0, 0.0], [1000.1, 1.0]]).unwrap();
    batch.push(&line).unwrap();
    let stroke =
        |backend: Backend| backend.stroke(&batch, &[Stroke::new(1.0)], &Options::model(1e-8));
    let refusal = stroke(Backend::Gpu).unwrap_err();
    assert!(matches!(refusal.kind(), Error::ToleranceTooFine { .. }));
    assert_eq!(stroke(Backend::Auto).unwrap()[0].triangles().count(), 2);
}

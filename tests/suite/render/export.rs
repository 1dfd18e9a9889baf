//! Sizes, tiles, backgrounds, progress and refusals.

use std::sync::{Arc, Mutex};

use casteljau::curve::{Bezier, Chain};
use casteljau::render::{Export, Plot};
use casteljau::scene::{Color, Scene, Shape};
use casteljau::style::{FillRule, Stroke};
use casteljau::{Backend, Camera, Error};

use super::{assert_pixel, exports, ink, pictures_of, read_svg, scene};

#[test]
fn an_image_wider_than_any_texture_has_no_joints() {
    let stripe = scene(r#"<path d="M0 20 100 60V90L0 50Z"/>"#);
    let camera = Camera::rectangle([0.0; 2], [100.0; 2], [16_387, 10]).unwrap();
    for (backend, image) in pictures_of(&stripe, &camera) {
        for x in 0..image.width() {
            let column: u32 = (0..10).map(|y| u32::from(image[(x, y)][3])).sum();
            assert!(
                column.abs_diff(3 * 255) <= 17,
                "{backend}: column {x} sums to {column}"
            );
        }
    }
}

#[test]
fn the_background_shows_through_and_an_empty_scene_is_only_background() {
    let veil = scene(r#"<rect width="50" height="100" fill="red" opacity="0.5"/>"#);
    let camera = veil.camera([33, 33]).unwrap();
    for (backend, export) in exports() {
        let export = export.with_background(Color::rgb8(0, 0, 255));
        let image = export.render(&veil, &camera).unwrap();
        assert_pixel(backend, &image, [5, 5], [128, 0, 127, 255]);
        assert_pixel(backend, &image, [30, 5], [0, 0, 255, 255]);
        let empty = export.render(&Scene::new(), &camera).unwrap();
        assert!(
            empty.pixels().all(|pixel| pixel.0 == [0, 0, 255, 255]),
            "{backend}"
        );
    }
}

#[test]
fn progress_rises_to_one() {
    let dot = scene(r#"<circle r="1"/>"#);
    for (backend, export) in exports() {
        let shares = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&shares);
        let export = export.with_progress(move |share| log.lock().unwrap().push(share));
        export
            .render(&dot, &dot.camera([4200, 70]).unwrap())
            .unwrap();
        let shares = shares.lock().unwrap();
        assert!(
            shares.len() > 2 && shares.is_sorted(),
            "{backend}: {shares:?}"
        );
        assert_eq!(shares.last(), Some(&1.0), "{backend}");
    }
}

#[test]
fn shapes_far_from_the_origin_and_of_any_scale_are_precise() {
    let mut scene = Scene::new();
    let far = Shape::new([Chain::circle([4e9 + 25.0, 50.0], 20.0).unwrap()]);
    let tiny = Shape::new([Chain::circle([0.0, 0.0], 2e-19).unwrap()]);
    let enlarged = [[1e20, 0.0, 0.0], [0.0, 1e20, 0.0], [4e9 + 75.0, 50.0, 1.0]];
    scene
        .push(far.with_fill(Color::BLACK, FillRule::NonZero))
        .unwrap();
    scene
        .push(
            tiny.with_transform(enlarged)
                .with_stroke(Color::BLACK, Stroke::new(4e-20)),
        )
        .unwrap();
    let camera = Camera::rectangle([4e9, 0.0], [4e9 + 100.0, 100.0], [100; 2]).unwrap();
    for (backend, image) in pictures_of(&scene, &camera) {
        let area = std::f64::consts::PI * (400.0 + 160.0);
        assert!(
            (ink(&image) / area - 1.0).abs() < 0.01,
            "{backend}: {}",
            ink(&image)
        );
    }
}

#[test]
fn the_back_ends_agree_on_the_sample() {
    let model = read_svg(include_str!("../../../examples/data/koi.svg")).unwrap();
    assert_eq!(model.warnings, [""; 0]);
    let koi = model.scene.unwrap();
    let [(_, gpu), cpu, reference] = pictures_of(&koi, &koi.camera([400, 200]).unwrap());
    // The other two share their stroker and rasteriser, so the GPU is the judge.
    for (backend, image) in [cpu, reference] {
        let premultiplied =
            |pixel: &[u8], i: usize| u32::from(pixel[i]) * u32::from(pixel[3]) / 255;
        let pairs = image.chunks(4).zip(gpu.chunks(4));
        let error = |(a, b)| {
            (0..4)
                .map(|i| premultiplied(a, i).abs_diff(premultiplied(b, i)))
                .max()
        };
        let mut errors: Vec<u32> = pairs.filter_map(error).collect();
        errors.sort_unstable_by(|a, b| b.cmp(a));
        // An edge that moves within the tolerance passes a sample or two, or, if it runs along
        // the lattice, a whole row of up to six.
        assert!(
            errors[0] <= 6 * 16 && errors[20] <= 2 * 16,
            "{backend}: {:?}",
            &errors[..=20]
        );
    }
}

#[test]
fn a_plot_is_framed_with_y_up_and_shows_what_it_is_asked_to() {
    let arch = Bezier::new([[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]]).unwrap();
    let plain = Plot::new([arch])
        .with_color(Color::rgb8(0, 255, 0))
        .with_line_width(4.0);
    let full = plain
        .clone()
        .with_control_polygons(true)
        .with_vertices(true);
    let camera = full.camera([120, 120]).unwrap();
    let pixel = |x, y| {
        camera
            .project([x, y, 0.0])
            .unwrap()
            .map(|value| value as u32)
    };
    assert_eq!([pixel(1.0, 1.99)[1], pixel(1.0, 0.01)[1]], [10, 109]);
    for (backend, export) in exports() {
        let image = export.render_plot(&plain, &camera).unwrap();
        assert_pixel(backend, &image, pixel(1.0, 1.0), [0, 255, 0, 255]);
        assert_pixel(backend, &image, pixel(1.0, 2.0), [0; 4]);
        let image = export.render_plot(&full, &camera).unwrap();
        assert_pixel(backend, &image, pixel(1.0, 2.0), [140, 146, 158, 255]);
        assert_pixel(backend, &image, pixel(2.0, 0.0), [226, 74, 51, 255]);
    }
}

#[test]
fn bad_sizes_tolerances_and_cameras_are_refused() {
    let (scene, export) = (scene(""), Export::new().with_backend(Backend::Cpu));
    let sized = |size| Camera::new(scene.camera([1, 1]).unwrap().view_projection(), size);
    for size in [[Export::MAX_SIDE + 1, 1], [100_000, 100_000]] {
        assert!(matches!(
            export.render(&scene, &sized(size)),
            Err(Error::LimitExceeded { .. })
        ));
    }
    assert!(matches!(
        export.render(&scene, &sized([0, 5])),
        Err(Error::InvalidArgument { .. })
    ));
    let coarse = export
        .clone()
        .with_tolerance(0.0)
        .render(&scene, &sized([5, 5]));
    assert!(matches!(coarse, Err(Error::InvalidTolerance { .. })));
    let tilted = Camera::look_at([0, -5, 5], [0, 0, 0], [0, 0, 1], 1.0, 1.0..9.0, [5, 5]).unwrap();
    assert!(matches!(
        export.render(&scene, &tilted),
        Err(Error::Unsupported { .. })
    ));
}

#[test]
fn an_error_names_its_shape_though_others_are_left_out() {
    let mut scene = Scene::new();
    for x in [-50.0, -40.0, 5.0] {
        let disc = Shape::new([Chain::circle([x, 5.0], 1.0).unwrap()]);
        scene
            .push(disc.with_fill(Color::BLACK, FillRule::NonZero))
            .unwrap();
    }
    let endless = Shape::new([Bezier::new([[0.0, 0.0], [1e308, 1e308], [9.0, 0.0]]).unwrap()]);
    scene
        .push(endless.with_fill(Color::BLACK, FillRule::NonZero))
        .unwrap();
    let camera = Camera::rectangle([0.0; 2], [10.0; 2], [100, 100]).unwrap();
    for (backend, export) in exports() {
        let message = export.render(&scene, &camera).unwrap_err().to_string();
        assert!(message.starts_with("path 3: "), "{backend}: {message}");
    }
}

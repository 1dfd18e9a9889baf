//! Drawing into the caller's pass.

use casteljau::curve::{Bezier, Chain};
use casteljau::render::{Quality, Renderer, Target};
use casteljau::scene::{Color, Scene, Shape};
use casteljau::style::{FillRule, Stroke};
use casteljau::wgpu::TextureFormat;
use casteljau::{Camera, Error};

use super::window::{SIDE, STENCIL, Window, view};
use super::{assert_pixel, ink, scene};
use crate::support::{cramped_tessellator, frame, tessellator};

#[test]
fn every_kind_of_target_gets_the_same_colours() {
    let body = r##"<linearGradient id="g"><stop stop-color="#4080c0"/><stop offset="1" stop-color="#4080c0"/></linearGradient>
        <clipPath id="c"><circle cx="48" cy="48" r="12"/></clipPath>
        <circle cx="16" cy="16" r="10" fill="#c86432" stroke="lime" stroke-width="6"/>
        <rect x="32" y="32" width="32" height="32" fill="url(#g)" clip-path="url(#c)"/>"##;
    for (format, depth_stencil, samples) in [
        (TextureFormat::Rgba8Unorm, STENCIL, 4),
        (
            TextureFormat::Rgba8UnormSrgb,
            Some(TextureFormat::Stencil8),
            1,
        ),
        (
            TextureFormat::Bgra8UnormSrgb,
            Some(TextureFormat::Depth32Float),
            4,
        ),
        (TextureFormat::Bgra8Unorm, None, 1),
    ] {
        let mut window = Window::new(tessellator(), format, depth_stencil, samples);
        window.renderer.set_scene(scene(body));
        let mut image = window.picture(view(0.0, 0.0, 64.0));
        if format.remove_srgb_suffix() == TextureFormat::Bgra8Unorm {
            image.pixels_mut().for_each(|pixel| pixel.0.swap(0, 2));
        }
        let name = format!("{format:?}");
        assert_pixel(&name, &image, [16, 16], [200, 100, 50, 255]);
        assert_pixel(&name, &image, [26, 16], [0, 255, 0, 255]);
        assert_pixel(&name, &image, [48, 48], [64, 128, 192, 255]);
        assert_pixel(&name, &image, [34, 34], [0; 4]);
    }
}

#[test]
fn a_quality_smooths_edges_in_any_pass() {
    // Two halves meet on a line, whose outer edges each cross a whole pixel along their length.
    let body = r#"<clipPath id="c"><circle cx="32" cy="32" r="99"/></clipPath>
        <path d="M0 8 64 9V30L0 40Z" fill="red"/><path d="M0 40 64 30V56L0 57Z" fill="red"/>
        <rect x="4" y="60" width="9" height="3" fill="blue" fill-opacity=".5" clip-path="url(#c)"/>"#;
    for (format, depth_stencil, samples) in [
        (TextureFormat::Rgba8Unorm, None, 1),
        (TextureFormat::Rgba8UnormSrgb, None, 1),
        (TextureFormat::Rgba8Unorm, STENCIL, 4),
    ] {
        let mut window = Window::new(tessellator(), format, depth_stencil, samples);
        window.renderer.set_scene(scene(body));
        for (quality, least) in [
            (Quality::Samples16, 16),
            (Quality::Target, 1),
            (Quality::Samples8, 8),
            (Quality::Samples4, 4),
        ] {
            window.renderer.set_quality(quality);
            let (image, steps) = (
                window.picture(view(0.0, 0.0, 64.0)),
                f64::from(samples.max(least)),
            );
            for x in 0..SIDE {
                let error =
                    f64::from(image[(x, 8)][3]) / 255.0 - (1.0 - (f64::from(x) + 0.5) / 64.0);
                assert!(
                    error.abs() <= 0.5 / steps + 0.015,
                    "{quality:?}: {error} at {x}"
                );
                (10..55).for_each(|y| assert_eq!(image[(x, y)].0, [255, 0, 0, 255]));
            }
            assert!(image[(8, 61)][3].abs_diff(128) <= 1 && image[(30, 61)][3] == 0);
        }
    }
}

#[test]
fn crowded_hairlines_keep_their_ink_in_a_frame() {
    let lines: String = (0..800)
        .map(|i| format!("M0 {}H64", 0.1 * f64::from(i) - 8.0))
        .collect();
    let body = format!(r#"<path d="{lines}" stroke="red" stroke-width=".05"/>"#);
    let share = ink(&Window::showing(scene(&body)).picture(view(0.0, 0.0, 64.0))) / 2048.0;
    assert!((0.75..=1.25).contains(&share), "{share}");
}

#[test]
fn views_recorded_before_one_submission_keep_their_own_parameters() {
    let body =
        r#"<g opacity="0.5"><circle cx="20" cy="20" r="15" stroke="red" stroke-width="0.5"/></g>"#;
    let cameras = [
        view(0.0, 0.0, 256.0),
        view(3.0, 3.0, 16.0),
        view(34.75, 20.0, 1e-4),
    ];
    let mut window = Window::showing(scene(body));
    let apart = cameras.map(|camera| window.frames([camera])[0].clone());
    assert!(apart[0] != apart[1] && apart[1] != apart[2]);
    assert!(Window::showing(scene(body)).frames(cameras) == apart);
}

#[test]
fn zooming_in_and_panning_stay_right_all_the_way() {
    let mut window = Window::showing(scene(
        r#"<circle cx="50" cy="50" r="25" fill="none" stroke="black" stroke-width="10"/>"#,
    ));
    for step in (0..24).chain((0..24).rev().step_by(5)) {
        let side = 2.0 * 0.5f64.powi(step);
        // Along the outer edge, which then halves the view.
        let (sin, cos) = (1.0 + 3.0 * side * f64::from(step * step)).sin_cos();
        let image = window.picture(view(
            50.0 + 30.0 * cos - side / 2.0,
            50.0 + 30.0 * sin - side / 2.0,
            side,
        ));
        let share = ink(&image) / f64::from(SIDE * SIDE);
        assert!((share - 0.5).abs() < 0.012, "{share} at step {step}");
    }
}

#[test]
fn a_replaced_shape_looks_as_if_it_had_been_there_from_the_start() {
    let hook = |tip| [Bezier::new([[8.0, 8.0], [56.0, 0.0], tip, [8.0, 40.0]]).unwrap()];
    let first = Shape::new(hook([56.0, 40.0]))
        .with_fill(Color::WHITE, FillRule::NonZero)
        .with_stroke(Color::BLACK, Stroke::new(3.0));
    let skew = [[0.5, 0.2, 0.0], [0.3, 1.2, 0.0], [5.0, -3.0, 1.0]];
    let alone = |shape: &Shape| {
        let mut scene = Scene::new();
        scene.push(shape.clone()).map(|_| scene).unwrap()
    };
    let camera = view(0.0, 0.0, 64.0);
    let (mut window, mut fresh) = (
        Window::showing(alone(&first)),
        Window::showing(Scene::new()),
    );
    let mut before = window.picture(camera);
    for shape in [
        first.clone().with_transform(skew),
        first
            .clone()
            .with_transform(skew)
            .with_chains(hook([90.0, 60.0])),
        first.clone().with_stroke(
            Color::rgb8(255, 0, 0),
            Stroke::new(5.0).with_dashes([9.0, 4.0]),
        ),
        first
            .clone()
            .with_transform(skew)
            .with_stroke(Color::BLACK, Stroke::pixels(4.0)),
        first
            .clone()
            .with_chains([Chain::circle([30.0, 30.0], 20.0).unwrap()]),
        Shape::new(hook([56.0, 40.0])).with_fill(Color::BLACK, FillRule::EvenOdd),
    ] {
        fresh.renderer.set_scene(alone(&shape));
        window.renderer.replace(0, shape).unwrap();
        let (changed, expected) = (window.picture(camera), fresh.picture(camera));
        let worst = changed
            .iter()
            .zip(expected.iter())
            .map(|(a, b)| a.abs_diff(*b))
            .max();
        assert!(
            worst <= Some(128) && (ink(&changed) - ink(&expected)).abs() < 10.0,
            "{worst:?}"
        );
        assert!(changed != std::mem::replace(&mut before, changed.clone()));
    }
    assert!(matches!(
        window.renderer.replace(1, first),
        Err(Error::InvalidArgument { .. })
    ));
}

#[test]
fn a_scene_that_outgrows_a_binding_is_split_into_parts() {
    let mut scene = Scene::new();
    for index in 0..1024 {
        let center = [index % 32, index / 32].map(|cell| f64::from(2 * cell + 1));
        let disc = Shape::new([Chain::circle(center, 1.6).unwrap()]);
        scene
            .push(match index % 2 {
                0 => disc.with_fill(Color::BLACK, FillRule::NonZero),
                _ => disc.with_stroke(Color::BLACK, Stroke::new(3.0)),
            })
            .unwrap();
    }
    let tessellator = cramped_tessellator();
    let mut window = Window::new(tessellator, TextureFormat::Rgba8Unorm, STENCIL, 1);
    window.renderer.set_scene(scene);
    window.renderer.set_tolerance(0.0005).unwrap();
    let camera = view(0.0, 0.0, 64.0);
    loop {
        let pending = frame(tessellator, |encoder| {
            window.renderer.prepare(encoder, &camera)?;
            window.renderer.report(encoder)
        });
        let report = pending.unwrap().wait().unwrap();
        if report.fits() {
            break;
        }
        assert!(window.renderer.grow(&report).unwrap());
    }
    let [image] = window.frames([camera]);
    assert!(window.renderer.memory() > 8 << 20);
    assert_eq!(ink(&image), f64::from(SIDE * SIDE));
}

#[test]
fn a_target_that_cannot_be_drawn_into_is_refused() {
    let color = Target::new(TextureFormat::Rgba8Unorm);
    for target in [
        Target::new(TextureFormat::R32Uint),
        color.with_depth_stencil(TextureFormat::Rgba8Unorm),
        color.with_samples(3),
    ] {
        assert!(matches!(
            Renderer::new(tessellator(), target),
            Err(Error::InvalidArgument { .. })
        ));
    }
}

#[test]
fn dashes_turn_into_their_average_and_back_as_the_view_zooms() {
    let line = r#"<path d="M-40 0H40" stroke="red" stroke-width="80" stroke-dasharray=".25"/>"#;
    let mut window = Window::showing(scene(line));
    for (half, alphas) in [(2, [255, 0]), (32, [128; 2]), (2, [255, 0])] {
        let camera = Camera::rectangle([-half; 2], [half; 2], [SIDE; 2]).unwrap();
        let picture = window.picture(camera);
        for (x, alpha) in [34, 38].into_iter().zip(alphas) {
            assert_pixel("renderer", &picture, [x, 20], [alpha, 0, 0, alpha]);
        }
    }
}

//! Filters.

use casteljau::Error;
use casteljau::scene::{Color, Filter, FilterInput, Primitive, Scene};

use super::window::{Window, view};
use super::{BLACK, CLEAR, RED, assert_draws, assert_pixel, pictures_of, scene};

#[test]
fn each_primitive_does_what_svg_says() {
    let blue = r#"<feFlood flood-color="blue" x="40" width="60"/>"#;
    let composite = |rest| format!(r#"{blue}<feComposite in="SourceGraphic" {rest}/>"#);
    let [blue_pixel, green] = [[0, 0, 255, 255], [0, 255, 0, 255]];
    // The source is red from 20 to 60. The pixels are at 30, 50 and 70.
    for (primitives, colors) in [
        (blue.to_owned(), [CLEAR, blue_pixel, blue_pixel]),
        (r#"<feOffset dx="20"/>"#.to_owned(), [CLEAR, RED, RED]),
        (
            r#"<feColorMatrix values="0 0 0 0 0 1 0 0 0 0 0 0 0 0 0 0 0 0 1 0"/>"#.to_owned(),
            [green, green, CLEAR],
        ),
        (
            r#"<feDropShadow dx="20" stdDeviation="1"/>"#.to_owned(),
            [RED, RED, BLACK],
        ),
        (composite(r#"operator="in""#), [CLEAR, RED, CLEAR]),
        (composite(r#"operator="out""#), [RED, CLEAR, CLEAR]),
        (composite(r#"operator="atop""#), [CLEAR, RED, blue_pixel]),
        (composite(r#"operator="xor""#), [RED, CLEAR, blue_pixel]),
        // Half of each, in linear light.
        (
            composite(r#"operator="arithmetic" k2=".5" k3=".5""#),
            [[255, 0, 0, 128], [188, 0, 188, 255], [0, 0, 255, 128]],
        ),
        (
            format!(r#"{blue}<feBlend in="SourceGraphic" mode="multiply"/>"#),
            [RED, BLACK, blue_pixel],
        ),
        (
            format!(r#"{blue}<feMerge><feMergeNode in="SourceAlpha"/><feMergeNode/></feMerge>"#),
            [BLACK, blue_pixel, blue_pixel],
        ),
    ] {
        let body = format!(
            r##"<filter id="f" filterUnits="userSpaceOnUse">{primitives}</filter>
                <rect x="20" y="20" width="40" height="60" fill="red" filter="url(#f)"/>"##
        );
        assert_draws(
            &body,
            &[0, 1, 2].map(|i| ([30 + 20 * i as u32, 50], colors[i])),
        );
    }
}

/// The share of a normal distribution below so many deviations.
fn normal_share(deviations: f64) -> f64 {
    let density = |step| (-0.5 * (deviations - (f64::from(step) + 0.5) / 100.0).powi(2)).exp();
    (0..2000).map(density).sum::<f64>() / 100.0 / std::f64::consts::TAU.sqrt()
}

#[test]
fn a_blurred_edge_is_gaussian_across_tiles() {
    for deviation in [1.5, 12.0, 200.0] {
        let edge = scene(&format!(
            r#"<rect x="1020" y="-5000" width="9000" height="9000" filter="blur({deviation}px)"/>"#
        ));
        let camera = casteljau::Camera::rectangle([0.0; 2], [1400.0, 4.0], [1400, 4]).unwrap();
        for (backend, image) in pictures_of(&edge, &camera) {
            for x in 0..1400 {
                let away = ((f64::from(x) + 0.5 - 1020.0) / deviation).min(9.0);
                let error = f64::from(image[(x, 2)][3]) - 255.0 * normal_share(away);
                assert!(
                    error.abs() < 4.0,
                    "{deviation} on {backend}: off by {error} at {x}"
                );
            }
        }
    }
}

#[test]
fn a_shadow_follows_the_edits_of_its_shapes() {
    let mut window = Window::showing(scene(
        r#"<g filter="drop-shadow(0 30px red)"><rect width="10" height="10"/><rect x="50" width="10" height="10"/></g>"#,
    ));
    let mut check = |edit: &dyn Fn(&mut casteljau::render::Renderer), colors: [[u8; 4]; 3]| {
        edit(&mut window.renderer);
        let [image] = window.frames([view(0.0, 0.0, 64.0)]);
        for (x, color) in [5, 25, 55].into_iter().zip(colors) {
            assert_pixel("frame", &image, [x, 35], color);
        }
    };
    check(&|_| (), [RED, CLEAR, RED]);
    let moved = scene(r#"<rect x="20" width="10" height="10"/>"#).shapes()[0].clone();
    check(
        &|own| own.replace(0, moved.clone()).unwrap(),
        [CLEAR, RED, RED],
    );
    check(
        &|own| own.set_visible(own.handle(1).unwrap(), false).unwrap(),
        [CLEAR, RED, CLEAR],
    );
    check(
        &|own| drop(own.remove(own.handle(0).unwrap()).unwrap()),
        [CLEAR; 3],
    );
}

#[test]
fn a_filter_that_cannot_be_drawn_is_refused() {
    let of = |primitive| {
        let mut filter = Filter::new();
        filter.push(primitive);
        filter
    };
    for (filter, cause) in [
        (Filter::blur(-1.0), "negative"),
        (
            of(Primitive::offset(FilterInput::SOURCE, [f64::NAN; 2])),
            "not finite",
        ),
        (of(Primitive::flood(Color::BLACK)), "region"),
    ] {
        let error = Scene::new()
            .push_filtered(Scene::new(), filter)
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let nested = (0..20).try_fold(scene(r#"<circle r="9"/>"#), |content, _| {
        let mut outer = Scene::new();
        let shadow = Filter::drop_shadow([1.0; 2], 1.0, Color::BLACK);
        outer.push_filtered(content, shadow).map(|_| outer)
    });
    assert!(matches!(nested, Err(Error::LimitExceeded { .. })));
}

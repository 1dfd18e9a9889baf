//! Masks, blending, patterns and images.

use std::io::Cursor;

use casteljau::curve::Chain;
use casteljau::render::image::{ImageFormat, Rgb, RgbImage};
use casteljau::scene::{Image, Scene, Shape, Spread};
use casteljau::style::FillRule;
use casteljau::wgpu::TextureFormat;
use casteljau::{Camera, Error};

use super::window::{STENCIL, Window, view};
use super::{BLACK, CLEAR, RED, assert_draws, assert_pixel, pictures_of, scene, warnings};
use crate::support::tessellator;

fn page(attributes: &str) -> String {
    format!(r#"<rect width="100" height="100" {attributes}/>"#)
}

/// Black and clear stripes, each 5 wide.
fn stripes() -> String {
    let pattern = r#"<pattern id="p" width="10" height="10" patternUnits="userSpaceOnUse"><rect width="5" height="10"/></pattern>"#;
    pattern.to_owned() + &page(r##"fill="url(#p)""##)
}

fn masked(kind: &str) -> String {
    let mask = format!(
        r#"<mask id="m" mask-type="{kind}"><rect width="50" height="100" fill="lime" opacity=".5"/></mask>"#
    );
    mask + &page(r##"mask="url(#m)""##)
}

fn blended(mode: &str) -> String {
    page(r##"fill="#c04020""##)
        + &page(&format!(
            r##"fill="#4080e0" style="mix-blend-mode:{mode}""##
        ))
}

#[test]
fn a_mask_goes_by_luminance_or_by_alpha() {
    for (kind, alpha) in [("luminance", 91), ("alpha", 128)] {
        assert_draws(
            &masked(kind),
            &[([25, 50], [0, 0, 0, alpha]), ([75, 50], CLEAR)],
        );
    }
}

#[test]
fn each_blend_mode_follows_its_formula() {
    for (mode, [red, green, blue]) in [
        ("multiply", [48, 32, 28]),
        ("screen", [208, 160, 228]),
        ("overlay", [161, 64, 56]),
        ("darken", [64, 64, 32]),
        ("lighten", [192, 128, 224]),
        ("color-dodge", [255, 129, 255]),
        ("color-burn", [4, 0, 1]),
        ("hard-light", [96, 65, 201]),
        ("soft-light", [168, 64, 74]),
        ("difference", [128, 64, 192]),
        ("exclusion", [160, 128, 200]),
        ("hue", [44, 108, 204]),
        ("saturation", [192, 64, 32]),
        ("color", [44, 108, 204]),
        ("luminosity", [212, 84, 52]),
        ("plus-lighter", [255, 192, 255]),
    ] {
        assert_draws(&blended(mode), &[([50, 50], [red, green, blue, 255])]);
    }
}

#[test]
fn isolation_keeps_blending_inside_a_group() {
    for (isolation, color) in [("auto", BLACK), ("isolate", RED)] {
        let upper = page(r#"fill="red" style="mix-blend-mode:multiply""#);
        let body =
            page(r#"fill="blue""#) + &format!(r#"<g style="isolation:{isolation}">{upper}</g>"#);
        assert_draws(&body, &[([50, 50], color)]);
    }
}

#[test]
fn a_pattern_stays_sharp_at_any_zoom() {
    let mut window = Window::showing(scene(&stripes()));
    for side in [16.0, 1.0, 1e-2, 1e-5] {
        let camera = view(45.0 - side / 2.0, 50.0, side);
        let frame = ("frame", window.picture(camera));
        for (backend, image) in pictures_of(&scene(&stripes()), &camera)
            .into_iter()
            .chain([frame])
        {
            assert_pixel(&format!("{side} on {backend}"), &image, [31, 20], BLACK);
            assert_pixel(&format!("{side} on {backend}"), &image, [32, 20], CLEAR);
        }
    }
}

#[test]
fn effects_look_the_same_in_a_first_frame_on_any_target() {
    let shadow = r#"<rect width="20" height="20" filter="drop-shadow(20px 20px 1px #c04020)"/>"#;
    for (format, stencil, samples) in [
        (TextureFormat::Rgba8Unorm, STENCIL, 4),
        (TextureFormat::Rgba8UnormSrgb, None, 1),
    ] {
        let mut window = Window::new(tessellator(), format, stencil, samples);
        for (body, color) in [
            (stripes(), BLACK),
            (masked("luminance"), [0, 0, 0, 91]),
            (blended("multiply"), [48, 32, 28, 255]),
            (shadow.to_owned(), [192, 64, 32, 255]),
        ] {
            window.renderer.set_scene(scene(&body));
            let [image] = window.frames([view(0.0, 0.0, 64.0)]);
            assert_pixel(&format!("{body} on {format:?}"), &image, [32, 32], color);
        }
    }
}

#[test]
fn an_image_is_paint() {
    let checks = Image::new([2, 1], [BLACK, RED].concat()).unwrap();
    let checks = checks.with_spread(Spread::Repeat).with_smoothing(false);
    let mut scene = Scene::new();
    let disc = Shape::new([Chain::circle([0.0; 2], 1e4).unwrap()]);
    scene
        .push(disc.with_fill(checks, FillRule::NonZero))
        .unwrap();
    let camera = Camera::rectangle([0.0; 2], [4.0; 2], [40; 2]).unwrap();
    for (backend, image) in pictures_of(&scene, &camera) {
        for (x, color) in [(9, BLACK), (10, RED), (25, BLACK), (35, RED)] {
            assert_pixel(backend, &image, [x, 20], color);
        }
    }
    let error = Image::new([2, 2], vec![0; 15]).unwrap_err();
    assert!(matches!(error, Error::InvalidArgument { .. }), "{error}");
}

fn embedded(bytes: &[u8]) -> String {
    let data = String::from_iter(bytes.iter().map(|byte| format!("%{byte:02X}")));
    format!(r#"<image x="20" y="20" width="60" height="60" href="data:,{data}"/>"#)
}

#[test]
fn every_kind_of_embedded_image_is_drawn() {
    let encoded = |format| {
        let mut bytes = Cursor::new(Vec::new());
        let pixels = RgbImage::from_pixel(16, 8, Rgb([255, 0, 0]));
        pixels.write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    };
    let vector = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 1"><circle r="9" fill="red"/></svg>"#;
    let formats = [
        ImageFormat::Png,
        ImageFormat::Jpeg,
        ImageFormat::Gif,
        ImageFormat::WebP,
    ];
    for bytes in formats.map(encoded).into_iter().chain([vector.into()]) {
        assert_draws(&embedded(&bytes), &[([50, 50], RED), ([50, 30], CLEAR)]);
    }
}

#[test]
fn an_oversized_image_is_refused_from_its_header() {
    let screen = b"GIF89a\xff\xff\xff\xff\x80\0\0\0\0\0\xff\xff\xff";
    let frame = b",\0\0\0\0\x01\0\x01\0\0\x02\x02\x44\x01\0;";
    let found = warnings(&embedded(&[&screen[..], frame].concat()));
    assert!(found.contains("65535 × 65535"), "{found}");
}

//! Scenes, the SVG reader, the renderer and export.

mod command;
mod coverage;
mod css;
mod deep_zoom;
mod effects;
mod export;
mod extremes;
mod filters;
mod groups;
mod paint;
mod picking;
mod renderer;
mod svg;
mod thin;
mod winding;
mod window;

use casteljau::formats::{InputFormat, Model, read_from};
use casteljau::render::Export;
use casteljau::render::image::RgbaImage;
use casteljau::scene::Scene;
use casteljau::{Backend, Camera, Result};

use crate::support::tessellator;

/// An export on each back end, with its name.
fn exports() -> [(&'static str, Export); 3] {
    [
        ("gpu", Export::new().with_tessellator(tessellator())),
        ("cpu", Export::new().with_backend(Backend::Cpu)),
        ("reference", Export::new().with_backend(Backend::Reference)),
    ]
}

fn read_svg(text: &str) -> Result<Model> {
    read_from(text.as_bytes(), Some(InputFormat::Svg))
}

/// A document of 100 × 100 pixels round `body`.
fn document(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">{body}</svg>"#)
}

fn scene(body: &str) -> Scene {
    read_svg(&document(body)).unwrap().scene.unwrap()
}

/// What each back end makes of `body` at its own size.
fn pictures(body: &str) -> [(&'static str, RgbaImage); 3] {
    let scene = scene(body);
    pictures_of(&scene, &scene.camera([100, 100]).unwrap())
}

fn pictures_of(scene: &Scene, camera: &Camera) -> [(&'static str, RgbaImage); 3] {
    exports().map(|(name, export)| (name, export.render(scene, camera).unwrap()))
}

#[track_caller]
fn assert_pixel(backend: &str, image: &RgbaImage, [x, y]: [u32; 2], expected: [u8; 4]) {
    let found = image[(x, y)].0;
    assert!(
        (0..4).all(|channel| found[channel].abs_diff(expected[channel]) <= 2),
        "{backend}: pixel ({x}, {y}) is {found:?}, not {expected:?}"
    );
}

const CLEAR: [u8; 4] = [0; 4];
const BLACK: [u8; 4] = [0, 0, 0, 255];
const RED: [u8; 4] = [255, 0, 0, 255];

/// Checks some pixels of `body` on each back end, and that reading it gives no warning.
#[track_caller]
fn assert_draws(body: &str, pixels: &[([u32; 2], [u8; 4])]) {
    assert_eq!(warnings(body), "", "{body}");
    for (backend, image) in pictures(body) {
        for &(place, color) in pixels {
            assert_pixel(&format!("{body} on {backend}"), &image, place, color);
        }
    }
}

fn warnings(body: &str) -> String {
    read_svg(&document(body)).unwrap().warnings.join("\n")
}

/// The area that is painted, in pixels.
fn ink(image: &RgbaImage) -> f64 {
    image
        .pixels()
        .map(|pixel| f64::from(pixel[3]) / 255.0)
        .sum()
}

//! Bodies in a `Space`.

use casteljau::patch::Patch;
use casteljau::render::{Export, Space};
use casteljau::scene::Color;
use casteljau::solid::Solid;
use casteljau::{Backend, Body, Camera, Result};

use crate::support::tessellator;
use crate::surfaces::models::scaled;

#[test]
fn a_face_has_its_own_colour_or_its_bodys_or_that_of_the_surfaces() -> Result<()> {
    let square = |x: f64| {
        Patch::new([
            [[x, 0.0, 0.0], [x + 1.0, 0.0, 0.0]],
            [[x, 1.0, 0.0], [x + 1.0, 1.0, 0.0]],
        ])
    };
    let pair = Body::new(Solid::from_patches(&[square(0.0)?, square(1.0)?]))?;
    let [red, green, blue] =
        [[255, 0, 0], [0, 255, 0], [0, 0, 255]].map(|[r, g, b]| Color::rgb8(r, g, b));
    let bodies = [
        pair.clone().with_color(green).with_face_colors([Some(red)]),
        pair.with_face_colors([None, Some(red)])
            .with_transform(scaled(1.0, [2.0, 0.0, 0.0]))?,
    ];
    let camera = Camera::look_at(
        [2.5, 0.5, 10.0],
        [2.5, 0.5, 0.0],
        [0, 1, 0],
        0.1,
        1.0..20.0,
        [200, 40],
    )?;
    for (backend, wireframe) in [
        (Backend::Gpu, false),
        (Backend::Gpu, true),
        (Backend::Cpu, false),
    ] {
        let space = Space::new([square(4.0)?], [])
            .with_bodies(bodies.clone())
            .with_color(blue)
            .with_wireframe(wireframe);
        let image = Export::new()
            .with_backend(backend)
            .with_tessellator(tessellator())
            .render_space(&space, &camera)?;
        let brightest =
            [20, 60, 100, 140, 180].map(|x| (0..3).max_by_key(|&k| image.get_pixel(x, 10)[k]));
        assert_eq!(brightest, [0, 1, 2, 0, 2].map(Some), "{backend:?}");
    }
    Ok(())
}

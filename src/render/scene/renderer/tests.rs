//! What only the crate's inside can see of the renderer.

use super::Renderer;
use super::pipelines::{EFFECTS, SOURCE};
use crate::curve::Chain;
use crate::gpu::Tessellator;
use crate::gpu::plumbing::inspect::{Shader, assert_layout};
use crate::render::Target;
use crate::render::scene::shading::{Ramp, Stop};
use crate::scene::{Color, Gradient, Scene, Shape};
use crate::style::{FillRule, Stroke};
use crate::{Camera, Result};

#[test]
fn shaders_are_valid_and_agree_with_the_host() {
    let shader = Shader::check_source(SOURCE);
    assert!(shader.has_invariant_positions());
    assert_layout!(
        shader,
        Ramp {
            to_plane,
            direction,
            spoke,
            a,
            b,
            c,
            is_radial,
            radius,
            growth,
            period,
            stop_count
        }
    );
    assert_layout!(shader, Stop { color, t });
    super::instance::assert_layouts_match(&shader);
    Shader::check_source(&EFFECTS.concat());
}

#[test]
fn panning_zooming_and_moving_a_shape_create_no_gpu_resource() -> Result<()> {
    let shared = crate::gpu::plumbing::inspect::tessellator();
    // A tessellator of its own, so that other tests do not add to the count.
    let tessellator = Tessellator::new(shared.device(), shared.queue())?;
    let context = tessellator.context();
    let stops = [(0.0, Color::BLACK), (1.0, Color::WHITE)];
    let disc = Shape::new([Chain::circle([32.0, 32.0], 20.0)?])
        .with_fill(
            Gradient::radial([32.0, 32.0], 20.0, stops),
            FillRule::NonZero,
        )
        .with_stroke(Color::BLACK, Stroke::new(0.2));
    let (mut scene, mut group) = (Scene::new(), Scene::new());
    group.push(disc.clone())?;
    scene.push_group(group, 0.5)?;
    let mut renderer = Renderer::new(&tessellator, Target::new(wgpu::TextureFormat::Rgba8Unorm))?;
    renderer.set_scene(scene);

    let mut counts = Vec::new();
    for frame in 0..8 {
        let step = f64::from(frame);
        let camera = Camera::rectangle([3.0 * step; 2], [64.0 - 2.0 * step; 2], [64, 64])?;
        let moved = [[1.0, 0.0, 0.0], [0.1 * step, 1.0, 0.0], [-step, 0.0, 1.0]];
        renderer.replace(0, disc.clone().with_transform(moved))?;
        let report = context.submit(|encoder| {
            renderer.prepare(encoder, &camera)?;
            renderer.report(encoder)
        });
        assert!(report?.wait()?.fits());
        counts.push(context.activity().resources);
    }
    assert_eq!(counts[3], counts[7], "{counts:?}");
    Ok(())
}

//! What a frame of little geometry costs, whatever its size.

use std::collections::BTreeSet;

use casteljau::curve::Bezier;
use casteljau::patch::Patch;
use casteljau::style::Stroke;
use casteljau::{Batch, Camera, Options, PatchBatch, Result, wgpu};

use super::upkeep::own_tessellator;
use crate::support::frame;

#[test]
fn a_small_drawing_takes_few_dispatches() -> Result<()> {
    let (gpu, mut batch) = (own_tessellator()?, Batch::new());
    for index in 0..50 {
        let x = f64::from(index) * 20.0;
        let wave = [[x, 0.0], [x + 90.0, 400.0], [x - 70.0, 600.0], [x, 1000.0]];
        batch.push(&Bezier::new(wave)?)?;
    }
    let options = Options::camera(0.25, &Camera::rectangle([0.0; 2], [1e3; 2], [1024; 2])?);
    let count = |record: &mut dyn FnMut(&mut wgpu::CommandEncoder) -> Result<bool>| {
        let before = gpu.activity().dispatches;
        frame(gpu, record).map(|_| gpu.activity().dispatches - before)
    };

    let mut curves = gpu.upload(&batch)?;
    assert_eq!(count(&mut |encoder| curves.prepare(encoder, &options))?, 5);
    let solid = Stroke::new(2.0);
    for (style, expected) in [(solid.clone(), 13), (solid.with_dashes([12.0, 8.0]), 18)] {
        let mut strokes = gpu.upload_strokes(&batch, &[style])?;
        let found = count(&mut |encoder| strokes.prepare(encoder, &options))?;
        assert_eq!(found, expected);
    }
    let patch = Patch::new([0.0, 1.0, 2.0].map(|y| [0.0, 1.0, 2.0].map(|x| [x, y, x * y * y])))?;
    let mut surfaces = gpu.upload_surfaces(&PatchBatch::from_patches(&[patch])?)?;
    let fine = &Options::model(0.01);
    assert_eq!(count(&mut |encoder| surfaces.prepare(encoder, fine))?, 12);
    Ok(())
}

#[test]
fn the_rounds_that_are_left_out_are_never_needed() -> Result<()> {
    let (gpu, mut random) = (own_tessellator()?, fastrand::Rng::with_seed(1));
    let mut counts = BTreeSet::new();
    for (degree, spread) in [(2, 1f64), (3, 1.0), (2, 1.1), (2, 2.0), (3, 2.0)] {
        for step in 0..60 {
            let points = (0..=degree).map(|_| [(); 2].map(|()| 1000.0 * random.f64()));
            let points = Vec::from_iter(points);
            let weights = Vec::from_iter((0..=degree).map(|_| spread.powf(random.f64())));
            let mut batch = Batch::new();
            batch.push(&Bezier::rational(points, weights)?)?;
            let tolerance = 0.91f64.powi(step);
            let options = match step % 2 {
                0 => Options::model(tolerance),
                _ => Options::camera(tolerance, &Camera::rectangle([2e2; 2], [8e2; 2], [600; 2])?),
            };
            let mut curves = gpu.upload(&batch)?;
            curves.set_capacity(1 << 14)?;
            let before = gpu.activity().dispatches;
            let pending = frame(gpu, |encoder| {
                curves.flatten(encoder, &options)?;
                curves.report(encoder)
            });
            counts.insert(gpu.activity().dispatches - before);
            let checked = pending?.wait()?.check();
            assert!(checked.is_ok(), "{degree} {spread} {step}: {checked:?}");
        }
    }
    assert!(counts.is_superset(&[5, 6, 7, 8].into()), "{counts:?}");
    Ok(())
}

//! What a frame of little geometry costs, whatever its size.

use casteljau::curve::Bezier;
use casteljau::style::Stroke;
use casteljau::{Batch, Camera, Options, Result, wgpu};

use super::upkeep::own_tessellator;
use crate::support::frame;

#[test]
fn a_small_drawing_takes_few_dispatches() -> Result<()> {
    let (gpu, mut batch) = (own_tessellator()?, Batch::new());
    for index in 0..50 {
        let x = f64::from(index) * 20.0;
        let wave = [[x, 0.0], [x + 90.0, 900.0], [x - 70.0, 100.0], [x, 1000.0]];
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
    for (style, expected) in [(solid.clone(), 14), (solid.with_dashes([12.0, 8.0]), 19)] {
        let mut strokes = gpu.upload_strokes(&batch, &[style])?;
        let found = count(&mut |encoder| strokes.prepare(encoder, &options))?;
        assert_eq!(found, expected);
    }
    Ok(())
}

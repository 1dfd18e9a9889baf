//! The host's share of a frame in which every control point changes on the CPU.

use casteljau::curve::Bezier;
use casteljau::{Options, wgpu};

use crate::peers::lyon_cubic;
use crate::table::Row;
use crate::timing::timed;
use crate::workloads::{Cubic, batch_of, random_cubics};
use crate::{Bench, Result, TOLERANCE};

pub fn run(bench: &Bench) -> Result<()> {
    compare(bench, &bench.input.name, bench.input.repeated(250_000))?;
    compare(bench, "random", random_cubics(50_000, 1000.0))
}

/// Each side starts from `f64` points, and stops when its frame could be submitted.
fn compare(bench: &Bench, workload: &str, mut cubics: Vec<Cubic>) -> Result<()> {
    let (gpu, options, all) = (&bench.gpu, Options::model(TOLERANCE), 0..cubics.len());
    let mut batch = batch_of(&cubics)?;
    let (mut direct, mut batched) = (gpu.upload(&batch)?, gpu.upload(&batch)?);
    let vertices = direct.fit(&options)?.vertex_count();
    let target = gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: Some("lyon's vertices"),
        size: 16 * vertices,
        usage: wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let (mut points, mut nudge) = (Vec::<[f32; 2]>::new(), 0.01);

    let [ours, through_batch, lyon] = bench.medians_of(|contender| {
        nudge = -nudge;
        for (x, share) in cubics
            .as_flattened_mut()
            .as_flattened_mut()
            .iter_mut()
            .zip([1.0, -2.0, 3.0].iter().cycle())
        {
            *x += nudge * share;
        }
        let mut encoder = gpu.device().create_command_encoder(&Default::default());
        let time = timed(|| {
            match contender {
                0 => {
                    direct.set_points(all.clone(), cubics.as_flattened())?;
                    direct.prepare(&mut encoder, &options)?;
                }
                1 => {
                    for (index, cubic) in cubics.iter().enumerate() {
                        batch.replace(index, &Bezier::new(cubic)?)?;
                    }
                    batched.update(&batch, all.clone())?;
                    batched.prepare(&mut encoder, &options)?;
                }
                _ => {
                    points.clear();
                    for cubic in cubics.iter().map(lyon_cubic) {
                        points.push(cubic.from.to_array());
                        cubic.for_each_flattened(TOLERANCE as f32, &mut |line| {
                            points.push(line.to.to_array())
                        });
                    }
                    gpu.queue()
                        .write_buffer(&target, 0, bytemuck::cast_slice(&points));
                }
            }
            Ok(())
        });
        gpu.queue().submit([encoder.finish()]);
        gpu.device().poll(wgpu::PollType::wait_indefinitely())?;
        time
    })?;
    let row = |name, ours| Row::times(name, workload, ours, lyon);
    bench
        .table
        .print(row("set-points/lyon", ours).with("lyon's vertices", points.len() as f64))?;
    bench
        .table
        .print(row("replace-and-update/lyon", through_batch))
}

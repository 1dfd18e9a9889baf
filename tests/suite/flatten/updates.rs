//! Changing resident curves, and drawing parts of them.

use casteljau::curve::{Bezier, Chain};
use casteljau::gpu::{Curves, Tessellator};
use casteljau::{Batch, Options, Polyline, Result, wgpu};
use fastrand::Rng;

use super::measure::*;
use crate::support::{cramped_tessellator, frame, tessellator};

fn polylines(
    gpu: &Tessellator,
    curves: &mut Curves,
    batch: &Batch,
    tolerance: f64,
) -> Result<Vec<Polyline>> {
    curves.fit(&Options::model(tolerance))?;
    batch.polylines(&frame(gpu, |encoder| curves.read(encoder))?.wait()?)
}

#[test]
fn replaced_curves_are_updated_in_place_across_bindings() -> Result<()> {
    let gpu = cramped_tessellator();
    let mut batch = batch_of(&random_cubics(1, 17_000, 1.0));
    batch.set_origin([0.0; 3])?;
    let mut curves = gpu.upload(&batch)?;
    for (index, curve) in (16_000..).zip(random_cubics(2, 600, 50.0)) {
        batch.replace(index, &curve)?;
    }
    curves.update(&batch, 16_000..16_600)?;
    assert!(
        polylines(gpu, &mut curves, &batch, 0.1)? == gpu.flatten(&batch, &Options::model(0.1))?
    );
    Ok(())
}

#[test]
fn the_caller_s_shader_can_move_control_points() -> Result<()> {
    let gpu = tessellator();
    let arch = |height: f64| Bezier::new([[0.0, 0.0], [50.0, height], [100.0, 0.0]]);
    let batch = batch_of(&[arch(0.0)?, arch(0.0)?]);
    let mut curves = gpu.upload(&batch)?;
    let points = curves.control_points(1)?;
    let source = format!(
        "@group(0) @binding(0) var<storage, read_write> words: array<f32>;
         @compute @workgroup_size(1) fn main() {{ words[{}] += 300.0; }}",
        points.words.start + points.stride + 1
    );
    let module = gpu
        .device()
        .create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        });
    let pipeline = gpu
        .device()
        .create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
    let bound = gpu.device().create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry {
            binding: 0,
            resource: points.buffer.as_entire_binding(),
        }],
    });
    frame(gpu, |encoder| {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bound, &[]);
        pass.dispatch_workgroups(1, 1, 1);
        Ok(())
    })?;
    let lines = polylines(gpu, &mut curves, &batch, 0.05)?;
    assert_eq!(lines[0].points.len(), 2);
    assert!(error(&arch(300.0)?, &lines[1]) <= 0.05);
    Ok(())
}

#[test]
fn parameter_ranges_hold_on_every_back_end_and_animate_without_an_upload() -> Result<()> {
    let mut random = Rng::with_seed(3);
    let shapes: Vec<Bezier<3>> = (0..60)
        .map(|i| random_rational(&mut random, 1 + i % 5, 900.0, [1.0, 3.0][i % 2]))
        .collect();
    let mut resident = tessellator().upload(&batch_of(&shapes))?;
    for (from, to) in [(0.0, 0.3), (0.1, 0.9), (0.7, 1.0), (0.4, 0.4), (1.0, 1.0)] {
        let mut batch = batch_of(&shapes);
        (0..60).try_for_each(|index| batch.set_range(index, from..=to))?;
        for backend in BACKENDS {
            for options in [Options::model(0.1), Options::uniform(1000)] {
                for (shape, line) in shapes.iter().zip(flatten(backend, &batch, &options)?) {
                    assert!(
                        (line.t[0] - from).abs() < 1e-7
                            && (line.t[line.t.len() - 1] - to).abs() < 1e-7
                    );
                    assert!(
                        error(shape, &line) <= 0.1,
                        "{backend:?} on {from}..={to} of {shape:?}"
                    );
                }
            }
        }
        resident.set_ranges(0, (0..60).map(|_| from..=to))?;
        let animated = polylines(tessellator(), &mut resident, &batch, 0.1)?;
        assert!(animated == tessellator().flatten(&batch, &Options::model(0.1))?);
    }
    Ok(())
}

#[test]
fn a_gap_in_a_chain_starts_a_new_polyline() -> Result<()> {
    let mut batch = Batch::new();
    batch.push_chain(&Chain::circle([0.0, 0.0], 1.0)?)?;
    batch.set_range(1, 0.0..=0.5)?;
    for backend in BACKENDS {
        let lines = flatten(backend, &batch, &Options::model(0.01))?;
        let spans: Vec<_> = lines
            .iter()
            .map(|line| (line.chain, line.t[0], line.t[line.t.len() - 1]))
            .collect();
        assert_eq!(spans, [(0, 0.0, 1.5), (0, 2.0, 4.0)]);
    }
    Ok(())
}

/// Lines, conics, cubics and a quintic, whose weights do not depend on the seed.
fn mixed_curves(seed: u64, count: usize, size: f64) -> Result<Vec<Bezier<2>>> {
    let mut random = Rng::with_seed(seed);
    let curve = |index: usize| {
        let degree = [1, 2, 3, 3, 3, 3, 5][index % 7];
        let points = Vec::from_iter((0..=degree).map(|_| [(); 2].map(|()| size * random.f64())));
        Bezier::rational(
            points,
            (0..=degree).map(|at| if (degree, at) == (2, 1) { 0.5 } else { 1.0 }),
        )
    };
    (0..count).map(curve).collect()
}

fn points_of(curves: &[Bezier<2>]) -> Vec<[f64; 2]> {
    curves.iter().flat_map(Bezier::points).collect()
}

#[test]
fn points_that_are_set_give_what_an_upload_of_them_does() -> Result<()> {
    let (gpu, count) = (cramped_tessellator(), 40_000);
    let about_zero = |curves: &[Bezier<2>]| {
        let mut batch = batch_of(curves);
        batch.set_origin([0.0; 3]).map(|()| batch)
    };
    let mut all = mixed_curves(1, count, 1.0)?;
    let mut curves = gpu.upload(&about_zero(&all)?)?;
    for (seed, range) in [(2, 0..count), (3, 5..30_011), (4, 777..779), (5, 9..9)] {
        all[range.clone()].clone_from_slice(&mixed_curves(seed, count, 2.0)?[range.clone()]);
        curves.set_points(range.clone(), &points_of(&all[range]))?;
        let batch = about_zero(&all)?;
        assert!(
            polylines(gpu, &mut curves, &batch, 0.1)?
                == gpu.flatten(&batch, &Options::model(0.1))?
        );
    }
    Ok(())
}

#[test]
fn a_frame_has_room_for_curves_that_have_all_just_grown() -> Result<()> {
    let (gpu, count, options) = (tessellator(), 10_000, Options::model(0.1));
    let mut curves = gpu.upload(&batch_of(&mixed_curves(1, count, 1.0)?))?;
    for size in [1.0, 30.0, 900.0] {
        curves.set_points(0..count, &points_of(&mixed_curves(2, count, size)?))?;
        let report = frame(gpu, |encoder| {
            curves.prepare(encoder, &options)?;
            curves.report(encoder)
        });
        assert!(report?.wait()?.fits(), "{size}");
    }
    Ok(())
}

#[test]
fn points_that_are_refused_are_named_and_change_nothing() -> Result<()> {
    let (gpu, all) = (tessellator(), mixed_curves(1, 3, 50.0)?);
    let batch = batch_of(&all);
    let mut curves = gpu.upload(&batch)?;
    let with = |value: f64| {
        let mut points = vec![[1.0; 2]; 9];
        points[6][1] = value;
        points
    };
    let refusals = [
        (
            curves.set_points(0..3, &with(f64::NAN)),
            "curve 2: control point 1 is not finite",
        ),
        (
            curves.set_points(0..3, &with(1e31)),
            "curve 2: invalid coordinates: control point 1,",
        ),
        (
            curves.set_points(0..2, &with(0.0)),
            "there are 9, but curves 0..2 have 5",
        ),
        (
            curves.set_points(0..4, &with(0.0)),
            "there is no curve 3 among 3",
        ),
        (
            curves.set_points(0..1, &[[0.0; 3]; 2]),
            "curve 0: invalid control points: they are 3D",
        ),
    ];
    for (refusal, expected) in refusals {
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert!(
        polylines(gpu, &mut curves, &batch, 0.1)? == gpu.flatten(&batch, &Options::model(0.1))?
    );
    Ok(())
}

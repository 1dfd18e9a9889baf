//! Stroking whole paths to triangles, two pixels wide, with butt caps and miter joins.

use std::hint::black_box;

use casteljau::curve::{Bezier, Chain};
use casteljau::gpu::Strokes;
use casteljau::style::{Cap, Join, Stroke};
use casteljau::{Batch, Options, cpu};
use lyon::tessellation::{
    BuffersBuilder, StrokeOptions, StrokeTessellator, StrokeVertex, VertexBuffers,
};

use crate::peers::lyon_path;
use crate::table::Row;
use crate::timing::{run_frame, stage_times};
use crate::workloads::{Input, random_cubics};
use crate::{Bench, Result, TOLERANCE};

const WIDTH: f64 = 2.0;
const DASHES: [f64; 2] = [12.0, 8.0];

/// A scene's paths are repeated until they have so many curves.
const CURVES: usize = 50_000;

type Path = Vec<Chain<2>>;

pub fn run(bench: &Bench) -> Result<()> {
    for input in bench.inputs() {
        compare(bench, &input.name, &repeated(input)?)?;
    }
    compare(bench, "random", &random_paths()?)
}

fn repeated(input: &Input) -> Result<Vec<Path>> {
    let mut paths: Vec<_> = input
        .paths()?
        .into_iter()
        .map(|(chains, _)| chains)
        .collect();
    // A path may be both filled and stroked.
    paths.dedup();
    let curves: usize = paths
        .iter()
        .flatten()
        .map(|chain| chain.segments().len())
        .sum();
    Ok(vec![paths; CURVES.div_ceil(curves.max(1))].concat())
}

/// Chains of eight cubics, with a corner at every joint.
fn random_paths() -> Result<Vec<Path>> {
    let path = |cubics: &[[[f64; 2]; 4]]| {
        let mut end = cubics[0][0];
        let joined = cubics
            .iter()
            .map(|&[_, b, c, d]| Bezier::new([std::mem::replace(&mut end, d), b, c, d]));
        Ok(vec![Chain::new(
            joined.collect::<casteljau::Result<Vec<_>>>()?,
        )?])
    };
    random_cubics(CURVES / 10, 1000.0)
        .chunks(8)
        .map(path)
        .collect()
}

fn compare(bench: &Bench, workload: &str, paths: &[Path]) -> Result<()> {
    let (gpu, options, mut batch) = (&bench.gpu, &Options::model(TOLERANCE), Batch::new());
    for path in paths {
        batch.push_path(path)?;
    }
    let solid = [Stroke::new(WIDTH)
        .with_cap(Cap::Butt)
        .with_join(Join::Miter)];
    let dashing = |every: usize| -> Result<Strokes> {
        let style = |path: usize| match (path + 1) % every {
            0 => solid[0].clone().with_dashes(DASHES),
            _ => solid[0].clone(),
        };
        Ok(gpu.upload_strokes(&batch, &Vec::from_iter((0..paths.len()).map(style)))?)
    };
    let mut strokes = [
        dashing(usize::MAX)?,
        dashing(usize::MAX)?,
        dashing(10)?,
        dashing(1)?,
    ];
    strokes[1].control_points(0)?;
    let mut counts = Vec::new();
    for own in &mut strokes {
        counts.push(own.fit(options)?.vertex_count() as f64);
    }

    let lyon_paths = paths
        .iter()
        .map(|path| lyon_path(path))
        .collect::<Result<Vec<_>>>()?;
    let lyon_options = StrokeOptions::tolerance(TOLERANCE as f32).with_line_width(WIDTH as f32);
    let mut tessellator = StrokeTessellator::new();
    let mut buffers = VertexBuffers::<lyon::math::Point, u32>::new();
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let on_cpu = || Ok(cpu::stroke(&batch, &solid, options).map(|meshes| drop(black_box(meshes)))?);
    let frame =
        |strokes: &mut Strokes| run_frame(gpu, |encoder| strokes.tessellate(encoder, options));
    let [still, edited, tenth, all] = &mut strokes;
    let [still, edited, tenth, all, threaded, single, lyon] = bench.medians([
        &mut || frame(still),
        &mut || frame(edited),
        &mut || frame(tenth),
        &mut || frame(all),
        &mut || on_cpu(),
        &mut || one_thread.install(on_cpu),
        &mut || {
            buffers.clear();
            for path in &lyon_paths {
                let position = |vertex: StrokeVertex<'_, '_>| vertex.position();
                let output = &mut BuffersBuilder::new(&mut buffers, position);
                tessellator.tessellate_path(path, &lyon_options, output)?;
            }
            black_box(&buffers);
            Ok(())
        },
    ])?;

    let row = |name, ours, theirs| Row::times(name, workload, ours, theirs);
    let on_gpu = [
        row("stroke-gpu/lyon", still, lyon).with("lyon's vertices", buffers.vertices.len() as f64),
        row("stroke-gpu-edited/still", edited, still),
        row("stroke-gpu-tenth-dashed/solid", tenth, still),
        row("stroke-gpu-dashed/solid", all, still),
    ];
    for ((row, strokes), count) in on_gpu.into_iter().zip(&mut strokes).zip(counts) {
        let stages = stage_times(gpu, |encoder| strokes.tessellate(encoder, options))?;
        bench
            .table
            .print(row.with("vertices", count).with_all(stages))?;
    }
    let meshes = cpu::stroke(&batch, &solid, options)?;
    let vertices: usize = meshes.iter().map(|mesh| mesh.vertices().len()).sum();
    bench
        .table
        .print(row("stroke-cpu/lyon", threaded, lyon).with("vertices", vertices as f64))?;
    bench
        .table
        .print(row("stroke-cpu-1-thread/lyon", single, lyon))
}

//! Filling a scene's paths as plain triangles.

use std::hint::black_box;

use casteljau::curve::Chain;
use casteljau::style::FillRule;
use casteljau::{Backend, Batch, Options, Polyline};
use lyon::tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::peers::lyon_path;
use crate::table::Row;
use crate::workloads::Input;
use crate::{Bench, Result, TOLERANCE};

type Path = (Vec<Chain<2>>, FillRule);

pub fn run(bench: &Bench) -> Result<()> {
    bench.inputs().try_for_each(|input| compare(bench, input))
}

/// Each side starts from its own kind of path, and ends with indexed triangles.
fn compare(bench: &Bench, input: &Input) -> Result<()> {
    let paths = filled_paths(input)?;
    if paths.is_empty() {
        return Ok(());
    }
    let mut batch = Batch::new();
    for (chains, _) in &paths {
        batch.push_path(chains)?;
    }
    let rules: Vec<_> = paths.iter().map(|(_, rule)| *rule).collect();
    let ours = || Ok(Backend::Cpu.triangulate(&batch, &rules, TOLERANCE)?);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;

    let lyon_paths: Vec<_> = paths.iter().map(lyon_fill).collect::<Result<_>>()?;
    let mut tessellator = FillTessellator::new();
    let mut buffers = VertexBuffers::<lyon::math::Point, u32>::new();
    let mut by_lyon = || {
        buffers.clear();
        for (path, options) in &lyon_paths {
            let position = |vertex: FillVertex<'_>| vertex.position();
            let output = &mut BuffersBuilder::new(&mut buffers, position);
            tessellator.tessellate_path(path, options, output)?;
        }
        Ok(())
    };
    let [threaded, single, lyon] = bench.medians([
        &mut || ours().map(|meshes| drop(black_box(meshes))),
        &mut || {
            one_thread
                .install(ours)
                .map(|meshes| drop(black_box(meshes)))
        },
        &mut by_lyon,
    ])?;
    let lines = Backend::Cpu.flatten(&batch, &Options::model(TOLERANCE))?;
    let [lyon_again, spade] = bench.medians([&mut by_lyon, &mut || by_spade(&paths, &lines)])?;

    let meshes = ours()?;
    let triangles: usize = meshes.iter().map(|mesh| mesh.triangles().len()).sum();
    let counts = [triangles, buffers.indices.len() / 3].map(|count| count as f64);
    let area = |corners: &[u32]| {
        let [a, b, c] = [0, 1, 2].map(|i| buffers.vertices[corners[i] as usize].to_f64());
        (b - a).cross(c - a).abs() / 2.0
    };
    let areas = [
        meshes.iter().map(|mesh| mesh.area()).sum(),
        buffers.indices.chunks(3).map(area).sum(),
    ];
    let name = &input.name;
    [
        Row::times("fill-mesh/lyon", name, threaded, lyon),
        Row::times("fill-mesh-1-thread/lyon", name, single, lyon),
        Row::times("spade-alone/lyon", name, spade, lyon_again),
        Row::new("fill-mesh-triangles/lyon", name, counts, "triangles"),
        Row::new("fill-mesh-area/lyon", name, areas, "px²"),
    ]
    .into_iter()
    .try_for_each(|row| bench.table.print(row))
}

fn filled_paths(input: &Input) -> Result<Vec<Path>> {
    let filled = input.paths()?.into_iter();
    Ok(filled
        .filter_map(|(chains, rule)| Some((chains, rule?)))
        .collect())
}

fn lyon_fill((chains, rule): &Path) -> Result<(lyon::path::Path, FillOptions)> {
    let options = match rule {
        FillRule::EvenOdd => FillOptions::even_odd(),
        _ => FillOptions::non_zero(),
    };
    Ok((lyon_path(chains)?, options.with_tolerance(TOLERANCE as f32)))
}

/// Only the triangulation of our polylines: a fill would also flatten, and pick the inner faces.
fn by_spade(paths: &[Path], lines: &[Polyline]) -> Result<()> {
    let mut lines = lines.iter();
    for (chains, _) in paths {
        let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        for line in lines.by_ref().take(chains.len()) {
            let vertices = line
                .points
                .iter()
                .map(|&[x, y, _]| mesh.insert(Point2::new(x, y)));
            let vertices = vertices.collect::<std::result::Result<Vec<_>, _>>()?;
            for (&from, &to) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
                if from != to {
                    mesh.add_constraint_and_split(from, to, |vertex| vertex);
                }
            }
        }
        black_box(mesh);
    }
    Ok(())
}

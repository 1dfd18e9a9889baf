//! Flattening cubics, beside the peers and beside a plain copy of the output.

use std::hint::black_box;

use casteljau::cpu::Flattener;
use casteljau::{Options, Topology};

use crate::peers::{Kurbo, Lyon, Peer, VelloCommon};
use crate::table::{Row, milliseconds};
use crate::timing::{run_frame, stage_times};
use crate::workloads::{Cubic, batch_of, random_cubics};
use crate::{Bench, Result, TOLERANCE};

/// Ours, in the order in which they are timed: strips, and then the default topology.
const CONTENDERS: [&str; 6] = [
    "cpu-1-thread",
    "cpu",
    "gpu",
    "cpu-1-thread-line-list",
    "cpu-line-list",
    "gpu-line-list",
];

/// The peers give each point of a polyline once, and so do strips.
pub fn strips() -> Options {
    Options::model(TOLERANCE).with_topology(Topology::Strips)
}

pub fn run(bench: &Bench) -> Result<()> {
    compare(bench, &bench.input.name, &bench.input.repeated(1_000_000))?;
    compare(bench, "random", &random_cubics(200_000, 1000.0))
}

fn compare(bench: &Bench, workload: &str, cubics: &[Cubic]) -> Result<()> {
    let (gpu, batch) = (&bench.gpu, batch_of(cubics)?);
    let line_list = Options::model(TOLERANCE);
    let (mut curves, mut listed) = (gpu.upload(&batch)?, gpu.upload(&batch)?);
    curves.fit(&strips())?;
    listed.fit(&line_list)?;
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let (mut alone, mut threaded) = (Flattener::new(), Flattener::new());
    let (mut alone_listed, mut threaded_listed) = (Flattener::new(), Flattener::new());
    let output = alone.flatten(&batch, &strips())?.to_vec();
    let mut copy = output.clone();
    let (mut kurbo, mut lyon, mut vello) = (
        Kurbo::new(cubics),
        Lyon::new(cubics),
        VelloCommon::new(cubics),
    );
    let flatten = |peer: &mut dyn FnMut()| {
        peer();
        Ok(())
    };

    let times = bench.medians([
        &mut || Ok(one_thread.install(|| alone.flatten(&batch, &strips()).map(drop))?),
        &mut || Ok(threaded.flatten(&batch, &strips()).map(drop)?),
        &mut || run_frame(gpu, |encoder| curves.flatten(encoder, &strips())),
        &mut || Ok(one_thread.install(|| alone_listed.flatten(&batch, &line_list).map(drop))?),
        &mut || Ok(threaded_listed.flatten(&batch, &line_list).map(drop)?),
        &mut || run_frame(gpu, |encoder| listed.flatten(encoder, &line_list)),
        &mut || flatten(&mut || kurbo.flatten()),
        &mut || flatten(&mut || lyon.flatten()),
        &mut || flatten(&mut || vello.flatten()),
        &mut || flatten(&mut || black_box(&mut copy).copy_from_slice(&output)),
    ])?;
    let [upload, readback] = bench.medians([
        &mut || run_frame(gpu, |_| gpu.upload(&batch)).map(drop),
        &mut || {
            Ok(run_frame(gpu, |encoder| curves.read(encoder))?
                .wait()
                .map(drop)?)
        },
    ])?;

    let [ours @ .., kurbo, lyon, vello, memcpy] = times;
    let row = |name: &str, ours, theirs| Row::times(name, workload, ours, theirs);
    for (contender, ours) in CONTENDERS.into_iter().zip(ours) {
        for (peer, theirs) in [("lyon", lyon), ("kurbo", kurbo), ("vello_common", vello)] {
            let name = format!("flatten-{contender}/{peer}");
            bench.table.print(row(&name, ours, theirs))?;
        }
    }
    let [_, cpu, on_gpu, ..] = ours;
    let stages = stage_times(gpu, |encoder| curves.flatten(encoder, &strips()))?;
    let copies = [
        row("flatten-cpu/memcpy", cpu, memcpy).with("vertices", output.len() as f64),
        row("flatten-gpu/memcpy", on_gpu, memcpy)
            .with_all(stages)
            .with("upload ms", milliseconds(upload))
            .with("readback ms", milliseconds(readback)),
    ];
    copies
        .into_iter()
        .try_for_each(|row| bench.table.print(row))
}

//! Meshing STEP solids, beside OpenCascade, which `opencascade.py` runs.

use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use casteljau::curve::Bounds;
use casteljau::{Backend, Body, Options, formats};

use crate::table::{Row, milliseconds};
use crate::timing::{run_frame, timed};
use crate::{Bench, Result};

const FOLDER: &str = env!("CARGO_MANIFEST_DIR");

/// The tolerance, as a share of a model's diagonal.
const SHARE: f64 = 1e-3;

/// Ours and theirs.
#[derive(Clone, Copy, Default)]
struct Figures {
    triangles: [usize; 2],
    meshing: [Duration; 2],
    with_reading: [Duration; 2],
    frame: Duration,
}

/// One process for all the runs, since it takes seconds to start.
struct Peer(Child, BufReader<ChildStdout>);

impl Peer {
    fn start() -> Result<Self> {
        let mut command = Command::new("python3");
        command.arg(Path::new(FOLDER).join("opencascade.py"));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let output = BufReader::new(child.stdout.take().ok_or("python3 has no output")?);
        Ok(Self(child, output))
    }

    /// The times to read a file and to mesh it, and its triangles.
    fn mesh(&mut self, path: &Path, tolerance: f64) -> Result<([Duration; 2], usize)> {
        const ENDED: &str = "OpenCascade gave no answer; is `cadquery-ocp` installed for python3?";
        let request = serde_json::json!([path, tolerance]);
        writeln!(self.0.stdin.as_mut().ok_or(ENDED)?, "{request}").map_err(|_| ENDED)?;
        // It prints its own complaints about a file in between.
        let mut lines = (&mut self.1).lines().map_while(std::result::Result::ok);
        let answer = lines.find_map(|line| serde_json::from_str::<(f64, f64, usize)>(&line).ok());
        let (reading, meshing, triangles) = answer.ok_or(ENDED)?;
        Ok(([reading, meshing].map(Duration::from_secs_f64), triangles))
    }
}

pub fn run(bench: &Bench) -> Result<()> {
    let sample = [PathBuf::from(FOLDER).join("../../examples/data/pillow-block.step")];
    let paths = if bench.solids.is_empty() {
        &sample[..]
    } else {
        &bench.solids
    };
    let (mut peer, mut all) = (Peer::start()?, Figures::default());
    for path in paths {
        let own = compare(bench, &mut peer, path)?;
        print(
            bench,
            &path.file_stem().unwrap_or_default().to_string_lossy(),
            own,
        )?;
        for side in 0..2 {
            all.triangles[side] += own.triangles[side];
            all.meshing[side] += own.meshing[side];
            all.with_reading[side] += own.with_reading[side];
        }
        all.frame += own.frame;
    }
    peer.0.wait()?;
    if paths.len() > 1 {
        print(bench, "all", all)
    } else {
        Ok(())
    }
}

/// Each side meshes a solid once, however often it is placed. Ours also writes out each instance.
fn compare(bench: &Bench, peer: &mut Peer, path: &Path) -> Result<Figures> {
    let bodies = formats::read(path)?.bodies;
    let bounds = bodies.iter().filter_map(Body::bounds).reduce(Bounds::union);
    let tolerance = SHARE
        * bounds
            .ok_or("the file has no solid")?
            .size()
            .into_iter()
            .fold(0.0, f64::hypot);
    let options = Options::model(tolerance);
    let is_first = |(index, body): &(usize, &Body)| {
        !bodies[..*index].iter().any(|other| other.shares_plan(body))
    };
    let solids = Vec::from_iter(
        bodies
            .iter()
            .enumerate()
            .filter(is_first)
            .map(|(_, body)| body.solid()),
    );
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut on_gpu = bench.gpu.upload_solids(&bodies)?;
    on_gpu.fit(&options)?;

    let (mut theirs, mut triangles) = ([Duration::ZERO; 2], [0; 2]);
    let [meshing, with_reading, frame, their_meshing, their_reading] =
        bench.medians_of(|contender| match contender {
            0 => {
                let copies = Vec::from_iter(solids.iter().map(|&solid| solid.clone()));
                one_thread.install(|| {
                    timed(|| {
                        black_box(Vec::from_iter(copies.into_iter().map(Body::salvaged)));
                        let meshes = Backend::Cpu.mesh_bodies(&bodies, &options)?;
                        triangles[0] = meshes.iter().map(|mesh| mesh.triangles.len()).sum();
                        Ok(())
                    })
                })
            }
            1 => one_thread.install(|| {
                timed(|| {
                    black_box(Backend::Cpu.mesh_bodies(&formats::read(path)?.bodies, &options)?);
                    Ok(())
                })
            }),
            2 => timed(|| run_frame(&bench.gpu, |encoder| on_gpu.tessellate(encoder, &options))),
            3 => {
                (theirs, triangles[1]) = peer.mesh(path, tolerance)?;
                Ok(theirs[1])
            }
            _ => Ok(theirs[0]),
        })?;
    Ok(Figures {
        triangles,
        meshing: [meshing, their_meshing],
        with_reading: [with_reading, their_reading + their_meshing],
        frame,
    })
}

fn print(bench: &Bench, workload: &str, figures: Figures) -> Result<()> {
    let Figures {
        triangles,
        meshing,
        with_reading,
        frame,
    } = figures;
    let row = |kind: &str, pair, unit| {
        Row::new(&format!("solid-{kind}/opencascade"), workload, pair, unit)
    };
    let rows = [
        row(
            "triangles",
            triangles.map(|count| count as f64),
            "triangles",
        ),
        row("cpu-1-thread", meshing.map(milliseconds), "ms"),
        row("with-reading", with_reading.map(milliseconds), "ms"),
        row("gpu-frame", [frame, meshing[1]].map(milliseconds), "ms"),
    ];
    rows.into_iter().try_for_each(|row| bench.table.print(row))
}

//! Times casteljau beside its peers, interleaved in one run.

mod canvas;
mod drawing;
mod export;
mod flatten;
mod frame;
mod general;
mod generated;
mod live;
mod meshes;
mod moving;
mod peers;
mod quality;
mod scaling;
mod solids;
mod stroke;
mod surface;
mod table;
mod timing;
mod vellos;
mod views;
mod workloads;

use std::path::PathBuf;
use std::process::ExitCode;

use casteljau::gpu::Tessellator;
use clap::Parser;

use crate::table::Table;
use crate::workloads::Input;

/// In pixels. `vello_common` has no other.
const TOLERANCE: f64 = 0.25;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// What every group of rows gets.
struct Bench {
    gpu: Tessellator,
    input: Input,
    /// More scenes, for the rows that take any.
    others: Vec<Input>,
    pictures: Option<PathBuf>,
    patches: Option<PathBuf>,
    solids: Vec<PathBuf>,
    /// Timed runs of each contender, of which the median counts.
    rounds: usize,
    table: Table,
}

impl Bench {
    fn inputs(&self) -> impl Iterator<Item = &Input> {
        [&self.input].into_iter().chain(&self.others)
    }
}

type Group = fn(&Bench) -> Result<()>;

const GROUPS: [(&str, Group); 14] = [
    ("quality", quality::run),
    ("flatten", flatten::run),
    ("stroke", stroke::run),
    ("moving", moving::run),
    ("meshes", meshes::run),
    ("frame", frame::compute),
    ("scenes", frame::strips),
    ("views", views::run),
    ("export", export::run),
    ("surface", surface::run),
    ("solids", solids::run),
    ("general", general::run),
    ("scaling", scaling::run),
    ("live", live::run),
];

/// Times casteljau beside its peers. Each ratio is ours over theirs, so lower is better.
#[derive(Parser)]
struct Args {
    /// SVG scenes, in place of a generated one. Only `stroke`, `meshes`, `scenes` and `export` use more than the first
    scenes: Vec<PathBuf>,
    /// A folder in which to save the pictures that the `scenes` rows compare
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
    /// A file of patches to tessellate, besides the generated ones
    #[arg(long, value_name = "FILE")]
    patches: Option<PathBuf>,
    /// STEP files to mesh, in place of the sample. The peer needs `pip install cadquery-ocp`
    #[arg(long, value_name = "FILE", num_args = 1..)]
    solids: Vec<PathBuf>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Run only these groups of rows
    #[arg(long, value_delimiter = ',', value_parser = GROUPS.map(|(name, _)| name))]
    only: Vec<String>,
    /// Timed runs of each contender
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Be one side of the `export` rows
    #[arg(long, hide = true)]
    export_with: Option<export::Exporter>,
}

fn run(args: &Args) -> Result<()> {
    if let Some(exporter) = args.export_with {
        return export::child(exporter, &args.scenes);
    }
    let mut inputs = args.scenes.iter().map(|path| Input::read(path));
    let input = inputs.next().unwrap_or_else(Input::generated)?;
    if !input.has_cubics() {
        return Err("the first scene has no cubics to time".into());
    }
    let bench = Bench {
        input,
        others: inputs.collect::<Result<_>>()?,
        pictures: args.pictures.clone(),
        patches: args.patches.clone(),
        solids: args.solids.clone(),
        gpu: Tessellator::headless()?,
        rounds: args.rounds.into(),
        table: Table::new(args.json),
    };
    let adapter = bench.gpu.device().adapter_info();
    let threads = rayon::current_num_threads();
    eprintln!("{} on {}, {threads} threads", adapter.name, adapter.backend);
    if adapter.device_type == casteljau::wgpu::DeviceType::Cpu {
        eprintln!("This is a software adapter: its times are no measure of a GPU.");
    }
    bench.table.print_header()?;
    for (name, group) in GROUPS {
        if args.only.is_empty() || args.only.iter().any(|wanted| wanted == name) {
            group(&bench).map_err(|error| format!("{name}: {error}"))?;
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

//! An SVG file to a PNG file, each as its command line does it, in a process of its own.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use casteljau::formats;
use casteljau::render::{Export, image};
use resvg::{tiny_skia, usvg};

use crate::table::{Row, milliseconds};
use crate::timing::{median, timed};
use crate::{Bench, Result, generated};

const WIDTH: u32 = 1024;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Exporter {
    Casteljau,
    Resvg,
}

/// What a process says of its export: the nanoseconds in which it read, rasterised and encoded, the
/// bytes of the PNG, and the most KiB that it held, or 0 where the system does not tell.
type Account = [u64; 5];

pub fn run(bench: &Bench) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("scene.svg");
    let made = [
        ("roads", generated::roads()?),
        ("30000 blobs", generated::blobs(30_000, 2.0..12.0, 0.1)?),
        ("300000 blobs", generated::blobs(300_000, 1.0..4.0, 0.1)?),
    ];
    let given = bench
        .inputs()
        .map(|input| (input.name.as_str(), &input.svg));
    for (name, svg) in given.chain(made.iter().map(|(name, svg)| (*name, svg))) {
        std::fs::write(&file, svg)?;
        compare(bench, name, &file)?;
    }
    Ok(())
}

fn compare(bench: &Bench, workload: &str, file: &Path) -> Result<()> {
    let mut accounts = [Vec::<Account>::new(), Vec::new()];
    let [ours, theirs] = bench.medians_of(|side| {
        timed(|| {
            let mut command = Command::new(std::env::current_exe()?);
            let output = command
                .args(["--export-with", ["casteljau", "resvg"][side]])
                .arg(file)
                .output()?;
            if !output.status.success() {
                return Err(String::from_utf8_lossy(&output.stderr).into());
            }
            accounts[side].push(serde_json::from_slice(&output.stdout)?);
            Ok(())
        })
    })?;
    let times = |stage: usize| {
        let own = |accounts: &Vec<Account>| {
            median(
                accounts
                    .iter()
                    .map(|own| Duration::from_nanos(own[stage]))
                    .collect(),
            )
        };
        accounts.each_ref().map(own)
    };
    let most = |field: usize| {
        accounts
            .each_ref()
            .map(|all| all.iter().map(|own| own[field]).max().unwrap_or(0) as f64)
    };
    let row = |name, [ours, theirs]: [Duration; 2]| Row::times(name, workload, ours, theirs);
    let ([read, their_read], [bytes, their_bytes]) = (times(0).map(milliseconds), most(3));
    bench.table.print(
        row("export/resvg", [ours, theirs])
            .with("reading ms", read)
            .with("resvg's", their_read),
    )?;
    bench.table.print(row("export-raster/resvg", times(1)))?;
    bench.table.print(
        row("export-png/resvg", times(2))
            .with("bytes", bytes)
            .with("resvg's", their_bytes),
    )?;
    let memory = most(4).map(|kibibytes| kibibytes / 1024.0);
    match memory[1] > 0.0 {
        true => bench
            .table
            .print(Row::new("export-memory/resvg", workload, memory, "MiB")),
        false => Ok(()),
    }
}

/// Writes the picture beside its file, and prints the account.
pub fn child(exporter: Exporter, files: &[PathBuf]) -> Result<()> {
    let [file] = files else {
        return Err("--export-with takes one file".into());
    };
    let (mut start, mut laps) = (Instant::now(), Vec::new());
    let mut lap = || {
        laps.push(
            std::mem::replace(&mut start, Instant::now())
                .elapsed()
                .as_nanos() as u64,
        )
    };
    let size = |[width, height]: [f64; 2]| {
        [
            WIDTH,
            (f64::from(WIDTH) * height / width).round().max(1.0) as u32,
        ]
    };
    let mut png = Vec::new();
    match exporter {
        Exporter::Casteljau => {
            let scene = formats::read(file)?.scene.ok_or("no picture")?;
            lap();
            let camera = scene.camera(size(scene.size().ok_or("no size")?))?;
            let picture = Export::new().render(&scene, &camera)?;
            lap();
            picture.write_to(&mut Cursor::new(&mut png), image::ImageFormat::Png)?;
            lap();
        }
        Exporter::Resvg => {
            let tree = usvg::Tree::from_data(
                &std::fs::read(file)?,
                &Default::default(),
                &Default::default(),
            )?;
            lap();
            let [width, height] = size([tree.size().width(), tree.size().height()].map(f64::from));
            let mut pixmap = tiny_skia::Pixmap::new(width, height).ok_or("no pixels")?;
            let scale = width as f32 / tree.size().width();
            resvg::render(
                &tree,
                tiny_skia::Transform::from_scale(scale, scale),
                &mut pixmap.as_mut(),
            );
            lap();
            png = pixmap.encode_png()?;
            lap();
        }
    }
    std::fs::write(file.with_extension(format!("{exporter:?}.png")), &png)?;
    laps.extend([png.len() as u64, peak_kibibytes().unwrap_or(0)]);
    println!("{laps:?}");
    Ok(())
}

fn peak_kibibytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let (_, rest) = status.split_once("VmHWM:")?;
    rest.split_whitespace().next()?.parse().ok()
}

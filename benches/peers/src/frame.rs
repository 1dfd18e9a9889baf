//! Frames of whole scenes: ours at 4 samples, beside each of Vello's renderers.

use casteljau::Camera;
use casteljau::render::image::{RgbaImage, imageops};
use kurbo::{Affine, Vec2};

use crate::canvas::{Canvas, Lap};
use crate::table::{Row, milliseconds};
use crate::timing::stage_times;
use crate::vellos::{Compute, Device, Strips};
use crate::workloads::Input;
use crate::{Bench, Result, drawing, generated};

const WIDTH: u32 = 1024;

/// Untimed frames, in which pipelines are built and buffers come to their size.
const FIRST_FRAMES: usize = 3;

/// Frames of the journey that are far apart.
const JUMPS: [usize; 7] = [0, 18, 6, 24, 12, 30, 15];

/// Pictures are compared in squares of this side, since the two anti-alias differently.
const BLUR: u32 = 4;
/// The most that they may differ on average, as a share of the peer's paint.
const MOST_DIFFERENCE: f64 = 0.12;

pub fn compute(bench: &Bench) -> Result<()> {
    let (input, device) = (&bench.input, Device::beside(&bench.gpu)?);
    let (size, (camera, view)) = (input.viewport(WIDTH), view(input, 0)?);
    let canvas = Canvas::new(&bench.gpu, size);
    let mut renderer = canvas.renderer(&input.scene)?;
    let mut vello = Compute::new(&device, size, &drawing::from_svg(&input.svg)?, view)?;
    renderer.fit(&camera)?;
    let [ours, theirs] = bench.medians([
        &mut || canvas.draw(&mut renderer, &camera).map(drop),
        &mut || vello.draw(),
    ])?;
    (bench.table).print(Row::times("frame-gpu/vello", &input.name, ours, theirs))
}

pub fn strips(bench: &Bench) -> Result<()> {
    let device = Device::beside(&bench.gpu)?;
    let made = [
        Input::from_svg("roads", generated::roads()?)?,
        Input::from_svg("30000 blobs", generated::blobs(30_000, 2.0..12.0, 0.1)?)?,
    ];
    let mut logarithms = Vec::new();
    for input in bench.inputs().chain(&made) {
        let ratio = compare(bench, &device, input);
        logarithms.push(ratio.map_err(|e| format!("{}: {e}", input.name))?.ln());
    }
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    let name = "frame-gpu/vello_gpu";
    (bench.table).print(Row::new(name, "geometric mean", [mean.exp(), 1.0], ""))
}

/// Each frame is 2% nearer than the last, and a little to one side.
fn view(input: &Input, frame: usize) -> Result<(Camera, Affine)> {
    let (size, step) = (input.viewport(WIDTH), frame as f64);
    let pixels = Vec2::new(size[0].into(), size[1].into());
    let view = Affine::translate(0.5 * pixels + step * Vec2::new(2.3, 1.1))
        * Affine::scale(1.02f64.powf(step))
        * Affine::translate(-0.5 * pixels)
        * Affine::scale(pixels.x / input.width);
    let [min, max] = [Vec2::ZERO, pixels].map(|corner| view.inverse() * corner.to_point());
    let camera = Camera::rectangle([min.x, min.y], [max.x, max.y], size)?;
    Ok((camera, view))
}

/// Means are taken, so that a frame that stalls now and then counts.
fn compare(bench: &Bench, device: &Device, input: &Input) -> Result<f64> {
    let (size, calls) = (input.viewport(WIDTH), drawing::from_svg(&input.svg)?);
    let (canvas, mut vello) = (Canvas::new(&bench.gpu, size), Strips::new(device, size)?);
    let mut renderer = canvas.renderer(&input.scene)?;
    let (mut ours, mut theirs, mut worst, mut draws) = (Vec::new(), Vec::new(), 0f64, 0);
    let frames = FIRST_FRAMES + 4 * bench.rounds;
    for frame in 0..frames {
        let (camera, view) = view(input, frame)?;
        ours.push(canvas.draw(&mut renderer, &camera)?);
        theirs.push(vello.draw(&calls, view)?);
        draws = draws.max(renderer.draw_count());
        if frame == FIRST_FRAMES || frame + 1 == frames {
            renderer.last_report().ok_or("no report came")?.check()?;
            let pictures = [canvas.picture()?, vello.picture()?];
            if let Some(folder) = &bench.pictures {
                std::fs::create_dir_all(folder)?;
                for (picture, by) in pictures.iter().zip(["casteljau", "vello_gpu"]) {
                    picture.save(folder.join(format!("{}-{frame}-{by}.png", input.name)))?;
                }
            }
            worst = worst.max(difference(&pictures));
        }
    }
    if worst > MOST_DIFFERENCE {
        return Err(format!("the pictures differ by {worst:.2} of their paint").into());
    }
    let [ours, theirs] = [ours, theirs].map(|laps| Lap::mean(&laps[FIRST_FRAMES..]));
    // No tessellation serves two of these, so each frame has its own.
    let mut jumps = [Vec::new(), Vec::new()];
    for frame in 0..bench.rounds {
        let (camera, view) = view(input, JUMPS[frame % JUMPS.len()])?;
        jumps[0].push(canvas.draw(&mut renderer, &camera)?);
        jumps[1].push(vello.draw(&calls, view)?);
    }
    let jumps = jumps.map(|laps| Lap::mean(&laps).whole);
    let (camera, _) = view(input, frames / 2)?;
    let stages = stage_times(&bench.gpu, |encoder| renderer.prepare(encoder, &camera))?;
    let row = Row::times("frame-gpu/vello_gpu", &input.name, ours.whole, theirs.whole);
    let row = row.with("draws", draws as f64).with("difference", worst);
    bench.table.print(row.with_all(stages))?;
    let name = "calling-thread/vello_gpu";
    (bench.table).print(Row::times(name, &input.name, ours.calling, theirs.calling))?;
    (bench.table).print(Row::times(
        "jumping-frame/vello_gpu",
        &input.name,
        jumps[0],
        jumps[1],
    ))?;
    Ok(milliseconds(ours.whole) / milliseconds(theirs.whole))
}

fn difference(pictures: &[RgbaImage; 2]) -> f64 {
    let [ours, theirs] = pictures.each_ref().map(|picture| {
        let [width, height] = [picture.width(), picture.height()].map(|side| side.div_ceil(BLUR));
        imageops::thumbnail(picture, width, height)
    });
    let pairs = ours.iter().zip(theirs.iter());
    let apart: f64 = pairs.map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    apart / theirs.iter().copied().map(f64::from).sum::<f64>().max(1.0)
}

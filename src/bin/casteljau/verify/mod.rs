//! Runs each stage on one device, and measures its output against the true geometry.
//!
//! Every measure is in tolerances. Output that is malformed counts as infinitely far off.

mod curves;
mod regions;
mod surfaces;

use casteljau::gpu::{Pending, Tessellator};
use casteljau::{Result, wgpu};

/// The models are about 100 units across.
const TOLERANCE: f64 = 0.05;

type Point = [f64; 3];

/// Runs a stage, and gives its worst error.
type Check = fn(&Tessellator) -> Result<f64>;

pub const CHECKS: [(&str, Check); 12] = [
    ("polynomial curves", curves::polynomial),
    ("rational curves", curves::rational),
    ("high-degree curves", curves::high_degree),
    ("curves in perspective", curves::in_perspective),
    ("uniform steps", curves::uniform),
    ("evaluation", curves::evaluation),
    ("solid strokes", regions::solid_strokes),
    ("dashed strokes", regions::dashed_strokes),
    ("fills", regions::fills),
    ("cubic surfaces", surfaces::cubic),
    ("high-degree surfaces", surfaces::high_degree),
    ("solids", surfaces::solid),
];

/// Whether an outcome keeps the guarantee, and its columns in the listing.
pub fn verdict(outcome: &Result<f64>) -> (bool, String) {
    match outcome {
        Ok(error) if *error <= 1.0 => (true, format!("{error:.3}\tok")),
        Ok(error) => (false, format!("{error:.3}\tFAILED")),
        Err(error) => {
            let message = error.to_string();
            let words: Vec<_> = message.split_whitespace().collect();
            (false, format!("-\tFAILED: {}", words.join(" ")))
        }
    }
}

/// Submits what `record` records, and waits for the value that it asks for.
fn fetch<T>(
    tessellator: &Tessellator,
    record: impl FnOnce(&mut wgpu::CommandEncoder) -> Result<Pending<T>>,
) -> Result<T> {
    let mut encoder = (tessellator.device()).create_command_encoder(&Default::default());
    let pending = record(&mut encoder)?;
    tessellator.queue().submit([encoder.finish()]);
    pending.wait()
}

/// The largest of some distances, in tolerances.
fn worst(distances: impl IntoIterator<Item = f64>) -> f64 {
    let counted = |distance: f64| {
        if distance.is_nan() {
            f64::INFINITY
        } else {
            distance
        }
    };
    distances.into_iter().map(counted).fold(0.0, f64::max) / TOLERANCE
}

fn between(a: Point, b: Point, share: f64) -> Point {
    [0, 1, 2].map(|axis| a[axis] + (b[axis] - a[axis]) * share)
}

fn distance(a: Point, b: Point) -> f64 {
    (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>().sqrt()
}

fn distance_to_segment(point: Point, a: Point, b: Point) -> f64 {
    let reach = |to: Point| (0..3).map(|k| (to[k] - a[k]) * (b[k] - a[k])).sum::<f64>();
    let share = reach(point) / reach(b).max(f64::MIN_POSITIVE);
    distance(point, between(a, b, share.clamp(0.0, 1.0)))
}

/// Twice the signed area of a triangle in the xy plane.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// A position from the GPU, in model coordinates.
fn placed(origin: Point, position: [f32; 3]) -> Point {
    [0, 1, 2].map(|axis| origin[axis] + f64::from(position[axis]))
}

#[test]
fn only_an_error_of_one_tolerance_or_less_passes() {
    assert_eq!(verdict(&Ok(1.0)), (true, "1.000\tok".into()));
    assert_eq!(verdict(&Ok(1.25)), (false, "1.250\tFAILED".into()));
    assert!(!verdict(&Ok(worst([0.0, f64::NAN]))).0);
    assert!(!verdict(&Err(casteljau::Error::NoPoints)).0);
}

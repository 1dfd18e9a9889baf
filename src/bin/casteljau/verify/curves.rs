//! Flattening with each certificate, and evaluation.

use casteljau::curve::Bezier;
use casteljau::gpu::{Sample, Site, Tessellator};
use casteljau::{Batch, Camera, Options, Polyline, Result};

use super::{Point, TOLERANCE, distance, distance_to_segment, fetch, placed, worst};

const SAMPLES_PER_SEGMENT: u32 = 16;
const HIGH_DEGREES: [usize; 4] = [4, 7, 13, 32];

/// Several curves of each degree, whose weights differ by up to a factor of `spread`.
fn scattered(degrees: &[usize], spread: f64) -> Result<Vec<Bezier<3>>> {
    // The squares of whole numbers, times an irrational one, have fractions that look random.
    let mut count = 0.0;
    let mut next = || {
        count += 1.0;
        (count * count * std::f64::consts::SQRT_2).fract()
    };
    let curve = |degree: usize| {
        let points: Vec<_> = (0..=degree)
            .map(|_| [(); 3].map(|_| 100.0 * next()))
            .collect();
        Bezier::rational(points, (0..=degree).map(|_| spread.powf(next())))
    };
    degrees.repeat(8).into_iter().map(curve).collect()
}

fn batch_of(curves: &[Bezier<3>]) -> Result<Batch> {
    let mut batch = Batch::new();
    for curve in curves {
        batch.push(curve)?;
    }
    Ok(batch)
}

/// The worst error of the vertices, and of `samples` points between each two, as `view` shows them.
fn error(
    curves: &[Bezier<3>],
    lines: &[Polyline],
    samples: u32,
    view: impl Fn(Point) -> Point,
) -> f64 {
    let is_whole = |line: &Polyline| {
        line.t.is_sorted() && (line.t.first(), line.t.last()) == (Some(&0.0), Some(&1.0))
    };
    if lines.len() != curves.len() || !lines.iter().all(is_whole) {
        return f64::INFINITY;
    }
    let mut distances = Vec::new();
    for (curve, line) in curves.iter().zip(lines) {
        let points: Vec<_> = line.points.iter().map(|point| view(*point)).collect();
        let exact = |t| view(curve.point(t));
        distances
            .extend((points.iter().zip(&line.t)).map(|(point, t)| distance(*point, exact(*t))));
        for (ends, t) in points.windows(2).zip(line.t.windows(2)) {
            let at = |i| t[0] + (t[1] - t[0]) * f64::from(i) / f64::from(samples + 1);
            distances
                .extend((1..=samples).map(|i| distance_to_segment(exact(at(i)), ends[0], ends[1])));
        }
    }
    worst(distances)
}

fn in_model_units(tessellator: &Tessellator, curves: &[Bezier<3>]) -> Result<f64> {
    let lines = tessellator.flatten(&batch_of(curves)?, &Options::model(TOLERANCE))?;
    Ok(error(curves, &lines, SAMPLES_PER_SEGMENT, |point| point))
}

pub fn polynomial(tessellator: &Tessellator) -> Result<f64> {
    in_model_units(tessellator, &scattered(&[1, 2, 3], 1.0)?)
}

pub fn rational(tessellator: &Tessellator) -> Result<f64> {
    in_model_units(tessellator, &scattered(&[1, 2, 3], 20.0)?)
}

pub fn high_degree(tessellator: &Tessellator) -> Result<f64> {
    in_model_units(tessellator, &scattered(&HIGH_DEGREES, 4.0)?)
}

pub fn in_perspective(tessellator: &Tessellator) -> Result<f64> {
    // All of the curves are in view.
    let (eye, up) = ([200.0, -100.0, 150.0], [0.0, 0.0, 1.0]);
    let camera = Camera::look_at(eye, [50.0; 3], up, 1.0, 10.0..1000.0, [256; 2])?;
    let pixel = |point| {
        camera
            .project(point)
            .map_or([f64::NAN; 3], |[x, y]| [x, y, 0.0])
    };
    let curves = scattered(&[1, 2, 3], 1.0)?;
    let lines = tessellator.flatten(&batch_of(&curves)?, &Options::camera(TOLERANCE, &camera))?;
    Ok(error(&curves, &lines, SAMPLES_PER_SEGMENT, pixel))
}

/// Only the vertices are promised.
pub fn uniform(tessellator: &Tessellator) -> Result<f64> {
    const STEPS: u32 = 7;
    let curves = scattered(&[1, 2, 3], 1.0)?;
    let mut lines = tessellator.flatten(&batch_of(&curves)?, &Options::uniform(STEPS))?;
    for line in &mut lines {
        if line.points.len() != STEPS as usize + 1 {
            return Ok(f64::INFINITY);
        }
        line.t = (0..=STEPS)
            .map(|i| f64::from(i) / f64::from(STEPS))
            .collect();
    }
    Ok(error(&curves, &lines, 0, |point| point))
}

/// A derivative's error counts as a distance, and so does a tangent's over the models' size.
pub fn evaluation(tessellator: &Tessellator) -> Result<f64> {
    let curves = [scattered(&[1, 2, 3], 4.0)?, scattered(&HIGH_DEGREES, 4.0)?].concat();
    let resident = tessellator.upload(&batch_of(&curves)?)?;
    let on = |curve| [0.0, 0.3, 0.5, 0.9, 1.0].map(|t| Site { curve, t });
    let sites: Vec<_> = (0..curves.len() as u32).flat_map(on).collect();
    let samples = resident.samples(&sites)?;
    let found = fetch(tessellator, |encoder| {
        samples.evaluate(encoder)?;
        samples.read(encoder)
    })?;
    let errors = |(site, sample): (&Site, Sample)| {
        let (curve, t) = (&curves[site.curve as usize], f64::from(site.t));
        [
            distance(placed(resident.origin(), sample.position), curve.point(t)),
            distance(sample.derivative.map(f64::from), curve.derivative(t)),
            100.0
                * distance(
                    sample.tangent.map(f64::from),
                    curve.tangent(t).unwrap_or_default(),
                ),
        ]
    };
    Ok(worst(sites.iter().zip(found).flat_map(errors)))
}

#[test]
fn a_coarse_short_or_misplaced_polyline_is_caught() -> Result<()> {
    let curves = scattered(&[3], 4.0)?;
    let batch = batch_of(&curves)?;
    let flattened = |tolerance| casteljau::Backend::Cpu.flatten(&batch, &Options::model(tolerance));
    let measure = |lines: &[Polyline]| error(&curves, lines, SAMPLES_PER_SEGMENT, |point| point);
    let mut lines = flattened(TOLERANCE)?;
    assert!(measure(&lines) <= 1.0);
    assert!(measure(&flattened(1.2 * TOLERANCE)?) > 1.0);
    assert!(measure(&lines[1..]) > 1.0);
    lines[2].points[3][1] += 1.1 * TOLERANCE;
    assert!(measure(&lines) > 1.0);
    Ok(())
}

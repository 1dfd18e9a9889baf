//! Strokes on both routes, and fills. A point that is wrongly in or out of the triangles errs by
//! its distance from the true outline.

use casteljau::curve::{Bezier, Chain};
use casteljau::gpu::Tessellator;
use casteljau::style::{Cap, Join, Stroke};
use casteljau::{Backend, Batch, Options, Result, StrokeMesh};

use super::{Point, TOLERANCE, between, distance, distance_to_segment, fetch, placed, turn, worst};

const RADIUS: f64 = 4.0;
const DASHES: [f64; 2] = [23.0, 14.0];

/// A path with corners, a loop, and a bend that is tighter than the stroke.
fn path() -> Result<Batch> {
    let mut batch = Batch::new();
    batch.push_chain(&Chain::new([
        Bezier::new([[3.0, 7.0], [130.0, 71.0], [-30.0, 83.0], [91.0, 5.0]])?,
        Bezier::new([[91.0, 5.0], [103.0, 61.0]])?,
        Bezier::new([[103.0, 61.0], [60.0, 170.0], [83.0, 60.0]])?,
    ])?)?;
    Ok(batch)
}

/// The path as a polyline so fine that it stands for the curves.
fn traced(batch: &Batch) -> Result<Vec<Point>> {
    let lines = Backend::Reference.flatten(batch, &Options::model(TOLERANCE / 200.0))?;
    Ok(lines.into_iter().flat_map(|line| line.points).collect())
}

/// The segments of a polyline that a pattern of one dash and one gap inks.
fn inked(line: &[Point], [dash, gap]: [f64; 2]) -> Vec<[Point; 2]> {
    let (mut segments, mut start) = (Vec::new(), 0.0);
    for ends in line.windows(2) {
        let length = distance(ends[0], ends[1]);
        let periods = [start, start + length].map(|along: f64| (along / (dash + gap)) as u32);
        for period in periods[0]..=periods[1] {
            let from = f64::from(period) * (dash + gap) - start;
            let [from, to] = [from.max(0.0), (from + dash).min(length)];
            if from < to {
                segments.push([from, to].map(|along| between(ends[0], ends[1], along / length)));
            }
        }
        start += length;
    }
    segments
}

/// A lattice over the model, and close rows of points across the outline at `radius` from a line.
fn probes(line: &[Point], radius: f64) -> Vec<Point> {
    let coordinate = |index: u32| 2.9 * f64::from(index) - 10.1;
    let lattice = (0..48 * 48).map(|i| [coordinate(i % 48), coordinate(i / 48), 0.0]);
    let across = |ends: &[Point]| {
        let [a, b] = [ends[0], ends[1]];
        let [x, y, _] = between(a, b, 0.5);
        (-12..12).flat_map(move |i| {
            let offset = (radius + (f64::from(i) + 0.5) * TOLERANCE / 8.0) / distance(a, b);
            [offset, -offset].map(|s| [x + s * (b[1] - a[1]), y + s * (a[0] - b[0]), 0.0])
        })
    };
    lattice
        .chain(
            line.windows(2)
                .step_by(line.len() / 150 + 1)
                .flat_map(across),
        )
        .collect()
}

fn distance_to(segments: &[[Point; 2]], point: Point) -> f64 {
    let distances = segments
        .iter()
        .map(|[a, b]| distance_to_segment(point, *a, *b));
    distances.fold(f64::INFINITY, f64::min)
}

/// 1 inside an anticlockwise triangle, -1 inside a clockwise one, and else 0.
fn winding([a, b, c]: [Point; 3], point: Point) -> i32 {
    let turns = [turn(a, b, point), turn(b, c, point), turn(c, a, point)];
    i32::from(turns.iter().all(|turn| *turn > 0.0))
        - i32::from(turns.iter().all(|turn| *turn < 0.0))
}

fn round_stroke() -> Stroke {
    Stroke::new(2.0 * RADIUS)
        .with_cap(Cap::Round)
        .with_join(Join::Round)
}

/// With round caps and joins, a stroke is all that is within its radius of what is inked.
fn stroke_error(meshes: &[StrokeMesh], line: &[Point], dashes: [f64; 2]) -> f64 {
    let triangles = meshes.iter().flat_map(StrokeMesh::triangles);
    let triangles: Vec<_> = triangles
        .map(|corners| corners.map(|corner| corner.position))
        .collect();
    let inked = inked(line, dashes);
    let outside = |point| distance_to(&inked, point) - RADIUS;
    let error = |point| match triangles
        .iter()
        .any(|corners| winding(*corners, point) != 0)
    {
        true => outside(point),
        false => -outside(point),
    };
    let corners = triangles.iter().flatten().map(|corner| outside(*corner));
    worst(probes(line, RADIUS).into_iter().map(error).chain(corners))
}

pub fn solid_strokes(tessellator: &Tessellator) -> Result<f64> {
    let batch = path()?;
    let meshes = tessellator.stroke(&batch, &[round_stroke()], &Options::model(TOLERANCE))?;
    Ok(stroke_error(&meshes, &traced(&batch)?, [f64::MAX, 0.0]))
}

pub fn dashed_strokes(tessellator: &Tessellator) -> Result<f64> {
    let (batch, style) = (path()?, round_stroke().with_dashes(DASHES));
    let meshes = tessellator.stroke(&batch, &[style], &Options::model(TOLERANCE))?;
    Ok(stroke_error(&meshes, &traced(&batch)?, DASHES))
}

fn fan(line: &[Point]) -> Vec<[Point; 3]> {
    line.windows(2)
        .map(|ends| [line[0], ends[0], ends[1]])
        .collect()
}

fn fill_error(triangles: &[[Point; 3]], line: &[Point]) -> f64 {
    let closed = line.iter().zip(line.iter().cycle().skip(1));
    let outline: Vec<_> = closed.map(|(a, b)| [*a, *b]).collect();
    let exact = fan(line);
    let is_wrong = |point: &Point| {
        let total = |all: &[[Point; 3]]| all.iter().map(|one| winding(*one, *point)).sum::<i32>();
        total(triangles) != total(&exact)
    };
    let wrong = probes(line, 0.0).into_iter().filter(is_wrong);
    let corners = triangles.iter().flatten().copied();
    worst(
        wrong
            .chain(corners)
            .map(|point| distance_to(&outline, point)),
    )
}

pub fn fills(tessellator: &Tessellator) -> Result<f64> {
    let batch = path()?;
    let mut fills = tessellator.upload_fills(&batch)?;
    fills.fit(&Options::model(TOLERANCE))?;
    let found = fetch(tessellator, |encoder| fills.read(encoder))?;
    let corner = |index: u32| match found.vertices.get(index as usize) {
        Some(vertex) => placed(fills.origin(), vertex.position),
        None => [f64::NAN; 3],
    };
    let triangles: Vec<_> = found
        .triangles
        .iter()
        .map(|indices| indices.map(corner))
        .collect();
    Ok(fill_error(&triangles, &traced(&batch)?))
}

#[test]
fn a_stroke_of_the_wrong_width_or_pattern_is_caught() -> Result<()> {
    let (batch, dashed) = (path()?, round_stroke().with_dashes(DASHES));
    let measure = |style: Stroke| -> Result<f64> {
        let meshes = Backend::Cpu.stroke(&batch, &[style], &Options::model(TOLERANCE / 4.0))?;
        Ok(stroke_error(&meshes, &traced(&batch)?, DASHES))
    };
    assert!(measure(dashed.clone())? <= 0.3);
    for excess in [-1.4 * TOLERANCE, 1.4 * TOLERANCE] {
        assert!(measure(dashed.clone().with_width(2.0 * (RADIUS + excess)))? > 1.0);
    }
    assert!(measure(dashed.with_dash_offset(1.4 * TOLERANCE))? > 1.0);
    Ok(())
}

#[test]
fn a_coarse_or_incomplete_fill_is_caught() -> Result<()> {
    let (batch, line) = (path()?, traced(&path()?)?);
    let filled = |tolerance| -> Result<_> {
        Ok(fan(&Backend::Cpu
            .flatten(&batch, &Options::model(tolerance))?[0]
            .points))
    };
    let triangles = filled(TOLERANCE)?;
    assert!(fill_error(&triangles, &line) <= 1.0);
    assert!(fill_error(&triangles[..triangles.len() - 1], &line) > 1.0);
    assert!(fill_error(&filled(1.5 * TOLERANCE)?, &line) > 1.0);
    Ok(())
}

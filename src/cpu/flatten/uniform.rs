//! Equal steps of the parameter, with one step in each lane.

use fearless_simd::{dispatch, prelude::*};
use rayon::prelude::*;

use super::hull::Polygons;
use super::job::Job;
use crate::Vertex;

const VERTICES_PER_TASK: usize = 1 << 14;

pub(super) fn vertices_per_curve(job: &Job<'_>, steps: u32) -> usize {
    if job.line_list {
        2 * steps as usize
    } else {
        steps as usize + 1
    }
}

pub(super) fn write(job: &Job<'_>, steps: u32, vertices: &mut [Vertex]) {
    let each = vertices_per_curve(job, steps);
    let tasks = vertices.par_chunks_mut(VERTICES_PER_TASK).enumerate();
    tasks.for_each(|(task, mut rest)| {
        let mut first = task * VERTICES_PER_TASK;
        while !rest.is_empty() {
            let (curve, skipped) = (first / each, first % each);
            let own;
            (own, rest) = rest.split_at_mut(rest.len().min(each - skipped));
            dispatch!(job.level, simd => write_run(simd, job, steps, curve, skipped, own));
            first += own.len();
        }
    });
}

/// Writes some of one curve's vertices, from number `skipped` on.
#[inline(always)]
fn write_run<S: Simd>(
    simd: S,
    job: &Job<'_>,
    steps: u32,
    curve: usize,
    skipped: usize,
    vertices: &mut [Vertex],
) {
    let mut polygons = Polygons::<S::f64s>::new(simd, job, &[curve], false);
    let [from, to] = job.batch.range(curve).map(f64::from);
    for (index, chunk) in vertices.chunks_mut(S::f64s::LEN).enumerate() {
        let t = S::f64s::from_fn(simd, |lane| {
            let slot = skipped + index * S::f64s::LEN + lane.min(chunk.len() - 1);
            let step = if job.line_list {
                slot.div_ceil(2)
            } else {
                slot
            };
            // The point is that of the parameter which the vertex can hold.
            f64::from((from + (to - from) * (step as f64 / f64::from(steps))) as f32)
        });
        let point = polygons.point(t);
        for (lane, vertex) in chunk.iter_mut().enumerate() {
            *vertex = Vertex {
                position: [0, 1, 2].map(|axis| point[axis].as_slice()[lane] as f32),
                t: t.as_slice()[lane] as f32,
                curve: curve as u32,
            };
        }
    }
}

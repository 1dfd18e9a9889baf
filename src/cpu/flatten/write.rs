//! Turns what a block's marches recorded into vertices, from the first to the last.

use fearless_simd::{dispatch, f32x4, f32x8, mask32x8, prelude::*};

use super::block::Block;
use super::cuts::{Cuts, Trace};
use super::job::Job;
use super::lanes::{Lanes, each};
use crate::Vertex;
use crate::batch::Descriptor;

impl Block {
    /// `vertices` starts at `offset` in the whole output.
    pub fn write(
        &self,
        job: &Job<'_>,
        offset: usize,
        vertices: &mut [Vertex],
        first_vertices: &mut [u32],
    ) {
        // A line list is spread out from strips at its end.
        let start = vertices.len() - (self.segments + self.curves.len());
        dispatch!(job.level, simd => self.strips(simd, job, &mut vertices[start..]));
        let (mut read, mut written) = (start, 0);
        for (entry, &Trace { len, .. }) in first_vertices.iter_mut().zip(&self.traces) {
            *entry = (offset + written) as u32;
            if job.line_list {
                for from in read..read + len - 1 {
                    vertices.copy_within(from..from + 2, written);
                    written += 2;
                }
            } else {
                written += len;
            }
            read += len;
        }
    }

    #[inline(always)]
    fn strips<S: Simd>(&self, simd: S, job: &Job<'_>, mut rest: &mut [Vertex]) {
        let descriptors = &job.batch.descriptors[self.curves.clone()];
        for (place, (&descriptor, &trace)) in descriptors.iter().zip(&self.traces).enumerate() {
            let curve = (self.curves.start + place) as u32;
            // With a constant layout, the choices of degree and dimension fold away.
            let with_layout = |layout| {
                let shape = layout | descriptor.shape & Descriptor::BACKWARDS;
                (
                    curve,
                    Descriptor {
                        shape,
                        ..descriptor
                    },
                    trace,
                )
            };
            match descriptor.shape & Descriptor::LAYOUT_MASK {
                _ if !job.is_simple(descriptor) => self.copy(job, (curve, descriptor, trace), rest),
                3 => self.evaluate::<S, 2>(simd, job, with_layout(3), rest),
                1 => self.evaluate::<S, 2>(simd, job, with_layout(1), rest),
                2 => self.evaluate::<S, 2>(simd, job, with_layout(2), rest),
                layout => self.evaluate::<S, 3>(simd, job, with_layout(layout), rest),
            }
            rest = &mut rest[trace.len..];
        }
    }

    /// Writes a simple curve, with one cut in each lane. Some vertices after its own may be overwritten.
    #[inline(always)]
    fn evaluate<S: Simd, const D: usize>(
        &self,
        simd: S,
        job: &Job<'_>,
        (curve, descriptor, trace): (u32, Descriptor, Trace),
        vertices: &mut [Vertex],
    ) {
        let (controls, plane) = (
            job.controls::<D>(descriptor),
            f32x8::splat(simd, job.view.plane_z),
        );
        let turned = mask32x8::splat(simd, descriptor.has(Descriptor::BACKWARDS));
        let mut done = 0;
        while done < trace.len {
            let t = self.cuts.run(simd, trace.first + done);
            let at = [t, -t + 1.0];
            let mut position = [plane; 3];
            for (coordinate, own) in position
                .iter_mut()
                .zip(&controls[..descriptor.dimension().min(D)])
            {
                let p = each!(index in 4, t => f32x8::splat(simd, own[index]));
                let (q0, q1) = (p[0].blend(p[1], at), p[1].blend(p[2], at));
                let r0 = q0.blend(q1, at);
                *coordinate = match descriptor.degree() {
                    3 => r0.blend(q1.blend(p[2].blend(p[3], at), at), at),
                    2 => r0,
                    _ => q0,
                };
            }
            let (columns, rest) = ((position, turned.select(at[1], t)), &mut vertices[done..]);
            match rest.first_chunk_mut() {
                Some(room) => store(columns, curve, room),
                None => {
                    let mut room = [Vertex::default(); Cuts::RUN];
                    store(columns, curve, &mut room);
                    rest.copy_from_slice(&room[..rest.len()]);
                }
            }
            done += Cuts::RUN;
        }
    }

    fn copy(
        &self,
        job: &Job<'_>,
        (curve, descriptor, Trace { first, len }): (u32, Descriptor, Trace),
        vertices: &mut [Vertex],
    ) {
        let is_spatial = descriptor.has(Descriptor::SPATIAL);
        let backwards = descriptor.has(Descriptor::BACKWARDS);
        for (index, vertex) in vertices[..len].iter_mut().enumerate() {
            let [x, y, z, t] = self.points[first + if backwards { len - 1 - index } else { index }];
            *vertex = Vertex {
                position: [x, y, if is_spatial { z } else { job.view.plane_z }],
                t: if backwards { 1.0 - t } else { t },
                curve,
            };
        }
    }
}

#[inline(always)]
fn store<S: Simd>(
    ([x, y, z], t): ([f32x8<S>; 3], f32x8<S>),
    curve: u32,
    vertices: &mut [Vertex; Cuts::RUN],
) {
    let (x, y, z, t) = (x.split(), y.split(), z.split(), t.split());
    let halves = [[x.0, y.0, z.0, t.0], [x.1, y.1, z.1, t.1]];
    for (half, vertices) in halves.into_iter().zip(vertices.chunks_exact_mut(4)) {
        let mut rows = [0.0; 16];
        f32x4::store_four_interleaved(half, &mut rows);
        for (vertex, row) in vertices.iter_mut().zip(rows.chunks_exact(4)) {
            bytemuck::cast_mut::<_, [f32; 5]>(vertex)[..4].copy_from_slice(row);
            vertex.curve = curve;
        }
    }
}

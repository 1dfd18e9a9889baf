//! The order in which the surface stages run.

use std::mem::offset_of;

use wgpu::CommandEncoder;

use super::SurfacesPart;
use super::layout::{Arguments, EDGE_THREADS, LEVEL_THREADS};
use super::part::BindGroups;
use super::stages::*;
use crate::Result;
use crate::batch::surface::{Measure, ROUNDS};
use crate::gpu::mesh::WORKGROUP_SIZE;
use crate::gpu::plumbing::{Context, Dispatch};

impl SurfacesPart {
    /// Records everything up to the verdict on which levels of thinning fit this part.
    pub(super) fn plan(
        &self,
        context: &Context,
        encoder: &mut CommandEncoder,
        all: &Measure,
        uniform: bool,
    ) -> Result<()> {
        let BindGroups {
            steering, counting, ..
        } = &self.bound;
        let placed = &constants(all);
        encoder.clear_buffer(self.draw_args(), 0, None);
        let mut pass = context.pass(encoder, "surface edges");
        if uniform {
            context.run(&mut pass, &PLAN_UNIFORM, placed, steering, self.threads(1))?;
        } else {
            let cells = self.threads(EDGE_THREADS);
            context.run(&mut pass, &EDGES, placed, steering, cells)?;
            if all.has_high_degree {
                context.run(&mut pass, &HIGH_EDGES, placed, steering, cells)?;
            }
            context.run(&mut pass, &CLASSIFY, placed, steering, self.threads(1))?;
            drop(pass);
            pass = context.pass(encoder, "surface grids");
            let [cubic, high] = [0, 1].map(|queue| {
                self.indirect(offset_of!(Arguments, grids) + queue * size_of::<[u32; 3]>())
            });
            context.run(&mut pass, &GRID, placed, counting, cubic)?;
            if all.has_high_degree {
                for _ in 0..ROUNDS {
                    context.run(&mut pass, &HIGH_GRID, placed, counting, high)?;
                }
            }
        }
        drop(pass);
        let pass = &mut context.pass(encoder, "surface fit");
        context.run(pass, &TALLY, &[], counting, self.threads(1))?;
        context.run(
            pass,
            &TRY_LEVELS,
            &[],
            counting,
            self.threads(LEVEL_THREADS),
        )
    }

    /// Records the rest, once every part has given its verdict.
    pub(super) fn emit(
        &self,
        context: &Context,
        encoder: &mut CommandEncoder,
        all: &Measure,
    ) -> Result<()> {
        let BindGroups {
            steering,
            counting,
            writing,
        } = &self.bound;
        let mut pass = context.pass(encoder, "surface count");
        context.run(&mut pass, &COUNT, &[], counting, self.threads(1))?;
        self.first_vertices.sweep(context, &mut pass)?;
        self.first_triangles.sweep(context, &mut pass)?;
        self.first_threads.sweep(context, &mut pass)?;
        context.run(
            &mut pass,
            &WRITE_ARGUMENTS,
            &[],
            steering,
            Dispatch::Groups(1),
        )?;
        drop(pass);

        let boundary = self.indirect(offset_of!(Arguments, boundary));
        let inside = self.indirect(offset_of!(Arguments, inside));
        let (pass, placed) = (&mut context.pass(encoder, "surface mesh"), &constants(all));
        context.run(pass, &BOUNDARY, placed, writing, boundary)?;
        context.run(pass, &INNER, placed, writing, inside)?;
        if all.has_high_degree {
            context.run(pass, &HIGH_INNER, placed, writing, inside)?;
        }
        Ok(())
    }

    /// So many for each patch.
    fn threads(&self, each: u32) -> Dispatch<'_> {
        Dispatch::Groups((each * self.patches.len() as u32).div_ceil(WORKGROUP_SIZE))
    }

    fn indirect(&self, offset: usize) -> Dispatch<'_> {
        Dispatch::Indirect(self.draw_args(), offset as u64)
    }
}

/// For the stages that read control points.
fn constants(all: &Measure) -> [(&'static str, f64); 1] {
    [("PLACED", all.is_placed.into())]
}

//! The order in which the surface stages run.

use std::mem::offset_of;

use wgpu::CommandEncoder;

use super::SurfacesPart;
use super::layout::{Arguments, WORKGROUP_SIZE};
use super::stages::*;
use crate::Result;
use crate::batch::surface::ROUNDS;
use crate::gpu::plumbing::{Context, Dispatch, Stage};

const ONCE: Dispatch<'_> = Dispatch::Groups(1);

impl SurfacesPart {
    /// Records everything up to the verdict on whether this part's output fits.
    pub(super) fn plan(
        &self,
        context: &Context,
        encoder: &mut CommandEncoder,
        uniform: bool,
    ) -> Result<()> {
        let (plan, control) = (&self.bound.plan, &self.bound.control);
        let threads = |each: u32| {
            Dispatch::Groups((each * self.patches.len() as u32).div_ceil(WORKGROUP_SIZE))
        };
        if uniform {
            let pass = &mut context.pass(encoder, "surface edges");
            context.run(pass, &PLAN_UNIFORM, &[], plan, threads(1))?;
        } else {
            let mut pass = context.pass(encoder, "surface edges");
            for stage in self.needed(&[EDGES, HIGH_EDGES]) {
                context.run(&mut pass, stage, &[], plan, threads(4))?;
            }
            context.run(&mut pass, &CLASSIFY, &[], plan, threads(1))?;
            drop(pass);
            let pass = &mut context.pass(encoder, "surface grids");
            for _ in 0..ROUNDS {
                context.run(pass, &NEXT_ROUND, &[], control, ONCE)?;
                for stage in self.needed(&[BOUND, HIGH_BOUND]) {
                    context.run(
                        pass,
                        stage,
                        &[],
                        plan,
                        self.indirect(offset_of!(Arguments, bound)),
                    )?;
                }
                context.run(
                    pass,
                    &GRID,
                    &[],
                    plan,
                    self.indirect(offset_of!(Arguments, grid)),
                )?;
            }
        }
        let pass = &mut context.pass(encoder, "surface count");
        context.run(pass, &COUNT, &[], plan, threads(1))?;
        self.first_vertices.record(context, pass)?;
        self.first_triangles.record(context, pass)?;
        self.first_threads.record(context, pass)?;
        context.run(pass, &CHECK_FIT, &[], control, ONCE)
    }

    /// Records the rest, which does nothing unless every part fits.
    pub(super) fn emit(&self, context: &Context, encoder: &mut CommandEncoder) -> Result<()> {
        let boundary = self.indirect(offset_of!(Arguments, boundary));
        let inside = self.indirect(offset_of!(Arguments, inside));
        let mut pass = context.pass(encoder, "surface vertices");
        context.run(&mut pass, &WRITE_ARGUMENTS, &[], &self.bound.control, ONCE)?;
        context.run(&mut pass, &BOUNDARY, &[], &self.bound.vertices, boundary)?;
        for stage in self.needed(&[INNER, HIGH_INNER]) {
            context.run(&mut pass, stage, &[], &self.bound.vertices, inside)?;
        }
        drop(pass);
        let pass = &mut context.pass(encoder, "surface triangles");
        context.run(pass, &STITCHES, &[], &self.bound.triangles, boundary)?;
        context.run(pass, &QUADS, &[], &self.bound.triangles, inside)
    }

    /// A stage for degrees up to three, and the one for higher degrees if there are any.
    fn needed<'a>(&self, stages: &'a [Stage; 2]) -> &'a [Stage] {
        &stages[..1 + usize::from(self.input.has_high_degree)]
    }

    fn indirect(&self, offset: usize) -> Dispatch<'_> {
        Dispatch::Indirect(self.draw_args(), offset as u64)
    }
}

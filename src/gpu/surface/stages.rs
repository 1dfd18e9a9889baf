//! The surface stages, and the order in which they run.

use std::mem::offset_of;

use wgpu::CommandEncoder;

use super::SurfacesPart;
use super::layout::{Arguments, WORKGROUP_SIZE};
use crate::Result;
use crate::batch::surface::ROUNDS;
use crate::gpu::plumbing::Binding::{Read, Uniform, Write};
use crate::gpu::plumbing::{Context, Dispatch, Stage, wgsl};

const SHARED: &str = wgsl!("surface/shared.wgsl");
const PLAN: &str = concat!(wgsl!("surface/net.wgsl"), wgsl!("surface/plan.wgsl"));
const TABLE: &str = wgsl!("surface/table.wgsl");
const TILE: &str = wgsl!("surface/tile.wgsl");
const AXIS: &str = wgsl!("surface/axis.wgsl");
const LINES: &str = wgsl!("surface/lines.wgsl");
const OUTPUT: &str = wgsl!("surface/output.wgsl");
const EVALUATE: &str = wgsl!("surface/evaluate.wgsl");
const UP_TO_CUBIC: &str = wgsl!("surface/model_cubic.wgsl");
const ANY_DEGREE: &str = wgsl!("surface/model_high.wgsl");

pub(super) const EDGES: Stage = Stage {
    label: "surface edges",
    sources: &[
        SHARED,
        PLAN,
        TABLE,
        TILE,
        UP_TO_CUBIC,
        AXIS,
        wgsl!("surface/edges.wgsl"),
    ],
    entry_point: "main",
    bindings: &[
        Uniform, Write, Write, Write, Write, Read, Read, Write, Write,
    ],
};
pub(super) const HIGH_EDGES: Stage = Stage {
    label: "surface edges of high degree",
    sources: &[
        SHARED,
        PLAN,
        TABLE,
        TILE,
        ANY_DEGREE,
        AXIS,
        wgsl!("surface/edges.wgsl"),
    ],
    ..EDGES
};
pub(super) const CLASSIFY: Stage = Stage {
    label: "surface classify",
    sources: &[SHARED, PLAN, TABLE, wgsl!("surface/classify.wgsl")],
    ..EDGES
};
pub(super) const BOUND: Stage = Stage {
    label: "surface bound",
    sources: &[
        SHARED,
        PLAN,
        TABLE,
        TILE,
        UP_TO_CUBIC,
        wgsl!("surface/bound.wgsl"),
    ],
    ..EDGES
};
pub(super) const HIGH_BOUND: Stage = Stage {
    label: "surface bound of high degree",
    sources: &[
        SHARED,
        PLAN,
        TABLE,
        TILE,
        ANY_DEGREE,
        wgsl!("surface/bound.wgsl"),
    ],
    ..EDGES
};
pub(super) const GRID: Stage = Stage {
    label: "surface grid",
    sources: &[SHARED, PLAN, TABLE, AXIS, wgsl!("surface/grid.wgsl")],
    ..EDGES
};
pub(super) const COUNT: Stage = Stage {
    label: "surface count",
    sources: &[SHARED, PLAN, wgsl!("surface/count.wgsl")],
    entry_point: "count",
    ..EDGES
};
pub(super) const PLAN_UNIFORM: Stage = Stage {
    label: "surface plan uniform",
    entry_point: "plan_uniform",
    ..COUNT
};
pub(super) const BOUNDARY: Stage = Stage {
    label: "surface boundary",
    sources: &[
        SHARED,
        PLAN,
        LINES,
        OUTPUT,
        EVALUATE,
        wgsl!("surface/boundary.wgsl"),
    ],
    ..EDGES
};
pub(super) const INNER: Stage = Stage {
    label: "surface inner vertices",
    sources: &[
        SHARED,
        PLAN,
        LINES,
        OUTPUT,
        wgsl!("surface/inner_cubic.wgsl"),
    ],
    ..EDGES
};
pub(super) const HIGH_INNER: Stage = Stage {
    label: "surface inner vertices of high degree",
    sources: &[
        SHARED,
        PLAN,
        LINES,
        OUTPUT,
        EVALUATE,
        wgsl!("surface/inner_high.wgsl"),
    ],
    ..EDGES
};
pub(super) const STITCHES: Stage = Stage {
    label: "surface stitches",
    sources: &[SHARED, PLAN, LINES, wgsl!("surface/triangles.wgsl")],
    entry_point: "stitches",
    ..EDGES
};
pub(super) const CELLS: Stage = Stage {
    label: "surface cells",
    entry_point: "cells",
    ..STITCHES
};
pub(super) const CHECK_FIT: Stage = Stage {
    label: "surface check fit",
    sources: &[SHARED, wgsl!("surface/control.wgsl")],
    entry_point: "check_fit",
    bindings: &[Uniform, Write, Write, Write, Write, Write, Write],
};
pub(super) const NEXT_ROUND: Stage = Stage {
    label: "surface next round",
    entry_point: "next_round",
    ..CHECK_FIT
};
pub(super) const WRITE_ARGUMENTS: Stage = Stage {
    label: "surface write arguments",
    entry_point: "write_arguments",
    ..CHECK_FIT
};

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
        context.run(pass, &CELLS, &[], &self.bound.triangles, inside)
    }

    /// A stage for degrees up to three, and the one for higher degrees if there are any.
    fn needed<'a>(&self, stages: &'a [Stage; 2]) -> &'a [Stage] {
        &stages[..1 + usize::from(self.input.has_high_degree)]
    }

    fn indirect(&self, offset: usize) -> Dispatch<'_> {
        Dispatch::Indirect(self.draw_args(), offset as u64)
    }
}

//! What a frame tells the flattening stages, and the order in which they run.

use std::mem::offset_of;

use bytemuck::Zeroable;
use wgpu::{CommandEncoder, ComputePass};

use super::layout::{Arguments, Params, SETTLING_INVOCATIONS, WORKGROUP_SIZE};
use super::stages::*;
use super::{Curves, CurvesPart, Input};
use crate::batch::{Extent, FlattenView, MAX_VERTICES, too_many_vertices};
use crate::gpu::plumbing::{Context, Dispatch, Stage};
use crate::gpu::store::{Purpose, Store};
use crate::view::Density;
use crate::{Options, Result, Topology};

const ONCE: Dispatch<'_> = Dispatch::Groups(1);

/// A part with room for no more curves or spans than this is dispatched whole. Its idle invocations
/// cost less than the two dispatches that would size each round.
const MOST_DISPATCHED_WHOLE: u64 = 4096;

/// In the order of `CERTIFICATE` in their shaders.
const MARCHES: [Stage; 3] = [MARCH_POLYNOMIAL, MARCH_RATIONAL, MARCH_HIGH_DEGREE];

fn invocations(count: u32) -> Dispatch<'static> {
    Dispatch::Groups(count.div_ceil(WORKGROUP_SIZE))
}

fn flag(name: &'static str, value: bool) -> (&'static str, f64) {
    (name, f64::from(value))
}

/// The vertices of curves with this many segments in all.
pub(super) fn vertices_of(topology: Topology, curves: u64, segments: u64) -> u64 {
    match topology {
        Topology::LineList => segments.saturating_mul(2),
        Topology::Strips => segments.saturating_add(curves),
    }
}

impl Curves {
    pub(super) fn record_frame(
        &mut self,
        encoder: &mut CommandEncoder,
        options: &Options,
    ) -> Result<()> {
        let mut shared = self.params(options)?;
        self.catch_up()?;
        let context = self.tessellator.context();
        Input::send(&self.inputs, &mut self.store, context, encoder)?;

        // Equal steps must be the same in every part, or a shared edge would crack.
        let asked = shared.uniform_steps;
        let drawn = |part: &CurvesPart| match asked {
            0 => self.store.used_among(&part.curves) as u64,
            _ => self.store.visible_among(&part.curves),
        };
        let steps = self.parts.iter().map(|part| {
            let each = part.room.vertices / drawn(part).max(1);
            if options.topology == Topology::LineList {
                each / 2
            } else {
                each - 1
            }
        });
        shared.last_resort_steps = steps.fold(u32::MAX.into(), u64::min) as u32;
        shared.uniform_steps = asked.min(shared.last_resort_steps);
        shared.levels = self.levels(options, &shared.view);

        encoder.clear_buffer(&self.verdict, 0, None);
        for part in &self.parts {
            let (input, drawn) = (&part.input, drawn(part));
            let uniform = vertices_of(options.topology, drawn, drawn * u64::from(asked));
            let params = Params {
                first_curve: (part.curves.start - input.curves.start) as u32,
                curve_count: self.store.used_among(&part.curves) as u32,
                curve_base: input.curves.start as u32,
                path_base: input.paths.start as u32,
                vertex_capacity: part.room.vertices as u32,
                span_capacity: part.room.records as u32,
                trial_budget: input.kinds.trial_budget(),
                range_count: (input.ranges.as_ref()).map_or(0, |_| input.curves.len() as u32),
                uniform_vertices: if asked > 0 { uniform as u32 } else { 0 },
                first_certificate: part.certificates(options).next().unwrap_or(0) as u32,
                ..shared
            };
            context.set_parameters(encoder, &part.own.params, &params)?;
            encoder.clear_buffer(part.status(), 0, None);
            encoder.clear_buffer(part.draw_args(), 0, None);
        }
        if !self.parts.is_empty() {
            let pass = &mut context.pass(encoder, "flatten: count");
            self.count(pass, options, shared.levels)?;
        }
        for part in &self.parts {
            (part.own.first_vertices)
                .record(context, &mut context.pass(encoder, "flatten: scan"))?;
            let pass = &mut context.pass(encoder, "flatten: emit");
            part.emit((context, &self.store), pass, options)?;
            if shared.moves != 0 {
                context.run(pass, &PLACE, &[], &part.bound.place, part.over_vertices())?;
            }
        }
        self.last_options = *options;
        Ok(())
    }

    /// Counts each curve's vertices. Parts take each round together, since one that is short of
    /// room makes all start again.
    fn count(&self, pass: &mut ComputePass<'_>, options: &Options, levels: u32) -> Result<()> {
        let (context, parts) = (self.tessellator.context(), &self.parts);
        let (given, are_several) = ((&**context, &self.store), parts.len() > 1);
        let plan = |pass: &mut ComputePass<'_>| {
            // The first part judges as it moves on.
            let judges = parts.iter().skip(1).map(|part| (&JUDGE, part));
            (judges.chain(parts.iter().map(|part| (&NEXT_ROUND, part)))).try_for_each(
                |(stage, part)| context.run(pass, stage, &[], &part.bound.control, ONCE),
            )
        };
        let curves = |part: &CurvesPart| self.store.used_among(&part.curves) as u32;
        if options.tolerance().is_some() {
            for part in parts {
                part.march(given, pass, options, 0, invocations(curves(part)))?;
            }
        }
        context.foresee(&NEXT_ROUND)?;
        for round in 1..=levels {
            let whole = parts[0].whole(&self.store).filter(|_| !are_several);
            if whole.is_none() {
                plan(pass)?;
            }
            for part in parts {
                let groups = whole.map_or(part.over_work(), |[curves, spans]| {
                    invocations(curves.max(spans))
                });
                part.march(given, pass, options, round, groups)?;
            }
        }
        if are_several && levels > 0 {
            plan(pass)?;
        }
        parts.iter().try_for_each(|part| {
            let placed = [flag("PLACED", part.input.placements.is_some())];
            let groups = invocations(curves(part).clamp(1, SETTLING_INVOCATIONS));
            context.run(pass, &SETTLE, &placed, &part.bound.settle, groups)
        })
    }

    /// The parameters that all parts share.
    fn params(&self, options: &Options) -> Result<Params> {
        options.check()?;
        let (store, placed) = (&self.store, !self.store.placements.is_empty());
        let mut params = Params {
            line_list: (options.topology == Topology::LineList).into(),
            perspective: options.is_perspective().into(),
            moves: (placed && store.purpose == Purpose::Lines).into(),
            names_paths: store.group_count().is_some().into(),
            ..Params::zeroed()
        };
        match options.density {
            Density::Tolerance(tolerance) => {
                // A transform may shrink a path, so only the shader can judge its rounding.
                let rounding = if placed { 0.0 } else { store.extent.rounding };
                let extent = Extent {
                    rounding,
                    ..store.extent
                };
                params.view = FlattenView::new(options, tolerance, store.origin, &extent)?;
            }
            // Vacant slots take invocations too, which must be numbered within `u32`.
            Density::Uniform(steps)
                if (self.len() as u64).max(store.seating().descriptors.len() as u64 / 8)
                    * u64::from(steps)
                    > MAX_VERTICES =>
            {
                return Err(too_many_vertices());
            }
            Density::Uniform(steps) => {
                params.uniform_steps = steps;
                params.view.plane_z = -store.origin[2] as f32;
            }
        }
        Ok(params)
    }
}

impl CurvesPart {
    /// Which of the [`MARCHES`] these curves need.
    fn certificates(&self, options: &Options) -> impl Iterator<Item = usize> + use<> {
        let (kinds, perspective) = (self.input.kinds, options.is_perspective());
        // Some stage must clear the counts of slots that are all vacant.
        let polynomial = kinds.polynomial || kinds.max_degree == 0;
        let needed = [
            polynomial && !perspective,
            kinds.low_rational || (polynomial && perspective),
            kinds.max_degree > 3,
        ];
        (0..MARCHES.len()).filter(move |&certificate| needed[certificate])
    }

    /// The curves and the most spans, if they are few and cheap enough to be dispatched whole.
    fn whole(&self, store: &Store) -> Option<[u32; 2]> {
        let counts = [store.used_among(&self.curves) as u64, self.room.records];
        let are_few = counts.iter().all(|&count| count <= MOST_DISPATCHED_WHOLE);
        (are_few && self.input.kinds.max_degree <= 3)
            .then(|| counts.map(|count| count.max(1) as u32))
    }

    /// One round of counting.
    fn march(
        &self,
        (context, store): (&Context, &Store),
        pass: &mut ComputePass<'_>,
        options: &Options,
        round: u32,
        groups: Dispatch<'_>,
    ) -> Result<()> {
        let (kinds, placed) = (self.input.kinds, self.input.placements.is_some());
        let shared = [
            flag("ANY_SPATIAL", kinds.spatial),
            flag("PLACED", placed),
            flag("TRANSFORMED", store.transformed),
            flag("CULLS", options.camera.is_some()),
            flag(
                "MEASURES_Z",
                options.camera.is_none() && (kinds.spatial || placed),
            ),
        ];
        let polynomial = [flag("ANY_RATIONAL", false), flag("FIRST_ROUND", round == 0)];
        let general = [flag("ANY_RATIONAL", kinds.rational), kinds.highest_degree()];
        for certificate in self.certificates(options) {
            let own = [&polynomial[..], &general[..1], &general[..]][certificate];
            let constants = [&shared, own].concat();
            context.run(
                pass,
                &MARCHES[certificate],
                &constants,
                &self.bound.march[round as usize],
                groups,
            )?;
        }
        Ok(())
    }

    /// Writes the vertices.
    fn emit(
        &self,
        (context, store): (&Context, &Store),
        pass: &mut ComputePass<'_>,
        options: &Options,
    ) -> Result<()> {
        let kinds = self.input.kinds;
        let constants = [
            flag("ANY_SPATIAL", kinds.spatial),
            flag("ANY_RATIONAL", kinds.rational),
            kinds.highest_degree(),
            flag("LINE_LIST", options.topology == Topology::LineList),
        ];
        let (stage, groups) = match (options.tolerance(), self.whole(store)) {
            (None, _) => (&EMIT_UNIFORM, self.over_work()),
            (_, None) => (&EMIT, self.over_work()),
            (_, Some([curves, spans])) => (&EMIT, invocations(curves + spans)),
        };
        context.run(pass, stage, &constants, &self.bound.emit, groups)
    }

    /// An invocation for each curve, span or point that the last stage has left for the next.
    fn over_work(&self) -> Dispatch<'_> {
        self.indirect(offset_of!(Arguments, work))
    }

    /// An invocation for each vertex of the frame.
    pub(crate) fn over_vertices(&self) -> Dispatch<'_> {
        self.indirect(offset_of!(Arguments, vertices))
    }

    fn indirect(&self, offset: usize) -> Dispatch<'_> {
        Dispatch::Indirect(self.draw_args(), offset as u64)
    }
}

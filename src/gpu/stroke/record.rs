//! The order in which a part's stages run.

use std::mem::offset_of;

use wgpu::{BindGroup, CommandEncoder, ComputePass};

use super::layout::{Dispatches, Over, Status};
use super::stages::*;
use super::workspace::{Cutting, Items, Workspace};
use crate::Result;
use crate::gpu::CurvesPart;
use crate::gpu::paths::{Paths, copy_vertex_count};
use crate::gpu::plumbing::{Dispatch, Stage};

const STATUS_BYTES: u64 = size_of::<Status>() as u64;

/// The value of a shader's `override`.
type Constant = (&'static str, f64);

/// One part in one frame.
pub(super) struct Frame<'a> {
    own: &'a Workspace,
    paths: &'a Paths,
    source: &'a CurvesPart,
    /// For each route's large shaders. They come in few variants, since each takes long to compile.
    direct: [Constant; 5],
    cut: [Constant; 5],
}

impl Workspace {
    /// `is_flat` says that every stroke is flat and of one width, and that the view is affine.
    pub fn frame<'a>(
        &'a self,
        paths: &'a Paths,
        source: &'a CurvesPart,
        is_flat: bool,
    ) -> Frame<'a> {
        let kinds = source.input.kinds;
        let constants = |is_direct: bool, is_flat: bool| {
            [
                ("DIRECT", is_direct.into()),
                ("FLAT", is_flat.into()),
                ("ANY_SPATIAL", (!is_flat).into()),
                ("ANY_RATIONAL", (!is_flat || kinds.rational).into()),
                ("ANY_HIGH_DEGREE", (!is_flat && kinds.max_degree > 3).into()),
            ]
        };
        Frame {
            own: self,
            paths,
            source,
            direct: constants(true, true),
            cut: constants(false, is_flat && kinds.are_all_simple()),
        }
    }
}

impl Frame<'_> {
    /// Finds where each item's vertices go, coarsening them until they fit.
    pub fn count(&self, encoder: &mut CommandEncoder) -> Result<()> {
        let Workspace { work, task, .. } = self.own;
        encoder.clear_buffer(work, 0, Some(STATUS_BYTES));
        copy_vertex_count(
            encoder,
            self.source,
            work,
            offset_of!(Status, polyline_vertices),
        );
        // The stages have no binding to spare for this table.
        let at = STATUS_BYTES + 4 * u64::from(task.first_vertices);
        let bytes = 4 * u64::from(task.curve_count + 1);
        encoder.copy_buffer_to_buffer(self.source.first_vertices(), 0, work, at, bytes);

        if let Some(items) = &self.own.direct {
            self.count_direct(encoder, items)?;
        }
        if let Some(cutting) = &self.own.cutting {
            self.count_marks(encoder, cutting)?;
        }
        self.count_vertices(encoder)
    }

    /// Counts the plain ribs, lists the other vertices, and counts those that are deferred.
    fn count_direct(&self, encoder: &mut CommandEncoder, items: &Items) -> Result<()> {
        let known = [
            ("ANY_TRANSFORM", self.paths.store().transformed.into()),
            ("SHARED_STYLE", (self.own.task.style_stride == 0).into()),
            self.mixed(),
        ];
        let (constants, polyline) = (
            [&self.direct[..], &known].concat(),
            self.source.over_vertices(),
        );
        let mut pass = self.pass(encoder, "stroke: count bands");
        self.run(
            &mut pass,
            &COUNT_BANDS,
            &constants,
            &items.counting,
            polyline,
        )?;
        self.size(&mut pass)?;
        drop(pass);
        let (pass, [deferred, _]) = (
            &mut self.pass(encoder, "stroke: count deferred"),
            self.over(Over::Deferred),
        );
        self.run(pass, &DEFERRED, &self.direct, &items.counting, deferred)
    }

    fn count_marks(&self, encoder: &mut CommandEncoder, cutting: &Cutting) -> Result<()> {
        let (context, [chords, again]) = (self.paths.context(), self.over(Over::CutVertices));
        let mut pass = self.pass(encoder, "stroke: measure");
        if self.own.direct.is_none() {
            self.size(&mut pass)?;
        }
        self.run(&mut pass, &MEASURE, &self.cut, &cutting.counting, chords)?;
        cutting.length_sums.record(context, &mut pass)?;
        drop(pass);
        let (pass, runs) = (
            &mut self.pass(encoder, "stroke: count marks"),
            invocations(cutting.mark_sums.runs()),
        );
        self.run(pass, &CUT, &self.cut, &cutting.counting, chords)?;
        self.run(pass, &TALLY_MARKS, &[], &self.own.sizing, runs)?;
        self.run(pass, &CUT, &self.cut, &cutting.counting, again)?;
        cutting.mark_sums.record(context, pass)?;
        self.size(pass)
    }

    /// Writes the marks that were counted, if there are any, and counts their vertices. Then sums all.
    pub fn count_vertices(&self, encoder: &mut CommandEncoder) -> Result<()> {
        if let Some(Cutting { writing, items, .. }) = &self.own.cutting {
            let [marks, _] = self.over(Over::Marks);
            self.run(
                &mut self.pass(encoder, "stroke: cut"),
                &CUT,
                &self.cut,
                writing,
                marks,
            )?;
            let pass = &mut self.pass(encoder, "stroke: count dashes");
            self.run(pass, &MARKS, &self.cut, &items.counting, marks)?;
        }
        let pass = &mut self.pass(encoder, "stroke: scan");
        let runs = self.routes().map(|(items, ..)| items.sums.runs()).max();
        self.run(
            pass,
            &TALLY_VERTICES,
            &[],
            &self.own.sizing,
            invocations(runs.unwrap_or(0)),
        )?;
        for (items, stage, constants, [_, again]) in self.routes() {
            self.run(pass, stage, constants, &items.counting, again)?;
        }
        (self.routes()).try_for_each(|(items, ..)| items.sums.record(self.paths.context(), pass))
    }

    /// Writes the vertices and the draws.
    pub fn emit(&self, encoder: &mut CommandEncoder) -> Result<()> {
        if let Some(items) = &self.own.direct {
            let pass = &mut self.pass(encoder, "stroke: emit bands");
            for page in &items.writing {
                self.run(
                    pass,
                    &WRITE_BANDS,
                    &[self.mixed()],
                    page,
                    self.source.over_vertices(),
                )?;
            }
        }
        let pass = &mut self.pass(encoder, "stroke: emit");
        for (items, stage, constants, [all, _]) in self.routes() {
            (items.writing.iter())
                .try_for_each(|page| self.run(pass, stage, constants, page, all))?;
        }
        let paths = invocations(self.own.task.path_count);
        (self.own.draws.iter()).try_for_each(|page| self.run(pass, &WRITE_DRAWS, &[], page, paths))
    }

    /// Each with the stage that strokes one of its items, to count or to write.
    fn routes(
        &self,
    ) -> impl Iterator<Item = (&Items, &'static Stage, &[Constant; 5], [Dispatch<'_>; 2])> {
        let direct = (self.own.direct.iter())
            .map(|items| (items, &DEFERRED, &self.direct, self.over(Over::Deferred)));
        let cut = (self.own.cutting.iter())
            .map(|own| (&own.items, &MARKS, &self.cut, self.over(Over::Marks)));
        direct.chain(cut)
    }

    fn mixed(&self) -> Constant {
        ("MIXED", self.own.cutting.is_some().into())
    }

    /// For a first count or for writing, and for a second count, which is empty unless room is short.
    fn over(&self, items: Over) -> [Dispatch<'_>; 2] {
        [offset_of!(Dispatches, first), offset_of!(Dispatches, again)].map(|array| {
            let offset = array + items as usize * size_of::<[u32; 4]>();
            Dispatch::Indirect(&self.own.dispatches, offset as u64)
        })
    }

    fn size(&self, pass: &mut ComputePass<'_>) -> Result<()> {
        self.run(pass, &SIZE, &[], &self.own.sizing, invocations(1))
    }

    fn pass<'e>(&self, encoder: &'e mut CommandEncoder, name: &'static str) -> ComputePass<'e> {
        self.paths.context().pass(encoder, name)
    }

    fn run(
        &self,
        pass: &mut ComputePass<'_>,
        stage: &Stage,
        constants: &[Constant],
        bindings: &BindGroup,
        dispatch: Dispatch<'_>,
    ) -> Result<()> {
        self.paths
            .context()
            .run(pass, stage, constants, bindings, dispatch)
    }
}

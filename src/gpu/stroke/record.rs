//! The order in which a part's stages run.

use std::mem::offset_of;

use wgpu::{BindGroup, Buffer, CommandEncoder, ComputePass};

use super::layout::{Over, Status};
use super::segmented_scan::MOST_SWEPT;
use super::stages::*;
use super::workspace::{Cutting, Items, Workspace};
use crate::Result;
use crate::gpu::CurvesPart;
use crate::gpu::paths::{Paths, copy_vertex_count};
use crate::gpu::plumbing::{Dispatch, Room, Stage};

const STATUS_BYTES: u64 = size_of::<Status>() as u64;

/// The value of a shader's `override`.
type Constant = (&'static str, f64);

fn indirect(dispatches: &Buffer, over: Over) -> Dispatch<'_> {
    Dispatch::Indirect(dispatches, over as u64 * size_of::<[u32; 4]>() as u64)
}

/// One part in one frame.
pub(super) struct Frame<'a> {
    own: &'a Workspace,
    paths: &'a Paths,
    source: &'a CurvesPart,
    /// For each route's large shaders. They come in few variants, since each takes long to compile.
    direct: [Constant; 5],
    cut: [Constant; 5],
    /// Whether its chords and marks are likely to be few.
    is_small: bool,
}

impl Workspace {
    /// `is_flat` says that every stroke is flat and of one width, and that the view is affine.
    pub fn frame<'a>(
        &'a self,
        paths: &'a Paths,
        source: &'a CurvesPart,
        is_flat: bool,
        guess: Room,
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
            is_small: guess.records <= MOST_SWEPT.into(),
        }
    }
}

impl Frame<'_> {
    /// Finds where each item's vertices go, coarsening them until they fit.
    pub fn count(&self, encoder: &mut CommandEncoder) -> Result<()> {
        let Workspace {
            work,
            task,
            listed,
            tallied,
            ..
        } = self.own;
        encoder.clear_buffer(listed, 0, None);
        encoder.clear_buffer(tallied, 0, None);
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
            &items.sifting,
            polyline,
        )?;
        drop(pass);
        let [deferred, _] = self.over(Over::DeferredVertices);
        let pass = &mut self.pass(encoder, "stroke: count deferred");
        self.run(pass, &DEFERRED, &self.direct, &items.counting, deferred)
    }

    fn count_marks(&self, encoder: &mut CommandEncoder, cutting: &Cutting) -> Result<()> {
        let (context, [chords, again]) = (self.paths.context(), self.over(Over::CutVertices));
        let mut pass = self.pass(encoder, "stroke: measure");
        self.run(&mut pass, &MEASURE, &self.cut, &cutting.counting, chords)?;
        cutting
            .length_sums
            .record(context, &mut pass, self.is_small)?;
        drop(pass);
        let runs = invocations(cutting.mark_sums.runs());
        let pass = &mut self.pass(encoder, "stroke: count marks");
        self.run(pass, &COUNT_MARKS, &self.cut, &cutting.counting, chords)?;
        self.run(pass, &TALLY_MARKS, &[], &self.own.tallying, runs)?;
        self.run(pass, &COUNT_MARKS, &self.cut, &cutting.counting, again)?;
        cutting.mark_sums.record(context, pass, self.is_small)
    }

    /// Writes the marks that were counted, if there are any, and counts their vertices. Then sums all.
    pub fn count_vertices(&self, encoder: &mut CommandEncoder) -> Result<()> {
        if let Some(Cutting { writing, items, .. }) = &self.own.cutting {
            let (all, [deferred, _]) = (self.over_marks(), self.over(Over::DeferredMarks));
            self.run(
                &mut self.pass(encoder, "stroke: cut"),
                &CUT,
                &self.cut,
                writing,
                all,
            )?;
            if self.sifts_marks() {
                let pass = &mut self.pass(encoder, "stroke: count plain dashes");
                self.run(pass, &COUNT_PLAIN_MARKS, &self.cut, &items.sifting, all)?;
            }
            let pass = &mut self.pass(encoder, "stroke: count dashes");
            self.run(pass, &MARKS, &self.cut, &items.counting, deferred)?;
        }
        let pass = &mut self.pass(encoder, "stroke: scan");
        let runs = self.routes().map(|(items, ..)| items.sums.runs()).max();
        let runs = invocations(runs.unwrap_or(0));
        self.run(pass, &TALLY_VERTICES, &[], &self.own.tallying, runs)?;
        for (items, stage, constants, [_, again]) in self.routes() {
            self.run(pass, stage, constants, &items.counting, again)?;
        }
        (self.routes()).try_for_each(|(items, ..)| {
            items.sums.record(self.paths.context(), pass, self.is_small)
        })
    }

    /// Writes the vertices and the draws.
    pub fn emit(&self, encoder: &mut CommandEncoder) -> Result<()> {
        let write =
            |pass: &mut ComputePass<'_>, items: &Items, stage, constants: &[Constant], over| {
                (items.writing.iter())
                    .try_for_each(|page| self.run(pass, stage, constants, page, over))
            };
        if let Some(items) = &self.own.direct {
            let pass = &mut self.pass(encoder, "stroke: emit bands");
            write(
                pass,
                items,
                &WRITE_BANDS,
                &[self.mixed()],
                self.source.over_vertices(),
            )?;
        }
        if let Some(Cutting { items, .. }) = &self.own.cutting
            && self.sifts_marks()
        {
            let pass = &mut self.pass(encoder, "stroke: emit plain dashes");
            write(
                pass,
                items,
                &WRITE_PLAIN_MARKS,
                &self.cut,
                self.over_marks(),
            )?;
        }
        let pass = &mut self.pass(encoder, "stroke: emit");
        for (items, stage, constants, [deferred, _]) in self.routes() {
            write(pass, items, stage, constants, deferred)?;
        }
        let paths = invocations(self.own.task.path_count);
        (self.own.draws.iter()).try_for_each(|page| self.run(pass, &WRITE_DRAWS, &[], page, paths))
    }

    /// Each with the stage that strokes one of its items, to count or to write.
    fn routes(
        &self,
    ) -> impl Iterator<Item = (&Items, &'static Stage, &[Constant; 5], [Dispatch<'_>; 2])> {
        let direct = (self.own.direct.iter()).map(|items| {
            (
                items,
                &DEFERRED,
                &self.direct,
                self.over(Over::DeferredVertices),
            )
        });
        let cut = (self.own.cutting.iter()).map(|own| {
            (
                &own.items,
                &MARKS,
                &self.cut,
                self.over(Over::DeferredMarks),
            )
        });
        direct.chain(cut)
    }

    fn mixed(&self) -> Constant {
        ("MIXED", self.own.cutting.is_some().into())
    }

    /// A rehearsal also asks for the stages that only more curves would run.
    fn sifts_marks(&self) -> bool {
        self.own.task.sifts_marks != 0 || self.paths.context().is_rehearsing()
    }

    /// For a first count or for writing, and for a second count, which is empty unless room is short.
    fn over(&self, list: Over) -> [Dispatch<'_>; 2] {
        let first = match list {
            Over::CutVertices if self.own.direct.is_none() => self.source.over_vertices(),
            Over::DeferredMarks if !self.sifts_marks() => self.over_marks(),
            _ => indirect(&self.own.listed, list),
        };
        [first, indirect(&self.own.tallied, list)]
    }

    fn over_marks(&self) -> Dispatch<'_> {
        indirect(&self.own.tallied, Over::AllMarks)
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

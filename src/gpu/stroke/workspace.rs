//! A part's scratch memory and bindings for one route.

use wgpu::{BindGroup, Buffer, BufferUsages};

use super::arrays::Arrays;
use super::layout::{Dispatches, MARK_BYTES, Task};
use super::part::{Part, Route};
use super::segmented_scan::{Levels, SegmentedScan};
use super::stages::{DEFERRED, TALLY_MARKS, WRITE_DRAWS};
use crate::Result;
use crate::gpu::CurvesPart;
use crate::gpu::paths::Paths;

#[derive(Debug)]
pub(super) struct Workspace {
    /// Starts with the part's [`Status`](super::layout::Status).
    pub work: Buffer,
    /// The [`Dispatches`] over what the light stages have listed, and those that the tallies call for:
    /// a second count of each list, and the first of all marks. No stage may write its own.
    pub listed: Buffer,
    pub tallied: Buffer,
    pub task: Task,
    pub tallying: BindGroup,
    pub direct: Option<Items>,
    pub cutting: Option<Cutting>,
    /// For each page.
    pub draws: Vec<BindGroup>,
}

/// What counts and writes one route's share of the strip.
#[derive(Debug)]
pub(super) struct Items {
    /// For the light stage, which lists what it does not count.
    pub sifting: BindGroup,
    pub counting: BindGroup,
    pub sums: SegmentedScan,
    /// For each page.
    pub writing: Vec<BindGroup>,
}

/// The stages that make marks, and those that stroke them.
#[derive(Debug)]
pub(super) struct Cutting {
    marks: Buffer,
    pub counting: BindGroup,
    pub writing: BindGroup,
    pub length_sums: SegmentedScan,
    pub mark_sums: SegmentedScan,
    pub items: Items,
}

impl Workspace {
    pub fn new(paths: &Paths, source: &CurvesPart, part: &Part, route: Route) -> Result<Self> {
        let (context, input, plain) = (paths.context(), &source.input, BufferUsages::empty());
        let Arrays {
            task,
            bytes,
            direct,
            cut,
        } = Arrays::new(part.task, source.room.vertices as u32, route);
        let work = context.storage("stroke scratch", bytes, plain)?;
        let dispatches = || {
            context.storage(
                "stroke dispatches",
                size_of::<Dispatches>() as u64,
                BufferUsages::INDIRECT,
            )
        };
        let (listed, tallied) = (dispatches()?, dispatches()?);

        let uniform = |task: Task| context.uniform_with("stroke task", &task);
        let (counting, writing) = (uniform(task)?, Task { writing: 1, ..task });
        let page_tasks = part.pages.iter().map(|page| {
            let (page_start, page_length) = (page.slots.start, page.slots.len() as u32);
            Ok((
                uniform(Task {
                    page_start,
                    page_length,
                    ..writing
                })?,
                page,
            ))
        });
        let pages = page_tasks.collect::<Result<Vec<_>>>()?;

        // Strokes always have placements.
        let (tables, placements) = (
            &part.tables.buffer,
            input.placements.as_ref().unwrap_or(&input.descriptors),
        );
        let bind = |task: &Buffer, from: &Buffer, to: &Buffer| {
            let shared = [task, tables, &work, &paths.view];
            let curves = [&input.descriptors, &input.words, placements, &part.styles];
            context.bind(&DEFERRED, &[&shared[..], &curves, &[from, to]].concat())
        };
        let scan = |levels: &Levels| SegmentedScan::new(context, levels, &work);
        let items = |from: &Buffer, levels: &Levels| -> Result<Items> {
            let writing = pages
                .iter()
                .map(|(task, page)| bind(task, from, page.vertices()));
            Ok(Items {
                sifting: bind(&counting, from, &listed)?,
                counting: bind(&counting, from, part.pages[0].vertices())?,
                sums: scan(levels)?,
                writing: writing.collect::<Result<_>>()?,
            })
        };
        let cutting = |[lengths, counts, vertices]: [Levels; 3]| -> Result<Cutting> {
            let marks = context.storage("stroke marks", part.room.records * MARK_BYTES, plain)?;
            Ok(Cutting {
                counting: bind(&counting, &part.polyline, &marks)?,
                writing: bind(&uniform(writing)?, &part.polyline, &marks)?,
                length_sums: scan(&lengths)?,
                mark_sums: scan(&counts)?,
                items: items(&marks, &vertices)?,
                marks,
            })
        };
        let draws = pages.iter().map(|(task, page)| {
            context.bind(
                &WRITE_DRAWS,
                &[task, tables, &work, page.draw_args(), &page.path_draws],
            )
        });
        Ok(Self {
            task,
            tallying: context.bind(&TALLY_MARKS, &[&counting, tables, &work, &tallied])?,
            direct: direct
                .map(|levels| items(&part.polyline, &levels))
                .transpose()?,
            cutting: cut.map(cutting).transpose()?,
            draws: draws.collect::<Result<_>>()?,
            listed,
            tallied,
            work,
        })
    }

    pub fn buffers(&self) -> impl Iterator<Item = &Buffer> {
        let marks = self.cutting.iter().map(|cutting| &cutting.marks);
        marks.chain([&self.work])
    }
}

//! The buffers that stroke one part of the polyline.

use std::ops::Range;

use bytemuck::Zeroable;
use wgpu::Buffer;

use super::StrokesPart;
use super::floor::strip_capacity;
use super::layout::Task;
use super::styles::Styles;
use crate::gpu::CurvesPart;
use crate::gpu::paths::{PathTables, Paths};
use crate::gpu::plumbing::{Allotment, Room};
use crate::{Error, Result};

/// The ways from polyline to strip that a part's chains may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    /// Two passes over the chords as they are.
    Direct,
    /// The chords are measured and cut into marks first.
    Cut,
    /// The shaders pick one of those for each chain.
    Mixed,
}

#[derive(Debug)]
pub(super) struct Part {
    pub curves: Range<usize>,
    pub paths: Range<usize>,
    /// Its records are what the chords are cut into.
    pub room: Room,
    pub polyline: Buffer,
    pub tables: PathTables,
    pub styles: Buffer,
    pub pages: Vec<StrokesPart>,
    /// The fields that are the same on every route.
    pub task: Task,
}

impl Part {
    /// `pages` are kept output buffers, of just the room asked for.
    pub fn new(
        paths: &Paths,
        styles: &Styles,
        source: &CurvesPart,
        room: Room,
        pages: Option<Vec<StrokesPart>>,
    ) -> Result<Self> {
        let (context, tables) = (paths.context(), paths.tables(source, &styles.lists)?);
        let own = tables.paths.clone();
        let records = &styles.records[styles.rows(&own)];
        let most = context.max_binding_bytes();
        if size_of_val(records) as u64 > most {
            return Err(Error::limit("the size in bytes of the stroke styles", most));
        }
        let task = Task {
            descriptor_base: source.input.curves.start as u32,
            placement_base: source.input.paths.start as u32,
            first_curve: source.curves.start as u32,
            curve_count: source.curves.len() as u32,
            first_path: own.start as u32,
            path_count: own.len() as u32,
            style_stride: (!styles.is_shared()).into(),
            quantum: styles.quantum as f32,
            path_curves: tables.path_curves(),
            lists: tables.end(),
            mark_capacity: room.records as u32,
            vertex_capacity: strip_capacity(room, source),
            ..Task::zeroed()
        };
        Ok(Self {
            curves: source.curves(),
            room,
            polyline: source.vertices().clone(),
            tables,
            styles: context.storage_with("stroke styles", records)?,
            pages: match pages {
                Some(pages) => pages,
                None => StrokesPart::pages(context, &own, task.vertex_capacity)?,
            },
            paths: own,
            task,
        })
    }

    pub fn allotment(&self) -> Allotment {
        let (items, room) = (self.curves.clone(), self.room);
        Allotment { items, room }
    }

    pub fn buffers(&self) -> impl Iterator<Item = &Buffer> {
        let pages = (self.pages.iter()).flat_map(|page| [page.vertices(), &page.path_draws]);
        pages.chain([&self.tables.buffer, &self.styles])
    }
}

//! The buffers that the draws read.

use std::ops::Range;

use bytemuck::Pod;
use wgpu::{BindGroup, Buffer, BufferUsages, CommandEncoder};

use super::instance::{Instance, Row};
use super::pipelines::Pipelines;
use super::rows::{NO_ROW, Rows, path_index};
use crate::gpu::plumbing::{Context, Table, Window};
use crate::render::effects::Swatch;
use crate::render::scene::item::Item;
use crate::render::scene::shading::{Ramp, Stop};
use crate::{Error, Result};

/// A table that has grown has at least so many, so that a small one seldom does.
const LEAST_ROWS: usize = 512;

/// A table, and a buffer that holds all of it.
#[derive(Debug)]
struct Mirror<T> {
    table: Table<T>,
    buffer: Buffer,
    /// The rows after these mean nothing.
    used: usize,
}

impl<T: Pod> Mirror<T> {
    fn new(context: &Context) -> Result<Self> {
        Self::holding(context, 2)
    }

    fn holding(context: &Context, len: usize) -> Result<Self> {
        let bytes = (len * size_of::<T>()) as u64;
        Ok(Self {
            table: Table::new(vec![T::zeroed(); len]),
            buffer: context.storage("draw table", bytes, BufferUsages::VERTEX)?,
            used: 0,
        })
    }

    fn set(&mut self, context: &Context, values: &[T]) -> Result<()> {
        self.used = 0;
        self.extend(context, values).map(drop)
    }

    /// Gives the index of the first.
    fn extend(&mut self, context: &Context, values: &[T]) -> Result<u32> {
        let (first, end) = (self.used, self.used + values.len());
        let most = context.max_binding_bytes() as usize / size_of::<T>();
        if end > most {
            let what = format!("a count of {end} fills, strokes or gradient stops in one view");
            return Err(Error::limit(what, most as u64));
        }
        if end > self.table.len() {
            let mut larger = Self::holding(context, (end + end / 2).max(LEAST_ROWS).min(most))?;
            larger.table.set(0, &self.table[..first]);
            *self = larger;
        }
        self.table.set(first, values);
        self.used = end;
        Ok(first as u32)
    }

    fn send(&mut self, context: &Context, encoder: &mut CommandEncoder) -> Result<()> {
        let window = Window::new(&(0..self.table.len()), &self.buffer);
        self.table.send(context, encoder, [window])
    }
}

#[derive(Debug)]
pub(super) struct Tables {
    instances: Mirror<Instance>,
    ramps: Mirror<Ramp>,
    stops: Mirror<Stop>,
    rows: Mirror<Row>,
    path_rows: Mirror<u32>,
    swatches: Mirror<Swatch>,
    /// The last five, and their bindings.
    bound: Option<([Buffer; 5], BindGroup)>,
}

impl Tables {
    pub fn new(context: &Context) -> Result<Self> {
        Ok(Self {
            instances: Mirror::new(context)?,
            ramps: Mirror::new(context)?,
            stops: Mirror::new(context)?,
            rows: Mirror::new(context)?,
            path_rows: Mirror::new(context)?,
            swatches: Mirror::new(context)?,
            bound: None,
        })
    }

    pub fn set_rows(&mut self, context: &Context, rows: &Rows) -> Result<()> {
        self.ramps.set(context, &rows.ramps)?;
        self.stops.set(context, &rows.stops)?;
        self.rows.set(context, &rows.rows)?;
        self.swatches.set(context, &rows.swatches)?;
        self.path_rows.set(context, &rows.path_rows)
    }

    pub fn row_count(&self) -> usize {
        self.rows.used
    }

    pub fn row(&self, index: u32) -> Row {
        self.rows.table[index as usize]
    }

    pub fn row_of(&self, item: &Item) -> Option<u32> {
        let all = &self.path_rows.table[..self.path_rows.used];
        (all.get(path_index(item)).copied()).filter(|&row| row != NO_ROW)
    }

    /// Leaves an item without a row, and says whether it had one.
    pub fn take(&mut self, item: &Item) -> bool {
        let row = self.row_of(item);
        if let Some(row) = row {
            self.path_rows.table.set(path_index(item), &[NO_ROW]);
            // Only fills have their covers drawn.
            if !item.is_stroke() {
                self.rows.table.set(row as usize, &[Row::default()]);
            }
        }
        row.is_some()
    }

    pub fn reserve_rows(&mut self, context: &Context, count: usize) -> Result<Range<u32>> {
        let first = self.rows.extend(context, &vec![Row::default(); count])?;
        Ok(first..first + count as u32)
    }

    /// Gives an item a row that was reserved.
    pub fn put(&mut self, context: &Context, item: &Item, index: u32, row: Row) -> Result<()> {
        let lacking = (path_index(item) + 1).saturating_sub(self.path_rows.used);
        self.path_rows.extend(context, &vec![NO_ROW; lacking])?;
        self.path_rows.table.set(path_index(item), &[index]);
        self.rows.table.set(index as usize, &[row]);
        Ok(())
    }

    /// Takes in the gradient of a row that is the only one of `own`.
    pub fn adopt(&mut self, context: &Context, mut row: Row, own: &Rows) -> Result<Row> {
        if row.has_gradient() {
            row.gradient = [
                self.ramps.extend(context, &own.ramps)?,
                self.stops.extend(context, &own.stops)?,
            ];
        }
        Ok(row)
    }

    /// Takes effect at this point in the encoder's commands, so that each view recorded before one
    /// submission keeps its own values. Gives the buffer of instances, and the bindings of the rest.
    pub fn send(
        &mut self,
        context: &Context,
        pipelines: &Pipelines,
        encoder: &mut CommandEncoder,
        instances: &[Instance],
    ) -> Result<(Buffer, BindGroup)> {
        self.instances.set(context, instances)?;
        self.instances.send(context, encoder)?;
        self.ramps.send(context, encoder)?;
        self.stops.send(context, encoder)?;
        self.rows.send(context, encoder)?;
        self.path_rows.send(context, encoder)?;
        self.swatches.send(context, encoder)?;
        let buffers = [
            &self.ramps.buffer,
            &self.stops.buffer,
            &self.rows.buffer,
            &self.path_rows.buffer,
            &self.swatches.buffer,
        ];
        let bindings = match self
            .bound
            .take()
            .filter(|(bound, _)| bound.each_ref() == buffers)
        {
            Some((_, bindings)) => bindings,
            None => context.bind_to(&pipelines.table_layout, "draw tables", &buffers)?,
        };
        self.bound = Some((buffers.map(Buffer::clone), bindings.clone()));
        Ok((self.instances.buffer.clone(), bindings))
    }
}

//! The parameters at which simple curves are cut, between marching and writing.

use fearless_simd::{f32x8, mask32x8, prelude::*};

/// Where the list of one curve's cuts is.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Trace {
    pub first: usize,
    pub len: usize,
}

#[derive(Debug, Default)]
pub(super) struct Cuts {
    /// A row for each trial of the curves in hand, so that a march stores whole vectors.
    table: Vec<[f32; Self::WIDTH]>,
    /// A list for each curve that is done, in the order of its vertices. Spare room follows `len`.
    lists: Vec<f32>,
    len: usize,
}

/// Makes lists of the table's columns.
pub(super) struct Reader<'a> {
    runs: &'a [[[f32; Cuts::WIDTH]; Cuts::RUN]],
    lists: &'a mut [f32],
    next: usize,
}

impl Cuts {
    /// The curves that are marched together.
    pub const WIDTH: usize = 64;

    /// The cuts of one curve that are read together.
    pub const RUN: usize = 8;

    /// Stands where a trial made no cut.
    pub const NONE: f32 = -1.0;

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.table[..]) + size_of_val(&self.lists[..])
    }

    /// Empties the table, and gives its first row.
    #[inline(always)]
    pub fn restart(&mut self) -> &mut [f32; Self::WIDTH] {
        self.table.clear();
        self.add_row()
    }

    #[inline(always)]
    pub fn add_row(&mut self) -> &mut [f32; Self::WIDTH] {
        let row = self.table.len();
        self.table.push([Self::NONE; _]);
        &mut self.table[row]
    }

    /// For a table that holds `count` cuts.
    #[inline(always)]
    pub fn reader(&mut self, count: usize) -> Reader<'_> {
        let rows = self.table.len().next_multiple_of(Self::RUN);
        self.table.resize(rows, [Self::NONE; _]);
        let next = self.len;
        self.len += count;
        (self.lists).resize(self.lists.len().max(self.len + Self::RUN), 0.0);
        Reader {
            runs: self.table.as_chunks().0,
            lists: &mut self.lists,
            next,
        }
    }

    /// A list from this place on, and then whatever follows it.
    #[inline(always)]
    pub fn run<S: Simd>(&self, simd: S, place: usize) -> f32x8<S> {
        f32x8::from_slice(simd, &self.lists[place..][..Self::RUN])
    }
}

impl Reader<'_> {
    #[inline(always)]
    pub fn read<S: Simd>(
        &mut self,
        simd: S,
        column: usize,
        trials: usize,
        backwards: bool,
    ) -> Trace {
        let (first, last) = (self.next, trials / Cuts::RUN);
        let turned = mask32x8::splat(simd, backwards);
        for run in 0..last + 1 {
            let rows = &self.runs[std::hint::select_unpredictable(backwards, last - run, run)];
            let cells = f32x8::from_fn(simd, |row| rows[row][column]);
            let cells = turned.select(cells.reverse(), cells);
            let is_cut = cells.simd_ne(Cuts::NONE);
            (cells.compress(is_cut)).store_slice(&mut self.lists[self.next..][..Cuts::RUN]);
            self.next += is_cut.to_bitmask().count_ones() as usize;
        }
        let len = self.next - first;
        Trace { first, len }
    }
}

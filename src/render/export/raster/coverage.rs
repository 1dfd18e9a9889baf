//! Finds the samples of a tile that some polygons enclose.
//!
//! Each row of samples is a scanline. An edge changes the winding number at the first sample to its
//! right, and a sum along a row of pixels then gives all sixteen at once. Nothing is sorted, and each
//! sample is decided exactly, so shapes that share an edge leave no seam.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use crate::render::area::Tile;
use crate::render::contours::Contours;
use crate::render::export::samples::{COUNT, SIDE, Samples};
use crate::render::export::tiles::SAMPLE_POSITIONS;
use crate::style::FillRule;

const ROWS: usize = SIDE as usize;
/// The last takes what lies to the right of the tile.
const COLUMNS: usize = ROWS + 1;

/// A pixel, in the fixed point in which an edge is followed.
const PIXEL: f64 = (1u64 << 32) as f64;

/// Round coordinates often fall on a sample. Moving every edge by this keeps their rounding from
/// deciding which side it is on.
const NUDGE: f64 = 1.0 / (1 << 20) as f64;

/// What to add to a crossing, so that its whole part is the first pixel whose sample is to its right.
const LEADS: [i64; COUNT] = {
    let (mut leads, mut row) = ([0; COUNT], 0);
    while row < COUNT {
        leads[row] = ((1.0 - NUDGE - SAMPLE_POSITIONS[row][0]) * PIXEL) as i64;
        row += 1;
    }
    leads
};

/// It is all zeros between two shapes, but for its last column.
pub(super) struct Coverage {
    /// How each sample's winding number differs from that in the pixel to its left.
    steps: Box<[[[i16; COUNT]; COLUMNS]; ROWS]>,
    /// For each row, a bit for each pixel that may have a step. Then one for each such row.
    stepped: [u64; ROWS],
    rows: u64,
}

impl Coverage {
    pub fn new() -> Self {
        Self {
            steps: (vec![[[0; COUNT]; COLUMNS]; ROWS].try_into()).expect("it has that length"),
            stepped: [0; ROWS],
            rows: 0,
        }
    }

    /// Paints the samples of a tile that are inside.
    pub fn fill(
        &mut self,
        (contours, rule): (&Contours, FillRule),
        tile: Tile,
        target: &mut Samples,
        color_at: impl Fn([u32; 2]) -> u32,
    ) {
        let counted = counted_bits(rule);
        self.scan(
            contours,
            tile,
            #[inline(always)]
            |y, run, windings| {
                let (mut inside, mut any) = ([0; COUNT], 0);
                for sample in 0..COUNT {
                    inside[sample] = u32::from(windings[sample] & counted != 0).wrapping_neg();
                    any |= windings[sample] & counted;
                }
                if any != 0 {
                    target.paint_run(y, run, &inside, &color_at);
                }
            },
        );
    }

    /// Hands over runs of pixels in a row, with the winding numbers that their samples share. Those
    /// of all other pixels are zero.
    pub fn scan(
        &mut self,
        contours: &Contours,
        tile: Tile,
        mut take: impl FnMut(u32, Range<u32>, &[i16; COUNT]),
    ) {
        let area = tile.area();
        for (points, _) in contours.iter().filter(|(_, own)| own.intersects(&area)) {
            self.add(points, area.min);
        }
        dispatch!(Level::new(), _ => self.sweep(&mut take));
    }

    fn add(&mut self, polygon: &[[f64; 2]], [left, top]: [f64; 2]) {
        // A corner's height is in scanlines, with the first one that is not above it.
        let corner = |&[x, y]: &[f64; 2]| {
            let height = (y - top) * COUNT as f64 - 0.5;
            let below = ((height + (1.0 - NUDGE)) as i32).clamp(0, (ROWS * COUNT) as i32);
            ([x - left, height], below as usize)
        };
        let Some(mut from) = polygon.last().map(corner) else {
            return;
        };
        for to in polygon.iter().map(corner) {
            if from.1 != to.1 && from.0[0].min(to.0[0]) < f64::from(SIDE) {
                let (ends, upper) = ([from, to], usize::from(to.1 < from.1));
                let (step, [upper, lower]) = (1 - 2 * upper as i16, [ends[upper], ends[1 - upper]]);
                self.edge([upper.0, lower.0], [upper.1, lower.1], step);
            }
            from = to;
        }
    }

    #[inline]
    fn edge(
        &mut self,
        [[x, y], [end_x, end_y]]: [[f64; 2]; 2],
        [first, end]: [usize; 2],
        step: i16,
    ) {
        let slope = (end_x - x) / (end_y - y);
        let mut crossing = ((x + (first as f64 - y).max(0.0) * slope) * PIXEL) as i64;
        let stride = (slope * PIXEL) as i64;
        // Most edges are short, so one loop with one exit is quicker than one for each row of pixels.
        for line in first..end {
            let (row, sample) = (line / COUNT % ROWS, line % COUNT);
            let column = (crossing.wrapping_add(LEADS[sample]) >> 32).clamp(0, ROWS as i64);
            let own = &mut self.steps[row][column as usize][sample];
            *own = own.wrapping_add(step);
            self.stepped[row] |= 1u64.unbounded_shl(column as u32);
            crossing = crossing.wrapping_add(stride);
        }
        self.rows |= u64::MAX << (first / COUNT) & u64::MAX >> (ROWS - end.div_ceil(COUNT));
    }

    #[inline(always)]
    fn sweep(&mut self, take: &mut impl FnMut(u32, Range<u32>, &[i16; COUNT])) {
        while self.rows != 0 {
            let y = take_lowest(&mut self.rows);
            let mut stepped = std::mem::take(&mut self.stepped[y as usize]);
            let (steps, mut windings) = (&mut self.steps[y as usize], [0i16; COUNT]);
            while stepped != 0 {
                let x = take_lowest(&mut stepped);
                let own = std::mem::take(&mut steps[x as usize]);
                for sample in 0..COUNT {
                    windings[sample] = windings[sample].wrapping_add(own[sample]);
                }
                take(y, x..stepped.trailing_zeros(), &windings);
            }
        }
    }
}

/// A sample is inside if its winding number has any of these bits.
pub(super) fn counted_bits(rule: FillRule) -> i16 {
    match rule {
        FillRule::NonZero => -1,
        FillRule::EvenOdd => 1,
    }
}

/// Clears the lowest bit that is set, and gives its place.
#[inline(always)]
fn take_lowest(bits: &mut u64) -> u32 {
    let lowest = bits.trailing_zeros();
    *bits &= *bits - 1;
    lowest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::area::Area;

    #[test]
    fn each_sample_is_painted_as_its_winding_number_says() {
        let (mut random, mut coverage) = (fastrand::Rng::with_seed(1), Coverage::new());
        let (origin, size) = ([128, 64], [SIDE; 2]);
        let tile = Tile { origin, size };
        for trial in 0..24 {
            let spread = [3.0, 90.0, 9000.0][trial % 3];
            let mut corner = || {
                tile.area()
                    .center()
                    .map(|x| x + spread * (random.f64() - 0.5))
            };
            let contours =
                Contours::new([9, 3].map(|count| Vec::from_iter((0..count).map(|_| corner()))));
            let rule = [FillRule::NonZero, FillRule::EvenOdd][trial % 2];
            let mut samples = Samples::new();
            coverage.fill((&contours, rule), tile, &mut samples, |_| u32::MAX);

            let mut counts = vec![[0; 4]; ROWS * ROWS];
            samples.resolve(counts.chunks_mut(ROWS), |mean| {
                mean.map(|x| (x * 16.0).round() as u8)
            });
            for (pixel, [count, ..]) in tile.split([1, 1]).zip(counts) {
                let [left, top] = pixel.area().min;
                // A sample that an edge all but touches may go either way.
                let verdicts = SAMPLE_POSITIONS.map(|[x, y]| {
                    let around = Area::at([left + x, top + y]).grown(4.0 * NUDGE);
                    (contours.winding_throughout(around)).map(|winding| rule.covers(winding))
                });
                let tally = |verdict| verdicts.iter().filter(|&&own| own == verdict).count() as u8;
                let possible = tally(Some(true))..=16 - tally(Some(false));
                assert!(possible.contains(&count), "{trial}: {count} in {pixel:?}");
            }
        }
    }
}

//! Sorts shapes that are in painting order into a few groups, each of which can be drawn at once.
//!
//! Each shape takes the lowest level above everything earlier that its box overlaps, as in Skia's
//! Graphite. A grid of the highest level so far makes that linear.

use std::ops::Range;

use crate::math::Bounds;

/// The grid is as fine as lets each box touch about this many cells, and has this side at most.
const CELLS_PER_BOX: f64 = 64.0;
const MOST_SIDE: f64 = 1024.0;

/// A shorter run of one colour gains too little from being reordered.
const SHORTEST_RUN: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Footprint {
    pub bounds: Bounds<2>,
    /// Shapes of one kind are drawn in one way. Within a level, the lower kinds come first.
    pub kind: u32,
    /// Whether shapes of this kind may overlap in one draw, which keeps their order.
    pub may_overlap: bool,
    /// Whether it has the kind and the plain colour of the one before, so that they may be swapped.
    pub is_like_last: bool,
}

/// The shapes' indices in the order in which to draw them, and the ranges of that which are groups.
#[derive(Debug, Default)]
pub(crate) struct Groups {
    pub order: Vec<u32>,
    /// Each with its key.
    pub ranges: Vec<(u32, Range<usize>)>,
}

impl Groups {
    /// The shapes of each group, of which there is at least one.
    pub fn members(&self) -> impl Iterator<Item = &[u32]> {
        (self.ranges.iter()).map(|(_, range)| &self.order[range.clone()])
    }
}

/// Every shape's kind is below `kinds`.
pub(crate) fn groups(shapes: &[Footprint], kinds: u32) -> Groups {
    let mut grid = Grid::new(shapes, kinds);
    let mut keys = Vec::with_capacity(shapes.len());
    for run in shapes.chunk_by(|_, next| next.is_like_last && !next.may_overlap) {
        let mut rest = run;
        while rest.len() >= SHORTEST_RUN {
            rest = &rest[grid.add_alike(rest, &mut keys)..];
        }
        keys.extend(rest.iter().map(|shape| grid.add(shape)));
    }

    // A counting sort, which keeps the painting order within each key.
    let mut starts = vec![0; keys.iter().max().map_or(0, |&most| most as usize + 2)];
    keys.iter().for_each(|&key| starts[key as usize + 1] += 1);
    (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
    let ranges = starts.windows(2).map(|ends| ends[0]..ends[1]);
    let ranges = (0..)
        .zip(ranges)
        .filter(|(_, range)| !range.is_empty())
        .collect();
    let mut order = vec![0; keys.len()];
    for (index, key) in (0..).zip(keys) {
        order[starts[key as usize]] = index;
        starts[key as usize] += 1;
    }
    Groups { order, ranges }
}

/// For a shape over others whose keys are all below `height`. A key is a level times the number of
/// kinds, plus a kind.
pub(crate) fn lowest_key(height: u32, kind: u32, kinds: u32, may_overlap: bool) -> u32 {
    let least = height.saturating_sub(may_overlap.into());
    least + (kind + kinds - least % kinds) % kinds
}

struct Grid {
    kinds: u32,
    side: usize,
    corner: [f64; 2],
    scale: [f64; 2],
    /// For each cell, one more than the highest key that touches it.
    heights: Vec<u32>,
    /// For each cell, a bit for each level that the current run of one colour has taken there.
    taken: Vec<u32>,
}

impl Grid {
    fn new(shapes: &[Footprint], kinds: u32) -> Self {
        let all = (shapes.iter().map(|shape| shape.bounds)).fold(Bounds::EMPTY, Bounds::union);
        let share = all.size().map(|size| size.max(f64::MIN_POSITIVE).recip());
        // A grid of side `s` has `s²` cells to clear, and the boxes touch about `area s² + edges s`.
        let (mut area, mut edges) = (0.25, 0.0);
        for shape in shapes {
            let [x, y] = [0, 1].map(|axis| shape.bounds.size()[axis] * share[axis]);
            (area, edges) = (area + x * y, edges + x + y);
        }
        let budget = CELLS_PER_BOX * shapes.len() as f64;
        let side =
            (((edges * edges + 4.0 * area * budget).sqrt() - edges) / (2.0 * area)).min(MOST_SIDE);
        let side = (side as usize).max(1);
        Self {
            kinds,
            side,
            corner: all.min,
            scale: share.map(|share| share * side as f64),
            heights: vec![0; side * side],
            taken: Vec::new(),
        }
    }

    /// The cells that a box touches, row by row.
    fn rows(&self, bounds: Bounds<2>) -> impl Iterator<Item = Range<usize>> + Clone + use<> {
        let side = self.side;
        let cell = |point: [f64; 2]| {
            [0, 1].map(|axis| {
                (((point[axis] - self.corner[axis]) * self.scale[axis]) as usize).min(side - 1)
            })
        };
        let ([left, top], [right, bottom]) = (cell(bounds.min), cell(bounds.max));
        (top..bottom + 1).map(move |row| row * side + left..row * side + right + 1)
    }

    /// The lowest key that a shape can have.
    fn floor(&self, shape: &Footprint) -> u32 {
        let highest = |row: Range<usize>| {
            self.heights[row]
                .iter()
                .fold(0, |most, &height| height.max(most))
        };
        let height = self.rows(shape.bounds).map(highest).fold(0, u32::max);
        lowest_key(height, shape.kind, self.kinds, shape.may_overlap)
    }

    fn raise(&mut self, shape: &Footprint, key: u32) {
        for row in self.rows(shape.bounds) {
            (self.heights[row].iter_mut()).for_each(|height| *height = (key + 1).max(*height));
        }
    }

    fn add(&mut self, shape: &Footprint) -> u32 {
        let key = self.floor(shape);
        self.raise(shape, key);
        key
    }

    /// Adds as many as it can of shapes that need only be apart, not in order. In a line of text,
    /// where each touches the next, they then take two levels and not one each.
    fn add_alike(&mut self, run: &[Footprint], keys: &mut Vec<u32>) -> usize {
        self.taken.resize(self.heights.len(), 0);
        let (first, mut base) = (keys.len(), 0);
        for shape in run {
            let rows = self.rows(shape.bounds);
            let taken =
                (rows.clone().flat_map(|row| &self.taken[row])).fold(0, |all, taken| all | taken);
            if taken == u32::MAX {
                break;
            }
            let level = taken.trailing_ones();
            rows.for_each(|row| {
                self.taken[row]
                    .iter_mut()
                    .for_each(|taken| *taken |= 1 << level)
            });
            base = base.max(self.floor(shape));
            keys.push(level * self.kinds);
        }
        for (shape, key) in run.iter().zip(&mut keys[first..]) {
            *key += base;
            self.raise(shape, *key);
            self.rows(shape.bounds)
                .for_each(|row| self.taken[row].fill(0));
        }
        keys.len() - first
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square([x, y]: [f64; 2], side: f64, kind: u32, is_like_last: bool) -> Footprint {
        Footprint {
            bounds: Bounds {
                min: [x, y],
                max: [x + side, y + side],
            },
            kind,
            may_overlap: kind == 1,
            is_like_last,
        }
    }

    #[test]
    fn what_overlaps_stays_in_order_and_apart() {
        let mut random = fastrand::Rng::with_seed(1);
        for (count, size) in [
            (0, 1.0),
            (1, 0.0),
            (5, 0.0),
            (300, 0.05),
            (300, 2.0),
            (1500, 0.1),
        ] {
            let (mut shapes, mut colours, mut kind) = (Vec::new(), vec![0], 0);
            for index in 0..count {
                let is_like_last =
                    index > 0 && random.u8(..if index % 200 < 100 { 60 } else { 2 }) > 0;
                kind = if is_like_last { kind } else { random.u32(..3) };
                colours.push(colours[index] + usize::from(!is_like_last));
                shapes.push(square(
                    [random.f64(), random.f64()],
                    size * random.f64(),
                    kind,
                    is_like_last,
                ));
            }
            let Groups { order, ranges } = groups(&shapes, 3);
            let mut places = vec![None; count];
            for (group, (_, range)) in ranges.into_iter().enumerate() {
                let kind = shapes[order[range.start] as usize].kind;
                for place in range {
                    assert_eq!(shapes[order[place] as usize].kind, kind);
                    places[order[place] as usize] = Some((group, place));
                }
            }
            for (later, shape) in shapes.iter().enumerate() {
                let own = places[later].unwrap();
                for earlier in
                    (0..later).filter(|&other| shapes[other].bounds.intersects(&shape.bounds))
                {
                    let other = places[earlier].unwrap();
                    assert!(other.0 != own.0 || shape.may_overlap);
                    assert!(other < own || colours[earlier + 1] == colours[later + 1]);
                }
            }
        }
    }

    #[test]
    fn lines_of_touching_glyphs_take_two_groups() {
        let corner = |index: u32| [index % 20, 2 * (index / 20)].map(f64::from);
        let glyph = |index| square(corner(index), 1.1, 0, index > 0);
        assert_eq!(
            groups(&Vec::from_iter((0..200).map(glyph)), 3).ranges.len(),
            2
        );
    }
}

//! Host side of `shaders/stroke/segmented_scan.wgsl`: prefix sums over arrays in a part's scratch
//! buffer. Unlike the plain scan, it also sums 64-bit lengths, which start anew with each chain.

use wgpu::{BindGroup, Buffer, ComputePass};

use super::layout::{ABSENT, Level, MARK_TALLY, SCAN_RADIX, VERTEX_TALLY};
use super::stages::{DISTRIBUTE, REDUCE, SWEEP, invocations};
use crate::Result;
use crate::gpu::plumbing::{Context, Dispatch};

/// One workgroup takes this many entries in less time than two more dispatches would.
pub(super) const MOST_SWEPT: u32 = 1 << 16;

/// It could take this many runs within the loops of its invocations, if a guess were that far out.
const MOST_SWEEPABLE_RUNS: u32 = (1 << 20) / SCAN_RADIX;

/// Hands out the words of a scratch buffer.
#[derive(Default)]
pub(super) struct Arena {
    pub words: u32,
}

impl Arena {
    pub fn take(&mut self, words: u32) -> u32 {
        self.words += words;
        self.words - words
    }

    /// The levels of a sum over up to `capacity` entries, from the bottom up.
    pub fn levels(&mut self, capacity: u32, summed: Summed) -> Levels {
        let (counts, lengths) = (
            summed != Summed::Lengths,
            matches!(summed, Summed::Lengths | Summed::Ribs),
        );
        let mut arrays = |entries: u32| {
            let mut array = |wanted: bool, words| if wanted { self.take(words) } else { ABSENT };
            [array(counts, entries), array(lengths, 2 * entries)]
        };
        let mut levels = Vec::new();
        let mut own = arrays(capacity + 1);
        for shift in (0..).step_by(SCAN_RADIX.ilog2() as usize) {
            let upper_entries = (capacity >> shift) / SCAN_RADIX + 1;
            let is_top = capacity >> shift <= MOST_SWEPT;
            let upper = if is_top {
                [ABSENT; 2]
            } else {
                arrays(upper_entries)
            };
            let level = Level {
                tally: match summed {
                    Summed::Ribs | Summed::RibVertices | Summed::MarkVertices => VERTEX_TALLY,
                    Summed::Lengths | Summed::Marks => MARK_TALLY,
                },
                is_of_marks: (summed == Summed::MarkVertices).into(),
                shift,
                counts: own[0],
                lengths: own[1],
                upper_counts: upper[0],
                upper_lengths: upper[1],
            };
            levels.push((level, upper_entries));
            if is_top {
                break;
            }
            own = upper;
        }
        levels
    }
}

/// Each level, and its number of invocations.
pub(super) type Levels = Vec<(Level, u32)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Summed {
    /// The strip vertices and the length that each vertex of the polyline adds.
    Ribs,
    /// Each of those two alone.
    RibVertices,
    Lengths,
    /// The marks that each vertex of the polyline adds.
    Marks,
    /// The strip vertices that each mark adds.
    MarkVertices,
}

/// Each level's bindings, and its number of invocations.
#[derive(Debug)]
pub(super) struct SegmentedScan(Vec<(BindGroup, u32)>);

impl SegmentedScan {
    pub fn new(context: &Context, levels: &Levels, work: &Buffer) -> Result<Self> {
        let bind = |(level, count): &(Level, u32)| {
            Ok((
                context.bind(
                    &REDUCE,
                    &[&context.uniform_with("scan level", level)?, work],
                )?,
                *count,
            ))
        };
        levels.iter().map(bind).collect::<Result<_>>().map(Self)
    }

    /// The number of runs of the entries that are summed.
    pub fn runs(&self) -> u32 {
        self.0[0].1
    }

    /// `are_few` is a guess that the entries are within [`MOST_SWEPT`], whatever their room.
    pub fn record(
        &self,
        context: &Context,
        pass: &mut ComputePass<'_>,
        are_few: bool,
    ) -> Result<()> {
        context.foresee(&REDUCE)?;
        context.foresee(&DISTRIBUTE)?;
        let (lower, top) = match are_few && self.runs() <= MOST_SWEEPABLE_RUNS {
            true => self.0.split_at(0),
            false => self.0.split_at(self.0.len() - 1),
        };
        for (bound, count) in lower {
            context.run(pass, &REDUCE, &[], bound, invocations(*count))?;
        }
        context.run(pass, &SWEEP, &[], &top[0].0, Dispatch::Groups(1))?;
        for (bound, count) in lower.iter().rev() {
            context.run(pass, &DISTRIBUTE, &[], bound, invocations(*count))?;
        }
        Ok(())
    }
}

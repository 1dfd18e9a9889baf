//! Hands blocks to threads, and gives each its place in the output, with no thread ever waiting.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::block::Block;
use super::job::Job;
use crate::Vertex;
use crate::batch::{Descriptor, MAX_VERTICES};

/// A block ends when its curves' control points add up to this many, so that slow curves of high
/// degree are spread over the threads.
const WORDS_PER_BLOCK: u32 = 4096;

/// Blocks that find no room stay cut for the next run, while the output is within this size.
const KEPT_VERTICES: usize = 1 << 20;

/// Cut blocks, by their first curve.
pub(super) type Cut = BTreeMap<usize, Block>;

/// How many of these curves the first block takes. It depends on the curves alone.
pub(super) fn block_len(rest: &[Descriptor]) -> usize {
    let most = &rest[..rest.len().min(Block::MAX_CURVES)];
    let fits = |curve: &Descriptor| curve.first_word - most[0].first_word < WORDS_PER_BLOCK;
    // Most blocks are full, and a search would wait on memory for each probe.
    if most.last().is_some_and(fits) {
        most.len()
    } else {
        most.partition_point(fits)
    }
}

/// What a run found.
#[derive(Default)]
pub(super) struct Tally {
    /// Counting goes on when the output is full, and stops past the limit.
    pub vertices: usize,
    /// The first curve for which rounding breaks the tolerance, and the worst such rounding.
    pub coarse: Option<(usize, f32)>,
}

struct Queue<'a> {
    spare: &'a mut Vec<Block>,
    next_to_cut: usize,
    next_to_place: usize,
    /// Blocks that are cut before an earlier one is.
    early: Cut,
    kept: &'a mut Cut,
    vertices: &'a mut [Vertex],
    first_vertices: &'a mut [u32],
    tally: Tally,
}

/// A block, its offset in the output, and its shares of the vertices and of their table.
type Placed<'a> = (Block, usize, &'a mut [Vertex], &'a mut [u32]);

/// Flattens on every thread of the pool. The output is whole if it had room for the tally.
/// If not, `kept` saves the next run of this job some work.
pub(super) fn run(
    job: &Job<'_>,
    spare: &mut Vec<Block>,
    kept: &mut Cut,
    vertices: &mut [Vertex],
    first_vertices: &mut [u32],
) -> Tally {
    let queue = Mutex::new(Queue {
        spare,
        next_to_cut: 0,
        next_to_place: 0,
        early: Cut::new(),
        kept,
        vertices,
        first_vertices,
        tally: Tally::default(),
    });
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let work = || {
        let mut placed: Vec<Placed<'_>> = Vec::new();
        loop {
            let written = placed.drain(..).map(|(block, ..)| block);
            let Some((mut block, is_cut)) = lock().take(job, written) else {
                return;
            };
            if !is_cut {
                block.cut(job);
            }
            lock().place(job, block, &mut placed);
            for (block, offset, vertices, first_vertices) in &mut placed {
                block.write(job, *offset, vertices, first_vertices);
            }
        }
    };
    // The calling thread is awake already, so it takes a share.
    rayon::in_place_scope(|scope| {
        for _ in 1..rayon::current_num_threads() {
            scope.spawn(|_| work());
        }
        work();
    });
    std::mem::take(&mut lock().tally)
}

impl<'a> Queue<'a> {
    /// The next block, and whether it is cut.
    fn take(
        &mut self,
        job: &Job<'_>,
        written: impl Iterator<Item = Block>,
    ) -> Option<(Block, bool)> {
        self.spare.extend(written);
        let rest = &job.batch.descriptors[self.next_to_cut..];
        if rest.is_empty() || self.tally.vertices as u64 > MAX_VERTICES {
            return None;
        }
        let kept = self.kept.remove(&self.next_to_cut);
        let is_cut = kept.is_some();
        let mut block = kept.or_else(|| self.spare.pop()).unwrap_or_default();
        block.curves = self.next_to_cut..self.next_to_cut + block_len(rest);
        self.next_to_cut = block.curves.end;
        Some((block, is_cut))
    }

    /// Takes in a cut block, and gives back all whose offsets are now known.
    fn place(&mut self, job: &Job<'_>, block: Block, placed: &mut Vec<Placed<'a>>) {
        self.early.insert(block.curves.start, block);
        while let Some(block) = self.early.remove(&self.next_to_place) {
            let (offset, count) = (self.tally.vertices, block.vertex_count(job));
            self.next_to_place = block.curves.end;
            self.tally.vertices += count;
            if let Some((curve, rounding)) = block.coarse {
                let (first, worst) = self.tally.coarse.unwrap_or((curve, rounding));
                self.tally.coarse = Some((first, rounding.max(worst)));
            }
            let vertices = self.vertices.split_off_mut(..count);
            match (
                vertices,
                self.first_vertices.split_off_mut(..block.curves.len()),
            ) {
                (Some(vertices), Some(firsts)) => placed.push((block, offset, vertices, firsts)),
                _ => {
                    self.vertices = &mut [];
                    if self.tally.vertices <= KEPT_VERTICES {
                        self.kept.insert(block.curves.start, block);
                    } else {
                        self.spare.push(block);
                    }
                }
            }
        }
    }
}

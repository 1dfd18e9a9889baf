//! Tells shared ranges from long touches.
//!
//! Two rational curves that share a range lie on one algebraic curve, so they can part only
//! where one of them ends or turns back. A cluster of hits is an overlap if it runs from one such
//! place to another; otherwise it is a single contact, however flat.

use super::cluster::{Hit, Pair, Spots};
use super::found::Overlap;
use super::polish::settle;
use super::trace::Spot;

/// An overlap is longer than this many tolerances. Less is a crossing near the ends of both curves.
const SHORTEST: f64 = 32.0;

/// The start and end of an overlap, in order along the first chain.
type SharedRange = [Spots; 2];

pub(super) struct SharedRanges {
    all: Vec<SharedRange>,
    /// For each piece of the first chain, the ranges on or next to it.
    by_piece: Vec<Vec<usize>>,
}

impl SharedRanges {
    pub fn find(pair: &Pair, hits: &[Hit]) -> Self {
        let branches =
            |hit: &Hit| [0, 1].map(|side| pair.traces[side].branch_ends(hit.spots[side])[0].piece);
        let mut hits = hits.to_vec();
        hits.sort_by_key(branches);
        let groups = hits.chunk_by(|a, b| branches(a) == branches(b));
        let clusters = groups
            .filter(|group| shared_range(pair, group).is_some())
            .flat_map(|group| pair.clusters(group));
        let parts = clusters.filter_map(|cluster| shared_range(pair, &cluster));
        let all = join(pair, parts.collect());

        let mut by_piece = vec![Vec::new(); pair.traces[0].pieces.len()];
        for (index, [from, to]) in all.iter().enumerate() {
            let last = (to[0].piece + 1).min(by_piece.len() - 1);
            let near = &mut by_piece[from[0].piece.saturating_sub(1)..=last];
            near.iter_mut().for_each(|list| list.push(index));
        }
        Self { all, by_piece }
    }

    /// Whether an overlap holds these spots, taking the two ends of a closed chain as one.
    pub fn cover(&self, pair: &Pair, spots: Spots) -> bool {
        if self.all.is_empty() {
            return false;
        }
        let [first, second] = [0, 1].map(|side| {
            let trace = pair.traces[side];
            let [start, end] = trace.ends();
            let at = |seam| {
                trace.chain.is_closed() && trace.stays(spots[side], seam, pair.tolerance(spots))
            };
            [
                spots[side],
                if at(start) {
                    end
                } else if at(end) {
                    start
                } else {
                    spots[side]
                },
            ]
        });
        let held = |spots: Spots| {
            self.by_piece[spots[0].piece]
                .iter()
                .any(|&i| holds(pair, self.all[i], spots))
        };
        let either_way = |a, b| held([a, b]) || (pair.with_itself() && held([b, a]));
        first
            .into_iter()
            .any(|a| second.into_iter().any(|b| either_way(a, b)))
    }

    /// Leaves out a range within both ranges of another, as where equal curves double back.
    pub fn overlaps(&self, pair: &Pair) -> Vec<Overlap> {
        let within = |inner: usize, outer: usize| {
            self.all[inner]
                .iter()
                .all(|&end| holds(pair, self.all[outer], end))
        };
        let redundant = |index: usize| {
            let mut others = self.by_piece[self.all[index][0][0].piece].iter();
            others.any(|&other| {
                other != index && within(index, other) && (other < index || !within(other, index))
            })
        };
        let overlap = |index: usize| {
            let [from, to] = self.all[index].map(|end| settle(pair, end));
            Overlap {
                t: [[from[0], to[0]], [from[1], to[1]]],
            }
        };
        (0..self.all.len())
            .filter(|&index| !redundant(index))
            .map(overlap)
            .collect()
    }
}

/// The first and last of these hits that are at an end of a branch, if they are well apart.
fn shared_range(pair: &Pair, hits: &[Hit]) -> Option<SharedRange> {
    let snapped = hits.iter().map(|hit| pair.snap(hit.spots));
    let ends: Vec<_> = snapped.filter(|&(_, count)| count > 0).collect();
    let first = ends
        .iter()
        .min_by(|a, b| a.0[0].order(&b.0[0]).then(b.1.cmp(&a.1)))?
        .0;
    let last = ends
        .iter()
        .max_by(|a, b| a.0[0].order(&b.0[0]).then(a.1.cmp(&b.1)))?
        .0;
    let radius = SHORTEST * pair.tolerance(first);
    let long = !pair.traces[0].stays(first[0], last[0], radius);
    (long && !(pair.is_trivial(first) && pair.is_trivial(last))).then_some([first, last])
}

/// Joins ranges that continue each other across a joint or cusp.
fn join(pair: &Pair, mut parts: Vec<SharedRange>) -> Vec<SharedRange> {
    parts.sort_by(|a, b| a[0][0].order(&b[0][0]).then(a[0][1].order(&b[0][1])));
    let forward = |[from, to]: SharedRange| from[1] < to[1];
    let mut joined: Vec<SharedRange> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for part @ [start, end] in parts {
        let radius = 2.0 * SHORTEST * pair.tolerance(start);
        let meets = |side: usize, spot: Spot| pair.traces[side].stays(start[side], spot, radius);
        open.retain(|&index| joined[index][1][0] >= start[0] || meets(0, joined[index][1][0]));
        let continued = open.iter().find(|&&index| {
            let [_, reached] = joined[index];
            forward(joined[index]) == forward(part) && meets(0, reached[0]) && meets(1, reached[1])
        });
        match continued {
            Some(&index) => joined[index][1] = end,
            None => {
                open.push(joined.len());
                joined.push(part);
            }
        }
    }
    joined
}

fn holds(pair: &Pair, [from, to]: SharedRange, spots: Spots) -> bool {
    let radius = 4.0 * pair.tolerance(spots);
    (0..2).all(|side| {
        let (a, b, spot) = (from[side], to[side], spots[side]);
        let near = |end| pair.traces[side].stays(spot, end, radius);
        (a <= spot && spot <= b) || (b <= spot && spot <= a) || near(a) || near(b)
    })
}

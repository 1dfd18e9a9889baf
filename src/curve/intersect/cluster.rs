//! Finds the hits between the pieces of two chains, and which of them are connected.

use super::gap::meet;
use super::search::BoxTree;
use super::trace::{PROBES, Spot, Trace};
use crate::curve::roots::solve;
use crate::math::{Blend, distance, dot, unit};
use crate::{Error, Result};

const MAX_HITS: usize = 1 << 22;

/// A spot on each of the two chains.
pub(super) type Spots = [Spot; 2];

/// A place where the chains are within rounding of each other.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub spots: Spots,
    pub gap: f64,
}

/// The two chains being intersected, which may be one and the same.
pub(super) struct Pair<'a> {
    pub traces: [&'a Trace<'a>; 2],
}

impl<'a> Pair<'a> {
    pub fn new(a: &'a Trace<'a>, b: &'a Trace<'a>) -> Self {
        Self { traces: [a, b] }
    }

    pub fn with_itself(&self) -> bool {
        std::ptr::eq(self.traces[0], self.traces[1])
    }

    /// In order of their pieces.
    pub fn hits(&self) -> Result<Vec<Hit>> {
        let [a, b] = self.traces;
        let mut hits = Vec::new();
        BoxTree::new(a).for_each_pair(&BoxTree::new(b), |i, j| {
            if self.with_itself() && i >= j {
                return Ok(());
            }
            if hits.len() > MAX_HITS {
                return Err(Error::limit("the number of intersections", MAX_HITS as u64));
            }
            meet(&a.pieces[i], &b.pieces[j], |sample| {
                let spots = [
                    Spot {
                        piece: i,
                        t: sample.t[0],
                    },
                    Spot {
                        piece: j,
                        t: sample.t[1],
                    },
                ];
                hits.push(Hit {
                    spots,
                    gap: sample.gap.abs(),
                });
            })
        })?;
        hits.sort_by_key(Hit::cell);
        Ok(hits)
    }

    /// How close the chains must come near these spots to meet.
    pub fn tolerance(&self, [a, b]: Spots) -> f64 {
        self.traces[0].pieces[a.piece].blur + self.traces[1].pieces[b.piece].blur
    }

    /// Groups hits, given in order of their pieces, between which the chains never part.
    pub fn clusters(&self, hits: &[Hit]) -> Vec<Vec<Hit>> {
        let mut parents: Vec<usize> = (0..hits.len()).collect();
        for (index, hit) in hits.iter().enumerate() {
            let (i, j) = hit.cell();
            // A contact leaves a hit in every pair of pieces that it passes through.
            for row in i.saturating_sub(1)..=i {
                let first = hits.partition_point(|h| h.cell() < (row, j.saturating_sub(1)));
                let last = hits
                    .partition_point(|h| h.cell() <= (row, j + 1))
                    .min(index);
                for other in (first..last).rev() {
                    let (own, theirs) = (root(&mut parents, index), root(&mut parents, other));
                    if own != theirs && self.linked(hit.spots, hits[other].spots) {
                        parents[own] = theirs;
                    }
                }
            }
        }
        let mut clusters = vec![Vec::new(); hits.len()];
        for (index, &hit) in hits.iter().enumerate() {
            clusters[root(&mut parents, index)].push(hit);
        }
        clusters.retain(|cluster| !cluster.is_empty());
        clusters
    }

    /// Whether each chain stays on the other all the way from one hit to another nearby.
    pub fn linked(&self, from: Spots, to: Spots) -> bool {
        let tolerance = self.tolerance(from).max(self.tolerance(to));
        let base = self.traces[0].pieces[from[0].piece].origin;
        let point = |side: usize, fraction: f64| {
            self.traces[side].point_from(base, from[side].towards(to[side], fraction))
        };
        [(0, 1), (1, 0)].into_iter().all(|(side, other)| {
            let (start, end) = (point(other, 0.0), point(other, 1.0));
            let axis = unit(end.minus(start)).unwrap_or([1.0, 0.0]);
            let allowed = if distance(start, end) < tolerance {
                3.0
            } else {
                2.0
            } * tolerance;
            PROBES.into_iter().all(|fraction| {
                let probe = point(side, fraction);
                let ahead = |point: [f64; 2]| dot(axis, point.minus(probe));
                let level = solve(
                    |f| ahead(point(other, f)),
                    (0.0, ahead(start)),
                    (1.0, ahead(end)),
                );
                distance(point(other, level), probe) <= allowed
            })
        })
    }

    /// Moves each spot that is within rounding of an end of its branch to that end, and counts them.
    pub fn snap(&self, mut spots: Spots) -> (Spots, usize) {
        let radius = self.tolerance(spots);
        let mut count = 0;
        for (trace, spot) in self.traces.iter().zip(&mut spots) {
            let mut ends = trace.branch_ends(*spot).into_iter();
            if let Some(end) = ends.find(|&end| trace.stays(*spot, end, radius)) {
                (*spot, count) = (end, count + 1);
            }
        }
        (spots, count)
    }

    /// Whether a chain meets itself here only because it is connected.
    pub fn is_trivial(&self, spots: Spots) -> bool {
        let (trace, radius) = (self.traces[0], 2.0 * self.tolerance(spots));
        let [start, end] = trace.ends();
        let at_seam = || trace.stays(spots[0], start, radius) && trace.stays(spots[1], end, radius);
        self.with_itself()
            && (trace.stays(spots[0], spots[1], radius) || (trace.chain.is_closed() && at_seam()))
    }
}

impl Hit {
    fn cell(&self) -> (usize, usize) {
        (self.spots[0].piece, self.spots[1].piece)
    }
}

fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

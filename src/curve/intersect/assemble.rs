//! From the hits between pieces to one answer for each connected contact.

use super::cluster::{Hit, Pair, Spots};
use super::found::{Contact, Intersections};
use super::overlap::SharedRanges;
use super::polish::{polish, settle};
use super::trace::Spot;
use crate::Result;

/// Each contact and overlap once, in order along the first chain.
pub(super) fn intersections(pair: &Pair) -> Result<Intersections> {
    let hits = pair.hits()?;
    let ranges = SharedRanges::find(pair, &hits);
    let accounted = |hit: &Hit| pair.is_trivial(hit.spots) || ranges.cover(pair, hit.spots);
    let clusters = pair.clusters(&hits).into_iter();
    let separate = clusters.filter(|cluster| !cluster.iter().any(accounted));
    let mut found: Vec<_> = separate.map(|cluster| contact(pair, &cluster)).collect();

    // Clusters miss each other across a seam, and where a tiny piece between them had no hit.
    found.sort_by(|a, b| a.0[0].order(&b.0[0]));
    let mut kept: Vec<(Spots, [f64; 2])> = Vec::new();
    for (spots, t) in found {
        let radius = 4.0 * pair.tolerance(spots);
        let level = |other: &&(Spots, _)| pair.traces[0].stays(spots[0], other.0[0], radius);
        let mut rivals = kept.iter().rev().take_while(level).chain(kept.last());
        if !rivals.any(|other| pair.linked(other.0, spots)) {
            kept.push((spots, t));
        }
    }
    kept.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]).then(a.1[1].total_cmp(&b.1[1])));
    let placed = |(_, t): (_, [f64; 2])| Contact {
        t,
        point: pair.traces[0].chain.point(t[0]),
    };
    Ok(Intersections {
        points: kept.into_iter().map(placed).collect(),
        overlaps: ranges.overlaps(pair),
    })
}

/// The one place that stands for a cluster: an end, joint or cusp if it has one.
fn contact(pair: &Pair, cluster: &[Hit]) -> (Spots, [f64; 2]) {
    let ranked = cluster.iter().map(|hit| (pair.snap(hit.spots), hit.gap));
    let best = ranked.min_by(|a, b| b.0.1.cmp(&a.0.1).then(a.1.total_cmp(&b.1)));
    let (mut spots, snapped) = best.expect("a cluster has a hit").0;
    if snapped == 0
        && let Some(polished) = polish(pair, spots)
    {
        return polished;
    }
    for (trace, spot) in pair.traces.iter().zip(&mut spots) {
        if trace.chain.is_closed() && *spot == trace.ends()[1] {
            *spot = trace.ends()[0];
        }
    }
    if pair.with_itself() {
        spots.sort_by(Spot::order);
    }
    (spots, settle(pair, spots))
}

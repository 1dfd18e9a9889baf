//! Decides which parts of a chain are inked.

use super::allowance::Allowance;
use super::track::Track;
use crate::Result;
use crate::style::DashPattern;

/// A cut this near to a joint, as a share of the chain's length, is moved onto it. Rounding must
/// not decide whether a dash that ends at a corner turns it.
const SNAP_SHARE: f64 = 1.0 / (1 << 20) as f64;

/// An unbroken length of ink, by distance along the chain.
pub(super) struct Run {
    pub from: f64,
    pub to: f64,
    /// Whether each end takes a cap. It does not where it leaves the view or closes the chain.
    pub capped: [bool; 2],
    /// Whether it starts with the join that closes the chain.
    pub closes: bool,
}

pub(super) fn runs(track: &Track, allowance: &Allowance) -> Result<Vec<Run>> {
    let style = track.canvas.style;
    let (pattern, [start, end]) = (style.dash_pattern(), style.trim());
    if start >= end {
        return Ok(Vec::new());
    }
    let trim = [start, end].map(|share| snap(track, share * track.length));
    let mut runs = Vec::new();
    for legs in track.legs.chunk_by(|a, b| a.to == b.from) {
        let low = legs[0].from.max(trim[0]);
        let high = legs[legs.len() - 1].to.min(trim[1]);
        if low >= high && track.length > 0.0 {
            continue;
        }
        let dashes = match &pattern {
            Some(pattern) => dashes_around(pattern, low, high, allowance)?,
            None => vec![[f64::NEG_INFINITY, f64::INFINITY]],
        };
        for dash in dashes {
            let [a, b] = dash.map(|distance| snap(track, distance));
            // A dash of no length belongs to the legs that it starts.
            if a == low || (a < high && b > low) {
                let (from, to) = (a.max(low), b.min(high));
                runs.push(Run {
                    from,
                    to,
                    capped: [from == a || from == trim[0], to == b || to == trim[1]],
                    closes: false,
                });
            }
        }
    }
    if track.closed {
        close(&mut runs, track.length);
    }
    Ok(runs)
}

/// Joins ink that runs up to the end of a closed chain with ink that leaves its start.
fn close(runs: &mut [Run], length: f64) {
    let first = runs.iter().position(|run| run.from == 0.0 && run.to > 0.0);
    let last = runs
        .iter()
        .rposition(|run| run.from < length && run.to == length);
    if let (Some(first), Some(last)) = (first, last) {
        runs[first].closes = true;
        runs[last].capped[1] = false;
    }
}

/// Every dash that meets `low..=high`, and a few on either side.
fn dashes_around(
    pattern: &DashPattern,
    low: f64,
    high: f64,
    allowance: &Allowance,
) -> Result<Vec<[f64; 2]>> {
    let DashPattern { period, phase, .. } = *pattern;
    let before = low - SNAP_SHARE * period.min(high);
    let [first, last] = [before, high].map(|distance| ((distance + phase) / period).floor());
    allowance.check((last - first - 1.0) * pattern.dashes.len() as f64)?;
    let mut dashes = Vec::new();
    for repeat in 0..=(last - first) as u64 {
        let base = (first + repeat as f64) * period - phase;
        let skipped = pattern
            .dashes
            .partition_point(|[_, end]| base + end < before);
        let placed = (pattern.dashes[skipped..].iter()).map(|dash| dash.map(|place| base + place));
        dashes.extend(placed.take_while(|[start, _]| *start <= high));
    }
    allowance.spend(dashes.len() as f64)?;
    Ok(dashes)
}

fn snap(track: &Track, distance: f64) -> f64 {
    let index = track.legs.partition_point(|leg| leg.to < distance);
    let Some(leg) = track.legs.get(index).or(track.legs.last()) else {
        return distance;
    };
    let near = |joint: &f64| {
        let gap = (distance - joint).abs();
        gap <= SNAP_SHARE * track.length && gap <= track.slack_at(leg) / 4.0
    };
    [leg.from, leg.to]
        .into_iter()
        .find(near)
        .unwrap_or(distance)
}

//! The body of a stroke: the ribs between two stations of one curve.

use super::allowance::Allowance;
use super::joins;
use super::mesh::StrokeMesh;
use super::station::Station;
use super::track::{Leg, Track};
use crate::Result;
use crate::math::Vector;
use crate::style::{Cap, Join};

/// A piece within this share of the slack of one point is taken to turn on the spot.
const CUSP_SHARE: f64 = 1.0 / 64.0;

/// Goes on from the rib at `start`, which is written already, up to and with the rib at `end`.
pub(super) fn sweep(
    mesh: &mut StrokeMesh,
    track: &Track,
    leg: &Leg,
    start: &Station,
    end: &Station,
    allowance: &Allowance,
) -> Result<()> {
    let written = mesh.vertices().len();
    let style = track.canvas.style;
    let folds_show = (style.cap(), style.join()) != (Cap::Round, Join::Round);
    let mut a = *start;
    let mut pending = if start.t < end.t {
        vec![*end]
    } else {
        Vec::new()
    };
    while let Some(&b) = pending.last() {
        allowance.check((mesh.vertices().len() - written) as f64)?;
        let middle = track.station(leg, f64::midpoint(a.t, b.t));
        let slack = a.slack.min(middle.slack).min(b.slack);
        let deviation = match leg.curve.degree() {
            0 | 1 => 0.0,
            _ => track.canvas.deviation(&leg.curve.subinterval(a.t, b.t)?),
        };
        let is_spot = deviation.max((b.at - a.at).safe_length()) <= CUSP_SHARE * slack;
        if deviation <= slack && band_follows([&a, &middle, &b], slack, is_spot, folds_show) {
            band(mesh, &a, &b);
        } else if is_spot || middle.t == a.t || middle.t == b.t {
            joins::pirouette(mesh, &a, &middle);
            joins::pirouette(mesh, &middle, &b);
        } else {
            pending.push(middle);
            continue;
        }
        a = b;
        pending.pop();
    }
    Ok(())
}

/// Whether the band between the outer two ribs may stand for all the ribs between them.
///
/// What ribs sweep as they turn back is hidden by round caps and joins.
fn band_follows(stations: [&Station; 3], slack: f64, is_spot: bool, folds_show: bool) -> bool {
    let [a, middle, b] = stations;
    let chord = (b.at - a.at).unit().filter(|_| !is_spot);
    let direction = chord.unwrap_or(middle.tangent);
    // A rib that leans against the chord narrows the band. Hairlines must not pinch either.
    let upright = stations.iter().all(|station| {
        let lost = station.radius * (1.0 - station.tangent.dot(direction));
        lost <= slack.min(station.radius / 4.0)
    });
    let edges_hold = [-1.0, 1.0].into_iter().all(|side| {
        let [start, between, end] = stations.map(|station| station.at + station.normal() * side);
        between.distance_to_segment(start, end) <= 2.0 * slack
    });
    let turn_back = || overshoot(a, middle, b).max(end_overshoot(a, b, direction));
    upright && edges_hold && (!folds_show || turn_back() <= slack)
}

/// How far a rib could turn back close to an end, where the middle one would not show it.
///
/// After a handle of no length the tangent turns by `k √s`, so the rib's tip first goes back by
/// `(r k)² / 4`. The ends then lean by `2/3` and `1/3` of `r k √L`, which differ by the latter.
fn end_overshoot(a: &Station, b: &Station, direction: Vector<2>) -> f64 {
    let [first, second] = [a, b].map(|end| end.normal().dot(direction).abs());
    let length = (b.at - a.at).safe_length();
    (2.25 * (first - second).powi(2) / length).min(length)
}

/// How far the middle rib gets outside the wedge between the other two. Ribs do so where they
/// turn back, along the evolute.
fn overshoot(a: &Station, middle: &Station, b: &Station) -> f64 {
    let ahead =
        |of: &Station, side: f64| (middle.at + middle.normal() * side - of.at).dot(of.tangent);
    let outside = |side: f64| {
        let (past_a, past_b) = (ahead(a, side), ahead(b, side));
        past_a.min(past_b).max(-past_a.max(past_b))
    };
    // Both heights are linear in `side`, so the worst is at an end or where they are equal.
    let gap = |side| ahead(a, side) - ahead(b, side);
    let equal = gap(0.0) / (gap(0.0) - gap(1.0));
    let sides = [-1.0, 1.0, equal]
        .into_iter()
        .filter(|side| side.abs() <= 1.0);
    sides.map(outside).fold(0.0, f64::max)
}

/// Ribs that cross bound two triangles that meet at the crossing, rather than a quadrilateral.
fn band(mesh: &mut StrokeMesh, a: &Station, b: &Station) {
    let chord: Vector<2> = b.at - a.at;
    let turn = a.normal().wedge(b.normal());
    let (on_a, on_b) = (
        chord.wedge(b.normal()) / turn,
        chord.wedge(a.normal()) / turn,
    );
    if on_a.abs() < 1.0 && on_b.abs() < 1.0 {
        let pivot = a.on_rib(on_a);
        for side in [-1.0, 1.0] {
            mesh.fan(pivot, side, [a.on_rib(side), b.on_rib(side)]);
            mesh.pair(pivot, pivot);
        }
    }
    mesh.rib(b);
}

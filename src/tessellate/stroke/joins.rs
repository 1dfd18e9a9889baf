//! What is drawn where the tangent jumps: at a corner between curves, and at a cusp.

use smallvec::{SmallVec, smallvec};

use super::mesh::StrokeMesh;
use super::station::Station;
use crate::math::Vector;
use crate::style::{Join, Stroke};

/// Offsets from a station, in radii.
pub(super) type Rim = SmallVec<[Vector<2>; 9]>;

/// Goes on from the rib at `before`, which is written already, up to and with the rib at `after`.
pub(crate) fn join(mesh: &mut StrokeMesh, before: &Station, after: &Station, style: &Stroke) {
    let opening = (after.normal() - before.normal()).safe_length();
    if opening <= after.slack / 64.0 {
        return;
    }
    // The outside of a left turn is on the right.
    let side = -before.tangent.wedge(after.tangent).signum();
    let [from, to] = [before, after].map(|station| station.tangent.left() * side);
    let outward = outward(before, after, side);
    let (cosine, sine) = (from.dot(outward), before.tangent.dot(outward));
    let limit = style.miter_limit();
    let rim = match style.join() {
        _ if before.end_on || after.end_on => arc(from, outward, to, after),
        Join::Round => arc(from, outward, to, after),
        Join::Miter | Join::MiterClip if cosine * limit >= 1.0 => {
            smallvec![from, outward * cosine.recip(), to]
        }
        Join::MiterClip if sine > 0.0 => {
            let run = (limit - cosine) / sine;
            smallvec![
                from,
                from + before.tangent * run,
                to - after.tangent * run,
                to,
            ]
        }
        Join::Miter | Join::MiterClip | Join::Bevel => smallvec![from, to],
    };
    fan(mesh, before, after, side, &rim);
    mesh.rib(after);
}

/// Turns the whole rib about its middle, so that both of its ends sweep an arc.
pub(super) fn pirouette(mesh: &mut StrokeMesh, before: &Station, after: &Station) {
    let outer = -before.tangent.wedge(after.tangent).signum();
    let [from, to] = [before, after].map(|station| station.tangent.left() * outer);
    let rim = arc(from, outward(before, after, outer), to, after);
    fan(mesh, before, after, outer, &rim);
    mesh.pair(after.on_rib(0.0), after.on_rib(0.0));
    let opposite: Rim = rim.into_iter().map(|direction| -direction).collect();
    fan(mesh, before, after, -outer, &opposite);
    mesh.rib(after);
}

/// The unit vector that halves the outside of a corner. The two terms are parallel, and never
/// both small.
fn outward(before: &Station, after: &Station, side: f64) -> Vector<2> {
    let normals = (before.tangent + after.tangent).left() * side;
    (normals + (before.tangent - after.tangent))
        .unit()
        .unwrap_or(before.tangent)
}

/// The rim is in radii. Its ends are taken from the two ribs, so that edges match bit for bit.
fn fan(mesh: &mut StrokeMesh, before: &Station, after: &Station, side: f64, rim: &[Vector<2>]) {
    let inner = rim[1..rim.len() - 1].iter();
    let points = std::iter::once(before.on_rib(side))
        .chain(inner.map(|&offset| after.vertex(offset * after.radius, side)))
        .chain([after.on_rib(side)]);
    mesh.fan(after.on_rib(0.0), side, points);
}

/// Unit vectors from `from` through `middle` to `to`, close enough for the station's radius.
pub(super) fn arc(from: Vector<2>, middle: Vector<2>, to: Vector<2>, station: &Station) -> Rim {
    let allowed = (station.slack / station.radius).min(0.25);
    if 1.0 - from.dot(middle) <= allowed {
        return smallvec![from, to];
    }
    let mut rim: Rim = smallvec![from, middle, to];
    loop {
        let between = |a: Vector<2>, b: Vector<2>| (a + b).unit().unwrap_or(a);
        // The sagitta, 1 - cos, from a chord of half the angle, which does not cancel.
        if (between(rim[0], rim[1]) - rim[0]).safe_length().powi(2) / 2.0 <= allowed {
            return rim;
        }
        let halved = rim
            .windows(2)
            .flat_map(|ends| [ends[0], between(ends[0], ends[1])]);
        rim = halved.chain([to]).collect();
    }
}

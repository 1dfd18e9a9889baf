//! The ends of a run of ink, as ribs that shorten towards the tip.

use smallvec::smallvec;

use super::joins::{Rim, arc};
use super::mesh::StrokeMesh;
use super::point::StrokePoint;
use super::station::Station;
use crate::math::Vector;
use crate::style::Cap;

/// Writes a start cap and then the station's own rib.
pub(crate) fn start(mesh: &mut StrokeMesh, station: &Station, cap: Cap) {
    for [left, right] in ribs(station, cap, -1.0).rev() {
        mesh.pair(left, right);
    }
    mesh.rib(station);
}

/// Writes the end cap that follows the station's own rib.
pub(crate) fn end(mesh: &mut StrokeMesh, station: &Station, cap: Cap) {
    for [left, right] in ribs(station, cap, 1.0) {
        mesh.pair(left, right);
    }
}

/// The ribs beyond the station, nearest first.
fn ribs(
    station: &Station,
    cap: Cap,
    forwards: f64,
) -> impl DoubleEndedIterator<Item = [StrokePoint; 2]> {
    // Half of the cap's outline, in radii: x points out of the stroke and y across it.
    let tip = Vector([0.0, 1.0]);
    let outline: Rim = match cap {
        Cap::Butt => smallvec![tip],
        Cap::Square => smallvec![tip, Vector([1.0, 1.0])],
        Cap::Round => {
            let diagonal = Vector([1.0, 1.0]) * std::f64::consts::FRAC_1_SQRT_2;
            arc(tip, diagonal, Vector([1.0, 0.0]), station)
        }
    };
    let rib = move |Vector([out, across]): Vector<2>| {
        let along = out * forwards * station.radius;
        [across, -across].map(|side| StrokePoint {
            distance: station.distance + along * station.distance_per_unit,
            ..station.vertex(station.tangent * along + station.normal() * side, side)
        })
    };
    outline.into_iter().skip(1).map(rib)
}

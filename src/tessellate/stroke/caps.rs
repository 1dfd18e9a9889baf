//! The ends of a run of ink, as ribs that shorten towards the tip.

use super::joins::arc;
use super::mesh::StrokeMesh;
use super::point::StrokePoint;
use super::station::Station;
use crate::math::Vector;
use crate::style::Cap;

/// Writes a start cap and then the station's own rib.
pub(super) fn start(mesh: &mut StrokeMesh, station: &Station, cap: Cap) {
    for [left, right] in ribs(station, cap, -1.0).into_iter().rev() {
        mesh.pair(left, right);
    }
    mesh.rib(station);
}

/// Writes the end cap that follows the station's own rib.
pub(super) fn end(mesh: &mut StrokeMesh, station: &Station, cap: Cap) {
    for [left, right] in ribs(station, cap, 1.0) {
        mesh.pair(left, right);
    }
}

/// The ribs beyond the station, nearest first.
fn ribs(station: &Station, cap: Cap, forwards: f64) -> Vec<[StrokePoint; 2]> {
    // Half of the cap's outline, in radii: x points out of the stroke and y across it.
    let outline = match cap {
        Cap::Butt => return Vec::new(),
        Cap::Square => vec![Vector([1.0, 1.0])],
        Cap::Round => {
            let diagonal = Vector([1.0, 1.0]) * std::f64::consts::FRAC_1_SQRT_2;
            arc(Vector([0.0, 1.0]), diagonal, Vector([1.0, 0.0]), station).split_off(1)
        }
    };
    let rib = |Vector([out, across]): Vector<2>| {
        let along = out * forwards * station.radius;
        [across, -across].map(|side| StrokePoint {
            distance: station.distance + along * station.distance_per_unit,
            ..station.vertex(station.tangent * along + station.normal() * side, side)
        })
    };
    outline.into_iter().map(rib).collect()
}

//! Turns the faces of closed shells outward, whatever their file said.

use smallvec::SmallVec;

use super::parts::{FaceMesh, Scaffold};
use crate::math::{Bounds, Vector};

/// Faces that are joined along edges.
struct Shell {
    /// Each with whether it must turn to agree with the first.
    faces: Vec<(usize, bool)>,
    is_closed: bool,
}

/// A shell that is open is left as it is, and so is one too thin for its facets to tell its inside.
pub(super) fn orient(scaffold: &mut Scaffold) {
    let mut closed = Vec::new();
    for Shell { mut faces, .. } in shells(scaffold).into_iter().filter(|shell| shell.is_closed) {
        if 2 * faces.iter().filter(|(_, turns)| *turns).count() > faces.len() {
            faces.iter_mut().for_each(|(_, turns)| *turns ^= true);
        }
        faces
            .iter()
            .for_each(|&(face, turns)| scaffold.faces[face].is_reversed ^= turns);
        let meshes = Vec::from_iter(faces.iter().map(|&(face, _)| &scaffold.faces[face]));
        let bounds = Bounds::around(
            meshes
                .iter()
                .flat_map(|mesh| &mesh.corners)
                .map(|corner| corner.position.0),
        );
        closed.push((
            is_inside_out(&meshes, Vector(bounds.center())),
            bounds,
            faces,
        ));
    }
    for (_, bounds, faces) in closed.iter().filter(|(is_inside_out, ..)| *is_inside_out) {
        // A void faces its own inside.
        let holds = |(_, other, _): &(bool, Bounds<3>, _)| other != bounds && other.holds(*bounds);
        if !closed.iter().any(holds) {
            let within = closed
                .iter()
                .filter(|(is_void, other, own)| own == faces || !is_void && bounds.holds(*other));
            for (face, _) in within.flat_map(|(.., faces)| faces) {
                scaffold.faces[*face].is_reversed ^= true;
            }
        }
    }
}

fn shells(scaffold: &Scaffold) -> Vec<Shell> {
    // The faces along each rail, and whether each runs against it as seen from outside.
    let mut users = vec![SmallVec::<[(u32, bool); 2]>::new(); scaffold.rails.len()];
    for (index, mesh) in (0..).zip(&scaffold.faces) {
        for (side, is_opposed) in mesh
            .facets
            .iter()
            .flat_map(|facet| facet.sides.into_iter().zip(facet.is_opposed))
        {
            users[mesh.sides[side as usize].rail as usize]
                .push((index, is_opposed != mesh.is_reversed));
        }
    }
    let (mut turns, mut shells) = (vec![None; scaffold.faces.len()], Vec::new());
    for first in 0..turns.len() {
        if turns[first].is_some() {
            continue;
        }
        turns[first] = Some(false);
        let (mut faces, mut is_closed, mut done) = (vec![(first, false)], true, 0);
        while let Some(&(face, own_turn)) = faces.get(done) {
            done += 1;
            let rails = scaffold.faces[face]
                .sides
                .iter()
                .map(|side| side.rail as usize);
            for rail in rails.filter(|&rail| scaffold.rails[rail].course.is_some()) {
                let [a, b] = users[rail][..] else {
                    is_closed = false;
                    continue;
                };
                let (other, turn) = (
                    if a.0 as usize == face { b.0 } else { a.0 } as usize,
                    own_turn ^ (a.1 == b.1),
                );
                match turns[other] {
                    Some(known) => is_closed &= known == turn,
                    None => {
                        turns[other] = Some(turn);
                        faces.push((other, turn));
                    }
                }
            }
        }
        is_closed &= !scaffold.faces[first].facets.is_empty();
        shells.push(Shell { faces, is_closed });
    }
    shells
}

/// Whether the volume is negative by more than the facets could be wrong.
fn is_inside_out(meshes: &[&FaceMesh], origin: Vector) -> bool {
    let (mut volume, mut doubt) = (0.0, 0.0);
    for mesh in meshes {
        for facet in &mesh.facets {
            let [a, b, c] = mesh.hull(facet).map(|corner| corner - origin);
            let area = (b - a).cross(c - a) * if mesh.is_reversed { -0.5 } else { 0.5 };
            volume += a.dot(area) / 3.0;
            doubt += area.length() * facet.margin / 2.0;
        }
    }
    volume < -doubt
}

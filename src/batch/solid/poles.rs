//! Rids a body's mesh of the triangles with no area that refinement leaves at poles.

use foldhash::{HashMap, HashSet};

use crate::Mesh;
use crate::math::{Bounds, Vector};

/// `precision` is how far rounding may have moved a position, as a share of the mesh's size.
pub(crate) fn tidy_poles(mut mesh: Mesh, precision: f64) -> Mesh {
    let mut poles = HashSet::default();
    mesh.triangles.retain(|corners| {
        let [a, b, c] = corners.map(|corner| Vector(mesh.positions[corner as usize]));
        let twice = [(a, b), (b, c), (c, a)].into_iter().find(|(p, q)| p == q);
        poles.extend(twice.map(|(pole, _)| pole.bits()));
        twice.is_none()
    });
    if poles.is_empty() {
        return mesh;
    }
    let bounds = Bounds::around(mesh.positions.iter().copied());
    let noise = precision * bounds.diagonal() + 16.0 * f64::EPSILON * bounds.extent();
    flip_flat(&mut mesh, &poles, noise);
    without_unused(&mesh)
}

/// Two vertices on a line from a cone's tip make a flat triangle with it. The triangle beyond its longest
/// side is split at the middle vertex in its place, which leaves the shape as it was.
fn flip_flat(mesh: &mut Mesh, poles: &HashSet<[u64; 3]>, noise: f64) {
    let (positions, triangles) = (&mesh.positions, &mut mesh.triangles);
    let point = |vertex: u32| Vector(positions[vertex as usize]);
    let turns = |[a, b, c]: [u32; 3]| [[a, b, c], [b, c, a], [c, a, b]];
    let length = |[a, b, _]: [u32; 3]| (point(b) - point(a)).length();
    let is_flat = |own @ [a, b, c]: [u32; 3]| {
        let longest = turns(own).map(length).into_iter().fold(0.0, f64::max);
        (point(b) - point(a)).cross(point(c) - point(a)).length() <= noise * longest
    };
    // A pole has many vertices, so sides go by position.
    let key = |from: u32, to: u32| {
        let face = mesh.patches[from as usize];
        (face, point(from).bits(), point(to).bits())
    };
    let sides = |own, index: usize| turns(own).map(|turn| (key(turn[0], turn[1]), (index, turn)));

    let (mut owners, mut flat) = (HashMap::default(), Vec::new());
    for (index, &own) in triangles.iter().enumerate() {
        if own.iter().any(|&at| poles.contains(&point(at).bits())) {
            owners.extend(sides(own, index));
            let longest = turns(own).into_iter().filter(|_| is_flat(own));
            flat.extend(
                longest
                    .max_by(|&p, &q| length(p).total_cmp(&length(q)))
                    .map(|turn| (index, turn)),
            );
        }
    }
    // Along one line, each lies against the next longer.
    flat.sort_by(|p, q| length(q.1).total_cmp(&length(p.1)));
    for (index, own @ [from, to, middle]) in flat {
        let Some(&(other, beyond @ [a, b, far])) = owners.get(&key(to, from)) else {
            continue;
        };
        let is_current = |index: usize, turn| turns(triangles[index]).contains(&turn);
        let halves = [(index, [a, middle, far]), (other, [middle, b, far])];
        if is_current(index, own)
            && is_current(other, beyond)
            && !halves.iter().any(|half| is_flat(half.1))
        {
            for (slot, half) in halves {
                triangles[slot] = half;
                owners.extend(sides(half, slot));
            }
        }
    }
}

fn without_unused(mesh: &Mesh) -> Mesh {
    let mut indices = vec![None; mesh.positions.len()];
    for &corner in mesh.triangles.iter().flatten() {
        indices[corner as usize] = Some(0);
    }
    let mut kept = Mesh::default();
    for (old, index) in indices
        .iter_mut()
        .enumerate()
        .filter(|(_, index)| index.is_some())
    {
        *index = Some(kept.positions.len() as u32);
        kept.positions.push(mesh.positions[old]);
        kept.normals.push(mesh.normals[old]);
        kept.uv.push(mesh.uv[old]);
        kept.patches.push(mesh.patches[old]);
    }
    let renumbered =
        |corners: &[u32; 3]| corners.map(|old| indices[old as usize].unwrap_or_default());
    kept.triangles = mesh.triangles.iter().map(renumbered).collect();
    kept
}

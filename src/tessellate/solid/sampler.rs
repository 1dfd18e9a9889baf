//! Evaluates the vertices of one face, and gathers its triangles.

use super::ruler::Ruler;
use crate::Mesh;
use crate::batch::solid::tidy_poles;
use crate::math::{Blend, Vector};
use crate::solid::scaffold::{FaceMesh, Facet};
use crate::solid::spline::Uv;

pub(crate) struct Sampler<'a> {
    ruler: &'a Ruler<'a>,
    pub face: &'a FaceMesh,
    /// For each rail of the solid.
    steps: &'a [u32],
    /// The first vertex between the ends of each side.
    firsts: Vec<u32>,
    cofactors: [Vector; 3],
    is_clockwise: bool,
    mesh: Mesh,
}

impl<'a> Sampler<'a> {
    /// With the vertices at its corners and along its sides.
    pub fn new(ruler: &'a Ruler<'a>, face: &'a FaceMesh, steps: &'a [u32]) -> Self {
        let (cofactors, is_mirror) = ruler.placement.cofactors();
        let mut sampler = Self {
            ruler,
            face,
            steps,
            firsts: Vec::with_capacity(face.sides.len()),
            cofactors: cofactors.map(|row| if face.is_reversed { -row } else { row }),
            is_clockwise: is_mirror != face.is_reversed,
            mesh: Mesh::default(),
        };
        for corner in &face.corners {
            sampler.add(corner.position, corner.normal, corner.uv);
        }
        let splines = &ruler.scaffold.splines;
        for side in &face.sides {
            sampler.firsts.push(sampler.len() as u32);
            let (count, rail) = (
                steps[side.rail as usize],
                &ruler.scaffold.rails[side.rail as usize],
            );
            for t in (1..count).map(|step| f64::from(step) / f64::from(count)) {
                let uv = face.path(side).at(t);
                let (on_face, normal) = splines[face.surface].sample(uv);
                let position = match rail
                    .course
                    .map(|(spline, [from, to])| (spline, Vector(from.0.lerp(to.0, t))))
                {
                    Some(place) if place == (face.surface, uv) => on_face,
                    Some((spline, at)) => splines[spline].point(at),
                    None => rail.hull[0],
                };
                sampler.add(
                    position,
                    normal.unwrap_or(face.corners[side.corners[0] as usize].normal),
                    uv,
                );
            }
        }
        sampler
    }

    /// The number of vertices so far.
    pub fn len(&self) -> usize {
        self.mesh.positions.len()
    }

    pub fn steps(&self, facet: &Facet) -> [u32; 3] {
        facet
            .sides
            .map(|side| self.steps[self.face.sides[side as usize].rail as usize])
    }

    /// The vertex that is so many steps along side `k` of a facet.
    pub fn on_side(&self, facet: &Facet, k: usize, step: u32) -> u32 {
        let side = &self.face.sides[facet.sides[k] as usize];
        let count = self.steps[side.rail as usize];
        match if facet.is_opposed[k] {
            count - step
        } else {
            step
        } {
            0 => side.corners[0],
            step if step == count => side.corners[1],
            step => self.firsts[facet.sides[k] as usize] + step - 1,
        }
    }

    /// Adds the vertex at barycentric coordinates of a facet.
    pub fn inside(&mut self, facet: &Facet, shares: [f64; 3]) -> u32 {
        let uv = self.face.inside(facet, shares);
        let (position, normal) = self.ruler.scaffold.splines[self.face.surface].sample(uv);
        let fallback = self.face.corners[self.face.corners_of(facet)[0] as usize].normal;
        self.add(position, normal.unwrap_or(fallback), uv)
    }

    /// Adds a triangle that runs counter-clockwise in `(u, v)`.
    pub fn triangle(&mut self, [a, b, c]: [u32; 3]) {
        self.mesh.triangles.push(if self.is_clockwise {
            [a, c, b]
        } else {
            [a, b, c]
        });
    }

    pub fn finish(self) -> Mesh {
        self.mesh
    }

    fn add(&mut self, position: Vector, normal: Vector, uv: Uv) -> u32 {
        self.mesh
            .positions
            .push(self.ruler.placement.point(position).0);
        let turned = Vector(self.cofactors.map(|row| row.dot(normal)));
        self.mesh.normals.push(turned.unit().unwrap_or(normal).0);
        self.mesh.uv.push(uv.0);
        self.mesh.patches.push(0);
        self.len() as u32 - 1
    }
}

/// One mesh of those of a solid's faces.
pub(crate) fn joined(faces: Vec<Mesh>) -> Mesh {
    let mut all = Mesh::default();
    for (index, face) in (0..).zip(faces) {
        all.append(face, index);
    }
    tidy_poles(all, 1e-11)
}

//! Refines the scaffolds of bodies on all cores, by the method of the shaders but in `f64`.

mod filling;
mod strips;

use rayon::prelude::*;

use crate::batch::check_vertices;
use crate::solid::scaffold::{FaceMesh, Facet, Rail};
use crate::tessellate::solid::{Ruler, Sampler, joined};
use crate::{Body, Mesh, Options, Place, Result};
use filling::{Filling, Shape, rail_steps};

/// How one body is cut.
struct Cuts<'a> {
    ruler: Ruler<'a>,
    /// For each rail.
    steps: Vec<u32>,
    /// For each facet of each face.
    fillings: Vec<Vec<(Shape, Option<Filling>)>>,
}

/// One mesh for each body.
pub(crate) fn mesh(bodies: &[Body], options: &Options) -> Result<Vec<Mesh>> {
    // All are counted first, so that a job that is too large is refused before it fills the memory.
    let (mut all, mut vertices) = (Vec::new(), 0);
    for (index, body) in bodies.iter().enumerate() {
        let cuts = Cuts::new(body, options).map_err(|error| error.at(Place::Body(index)))?;
        vertices += cuts.vertex_count();
        check_vertices(vertices)?;
        all.push(cuts);
    }
    Ok(all.par_iter().map(Cuts::mesh).collect())
}

impl<'a> Cuts<'a> {
    fn new(body: &'a Body, options: &Options) -> Result<Self> {
        let ruler = Ruler::new(body, options)?;
        let of_rail = |rail: &Rail| match ruler.uniform_steps {
            Some(steps) => Ok(steps),
            None => Ok(rail_steps(rail, ruler.rail_scale(rail)?)),
        };
        // In order, so that the error does not depend on the threads.
        let steps = ruler
            .scaffold
            .rails
            .iter()
            .map(of_rail)
            .collect::<Result<Vec<_>>>()?;
        let of_facet = |face: &FaceMesh, facet: &Facet| {
            let shape = match ruler.uniform_steps {
                Some(steps) => Shape::even(steps),
                None if facet.lengths[0] == 0.0 => Shape::of(facet, 0.0),
                None => Shape::of(facet, ruler.scale(face.hull(facet), facet.margin)?),
            };
            let steps = facet
                .sides
                .map(|side| steps[face.sides[side as usize].rail as usize]);
            Ok((shape, Filling::new(&shape, steps)))
        };
        let of_face = |face: &FaceMesh| {
            face.facets
                .iter()
                .map(|facet| of_facet(face, facet))
                .collect()
        };
        let fillings = ruler
            .scaffold
            .faces
            .iter()
            .map(of_face)
            .collect::<Result<_>>()?;
        Ok(Self {
            ruler,
            steps,
            fillings,
        })
    }

    fn vertex_count(&self) -> u64 {
        let on_sides = |face: &FaceMesh| {
            let between = face
                .sides
                .iter()
                .map(|side| u64::from(self.steps[side.rail as usize] - 1));
            face.corners.len() as u64 + between.sum::<u64>()
        };
        let inside = self
            .fillings
            .iter()
            .flatten()
            .filter_map(|(_, filling)| *filling);
        self.ruler
            .scaffold
            .faces
            .iter()
            .map(on_sides)
            .chain(inside.map(Filling::vertex_count))
            .sum()
    }

    fn mesh(&self) -> Mesh {
        let faces = self.ruler.scaffold.faces.par_iter().zip(&self.fillings);
        let meshes = faces.map(|(face, fillings)| {
            let mut sampler = Sampler::new(&self.ruler, face, &self.steps);
            for (facet, (shape, filling)) in face.facets.iter().zip(fillings) {
                match filling {
                    Some(filling) => strips::ring(&mut sampler, facet, shape, filling),
                    None => strips::ladder(&mut sampler, facet, shape),
                }
            }
            sampler.finish()
        });
        joined(meshes.collect())
    }
}

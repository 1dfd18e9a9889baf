//! Refines the scaffolds of bodies by halving, with none of the patterns of the other back ends.

use std::collections::HashMap;

use crate::batch::check_vertices;
use crate::batch::solid::EVEN;
use crate::math::Blend;
use crate::solid::scaffold::{Facet, Rail};
use crate::tessellate::solid::{Ruler, Sampler, joined};
use crate::{Body, Mesh, Options, Place, Result};

/// A vertex, and its barycentric coordinates in a facet. Halving keeps them exact.
type Point = (u32, [f64; 3]);

/// Tessellates each body into a mesh, with the plan that the other back ends use.
///
/// It halves the longest side of a triangle until all are short enough, so it spends two to three
/// times their triangles. With [`Options::uniform`], the steps are rounded up to a power of two.
///
/// # Errors
/// If the options are invalid, the tolerance is too fine, or the result would have more than 2²⁷
/// vertices.
pub fn mesh_bodies(bodies: &[Body], options: &Options) -> Result<Vec<Mesh>> {
    let mut vertices = 0;
    let each = |(index, body)| {
        mesh(body, options, &mut vertices).map_err(|error| error.at(Place::Body(index)))
    };
    bodies.iter().enumerate().map(each).collect()
}

fn mesh(body: &Body, options: &Options, vertices: &mut u64) -> Result<Mesh> {
    let ruler = Ruler::new(body, options)?;
    let steps = |rail: &Rail| match ruler.uniform_steps {
        Some(steps) => Ok(steps.next_power_of_two()),
        None => Ok(
            ((rail.own.max(rail.length / EVEN) * ruler.rail_scale(rail)?).ceil() as u32)
                .next_power_of_two(),
        ),
    };
    let steps = ruler
        .scaffold
        .rails
        .iter()
        .map(steps)
        .collect::<Result<Vec<_>>>()?;
    let mut faces = Vec::new();
    for face in &ruler.scaffold.faces {
        let lengths = |facet: &Facet| match ruler.uniform_steps {
            Some(steps) => Ok([EVEN * f64::from(steps); 3]),
            None if facet.lengths[0] == 0.0 => Ok([0.0; 3]),
            None => Ok(facet
                .lengths
                .times(ruler.scale(face.hull(facet), facet.margin)?)),
        };
        let lengths = face
            .facets
            .iter()
            .map(lengths)
            .collect::<Result<Vec<_>>>()?;
        // About as many as halving makes, counted before they fill the memory.
        let inside = lengths
            .iter()
            .map(|&[a, b, c]| 2.0 * (a + b + c) * (b + c - a).max(0.0).sqrt() * a.sqrt());
        let on_sides = face
            .sides
            .iter()
            .map(|side| f64::from(steps[side.rail as usize]));
        *vertices += inside.chain(on_sides).sum::<f64>() as u64;
        check_vertices(*vertices)?;
        faces.push((face, lengths));
    }
    let refined = faces.into_iter().map(|(face, lengths)| {
        let mut sampler = Sampler::new(&ruler, face, &steps);
        for (facet, lengths) in face.facets.iter().zip(lengths) {
            halve(&mut sampler, facet, lengths);
        }
        sampler.finish()
    });
    Ok(joined(refined.collect()))
}

/// Whether a side is halved depends on that side alone, so the triangles on its two sides agree.
fn halve(sampler: &mut Sampler<'_>, facet: &Facet, lengths: [f64; 3]) {
    let steps = sampler.steps(facet).map(f64::from);
    let square = |[from, to]: [Point; 2]| {
        let step = to.1.minus(from.1);
        -(0..3)
            .map(|k| lengths[k] * lengths[k] * step[k] * step[(k + 1) % 3])
            .sum::<f64>()
    };
    // The side of the facet that a triangle's is along.
    let border =
        |ends: [Point; 2]| (0..3).find(|&k| ends.iter().all(|end| end.1[(k + 2) % 3] == 0.0));
    let is_long = |ends: &[Point; 2]| match border(*ends) {
        Some(k) => (ends[0].1[k] - ends[1].1[k]).abs() * steps[k] > 1.0,
        None => square(*ends) > EVEN * EVEN,
    };
    let mut middles = HashMap::new();
    let corner = |k: usize| {
        (
            sampler.on_side(facet, k, 0),
            [0, 1, 2].map(|own| f64::from(u8::from(own == k))),
        )
    };
    let mut pending: Vec<[Point; 3]> = vec![[0, 1, 2].map(corner)];
    while let Some(points) = pending.pop() {
        let side = |k: usize| [points[k], points[(k + 1) % 3]];
        let long = (0..3).filter(|&k| is_long(&side(k)));
        let Some(k) = long.max_by(|&a, &b| square(side(a)).total_cmp(&square(side(b)))) else {
            sampler.triangle(points.map(|point| point.0));
            continue;
        };
        let ([from, to], apex) = (side(k), points[(k + 2) % 3]);
        let shares = from.1.lerp(to.1, 0.5);
        let vertex = match border([from, to]) {
            Some(k) => sampler.on_side(facet, k, (shares[(k + 1) % 3] * steps[k]) as u32),
            None => *(middles.entry((from.0.min(to.0), from.0.max(to.0))))
                .or_insert_with(|| sampler.inside(facet, shares)),
        };
        pending.extend([[from, (vertex, shares), apex], [(vertex, shares), to, apex]]);
    }
}

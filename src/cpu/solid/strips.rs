//! Cuts a facet into strips, each between two chains of vertices that share their ends.

use smallvec::SmallVec;

use super::filling::{Filling, Shape};
use crate::math::Blend;
use crate::solid::scaffold::Facet;
use crate::tessellate::solid::Sampler;

type Vertices = SmallVec<[u32; 16]>;

/// A facet with no vertices inside is one strip, from its longest side to the other two.
pub(super) fn ladder(sampler: &mut Sampler<'_>, facet: &Facet, shape: &Shape) {
    let steps = sampler.steps(facet);
    // Where the longest takes one step any triangles will do, but none may lie along one side.
    let Some(base) = (0..3).find(|&k| steps[k] > 1) else {
        return sampler.triangle(sampler.face.corners_of(facet));
    };
    let [lower, right, left] = [0, 1, 2].map(|k| side(sampler, facet, (base + k) % 3));
    let apex = if base == 0 && shape.foot > 0.0 {
        shape.foot / shape.sides[0]
    } else {
        0.0
    };
    stitch(
        sampler,
        &lower,
        [&reversed(&left), &left[..1], &reversed(&right)],
        [apex; 2],
    );
}

pub(super) fn ring(sampler: &mut Sampler<'_>, facet: &Facet, shape: &Shape, filling: &Filling) {
    let Filling {
        shrink,
        spines,
        rows,
        along,
    } = *filling;
    let incentre =
        [1, 2, 0].map(|opposite| shape.sides[opposite] / shape.sides.iter().sum::<f64>());
    let at = |sampler: &mut Sampler<'_>, depth: f64, across: f64| {
        let shares = [depth * (1.0 - across), depth * across, 1.0 - depth];
        sampler.inside(facet, shares.lerp(incentre, shrink))
    };

    // The copy's other two sides, from its apex down.
    let apex = at(sampler, 0.0, 0.0);
    let [right, left] = [(1, 1.0), (2, 0.0)].map(|(k, across)| {
        let count = rows * along[k];
        let below = (1..=count).map(|step| at(sampler, f64::from(step) / f64::from(count), across));
        Vertices::from_iter([apex].into_iter().chain(below))
    });
    let (mut row, foot) = (Vertices::from_iter([apex]), shape.foot / shape.sides[0]);
    for index in 1..=rows {
        let [right, left] = [(&right, 1), (&left, 2)]
            .map(|(own, k)| &own[((index - 1) * along[k]) as usize..=(index * along[k]) as usize]);
        let (count, depth) = (index * along[0], f64::from(index) / f64::from(rows));
        let between = (1..count).map(|step| at(sampler, depth, f64::from(step) / f64::from(count)));
        let next = Vertices::from_iter(
            [left[left.len() - 1]]
                .into_iter()
                .chain(between)
                .chain([right[right.len() - 1]]),
        );
        let marks = [
            foot / f64::from(index),
            1.0 - (1.0 - foot) / f64::from(index),
        ];
        stitch(sampler, &next, [&reversed(left), &row, right], marks);
        row = next;
    }

    let inner = [row, reversed(&right), left];
    let spines = [0, 1, 2].map(|k| {
        let (mut corner, first) = ([0.0; 3], sampler.on_side(facet, k, 0));
        corner[k] = 1.0;
        let shares = (1..spines[k])
            .map(|step| corner.lerp(incentre, shrink * f64::from(step) / f64::from(spines[k])));
        let between = shares.map(|shares| sampler.inside(facet, shares));
        Vertices::from_iter([first].into_iter().chain(between).chain([inner[k][0]]))
    });
    let tangents = shape.tangents();
    for (k, next) in [(0, 1), (1, 2), (2, 0)] {
        let marks = [
            shrink * tangents[k] / shape.sides[k],
            1.0 - shrink * tangents[next] / shape.sides[k],
        ];
        stitch(
            sampler,
            &side(sampler, facet, k),
            [&spines[k], &inner[k], &reversed(&spines[next])],
            marks,
        );
    }
}

fn side(sampler: &Sampler<'_>, facet: &Facet, k: usize) -> Vertices {
    (0..=sampler.steps(facet)[k])
        .map(|step| sampler.on_side(facet, k, step))
        .collect()
}

fn reversed(vertices: &[u32]) -> Vertices {
    vertices.iter().rev().copied().collect()
}

/// Gives each step of either chain the vertex of the other that is nearest to its middle.
///
/// The upper one has three legs of equal steps, which meet above the `marks`: shares of the lower.
fn stitch(sampler: &mut Sampler<'_>, lower: &[u32], legs: [&[u32]; 3], marks: [f64; 2]) {
    let ends = [0.0, marks[0], marks[1], 1.0];
    let mut upper = SmallVec::<[([u32; 2], f64); 16]>::new();
    for (leg, range) in legs.iter().zip(ends.windows(2)) {
        let middle =
            |step: usize| range[0].lerp(range[1], (step as f64 + 0.5) / (leg.len() - 1) as f64);
        upper.extend(
            leg.windows(2)
                .enumerate()
                .map(|(step, pair)| ([pair[0], pair[1]], middle(step))),
        );
    }
    let (steps, last) = (lower.len() - 1, upper.len() - 1);
    if steps == 1 {
        return upper[..last]
            .iter()
            .for_each(|&([from, to], _)| sampler.triangle([from, lower[1], to]));
    }
    sampler.triangle([lower[0], lower[1], upper[0].0[1]]);
    let (mut i, mut j) = (1, 1);
    while i + 1 < steps || j < last {
        let ([from, to], middle) = upper[j];
        if j == last || i + 1 < steps && (i as f64 + 0.5) / steps as f64 <= middle {
            sampler.triangle([lower[i], lower[i + 1], from]);
            i += 1;
        } else {
            sampler.triangle([lower[i], to, from]);
            j += 1;
        }
    }
    sampler.triangle([lower[i], lower[steps], upper[last].0[0]]);
}

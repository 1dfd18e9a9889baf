//! Revolutions and extrusions whose parameters keep nearly in step with their angles.

use std::f64::consts::TAU;

use super::nets::Spline;
use crate::Result;
use crate::curve::{Bezier, Chain};
use crate::math::{Blend, Vector};
use crate::patch::{Control, Lathe};

/// A quarter turn's speed varies by a sixth, which would cost triangles. A twelfth's varies by 2%.
const SPANS_PER_TURN: usize = 12;

/// As [`Chain::arc`], in short spans. The sweep is a turn at most.
pub(crate) fn fine_arc<const D: usize>(
    center: [f64; D],
    axes: [[f64; D]; 2],
    [start, sweep]: [f64; 2],
) -> Result<Chain<D>> {
    let count = (sweep.abs() / TAU * SPANS_PER_TURN as f64 - 1e-3)
        .ceil()
        .max(1.0) as usize;
    let step = sweep / count as f64;
    let point = |steps: f64, reach: f64| {
        let (sin, cos) = (start + step * steps).sin_cos();
        center.plus(axes[0].times(cos * reach).plus(axes[1].times(sin * reach)))
    };
    let joint = |index: usize| match index == count && sweep.abs() == TAU {
        true => point(0.0, 1.0),
        false => point(index as f64, 1.0),
    };
    let weight = (step / 2.0).cos();
    let segment = |index: usize| {
        let corner = point(index as f64 + 0.5, weight.recip());
        Bezier::rational([joint(index), corner, joint(index + 1)], [1.0, weight, 1.0])
    };
    Chain::new((0..count).map(segment).collect::<Result<Vec<_>>>()?)
}

impl Spline {
    /// The surface that a curve sweeps in a full turn about a unit axis. `u` goes round.
    pub fn revolved(&self, origin: Vector, axis: Vector) -> Result<Self> {
        let circle = fine_arc([0.0; 2], [[1.0, 0.0], [0.0, 1.0]], [0.0, TAU])?;
        let arcs = Vec::from_iter(circle.segments().iter().map(|arc| {
            let pairs = arc.points().zip(arc.weights());
            Vec::from_iter(pairs.map(|(point, weight)| Control { point, weight }))
        }));
        let size = self.bounds().extent().max(origin.largest());
        let lathe = &Lathe { origin, axis, size };
        let band = |profile| arcs.iter().flat_map(move |arc| lathe.net(profile, arc));
        let angle = |index| TAU * index as f64 / SPANS_PER_TURN as f64;
        Ok(Self {
            degree: [2, self.degree[0]],
            breaks: [
                (0..=SPANS_PER_TURN).map(angle).collect(),
                self.breaks[0].clone(),
            ],
            controls: self.nets().flat_map(band).flatten().collect(),
        })
    }

    /// The surface that a curve sweeps from one multiple of a direction to another, which are `v`.
    pub fn extruded(&self, direction: Vector, range: [f64; 2]) -> Self {
        let moved = |control: &Control<3>, by: f64| Control {
            point: (control.position() + direction * by).0,
            ..*control
        };
        let net =
            |row: &[Control<3>]| range.map(|by| Vec::from_iter(row.iter().map(|c| moved(c, by))));
        Self {
            degree: [self.degree[0], 1],
            breaks: [self.breaks[0].clone(), range.to_vec()],
            controls: self.nets().flat_map(net).flatten().collect(),
        }
    }
}

//! How many steps a rail takes, and what goes inside a facet. Mirrors `shaders/solid/cut.wgsl`.

use std::f64::consts::SQRT_2;

use crate::batch::solid::{EVEN, LADDER_HEIGHT, RING_DEPTH};
use crate::solid::scaffold::{Facet, Rail};

pub(super) fn rail_steps(rail: &Rail, scale: f64) -> u32 {
    let [own, length, height] = [rail.own, rail.length, rail.height].map(|length| length * scale);
    let step = match height <= LADDER_HEIGHT && length > EVEN {
        true => (1.0 - height * height).sqrt(),
        false => EVEN,
    };
    count(own.max(length / step))
}

fn count(steps: f64) -> u32 {
    (steps.ceil() as u32).max(1)
}

/// A facet as a flat triangle, in units of the most that a small one may be across.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub sides: [f64; 3],
    /// Where the third corner is, along the first side and above it.
    pub foot: f64,
    height: f64,
}

impl Shape {
    pub fn of(facet: &Facet, scale: f64) -> Self {
        let [foot, height] = facet.apex().map(|length| length * scale);
        let sides = facet.lengths.map(|length| length * scale);
        Self {
            sides,
            foot,
            height,
        }
    }

    /// The equilateral one whose sides take so many steps.
    pub fn even(steps: u32) -> Self {
        let side = 0.999 * EVEN * f64::from(steps);
        Self {
            sides: [side; 3],
            foot: side / 2.0,
            height: EVEN * side,
        }
    }

    /// From each corner to where the inscribed circle touches its sides.
    pub fn tangents(&self) -> [f64; 3] {
        let half = self.sides.iter().sum::<f64>() / 2.0;
        [1, 2, 0].map(|opposite| (half - self.sides[opposite]).max(0.0))
    }
}

/// The vertices inside a facet: a smaller copy of it in rows, and a *spine* from each corner to that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Filling {
    /// The share of the way from the corners to the incentre at which the copy's are.
    pub shrink: f64,
    pub spines: [u32; 3],
    /// With none, the copy is a point.
    pub rows: u32,
    /// The steps along each side of the copy, for each row.
    pub along: [u32; 3],
}

impl Filling {
    /// There is none if triangles can reach from the longest side to the other two.
    pub fn new(shape: &Shape, steps: [u32; 3]) -> Option<Self> {
        let Shape {
            sides: [a, b, c],
            foot,
            height,
        } = *shape;
        let widths = [a, a - foot, foot];
        let widest = (0..3)
            .map(|k| widths[k] / f64::from(steps[k]))
            .fold(0.0, f64::max);
        if height <= RING_DEPTH || a <= EVEN || widest * widest + height * height <= 1.0 {
            return None;
        }
        let shrink = (RING_DEPTH * (a + b + c) / (a * height)).min(1.0);
        let size = 1.0 - shrink;
        let (rows, along) = if size == 0.0 {
            (0, [1; 3])
        } else if a < 2.0 * height {
            (count(size * a / EVEN), [1; 3])
        } else {
            let rows = count(size * height * SQRT_2);
            let per_row = size / f64::from(rows);
            let width = (1.0 - (per_row * height).powi(2)).sqrt();
            (
                rows,
                [0, 1, 2].map(|k| count(per_row * (widths[k] / width).max(shape.sides[k] / EVEN))),
            )
        };
        Some(Self {
            shrink,
            spines: shape
                .tangents()
                .map(|tangent| count(shrink * tangent / EVEN)),
            rows,
            along,
        })
    }

    pub fn vertex_count(self) -> u64 {
        let (rows, [a, b, c]) = (u64::from(self.rows), self.along.map(u64::from));
        let on_spines: u32 = self.spines.iter().map(|steps| steps - 1).sum();
        1 + a * rows * (rows + 1) / 2 + rows * (b + c - 1) + u64::from(on_spines)
    }
}

//! The points inside a curved face: where lines meet between which it turns by equal angles.

use super::arcs::Arc;
use super::domain::Domain;
use super::turning::{angle, even_cuts, inset, samples};
use crate::math::{Blend, Bounds, Vector};
use crate::solid::spline::{Spline, Uv};

/// No point is nearer to an edge than this share of a cell.
const CLEARANCE: f64 = 0.4;

/// What plain length counts for in the shape of triangles, beside bending.
const LENGTH_SHARE: f64 = 0.02;

#[derive(Debug)]
pub(super) struct Grid {
    /// Rising, from one side of the face's region to the other.
    stops: [Vec<f64>; 2],
}

impl Grid {
    /// `surface` covers the region.
    pub fn new(domain: &Domain<'_>, surface: &Spline, region: Bounds<2>) -> Self {
        let stops = [0, 1].map(|axis| {
            let [first, last] = [region.min[axis], region.max[axis]];
            let creases = domain
                .lines(axis)
                .iter()
                .filter(|&&at| first < at && at < last);
            let mut stops = vec![first];
            for &end in creases.chain([&last]) {
                let range = [stops[stops.len() - 1], end];
                let samples = samples(surface, axis, range);
                stops.extend(even_cuts(&samples, &turns(surface, axis, &samples, region)));
                stops.push(end);
            }
            stops
        });
        Self { stops }
    }

    /// The number of its points.
    pub fn len(&self) -> usize {
        self.stops[0].len() * self.stops[1].len()
    }

    /// Parameters as a number of cells each way.
    pub fn cells(&self, uv: Uv) -> Uv {
        Vector([0, 1].map(|axis| {
            let (stops, at) = (&self.stops[axis], uv.0[axis]);
            let cell = stops[1..stops.len() - 1].partition_point(|&stop| stop <= at);
            cell as f64 + (at - stops[cell]) / (stops[cell + 1] - stops[cell])
        }))
    }

    /// Those that are clear of the arcs.
    pub fn points(&self, domain: &Domain<'_>, arcs: &[Arc]) -> Vec<Uv> {
        let [columns, rows] = [0, 1].map(|axis| self.stops[axis].len());
        let mut is_clear = vec![true; columns * rows];
        for path in arcs.iter().map(|arc| arc.trim.path) {
            let steps = (4.0 * (self.cells(path.ends[1]) - self.cells(path.ends[0])).largest())
                .ceil()
                .clamp(2.0, 4096.0);
            for step in 0..=steps as u32 {
                let place = self.cells(path.at(f64::from(step) / steps));
                let nearest = Vector(place.0.map(f64::round));
                if (place - nearest).largest() < CLEARANCE {
                    let [i, j] = nearest.0.map(|index| index as usize);
                    is_clear[j.min(rows - 1) * columns + i.min(columns - 1)] = false;
                }
            }
        }
        // A point on a seam is also on the other.
        let twin = |axis: usize, index: usize| {
            let last = self.stops[axis].len() - 1;
            let is_whole =
                domain.seams(axis) == Some([self.stops[axis][0], self.stops[axis][last]]);
            if is_whole && (index == 0 || index == last) {
                last - index
            } else {
                index
            }
        };
        let all = (0..rows).flat_map(|j| (0..columns).map(move |i| (i, j)));
        let clear = all.filter(|&(i, j)| {
            [j, twin(1, j)]
                .iter()
                .all(|j| [i, twin(0, i)].iter().all(|i| is_clear[j * columns + i]))
        });
        clear
            .map(|(i, j)| Vector([self.stops[0][i], self.stops[1][j]]))
            .collect()
    }
}

/// From each sample to the next, the most that the tangent or the normal turns on any of a few lines.
fn turns(surface: &Spline, axis: usize, samples: &[f64], region: Bounds<2>) -> Vec<f64> {
    let (other, range) = (1 - axis, [samples[0], samples[samples.len() - 1]]);
    let lines = match surface.degree[other] {
        1 => 2,
        degree => (degree * surface.spans(other) / 4).clamp(3, 9),
    };
    let mut turns = vec![0f64; samples.len() - 1];
    for line in 0..lines {
        let share = 0.02.lerp(0.98, line as f64 / (lines - 1) as f64);
        let directions = |at: f64| {
            let mut uv = [region.min[other].lerp(region.max[other], share); 2];
            uv[axis] = inset(at, range);
            let partials = surface.jet(Vector(uv)).partials;
            [partials[axis], partials[0].cross(partials[1])]
        };
        let mut before = directions(samples[0]);
        for (turn, &at) in turns.iter_mut().zip(&samples[1..]) {
            let next = directions(at);
            *turn = turn
                .max(angle(before[0], next[0]))
                .max(angle(before[1], next[1]));
            before = next;
        }
    }
    turns
}

/// Weights for the two parameters by which round triangles need the fewest steps.
pub(super) fn scale(domain: &Domain<'_>, arcs: &[Arc]) -> Uv {
    let held = Bounds::around(
        arcs.iter()
            .flat_map(|arc| arc.trim.path.ends.map(|uv| uv.0)),
    );
    let [u, v] = [0, 1].map(|axis| {
        let [first, last] = domain.chart.spline.range(axis);
        let is_thin = held.size()[axis] < 1e-6 * (last - first);
        if is_thin {
            [first, last]
        } else {
            [held.min[axis], held.max[axis]]
        }
    });
    let places = [
        [0.5, 0.5],
        [0.15, 0.3],
        [0.7, 0.15],
        [0.85, 0.7],
        [0.3, 0.85],
    ];
    let mut squares = [0.0; 2];
    for [s, t] in &places[..if domain.is_flat { 1 } else { places.len() }] {
        let at = Vector([u[0].lerp(u[1], *s), v[0].lerp(v[1], *t)]);
        let partials = domain.chart.jet(at).partials;
        for (axis, [from, to]) in [u, v].into_iter().enumerate() {
            let (mut next, step) = (at, 0.01 * (to - from));
            next.0[axis] += step;
            let bending = (domain.chart.jet(next).partials[axis] - partials[axis]).length() / step;
            squares[axis] +=
                bending + LENGTH_SHARE * partials[axis].dot(partials[axis]) / domain.size;
        }
    }
    let widths = [u, v].map(|[from, to]| to - from);
    let lengths = [0, 1].map(|axis| squares[axis].sqrt() * widths[axis]);
    let longest = lengths[0].max(lengths[1]).max(f64::MIN_POSITIVE);
    Vector([0, 1].map(|axis| (lengths[axis] / longest).max(1e-9) / widths[axis]))
}

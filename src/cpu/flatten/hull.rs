//! Curves of any degree, rational or under perspective, in `f64`.
//!
//! `shaders/flatten/hull.wgsl` derives the bound. Here the control points are cut out directly,
//! since `f64` leaves no rounding to speak of.

use fearless_simd::prelude::*;

use super::block::Block;
use super::cuts::Trace;
use super::job::Job;
use super::lanes::{Lanes, each};
use super::march::{Group, March, Trial, allowed_error};
use crate::batch::{Descriptor, ROUNDING_SHARE};

/// The excess of a piece whose weights are not all positive: it is cut to a quarter.
const UNCERTAIN: f64 = 256.0;

/// A vector of `f64`.
pub(super) trait Wide<S: Simd>: Lanes<S> + SimdFloat<S, Element = f64> {}
impl<S: Simd, V: SimdFloat<S, Element = f64>> Wide<S> for V {}

/// Homogeneous control points of one degree: x, y, z and w, each with a curve in every lane.
pub(super) struct Polygons<V> {
    controls: [Vec<V>; 4],
    /// The result of the last cut.
    piece: [Vec<V>; 4],
    /// The coordinates that are not the same all along every curve.
    varying: [bool; 4],
}

impl<V> Polygons<V> {
    /// Lanes past the curves repeat the first one.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, job: &Job<'_>, curves: &[usize], canonical: bool) -> Self
    where
        V: Wide<S>,
    {
        let descriptors = &job.batch.descriptors;
        let degree = descriptors[curves[0]].degree();
        let mut controls = [(); 4].map(|()| vec![V::of(simd, 0.0); degree.max(1) + 1]);
        let mut varying = [true, true, false, false];
        for lane in 0..V::LEN {
            let curve = descriptors[*curves.get(lane).unwrap_or(&curves[0])];
            let backwards = canonical && curve.has(Descriptor::BACKWARDS);
            varying[2] |= curve.has(Descriptor::SPATIAL | Descriptor::RATIONAL);
            varying[3] |= curve.has(Descriptor::RATIONAL);
            for index in 0..=degree.max(1) {
                let stored = index.min(degree);
                let mut point =
                    curve.homogeneous(job.words, if backwards { degree - stored } else { stored });
                if !curve.has(Descriptor::SPATIAL) {
                    point[2] = point[3] * f64::from(job.view.plane_z);
                }
                for (row, value) in controls.iter_mut().zip(point) {
                    row[index].as_mut_slice()[lane] = value;
                }
            }
        }
        let piece = controls.clone();
        Self {
            controls,
            piece,
            varying,
        }
    }

    /// Leaves the part before `t` in `piece`.
    #[inline(always)]
    fn keep_before<S: Simd>(&mut self, t: V)
    where
        V: Wide<S>,
    {
        let at = [t, -t + 1.0];
        for axis in (0..4).filter(|axis| self.varying[*axis]) {
            let row = &mut self.piece[axis][..];
            row.copy_from_slice(&self.controls[axis]);
            for level in 1..row.len() {
                let mut left = row[level - 1];
                for slot in &mut row[level..] {
                    (left, *slot) = (*slot, left.blend(*slot, at));
                }
            }
        }
    }

    /// Cuts `piece` again, and keeps the part after `t`.
    #[inline(always)]
    fn keep_after<S: Simd>(&mut self, t: V)
    where
        V: Wide<S>,
    {
        let at = [t, -t + 1.0];
        for axis in (0..4).filter(|axis| self.varying[*axis]) {
            let row = &mut self.piece[axis][..];
            for last in (1..row.len()).rev() {
                let mut right = row[last];
                for slot in row[..last].iter_mut().rev() {
                    (right, *slot) = (*slot, slot.blend(right, at));
                }
            }
        }
    }

    /// At an end, rounding the result to `f32` gives back the stored point exactly.
    #[inline(always)]
    pub fn point<S: Simd>(&mut self, t: V) -> [V; 3]
    where
        V: Wide<S>,
    {
        self.keep_before(t);
        let last = self.piece[0].len() - 1;
        each!(axis in 3, t => self.piece[axis][last] / self.piece[3][last])
    }
}

struct Hulls<S, V> {
    simd: S,
    polygons: Polygons<V>,
    /// The piece's control points in the view.
    viewed: Vec<[V; 4]>,
    matrix: [[f64; 4]; 4],
    /// The right and top edges of the view, if there is a camera.
    half_size: Option<[f64; 2]>,
    /// How far `f32` rounding can move a point towards each pair of the view's planes.
    reach: [V; 3],
    /// How far it can move a point at a depth of 1.
    unit_rounding: V,
    depth_rounding: V,
}

/// Flattens the block's curves at `places`, which have one degree and are no more than lanes.
#[inline(always)]
pub(super) fn flatten<S: Simd, V: Wide<S>>(
    simd: S,
    job: &Job<'_>,
    block: &mut Block,
    places: &[u32],
) {
    let curves: Vec<usize> = places
        .iter()
        .map(|place| block.curves.start + *place as usize)
        .collect();
    let polygons = Polygons::<V>::new(simd, job, &curves, true);
    let zero = V::of(simd, 0.0);
    let [mut start, mut end, mut factor] = [zero; 3];
    for (lane, &curve) in curves.iter().enumerate() {
        [start.as_mut_slice()[lane], end.as_mut_slice()[lane]] =
            job.canonical_range(curve).map(f64::from);
        factor.as_mut_slice()[lane] = job.batch.descriptors[curve].rounding().into();
    }

    let matrix = job.view.matrix.map(|column| column.map(f64::from));
    let mut rounding = [zero; 4];
    for (coordinates, column) in polygons.controls.iter().zip(&matrix).take(3) {
        let mut size = zero;
        for (value, weight) in coordinates.iter().zip(&polygons.controls[3]) {
            size = size.max(value.abs() / weight.abs().max(1.0));
        }
        rounding =
            each!(row in 4, zero => (size * factor).mul_add(column[row].abs(), rounding[row]));
    }
    let [width, height] = job.view.half_size.map(f64::from);
    let reach =
        each!(row in 3, zero => rounding[3].mul_add([width, height, 1.0][row], rounding[row]));
    let group = Hulls {
        simd,
        viewed: vec![[zero; 4]; polygons.controls[0].len()],
        polygons,
        matrix,
        half_size: job.has_camera.then_some([width, height]),
        reach,
        depth_rounding: rounding[3],
        unit_rounding: V::dot(&reach, &reach, if job.has_camera { 2 } else { 3 }).sqrt(),
    };
    let mut march = March::new(simd, group, places.len(), [start, end]);
    let mut found = vec![Vec::new(); places.len()];
    loop {
        if march.advanced.any_true() {
            let [x, y, z] = march.group.polygons.point(march.reached);
            for (lane, own) in found.iter_mut().enumerate() {
                if march.advanced.test(lane) {
                    own.push([x[lane], y[lane], z[lane], march.reached[lane]].map(|x| x as f32));
                }
            }
        }
        if march.is_done() {
            break;
        }
        march.try_step();
        march.weigh(simd);
        march.steer(simd);
        march.aim(simd);
    }
    for (&place, own) in places.iter().zip(found) {
        let (first, len) = (block.points.len(), own.len());
        block.traces[place as usize] = Trace { first, len };
        block.points.extend(own);
    }
    block.finish(places, &march);
}

impl<S: Simd, V: Wide<S>> Hulls<S, V> {
    /// How far inside each of the view's planes a control point of the piece is.
    #[inline(always)]
    fn heights(&self, index: usize, [width, height]: [f64; 2]) -> [V; 6] {
        let [x, y, z, w] = self.viewed[index];
        let reach = each!(k in 3, w => self.reach[k] * self.polygons.piece[3][index]);
        let (side, top) = (w.mul_add(width, reach[0]), w.mul_add(height, reach[1]));
        [
            side + x,
            side - x,
            top + y,
            top - y,
            reach[2] + z,
            w + reach[2] - z,
        ]
    }

    /// A line is its own chord. Only its rounding is in question, at the nearest point in view.
    #[inline(always)]
    fn line_rounding(&self) -> V {
        let zero = V::of(self.simd, 0.0);
        let (mut first, mut last) = (zero, zero + 1.0);
        if let Some(half_size) = self.half_size {
            // Liang and Barsky, 1984.
            for (a, b) in self
                .heights(0, half_size)
                .into_iter()
                .zip(self.heights(1, half_size))
            {
                let (enters, leaves, crossing) = (a.simd_lt(zero), b.simd_lt(zero), a / (a - b));
                first = enters.select(leaves.select(zero + 2.0, first.max(crossing)), first);
                last = (leaves & !enters).select(last.min(crossing), last);
            }
        }
        let weights = &self.polygons.piece[3];
        let depths = each!(end in 2, zero => {
            let at = [[first, last][end], -[first, last][end] + 1.0];
            self.viewed[0][3].blend(self.viewed[1][3], at) / weights[0].blend(weights[1], at)
        });
        first.simd_gt(last).select(
            zero,
            self.unit_rounding / depths[0].min(depths[1]).max(1e-12),
        )
    }

    /// Bounds the distance from the chord, where all weights are positive.
    #[inline(always)]
    fn deviation(&self) -> V {
        let zero = V::of(self.simd, 0.0);
        let degree = self.viewed.len() - 1;
        let measured = [1.0, 1.0, if self.half_size.is_some() { 0.0 } else { 1.0 }];
        let (first, last) = (self.viewed[0], self.viewed[degree]);
        let start = each!(k in 3, zero => first[k] / first[3]);
        let chord = each!(k in 3, zero => (last[k] / last[3] - start[k]) * measured[k]);
        let inverse_length = (zero + 1.0) / V::dot(&chord, &chord, 3).max(1e-200);

        // Reweighting by any geometric series moves no point. This one about evens out the ends.
        let balance = first[3] / last[3];
        let ratio = (balance.sqrt().sqrt() - 1.0)
            .mul_add(4.0 / degree as f64, 1.0)
            .max(0.1);
        let (mut series, mut lightest) = ((zero + 1.0) / first[3], zero + 1.0);
        let (mut farthest, mut fullest, mut recent) = (zero, zero, [zero; 2]);
        for (index, point) in self.viewed.iter().enumerate().take(degree).skip(1) {
            let inverse_weight = (zero + 1.0) / point[3];
            let place =
                each!(k in 3, zero => point[k].mul_sub(inverse_weight, start[k]) * measured[k]);
            let along = (V::dot(&place, &chord, 3) * inverse_length)
                .max(0.0)
                .min(1.0);
            let gap = each!(k in 3, zero => place[k] - along * chord[k]);
            let gap = V::dot(&gap, &gap, 3).sqrt();
            series *= ratio;
            let weight = point[3] * series;
            (lightest, farthest) = (lightest.min(weight), farthest.max(gap));
            fullest = fullest.max(weight * gap * (1.0 / (index * (degree - index)) as f64));
            recent = [recent[1], weight * gap];
        }
        let blended = if degree == 3 {
            let (sum, difference) = (recent[0] + recent[1], recent[0] - recent[1]);
            (difference * difference).mul_add(0.5, sum * sum).sqrt() * 0.375
        } else {
            fullest * ((degree * (degree - 1)) as f64 / 4.0)
        };
        let lightest = lightest.min(last[3] * series * ratio);
        lightest
            .simd_gt(1e-100)
            .select(farthest.min(blended / lightest), farthest)
    }
}

impl<S: Simd, V: Wide<S>> Group<S, V> for Hulls<S, V> {
    const CULLS: bool = true;

    #[inline(always)]
    fn try_piece(&mut self, start: V, step: V) -> Trial<V> {
        let zero = V::of(self.simd, 0.0);
        self.polygons.keep_before(start + step);
        self.polygons.keep_after(start / (start + step).max(1e-30));
        let (mut nearest, mut deepest, mut lightest) = (zero + f64::MAX, zero, zero + 1.0);
        for (index, viewed) in self.viewed.iter_mut().enumerate() {
            let point = each!(axis in 4, zero => self.polygons.piece[axis][index]);
            let m = &self.matrix;
            *viewed = each!(row in 4, zero => {
                let rest = point[2].mul_add(m[2][row], point[3] * m[3][row]);
                point[0].mul_add(m[0][row], point[1].mul_add(m[1][row], rest))
            });
            lightest = lightest.min(point[3] - 1e-6);
            let depth = viewed[3] / point[3].max(1e-6);
            (nearest, deepest) = (nearest.min(depth), deepest.max(depth));
        }
        if self.viewed.len() == 2 {
            return Trial {
                excess: zero,
                rounding: self.line_rounding(),
            };
        }

        let rounding = self.unit_rounding / nearest.max(1e-12);
        // The nearest point may be out of view, so rounding is judged on pieces of even depth.
        let uneven = rounding.simd_gt(f64::from(ROUNDING_SHARE)) & deepest.simd_gt(nearest * 2.0);
        let certain = lightest.simd_gt(zero) & nearest.simd_gt(1e-12) & !uneven;
        let error = self.deviation() / allowed_error(self.simd, rounding);
        let excess = certain.select(error * error, zero + UNCERTAIN);
        let Some(half_size) = self.half_size else {
            return Trial { excess, rounding };
        };
        // No shorter piece would do better, where rounding cannot tell the curve from the eye.
        let at_eye = lightest.simd_gt(zero) & deepest.simd_le(self.depth_rounding);
        let excess = at_eye.select(zero, excess);
        let rounding = at_eye.select(
            self.unit_rounding / self.depth_rounding.max(1e-12),
            rounding,
        );
        let mut highest = self.heights(0, half_size);
        for index in 1..self.viewed.len() {
            let heights = self.heights(index, half_size);
            highest = each!(plane in 6, zero => highest[plane].max(heights[plane]));
        }
        let mut lowest = highest[0];
        for height in highest {
            lowest = lowest.min(height);
        }
        let hidden = lowest.simd_lt(zero);
        Trial {
            excess: hidden.select(zero, excess),
            rounding: hidden.select(zero, rounding),
        }
    }
}

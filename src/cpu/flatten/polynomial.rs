//! Lines, quadratics and cubics under an affine view, in `f32`.
//!
//! `shaders/flatten/certify_polynomial.wgsl` derives the bound.

use fearless_simd::prelude::*;
use smallvec::SmallVec;

use super::block::Block;
use super::cuts::Cuts;
use super::job::Job;
use super::lanes::{Lanes, each};
use super::march::{Group, March, Trial, allowed_error};
use crate::batch::Descriptor;

/// `D` coordinates are stored. With a camera, distances are in the view's xy plane.
struct Polynomials<S: Simd, const D: usize, const CAMERA: bool> {
    simd: S,
    /// The power basis, in the view and in units of the allowed error.
    terms: [[S::f32s; 3]; 4],
    half_view: [S::f32s; 3],
    rounding: S::f32s,
}

/// Some curves, each in a column.
struct Columns<const D: usize> {
    controls: [[[f32; Cuts::WIDTH]; 4]; D],
    shapes: [u32; Cuts::WIDTH],
    ranges: [[f32; Cuts::WIDTH]; 2],
}

/// Cuts the block's curves at `places`, which are no more than a row of cuts.
///
/// One march is a long chain of dependent operations. Taking several in turn, a short phase at a
/// time, lets the processor overlap them.
#[inline(always)]
pub(super) fn flatten<S: Simd, const D: usize, const CAMERA: bool>(
    simd: S,
    job: &Job<'_>,
    block: &mut Block,
    places: &[u32],
) {
    let len = S::f32s::LEN;
    let columns = &mut Columns::<D> {
        controls: [[[0.0; _]; _]; _],
        shapes: [0; _],
        ranges: [[0.0; _], [1.0; _]],
    };
    columns.gather(job, block.curves.start, places);
    let mut marches = SmallVec::<[_; Cuts::WIDTH / 4]>::new();
    for (index, group) in places.chunks(len).enumerate() {
        marches.push(columns.begin::<S, CAMERA>(simd, job, index * len, group.len()));
    }

    let (marches, none) = (&mut marches[..], S::f32s::of(simd, Cuts::NONE));
    let mut live: u32 = (1 << marches.len()) - 1;
    let row = block.cuts.restart();
    for (march, cells) in marches.iter().zip(row.chunks_exact_mut(len)) {
        march.reached.store_slice(cells);
    }
    while live != 0 {
        for index in set_bits(live) {
            marches[index].try_step();
        }
        for index in set_bits(live) {
            marches[index].weigh(simd);
        }
        for index in set_bits(live) {
            marches[index].steer(simd);
        }
        let row = block.cuts.add_row();
        for index in set_bits(live) {
            let march = &mut marches[index];
            march.aim(simd);
            (march.advanced.select(march.reached, none))
                .store_slice(&mut row[index * len..][..len]);
            live ^= u32::from(march.is_done()) << index;
        }
    }

    let (mut trials, before) = ([0; Cuts::WIDTH], block.segments);
    for ((march, group), own) in
        (marches.iter().zip(places.chunks(len))).zip(trials.chunks_exact_mut(len))
    {
        march.trials.to_int::<S::i32s>().store_slice(own);
        block.finish(group, march);
    }
    let mut reader = block.cuts.reader(block.segments - before + places.len());
    for (column, &place) in (0..Cuts::WIDTH).zip(places) {
        let backwards = columns.shapes[column] & Descriptor::BACKWARDS != 0;
        block.traces[place as usize] =
            reader.read(simd, column, trials[column] as usize, backwards);
    }
}

#[inline(always)]
fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

impl<const D: usize> Columns<D> {
    #[inline(always)]
    fn gather(&mut self, job: &Job<'_>, first_curve: usize, places: &[u32]) {
        for (column, &place) in (0..Cuts::WIDTH).zip(places) {
            let curve = first_curve + place as usize;
            let descriptor = job.batch.descriptors[curve];
            for (rows, own) in self.controls.iter_mut().zip(job.controls::<D>(descriptor)) {
                for index in 0..4 {
                    rows[index][column] = own[index];
                }
            }
            self.shapes[column] = descriptor.shape;
            if !job.batch.ranges.is_empty() {
                [self.ranges[0][column], self.ranges[1][column]] = job.canonical_range(curve);
            }
        }
    }

    #[inline(always)]
    fn begin<S: Simd, const CAMERA: bool>(
        &self,
        simd: S,
        job: &Job<'_>,
        first: usize,
        count: usize,
    ) -> March<S, S::f32s, Polynomials<S, D, CAMERA>> {
        let (own, zero) = (first..first + S::f32s::LEN, S::f32s::of(simd, 0.0));
        let controls = each!(axis in D, [zero; 4] => each!(index in 4, zero => S::f32s::from_slice(simd, &self.controls[axis][index][own.clone()])));
        let range =
            each!(end in 2, zero => S::f32s::from_slice(simd, &self.ranges[end][own.clone()]));
        let mut group = Polynomials::<S, D, CAMERA> {
            simd,
            terms: [[zero; 3]; 4],
            half_view: [zero; 3],
            rounding: zero,
        };
        group.prepare(job, &controls, S::u32s::from_slice(simd, &self.shapes[own]));
        March::new(simd, group, count, range)
    }
}

impl<S: Simd, const D: usize, const CAMERA: bool> Polynomials<S, D, CAMERA> {
    const MEASURED: usize = if CAMERA { 2 } else { D };

    #[inline(always)]
    fn prepare(&mut self, job: &Job<'_>, controls: &[[S::f32s; 4]; D], shapes: S::u32s) {
        let factor: S::f32s = ((shapes & Descriptor::ROUNDING_MASK) >> 1).bitcast();
        let degree = shapes & Descriptor::DEGREE_MASK;
        let (is_line, is_cubic) = (degree.simd_lt(2), degree.simd_eq(3));
        let (simd, matrix) = (self.simd, &job.view.matrix);
        let zero = S::f32s::of(simd, 0.0);
        let mut rounding = [zero; 3];
        for (axis, p) in controls.iter().enumerate() {
            let size = p[0].abs().max(p[1].abs()).max(p[2].abs().max(p[3].abs()));
            // The differences of the control points, raised to a cubic's.
            let (first, second) = (p[1] - p[0], p[2] - p[1]);
            let (third, middle) = (first * (1.0 / 3.0), (first + second) * (1.0 / 3.0));
            let d0 = is_cubic.select(first, is_line.select(third, third + third));
            let d1 = is_cubic.select(second, middle);
            let d2 = is_cubic.select(p[3] - p[2], is_line.select(third, second * (2.0 / 3.0)));
            let terms = [p[0], d0 * 3.0, (d1 - d0) * 3.0, (d2 - d1) - (d1 - d0)];
            for row in (0..3).filter(|row| CAMERA || *row == axis) {
                rounding[row] = (size * factor).mul_add(matrix[axis][row].abs(), rounding[row]);
                for (sum, term) in self.terms.iter_mut().zip(terms) {
                    sum[row] = term.mul_add(matrix[axis][row], sum[row]);
                }
            }
        }
        self.rounding = S::f32s::dot(&rounding, &rounding, Self::MEASURED).sqrt();
        let scale = S::f32s::of(simd, 1.0) / allowed_error(simd, self.rounding);
        // Depth runs from 0 to 1, and the view is centred on zero.
        let half_size = [job.view.half_size[0], job.view.half_size[1], 0.5];
        for row in 0..3 {
            let plane = if D == 2 {
                matrix[2][row] * job.view.plane_z
            } else {
                0.0
            };
            self.terms[0][row] += matrix[3][row] + plane - [0.0, 0.0, 0.5][row];
            self.half_view[row] = (rounding[row] + half_size[row]) * scale;
            for term in &mut self.terms {
                term[row] *= scale;
            }
        }
    }

    #[inline(always)]
    fn cross_squared(a: &[S::f32s; 3], b: &[S::f32s; 3]) -> S::f32s {
        let normal = each!(k in 3, a[0] => a[k].mul_sub(b[(k + 1) % 3], a[(k + 1) % 3] * b[k]));
        S::f32s::dot(&normal, &normal, if Self::MEASURED == 2 { 1 } else { 3 })
    }
}

impl<S: Simd, const D: usize, const CAMERA: bool> Group<S, S::f32s> for Polynomials<S, D, CAMERA> {
    const CULLS: bool = CAMERA;

    #[inline(always)]
    fn try_piece(&mut self, start: S::f32s, step: S::f32s) -> Trial<S::f32s> {
        let zero = S::f32s::of(self.simd, 0.0);
        let [constant, linear, square, cube] = &self.terms;
        let h = step * 0.5;
        let middle = start + h;
        let half_second = each!(k in 3, zero => cube[k].mul_add(middle * 3.0, square[k]));
        let b = each!(k in 3, zero => half_second[k] * h);
        let c = each!(k in 3, zero => cube[k] * (h * h));
        let v =
            each!(k in 3, zero => (square[k] + half_second[k]).mul_add(middle, linear[k] + c[k]));

        let axes = Self::MEASURED;
        let speed_squared = S::f32s::dot(&v, &v, axes);
        let (lead, lag) = (S::f32s::dot(&b, &v, axes).abs(), S::f32s::dot(&c, &v, axes));
        let overshoot =
            (lead + speed_squared.mul_add(-0.5, -lag).max(lag - speed_squared)).max(zero);
        let across = Self::cross_squared(&c, &v).mul_add(0.5, Self::cross_squared(&b, &v));
        let plain = S::f32s::dot(&c, &c, axes).mul_add(0.5, S::f32s::dot(&b, &b, axes));
        let from_chord = overshoot.mul_add(overshoot, across) / speed_squared.max(1e-12);
        let excess = h
            * h
            * speed_squared
                .simd_gt(1e-12)
                .select(plain.min(from_chord), plain);
        if !CAMERA {
            return Trial {
                excess,
                rounding: self.rounding,
            };
        }

        let mut beyond = S::f32s::of(self.simd, -1.0);
        for k in 0..3 {
            let on_curve = cube[k]
                .mul_add(middle, square[k])
                .mul_add(middle, linear[k])
                .mul_add(middle, constant[k]);
            let centre = h.mul_add(b[k], on_curve);
            let inner_spread = c[k].mul_add(-4.0, v[k]).abs() * (1.0 / 3.0);
            let high = v[k].abs().max(b[k].mul_add(-4.0 / 3.0, inner_spread));
            let low = v[k].abs().max(b[k].mul_add(4.0 / 3.0, inner_spread));
            beyond =
                beyond.max((-h.mul_add(high, centre)).max(centre - h * low) - self.half_view[k]);
        }
        let hidden = beyond.simd_gt(zero);
        Trial {
            excess: hidden.select(zero, excess),
            rounding: hidden.select(zero, self.rounding),
        }
    }
}

//! Lines, quadratics and cubics under an affine view, in `f32`.
//!
//! `shaders/flatten/certify_polynomial.wgsl` derives the bound.

use fearless_simd::prelude::*;
use smallvec::SmallVec;

use super::block::Block;
use super::job::Job;
use super::lanes::{Lanes, MAX_LANES, each};
use super::march::{self, Group, March, Trial, allowed_error};
use super::staged::Staged;
use crate::batch::Descriptor;

/// `D` coordinates are stored. With a camera, distances are in the view's xy plane.
struct Polynomials<S: Simd, const D: usize, const CAMERA: bool> {
    simd: S,
    controls: [[S::f32s; 4]; D],
    is_line: S::mask32s,
    is_cubic: S::mask32s,
    /// The power basis, in the view and in units of the allowed error.
    terms: [[S::f32s; 3]; 4],
    half_view: [S::f32s; 3],
    rounding: S::f32s,
    /// Each lane's place in the block.
    places: S::u32s,
}

/// How many groups of lanes are marched in turn.
pub(super) const INTERLEAVED: usize = 8;

/// Flattens the block's curves at `places`, which fill no more than that many groups.
#[inline(always)]
pub(super) fn flatten<S: Simd, const D: usize, const CAMERA: bool>(
    simd: S,
    job: &Job<'_>,
    block: &mut Block,
    places: &[u32],
) {
    let mut marches = SmallVec::<[_; INTERLEAVED]>::new();
    for group in places.chunks(S::f32s::LEN) {
        marches.push(begin::<S, D, CAMERA>(simd, job, block.curves.start, group));
    }
    march::run(simd, &mut marches, &mut block.staged);
    for (march, group) in marches.iter().zip(places.chunks(S::f32s::LEN)) {
        block.finish(group, march);
    }
}

#[inline(always)]
fn begin<S: Simd, const D: usize, const CAMERA: bool>(
    simd: S,
    job: &Job<'_>,
    first_curve: usize,
    places: &[u32],
) -> March<S, S::f32s, Polynomials<S, D, CAMERA>> {
    let mut controls = [[[0.0; MAX_LANES]; 4]; D];
    let [mut degrees, mut factors, mut starts, mut ends] = [[0.0; MAX_LANES]; 4];
    let mut lane_places = [0; MAX_LANES];
    for (lane, &place) in places.iter().enumerate().take(MAX_LANES) {
        let curve = first_curve + place as usize;
        let descriptor = job.batch.descriptors[curve];
        let (degree, stride) = (descriptor.degree(), descriptor.dimension());
        let words = &job.words[descriptor.first_word as usize..];
        if let (3, 2, 2, Some(words)) = (degree, stride, D, words.first_chunk::<8>()) {
            // The commonest curve needs no index arithmetic.
            let flip = 3 * usize::from(descriptor.has(Descriptor::BACKWARDS));
            for index in 0..4 {
                controls[0][index ^ flip][lane] = words[2 * index];
                controls[1][index ^ flip][lane] = words[2 * index + 1];
            }
        } else {
            for index in 0..4 {
                let clamped = index.min(degree);
                let backwards = descriptor.has(Descriptor::BACKWARDS);
                let at = stride * if backwards { degree - clamped } else { clamped };
                for (axis, rows) in controls.iter_mut().enumerate() {
                    rows[index][lane] = if axis < 2 || stride == 3 {
                        words[at + axis]
                    } else {
                        job.view.plane_z
                    };
                }
            }
        }
        [starts[lane], ends[lane]] = job.canonical_range(curve);
        (degrees[lane], factors[lane], lane_places[lane]) =
            (degree as f32, descriptor.rounding(), place);
    }

    let (len, zero) = (S::f32s::LEN, S::f32s::of(simd, 0.0));
    let degree = S::f32s::from_slice(simd, &degrees[..len]);
    let mut group = Polynomials::<S, D, CAMERA> {
        simd,
        controls: each!(axis in D, [zero; 4] => each!(i in 4, zero => S::f32s::from_slice(simd, &controls[axis][i][..len]))),
        is_line: degree.simd_lt(2.0),
        is_cubic: degree.simd_eq(3.0),
        terms: [[zero; 3]; 4],
        half_view: [zero; 3],
        rounding: zero,
        places: S::u32s::from_slice(simd, &lane_places[..len]),
    };
    group.prepare(job, S::f32s::from_slice(simd, &factors[..len]));
    let range = [
        S::f32s::from_slice(simd, &starts[..len]),
        S::f32s::from_slice(simd, &ends[..len]),
    ];
    March::new(simd, group, places.len(), range)
}

impl<S: Simd, const D: usize, const CAMERA: bool> Polynomials<S, D, CAMERA> {
    const MEASURED: usize = if CAMERA { 2 } else { D };

    #[inline(always)]
    fn prepare(&mut self, job: &Job<'_>, factor: S::f32s) {
        let (simd, matrix) = (self.simd, &job.view.matrix);
        let zero = S::f32s::of(simd, 0.0);
        let mut rounding = [zero; 3];
        for (axis, p) in self.controls.iter().enumerate() {
            let size = p[0].abs().max(p[1].abs()).max(p[2].abs().max(p[3].abs()));
            // The differences of the control points, raised to a cubic's.
            let (first, second) = (p[1] - p[0], p[2] - p[1]);
            let (third, middle) = (first * (1.0 / 3.0), (first + second) * (1.0 / 3.0));
            let d0 = self
                .is_cubic
                .select(first, self.is_line.select(third, third + third));
            let d1 = self.is_cubic.select(second, middle);
            let d2 = self.is_cubic.select(
                p[3] - p[2],
                self.is_line.select(third, second * (2.0 / 3.0)),
            );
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

    #[inline(always)]
    fn record(&mut self, staged: &mut Staged, chosen: S::mask32s, t: S::f32s, ordinal: S::f32s) {
        let at = [t, -t + 1.0];
        let row = staged.reserve(chosen.to_bitmask().count_ones() as usize);
        let len = S::f32s::LEN;
        for (p, column) in self.controls.iter().zip(row.position) {
            let (q0, q1) = (p[0].blend(p[1], at), p[1].blend(p[2], at));
            let r0 = q0.blend(q1, at);
            let cubic = r0.blend(q1.blend(p[2].blend(p[3], at), at), at);
            let point = self.is_cubic.select(cubic, self.is_line.select(q0, r0));
            point.compress(chosen).store_slice(&mut column[..len]);
        }
        t.compress(chosen).store_slice(&mut row.t[..len]);
        let keys =
            (ordinal.to_int::<S::i32s>().bitcast::<S::u32s>() << Staged::PLACE_BITS) | self.places;
        keys.compress(chosen).store_slice(&mut row.keys[..len]);
    }
}

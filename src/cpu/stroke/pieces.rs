//! Decides whether the band between two ribs may stand for a piece of curve, a piece in each lane.
//!
//! The bounds are those of `shaders/stroke/model.wgsl` and `sweep.wgsl`, which derive them.

use fearless_simd::{mask64x4, prelude::*};

use super::lanes::{LANES, Lanes, Pair, shares};
use super::side::{Bend, Nib};
use crate::math::Vector;
use crate::tessellate::stroke::{CUSP_SHARE, LOBATTO};

/// A heading below this share of the terms that it is summed from has no sure direction.
const FAINT: f64 = 1e-7;

/// One less the cosine of the most that a rib may lean, so that a hairline does not pinch.
const MOST_LEAN: f64 = 0.25;

/// The share of a length that it may be off by. Simpson's rule errs far more than Lobatto's, and may
/// do so by `LOOSELY` times that, unless the curve slows to a share of its mean speed and so may have a kink.
const AGREEMENT: f64 = 5e-6;
const LOOSELY: f64 = 60.0;
const SLOW: f64 = 0.4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Band,
    /// It passes, but its ribs cross so far that the band must pivot where they do.
    Crossed,
    TooLong,
    /// It is at or near a cusp.
    Hard,
}

#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub verdict: Verdict,
    pub range: [f64; 2],
    /// The point and the tangent at its end.
    pub at: Vector<2>,
    pub tangent: Vector<2>,
    /// Its arc length, or NaN if that is in doubt.
    pub length: f64,
    pub leeway: Leeway,
}

/// How far a band's rib may be turned to meet a corner.
#[derive(Clone, Copy)]
pub(super) struct Leeway {
    /// How far a tip may move. It is negative if the ribs may cross.
    pub room: f64,
    /// The error across the edge for each unit of that, and the error that is left to spend.
    pub slant: f64,
    pub spare: f64,
}

/// The curve at one end of each piece.
struct Sample<S: Simd> {
    /// From the curve's start.
    offset: Pair<S>,
    weight: Lanes<S>,
    /// A third of the weight's derivative.
    growth: Lanes<S>,
    heading: Pair<S>,
    /// The velocity, times the weight.
    pull: Pair<S>,
    speed: Lanes<S>,
    tangent: Pair<S>,
    is_sure: mask64x4<S>,
}

impl<S: Simd> Sample<S> {
    #[inline(always)]
    fn new(simd: S, bend: &Bend, t: Lanes<S>) -> Self {
        let ([weight, growth, lightness], heading) = (bend.weight(t), bend.heading(t));
        let ([u, v, w], size) = (shares(t, t), heading.length());
        let point = Pair::blend(&bend.points, [u * t * 3.0, v * t * 1.5, w * t]);
        let [a, b, c] = &bend.headings;
        let terms = u.mul_add(a.largest(), v.mul_add(b.largest(), w * c.largest()));
        let (is_start, is_end) = (t.simd_eq(0.0), t.simd_eq(1.0));
        let inner = heading.times(size.recip());
        let (first, last) = (
            Pair::splat(simd, bend.tangents[0]),
            Pair::splat(simd, bend.tangents[1]),
        );
        Self {
            offset: point.times(lightness),
            weight,
            growth,
            heading,
            pull: heading.times(lightness),
            speed: size * lightness * lightness,
            tangent: Pair {
                x: is_start.select(first.x, is_end.select(last.x, inner.x)),
                y: is_start.select(first.y, is_end.select(last.y, inner.y)),
            },
            is_sure: size.simd_gt(terms * FAINT) | is_start | is_end,
        }
    }
}

/// Pieces as rational cubics, along their chords and across them, from their starts.
struct Model<S: Simd> {
    chord: Lanes<S>,
    /// The two inner control points, times their weights.
    inner: [Pair<S>; 2],
    weights: [Lanes<S>; 4],
    headings: [Pair<S>; 3],
    tangents: [Pair<S>; 2],
}

impl<S: Simd> Model<S> {
    #[inline(always)]
    fn new(bend: &Bend, [from, to]: [Lanes<S>; 2], a: &Sample<S>, b: &Sample<S>) -> Self {
        let (step, offset) = (to - from, b.offset.minus(a.offset));
        let (chord, third) = (offset.length(), step * (1.0 / 3.0));
        let axis = offset.times(chord.recip());
        let late_weight = b.weight - step * b.growth;
        let late = offset.times(late_weight).minus(b.pull.times(third));
        let middle = Pair::blend(&bend.headings, shares(from, to));
        Self {
            chord,
            inner: [a.pull.times(third).in_frame(axis), late.in_frame(axis)],
            weights: [
                a.weight,
                step.mul_add(a.growth, a.weight),
                late_weight,
                b.weight,
            ],
            headings: [
                a.heading.in_frame(axis),
                middle.in_frame(axis),
                b.heading.in_frame(axis),
            ],
            tangents: [a.tangent.in_frame(axis), b.tangent.in_frame(axis)],
        }
    }

    /// Bounds the distance between the piece and its chord.
    #[inline(always)]
    fn sag(&self) -> Lanes<S> {
        let ([p, q], [u, v, w, x]) = (self.inner, self.weights);
        let past = (-p.x)
            .max(-q.x)
            .max(p.x - self.chord * v)
            .max(q.x - self.chord * w)
            .max(0.0);
        let (sum, gap) = (p.y + q.y, p.y - q.y);
        let squared = past.mul_add(past, (sum * sum).mul_add(0.25, gap * gap * 0.125));
        squared.sqrt() * 0.75 / u.min(v).min(w.min(x))
    }

    /// Bounds how far any rib gets outside the wedge between those at the ends.
    #[inline(always)]
    fn ear(&self, simd: S, radius: f64) -> Lanes<S> {
        let zero = Lanes::splat(simd, 0.0);
        let ([first, last], [p, q], [u, v, w, x]) = (self.tangents, self.inner, self.weights);
        let slopes = [first.y / first.x, last.y / last.x];
        let crossing = (self.chord / (slopes[1] - slopes[0]))
            .max(-radius)
            .min(radius);
        let heights = [zero - radius, crossing, zero + radius];

        // Each control value is multiplied by its binomial, and a rib's scale does not matter.
        let (three, end) = (
            zero + 3.0,
            Pair {
                x: self.chord * x,
                y: zero,
            },
        );
        let points = [
            Pair { x: zero, y: zero },
            p.times(three),
            q.times(three),
            end,
        ];
        let weights = [u, v * 3.0, w * 3.0, x];
        let headings = [
            self.headings[0],
            self.headings[1].times(zero + 2.0),
            self.headings[2],
        ];
        let mut ear = zero;
        for rib in 1..5_usize {
            let (mut along, mut across, mut sum, mut outside) = (zero, zero, zero, zero);
            for point in rib.saturating_sub(2)..rib.min(3) + 1 {
                let heading = headings[rib - point];
                along = heading.x.mul_add(weights[point], along);
                across = heading.y.mul_add(weights[point], across);
                sum += points[point].dot(heading);
            }
            for height in heights {
                let (start, end) = (-height * slopes[0], self.chord - height * slopes[1]);
                let place = sum - height * across;
                outside = outside.max(start.min(end).mul_sub(along, place));
                outside = outside.max(place - start.max(end) * along);
            }
            // A control rib that faces backwards is both behind and ahead, and so comes out huge.
            ear = ear.max(outside / along.max(1e-200));
        }
        ear
    }
}

/// With how far each may be off. `ends` are the speeds there.
#[inline(always)]
fn lengths<S: Simd>(
    bend: &Bend,
    [from, to]: [Lanes<S>; 2],
    ends: [Lanes<S>; 2],
) -> (Lanes<S>, Lanes<S>) {
    let (step, [(_, outer), (node, inner), (_, central), ..]) = (to - from, LOBATTO);
    let (middle, at_ends) = (bend.speed(step.mul_add(0.5, from)), ends[0] + ends[1]);
    let beside = bend.speed(step.mul_add(node, from)) + bend.speed(step.mul_add(-node, to));
    let lobatto = at_ends.mul_add(outer, beside.mul_add(inner, middle * central));
    let gap = (lobatto - middle.mul_add(4.0, at_ends) * (1.0 / 6.0)).abs() * step;
    let is_brisk = ends[0].min(ends[1]).min(middle).simd_gt(lobatto * SLOW);
    (lobatto * step, is_brisk.select(gap * (1.0 / LOOSELY), gap))
}

/// The length of a piece for which one panel would not do.
#[inline(always)]
pub(super) fn length_of<S: Simd>(simd: S, bend: &Bend, range @ [from, to]: [f64; 2]) -> f64 {
    let step = (to - from) / LANES as f64;
    let starts = Lanes::from_slice(simd, &[0.0, 1.0, 2.0, 3.0]).mul_add(step, from);
    let ends = [bend.speed(starts), bend.speed(starts + step)];
    let (panels, doubts) = lengths(bend, [starts, starts + step], ends);
    match panels.as_slice().iter().sum() {
        length if doubts.reduce_max() <= AGREEMENT * length => length,
        _ => bend.length(range),
    }
}

/// Judges the pieces between neighbouring cuts. `ends` are the points at which the whole sweep does.
#[inline(always)]
pub(super) fn judge<S: Simd>(
    simd: S,
    (bend, nib): (&Bend, &Nib),
    ends: [Vector<2>; 2],
    cuts: &[f64; LANES + 1],
) -> [Piece; LANES] {
    let range = [
        Lanes::from_slice(simd, &cuts[..LANES]),
        Lanes::from_slice(simd, &cuts[1..]),
    ];
    let (a, b) = (
        Sample::new(simd, bend, range[0]),
        Sample::new(simd, bend, range[1]),
    );
    let (model, radius) = (Model::new(bend, range, &a, &b), nib.station.radius);
    let (sag, [first, last]) = (model.sag(), model.tangents);
    let lean = -first.x.min(last.x) + 1.0;
    let mut error = lean.mul_add(radius, sag);
    let mut is_crossed = 0;

    // Ribs that turn back sweep only points that other ribs cover, unless those are near an end.
    let reach = model.chord + sag + 2.0 * radius;
    let gaps = [
        Pair::splat(simd, ends[0] - bend.ends[0]).minus(a.offset),
        Pair::splat(simd, ends[1] - bend.ends[0]).minus(a.offset),
    ];
    let is_near = gaps[0]
        .dot(gaps[0])
        .min(gaps[1].dot(gaps[1]))
        .simd_le(reach * reach);
    if !nib.is_round && is_near.any_true() {
        let overlap = ((first.y - last.y).abs() * radius - model.chord).max(0.0);
        let twisted = overlap.mul_add(overlap, error * error);
        is_crossed = (is_near & twisted.simd_gt(nib.allowed * nib.allowed)).to_bitmask();
        // Both the true stroke and the drawn one hold the centre line.
        let (ear, most) = (model.ear(simd, radius).min(nib.allowed * 2.0), sag + radius);
        error = is_near.select(ear.mul_add(ear, error * error).sqrt().min(most), error);
    }

    let is_plain = a.is_sure & b.is_sure & model.chord.simd_gt(CUSP_SHARE * nib.station.slack);
    let passes = error.simd_le(nib.allowed) & lean.simd_le(MOST_LEAN);
    let (is_plain, passes) = (is_plain.to_bitmask(), passes.to_bitmask());
    let slant = first.y.abs().max(last.y.abs());
    let room = model.chord * 0.5 - slant * radius;
    let (length, doubt) = lengths(bend, range, [a.speed, b.speed]);
    let length = doubt
        .simd_le(length * AGREEMENT)
        .select(length, length * f64::NAN);
    let piece = |lane: usize| Piece {
        verdict: match (is_plain >> lane & 1, passes >> lane & 1) {
            (0, _) => Verdict::Hard,
            (_, 0) => Verdict::TooLong,
            _ if is_crossed >> lane & 1 != 0 => Verdict::Crossed,
            _ => Verdict::Band,
        },
        range: [cuts[lane], cuts[lane + 1]],
        at: bend.ends[0] + Vector([b.offset.x[lane], b.offset.y[lane]]),
        tangent: Vector([b.tangent.x[lane], b.tangent.y[lane]]),
        length: length[lane],
        leeway: Leeway {
            room: room[lane],
            slant: slant[lane],
            spare: nib.allowed - error[lane],
        },
    };
    [piece(0), piece(1), piece(2), piece(3)]
}

//! Walks along curves, taking nearly the longest certified chord at each step.
//!
//! The search is that of `shaders/flatten/march.wgsl`. Lanes are independent, so a curve's cuts do
//! not depend on its neighbours.

use fearless_simd::prelude::*;

use super::lanes::Lanes;
use crate::batch::ROUNDING_SHARE;

/// Parameters are multiples of its inverse, so that `t` and `1 - t` are exact in `f32`.
const TICKS: f32 = (1 << 24) as f32;
/// Aims a little short, since a miss costs another trial.
const AIM: f32 = 0.98;
/// Looks for a longer chord only if it promises this much more.
const WORTH_RETRYING: f32 = 1.12;
const MAX_TRIES: f32 = 5.0;

pub(super) struct Trial<V> {
    /// The square of the error over what is allowed. Zero out of view.
    pub excess: V,
    /// What rounding adds to the error, in tolerances. Zero out of view.
    pub rounding: V,
}

/// The curves in the lanes.
pub(super) trait Group<S: Simd, V: Lanes<S>> {
    /// Whether pieces can be out of view.
    const CULLS: bool;

    fn try_piece(&mut self, start: V, step: V) -> Trial<V>;
}

/// The error left for the chord. Where rounding takes too much, the march still ends.
#[inline(always)]
pub(super) fn allowed_error<S: Simd, V: Lanes<S>>(simd: S, rounding: V) -> V {
    let floor = rounding * V::of(simd, (1.0 - ROUNDING_SHARE) / ROUNDING_SHARE);
    (V::of(simd, 1.0) - rounding).max(floor)
}

/// One group's progress. Every failure shortens the step and a tick always passes, so it does end.
///
/// A trial has four phases: `try_step`, `weigh`, `steer` and `aim`.
pub(super) struct March<S: Simd, V: Lanes<S>, G> {
    pub segments: V,
    /// The worst of the segments' rounding.
    pub rounding: V,
    pub trials: V,
    pub group: G,
    active: V::Mask,
    /// The lanes whose last trial gave a new point.
    pub advanced: V::Mask,
    pub reached: V,
    end: V,
    step: V,
    trial: Trial<V>,
    /// The square root and the fourth root of its excess.
    roots: [V; 2],
    /// The longest step that passed and the shortest that failed. Each comes with the fourth root
    /// of its excess, which grows about in step with the length.
    good: [V; 2],
    bad: [V; 2],
    good_rounding: V,
    /// A guess at the longest step that passes, and that for the chord before.
    ideal: V,
    previous_ideal: V,
    tries: V,
}

impl<S: Simd, V: Lanes<S>, G: Group<S, V>> March<S, V, G> {
    /// Will cut the first `count` lanes from `start` to `end`.
    #[inline(always)]
    pub fn new(simd: S, group: G, count: usize, [start, end]: [V; 2]) -> Self {
        let (zero, active) = (
            V::of(simd, 0.0),
            V::Mask::from_bitmask(simd, (1 << count) - 1),
        );
        Self {
            segments: zero,
            rounding: zero,
            trials: zero,
            group,
            active,
            advanced: active,
            reached: start,
            end,
            step: end - start,
            trial: Trial {
                excess: zero,
                rounding: zero,
            },
            roots: [zero; 2],
            good: [zero; 2],
            bad: [V::of(simd, 2.0); 2],
            good_rounding: zero,
            ideal: zero,
            previous_ideal: V::of(simd, 1.0),
            tries: zero,
        }
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        self.active.all_false()
    }

    #[inline(always)]
    pub fn try_step(&mut self) {
        self.trial = self.group.try_piece(self.reached, self.step);
    }

    /// Takes the roots of the last trial's excess.
    #[inline(always)]
    pub fn weigh(&mut self, simd: S) {
        let error = self.trial.excess.min(V::of(simd, 1e18)).sqrt();
        self.roots = [error, error.sqrt()];
    }

    /// Takes in the last trial, and goes on if that settles a chord.
    #[inline(always)]
    pub fn steer(&mut self, simd: S) {
        let [zero, one, none] = [V::of(simd, 0.0), V::of(simd, 1.0), V::of(simd, 2.0)];
        let (tick, [error, ratio]) = (V::of(simd, 1.0 / TICKS), self.roots);
        let certified = self.trial.excess.simd_le(one);
        let passed = certified | self.step.simd_le(tick);
        let good = passed.select(self.step, self.good[0]);
        let good_ratio = passed.select(ratio.min(one), self.good[1]);
        let bad = passed.select(self.bad[0], self.step);
        let bad_ratio = passed.select(self.bad[1], ratio.max(V::of(simd, 1.001)));
        // Nothing is shorter than a tick, so what remains of the error counts as rounding.
        let rounding = certified.select(self.trial.rounding, error + error);
        self.good_rounding = passed.select(rounding, self.good_rounding);
        let tries = self.tries + one;

        let (bracketed, has_good) = (bad.simd_le(one), good.simd_gt(zero));
        let rise = bracketed.select((bad - good) * (one - good_ratio), good);
        let run = bracketed.select(bad_ratio - good_ratio, good_ratio.max(V::of(simd, 0.25)));
        let mut ideal = rise.mul_add(run.approximate_recip(), bracketed.select(good, zero));
        if G::CULLS {
            // Out of view there is no error to steer by.
            let hidden = bracketed & has_good & good_ratio.simd_eq(zero);
            ideal = hidden.select((good * bad).sqrt(), ideal);
        }

        let finished = good.simd_ge(self.end - self.reached) & passed;
        let settled = ideal.simd_lt(V::of(simd, WORTH_RETRYING) * good)
            | tries.simd_ge(V::of(simd, MAX_TRIES));
        let advanced = self.active & (finished | (has_good & settled));
        self.advanced = advanced;
        self.trials += self.active.select(one, zero);
        self.active &= !finished;
        self.reached += advanced.select(good, zero);
        self.segments += advanced.select(one, zero);
        self.rounding = (self.rounding).max(advanced.select(self.good_rounding, zero));
        self.ideal = ideal;
        self.good = [
            advanced.select(zero, good),
            advanced.select(zero, good_ratio),
        ];
        self.bad = [advanced.select(none, bad), bad_ratio];
        self.tries = advanced.select(zero, tries);
    }

    /// Picks the next step.
    #[inline(always)]
    pub fn aim(&mut self, simd: S) {
        let (one, almost) = (V::of(simd, 1.0), V::of(simd, 0.9));
        // Curvature changes smoothly, so the last change of step predicts the next.
        let trend = (self.ideal * self.previous_ideal.approximate_recip())
            .max(V::of(simd, 0.7))
            .min(V::of(simd, 1.25));
        let is_stuck = self.good[0].simd_eq(V::of(simd, 0.0)) & self.tries.simd_gt(one + one);
        let has_trend = self.advanced & self.segments.simd_gt(one);
        let wanted =
            self.ideal * V::of(simd, AIM) * has_trend.select(trend, is_stuck.select(almost, one));
        self.previous_ideal = self.advanced.select(self.ideal, self.previous_ideal);

        // A sliver of a last segment would have no reliable direction.
        let rest = self.end - self.reached;
        let to_end = wanted.simd_ge(almost * rest) & self.bad[0].simd_gt(rest);
        let ticks = (wanted.min(almost * rest) * V::of(simd, TICKS))
            .floor()
            .max(one);
        self.step = to_end.select(rest, ticks * V::of(simd, 1.0 / TICKS));
    }
}

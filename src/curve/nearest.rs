//! The nearest point, among all roots of `(curve − point) · curve′`.
//!
//! Source: Philip Schneider, *Solving the nearest-point-on-curve problem*, Graphics Gems, 1990.

use super::bernstein::product;
use super::bezier::check_finite;
use super::control::{Controls, evaluate, project, rebase};
use super::derivative::heading;
use super::roots::sign_changes;
use super::{Bezier, Chain, IntoPoint};
use crate::Result;
use crate::math::{Blend, binade, distance, dot, largest, safe_length};

/// The point of a curve that is nearest to another point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest<const D: usize> {
    /// Its parameter.
    pub t: f64,
    /// The point on the curve.
    pub point: [f64; D],
    /// How far it is from the point asked about.
    pub distance: f64,
}

impl<const D: usize> Bezier<D> {
    /// The nearest point on the whole curve. If several are equally near, it is one of them.
    ///
    /// # Errors
    /// `point`, or its distance, is not finite.
    pub fn nearest(&self, point: impl IntoPoint<D>) -> Result<Nearest<D>> {
        let target = point.into_point();
        check_finite("the point", &target)?;
        let (mut t, mut least) = (0.0, distance(self.start(), target));
        for (range, piece) in self.positive_pieces() {
            let local = piece.local_controls();
            let offsets = rebase(&local, target.minus(piece.start()));
            let (from, towards) = (offsets.iter().map(|c| c.0).collect(), heading(&local));
            let slope = product(&normalised(from), &normalised(towards), dot);
            for root in sign_changes(&slope).into_iter().chain([1.0]) {
                let distance = match root {
                    1.0 => distance(piece.end(), target),
                    _ => safe_length(project(evaluate(&offsets, root))),
                };
                if distance < least {
                    (t, least) = (range.start().lerp(*range.end(), root), distance);
                }
            }
        }
        check_finite("the distance", &[least])?;
        Ok(Nearest {
            t,
            point: self.point(t),
            distance: least,
        })
    }
}

/// Scaled to about 1, so that products neither overflow nor vanish.
fn normalised<const D: usize>(vectors: Controls<[f64; D]>) -> Controls<[f64; D]> {
    let scale = binade(vectors.iter().copied().map(largest).fold(0.0, f64::max));
    vectors.into_iter().map(|v| v.over(scale)).collect()
}

impl<const D: usize> Chain<D> {
    /// The nearest point on the whole chain, with the chain's parameter there.
    ///
    /// # Errors
    /// `point`, or its distance, is not finite.
    pub fn nearest(&self, point: impl IntoPoint<D>) -> Result<Nearest<D>> {
        let target = point.into_point();
        check_finite("the point", &target)?;
        let gap = |(index, segment): (usize, &Bezier<D>)| {
            let bounds = segment.control_bounds();
            let inside = target
                .combine(bounds.min, f64::max)
                .combine(bounds.max, f64::min);
            (distance(inside, target), index)
        };
        let mut order: Vec<_> = self.segments().iter().enumerate().map(gap).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let on_segment = |index: usize| {
            let found = self.segments()[index].nearest(target)?;
            let t = self.parameter(index, found.t);
            Result::<_>::Ok(Nearest { t, ..found })
        };
        let mut best = on_segment(order[0].1)?;
        for &(gap, index) in &order[1..] {
            if gap >= best.distance {
                break;
            }
            let found = on_segment(index)?;
            if found.distance < best.distance {
                best = found;
            }
        }
        Ok(best)
    }
}

//! Derivatives, tangents and curvature.

use super::bernstein::product;
use super::bezier::{check_degree, check_finite};
use super::control::{self, Controls, Weighted, differentiate, evaluate, project, rebase};
use super::{Bezier, Chain, MAX_DEGREE};
use crate::math::{Blend, binade, dot, safe_length, unit, wedge};
use crate::{Error, Result};

impl<const D: usize> Bezier<D> {
    /// The first derivative at `t`.
    pub fn derivative(&self, t: f64) -> [f64; D] {
        self.series(t, 1)[1]
    }

    /// The derivative of the given order at `t`; order 0 is the point.
    ///
    /// # Errors
    /// `order` is above [`MAX_DEGREE`], or `t` or the result is not finite.
    pub fn nth_derivative(&self, order: usize, t: f64) -> Result<[f64; D]> {
        check_finite("the parameter", &[t])?;
        if order > MAX_DEGREE {
            return Err(Error::limit(
                format!("derivative order {order}"),
                MAX_DEGREE as u64,
            ));
        }
        let value = match order {
            0 => self.point(t),
            _ => (2..=order).fold(self.series(t, order)[order], |v, k| v.times(k as f64)),
        };
        check_finite("the derivative", &value)?;
        Ok(value)
    }

    /// The first derivative as a curve: of degree `n − 1`, or `2n` if rational.
    ///
    /// # Errors
    /// That degree is above [`MAX_DEGREE`], or a control point overflows.
    pub fn hodograph(&self) -> Result<Self> {
        if !self.is_rational() || self.degree() == 0 {
            return Self::new(
                differentiate(&self.controls)
                    .iter()
                    .map(|control| control.0),
            );
        }
        check_degree(2 * self.degree())?;
        let controls = self.local_controls();
        let mut above = velocity_numerator(&controls);
        control::elevate(&mut above);
        let below = product(&controls, &controls, |a, b| a.1 * b.1);
        Self::from_homogeneous(above.into_iter().zip(below))
    }

    /// The unit direction of travel at `t`, or `None` if the curve is a single point.
    ///
    /// Where the derivative vanishes, as where control points coincide or at a cusp, it is the
    /// limit from larger `t`; at `t = 1`, from smaller.
    pub fn tangent(&self, t: f64) -> Option<[f64; D]> {
        Some(self.bend(t)?.tangent)
    }

    /// One over the radius of the osculating circle, or `None` if the curve is a single point.
    ///
    /// Where the derivative vanishes it is a limit, as for [`Bezier::tangent`], and often infinite.
    pub fn curvature(&self, t: f64) -> Option<f64> {
        Some(self.bend(t)?.curvature)
    }

    /// The control points about the start, with the largest weight near 1 and a positive
    /// denominator: the form in which differences and products lose least.
    pub(super) fn local_controls(&self) -> Controls<Weighted<D>> {
        let mut controls = rebase(&self.controls, self.start());
        if self.is_rational() {
            let heaviest = self.weights().fold(0.0, |most, w| w.abs().max(most));
            let scale = binade(heaviest).copysign(controls[0].1);
            controls
                .iter_mut()
                .for_each(|control| *control = control.over(scale));
        }
        controls
    }

    /// The Taylor coefficients of `self(t + h) − self.start()`, from `h⁰` to `h^order`.
    pub(super) fn series(&self, t: f64, order: usize) -> Controls<[f64; D]> {
        let terms: Controls<_> = control::taylor(&self.local_controls(), t)
            .take(order + 1)
            .collect();
        let mut series = Controls::<[f64; D]>::new();
        for k in 0..=order {
            // The quotient rule, as long division of one series by another.
            let mut rest = terms.get(k).map_or([0.0; D], |term| term.0);
            for (term, known) in terms[1..].iter().zip(series.iter().rev()) {
                if term.1 != 0.0 {
                    rest = rest.minus(known.times(term.1));
                }
            }
            series.push(rest.over(terms[0].1));
        }
        series
    }

    /// Near `t` the curve moves by `a·hᵏ` along its tangent and by `b·hᵐ` across it. The
    /// curvature tends to `2|b| / |a|²` if `m = 2k`, to zero above that and to infinity below.
    fn bend(&self, t: f64) -> Option<Bend<D>> {
        let local = self.local_controls();
        let here = evaluate(&local, t);
        let offsets: Controls<_> = rebase(&local, project(here)).iter().map(|c| c.0).collect();
        // Control points that differ by no more than their own rounding count as coincident.
        let blur = 2.0 * f64::EPSILON * (local[0].1 / self.controls[0].1).abs();
        let rounding = |(point, weight): Weighted<D>| {
            point
                .abs()
                .plus(project(here).times(weight).abs())
                .times(blur)
        };
        let mut noise: Controls<_> = self.homogeneous().map(rounding).collect();
        let mut terms = control::taylor(&offsets, t)
            .enumerate()
            .skip(1)
            .map(|(order, term)| {
                let factor = (noise.len() - 1) as f64 / order as f64;
                let sum = |pair: &[[f64; D]]| pair[0].plus(pair[1]).times(factor);
                noise = noise.windows(2).map(sum).collect();
                (
                    order,
                    term.over(here.1),
                    safe_length(evaluate(&noise, t.clamp(0.0, 1.0))) / here.1.abs(),
                )
            });
        let Some((k, along, doubt)) = terms.find(|&(_, term, noise)| safe_length(term) > noise)
        else {
            let tangent = unit(self.end().minus(self.start())).filter(|_| t.is_finite())?;
            return Some(Bend::straight(tangent));
        };
        let (axis, speed) = (unit(along)?, safe_length(along));
        let side = |order: usize| {
            if t == 1.0 && order % 2 == 1 {
                -1.0
            } else {
                1.0
            }
        };
        let mut bend = Bend::straight(axis.times(side(k + 1)));
        for (m, term, noise) in terms.take(k) {
            let across = term.minus(axis.times(dot(term, axis)));
            if safe_length(across) > noise + safe_length(term) * (doubt / speed) {
                bend.inward = across.times(side(m));
                bend.curvature = if m == 2 * k {
                    2.0 * safe_length(across) / speed / speed
                } else {
                    f64::INFINITY
                };
                break;
            }
        }
        Some(bend)
    }
}

struct Bend<const D: usize> {
    tangent: [f64; D],
    /// Points to the side that the curve turns to.
    inward: [f64; D],
    curvature: f64,
}

impl<const D: usize> Bend<D> {
    fn straight(tangent: [f64; D]) -> Self {
        Self {
            tangent,
            inward: [0.0; D],
            curvature: 0.0,
        }
    }
}

/// The derivative times the square of the denominator: `p′w − pw′`.
fn velocity_numerator<const D: usize>(controls: &[Weighted<D>]) -> Controls<[f64; D]> {
    product(&differentiate(controls), controls, |(dp, dw), (p, w)| {
        dp.times(w).minus(p.times(dw))
    })
}

/// Control values of a curve that points the way the derivative does, in the lowest degree.
pub(crate) fn heading<const D: usize>(controls: &[Weighted<D>]) -> Controls<[f64; D]> {
    if controls.iter().all(|control| control.1 == controls[0].1) {
        differentiate(controls)
            .iter()
            .map(|control| control.0)
            .collect()
    } else {
        velocity_numerator(controls)
    }
}

impl Bezier<2> {
    /// The [curvature](Bezier::curvature), negative where the curve turns from +y towards +x.
    pub fn signed_curvature(&self, t: f64) -> Option<f64> {
        let bend = self.bend(t)?;
        let right = wedge(bend.tangent, bend.inward) < 0.0;
        Some(if right {
            -bend.curvature
        } else {
            bend.curvature
        })
    }
}

impl<const D: usize> Chain<D> {
    /// The first derivative with respect to the chain's parameter.
    pub fn derivative(&self, u: f64) -> [f64; D] {
        let (index, t) = self.locate(u);
        self.segments()[index]
            .derivative(t)
            .over(self.duration(index))
    }

    /// The derivative of the given order with respect to the chain's parameter.
    ///
    /// # Errors
    /// As [`Bezier::nth_derivative`].
    pub fn nth_derivative(&self, order: usize, u: f64) -> Result<[f64; D]> {
        let (index, t) = self.locate(u);
        let value = self.segments()[index].nth_derivative(order, t)?;
        let value = (0..order).fold(value, |v, _| v.over(self.duration(index)));
        check_finite("the derivative", &value)?;
        Ok(value)
    }

    /// The unit direction of travel; see [`Bezier::tangent`].
    pub fn tangent(&self, u: f64) -> Option<[f64; D]> {
        let (index, t) = self.locate(u);
        self.segments()[index].tangent(t)
    }

    /// The curvature; see [`Bezier::curvature`].
    pub fn curvature(&self, u: f64) -> Option<f64> {
        let (index, t) = self.locate(u);
        self.segments()[index].curvature(t)
    }
}

impl Chain<2> {
    /// The curvature with its sign; see [`Bezier::signed_curvature`].
    pub fn signed_curvature(&self, u: f64) -> Option<f64> {
        let (index, t) = self.locate(u);
        self.segments()[index].signed_curvature(t)
    }
}

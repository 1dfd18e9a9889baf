//! Exact arcs of circles and ellipses, as rational quadratics.
//!
//! Source: Piegl and Tiller, *The NURBS Book*, 2nd edition, 1997, chapter 7.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::bezier::check_finite;
use super::{Bezier, Chain, IntoPoint};
use crate::math::Blend;
use crate::{Error, Result};

/// Keeps a wild sweep from taking all memory.
const MAX_TURNS: u64 = 1 << 16;

/// The points `center + axes₀·cos(angle) + axes₁·sin(angle)`.
struct Ellipse<const D: usize> {
    center: [f64; D],
    axes: [[f64; D]; 2],
}

impl<const D: usize> Ellipse<D> {
    fn new(
        center: impl IntoPoint<D>,
        axes: [impl IntoPoint<D>; 2],
        angles: [f64; 2],
    ) -> Result<Self> {
        let (center, axes) = (center.into_point(), axes.map(IntoPoint::into_point));
        check_finite("the centre", &center)?;
        check_finite("an axis", axes.as_flattened())?;
        check_finite("an angle", &angles)?;
        Ok(Self { center, axes })
    }

    fn offset(&self, [cos, sin]: [f64; 2]) -> [f64; D] {
        self.axes[0].times(cos).plus(self.axes[1].times(sin))
    }

    fn point(&self, direction: [f64; 2]) -> [f64; D] {
        self.center.plus(self.offset(direction))
    }
}

/// Cosine and sine, exact at the first multiples of a right angle.
fn direction(angle: f64) -> [f64; 2] {
    let quarters = angle / FRAC_PI_2;
    let (sin, cos) = angle.sin_cos();
    if quarters.fract() == 0.0 && quarters.abs() <= 16.0 {
        [cos.round() + 0.0, sin.round() + 0.0]
    } else {
        [cos, sin]
    }
}

impl<const D: usize> Bezier<D> {
    /// The arc `center + axes₀·cos θ + axes₁·sin θ` for `θ` from `start` to `start + sweep`, in
    /// radians, as one rational quadratic.
    ///
    /// With `α = tan(sweep / 4)` the weights are `1 + α²`, `1 − α²` and `1 + α²`, so the middle
    /// one is negative past half a turn. Accuracy falls near a full turn: see [`Chain::arc`].
    ///
    /// # Errors
    /// A number is not finite, or the sweep is a full turn or more.
    pub fn arc(
        center: impl IntoPoint<D>,
        axes: [impl IntoPoint<D>; 2],
        start: f64,
        sweep: f64,
    ) -> Result<Self> {
        let ellipse = Ellipse::new(center, axes, [start, sweep])?;
        if sweep.abs() >= TAU {
            let reason = format!("one curve takes less than a full turn, not {sweep}; use a chain");
            return Err(Error::invalid("sweep", reason));
        }
        let outer = 1.0 + (sweep / 4.0).tan().powi(2);
        let inner = outer * direction(sweep / 2.0)[0];
        let [first, last] = [start, start + sweep].map(|angle| ellipse.point(direction(angle)));
        let bulge = ellipse.offset(direction(start + sweep / 2.0)).times(outer);
        let curve = Self::from_homogeneous([
            (first.times(outer), outer),
            (ellipse.center.times(inner).plus(bulge), inner),
            (last.times(outer), outer),
        ])?;
        Ok(curve.with_ends(first, last))
    }
}

impl<const D: usize> Chain<D> {
    /// The arc `center + axes₀·cos θ + axes₁·sin θ` for `θ` from `start` to `start + sweep`, in
    /// radians, as equal rational quadratics of at most a quarter turn each.
    ///
    /// Perpendicular axes of one length give a circle, and any others an ellipse, in the plane
    /// that they span. A whole number of turns gives a closed chain.
    ///
    /// # Errors
    /// A number is not finite, or the sweep is more than 65,536 turns.
    pub fn arc(
        center: impl IntoPoint<D>,
        axes: [impl IntoPoint<D>; 2],
        start: f64,
        sweep: f64,
    ) -> Result<Self> {
        let ellipse = Ellipse::new(center, axes, [start, sweep])?;
        let turns = sweep.abs() / TAU;
        if turns > MAX_TURNS as f64 {
            return Err(Error::limit(
                format!("a sweep of {turns:e} turns"),
                MAX_TURNS,
            ));
        }
        let slack = 4.0 * f64::EPSILON * turns;
        let closed = turns > 0.5 && (turns - turns.round()).abs() <= slack;
        let count = (4.0 * (turns - slack)).ceil().max(1.0) as usize;
        let step = sweep / count as f64;
        let joint = |index: usize| match index {
            _ if index < count => direction(start + step * index as f64),
            _ if closed => direction(start),
            _ => direction(start + sweep),
        };
        let segment = |index: usize| {
            let (from, to) = (joint(index), joint(index + 1));
            let corner = from.plus(to).over(1.0 + direction(step)[0]);
            let points = [from, corner, to].map(|direction| ellipse.point(direction));
            Bezier::rational(points, [1.0, (step / 2.0).cos(), 1.0])
        };
        let chain = Self::new((0..count).map(segment).collect::<Result<Vec<_>>>()?)?;
        Ok(if closed { chain.close() } else { chain })
    }
}

impl Chain<2> {
    /// The closed circle that starts on the +x side of its centre and turns towards +y.
    ///
    /// # Errors
    /// A number is not finite, or the radius is negative.
    pub fn circle(center: impl IntoPoint<2>, radius: f64) -> Result<Self> {
        check_finite("the radius", &[radius])?;
        if radius < 0.0 {
            return Err(Error::invalid("radius", format!("{radius} is negative")));
        }
        Self::arc(center, [[radius, 0.0], [0.0, radius]], 0.0, TAU)
    }
}

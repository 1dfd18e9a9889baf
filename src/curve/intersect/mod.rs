//! Intersections of plane curves.
//!
//! 1. `trace` cuts each curve into pieces that are nearly straight.
//! 2. `gap` takes each pair of pieces whose boxes meet as two graphs over one axis, and finds
//!    where the gap between them is within rounding of zero. Unlike further subdivision, this
//!    costs no more for curves that touch, coincide or nearly coincide.
//! 3. `cluster` joins those hits that are connected, and `overlap` finds the ranges among them.
//! 4. `polish` moves each remaining contact to the centre of its root, however multiple.
//! 5. `assemble` keeps each contact once, and puts them in order.
//!
//! Sources: Sederberg and Meyers, *Loop detection in surface patch intersection*, 1988, for
//! tangent cones; John Boyd, *Computing zeros on a real interval through Chebyshev expansion and
//! polynomial rootfinding*, 2002.

mod assemble;
mod cluster;
mod compensated;
mod found;
mod gap;
mod overlap;
mod polish;
mod search;
mod trace;

use self::assemble::intersections;
use self::cluster::Pair;
pub use self::found::{Contact, Intersections, Overlap};
use self::trace::Trace;
use super::bezier::check_finite;
use super::{Bezier, Bounds, Chain, IntoPoint};
use crate::math::{Blend, dot, largest, safe_length, unit};
use crate::{Error, Result};

impl Bezier<2> {
    /// Where this curve meets another. A line segment is a curve of degree 1.
    ///
    /// ```
    /// use casteljau::curve::Bezier;
    ///
    /// let arch = Bezier::new([[0, 0], [1, 2], [2, 0]])?;
    /// let touching = arch.intersect(&Bezier::new([[0, 1], [4, 1]])?)?;
    /// assert_eq!(touching.points[0].t, [0.5, 0.25]);
    /// let shared = arch.intersect(&arch.reversed())?;
    /// assert_eq!(shared.overlaps[0].t, [[0.0, 1.0], [1.0, 0.0]]);
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Chain::intersect`].
    pub fn intersect(&self, other: &Self) -> Result<Intersections> {
        if apart(self.control_bounds(), other.control_bounds()) {
            return Ok(Intersections::default());
        }
        Chain::from(self.clone()).intersect(&other.clone().into())
    }

    /// Where this curve meets the endless line `point + t·direction`, whose `t` comes second.
    ///
    /// # Errors
    /// As [`Chain::intersect_line`].
    pub fn intersect_line(
        &self,
        point: impl IntoPoint<2>,
        direction: impl IntoPoint<2>,
    ) -> Result<Intersections> {
        Chain::from(self.clone()).intersect_line(point, direction)
    }

    /// Where this curve meets itself, with the smaller parameter first. A cusp does not count.
    ///
    /// # Errors
    /// As [`Chain::intersect`].
    pub fn self_intersections(&self) -> Result<Intersections> {
        Chain::from(self.clone()).self_intersections()
    }
}

impl Chain<2> {
    /// Where this chain meets another, in the parameters of the chains.
    ///
    /// A contact at a joint counts once, and one at the seam of a closed chain has the start's
    /// parameter. Overlaps run on across joints, but end at a seam or where one chain turns back.
    ///
    /// # Errors
    /// Coordinates are above `1e300`, the chains meet in more than about four million places, or
    /// weights are so extreme that the curve cannot be resolved.
    pub fn intersect(&self, other: &Self) -> Result<Intersections> {
        if apart(self.control_bounds(), other.control_bounds()) {
            return Ok(Intersections::default());
        }
        intersections(&Pair::new(&Trace::new(self)?, &Trace::new(other)?))
    }

    /// Where this chain meets the endless line `point + t·direction`, whose `t` comes second.
    ///
    /// # Errors
    /// As [`Chain::intersect`], or the line is not finite or has no direction.
    pub fn intersect_line(
        &self,
        point: impl IntoPoint<2>,
        direction: impl IntoPoint<2>,
    ) -> Result<Intersections> {
        let (point, direction) = (point.into_point(), direction.into_point());
        check_finite("the line", [point, direction].as_flattened())?;
        let axis = unit(direction).ok_or_else(|| Error::invalid("direction", "it is zero"))?;
        let bounds = self.bounds();
        let middle = dot(bounds.center().minus(point), axis);
        let reach =
            safe_length(bounds.size()) + 1e-9 * (largest(bounds.max) + middle.abs()) + 1e-290;
        let ends = [middle - reach, middle + reach].map(|along| along / safe_length(direction));
        let ends = ends.map(|t| direction.combine(point, |d, p| d.mul_add(t, p)));
        let mut found = self.intersect(&Bezier::new(ends)?.into())?;
        let on_line = |u: f64| dot(self.point(u).minus(point), axis) / safe_length(direction);
        found
            .points
            .iter_mut()
            .for_each(|contact| contact.t[1] = on_line(contact.t[0]));
        found
            .overlaps
            .iter_mut()
            .for_each(|overlap| overlap.t[1] = overlap.t[0].map(on_line));
        Ok(found)
    }

    /// Where this chain meets itself, with the smaller parameter first.
    ///
    /// Joints, cusps and the seam of a closed chain do not count.
    ///
    /// # Errors
    /// As [`Chain::intersect`].
    pub fn self_intersections(&self) -> Result<Intersections> {
        let trace = Trace::new(self)?;
        intersections(&Pair::new(&trace, &trace))
    }
}

/// A quick and generous test, for the many pairs that are nowhere near each other.
fn apart(a: Bounds<2>, b: Bounds<2>) -> bool {
    let both = a.union(b);
    !a.grown(1e-12 * both.extent()).intersects(&b)
}

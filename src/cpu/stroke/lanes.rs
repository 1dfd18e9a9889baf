//! One curve, evaluated at a parameter in each lane.
//!
//! Everything here and in its callers is inlined into `dispatch!`, which is what compiles it for
//! each instruction set.

use fearless_simd::{f64x4, prelude::*};

use super::side::Bend;
use crate::math::Vector;

/// A curve seldom has more pieces than would fill two such vectors.
pub(super) const LANES: usize = 4;
pub(super) type Lanes<S> = f64x4<S>;

/// A vector of the plane in each lane.
#[derive(Clone, Copy)]
pub(super) struct Pair<S: Simd> {
    pub x: Lanes<S>,
    pub y: Lanes<S>,
}

impl<S: Simd> Pair<S> {
    #[inline(always)]
    pub fn splat(simd: S, Vector([x, y]): Vector<2>) -> Self {
        let (x, y) = (Lanes::splat(simd, x), Lanes::splat(simd, y));
        Self { x, y }
    }

    /// A blend of three vectors.
    #[inline(always)]
    pub fn blend([a, b, c]: &[Vector<2>; 3], [u, v, w]: [Lanes<S>; 3]) -> Self {
        Self {
            x: u.mul_add(a.0[0], v.mul_add(b.0[0], w * c.0[0])),
            y: u.mul_add(a.0[1], v.mul_add(b.0[1], w * c.0[1])),
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Lanes<S> {
        self.x.mul_add(other.x, self.y * other.y)
    }

    #[inline(always)]
    pub fn wedge(self, other: Self) -> Lanes<S> {
        self.x.mul_sub(other.y, self.y * other.x)
    }

    #[inline(always)]
    pub fn length(self) -> Lanes<S> {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub fn times(self, factor: Lanes<S>) -> Self {
        let (x, y) = (self.x * factor, self.y * factor);
        Self { x, y }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        let (x, y) = (self.x - other.x, self.y - other.y);
        Self { x, y }
    }

    /// Its coordinates along a unit vector, and along that one's left normal.
    #[inline(always)]
    pub fn in_frame(self, axis: Self) -> Self {
        let (x, y) = (axis.dot(self), axis.wedge(self));
        Self { x, y }
    }
}

/// The shares of a quadratic's control values in its blossom at `a` and `b`.
#[inline(always)]
pub(super) fn shares<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> [Lanes<S>; 3] {
    let (rest_a, rest_b) = (-a + 1.0, -b + 1.0);
    [rest_a * rest_b, rest_a.mul_add(b, rest_b * a), a * b]
}

impl Bend {
    /// `W`, a third of its derivative, and its inverse.
    #[inline(always)]
    pub fn weight<S: Simd>(&self, t: Lanes<S>) -> [Lanes<S>; 3] {
        if !self.is_rational {
            return [
                Lanes::splat(t.simd, 1.0),
                Lanes::splat(t.simd, 0.0),
                Lanes::splat(t.simd, 1.0),
            ];
        }
        let ([u, v, w], [a, b, c, d]) = (shares(t, t), self.weights);
        let early = u.mul_add(a, v.mul_add(b, w * c));
        let slope = u.mul_add(b - a, v.mul_add(c - b, w * (d - c)));
        let weight = slope.mul_add(t, early);
        [weight, slope, weight.recip()]
    }

    #[inline(always)]
    pub fn heading<S: Simd>(&self, t: Lanes<S>) -> Pair<S> {
        Pair::blend(&self.headings, shares(t, t))
    }

    #[inline(always)]
    pub fn speed<S: Simd>(&self, t: Lanes<S>) -> Lanes<S> {
        let [.., lightness] = self.weight(t);
        self.heading(t).length() * (lightness * lightness)
    }
}

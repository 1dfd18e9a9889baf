//! The boxes and convex hulls of curves.
//!
//! Source for the hull: A. M. Andrew, *Another efficient algorithm for convex hulls in two
//! dimensions*, 1979.

use super::roots::monotone_cuts;
use super::{Bezier, Chain};
use crate::math::{Blend, Bounds, binade, largest, wedge};

impl<const D: usize> Bezier<D> {
    /// The smallest box that holds the curve.
    pub fn bounds(&self) -> Bounds<D> {
        if self.degree() <= 3 && !self.is_rational() {
            return self.low_bounds();
        }
        let tight = |(_, piece): (_, Self)| {
            let cuts = monotone_cuts(&piece.local_controls());
            Bounds::around(cuts.into_iter().map(|t| piece.point(t)))
        };
        self.positive_pieces()
            .into_iter()
            .map(tight)
            .fold(Bounds::EMPTY, Bounds::union)
    }

    /// Up to a cubic, a coordinate turns back at the roots of a quadratic.
    fn low_bounds(&self) -> Bounds<D> {
        let mut bounds = Bounds::around(self.ends);
        let at = |index: usize| self.controls[index.min(self.degree())].0;
        let [p, q, r, s] = [at(0), at(1), at(2), at(3)];
        for axis in 0..D {
            let ends = bounds.min[axis]..=bounds.max[axis];
            if ends.contains(&q[axis]) && ends.contains(&r[axis]) {
                continue;
            }
            let step = |from: [f64; D], to: [f64; D]| 0.5 * to[axis] - 0.5 * from[axis];
            let slopes = match self.degree() {
                3 => [step(p, q), step(q, r), step(r, s)],
                _ => [step(p, q), 0.5 * step(p, r), step(q, r)],
            };
            let [first, middle, last] = slopes.over(largest(slopes));
            let rise = middle - first;
            let far = -(rise
                + (middle * middle - first * last)
                    .max(0.0)
                    .sqrt()
                    .copysign(rise));
            for t in [far / (last - middle - rise), first / far] {
                if 0.0 < t && t < 1.0 {
                    bounds = bounds.union(Bounds::at(self.point(t)));
                }
            }
        }
        bounds
    }

    /// The box of the control points, which holds the curve and is quicker than [`Bezier::bounds`].
    ///
    /// If a weight is not positive, it is that of the [positive pieces](Bezier::positive_pieces).
    pub fn control_bounds(&self) -> Bounds<D> {
        if self.weights().all(|weight| weight > 0.0) {
            Bounds::around(self.points())
        } else {
            Bounds::around(self.hull_points())
        }
    }

    fn hull_points(&self) -> Vec<[f64; D]> {
        let pieces = self.positive_pieces();
        pieces
            .iter()
            .flat_map(|(_, piece)| piece.points())
            .collect()
    }
}

impl Bezier<2> {
    /// The corners of the control points' convex hull, which holds the curve.
    ///
    /// They start at the least `x` and turn from +x towards +y. A straight curve has two and a
    /// point one. Weights that are not positive are treated as by [`Bezier::control_bounds`].
    pub fn convex_hull(&self) -> Vec<[f64; 2]> {
        convex_hull(self.hull_points())
    }
}

impl<const D: usize> Chain<D> {
    /// The smallest box that holds the chain.
    pub fn bounds(&self) -> Bounds<D> {
        let joints = self.segments().iter().map(Bezier::end);
        let known = Bounds::around(joints.chain([self.start()]));
        // Most curves keep within the box of the joints.
        let others = (self.segments().iter()).filter(|curve| !known.holds(curve.control_bounds()));
        others.map(Bezier::bounds).fold(known, Bounds::union)
    }

    /// The box of all control points; see [`Bezier::control_bounds`].
    pub fn control_bounds(&self) -> Bounds<D> {
        self.segments()
            .iter()
            .map(Bezier::control_bounds)
            .fold(Bounds::EMPTY, Bounds::union)
    }
}

impl Chain<2> {
    /// The convex hull of all control points; see [`Bezier::convex_hull`].
    pub fn convex_hull(&self) -> Vec<[f64; 2]> {
        convex_hull(
            self.segments()
                .iter()
                .flat_map(Bezier::hull_points)
                .collect(),
        )
    }
}

fn convex_hull(mut points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    // Adding zero turns −0 into 0, which would sort apart.
    points
        .iter_mut()
        .for_each(|point| *point = point.plus([0.0; 2]));
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let scale = binade(largest(Bounds::around(points.iter().copied()).size()));
    let mut hull = Vec::<[f64; 2]>::new();
    for _side in ["lower", "upper"] {
        let base = hull.len();
        for &point in &points {
            while let [.., a, b] = hull[base..]
                && wedge(b.minus(a).over(scale), point.minus(a).over(scale)) <= 0.0
            {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}

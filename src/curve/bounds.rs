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
        let tight = |(_, piece): (_, Self)| {
            let cuts = monotone_cuts(&piece.local_controls());
            Bounds::around(cuts.into_iter().map(|t| piece.point(t)))
        };
        self.positive_pieces()
            .into_iter()
            .map(tight)
            .fold(Bounds::EMPTY, Bounds::union)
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
        self.segments()
            .iter()
            .map(Bezier::bounds)
            .fold(Bounds::EMPTY, Bounds::union)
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

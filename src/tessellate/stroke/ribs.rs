//! Bounds where the ribs of a piece go, from the two at its ends.
//!
//! For a curve `N / W`, the rib at `t` is the line of the points `q` with `(N − q W) · D = 0`, where
//! `D = N′ W − N W′`. That is a polynomial in `t`. So every rib is a blend, with positive shares, of
//! *control ribs*, and at each height above the chord it lies between the outermost of them.

use super::station::Station;
use crate::curve::bernstein::product;
use crate::curve::control::{Controls, Weighted};
use crate::curve::heading;
use crate::math::{Vector, binade, dot, in_frame, largest};

/// A piece in the stroke's plane, with positive weights.
pub(super) struct Ribs {
    /// Relative to the piece's start.
    controls: Controls<Weighted<2>>,
    /// The control values of `D`, scaled to about 1.
    headings: Controls<[f64; 2]>,
    /// How much of a heading may be rounding.
    noise: f64,
}

/// How far the ribs of a piece are from the band between its ends.
pub(super) struct Strays {
    /// How far any rib gets outside the wedge between those at the ends. It does where ribs turn
    /// back, and so makes an *ear*.
    pub ear: f64,
    /// How far the tip of any rib is from where it would be if it kept pace with the curve.
    pub drift: f64,
}

impl Ribs {
    /// `rounding` is how far that may have moved a control point.
    pub fn new(mut controls: Controls<Weighted<2>>, rounding: f64) -> Self {
        let heaviest = controls.iter().fold(0.0, |most, c| c.1.max(most));
        for (point, weight) in &mut controls {
            (*point, *weight) = (point.map(|x| x / heaviest), *weight / heaviest);
        }
        let size = binade(controls.iter().fold(0.0, |most, c| largest(c.0).max(most)));
        let mut headings = heading(&controls);
        headings.iter_mut().for_each(|d| *d = d.map(|x| x / size));
        let noise = (2.0 * (controls.len() - 1) as f64 * rounding / size).min(1e100);
        Self {
            controls,
            headings,
            noise,
        }
    }

    /// The ends' tangents must point along `direction`.
    pub fn strays(&self, a: &Station, b: &Station, direction: Vector<2>) -> Strays {
        let local = |v: [f64; 2]| in_frame(direction.0, v);
        let [first, last] = [a, b].map(|end| local(end.tangent.0)).map(|[x, y]| y / x);
        let [x, y] = local((b.at - a.at).0);
        let (length, radius) = (x + y * last, a.radius.max(b.radius));
        let crossing = (length / (last - first)).max(-radius).min(radius);
        let forgiven = self.noise * (radius + length.abs());

        let ribs = product(
            &self.controls,
            &self.headings,
            |(point, weight), heading| {
                let ([along, across], [x, _]) = (local(heading), local(point));
                let sum = dot(point, heading);
                [weight * along, weight * across, sum, x * along]
            },
        );
        let (mut ear, mut drift) = (0f64, 0f64);
        for [along, across, sum, progress] in ribs {
            // A control rib that faces backwards is both behind and ahead, and so comes out huge.
            let scaled = |gap: f64| (gap - forgiven) / along.max(1e-100);
            for height in [-radius, crossing, radius] {
                let (start, end) = (-height * first, length - height * last);
                let place = sum - height * across;
                let outside = (start.min(end) * along - place).max(place - start.max(end) * along);
                ear = ear.max(scaled(outside));
                let even = start * along + (end - start) * progress / length.max(1e-300);
                drift = drift.max(scaled((place - even).abs()));
            }
        }
        Strays { ear, drift }
    }

    /// Whether every tangent lies between those at the ends, but for an angle of `leeway`.
    pub fn turn_one_way(&self, a: &Station, b: &Station, leeway: f64) -> bool {
        let side = a.tangent.wedge(b.tangent).signum();
        self.headings.iter().map(|&d| Vector(d)).all(|d| {
            let inside = (side * a.tangent.wedge(d)).min(side * d.wedge(b.tangent));
            let ahead = d.dot(a.tangent + b.tangent);
            inside.min(ahead) >= -(leeway * d.largest() + self.noise)
        })
    }
}

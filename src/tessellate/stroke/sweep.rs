//! The body of a stroke: the ribs between two stations of one curve.

use smallvec::SmallVec;

use super::allowance::Allowance;
use super::canvas::Canvas;
use super::joins;
use super::mesh::StrokeMesh;
use super::rules::CUTTING;
use super::station::Station;
use crate::curve::Bezier;
use crate::math::Vector;
use crate::style::{Cap, Join};
use crate::{Error, Result};

/// A piece within this share of the slack of one point is taken to turn on the spot.
pub(crate) const CUSP_SHARE: f64 = 1.0 / 64.0;

/// A part of a curve, whose first rib is written already.
pub(crate) struct Sweep<'a> {
    pub canvas: &'a Canvas<'a>,
    pub curve: &'a Bezier<3>,
    pub ends: [&'a Station; 2],
    /// Gives the station at a parameter between them.
    pub station: &'a dyn Fn(f64) -> Station,
    pub allowance: &'a Allowance,
}

impl<'a> Sweep<'a> {
    pub fn between(&self, ends: [&'a Station; 2]) -> Self {
        Self { ends, ..*self }
    }

    /// Writes the other ribs, halving the curve until each piece passes.
    pub fn halve(&self, mesh: &mut StrokeMesh) -> Result<()> {
        let (written, [start, end]) = (mesh.vertices().len(), self.ends);
        let mut a = *start;
        let mut pending = SmallVec::<[Station; 2]>::from_iter((start.t < end.t).then_some(*end));
        while let Some(&b) = pending.last() {
            (self.allowance).check((mesh.vertices().len() - written) as f64)?;
            let curve = match self.curve.degree() {
                0 | 1 => None,
                _ => Some(self.curve.subinterval(a.t, b.t)?),
            };
            let piece = Piece::new(self.canvas, curve, [&a, &b], self.ends);
            let middle = f64::midpoint(a.t, b.t);
            let is_shortest = middle == a.t || middle == b.t;
            if piece.is_band() {
                band(mesh, &a, &b);
            } else if piece.pivots_on_the_spot() || (is_shortest && piece.size() <= piece.slack) {
                joins::pirouette(mesh, &a, &b);
            } else if is_shortest {
                return Err(Error::unsettled(CUTTING));
            } else {
                pending.push((self.station)(middle));
                continue;
            }
            a = b;
            pending.pop();
        }
        Ok(())
    }
}

struct Piece<'a> {
    canvas: &'a Canvas<'a>,
    /// `None` for a line.
    curve: Option<Bezier<3>>,
    a: &'a Station,
    b: &'a Station,
    length: f64,
    sag: f64,
    slack: f64,
    radius: f64,
    /// Whether it matters where the ribs between the ends go.
    shows_ribs: bool,
}

impl<'a> Piece<'a> {
    /// `ends` are those of the whole sweep.
    fn new(
        canvas: &'a Canvas<'a>,
        curve: Option<Bezier<3>>,
        [a, b]: [&'a Station; 2],
        ends: [&Station; 2],
    ) -> Self {
        let (length, radius) = ((b.at - a.at).safe_length(), a.radius.max(b.radius));
        let sag = curve.as_ref().map_or(0.0, |curve| canvas.sag(curve));
        // Ribs that turn back sweep only points that other ribs cover, unless those points are
        // within the radius of an end. Round caps and joins cover those too.
        let is_round = (canvas.style.cap(), canvas.style.join()) == (Cap::Round, Join::Round);
        let is_near = |end: &Station| (end.at - a.at).safe_length() <= 2.0 * radius + length + sag;
        Self {
            shows_ribs: canvas.radius_varies() || (!is_round && ends.into_iter().any(is_near)),
            slack: a.slack.min(b.slack),
            canvas,
            curve,
            a,
            b,
            length,
            sag,
            radius,
        }
    }

    /// Bounds how far the centre line and the radius move.
    fn size(&self) -> f64 {
        self.length + self.sag + (self.b.radius - self.a.radius).abs()
    }

    /// Whether the band between the two ribs may stand for all the ribs between them.
    fn is_band(&self) -> bool {
        let Self { a, b, slack, .. } = *self;
        let is_long = self.curve.is_some() && self.length > CUSP_SHARE * slack;
        let chord = (b.at - a.at).unit().filter(|_| is_long);
        let direction = chord.unwrap_or(a.tangent);
        // A rib that leans against the chord narrows the band. Hairlines must not pinch either.
        let leans = [a, b].map(|end| (end.tangent - direction).length().powi(2) / 2.0);
        let loss = (leans[0] * a.radius).max(leans[1] * b.radius);
        let pinches = |end: usize| leans[end] > 0.25 && [a, b][end].radius > 0.0;
        if self.sag > slack || loss > slack || pinches(0) || pinches(1) {
            return false;
        }
        let across = self.sag + loss + self.least_width_error();
        let Some(curve) = self.curve.as_ref().filter(|_| self.shows_ribs) else {
            return across <= 2.0 * slack;
        };
        // Both the true stroke and the drawn one hold the centre line.
        if self.sag + self.radius <= 2.0 * slack {
            return true;
        }
        if leans[0].max(leans[1]) >= 1.0 {
            return false;
        }
        let strays = self.canvas.ribs(curve, a).strays(a, b, direction);
        let taper = self.taper_error(direction, strays.drift);
        strays.ear.hypot(across + taper) <= 2.0 * slack
    }

    /// How far an edge strays from a straight one because the radius changes.
    fn taper_error(&self, direction: Vector<2>, drift: f64) -> f64 {
        let change = (self.b.radius - self.a.radius).abs();
        let [first, last] = [self.a, self.b].map(|end| end.normal().dot(direction));
        // An edge that slants turns errors along the chord into errors across it.
        let slant = (change / (self.length - (first - last).abs()).abs()).min(1.0);
        let twist = 0.25 * change * (first.abs() + last.abs()) / self.radius;
        // The radius follows the arc length, whose share is this near to that of the chord.
        let bow = (self.sag / self.length).min(1.0);
        let lag = change * (12.0 * bow * bow).min(2.0 * bow);
        let slanted = (slant * (drift + twist + self.sag) + lag).min(change);
        slanted + self.radius * self.sag * self.canvas.narrowing()
    }

    /// In perspective, the least width grows with `w`. The radius is then the greater of two linear
    /// functions, times the profile's factor, and a straight edge misses the kink and the product.
    fn least_width_error(&self) -> f64 {
        let Self { a, b, .. } = *self;
        let [first, last] = [a, b].map(|end| self.canvas.style.width() / 2.0 - end.least);
        let kink = f64::from((first < 0.0) != (last < 0.0)) * first.abs().min(last.abs());
        let growth = (first.min(0.0) - last.min(0.0)).abs();
        let error = kink * a.factor.max(b.factor) + 0.25 * growth * (a.factor - b.factor).abs();
        error / a.distance_per_unit.min(b.distance_per_unit)
    }

    /// Whether the piece is little more than a point, and a rib that turns straight from one end's
    /// direction to the other's passes those of all its ribs. At a cusp it passes every direction.
    fn pivots_on_the_spot(&self) -> bool {
        let Self { a, b, .. } = *self;
        if self.size() > CUSP_SHARE * self.slack {
            return false;
        }
        let leeway = 0.5 * self.slack / self.radius;
        let reverses = (a.tangent + b.tangent).length() <= leeway;
        let Some(curve) = self.curve.as_ref().filter(|_| self.shows_ribs) else {
            return true;
        };
        reverses || self.canvas.ribs(curve, a).turn_one_way(a, b, leeway)
    }
}

/// Ribs that cross bound two triangles that meet at the crossing, rather than a quadrilateral.
pub(crate) fn band(mesh: &mut StrokeMesh, a: &Station, b: &Station) {
    let chord: Vector<2> = b.at - a.at;
    let turn = a.normal().wedge(b.normal());
    let (on_a, on_b) = (
        chord.wedge(b.normal()) / turn,
        chord.wedge(a.normal()) / turn,
    );
    if on_a.abs() < 1.0 && on_b.abs() < 1.0 {
        let pivot = a.on_rib(on_a);
        for side in [-1.0, 1.0] {
            mesh.fan(pivot, side, [a.on_rib(side), b.on_rib(side)]);
            mesh.pair(pivot, pivot);
        }
    }
    mesh.rib(b);
}

//! Turns the part of a stroke near the origin into a fill.
//!
//! Under deep zoom the edge of a stroke is in view while its path is millions of pixels away,
//! which no f32 stroker can bridge. A stroke is what its normals sweep (SVG 2, section 13.5.7),
//! so only pieces whose normals may cross the window are refined. Joins and caps are exact.

use super::near::{MeasuredPiece, Near, dashes};
use super::pieces::{MAX_DEPTH, lines};
use crate::Result;
use crate::curve::{Bezier, Chain};
use crate::math::{Blend, dot, safe_length, wedge};
use crate::style::{Cap, Join, Stroke};

type Point = [f64; 2];

/// Convex polygons and sectors, all wound the same way, whose union is the stroke within
/// `radius` of the origin.
pub(crate) fn stroke(
    chains: &[Chain<2>],
    style: &Stroke,
    radius: f64,
    tolerance: f64,
) -> Result<Vec<Chain<2>>> {
    let mut outliner = Outliner {
        style,
        radius,
        tolerance,
        length: 0.0,
        outlines: Vec::new(),
    };
    for chain in chains {
        outliner.chain(chain)?;
    }
    Ok(outliner.outlines)
}

/// What lies between a butt end that arrives and one that leaves: their join, or the cap of one that is
/// alone. It laps each by a share of the tolerance, so that rounding opens no crack.
#[cfg(feature = "export")]
pub(crate) fn fitting(
    style: &Stroke,
    join: Join,
    [arrival, departure]: [Option<Station>; 2],
    tolerance: f64,
) -> Result<Vec<Chain<2>>> {
    let mut outliner = Outliner {
        style,
        radius: f64::INFINITY,
        tolerance,
        length: 0.0,
        outlines: Vec::new(),
    };
    let ends = [arrival, departure.map(Station::turned_back)];
    match (arrival.zip(departure), ends[0].or(ends[1])) {
        (Some((before, after)), _) => outliner.join(join, before, after)?,
        (None, Some(end)) if style.cap() != Cap::Butt => outliner.cap(end)?,
        _ => return Ok(Vec::new()),
    }
    for end in ends
        .into_iter()
        .flatten()
        .filter(|end| end.half_width > 0.0)
    {
        let lap = 0.125 * tolerance / end.half_width;
        let corners = [[1.0, lap], [1.0, -lap], [-1.0, -lap], [-1.0, lap]];
        outliner.polygon(&corners.map(|[left, ahead]| end.offset(left, ahead)))?;
    }
    Ok(outliner.outlines)
}

/// A point of the path, with its unit tangent and half the stroke's width there.
#[derive(Clone, Copy)]
pub(crate) struct Station {
    pub point: Point,
    pub tangent: Point,
    pub half_width: f64,
}

impl Station {
    /// For a point so far along a chain of this length.
    pub fn new(
        style: &Stroke,
        point: Point,
        tangent: Option<Point>,
        [along, length]: [f64; 2],
    ) -> Self {
        Self {
            point,
            tangent: tangent.unwrap_or([1.0, 0.0]),
            half_width: 0.5 * style.width() * style.width_factor(along, length),
        }
    }

    /// Moves by half widths, to the left and then ahead.
    fn offset(self, left: f64, ahead: f64) -> Point {
        let [x, y] = self.tangent.map(|value| value * self.half_width);
        [
            self.point[0] - left * y + ahead * x,
            self.point[1] + left * x + ahead * y,
        ]
    }

    fn turned_back(self) -> Self {
        let tangent = self.tangent.map(|value| -value);
        Self { tangent, ..self }
    }
}

struct Outliner<'a> {
    style: &'a Stroke,
    radius: f64,
    tolerance: f64,
    /// Of the chain in hand.
    length: f64,
    outlines: Vec<Chain<2>>,
}

impl Outliner<'_> {
    fn chain(&mut self, chain: &Chain<2>) -> Result<()> {
        let reach = self.radius + self.style.reach();
        let Near {
            pieces: near,
            corners,
            length,
            ..
        } = Near::new(chain, self.style, reach)?;
        self.length = length;
        let at = |along: f64| dashes(self.style, length, [along; 2]);
        let (at_start, at_end) = (at(0.0)?, at(length)?);
        if length == 0.0 && !at_start.is_empty() {
            return self.dot(self.station(chain.start(), None, 0.0));
        }
        let lasts = |dashes: &[[f64; 2]]| dashes.iter().any(|[start, end]| start < end);
        let seam_is_inked = chain.is_closed() && lasts(&at_start) && lasts(&at_end);

        for (index, piece) in near.iter().enumerate() {
            let [from, to] = piece.along;
            let next = &near[(index + 1) % near.len()];
            for [start, end] in dashes(self.style, length, piece.along)? {
                let along = [start.max(from), end.min(to)];
                let t = [piece.parameter(along[0])?, piece.parameter(along[1])?];
                let [head, tail] = [0, 1].map(|i| self.station_on(&piece.curve, t[i], along[i]));
                if start == end {
                    self.dot(head)?;
                    continue;
                } else if along[0] == along[1] {
                    continue;
                }
                let curve = piece.curve.subinterval(t[0], t[1])?;
                self.sweep(MeasuredPiece { curve, along }, [head, tail], 0)?;
                if start >= from && !(start == 0.0 && seam_is_inked) {
                    self.cap(head.turned_back())?;
                }
                let wraps = end == length && seam_is_inked;
                if end <= to && !wraps {
                    self.cap(tail)?;
                } else if next.along[0] == to % length {
                    // A cut inside a segment can fall on a cusp.
                    let is_corner = corners.contains(&((index + 1) % near.len()));
                    let join = if is_corner {
                        self.style.join()
                    } else {
                        Join::Round
                    };
                    // Across a seam the width jumps, and the join takes that of the start.
                    let after = self.station_on(&next.curve, 0.0, next.along[0]);
                    let half_width = after.half_width;
                    self.join(join, Station { half_width, ..tail }, after)?;
                }
            }
        }
        Ok(())
    }

    fn station_on(&self, curve: &Bezier<2>, t: f64, along: f64) -> Station {
        self.station(curve.point(t), curve.tangent(t), along)
    }

    fn station(&self, point: Point, tangent: Option<Point>, along: f64) -> Station {
        Station::new(self.style, point, tangent, [along, self.length])
    }

    fn place_in_profile(&self, along: f64) -> f64 {
        let steps = self.style.profile().len().saturating_sub(1);
        along / self.length.max(f64::MIN_POSITIVE) * steps as f64
    }

    /// Adds what the normals of a piece sweep between the stations at its ends.
    fn sweep(
        &mut self,
        piece: MeasuredPiece,
        [head, tail]: [Station; 2],
        depth: u32,
    ) -> Result<()> {
        let MeasuredPiece { curve, along } = piece;
        let (half_width, bounds) = (self.style.largest_radius(), curve.control_bounds());
        let (size, turn) = length_and_turn(&curve, [head.tangent, tail.tangent]);
        let ahead = dot(head.point, head.tangent).abs();
        let slack = size + (safe_length(head.point) + size) * turn;
        if bounds.distance_from_origin() > half_width + self.radius || ahead - slack > self.radius {
            return Ok(());
        }
        let [first_place, last_place] = along.map(|along| self.place_in_profile(along));
        let has_kink = first_place.floor() + 1.0 < last_place;
        let widening = (head.half_width - tail.half_width).abs();
        let error = 0.25 * turn * (size + widening + half_width * turn);
        let is_tiny = size <= 0.1 * self.tolerance || depth == MAX_DEPTH;
        if is_tiny || (error <= self.tolerance && turn < 1.0 && !has_kink) {
            for side in [1.0, -1.0] {
                self.ribbon(head, tail, side)?;
                if error > self.tolerance {
                    // At a cusp the normal pivots on the spot.
                    let facing = if side > 0.0 { head } else { head.turned_back() };
                    let [from, to] = [head, tail].map(|end| end.offset(side, 0.0));
                    self.sector(head.point, from, to, facing)?;
                }
            }
            return Ok(());
        }
        let (before, after) = curve.split(0.5)?;
        let middle = if self.style.profile().len() > 1 {
            along[0] + before.length()
        } else {
            along[0]
        };
        let station = self.station_on(&curve, 0.5, middle);
        self.sweep(
            MeasuredPiece {
                curve: before,
                along: [along[0], middle],
            },
            [head, station],
            depth + 1,
        )?;
        self.sweep(
            MeasuredPiece {
                curve: after,
                along: [middle, along[1]],
            },
            [station, tail],
            depth + 1,
        )
    }

    /// The area between two normals on one side: a quadrilateral, or two triangles if they cross.
    fn ribbon(&mut self, head: Station, tail: Station, side: f64) -> Result<()> {
        let (p, q) = (head.point, tail.point);
        let (p_edge, q_edge) = (head.offset(side, 0.0), tail.offset(side, 0.0));
        let (u, v, chord) = (p_edge.minus(p), q_edge.minus(q), q.minus(p));
        let shares = [wedge(chord, v), wedge(chord, u)].map(|area| area / wedge(u, v));
        if shares.iter().all(|share| (0.0..1.0).contains(share)) {
            let crossing = p.plus(u.times(shares[0]));
            self.polygon(&[p, q, crossing])?;
            self.polygon(&[crossing, p_edge, q_edge])
        } else {
            self.polygon(&[p, q, q_edge, p_edge])
        }
    }

    fn dot(&mut self, station: Station) -> Result<()> {
        self.cap(station)?;
        self.cap(station.turned_back())
    }

    fn cap(&mut self, end: Station) -> Result<()> {
        let [left, right] = [end.offset(1.0, 0.0), end.offset(-1.0, 0.0)];
        match self.style.cap() {
            Cap::Butt => Ok(()),
            Cap::Square => self.polygon(&[
                end.point,
                left,
                end.offset(1.0, 1.0),
                end.offset(-1.0, 1.0),
                right,
            ]),
            Cap::Round => self.sector(end.point, left, right, end),
        }
    }

    fn join(&mut self, join: Join, before: Station, after: Station) -> Result<()> {
        let (sine, cosine) = (
            wedge(before.tangent, after.tangent),
            dot(before.tangent, after.tangent),
        );
        let outside = if sine > 0.0 { -1.0 } else { 1.0 };
        let (center, from, to) = (
            before.point,
            before.offset(outside, 0.0),
            after.offset(outside, 0.0),
        );
        let half_turn = 0.5 * sine.abs().atan2(cosine);
        let limit = self.style.miter_limit();
        let miter_fits = half_turn.cos() * limit >= 1.0;
        match join {
            Join::Round => self.sector(center, from, to, before),
            Join::Miter | Join::MiterClip if miter_fits => {
                self.polygon(&[center, from, before.offset(outside, half_turn.tan()), to])
            }
            Join::MiterClip => {
                let ahead = (limit - half_turn.cos()) / half_turn.sin();
                let cut = [before.offset(outside, ahead), after.offset(outside, -ahead)];
                self.polygon(&[center, from, cut[0], cut[1], to])
            }
            Join::Miter | Join::Bevel => self.polygon(&[center, from, to]),
        }
    }

    /// The sector between two points of a circle, of half a turn or less. One of half a turn
    /// bulges ahead of `station`.
    fn sector(&mut self, center: Point, from: Point, to: Point, station: Station) -> Result<()> {
        let (u, v, radius) = (from.minus(center), to.minus(center), station.half_width);
        if from == to || radius == 0.0 {
            return Ok(());
        }
        let cosine = dot(u, v) / (radius * radius);
        if cosine < -0.5 {
            let across = v.minus(u);
            let bulge = [across[1], -across[0]].map(|x| x * radius / safe_length(across));
            let hint = if cosine > -1.0 + 1e-12 {
                u.plus(v)
            } else {
                station.tangent
            };
            let sign = 1f64.copysign(dot(bulge, hint));
            let middle = [0, 1].map(|axis| center[axis] + sign * bulge[axis]);
            self.sector(center, from, middle, station)?;
            return self.sector(center, middle, to, station);
        }
        let (from, to) = if wedge(u, v) < 0.0 {
            (to, from)
        } else {
            (from, to)
        };
        let corner = [0, 1].map(|axis| center[axis] + (u[axis] + v[axis]) / (1.0 + cosine));
        let arc = Bezier::rational([from, corner, to], [1.0, (0.5 + 0.5 * cosine).sqrt(), 1.0])?;
        self.outlines
            .push(Chain::new([Bezier::new([center, from])?, arc])?.close());
        Ok(())
    }

    fn polygon(&mut self, corners: &[Point]) -> Result<()> {
        let spokes = corners
            .windows(2)
            .map(|edge| [0, 1].map(|i| edge[i].minus(corners[0])));
        let area: f64 = spokes.map(|[a, b]| wedge(a, b)).sum();
        let mut corners = corners.to_vec();
        if area < 0.0 {
            corners.reverse();
        }
        if area != 0.0 {
            self.outlines
                .push(Chain::new(lines(&corners).collect::<Result<Vec<_>>>()?)?.close());
        }
        Ok(())
    }
}

/// The length of the control polygon, and the angle it turns through from one tangent to the
/// other. These bound the curve's, and the angle shows a cusp at either end too.
fn length_and_turn(curve: &Bezier<2>, [first, last]: [Point; 2]) -> (f64, f64) {
    let ends = curve.points().zip(curve.points().skip(1));
    let legs = ends.map(|(a, b)| b.minus(a)).filter(|&leg| leg != [0.0; 2]);
    let turns = legs.clone().chain([last]).scan(first, |previous, leg| {
        let previous = std::mem::replace(previous, leg);
        Some(wedge(previous, leg).abs().atan2(dot(previous, leg)))
    });
    (legs.map(safe_length).sum(), turns.sum())
}

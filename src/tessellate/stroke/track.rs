//! A chain, measured by distance along it.

use super::length::LengthTable;
use super::plane::{Plane, Station};
use crate::batch::Descriptor;
use crate::curve::Bezier;
use crate::{Batch, Result};

/// A line that closes a chain is no side of it if it is shorter than this share of the path's
/// size: it only mends the rounding of relative coordinates, and its direction is noise.
const SEAM_SHARE: f64 = 1.0 / (1 << 22) as f64;

/// A stretch of one curve whose paint may be in view.
pub(super) struct Span {
    pub curve: Bezier<3>,
    range: [f64; 2],
    /// The distances along the chain at which it starts and ends.
    pub from: f64,
    pub to: f64,
    lengths: LengthTable,
}

/// Part of a span, along which the width changes linearly.
pub(super) struct Piece<'a> {
    pub span: &'a Span,
    pub range: [f64; 2],
}

pub(super) struct Track<'a> {
    pub plane: &'a Plane<'a>,
    pub spans: Vec<Span>,
    pub length: f64,
    pub closed: bool,
}

impl<'a> Track<'a> {
    pub fn new(batch: &Batch, chain: usize, plane: &'a Plane<'a>) -> Result<Self> {
        let indices = batch.chain_curves(chain);
        let mut track = Self {
            plane,
            spans: Vec::new(),
            length: 0.0,
            closed: batch.descriptors[indices.start].has(Descriptor::CLOSED),
        };
        for index in indices.clone() {
            let curve = batch.curve(index)?;
            let closes = track.closed && index + 1 == indices.end && track.length > 0.0;
            if !(closes && track.is_seam(&curve)) {
                track.append(&curve)?;
            }
        }
        // Curves of no length have no say in joins, but a chain of nothing else is a dot.
        if track.length > 0.0 {
            track.spans.retain(|span| span.from < span.to);
        } else {
            track.spans.truncate(1);
        }
        Ok(track)
    }

    fn is_seam(&self, curve: &Bezier<3>) -> bool {
        let (start, end) = (curve.start(), curve.end());
        let gap = super::vector::length(std::array::from_fn(|axis| end[axis] - start[axis]));
        let station = self.plane.station(curve, 0.0, 0.0, 1.0);
        curve.degree() == 1 && gap <= SEAM_SHARE * self.plane.size && gap <= station.step() / 16.0
    }

    fn append(&mut self, curve: &Bezier<3>) -> Result<()> {
        let is_point = curve.points().all(|point| point == curve.start());
        let speed = |t| {
            if is_point {
                0.0
            } else {
                self.plane.speed(curve, t)
            }
        };
        let hidden = |a, b| {
            if a < b {
                LengthTable::new(&speed, [a, b]).total()
            } else {
                0.0
            }
        };
        let mut reached = 0.0;
        for range in self.plane.visible(curve)? {
            let from = self.length + hidden(reached, range[0]);
            let lengths = LengthTable::new(&speed, range);
            self.length = from + lengths.total();
            reached = range[1];
            self.spans.push(Span {
                curve: curve.clone(),
                range,
                from,
                to: self.length,
                lengths,
            });
        }
        self.length += hidden(reached, 1.0);
        Ok(())
    }

    pub fn station(&self, span: &Span, t: f64) -> Station {
        let speed = |t| self.plane.speed(&span.curve, t);
        let distance = span.from + span.lengths.length_at(&speed, t);
        (self.plane).station(&span.curve, t, distance, self.factor(distance))
    }

    /// How far a cut may move along a span.
    pub fn slack_at(&self, span: &Span) -> f64 {
        let station = self.station(span, span.range[0]);
        station.slack * station.distance_per_unit
    }

    /// The chain's end, as the join at its start sees it: with the distance and width of the start.
    pub fn closing_station(&self) -> Station {
        let last = &self.spans[self.spans.len() - 1];
        (self.plane).station(&last.curve, last.range[1], 0.0, self.factor(0.0))
    }

    /// The pieces between two distances that one unbroken run of spans holds.
    pub fn pieces(&self, from: f64, to: f64) -> Vec<Piece<'_>> {
        let first = self.spans.partition_point(|span| span.to <= from);
        let first = first.min(self.spans.len() - 1);
        let end = self.spans.partition_point(|span| span.from < to);
        let mut pieces = Vec::new();
        for span in &self.spans[first..end.max(first + 1)] {
            let (from, to) = (from.max(span.from), to.min(span.to));
            let mut start = self.parameter(span, from);
            for distance in self.knots(from, to).chain([to]) {
                let range = [start, self.parameter(span, distance)];
                pieces.push(Piece { span, range });
                start = range[1];
            }
        }
        pieces
    }

    fn parameter(&self, span: &Span, distance: f64) -> f64 {
        let speed = |t| self.plane.speed(&span.curve, t);
        match distance {
            _ if distance <= span.from => span.range[0],
            _ if distance >= span.to => span.range[1],
            _ => span.lengths.parameter_at(&speed, distance - span.from),
        }
    }

    /// The distances strictly between two others at which the width profile bends.
    fn knots(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let steps = self.plane.style.profile().len().saturating_sub(1);
        let spacing = self.length / steps as f64;
        let all = ((from / spacing) as usize..steps).map(move |knot| knot as f64 * spacing);
        all.skip_while(move |&knot| knot <= from)
            .take_while(move |&knot| knot < to)
    }

    fn factor(&self, distance: f64) -> f64 {
        match self.plane.style.profile() {
            [] => 1.0,
            [first, rest @ ..] if rest.is_empty() || self.length == 0.0 => *first,
            factors => {
                let place = (distance / self.length).clamp(0.0, 1.0) * (factors.len() - 1) as f64;
                let knot = (place as usize).min(factors.len() - 2);
                let share = place - knot as f64;
                factors[knot] * (1.0 - share) + factors[knot + 1] * share
            }
        }
    }
}

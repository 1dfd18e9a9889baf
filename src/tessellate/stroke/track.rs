//! A chain, measured by distance along it.

use super::canvas::Canvas;
use super::length::LengthTable;
use super::station::Station;
use crate::batch::Descriptor;
use crate::curve::Bezier;
use crate::math::distance;
use crate::{Batch, Result};

/// A part of one curve whose paint may be in view.
pub(super) struct Leg {
    pub curve: Bezier<3>,
    /// That of the curve in its batch.
    pub index: usize,
    range: [f64; 2],
    /// The distances along the chain at which it starts and ends.
    pub from: f64,
    pub to: f64,
    lengths: LengthTable,
}

/// Part of a leg, along which the width changes linearly.
pub(super) struct Taper<'a> {
    pub leg: &'a Leg,
    pub range: [f64; 2],
}

pub(super) struct Track<'a> {
    pub canvas: &'a Canvas<'a>,
    pub legs: Vec<Leg>,
    pub length: f64,
    pub closed: bool,
    /// How far distances may be off.
    doubt: f64,
}

impl<'a> Track<'a> {
    pub fn new(batch: &Batch, chain: usize, canvas: &'a Canvas<'a>) -> Result<Self> {
        let indices = batch.chain_curves(chain);
        let mut track = Self {
            canvas,
            legs: Vec::new(),
            length: 0.0,
            doubt: 0.0,
            closed: batch.descriptors[indices.start].has(Descriptor::CLOSED),
        };
        for index in indices.clone() {
            let curve = batch.curve(index)?;
            let closes = track.closed && index + 1 == indices.end && track.length > 0.0;
            if !(closes && track.is_seam(&curve)) {
                track.append(index, &curve)?;
            }
        }
        canvas.check_length(track.doubt)?;
        // Curves of no length have no say in joins, but a chain of nothing else is a dot.
        if track.length > 0.0 {
            track.legs.retain(|leg| leg.from < leg.to);
        } else {
            track.legs.truncate(1);
        }
        Ok(track)
    }

    fn is_seam(&self, curve: &Bezier<3>) -> bool {
        let gap = distance(curve.start(), curve.end());
        let start = || self.canvas.station(curve, 0.0, 0.0, 1.0);
        curve.degree() == 1 && self.canvas.is_seam(gap, &start())
    }

    fn append(&mut self, index: usize, curve: &Bezier<3>) -> Result<()> {
        let is_point = curve.points().all(|point| point == curve.start());
        let speed = |t| {
            if is_point {
                0.0
            } else {
                self.canvas.speed(curve, t)
            }
        };
        let mut measure = |range| {
            let table = LengthTable::new(&speed, range);
            self.doubt += table.doubt;
            table
        };
        let mut reached = 0.0;
        for range in self.canvas.visible(curve)? {
            if reached < range[0] {
                self.length += measure([reached, range[0]]).total();
            }
            let (from, lengths) = (self.length, measure(range));
            self.length = from + lengths.total();
            reached = range[1];
            self.legs.push(Leg {
                curve: curve.clone(),
                index,
                range,
                from,
                to: self.length,
                lengths,
            });
        }
        if reached < 1.0 {
            self.length += measure([reached, 1.0]).total();
        }
        Ok(())
    }

    pub fn station(&self, leg: &Leg, t: f64) -> Station {
        let speed = |t| self.canvas.speed(&leg.curve, t);
        let distance = leg.from + leg.lengths.length_at(&speed, t);
        (self.canvas).station(&leg.curve, t, distance, self.factor(distance))
    }

    /// How far a cut may move along a leg.
    pub fn slack_at(&self, leg: &Leg) -> f64 {
        let station = self.station(leg, leg.range[0]);
        station.slack * station.distance_per_unit
    }

    /// The chain's end, as the join at its start sees it: with the distance and width of the start.
    pub fn closing_station(&self) -> Station {
        let last = &self.legs[self.legs.len() - 1];
        (self.canvas).station(&last.curve, last.range[1], 0.0, self.factor(0.0))
    }

    /// The tapers between two distances that one unbroken run of legs holds.
    pub fn tapers(&self, from: f64, to: f64) -> Vec<Taper<'_>> {
        let first = self.legs.partition_point(|leg| leg.to <= from);
        let first = first.min(self.legs.len() - 1);
        let end = self.legs.partition_point(|leg| leg.from < to);
        let mut tapers = Vec::new();
        for leg in &self.legs[first..end.max(first + 1)] {
            let (from, to) = (from.max(leg.from), to.min(leg.to));
            let mut start = self.parameter(leg, from);
            for distance in self.stops(from, to).chain([to]) {
                let range = [start, self.parameter(leg, distance)];
                tapers.push(Taper { leg, range });
                start = range[1];
            }
        }
        tapers
    }

    fn parameter(&self, leg: &Leg, distance: f64) -> f64 {
        let speed = |t| self.canvas.speed(&leg.curve, t);
        match distance {
            _ if distance <= leg.from => leg.range[0],
            _ if distance >= leg.to => leg.range[1],
            _ => leg.lengths.parameter_at(&speed, distance - leg.from),
        }
    }

    /// The distances strictly between two others at which the width profile bends.
    fn stops(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let steps = self.canvas.style.profile().len().saturating_sub(1);
        let spacing = self.length / steps as f64;
        let all = ((from / spacing) as usize..steps).map(move |stop| stop as f64 * spacing);
        all.skip_while(move |&stop| stop <= from)
            .take_while(move |&stop| stop < to)
    }

    fn factor(&self, distance: f64) -> f64 {
        self.canvas.style.width_factor(distance, self.length)
    }
}

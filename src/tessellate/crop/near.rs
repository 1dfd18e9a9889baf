//! Finds the parts of a chain that are near the origin, and which of them are inked.

use std::collections::HashSet;

use super::{MAX_DEPTH, hull_bound_pieces};
use crate::curve::{Bezier, Chain};
use crate::render::area::{self, Area};
use crate::style::Stroke;
use crate::{Error, Result};

/// The most dashes of one piece of a cropped stroke.
const MAX_DASHES: u64 = 1 << 18;

/// A piece of a chain, and where along the chain it starts and ends.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub curve: Bezier<2>,
    pub along: [f64; 2],
}

/// The pieces of a chain that come within reach of the origin.
#[derive(Debug)]
pub(super) struct Stretches {
    pub near: Vec<Stretch>,
    /// The indices of those that start a segment.
    pub corners: HashSet<usize>,
    /// Where along it the chain ends.
    pub length: f64,
    reach: f64,
    /// Whether `along` is arc length. Otherwise it only orders the pieces, which is quicker.
    measured: bool,
}

impl Stretches {
    pub fn new(chain: &Chain<2>, style: &Stroke, reach: f64) -> Result<Self> {
        let plain = style.dashes().is_empty() && style.profile().is_empty();
        let mut stretches = Self {
            near: Vec::new(),
            corners: HashSet::new(),
            length: 0.0,
            reach,
            measured: !plain || style.trim() != [0.0, 1.0],
        };
        for segment in chain.segments() {
            stretches.corners.insert(stretches.near.len());
            for piece in hull_bound_pieces(segment) {
                stretches.add(piece, 0)?;
            }
        }
        Ok(stretches)
    }

    fn add(&mut self, curve: Bezier<2>, depth: u32) -> Result<()> {
        let bounds = curve.control_bounds();
        if bounds.min == bounds.max {
            return Ok(());
        }
        let is_near = distance_from_origin(bounds) <= self.reach;
        if is_near && area::extent(bounds) > 2.0 * self.reach && depth < MAX_DEPTH {
            self.add(curve.subinterval(0.0, 0.5)?, depth + 1)?;
            return self.add(curve.subinterval(0.5, 1.0)?, depth + 1);
        }
        let start = self.length;
        self.length += if self.measured { curve.length() } else { 1.0 };
        if is_near {
            let along = [start, self.length];
            self.near.push(Stretch { curve, along });
        }
        Ok(())
    }
}

impl Stretch {
    /// The parameter at a distance along the chain.
    pub fn parameter(&self, along: f64) -> Result<f64> {
        let [start, end] = self.along;
        match along {
            _ if along <= start => Ok(0.0),
            _ if along >= end => Ok(1.0),
            _ => {
                let share = (along - start) / (end - start);
                self.curve.parameter_at_length(share * self.curve.length())
            }
        }
    }
}

pub(super) fn distance_from_origin(bounds: Area) -> f64 {
    let [x, y] = [0, 1].map(|axis| bounds.min[axis].max(-bounds.max[axis]).max(0.0));
    x.hypot(y)
}

/// The start and end of each dash that touches `[from, to]` on a chain of this `length`.
pub(super) fn dashes(style: &Stroke, length: f64, [from, to]: [f64; 2]) -> Result<Vec<[f64; 2]>> {
    let [first, last] = style.trim().map(|share| share * length);
    let (from, to) = (from.max(first), to.min(last));
    if style.trim()[0] >= style.trim()[1] || from > to {
        return Ok(Vec::new());
    }
    let pattern = style.dashes().repeat(1 + style.dashes().len() % 2);
    let period: f64 = pattern.iter().sum();
    if period == 0.0 {
        return Ok(vec![[first, last]]);
    }
    let phase = style.dash_offset().rem_euclid(period);
    let [first_turn, last_turn] = [from, to].map(|along| ((along + phase) / period).floor());
    if (last_turn - first_turn) * pattern.len() as f64 > 2.0 * MAX_DASHES as f64 {
        return Err(Error::limit(
            "the number of dashes near the view",
            MAX_DASHES,
        ));
    }
    let mut found = Vec::new();
    for turn in -1..=(last_turn - first_turn) as i32 {
        let mut start = (first_turn + f64::from(turn)) * period - phase;
        for pair in pattern.chunks_exact(2) {
            let end = start + pair[0];
            // A dash that only touches an end of the chain leaves nothing, unless it is a dot.
            let shows = (start < last && end > first) || start == first || pair[0] == 0.0;
            if shows && start <= to && end >= from {
                found.push([start.max(first), end.min(last)]);
            }
            start = end + pair[1];
        }
    }
    Ok(found)
}

//! Finds the parts of a chain that are near the origin, and which of them are inked.

use std::collections::HashSet;

use super::pieces::{MAX_DEPTH, halve};
use crate::curve::{Bezier, Chain};
use crate::style::{DashPattern, Stroke};
use crate::{Error, Result};

/// The most dashes of one piece of a cropped stroke.
const MAX_DASHES: u64 = 1 << 18;

/// A piece of a chain, and where along the chain it starts and ends.
#[derive(Clone, Debug)]
pub(super) struct MeasuredPiece {
    pub curve: Bezier<2>,
    pub along: [f64; 2],
}

/// The pieces of a chain that come within reach of the origin.
#[derive(Debug)]
pub(super) struct Near {
    pub pieces: Vec<MeasuredPiece>,
    /// The indices of those that start a segment.
    pub corners: HashSet<usize>,
    /// Where along it the chain ends.
    pub length: f64,
    reach: f64,
    /// Whether `along` is arc length. Otherwise it only orders the pieces, which is quicker.
    measured: bool,
}

impl Near {
    pub fn new(chain: &Chain<2>, style: &Stroke, reach: f64) -> Result<Self> {
        let plain = style.dashes().is_empty() && style.profile().is_empty();
        let mut near = Self {
            pieces: Vec::new(),
            corners: HashSet::new(),
            length: 0.0,
            reach,
            measured: !plain || style.trim() != [0.0, 1.0],
        };
        for segment in chain.segments() {
            near.corners.insert(near.pieces.len());
            halve(segment, |piece, depth| Ok(near.take(piece, depth)))?;
        }
        Ok(near)
    }

    /// Gives the piece back if it must be halved first.
    fn take(&mut self, curve: Bezier<2>, depth: u32) -> Option<Bezier<2>> {
        let bounds = curve.control_bounds();
        if bounds.min == bounds.max {
            return None;
        }
        let is_near = bounds.distance_from_origin() <= self.reach;
        if is_near && bounds.extent() > 2.0 * self.reach && depth < MAX_DEPTH {
            return Some(curve);
        }
        let start = self.length;
        self.length += if self.measured { curve.length() } else { 1.0 };
        if is_near {
            let along = [start, self.length];
            self.pieces.push(MeasuredPiece { curve, along });
        }
        None
    }
}

impl MeasuredPiece {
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

/// The start and end of each dash that touches `[from, to]` on a chain of this `length`.
pub(crate) fn dashes(style: &Stroke, length: f64, [from, to]: [f64; 2]) -> Result<Vec<[f64; 2]>> {
    let [first, last] = style.trim().map(|share| share * length);
    let (from, to) = (from.max(first), to.min(last));
    if style.trim()[0] >= style.trim()[1] || from > to {
        return Ok(Vec::new());
    }
    let Some(DashPattern {
        dashes,
        period,
        phase,
    }) = style.dash_pattern()
    else {
        return Ok(vec![[first, last]]);
    };
    let [first_turn, last_turn] = [from, to].map(|along| ((along + phase) / period).floor());
    if (last_turn - first_turn) * dashes.len() as f64 > MAX_DASHES as f64 {
        return Err(Error::limit(
            "the number of dashes near the view",
            MAX_DASHES,
        ));
    }
    let mut found = Vec::new();
    for turn in -1..=(last_turn - first_turn) as i32 {
        let base = (first_turn + f64::from(turn)) * period - phase;
        for dash in &dashes {
            let [start, end] = dash.map(|place| base + place);
            // A dash that only touches an end of the chain leaves nothing, unless it is a dot.
            let shows = (start < last && end > first) || start == first || dash[0] == dash[1];
            if shows && start <= to && end >= from {
                found.push([start.max(first), end.min(last)]);
            }
        }
    }
    Ok(found)
}

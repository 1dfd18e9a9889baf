//! Cuts the stroke of one long chain into *sections*, each a stroke of its own.
//!
//! Cuts in gaps need only the right dash offset. A dash that is cut, as a solid stroke always is,
//! becomes solid sections with butt ends. Its caps, and its joins at the cuts, are *fittings*: fills
//! that are worked out in `f64`.

use std::ops::Range;

use rayon::prelude::*;

use super::weight::polygon_length;
use crate::curve::{Bezier, Chain};
use crate::math::{Affine, distance};
use crate::style::{Cap, Join, Stroke};
use crate::tessellate::crop::{Station, dashes, fitting};
use crate::{Error, Result};

/// The end of a dash that is within this share of the tolerance of a joint is moved onto it.
const SNAP_SHARE: f64 = 1.0 / 32.0;

/// A line that closes a chain only mends its rounding if it is shorter than this share of the tolerance.
const SEAM_SHARE: f64 = 1.0 / 256.0;

#[derive(Clone)]
pub(super) struct Section {
    pub segments: Range<usize>,
    /// Where it starts on the first of those, and ends on the last.
    t: [f64; 2],
    /// How far along the chain it starts, in pixels. `None` if it is solid, with butt ends.
    dashed_from: Option<f64>,
    widths: Widths,
}

#[derive(Clone)]
enum Widths {
    Even,
    /// The factors at its ends.
    Taper([f64; 2]),
    /// It runs between these stops of the profile, and is trimmed.
    Stops(Range<usize>, [f64; 2]),
}

impl Section {
    pub fn path(&self, chain: &Chain<2>) -> Result<Chain<2>> {
        let segments = &chain.segments()[self.segments.clone()];
        let piece = |(index, curve): (usize, &Bezier<2>)| {
            let from = if index == 0 { self.t[0] } else { 0.0 };
            match (from, index + 1 == segments.len(), self.t[1]) {
                (0.0, false, _) | (0.0, _, 1.0) => Ok(curve.clone()),
                (_, is_last, to) => curve.subinterval(from, if is_last { to } else { 1.0 }),
            }
        };
        let pieces = segments.iter().enumerate().map(piece);
        Chain::new(pieces.collect::<Result<Vec<_>>>()?)
    }

    /// From that of the whole chain, a unit of which is `unit` pixels long.
    pub fn style(&self, whole: &Stroke, unit: f64) -> Stroke {
        let style = whole.clone().with_trim(0.0, 1.0);
        let style = match self.dashed_from {
            Some(from) => {
                let phase = whole.dash_offset().rem_euclid(whole.dash_period());
                style.with_dash_offset(phase + from / unit)
            }
            None => style.with_dashes([]).with_cap(Cap::Butt),
        };
        match &self.widths {
            Widths::Even => style,
            Widths::Taper(factors) => style.with_profile(*factors),
            Widths::Stops(stops, [start, end]) => style
                .with_profile(whole.profile()[stops.clone()].iter().copied())
                .with_trim(*start, *end),
        }
    }
}

/// A chain, measured in pixels, and what has been cut from it.
pub(super) struct Sections<'a> {
    pub sections: Vec<Section>,
    /// In the coordinates that `to_pixels` maps to.
    pub fittings: Vec<Chain<2>>,
    chain: &'a Chain<2>,
    to_pixels: Affine,
    style: &'a Stroke,
    tolerance: f64,
    /// How far along the chain each segment starts, and then its length.
    joints: Vec<f64>,
    /// The distances at which it is cut, in order.
    cuts: Vec<f64>,
}

impl<'a> Sections<'a> {
    /// Cuts a chain between runs of its segments. `style` strokes it once it is mapped to pixels.
    pub fn new(
        (chain, runs): (&'a Chain<2>, &[Range<usize>]),
        to_pixels: Affine,
        style: &'a Stroke,
        tolerance: f64,
    ) -> Result<Self> {
        let mut cut = Self {
            sections: Vec::new(),
            fittings: Vec::new(),
            chain,
            to_pixels,
            style,
            tolerance,
            joints: Vec::new(),
            cuts: Vec::new(),
        };
        cut.measure()?;
        let [start, end] = style.trim();
        if start < end {
            cut.place_cuts(runs);
            cut.divide()?;
        }
        Ok(cut)
    }

    fn length(&self) -> f64 {
        self.joints[self.joints.len() - 1]
    }

    fn segment(&self, index: usize) -> Result<Bezier<2>> {
        self.chain.segments()[index].transformed(self.to_pixels.columns())
    }

    fn measure(&mut self) -> Result<()> {
        let (style, count) = (self.style, self.chain.segments().len());
        let is_even =
            style.dash_period() == 0.0 && style.trim() == [0.0, 1.0] && style.profile().len() < 2;
        let length = |index: usize| {
            let curve = self.segment(index)?;
            let chord = distance(curve.start(), curve.end());
            let closes = self.chain.is_closed() && index + 1 == count;
            Ok(match curve.degree() {
                0 | 1 if closes && chord < SEAM_SHARE * self.tolerance => 0.0,
                0 | 1 => chord,
                // Distances then only order the cuts.
                _ if is_even => polygon_length(&curve),
                _ => curve.length(),
            })
        };
        let lengths: Vec<f64> = ((0..count).into_par_iter().map(length)).collect::<Result<_>>()?;
        let mut reached = 0.0;
        self.joints = Vec::from_iter([0.0].into_iter().chain(lengths).map(|length| {
            reached += length;
            reached
        }));
        match reached.is_finite() {
            true => Ok(()),
            false => Err(Error::not_finite("the length of the stroke")),
        }
    }

    /// The distance from each stop of the profile to the next, if it has several.
    fn stop_spacing(&self) -> Option<f64> {
        let stops = self.style.profile().len();
        (stops > 1).then(|| self.length() / (stops - 1) as f64)
    }

    fn place_cuts(&mut self, runs: &[Range<usize>]) {
        let ends @ [first, last] =
            (self.style.trim()).map(|share| self.snapped(share * self.length()));
        let mut cuts = Vec::from_iter(runs.iter().map(|run| self.joints[run.start]));
        if let Some(spacing) = self.stop_spacing() {
            // A section that holds a stop is widened to whole stops, and so must not reach a cut.
            let around = |cut: &f64| [0.0, 1.0].map(|up| ((cut / spacing).floor() + up) * spacing);
            cuts.extend(Vec::from_iter(cuts.iter().flat_map(around)));
        }
        cuts.retain(|&cut| first < cut && cut < last);
        cuts.extend(ends);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        self.cuts = cuts;
    }

    /// Dashed sections end well inside a gap, where a stroker's rounding cannot add or drop a dash.
    fn divide(&mut self) -> Result<()> {
        let (length, margin) = (self.length(), self.tolerance);
        let (mut done, mut inked) = (self.cuts[0], f64::NEG_INFINITY);
        for index in 0..self.cuts.len() {
            let (cut, reach) = (self.cuts[index], self.style.dash_period() + 2.0 * margin);
            if cut < done || cut <= inked + margin {
                continue;
            }
            let near = dashes(self.style, length, [cut - reach, cut + reach])?;
            let next = near.partition_point(|[_, end]| *end < cut - margin);
            let Some(&[start, end]) = near.get(next).filter(|[start, _]| *start <= cut + margin)
            else {
                self.add([std::mem::replace(&mut done, cut), cut], true)?;
                continue;
            };
            if let Some([_, before]) = near[..next].last() {
                self.add([done, before.midpoint(start)], true)?;
            }
            self.add_dash([start, end].map(|along| self.snapped(along)))?;
            let Some(&[after, _]) = near.get(next + 1) else {
                return Ok(());
            };
            (done, inked) = (end.midpoint(after), end);
        }
        self.add([done, self.cuts[self.cuts.len() - 1]], true)
    }

    fn add_dash(&mut self, [start, end]: [f64; 2]) -> Result<()> {
        let (length, join) = (self.length(), self.style.join());
        let inside = self.cuts.partition_point(|&cut| cut <= start);
        let mut from = start;
        for index in inside..self.cuts.partition_point(|&cut| cut < end) {
            let cut = self.cuts[index];
            self.add([std::mem::replace(&mut from, cut), cut], false)?;
            // Inside a segment, a cut can fall on a cusp.
            let is_joint = self.joints[self.leaving(cut)] == cut;
            let stations = [self.arrival(cut)?, self.departure(cut)?];
            self.fit(
                stations.map(Some),
                if is_joint { join } else { Join::Round },
            )?;
        }
        self.add([from, end], false)?;

        let lasts = |along: f64| -> Result<bool> {
            let touching = dashes(self.style, length, [along; 2])?;
            Ok(touching.iter().any(|[start, end]| start < end))
        };
        let wraps = self.chain.is_closed() && start < end && lasts(0.0)? && lasts(length)?;
        let head = self.departure(start)?;
        let tail = if start < end {
            self.arrival(end)?
        } else {
            head
        };
        // Across a seam the width jumps, and the join takes that of the start.
        let closing = (wraps && start == 0.0).then(|| self.arrival(length));
        let closing = closing.transpose()?.map(|last| Station {
            tangent: last.tangent,
            ..head
        });
        self.fit([closing, Some(head)], join)?;
        match wraps && end == length {
            true => Ok(()),
            false => self.fit([Some(tail), None], join),
        }
    }

    fn fit(&mut self, stations: [Option<Station>; 2], join: Join) -> Result<()> {
        let outlines = fitting(self.style, join, stations, self.tolerance)?;
        self.fittings.extend(outlines);
        Ok(())
    }

    fn add(&mut self, inked @ [from, to]: [f64; 2], is_dashed: bool) -> Result<()> {
        if from >= to {
            return Ok(());
        }
        let ([start, end], widths) = match self.stop_spacing() {
            None => (inked, Widths::Even),
            Some(spacing) => {
                // Rounding must not make a cut at a stop pass it.
                let first = (from / spacing + 1e-6).floor();
                let last = (to / spacing - 1e-6).ceil();
                if last - first > 1.0 {
                    let ends @ [start, end] = [first, last].map(|stop| stop * spacing);
                    let trim = inked.map(|along| ((along - start) / (end - start)).clamp(0.0, 1.0));
                    (ends, Widths::Stops(first as usize..last as usize + 1, trim))
                } else {
                    let factor = |along| self.style.width_factor(along, self.length());
                    (inked, Widths::Taper(inked.map(factor)))
                }
            }
        };
        let (first, last) = (self.leaving(start), self.arriving(end));
        self.sections.push(Section {
            segments: first..last.max(first) + 1,
            t: [self.parameter(first, start)?, self.parameter(last, end)?],
            dashed_from: is_dashed.then_some(start),
            widths,
        });
        Ok(())
    }

    /// The segment that goes on from a distance, or else the last that has a length.
    fn leaving(&self, along: f64) -> usize {
        let after = (self.joints).partition_point(|&joint| joint <= along && joint < self.length());
        after.max(1) - 1
    }

    /// The segment that leads up to a distance.
    fn arriving(&self, along: f64) -> usize {
        self.joints[1..].partition_point(|&joint| joint < along.min(self.length()))
    }

    fn snapped(&self, along: f64) -> f64 {
        let ends = &self.joints[self.leaving(along)..][..2];
        let nearest = ends[usize::from(ends[1] - along < along - ends[0])];
        match (nearest - along).abs() <= SNAP_SHARE * self.tolerance {
            true => nearest,
            false => along,
        }
    }

    fn parameter(&self, segment: usize, along: f64) -> Result<f64> {
        let (start, end) = (self.joints[segment], self.joints[segment + 1]);
        if along <= start || along >= end {
            return Ok(f64::from(along > start));
        }
        let curve = self.segment(segment)?;
        curve.parameter_at_length(curve.length() * ((along - start) / (end - start)))
    }

    fn departure(&self, along: f64) -> Result<Station> {
        self.station(self.leaving(along), along)
    }

    fn arrival(&self, along: f64) -> Result<Station> {
        self.station(self.arriving(along), along)
    }

    fn station(&self, segment: usize, along: f64) -> Result<Station> {
        let (curve, t) = (self.segment(segment)?, self.parameter(segment, along)?);
        let (point, tangent) = (curve.point(t), curve.tangent(t));
        Ok(Station::new(
            self.style,
            point,
            tangent,
            [along, self.length()],
        ))
    }
}

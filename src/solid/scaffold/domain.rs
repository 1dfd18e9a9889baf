//! A face's plane of parameters: where it closes, collapses and creases.

use super::course::Course;
use crate::math::{Bounds, Vector};
use crate::solid::Face;
use crate::solid::spline::{Chart, Kink, Uv};

/// A border is a pole if it is no larger than this share of the face.
const COLLAPSED: f64 = 1e-5;

/// A vertex this near to a pole, as a share of the face, is at it: if its edges are many times longer.
const AT_POLE: f64 = 1e-3;
const MANY: f64 = 50.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pole {
    /// The parameter that is constant at it, and whether it is at its greatest.
    pub axis: usize,
    pub is_last: bool,
    pub position: Vector,
    /// How far the surface's border is from that.
    pub flaw: f64,
}

#[derive(Debug)]
pub(super) struct Domain<'a> {
    pub face: &'a Face,
    pub chart: Chart<'a>,
    /// Of the face, and of the whole solid.
    pub size: f64,
    pub solid_size: f64,
    pub is_flat: bool,
    pub poles: Vec<Pole>,
    kinks: [Vec<Kink>; 2],
    /// Where a closed axis is cut open, once that has been chosen.
    pub cuts: [Option<f64>; 2],
    /// The creases and the cut, in order. On a closed axis they repeat.
    lines: [Vec<f64>; 2],
}

impl<'a> Domain<'a> {
    pub fn new(face: &'a Face, size: f64, solid_size: f64) -> Self {
        let surface = &*face.surface;
        let is_flat = surface.is_affine();
        let is_plain = is_flat || face.is_guided();
        let chart = if is_plain {
            Chart::open(surface, size)
        } else {
            Chart::new(surface, size)
        };
        let kinks = [0, 1].map(|axis| surface.kinks(axis, chart.is_closed[axis]));
        let creases = |axis: usize| {
            kinks[axis]
                .iter()
                .filter(|kink| kink.is_crease)
                .map(|kink| kink.at)
        };
        let borders = [(0, false), (0, true), (1, false), (1, true)].into_iter();
        let poles = borders
            .filter(|&(axis, _)| !is_plain && !chart.is_closed[axis])
            .filter_map(|(axis, is_last)| {
                let border = surface.border(1 - axis, is_last);
                let flaw = border.bounds().diagonal();
                (flaw <= COLLAPSED * size).then(|| Pole {
                    axis,
                    is_last,
                    position: border.ends()[0],
                    flaw,
                })
            });
        Self {
            face,
            size,
            solid_size,
            is_flat,
            poles: poles.collect(),
            lines: [0, 1].map(|axis| creases(axis).collect()),
            cuts: [None; 2],
            kinks,
            chart,
        }
    }

    /// The cuts of edges that pass through a pole.
    pub fn cuts_at_poles(&self, courses: &[Course<'_>]) -> Vec<(usize, f64)> {
        let mut cuts = Vec::new();
        for (pole, own) in
            (self.poles.iter()).flat_map(|pole| self.face.uses.iter().map(move |own| (pole, own)))
        {
            let (course, reach) = (&courses[own.edge], COLLAPSED * self.size);
            let is_far =
                |vertex: &Vector| (*vertex - pole.position).length() > AT_POLE * course.size;
            if course
                .edge
                .curve
                .bounds()
                .grown(reach)
                .contains(pole.position.0)
                && course.edge.vertices.iter().all(is_far)
            {
                let foot =
                    Chart::open(&course.edge.curve, 1e-3 * course.size).search(pole.position);
                let passes = foot.distance <= reach.min(course.size / MANY);
                cuts.extend(passes.then_some((own.edge, foot.uv.0[0])));
            }
        }
        cuts
    }

    /// Moves each pole to the vertex or cut that is at it, if there is one.
    pub fn settle_poles(&mut self, courses: &[Course<'_>]) {
        let own = self.face.uses.iter().map(|own| &courses[own.edge]);
        let own = own.filter(|course| !course.is_point);
        for pole in &mut self.poles {
            let reach = |point: Vector| (point - pole.position).length();
            let points = own.clone().flat_map(|course| {
                course
                    .cuts
                    .iter()
                    .map(move |&t| (course.position(t), course.size))
            });
            let nearest = points.min_by(|a, b| reach(a.0).total_cmp(&reach(b.0)));
            if let Some((point, _)) = nearest
                .filter(|&(point, size)| reach(point) <= (AT_POLE * self.size).min(size / MANY))
            {
                (pole.flaw, pole.position) = (pole.flaw + reach(point), point);
            }
        }
    }

    /// The pole at a point, for an edge that comes to it from these parameters.
    pub fn pole_at(&self, position: Vector, from: Uv) -> Option<&Pole> {
        let way = |pole: &Pole| (self.level(pole) - from.0[pole.axis]).abs();
        self.poles
            .iter()
            .filter(|pole| pole.position == position)
            .min_by(|a, b| way(a).total_cmp(&way(b)))
    }

    pub fn level(&self, pole: &Pole) -> f64 {
        self.chart.spline.range(pole.axis)[usize::from(pole.is_last)]
    }

    /// The pole whose line of parameters a point is on.
    pub fn pole_under(&self, uv: Uv) -> Option<&Pole> {
        self.poles
            .iter()
            .find(|pole| uv.0[pole.axis] == self.level(pole))
    }

    /// Cuts a closed axis open. Its parameters then run for a period from there.
    pub fn cut_open(&mut self, axis: usize, at: f64) {
        let mut lines = Vec::from_iter(
            self.lines[axis]
                .iter()
                .map(|&line| self.after(axis, at, line)),
        );
        lines.push(at);
        lines.sort_by(f64::total_cmp);
        lines.dedup();
        (self.cuts[axis], self.lines[axis]) = (Some(at), lines);
    }

    /// The first repeat of a parameter that is not before `start`.
    #[inline]
    pub fn after(&self, axis: usize, start: f64, at: f64) -> f64 {
        match self.chart.period(axis) {
            Some(period) if !(start..start + period).contains(&at) => {
                start + (at - start).rem_euclid(period)
            }
            _ => at,
        }
    }

    /// The two ends of an axis that has been cut open.
    pub fn seams(&self, axis: usize) -> Option<[f64; 2]> {
        Some([
            self.cuts[axis]?,
            self.cuts[axis]? + self.chart.period(axis)?,
        ])
    }

    pub fn lines(&self, axis: usize) -> &[f64] {
        &self.lines[axis]
    }

    /// The nearest line to a parameter: as it is listed, and the repeat of it that is nearest.
    #[inline]
    pub fn nearest_line(&self, axis: usize, at: f64) -> Option<[f64; 2]> {
        let lines = &self.lines[axis];
        let within = self.after(axis, *lines.first()?, at);
        let next = lines.partition_point(|&line| line < within);
        let after = match (lines.get(next), self.chart.period(axis)) {
            (Some(&line), _) => Some([line, line]),
            (None, period) => period.map(|period| [lines[0], lines[0] + period]),
        };
        let both = next
            .checked_sub(1)
            .map(|before| [lines[before]; 2])
            .into_iter()
            .chain(after);
        let [line, repeat] =
            both.min_by(|a, b| (a[1] - within).abs().total_cmp(&(b[1] - within).abs()))?;
        Some([line, repeat + (at - within)])
    }

    /// What kinks and tears add to the error of a straight step within a region.
    pub fn kinked(&self, region: Bounds<2>) -> f64 {
        let along = |axis: usize| {
            let range = [region.min[axis], region.max[axis]];
            let cost = |kink: &Kink| {
                let at = self.after(axis, range[0], kink.at);
                let is_met = range[0] <= at && at <= range[1];
                if is_met {
                    Kink { at, ..*kink }.cost(range) + kink.tear
                } else {
                    0.0
                }
            };
            let kinks = &self.kinks[axis];
            let near = match self.chart.is_closed[axis] {
                true => 0..kinks.len(),
                false => {
                    kinks.partition_point(|kink| kink.at < range[0])
                        ..kinks.partition_point(|kink| kink.at <= range[1])
                }
            };
            kinks[near].iter().map(cost).sum::<f64>()
        };
        along(0) + along(1)
    }
}

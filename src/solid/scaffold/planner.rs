//! Plans one face, in as many rounds as its edges take to settle.

use std::collections::BTreeSet;

use super::arcs::{Arc, choose_cut, lay_out};
use super::course::{Course, Measured};
use super::domain::Domain;
use super::grid::{Grid, scale};
use super::layout::{Fault, Layout, Swelling};
use super::measure::{Planned, measure};
use super::mend::{engulfing, leaning, overhanging, swell};
use super::trace::{MOST_CUTS, Trace};
use crate::math::{Blend, Bounds};
use crate::solid::spline::Spline;
use crate::solid::{Face, Solid};
use crate::{Error, Result};

/// An edge that is farther than this share of the solid's size from a face is not on it.
const MOST_GAP: f64 = 0.02;

/// A face has its edges halved at most so often for the shape of its triangles, and to untangle them.
const MOST_MENDINGS: u32 = 4;
const MOST_UNTANGLINGS: u32 = 12;
const MOST_SWELLINGS: i32 = 12;

/// Edges that overlap double their tangled arcs in each round. This many may be halved at once, or all of
/// those that the face started with.
const MOST_TANGLED: usize = 512;

/// How often points are added where triangles lean.
const MOST_REFINEMENTS: usize = 6;

const MOST_POINTS: usize = 1 << 20;

/// How far a round takes a face.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Goal {
    Trace,
    CutOpen,
    Triangulate,
}

/// Cuts that a face asks of its edges: the index of the edge, and the parameter.
pub(super) type Wishes = Vec<(usize, f64)>;

#[derive(Debug)]
pub(super) struct Planner<'a> {
    pub domain: Domain<'a>,
    traces: Vec<Trace<'a>>,
    mendings: u32,
    untanglings: u32,
    first_arc_count: Option<usize>,
    /// With the part of the surface that it covers.
    layout: Option<(Layout, Spline)>,
}

impl<'a> Planner<'a> {
    pub fn new(solid: &Solid, face: &'a Face, courses: &[Course<'_>], solid_size: f64) -> Self {
        let size = solid.outline(face).diagonal();
        // A point bounds nothing, unless it stands for a line of parameters.
        let uses =
            (face.uses.iter()).filter(|own| own.guide.is_some() || !courses[own.edge].is_point);
        Self {
            domain: Domain::new(face, size, solid_size),
            traces: uses.map(|own| Trace::new(own, size)).collect(),
            mendings: 0,
            untanglings: 0,
            first_arc_count: None,
            layout: None,
        }
    }

    /// Goes as far towards the goal as it can with the edges as they are. If it may not cut, it gets there.
    pub fn advance(&mut self, courses: &[Course<'_>], goal: Goal, may_cut: bool) -> Result<Wishes> {
        let mut wishes = self.trace(courses, may_cut)?;
        let is_whole =
            |axis: usize| self.domain.chart.is_closed[axis] && self.domain.cuts[axis].is_none();
        if wishes.is_empty() && goal >= Goal::CutOpen && (is_whole(0) || is_whole(1)) {
            for axis in 0..2 {
                if let Some(cut) = choose_cut(&self.domain, &self.traces, axis) {
                    self.domain.cut_open(axis, cut);
                }
            }
            self.traces
                .iter_mut()
                .for_each(|trace| trace.forget_crossings(&self.domain));
            wishes = self.trace(courses, may_cut)?;
        }
        if wishes.is_empty() && goal == Goal::Triangulate {
            wishes = self.triangulate(courses, may_cut)?;
        }
        Ok(wishes)
    }

    pub fn finish(self, pieces: &[Vec<Measured>]) -> Result<Planned> {
        let (layout, surface) = self
            .layout
            .ok_or_else(|| Error::unsettled("the triangulation"))?;
        let planned = measure(&self.domain, &layout, surface, pieces);
        match (planned.gap + planned.width).is_finite() {
            true => Ok(planned),
            false => Err(Error::not_finite("the bending of the surface")),
        }
    }

    fn trace(&mut self, courses: &[Course<'_>], may_cut: bool) -> Result<Wishes> {
        let mut wishes = Wishes::new();
        for trace in &mut self.traces {
            let edge = trace.own.edge;
            wishes.extend(
                trace
                    .follow(&self.domain, &courses[edge], may_cut)
                    .into_iter()
                    .map(|t| (edge, t)),
            );
            let is_on = |gap: f64| gap <= MOST_GAP * self.domain.solid_size;
            if let Some(trim) = trace.trims.iter().find(|trim| !is_on(trim.gap)) {
                let (gap, near) = (trim.gap, trim.positions[0].0);
                return Err(Error::invalid(
                    "boundary",
                    format!("the edge at {near:.6?} is {gap:.3e} from the surface"),
                ));
            }
        }
        Ok(wishes)
    }

    fn triangulate(&mut self, courses: &[Course<'_>], may_cut: bool) -> Result<Wishes> {
        let domain = &self.domain;
        let arcs = lay_out(domain, &self.traces)
            .ok_or_else(|| Error::unsettled("the cut along the surface's seam"))?;
        let halved = |indices: &mut dyn Iterator<Item = usize>| -> Wishes {
            let middles = indices.filter_map(|index| {
                let Arc { edge, trim, .. } = arcs[index];
                let (course, t) = (&courses[edge], trim.span[0].lerp(trim.span[1], 0.5));
                (may_cut && course.cuts.len() < MOST_CUTS && course.admits(t, trim.span))
                    .then_some((edge, t))
            });
            middles.collect()
        };
        let most = MOST_TANGLED.max(*self.first_arc_count.get_or_insert(arcs.len()));
        let mut untangling = |indices: &mut dyn Iterator<Item = usize>| {
            let wishes =
                Some(halved(&mut BTreeSet::from_iter(indices).into_iter())).filter(|own| {
                    (1..=most).contains(&own.len()) && self.untanglings < MOST_UNTANGLINGS
                });
            self.untanglings += u32::from(wishes.is_some());
            wishes
        };
        if let Some(wishes) = untangling(&mut (0..arcs.len()).filter(|&arc| arcs[arc].leaves_line))
        {
            return Ok(wishes);
        }
        if domain.lines(0).len().saturating_mul(domain.lines(1).len()) > MOST_POINTS {
            return Err(too_intricate());
        }

        let (scale, mut swelling, mut attempts) =
            (scale(domain, &arcs), Swelling::default(), 0..MOST_SWELLINGS);
        let mut layout = loop {
            let tangled = match Layout::new(domain, arcs.clone(), scale, &swelling) {
                Ok(layout) => break layout,
                Err(Fault::Tangled(tangled)) => tangled,
                Err(fault) => return Err(explained(&fault, &arcs)),
            };
            if let Some(wishes) = untangling(
                &mut tangled
                    .iter()
                    .copied()
                    .filter(|&arc| arcs[arc].is_curved(domain)),
            ) {
                return Ok(wishes);
            }
            let Some(attempt) = attempts.next() else {
                return Err(explained(&Fault::Tangled(tangled), &arcs));
            };
            swell(domain, &arcs, &tangled, 2f64.powi(attempt), &mut swelling);
        };
        if let Some(wishes) = untangling(&mut engulfing(domain, &layout).into_iter()) {
            return Ok(wishes);
        }

        let region = layout.region(domain);
        if layout.triangles().next().is_none() || !region.size().iter().all(|&side| side > 0.0) {
            // Edges that only double back enclose nothing, and their neighbours meet without it.
            self.layout = Some((layout.emptied(), domain.chart.spline.border(0, false)));
            return Ok(Wishes::new());
        }
        let surface = domain.chart.spline.restricted(roomy(domain, region));
        let mut doubtful = Vec::new();
        if !domain.is_flat {
            let grid = Grid::new(domain, &surface, region);
            if grid.len() > MOST_POINTS {
                return Err(too_intricate());
            }
            let mut points = grid.points(domain, &arcs);
            for round in 0..=MOST_REFINEMENTS {
                layout
                    .refine(domain, points)
                    .map_err(|fault| explained(&fault, &arcs))?;
                let remedies = leaning(domain, &layout, &grid);
                (points, doubtful) = (remedies.points, remedies.arcs);
                if points.is_empty()
                    || round == MOST_REFINEMENTS
                    || layout.node_count() > MOST_POINTS
                {
                    break;
                }
            }
        }
        let mut wishes = Wishes::new();
        if self.mendings < MOST_MENDINGS {
            wishes = halved(&mut doubtful.into_iter().chain(overhanging(domain, &layout)));
            self.mendings += u32::from(!wishes.is_empty());
        }
        self.layout = Some((layout, surface));
        Ok(wishes)
    }
}

/// A region with no sliver of a span at its ends, whose derivatives `f32` would lose.
fn roomy(domain: &Domain<'_>, region: Bounds<2>) -> [[f64; 2]; 2] {
    let spline = domain.chart.spline;
    [0, 1].map(|axis| {
        let (from, to) = (region.min[axis], region.max[axis]);
        let (least, first) = ((to - from) / 16.0, spline.range(axis)[0]);
        let span = |at: f64| {
            let within = domain.after(axis, first, at);
            spline
                .span(axis, spline.span_at(axis, within))
                .map(|end| end + (at - within))
        };
        let ([low, after], [before, high]) =
            (span(from.lerp(to, 1e-12)), span(from.lerp(to, 1.0 - 1e-12)));
        let widened = [
            from.min((after - least).max(low)),
            to.max((before + least).min(high)),
        ];
        match domain.chart.period(axis) {
            Some(period) if widened[1] - widened[0] > period => [from, to],
            _ => widened,
        }
    })
}

fn too_intricate() -> Error {
    Error::limit("the number of corners of one face", MOST_POINTS as u64)
}

fn explained(fault: &Fault, arcs: &[Arc]) -> Error {
    match fault {
        Fault::Tangled(tangled) => {
            let near = arcs[tangled[0]].trim.positions[0].0;
            Error::invalid("boundary", format!("its edges cross near {near:.6?}"))
        }
        Fault::Unenclosed => {
            Error::invalid("boundary", "its edges do not enclose a part of the surface")
        }
        Fault::Overflow => Error::not_finite("a parameter of the surface"),
    }
}

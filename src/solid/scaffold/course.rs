//! An edge, and the cuts that all its faces share.

use super::turning::{angle, even_cuts, inset, samples};
use crate::math::Vector;
use crate::solid::Edge;
use crate::solid::spline::{Bending, Kink};

/// Cuts that are nearer than this share of the edge's size are one.
const CRUMB: f64 = 1e-7;

/// A piece takes equal steps, as short as its sharpest part needs. It is halved if that is more
/// than this many times what its parts need, and worth a step at a thousandth of the solid's size.
const MOST_WASTE: f64 = 1.5;
const WORTH_A_STEP: f64 = 0.06;

#[derive(Debug)]
pub(super) struct Course<'a> {
    pub edge: &'a Edge,
    /// Rising, from its first parameter to its last.
    pub cuts: Vec<f64>,
    pub is_point: bool,
    pub size: f64,
    bending: Bending<'a>,
    kinks: Vec<Kink>,
}

/// A part of an edge between neighbouring cuts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Measured {
    pub length: f64,
    pub gap: f64,
}

impl<'a> Course<'a> {
    pub fn new(edge: &'a Edge, solid_size: f64) -> Self {
        let (curve, is_point) = (&edge.curve, edge.is_point());
        let mut course = Self {
            edge,
            cuts: vec![curve.range(0)[0]],
            is_point,
            size: curve.bounds().diagonal(),
            bending: Bending::new(curve),
            kinks: if is_point {
                Vec::new()
            } else {
                curve.kinks(0, false)
            },
        };
        let creases = course.kinks.iter().filter(|kink| kink.is_crease);
        for end in Vec::from_iter(creases.map(|kink| kink.at).chain([curve.range(0)[1]])) {
            let range = [course.cuts[course.cuts.len() - 1], end];
            let samples = samples(curve, 0, range);
            let tangents = Vec::from_iter(
                samples
                    .iter()
                    .map(|&t| curve.jet_at(inset(t, range)).partials[0]),
            );
            let turns = tangents.windows(2).map(|pair| angle(pair[0], pair[1]));
            let turns = Vec::from_iter(turns.filter(|_| !is_point));
            for cut in even_cuts(&samples, &turns).into_iter().chain([end]) {
                course.extend_to(cut, WORTH_A_STEP * solid_size.sqrt());
            }
        }
        // Where a curve stands still, its cuts are one point.
        let (last, inner) = (course.cuts.len() - 1, course.cuts.clone());
        course.cuts = vec![inner[0], inner[last]];
        course.add(inner[1..last].iter().copied());
        course
    }

    fn extend_to(&mut self, end: f64, negligible: f64) {
        let (curve, start) = (&self.edge.curve, self.cuts[self.cuts.len() - 1]);
        let [first, last] =
            [0.0, 1.0].map(|t| curve.span_at(0, inset(start + t * (end - start), [start, end])));
        if first < last {
            let parts = (first..=last).map(|span| curve.span(0, span));
            let needed: f64 = parts
                .map(|[from, to]| self.bending.length([from.max(start), to.min(end)]))
                .sum();
            if self.bending.length([start, end]) > MOST_WASTE * needed + negligible {
                self.extend_to(curve.breaks[0][(first + last).div_ceil(2)], negligible);
                return self.extend_to(end, negligible);
            }
        }
        self.cuts.push(end);
    }

    /// Its vertices stand for its ends.
    pub fn position(&self, t: f64) -> Vector {
        let [first, last] = self.edge.curve.range(0);
        match t {
            _ if t == first || self.is_point => self.edge.vertices[0],
            _ if t == last => self.edge.vertices[1],
            _ => self.edge.curve.point_at(t),
        }
    }

    /// Whether a cut would be apart from those that it lies between.
    pub fn admits(&self, t: f64, [from, to]: [f64; 2]) -> bool {
        let curve = &self.edge.curve;
        let point = curve.point_at(t);
        let is_apart = |end: f64| {
            let reach = |at: f64| (curve.point_at(at) - point).length();
            let crumb = CRUMB * self.size + 1e-14 * point.largest();
            self.is_point || reach(end) > crumb || reach(f64::midpoint(t, end)) > crumb
        };
        from < t && t < to && is_apart(from) && is_apart(to)
    }

    /// Adds those of some cuts that it admits.
    pub fn add(&mut self, wanted: impl IntoIterator<Item = f64>) {
        for t in wanted {
            let next = self
                .cuts
                .partition_point(|&cut| cut < t)
                .clamp(1, self.cuts.len() - 1);
            if self.admits(t, [self.cuts[next - 1], self.cuts[next]]) {
                self.cuts.insert(next, t);
            }
        }
    }

    pub fn pieces(&self) -> impl Iterator<Item = [f64; 2]> {
        self.cuts.windows(2).map(|pair| [pair[0], pair[1]])
    }

    pub fn measure(&mut self) -> Vec<Measured> {
        let pieces = Vec::from_iter(self.pieces());
        let ends = self.edge.curve.ends().into_iter().zip(self.edge.vertices);
        let flaw = self.edge.flaw
            + ends
                .map(|(end, vertex)| (end - vertex).length())
                .fold(0.0, f64::max);
        let measured = |span: [f64; 2]| {
            let kinks = &self.kinks[self.kinks.partition_point(|kink| kink.at <= span[0])..];
            let kinks = kinks.iter().take_while(|kink| kink.at <= span[1]);
            Measured {
                length: if self.is_point {
                    0.0
                } else {
                    self.bending.length(span)
                },
                gap: flaw + kinks.map(|kink| kink.cost(span) + kink.tear).sum::<f64>(),
            }
        };
        pieces.into_iter().map(measured).collect()
    }

    /// As [`Scaffold::widest`](super::Scaffold::widest), once it has been measured.
    pub fn width(&self) -> f64 {
        let [first, last] = self.edge.curve.range(0);
        self.bending.most.own[0].sqrt() * (last - first)
    }
}

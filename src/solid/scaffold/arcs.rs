//! Lays a face's trims out in one rectangle, with ends that meet exactly.

use foldhash::{HashMap, HashMapExt};

use super::domain::Domain;
use super::parts::Path;
use super::trace::{Trace, Trim};
use crate::math::{Blend, Vector};
use crate::solid::spline::Uv;

/// So many places are tried for the cut of a face that goes all the way round.
const TRIALS: usize = 24;

/// A trim in its place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub edge: usize,
    pub piece: usize,
    /// Whether the face should be on its right.
    pub is_clockwise: bool,
    pub trim: Trim,
    /// The axis whose cut it lies along. It is then at the first of the two seams.
    pub on_seam: Option<usize>,
    /// Whether it leaves a line that both its ends are on, so that its chord cannot stand for it.
    pub leaves_line: bool,
}

impl Arc {
    /// How far it is from its chord, in space.
    pub fn sagitta(&self) -> f64 {
        let in_space = |uv: Uv| Vector(uv.0.combine(self.trim.speeds.0, |a, b| a * b));
        let Path { ends, bulge } = self.trim.path;
        let along = in_space(ends[1] - ends[0]).unit_or_zero();
        bulge
            .map(|own| along.wedge(in_space(own)).abs() / 4.0)
            .into_iter()
            .fold(0.0, f64::max)
    }

    /// Whether halving it would bring its chords nearer to it than the model's own gap.
    pub fn is_curved(&self, domain: &Domain<'_>) -> bool {
        self.sagitta() > self.trim.gap + 1e-7 * domain.size
    }
}

/// Where to cut a closed axis open: in a gap between the edges, else along a crease, else where
/// the fewest of them need new vertices.
pub(super) fn choose_cut(domain: &Domain<'_>, traces: &[Trace<'_>], axis: usize) -> Option<f64> {
    let (period, [first, _]) = (domain.chart.period(axis)?, domain.chart.spline.range(axis));
    let trims = traces.iter().flat_map(|trace| &trace.trims);
    let mut ranges = Vec::from_iter(trims.clone().map(|trim| {
        let [(low, _), (high, _)] = trim.extremes(axis);
        let start = domain.after(axis, first, low);
        (start, start + (high - low), trim.reach.0[axis])
    }));
    ranges.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut covered = ranges
        .iter()
        .map(|range| range.1 - period)
        .fold(f64::NEG_INFINITY, f64::max);
    let mut widest = (0.0, first);
    for &(start, end, _) in &ranges {
        if start - covered > widest.0 {
            widest = (start - covered, f64::midpoint(start, covered));
        }
        covered = covered.max(end);
    }
    if !ranges.is_empty() && widest.0 > period / 32.0 {
        // A crease in the gap is better than a second line beside it.
        let crease = domain
            .nearest_line(axis, widest.1)
            .filter(|[_, at]| (at - widest.1).abs() < widest.0 / 4.0);
        return Some(crease.map_or(widest.1, |[line, _]| line));
    }
    if let Some(&crease) = domain.lines(axis).first() {
        return Some(crease);
    }
    let cost = |cut: f64| {
        let crossing = |&(start, end, reach): &(f64, f64, f64)| {
            let at = domain.after(axis, start, cut);
            let depth = (at - start).min(end - at);
            // A cut near an end leaves a sliver.
            if depth > reach {
                1.0 + period / (200.0 * depth)
            } else {
                0.0
            }
        };
        ranges.iter().map(crossing).sum::<f64>()
    };
    let ends = trims.map(|trim| domain.after(axis, first, trim.path.ends[0].0[axis]));
    let trials = [first]
        .into_iter()
        .chain(ends.step_by(ranges.len().div_ceil(TRIALS).max(1)));
    let best = trials
        .map(|cut| (cost(cut), cut))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|(_, cut)| cut)
}

/// What the trims that end at one vertex say of it.
struct Vertex {
    uv: Uv,
    reach: Uv,
    /// The way along the longest of them.
    onward: Uv,
}

/// `None` if a trim crosses a seam.
pub(super) fn lay_out(domain: &Domain<'_>, traces: &[Trace<'_>]) -> Option<Vec<Arc>> {
    let is_guided = domain.face.is_guided();
    let count = traces.iter().map(|trace| trace.trims.len()).sum();
    let (mut indices, mut vertices) = (
        HashMap::with_capacity(count),
        Vec::<Vertex>::with_capacity(count),
    );
    let mut vertex_at = |trim: &Trim, k: usize| {
        let (uv, onward) = (trim.path.ends[k], trim.path.ends[1 - k] - trim.path.ends[k]);
        let [u, v] = uv.bits();
        let key = if is_guided || trim.is_polar[k] {
            [u, v, u64::MAX]
        } else {
            trim.positions[k].bits()
        };
        let index = *indices.entry(key).or_insert(vertices.len());
        match vertices.get_mut(index) {
            Some(known) => {
                known.reach = Vector(known.reach.0.combine(trim.reach.0, f64::max));
                known.onward = if onward.largest() > known.onward.largest() {
                    onward
                } else {
                    known.onward
                };
            }
            None => vertices.push(Vertex {
                uv,
                reach: trim.reach,
                onward,
            }),
        }
        index
    };
    let trims = traces
        .iter()
        .flat_map(|trace| trace.trims.iter().enumerate().map(move |own| (trace, own)));
    let ends = Vec::from_iter(
        trims
            .clone()
            .map(|(_, (_, trim))| [0, 1].map(|k| vertex_at(trim, k))),
    );

    let mut taken = HashMap::with_capacity(count);
    let mut places = vec![None; vertices.len()];
    let mut arc = |((trace, (piece, trim)), ends): ((&Trace<'_>, (usize, &Trim)), [usize; 2])| {
        let ends = [0, 1].map(|k| {
            *places[ends[k]].get_or_insert_with(|| {
                let vertex = &vertices[ends[k]];
                let uv = snapped(domain, vertex, trim.is_polar[k]);
                // Two vertices with one foot would become one.
                let is_first =
                    *taken.entry(uv.bits()).or_insert(trim.positions[k]) == trim.positions[k];
                if is_first {
                    uv
                } else {
                    uv + vertex.onward * 1e-6
                }
            })
        });
        let arc = Arc {
            edge: trace.own.edge,
            piece,
            is_clockwise: trace.own.is_backward != domain.face.is_reversed,
            trim: *trim,
            on_seam: None,
            leaves_line: false,
        };
        placed(domain, arc, ends)
    };
    let mut arcs = Vec::with_capacity(count);
    for own in trims.zip(ends) {
        arcs.push(arc(own)?);
    }
    Some(arcs)
}

/// A vertex's parameters in the rectangle, on any line that it is within reach of.
fn snapped(domain: &Domain<'_>, vertex: &Vertex, is_polar: bool) -> Uv {
    let mut uv = Vector([0, 1].map(|axis| {
        let at = vertex.uv.0[axis];
        match domain.nearest_line(axis, at) {
            Some([line, near]) if (at - near).abs() <= 1.5 * vertex.reach.0[axis] => line,
            _ => domain.cuts[axis].map_or(at, |cut| domain.after(axis, cut, at)),
        }
    }));
    if let Some(pole) = domain.pole_under(uv).filter(|_| !is_polar) {
        let [first, last] = domain.chart.spline.range(pole.axis);
        uv.0[pole.axis] = first.lerp(last, if pole.is_last { 1.0 - 1e-9 } else { 1e-9 });
    }
    uv
}

/// Moves an arc to the rectangle, and its ends to their vertices.
fn placed(domain: &Domain<'_>, mut arc: Arc, mut ends: [Uv; 2]) -> Option<Arc> {
    let Trim {
        path,
        misfit,
        reach,
        is_polar,
        ..
    } = &mut arc.trim;
    for axis in 0..2 {
        let [from, to] = ends.map(|end| end.0[axis]);
        let is_along = from == to
            && domain
                .nearest_line(axis, from)
                .is_some_and(|[line, _]| line == from);
        let bulge = path
            .bulge
            .iter()
            .map(|own| own.0[axis].abs() / 4.0)
            .fold(0.0, f64::max);
        if is_along {
            arc.leaves_line |= bulge > 2.0 * reach.0[axis];
            path.bulge.iter_mut().for_each(|own| own.0[axis] = 0.0);
            misfit.0[axis] += bulge;
            arc.on_seam = arc
                .on_seam
                .or((domain.cuts[axis] == Some(from)).then_some(axis));
        }
        let mut shift = 0.0;
        if let Some([first, last]) = domain.seams(axis) {
            let middle = path.at(0.5).0[axis];
            shift = match is_along {
                true => domain.chart.beside(path.at(0.5), ends[0]).0[axis],
                false => domain.after(axis, first, middle),
            } - middle;
            for (k, end) in ends.iter_mut().enumerate() {
                let wanted = path.ends[k].0[axis] + shift;
                if (wanted - end.0[axis]).abs() > (last - first) / 2.0 {
                    if end.0[axis] != first && !is_polar[k] {
                        return None;
                    }
                    end.0[axis] = if wanted > end.0[axis] { last } else { first };
                }
            }
        }
        let moves = [0, 1].map(|k| (ends[k].0[axis] - path.ends[k].0[axis] - shift).abs());
        // A move changes the whole way evenly, so it stretches a step far less than a ripple does.
        misfit.0[axis] += (moves[0] + moves[1]) / 8.0;
    }
    path.ends = ends;
    Some(arc)
}

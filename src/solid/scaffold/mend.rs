//! Finds the triangles of a layout that would fold, as they are or when they are refined.

use super::arcs::Arc;
use super::domain::Domain;
use super::grid::Grid;
use super::layout::{Layout, Swelling, runs_with};
use super::parts::Path;
use crate::math::{Blend, Bounds, Vector};
use crate::solid::spline::Uv;

/// A side inside a face crosses at most so many cells of its grid.
const MOST_CELLS: f64 = 2.1;

/// The cosine of the most that a triangle may lean from its surface.
const UPRIGHT: f64 = 0.35;

/// A triangle whose sides are nearer than this share of the solid to the surface may lean as it likes.
const HARMLESS: f64 = 2e-5;

/// Edges that leave a vertex together touch, and a fit may tip them over. So a bulge counts for a little less.
const BULGE_SHARE: f64 = 0.9;

/// What would mend a layout.
#[derive(Debug, Default)]
pub(super) struct Remedies {
    pub points: Vec<Uv>,
    /// The arcs to halve.
    pub arcs: Vec<usize>,
}

/// For the triangles that span too much of a curved face, or lean too far from it.
pub(super) fn leaning(domain: &Domain<'_>, layout: &Layout, grid: &Grid) -> Remedies {
    let mut remedies = Remedies::default();
    let mut positions = vec![None; layout.node_count()];
    for triangle in layout.triangles() {
        let links = triangle.adjacent_edges();
        let uv = links.map(|link| link.from().data().uv);
        let cells = uv.map(|uv| grid.cells(uv));
        let crossed = |k: usize| (cells[(k + 1) % 3] - cells[k]).largest();
        let inner = (0..3).filter(|&k| layout.arc_of(links[k]).is_none());
        if let Some(k) = inner
            .filter(|&k| crossed(k) > MOST_CELLS)
            .max_by(|&a, &b| crossed(a).total_cmp(&crossed(b)))
        {
            remedies.points.push(layout.path(links[k]).at(0.5));
            continue;
        }
        let corners = links.map(|link| {
            *positions[link.from().fix().index()]
                .get_or_insert_with(|| layout.position(domain, link.from().data()))
        });
        let flat = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
        let normal = domain.chart.normal((uv[0] + uv[1] + uv[2]) / 3.0);
        if normal.is_none_or(|normal| flat.dot(normal) >= UPRIGHT * flat.length()) {
            continue;
        }
        let sagittas = [0, 1, 2].map(|k| {
            let middle = domain.chart.point(layout.path(links[k]).at(0.5));
            let gap = layout
                .arc_of(links[k])
                .map_or(0.0, |arc| layout.arcs[arc].trim.gap);
            (
                middle.distance_to_segment(corners[k], corners[(k + 1) % 3]) - 2.0 * gap,
                links[k],
            )
        });
        let worst = sagittas.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, link)) =
            worst.filter(|(sagitta, _)| *sagitta > HARMLESS * domain.solid_size)
        {
            match layout.arc_of(link) {
                Some(arc) => remedies.arcs.push(arc),
                None => remedies.points.push(layout.path(link).at(0.5)),
            }
        }
    }
    remedies
        .points
        .sort_by(|a, b| a.0[1].total_cmp(&b.0[1]).then(a.0[0].total_cmp(&b.0[0])));
    remedies.points.dedup();
    remedies
}

/// The arcs that hide some of their triangle from the rest of it.
pub(super) fn overhanging(domain: &Domain<'_>, layout: &Layout) -> Vec<usize> {
    let mut overhanging = Vec::new();
    let is_curved = Vec::from_iter(layout.arcs.iter().map(|arc| arc.is_curved(domain)));
    if !is_curved.contains(&true) {
        return overhanging;
    }
    for links in layout.triangles().map(|triangle| triangle.adjacent_edges()) {
        let arcs = links.map(|link| layout.arc_of(link).filter(|&arc| is_curved[arc]));
        let net = |k: usize| {
            let Path { ends, bulge } = layout.path(links[k]);
            let bulge = bulge.map(|own| own * BULGE_SHARE);
            Path { ends, bulge }.controls()
        };
        for k in (0..3).filter(|&k| arcs[k].is_some()) {
            let others = (0..3).filter(|&other| other != k && arcs[other].is_some());
            let mut seen = others
                .map(net)
                .flat_map(|[_, early, late, _]| [early, late])
                .chain([links[(k + 2) % 3].from().data().uv]);
            let own = net(k);
            let is_hidden = |point: Uv| {
                own.windows(2)
                    .any(|leg| (leg[1] - leg[0]).wedge(point - leg[0]) < 0.0)
            };
            overhanging.extend(arcs[k].filter(|_| seen.any(is_hidden)));
        }
    }
    overhanging
}

/// The arcs that may have a whole loop between them and their chords, which is then inside out.
pub(super) fn engulfing(domain: &Domain<'_>, layout: &Layout) -> Vec<usize> {
    let links = layout
        .triangles()
        .flat_map(|triangle| triangle.adjacent_edges());
    let mut sides: [Vec<Uv>; 2] = Default::default();
    for link in links {
        if let Some(arc) = layout.arc_of(link).map(|arc| &layout.arcs[arc]) {
            sides[usize::from(runs_with(link, arc) == arc.is_clockwise)]
                .push(arc.trim.path.ends[0]);
        }
    }
    // A loop in the sliver beside a hole can have the greater number of arcs.
    if sides.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    let holds_one = |arc: &Arc| {
        let Path { ends, .. } = arc.trim.path;
        let net = arc.trim.path.controls();
        let (bounds, side) = (Bounds::around(net.map(|uv| uv.0)), |uv: Uv| {
            (ends[1] - ends[0]).wedge(uv - ends[0])
        });
        let [low, high] =
            [f64::min, f64::max].map(|pick| net.map(side).into_iter().fold(0.0, pick));
        let is_held = |uv: &Uv| {
            !ends.contains(uv) && bounds.contains(uv.0) && low < side(*uv) && side(*uv) < high
        };
        arc.is_curved(domain)
            && sides
                .iter()
                .any(|own| own.iter().step_by(own.len().div_ceil(256)).any(is_held))
    };
    (0..layout.arcs.len())
        .filter(|&arc| holds_one(&layout.arcs[arc]))
        .collect()
}

/// Moves the ends of tangled arcs out of the face, by `factor` times what is known of them.
///
/// Edges may cross where a face is thinner than the model's gap. Triangles are then chosen as if it
/// were wider. Their corners stay where they are.
pub(super) fn swell(
    domain: &Domain<'_>,
    arcs: &[Arc],
    tangled: &[usize],
    factor: f64,
    swelling: &mut Swelling,
) {
    let ends = tangled.iter().flat_map(|&arc| arcs[arc].trim.path.ends);
    let mut moves = Swelling::from_iter(ends.map(|end| (end.bits(), Uv::ZERO)));
    let gap = tangled
        .iter()
        .map(|&arc| arcs[arc].trim.gap)
        .fold(1e-7 * domain.size, f64::max);
    for Arc {
        trim, is_clockwise, ..
    } in arcs
    {
        let chord = (trim.path.ends[1] - trim.path.ends[0])
            .0
            .combine(trim.speeds.0, |a, b| a * b);
        let outward = Vector(chord).unit_or_zero().left() * if *is_clockwise { 1.0 } else { -1.0 };
        for end in trim.path.ends {
            let is_free = |axis: usize| {
                domain.pole_under(end).is_none_or(|pole| pole.axis != axis)
                    && domain
                        .nearest_line(axis, end.0[axis])
                        .is_none_or(|[_, at]| at != end.0[axis])
            };
            let step = [0, 1].map(|axis| match is_free(axis) && trim.speeds.0[axis] > 0.0 {
                true => outward.0[axis] * factor * gap / trim.speeds.0[axis],
                false => 0.0,
            });
            moves
                .entry(end.bits())
                .and_modify(|sum| *sum = *sum + Vector(step));
        }
    }
    swelling.extend(moves);
}

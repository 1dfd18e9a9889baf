//! The edges in space along loops of parameters. Each comes with its path, a curve of `(u, v, 0)`.

use super::edge::Edge;
use super::spline::{Spline, Uv, motion};
use crate::curve::Chain;
use crate::math::{Blend, Bounds, Vector, padded};
use crate::patch::Control;
use crate::{Error, Result};

/// A loop may leave the domain by this share of it, as rounded ones do.
const OVERHANG: f64 = 1e-3;

/// Ends that are nearer than this share of a loop's size are one point.
const SHUT: f64 = 1e-6;

/// The samples of each span in which its area and its crossings are found.
const SAMPLES: usize = 16;

/// The four borders of a surface, each with whether it runs clockwise.
pub(super) fn borders(surface: &Spline) -> [(Edge, Spline, bool); 4] {
    [(0, false), (1, true), (0, true), (1, false)].map(|(axis, is_last)| {
        let control = |along: f64| {
            let mut point = [0.0; 3];
            (point[axis], point[1 - axis]) = (along, surface.range(1 - axis)[usize::from(is_last)]);
            Control { point, weight: 1.0 }
        };
        let range = surface.range(axis);
        let path = Spline::curve(1, range.to_vec(), range.map(control).to_vec());
        (
            Edge::along(surface.border(axis, is_last)),
            path,
            is_last == (axis == 0),
        )
    })
}

/// An edge from each corner of a loop to the next, and whether the loop runs clockwise.
pub(super) fn along(surface: &Spline, path: &Chain<2>) -> Result<(Vec<(Edge, Spline)>, bool)> {
    let path = closed(path)?;
    let points = Vec::from_iter(samples(&path).map(|t| uv(&path, t)));
    let region = Bounds::around(points.iter().map(|point| point.0));
    for axis in 0..2 {
        let ([first, last], [low, high]) =
            (surface.range(axis), [region.min[axis], region.max[axis]]);
        if (first - low).max(high - last) > OVERHANG * (last - first) {
            let name = ["u", "v"][axis];
            let reason = format!(
                "its {name} runs from {low} to {high}, outside the surface's {first} to {last}"
            );
            return Err(Error::invalid("trimming loop", reason));
        }
    }
    let area: f64 = (points
        .windows(2)
        .map(|pair| (pair[0] - points[0]).wedge(pair[1] - points[0])))
    .sum();
    let size = Bounds::around(points.iter().map(|&at| surface.point(at).0)).diagonal();
    let creases = [0, 1].map(|axis| {
        let kinks = surface.kinks(axis, false).into_iter();
        Vec::from_iter(kinks.filter(|kink| kink.is_crease).map(|kink| kink.at))
    });

    let kinks = path
        .kinks(0, false)
        .into_iter()
        .filter(|kink| kink.is_crease);
    let [first, last] = path.range(0);
    let corners = Vec::from_iter(
        [first]
            .into_iter()
            .chain(kinks.map(|kink| kink.at))
            .chain([last]),
    );
    let runs = corners
        .windows(2)
        .map(|pair| path.between([pair[0], pair[1]]));
    let edges = runs.filter(|run| run.bounds().diagonal() > 0.0).map(|run| {
        let jet = |t| {
            let [du, dv, _] = run.jet_at(t).partials[0].0;
            let jet = surface.jet(uv(&run, t));
            [jet.point, motion(jet.partials, Vector([du, dv]))]
        };
        let (curve, flaw) = Spline::following(&joints(&run, &creases), jet, size)?;
        let vertices = run
            .ends()
            .map(|end| surface.point(Vector(padded(&end.0[..2]))));
        Ok((
            Edge {
                curve,
                vertices,
                flaw,
            },
            run,
        ))
    });
    Ok((edges.collect::<Result<_>>()?, area < 0.0))
}

fn closed(path: &Chain<2>) -> Result<Spline> {
    let gap = (Vector(path.start()) - Vector(path.end())).length();
    let is_shut = gap <= SHUT * path.control_bounds().diagonal();
    let path = if is_shut {
        path.clone()
    } else {
        path.clone().close()
    };
    let (mut spline, _) =
        Spline::from_chain(&path.affine([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [0.0; 3])?)?;
    let (start, last) = (spline.controls[0].point, spline.controls.len() - 1);
    spline.controls[last].point = start;
    Ok(spline)
}

fn uv(path: &Spline, t: f64) -> Uv {
    Vector(padded(&path.point_at(t).0[..2]))
}

fn samples(path: &Spline) -> impl Iterator<Item = f64> {
    let inner = |span: &[f64]| {
        let [from, to] = [span[0], span[1]];
        (0..SAMPLES).map(move |i| from.lerp(to, i as f64 / SAMPLES as f64))
    };
    path.breaks[0]
        .windows(2)
        .flat_map(inner)
        .chain([path.range(0)[1]])
}

/// The path's own breaks, and where it crosses a crease of the surface.
fn joints(path: &Spline, creases: &[Vec<f64>; 2]) -> Vec<f64> {
    let (mut joints, samples) = (path.breaks[0].clone(), Vec::from_iter(samples(path)));
    for (axis, creases) in creases
        .iter()
        .enumerate()
        .filter(|(_, own)| !own.is_empty())
    {
        let block = |t: f64| creases.partition_point(|&at| at <= uv(path, t).0[axis]);
        for pair in samples.windows(2) {
            let [before, after] = [pair[0], pair[1]].map(block);
            for line in before.min(after)..before.max(after) {
                let (mut low, mut high) = (pair[0], pair[1]);
                for _ in 0..52 {
                    let middle = f64::midpoint(low, high);
                    *(if (block(middle) > line) == (before > line) {
                        &mut low
                    } else {
                        &mut high
                    }) = middle;
                }
                joints.push(high);
            }
        }
    }
    let [first, last] = path.range(0);
    joints.sort_by(f64::total_cmp);
    joints.dedup_by(|next, kept| *next - *kept < 1e-9 * (last - first));
    joints.truncate(joints.len().max(2) - 1);
    joints.push(last);
    joints
}

//! The `trim` and `hole` statements of a surface.

use crate::curve::{Bezier, Chain};
use crate::formats::fields::number;
use crate::formats::limits::Budget;
use crate::formats::malformed;
use crate::math::{Bounds, Vector};
use crate::patch::NurbsSurface;
use crate::solid::Face;
use crate::{Place, Result};

use super::element::referenced;

/// Curves that miss each other by less than this share of their size are made to meet. A line joins others.
const SHUT: f64 = 1e-4;

pub(super) struct Loop {
    is_hole: bool,
    path: Chain<2>,
    line: usize,
}

impl Loop {
    /// From fields in threes: where a `curv2` is entered and left, and its index.
    pub fn parse(
        is_hole: bool,
        fields: &[&str],
        curves: &[Chain<2>],
        line: usize,
        budget: &mut Budget,
    ) -> Result<Self> {
        if fields.is_empty() || !fields.len().is_multiple_of(3) {
            return Err(malformed(format!(
                "expected two parameters and a `curv2` for each part of the loop, found {} numbers",
                fields.len()
            )));
        }
        let mut parts = Vec::new();
        for part in fields.chunks(3) {
            let curve = referenced(part[2], curves, ["`curv2`", "such curves"])?;
            // A trimmed surface takes some tens of cubics to follow each segment.
            budget.spend_elements(curve.segments().len(), 64)?;
            let (first, last) = curve.domain().into_inner();
            let [from, to] = [number(part[0])?, number(part[1])?].map(|t| t.clamp(first, last));
            parts.push(curve.subinterval(from, to)?);
        }
        let size = parts
            .iter()
            .map(Chain::control_bounds)
            .fold(Bounds::EMPTY, Bounds::union)
            .diagonal();
        let (mut segments, mut breaks) = (Vec::<Bezier<2>>::new(), vec![0.0]);
        let mut push = |segment, width: f64| {
            breaks.push(breaks[breaks.len() - 1] + width);
            segments.push(segment);
        };
        let mut end = parts[parts.len() - 1].end();
        for part in &parts {
            let (first, last) = part.domain().into_inner();
            if (Vector(end) - Vector(part.start())).length() > SHUT * size {
                push(Bezier::new([end, part.start()])?, 1.0);
                end = part.start();
            }
            let joints = Vec::from_iter(part.breaks());
            for (own, span) in part.segments().iter().zip(joints.windows(2)) {
                let moved = if own.start() == end {
                    own.clone()
                } else {
                    own.with_point(0, end)?.with_ends(end, own.end())
                };
                push(moved, (span[1] - span[0]) / (last - first));
                end = own.end();
            }
        }
        let path = Chain::new(segments)?.with_breaks(breaks)?;
        Ok(Self {
            is_hole,
            path,
            line,
        })
    }
}

/// A face for each `trim`, with the holes that follow it. Holes before any are in the `whole` one.
pub(super) fn faces(
    surface: &NurbsSurface,
    whole: impl Fn() -> Face,
    loops: &[Loop],
) -> Result<Vec<Face>> {
    let mut faces = Vec::<Face>::new();
    for Loop {
        is_hole,
        path,
        line,
    } in loops
    {
        let face = match is_hole {
            true => faces.pop().unwrap_or_else(&whole).with_hole(path),
            false => Face::trimmed(surface, path),
        };
        faces.push(face.map_err(|error| error.at(Place::Line(*line)))?);
    }
    Ok(faces)
}

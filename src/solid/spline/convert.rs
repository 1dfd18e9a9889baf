//! Splines from the public kinds of curve and surface, and from parts of each other.

use super::nets::Spline;
use crate::curve::control::{Controls, evaluate, restrict};
use crate::curve::{Bezier, Chain};
use crate::math::{Blend, Vector};
use crate::patch::{Control, MAX_DEGREE, NurbsSurface, Patch};
use crate::{Error, Result};

/// How closely cubics follow a curve that has no exact form here, as a share of its size.
const ACCURACY: f64 = 1e-7;
const MOST_HALVINGS: u32 = 16;
const MOST_CUBICS: usize = 1 << 16;

impl Spline {
    pub fn from_surface(surface: &NurbsSurface) -> Self {
        let patches = surface.to_patches();
        Self {
            degree: patches[0].degree(),
            breaks: surface.breaks(),
            controls: patches.iter().flat_map(Patch::controls).collect(),
        }
    }

    pub fn from_patch(patch: &Patch) -> Self {
        Self {
            degree: patch.degree(),
            breaks: [vec![0.0, 1.0], vec![0.0, 1.0]],
            controls: patch.to_tensor().controls().collect(),
        }
    }

    pub fn curve(degree: usize, breaks: Vec<f64>, controls: Vec<Control<3>>) -> Self {
        Self {
            degree: [degree, 0],
            breaks: [breaks, vec![0.0, 1.0]],
            controls,
        }
    }

    /// With how far it is from the chain: nothing, unless the degree is too high for a patch.
    pub fn from_chain(chain: &Chain<3>) -> Result<(Self, f64)> {
        let (segments, joints) = (chain.segments(), Vec::from_iter(chain.breaks()));
        let degree = segments.iter().map(Bezier::degree).fold(1, usize::max);
        if degree > MAX_DEGREE {
            let jet = |t| [chain.point(t), chain.derivative(t)].map(Vector);
            return Self::following(&joints, jet, chain.control_bounds().diagonal());
        }
        let (mut breaks, mut controls) = (vec![joints[0]], Vec::new());
        for (segment, joints) in segments.iter().zip(joints.windows(2)) {
            for (range, piece) in segment
                .elevated(degree - segment.degree())?
                .positive_pieces()
            {
                let end = joints[0].lerp(joints[1], *range.end());
                if end > breaks[breaks.len() - 1] {
                    breaks.push(end);
                    let pairs = piece.points().zip(piece.weights());
                    controls.extend(pairs.map(|(point, weight)| Control { point, weight }));
                }
            }
        }
        Ok((Self::curve(degree, breaks, controls), 0.0))
    }

    /// Hermite's cubics along a curve of this size that is smooth between its `joints`, and the
    /// farthest that samples find them from it. `jet` gives a point and a derivative.
    pub fn following(
        joints: &[f64],
        jet: impl Fn(f64) -> [Vector; 2],
        size: f64,
    ) -> Result<(Self, f64)> {
        let (mut breaks, mut controls, mut worst) = (vec![joints[0]], Vec::new(), 0f64);
        let spans = joints.windows(2).rev().map(|span| (span[0], span[1], 0));
        let mut pending = Vec::from_iter(spans);
        while let Some((from, to, depth)) = pending.pop() {
            let [start, end] = [from, to].map(|t| jet(t)[0]);
            // A joint has two derivatives, of which the one inside counts.
            let [leaving, arriving] = [1e-10, 1.0 - 1e-10]
                .map(|share| jet(from.lerp(to, share))[1] * ((to - from) / 3.0));
            let net = [start, start + leaving, end - arriving, end].map(|point| point.0);
            let miss =
                |share| (Vector(evaluate(&net, share)) - jet(from.lerp(to, share))[0]).length();
            let error = [0.21, 0.5, 0.77].map(miss).into_iter().fold(0.0, f64::max);
            let (middle, rounding) = (f64::midpoint(from, to), 1e-14 * start.largest());
            if error > ACCURACY * size + rounding
                && depth < MOST_HALVINGS
                && from < middle
                && middle < to
            {
                pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
                continue;
            }
            if !net.as_flattened().iter().all(|value| value.is_finite()) {
                return Err(Error::not_finite("a point of an edge"));
            }
            worst = worst.max(error);
            breaks.push(to);
            controls.extend(net.map(|point| Control { point, weight: 1.0 }));
            if breaks.len() > MOST_CUBICS + joints.len() {
                return Err(Error::limit(
                    "the number of cubics that follow an edge",
                    MOST_CUBICS as u64,
                ));
            }
        }
        Ok((Self::curve(3, breaks, controls), worst))
    }

    pub fn to_chain(&self) -> Result<Chain<3>> {
        let mut start = self.ends()[0].0;
        let segments = self.nets().map(|net| {
            let points = net.iter().map(|control| control.point);
            let segment = Bezier::rational(points, net.iter().map(|control| control.weight))?;
            let end = segment.end();
            Ok(segment.with_ends(std::mem::replace(&mut start, end), end))
        });
        Chain::new(segments.collect::<Result<Vec<_>>>()?)?.with_breaks(self.breaks[0].clone())
    }

    /// The curve along an axis, at the first or the last parameter of the other.
    pub fn border(&self, axis: usize, is_last: bool) -> Self {
        let other = 1 - axis;
        let [row, across] =
            [self.spans(other) - 1, self.degree[other]].map(|k| k * usize::from(is_last));
        let (count, width) = (self.degree[axis] + 1, self.degree[0] + 1);
        let mut controls = Vec::with_capacity(self.spans(axis) * count);
        for span in 0..self.spans(axis) {
            match axis {
                0 => controls.extend(&self.net([span, row])[across * width..][..count]),
                _ => controls.extend(self.net([row, span])[across..].iter().step_by(width)),
            }
        }
        Self::curve(self.degree[axis], self.breaks[axis].clone(), controls)
    }

    /// The part of a curve between two parameters.
    pub fn between(&self, range: [f64; 2]) -> Self {
        self.restricted([range, [0.0, 1.0]])
    }

    /// The part over a rectangle, with the same parameters. Past its domain a spline repeats.
    pub fn restricted(&self, ranges: [[f64; 2]; 2]) -> Self {
        let [columns, rows] = [0, 1].map(|axis| self.pieces(axis, ranges[axis]));
        let [width, height] = self.degree.map(|degree| degree + 1);
        let mut controls = Vec::with_capacity(rows.len() * columns.len() * width * height);
        for row in &rows {
            for column in &columns {
                let start = controls.len();
                controls.extend(self.net([column.span, row.span]));
                let net = &mut controls[start..];
                (0..height).for_each(|j| column.restrict(&mut net[j * width..][..width], 1));
                (0..width).for_each(|i| row.restrict(&mut net[i..], width));
            }
        }
        let breaks = [(columns, 0), (rows, 1)].map(|(pieces, axis)| {
            let ends = pieces.into_iter().map(|piece| piece.end);
            [ranges[axis][0]].into_iter().chain(ends).collect()
        });
        Self {
            degree: self.degree,
            breaks,
            controls,
        }
    }

    /// The spans that a range crosses. It must not be empty.
    fn pieces(&self, axis: usize, [from, to]: [f64; 2]) -> Vec<Piece> {
        let [first, last] = self.range(axis);
        let turn = ((from - first) / (last - first)).floor();
        let (mut pieces, mut start) = (Vec::new(), from);
        for shift in [turn, turn + 1.0].map(|turns| turns * (last - first)) {
            for span in self.span_at(axis, start - shift)..self.spans(axis) {
                let [low, high] = self.span(axis, span).map(|at| at + shift);
                // A sliver of a span at either end would bend as its rounding does.
                let crumb = 1e-6 * (high - low).min(to - from);
                let end = if high > to - crumb { to } else { high };
                if end > start + crumb {
                    let shares = [start, end].map(|at| ((at - low) / (high - low)).clamp(0.0, 1.0));
                    pieces.push(Piece { span, shares, end });
                    start = end;
                }
                if start == to {
                    return pieces;
                }
            }
        }
        pieces
    }
}

struct Piece {
    span: usize,
    shares: [f64; 2],
    end: f64,
}

impl Piece {
    /// Restricts the curve whose controls are `stride` apart.
    fn restrict(&self, net: &mut [Control<3>], stride: usize) {
        if self.shares != [0.0, 1.0] {
            let line = Controls::from_iter(net.iter().step_by(stride).copied());
            let part = restrict(&line, self.shares[0], self.shares[1]);
            (net.iter_mut().step_by(stride).zip(part)).for_each(|(old, new)| *old = new);
        }
    }
}

//! A chain cut into pieces that are nearly straight.

use crate::curve::control::{Controls, Weighted, evaluate, project, restrict, split};
use crate::curve::roots::monotone_cuts;
use crate::curve::{Bezier, Bounds, Chain};
use crate::math::{Blend, distance, dot, in_frame, largest, unit};
use crate::{Error, Place, Result};

/// The most that a tangent may lean from its piece's chord. Any two pieces are then graphs over
/// the bisector of their chords, with slopes under 2.
const MAX_SLOPE: f64 = 0.25;
/// Evens out speed, so that a piece's own parameter resolves all of it.
const WEIGHT_RATIO: f64 = 4.0;
/// Real curves need a few hundred halvings at most, and the most extreme weights a few thousand.
const MAX_HALVINGS: usize = 10_000;
/// Each degree lets a curve turn by about half a turn more. Far more pieces mean that they are noise.
const PIECES_PER_DEGREE: usize = 40;
/// Leaves room to take differences and multiply them by the degree.
const MAX_COORDINATE: f64 = 1e300;

pub(super) struct Piece {
    pub segment: usize,
    /// The segment's `t` at either end.
    range: [f64; 2],
    /// The `t` to report at either end, which passes over neighbours too small to keep.
    reported: [f64; 2],
    /// The first and last piece of the run in which the segment does not turn back.
    pub branch: [usize; 2],
    pub origin: [f64; 2],
    /// Relative to `origin`, with positive weights.
    pub controls: Controls<Weighted<2>>,
    pub direction: [f64; 2],
    /// The largest angle between a tangent and `direction`.
    pub spread: f64,
    /// How far rounding, in the input or here, may have moved the piece.
    pub blur: f64,
}

impl Piece {
    pub fn hull(&self) -> impl Iterator<Item = [f64; 2]> {
        self.controls.iter().copied().map(project)
    }

    pub fn bounds(&self) -> Bounds<2> {
        Bounds::around(self.hull().map(|point| point.plus(self.origin))).grown(2.0 * self.blur)
    }

    pub fn point_from(&self, base: [f64; 2], t: f64) -> [f64; 2] {
        self.origin
            .minus(base)
            .plus(project(evaluate(&self.controls, t)))
    }
}

/// A place on a trace. One number for a whole chain would be too coarse.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Spot {
    pub piece: usize,
    pub t: f64,
}

impl Spot {
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.piece
            .cmp(&other.piece)
            .then(self.t.total_cmp(&other.t))
    }

    /// The spot a fraction of the way to `other`.
    pub fn towards(self, other: Self, fraction: f64) -> Self {
        let first = self.piece.min(other.piece);
        let [from, to] = [self, other].map(|spot| (spot.piece - first) as f64 + spot.t);
        let place = from.lerp(to, fraction);
        let whole = (place as usize).min(self.piece.abs_diff(other.piece));
        Self {
            piece: first + whole,
            t: place - whole as f64,
        }
    }
}

/// Irrational, so that no regular pattern of crossings falls on all of them.
pub(super) const PROBES: [f64; 3] = [0.481_211_825, 0.173_205_081, 0.824_621_125];

pub(super) struct Trace<'a> {
    pub chain: &'a Chain<2>,
    /// Never empty. Parts smaller than rounding are left out.
    pub pieces: Vec<Piece>,
}

impl<'a> Trace<'a> {
    pub fn new(chain: &'a Chain<2>) -> Result<Self> {
        let mut trace = Self {
            chain,
            pieces: Vec::new(),
        };
        for index in 0..chain.segments().len() {
            trace
                .add_segment(index)
                .map_err(|error| match chain.segments() {
                    [_] => error,
                    _ => error.at(Place::Curve(index)),
                })?;
        }
        if trace.pieces.is_empty() {
            trace.pieces.push(Piece {
                segment: 0,
                range: [0.0; 2],
                reported: [0.0; 2],
                branch: [0; 2],
                origin: chain.start(),
                controls: Controls::from_elem(([0.0; 2], 1.0), 1),
                direction: [1.0, 0.0],
                spread: 0.0,
                blur: 2.0 * f64::EPSILON * largest(chain.start()),
            });
        }
        let mut first = 0;
        let goes_on =
            |a: &Piece, b: &Piece| a.segment == b.segment && dot(a.direction, b.direction) > 0.0;
        for run in trace.pieces.chunk_by_mut(goes_on) {
            let branch = [first, first + run.len() - 1];
            run.iter_mut().for_each(|piece| piece.branch = branch);
            first += run.len();
        }
        Ok(trace)
    }

    fn add_segment(&mut self, segment: usize) -> Result<()> {
        let curve = &self.chain.segments()[segment];
        let (origin, local) = (curve.start(), curve.local_controls());
        let cuts = monotone_cuts(&local);
        let blur = blur(curve, &local, &cuts)?;
        let slack = blur / 4.0;
        let first_of_segment = self.pieces.len();
        let mut halvings = 0;
        for cut in cuts.windows(2) {
            let first_of_cut = self.pieces.len();
            let mut pending = vec![([cut[0], cut[1]], restrict(&local, cut[0], cut[1]))];
            while let Some((range, controls)) = pending.pop() {
                let reached = match self.pieces.last() {
                    Some(piece) => piece.point_from(origin, 1.0),
                    None => self.chain.start().minus(origin),
                };
                if controls
                    .iter()
                    .all(|&c| c.1 > 0.0 && distance(project(c), reached) <= slack)
                {
                    continue;
                }
                if let Some((direction, spread)) = cone(&controls, slack) {
                    let (reported, branch) = (range, [0; 2]);
                    self.pieces.push(Piece {
                        segment,
                        range,
                        reported,
                        branch,
                        origin,
                        controls,
                        direction,
                        spread,
                        blur,
                    });
                    continue;
                }
                halvings += 1;
                let kept = self.pieces.len() - first_of_segment;
                if halvings > MAX_HALVINGS || kept > PIECES_PER_DEGREE * (curve.degree() + 8) {
                    let what =
                        "cutting a curve with such extreme weights into straight pieces".to_owned();
                    return Err(Error::NoConvergence { what });
                }
                let middle = range[0].midpoint(range[1]);
                let (before, after) = split(&controls, 0.5);
                pending.extend([([middle, range[1]], after), ([range[0], middle], before)]);
            }
            report_ends(&mut self.pieces[first_of_cut..], [cut[0], cut[1]]);
        }
        report_ends(&mut self.pieces[first_of_segment..], [0.0, 1.0]);
        Ok(())
    }

    pub fn ends(&self) -> [Spot; 2] {
        run_ends([0, self.pieces.len() - 1])
    }

    pub fn branch_ends(&self, spot: Spot) -> [Spot; 2] {
        run_ends(self.pieces[spot.piece].branch)
    }

    pub fn point_from(&self, base: [f64; 2], spot: Spot) -> [f64; 2] {
        self.pieces[spot.piece].point_from(base, spot.t)
    }

    /// Whether the chain stays within `radius` of where it is at `from` all the way to `to`.
    pub fn stays(&self, from: Spot, to: Spot, radius: f64) -> bool {
        let base = self.pieces[from.piece].origin;
        let here = self.point_from(base, from);
        let near = |spot| distance(self.point_from(base, spot), here) <= radius;
        let joints = from.piece.min(to.piece)..from.piece.max(to.piece);
        near(to) && joints.into_iter().all(|piece| near(Spot { piece, t: 1.0 }))
    }

    /// The segment, and its own `t`.
    pub fn on_segment(&self, spot: Spot) -> (usize, f64) {
        let piece = &self.pieces[spot.piece];
        let t = match spot.t {
            0.0 => piece.reported[0],
            1.0 => piece.reported[1],
            t => piece.range[0].lerp(piece.range[1], t),
        };
        (piece.segment, t)
    }

    /// The inverse of [`Trace::on_segment`].
    pub fn spot(&self, segment: usize, t: f64) -> Spot {
        let before = |piece: &Piece| (piece.segment, piece.reported[1]) < (segment, t);
        let piece = self
            .pieces
            .partition_point(before)
            .min(self.pieces.len() - 1);
        let [from, to] = self.pieces[piece].range;
        let t = if to > from {
            ((t - from) / (to - from)).clamp(0.0, 1.0)
        } else {
            0.0
        };
        Spot { piece, t }
    }
}

fn run_ends([first, last]: [usize; 2]) -> [Spot; 2] {
    [
        Spot {
            piece: first,
            t: 0.0,
        },
        Spot {
            piece: last,
            t: 1.0,
        },
    ]
}

fn report_ends(pieces: &mut [Piece], [from, to]: [f64; 2]) {
    if let Some(last) = pieces.len().checked_sub(1) {
        pieces[0].reported[0] = from;
        pieces[last].reported[1] = to;
    }
}

/// A few roundings of the curve's position, and more of its size, which we compute with.
fn blur(curve: &Bezier<2>, local: &[Weighted<2>], cuts: &[f64]) -> Result<f64> {
    let position = largest(curve.start());
    let scale = if curve.is_rational() {
        // Weights of both signs cancel, which magnifies rounding; a tiny weight shrinks it.
        let magnitudes: Controls<_> = local.iter().map(|control| control.abs()).collect();
        let at = |t: f64| {
            let (here, (size, weight)) = (evaluate(local, t), evaluate(&magnitudes, t));
            (position * weight + 2.0 * (largest(size) + largest(project(here)) * weight)) / here.1
        };
        cuts.iter()
            .chain(&PROBES)
            .map(|&t| at(t))
            .fold(0.0, f64::max)
    } else {
        position
            + 3.0
                * local
                    .iter()
                    .map(|control| largest(control.0))
                    .fold(0.0, f64::max)
    };
    if scale > MAX_COORDINATE {
        return Err(Error::invalid(
            "curve",
            "its coordinates are too large to intersect",
        ));
    }
    Ok((f64::EPSILON * (2.0 + (curve.degree() as f64).sqrt()) * scale).max(f64::MIN_POSITIVE))
}

/// The chord's direction and the tangents' spread about it, if the piece is nearly straight.
/// With positive weights every tangent is a positive blend of the control polygon's legs.
fn cone(controls: &[Weighted<2>], slack: f64) -> Option<([f64; 2], f64)> {
    let heaviest = controls.iter().fold(0.0, |most, c| c.1.max(most));
    if !controls
        .iter()
        .all(|c| c.1 > 0.0 && c.1 * WEIGHT_RATIO >= heaviest)
    {
        return None;
    }
    let points: Controls<_> = controls.iter().copied().map(project).collect();
    let direction = unit(points[points.len() - 1].minus(points[0])).unwrap_or([1.0, 0.0]);
    if points
        .iter()
        .all(|&point| distance(point, points[0]) <= slack)
    {
        return Some((direction, 0.0));
    }
    // A leg no longer than rounding may point anywhere.
    let slack = slack * (4.0 / points.len() as f64).min(1.0);
    let mut slope = 0.0_f64;
    for leg in points.windows(2) {
        let [along, across] = in_frame(direction, leg[1].minus(leg[0]));
        let across = across.abs() - slack;
        if along < -slack || across > MAX_SLOPE * along.max(0.0) {
            return None;
        }
        if across > 0.0 {
            slope = slope.max(across / along);
        }
    }
    Some((direction, slope.atan()))
}

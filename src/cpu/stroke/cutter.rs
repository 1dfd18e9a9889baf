//! Cuts a curve into pieces that pass, and writes their ribs.
//!
//! Cuts are only proposed, from the curve's bend, and each piece is then judged. One that fails is
//! cut again in the same way.

use std::f64::consts::PI;

use fearless_simd::{Level, dispatch, prelude::*};

use super::lanes::{LANES, Lanes, Pair};
use super::pieces::{Leeway, Piece, Verdict, judge, length_of};
use super::side::{Bend, Nib};
use crate::Result;
use crate::math::Vector;
use crate::tessellate::stroke::{Station, StrokeMesh, band};

/// The places at which a range's bend is sampled, and the most pieces that those can tell apart.
const SAMPLES: usize = 2 * LANES;
const MOST_AT_ONCE: usize = 32;

/// A few more pieces than the samples call for, since one that fails becomes two.
const CAUTION: f64 = 1.06;

/// A piece turns by at most about this angle, so that its ribs do not lean too far.
const MOST_TURN: f64 = 1.2;

/// Beyond these, halving takes over.
const SHORTEST_STEP: f64 = 1e-9;
const MOST_PIECES: usize = 1 << 20;

pub(super) struct Cutter {
    level: Level,
    /// Those of the last curve, in order. None is too long.
    pub pieces: Vec<Piece>,
    /// Pieces that follow one that is too long, last first.
    waiting: Vec<Piece>,
}

impl Default for Cutter {
    fn default() -> Self {
        Self {
            level: Level::new(),
            pieces: Vec::new(),
            waiting: Vec::new(),
        }
    }
}

impl Cutter {
    pub fn take_line(&mut self, end: &Station, length: f64, nib: &Nib) {
        self.pieces.clear();
        self.pieces.push(Piece {
            verdict: Verdict::Band,
            range: [0.0, 1.0],
            at: end.at,
            tangent: end.tangent,
            length,
            leeway: Leeway {
                room: 0.5 * length,
                slant: 0.0,
                spare: nib.allowed,
            },
        });
    }

    pub fn cut(&mut self, bend: &Bend, nib: &Nib, [start, end]: [&Station; 2]) {
        let (range, ends) = ([start.t, end.t], [start.at, end.at]);
        self.pieces.clear();
        dispatch!(self.level, simd => self.refine(simd, (bend, nib), ends, range));
        for piece in &mut self.pieces {
            if piece.length.is_nan() {
                piece.length = dispatch!(self.level, simd => length_of(simd, bend, piece.range));
            }
        }
        if let Some(last) = self.pieces.last_mut() {
            (last.at, last.tangent) = (end.at, end.tangent);
        }
    }

    #[inline(always)]
    fn refine<S: Simd>(
        &mut self,
        simd: S,
        (bend, nib): (&Bend, &Nib),
        ends: [Vector<2>; 2],
        whole: [f64; 2],
    ) {
        let (mut range, mut fewest) = (whole, 1);
        loop {
            let mut cuts = [range[1]; MOST_AT_ONCE + 1];
            let count = propose(densities(simd, bend, nib, range), fewest, range, &mut cuts);
            let judged = self.pieces.len();
            for (first, cuts) in cuts
                .windows(LANES + 1)
                .enumerate()
                .take(count)
                .step_by(LANES)
            {
                let cuts = [cuts[0], cuts[1], cuts[2], cuts[3], cuts[4]];
                self.pieces.extend(judge(simd, (bend, nib), ends, &cuts));
                self.pieces.truncate(judged + count.min(first + LANES));
            }
            let Some(failed) = self.next_failure(judged) else {
                return;
            };
            (range, fewest) = (failed, 2);
        }
    }

    /// Keeps the pieces up to the first that must be cut again, and gives that one's range.
    fn next_failure(&mut self, judged: usize) -> Option<[f64; 2]> {
        let fails = |piece: &Piece| piece.verdict == Verdict::TooLong;
        if let Some(offset) = self.pieces[judged..].iter().position(fails) {
            self.waiting
                .extend(self.pieces.drain(judged + offset..).rev());
        }
        while let Some(mut piece) = self.waiting.pop() {
            if fails(&piece) {
                let [from, to] = piece.range;
                if to - from > SHORTEST_STEP && self.pieces.len() < MOST_PIECES {
                    return Some(piece.range);
                }
                piece.verdict = Verdict::Hard;
            }
            self.pieces.push(piece);
        }
        None
    }

    /// Goes on from the rib at `start`, which is written already, and gives the last station. That
    /// is `end` if there is one. `halve` writes each run of hard pieces.
    #[inline]
    pub fn write(
        &self,
        mesh: &mut StrokeMesh,
        start: Station,
        end: Option<&Station>,
        halve: impl Fn(&mut StrokeMesh, [&Station; 2]) -> Result<()>,
    ) -> Result<Station> {
        let (mut a, mut b) = (start, start);
        for (index, piece) in self.pieces.iter().enumerate() {
            b.move_to(piece.range[1], piece.at, piece.tangent);
            b.distance += piece.length;
            let next = self.pieces.get(index + 1);
            if let (None, Some(end)) = (next, end) {
                b = *end;
            }
            match piece.verdict {
                Verdict::Band => mesh.rib(&b),
                Verdict::Crossed => band(mesh, &a, &b),
                _ if next.is_some_and(|next| next.verdict == Verdict::Hard) => continue,
                _ => halve(mesh, [&a, &b])?,
            }
            a.move_to(b.t, b.at, b.tangent);
            a.distance = b.distance;
        }
        Ok(b)
    }
}

/// About how many pieces each of some equal parts of a range needs.
///
/// A piece that runs `s` and turns by `θ` sags by `s θ / 8`, and its band loses `r θ² / 8` of width.
#[inline(always)]
fn densities<S: Simd>(simd: S, bend: &Bend, nib: &Nib, [from, to]: [f64; 2]) -> [f64; SAMPLES] {
    let step = (to - from) / SAMPLES as f64;
    let mut densities = [0.0; SAMPLES];
    for (index, part) in densities.chunks_exact_mut(LANES).enumerate() {
        let places = Lanes::from_slice(simd, &[0.5, 1.5, 2.5, 3.5]) + (index * LANES) as f64;
        let t = places.mul_add(step, from);
        let (heading, rest) = (bend.heading(t), -t + 1.0);
        let change = Pair::blend(&bend.headings, [-rest, rest - t, t]);
        let turn = heading.wedge(change).abs() * (2.0 * step) / heading.dot(heading).max(1e-200);
        let turn = turn.min(PI);
        let error = turn * turn.mul_add(nib.station.radius, bend.speed(t) * step);
        let needed = (error * (0.125 / nib.allowed)).sqrt();
        needed.max(turn * (1.0 / MOST_TURN)).store_slice(part);
    }
    densities
}

/// Shares a range among pieces by their densities, and gives their number. The cuts after the last
/// are left as they are.
#[inline(always)]
fn propose(
    mut densities: [f64; SAMPLES],
    fewest: usize,
    [from, to]: [f64; 2],
    cuts: &mut [f64; MOST_AT_ONCE + 1],
) -> usize {
    // At an inflection the error is of a higher order, and not zero.
    let floor = (0.5 * densities.iter().sum::<f64>() / SAMPLES as f64).max(1e-3);
    densities
        .iter_mut()
        .for_each(|density| *density = density.max(floor));
    let total: f64 = densities.iter().sum();
    let count = ((total * CAUTION).ceil() as usize).clamp(fewest, MOST_AT_ONCE);
    let (share, step) = (total / count as f64, (to - from) / SAMPLES as f64);
    let (mut part, mut owed) = (0, 0.0);
    cuts[0] = from;
    for cut in &mut cuts[1..count] {
        owed += share;
        while part + 1 < SAMPLES && owed > densities[part] {
            owed -= densities[part];
            part += 1;
        }
        *cut = from + step * (part as f64 + owed / densities[part]);
    }
    count
}

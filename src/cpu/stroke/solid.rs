//! A chain that is inked from end to end. It need not be measured first, so one pass writes it.

use std::ops::Range;

use super::cutter::Cutter;
use super::pieces::{Leeway, Piece, Verdict};
use super::side::{Nib, Side};
use crate::Result;
use crate::batch::Descriptor;
use crate::math::{Vector, distance};
use crate::style::{Cap, Join};
use crate::tessellate::stroke::{Canvas, Job, Station, StrokeMesh, Sweep, caps, joins};

/// The squared cosine of half the sharpest turn for which a mitre is worked out.
const SHARPEST: f64 = 1e-4;

pub(super) struct Solid<'a> {
    pub job: &'a Job<'a>,
    pub canvas: &'a Canvas<'a>,
    pub nib: &'a Nib,
}

impl Solid<'_> {
    /// Tells whether the chain was one for this route. If not, it may have left a strip unfinished.
    pub fn draw(&self, cutter: &mut Cutter, mesh: &mut StrokeMesh, chain: usize) -> Result<bool> {
        let (batch, style, written) = (self.job.batch, self.canvas.style, mesh.vertices().len());
        let curves = batch.chain_curves(chain);
        let is_inked = style.dashes().is_empty() && style.trim() == [0.0, 1.0];
        if !is_inked || !self.is_in_view(curves.clone()) {
            return Ok(false);
        }
        let is_closed = batch.descriptors[curves.start].has(Descriptor::CLOSED);
        let curves =
            curves.start..curves.end - usize::from(is_closed && self.ends_in_seam(&curves));
        let sides = curves.map(|curve| (curve, Side::new(batch, curve, self.nib)));
        let sides = sides.filter(|(_, side)| !matches!(side, Some(Side::Point)));

        // The station that the strip has reached, and the leeway of the band that ends there.
        let mut last = None;
        if is_closed {
            let closing = sides
                .clone()
                .next_back()
                .and_then(|(_, side)| self.ends(&side?));
            let Some([_, seam]) = closing else {
                return Ok(false);
            };
            mesh.rib(&seam);
            last = Some((seam, None));
        }
        for (curve, side) in sides {
            let Some(side) = &side else {
                return Ok(false);
            };
            let Some([mut start, end]) = self.ends(side) else {
                continue;
            };
            match side {
                Side::Bent(bend) => cutter.cut(bend, self.nib, [&start, &end]),
                Side::Line { length, .. } => cutter.take_line(&end, *length, self.nib),
                Side::Point => continue,
            }
            match &last {
                Some((before, behind)) => {
                    start.distance = before.distance;
                    let ahead = leeway(cutter.pieces.first());
                    self.join(mesh, [before, &start], [*behind, ahead]);
                }
                None => caps::start(mesh, &start, style.cap()),
            }
            let halve = |mesh: &mut StrokeMesh, ends: [&_; 2]| self.halve(mesh, curve, side, ends);
            let reached = cutter.write(mesh, start, None, halve)?;
            last = Some((reached, leeway(cutter.pieces.last())));
            (self.job.vertices).check((mesh.vertices().len() - written) as f64)?;
        }
        // A chain of no length is a dot.
        let Some((end, _)) = &last else {
            return Ok(false);
        };
        caps::end(mesh, end, if is_closed { Cap::Butt } else { style.cap() });
        mesh.lift_pen();
        Ok(true)
    }

    fn is_in_view(&self, curves: Range<usize>) -> bool {
        let batch = self.job.batch;
        self.canvas
            .shows_all(batch.descriptors[curves].iter().flat_map(|curve| {
                (0..=curve.degree()).map(|index| {
                    let [x, y, z, w] = curve.homogeneous(&batch.words, index);
                    [x / w, y / w, z / w]
                })
            }))
    }

    fn ends_in_seam(&self, curves: &Range<usize>) -> bool {
        let (batch, last) = (self.job.batch, curves.end - 1);
        let [start, end] = batch.ends(last);
        batch.descriptors[last].degree() == 1
            && self.canvas.is_seam(distance(start, end), &self.nib.station)
    }

    #[inline]
    fn ends(&self, side: &Side) -> Option<[Station; 2]> {
        let (points, tangents) = match side {
            Side::Point => return None,
            Side::Line { ends, tangent, .. } => (ends, [*tangent; 2]),
            Side::Bent(bend) => (&bend.ends, bend.tangents),
        };
        let mut ends = [self.nib.station; 2];
        ends[0].move_to(0.0, points[0], tangents[0]);
        ends[1].move_to(1.0, points[1], tangents[1]);
        Some(ends)
    }

    #[inline]
    fn join(
        &self,
        mesh: &mut StrokeMesh,
        [before, after]: [&Station; 2],
        bands: [Option<Leeway>; 2],
    ) {
        match self.shared_rib([before, after], bands) {
            Some(offset) => mesh.move_rib(after, offset),
            None => joins::join(mesh, before, after, self.canvas.style),
        }
    }

    /// The offset of the left end of one rib that serves the bands on both sides of a corner.
    ///
    /// Such a rib cuts a triangle from the inside of each, which the other must be long enough to cover.
    #[inline]
    fn shared_rib(
        &self,
        [before, after]: [&Station; 2],
        [behind, ahead]: [Option<Leeway>; 2],
    ) -> Option<Vector<2>> {
        let (bands, style, radius) = ([behind?, ahead?], self.canvas.style, after.radius);
        let sum = before.tangent + after.tangent;
        let square = 0.25 * sum.dot(sum);
        if square < SHARPEST || before.at != after.at {
            return None;
        }
        let (offset, cosine) = (sum.left() * (0.5 * radius / square), square.sqrt());
        let retreat = offset.dot(after.tangent).abs();
        let excess = match style.join() {
            Join::Miter | Join::MiterClip if cosine * style.miter_limit() >= 1.0 => 0.0,
            Join::Round => radius * (1.0 / cosine - 1.0),
            _ => radius * (1.0 / cosine - cosine),
        };
        let fits =
            |band: &Leeway| retreat <= band.room && retreat * band.slant + excess <= band.spare;
        (excess <= 0.25 * radius && bands.iter().all(fits)).then_some(offset)
    }

    #[cold]
    fn halve(
        &self,
        mesh: &mut StrokeMesh,
        curve: usize,
        side: &Side,
        ends: [&Station; 2],
    ) -> Result<()> {
        let (canvas, curve, [start, _]) = (self.canvas, &self.job.batch.curve(curve)?, ends);
        let station = |t| {
            let run = match side {
                Side::Bent(bend) => bend.length([start.t, t]),
                Side::Line { length, .. } => length * (t - start.t),
                Side::Point => 0.0,
            };
            canvas.station(curve, t, start.distance + run, start.factor)
        };
        let sweep = Sweep {
            canvas,
            curve,
            ends,
            station: &station,
            allowance: &self.job.vertices,
        };
        sweep.halve(mesh)
    }
}

fn leeway(piece: Option<&Piece>) -> Option<Leeway> {
    (piece.filter(|piece| piece.verdict == Verdict::Band)).map(|piece| piece.leeway)
}

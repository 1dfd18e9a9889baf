//! A camera as one path sees it, and what of a curve it can see.

use super::rules::CUTTING;
use crate::curve::Bezier;
use crate::math::{Plane, Vector};
use crate::view::{ClipFrame, walls};
use crate::{Camera, Error, Result};

/// Halving a parameter range further than this tells nothing new in `f64`.
const MAX_DEPTH: u32 = 50;

/// Strokes that face the camera stop at this share of the path's greatest `w`, short of the eye.
const NEAREST_SHARE: f64 = 1.0 / (1 << 20) as f64;

/// In perspective, pixel lengths count only within this many half viewports of the middle. A curve
/// that passes the eye would otherwise be endless.
const MEASURED_VIEWPORTS: f64 = 16.0;

#[derive(Clone, Debug)]
pub(super) struct Sight {
    pub frame: ClipFrame,
    /// How far paint lies from the path, in path units and in pixels.
    reach: [f64; 2],
    pub nearest_w: f64,
}

impl Sight {
    /// `size` bounds the path's distance from zero.
    pub fn new(camera: &Camera, size: f64, reach: [f64; 2]) -> Self {
        let frame = ClipFrame::new(camera);
        Self {
            frame,
            reach,
            nearest_w: (NEAREST_SHARE * frame.w().normal.safe_length() * size)
                .max(f64::MIN_POSITIVE),
        }
    }

    pub fn measures(&self, point: [f64; 3]) -> bool {
        let [x, y, _, w] = self.frame.clip(point);
        self.frame.is_affine() || x.abs().max(y.abs()) < MEASURED_VIEWPORTS * w
    }

    pub fn shows_all(&self, mut points: impl Iterator<Item = [f64; 3]>, facing: bool) -> bool {
        let bounds = self.bounds(1.0, facing);
        points.all(|point| bounds.iter().all(|bound| bound.at(Vector(point)) >= 0.0))
    }

    /// Parameter ranges that hold every point whose paint can be seen, and little else.
    pub fn visible(&self, curve: &Bezier<3>, facing: bool) -> Result<Vec<[f64; 2]>> {
        let (tight, loose) = (self.bounds(1.0, facing), self.bounds(2.0, facing));
        // Negating every weight changes no point.
        let sign = curve.weights().next().map_or(1.0, f64::signum);
        let mut ranges: Vec<[f64; 2]> = Vec::new();
        let mut pending = vec![(0.0, 1.0, 0)];
        while let Some((a, b, depth)) = pending.pop() {
            let piece = curve.subinterval(a, b)?;
            let all = |bound: &Plane, inside: bool| {
                let height = |control| sign * bound.at_weighted(control);
                piece.homogeneous().all(|p| (height(p) >= 0.0) == inside)
            };
            if tight.iter().any(|bound| all(bound, false)) {
                continue;
            }
            if loose.iter().all(|bound| all(bound, true)) {
                match ranges.last_mut() {
                    Some([_, end]) if *end == a => *end = b,
                    _ => ranges.push([a, b]),
                }
            } else if depth < MAX_DEPTH {
                let middle = f64::midpoint(a, b);
                pending.extend([(middle, b, depth + 1), (a, middle, depth + 1)]);
            } else {
                return Err(Error::unsettled(CUTTING));
            }
        }
        Ok(ranges)
    }

    /// Functions that are all positive where paint can reach the view, widened by `slack`.
    fn bounds(&self, slack: f64, facing: bool) -> [Plane; 5] {
        let [units, pixels] = self.reach;
        let widened = |mut row: Plane| {
            row.offset += slack * (units * row.normal.safe_length() + self.nearest_w);
            row
        };
        let widths = self.frame.half.map(|half| slack * (half + pixels));
        let [right, left, top, bottom, ..] = walls(self.frame.pixel_rows(), widths).map(widened);
        let w = self.frame.w();
        let front = Plane {
            offset: w.offset - self.nearest_w / slack,
            ..w
        };
        [
            right,
            left,
            top,
            bottom,
            if facing { front } else { widened(w) },
        ]
    }
}

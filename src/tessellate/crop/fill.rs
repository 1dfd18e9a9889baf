//! Crops a fill, keeping the winding number of every point in the window.
//!
//! A piece that lies beyond one side of the window can be replaced by any line beyond that side,
//! as in the polygon clipping of Liang and Barsky (1983). What becomes of a curve depends on that
//! curve alone, so shapes that share an edge still do.

use super::{MAX_DEPTH, Window, hull_bound_pieces, lines};
use crate::Result;
use crate::curve::{Bezier, Chain};
use crate::render::area::{self, sides_beyond};

/// A path inside `window.kept` that winds round each point of `window.seen` as `chains` does.
pub(in crate::render) fn fill(chains: &[Chain<2>], window: Window) -> Result<Vec<Chain<2>>> {
    let mut cropped = Vec::new();
    let mut winding = 0;
    for chain in chains {
        if area::overlap(chain.control_bounds(), window.seen).is_none() {
            continue;
        }
        let mut path = Cropper {
            window,
            segments: Vec::new(),
            detour: Vec::new(),
        };
        let closing = Bezier::new([chain.end(), chain.start()])?;
        let closing = (chain.end() != chain.start()).then_some(&closing);
        for segment in chain.segments().iter().chain(closing) {
            for piece in hull_bound_pieces(segment) {
                path.add(piece, 0)?;
            }
        }
        if path.segments.is_empty() {
            winding += winding_round_origin(&path.detour);
        } else {
            path.end_detour()?;
            cropped.push(Chain::new(path.segments)?.close());
        }
    }
    let ([left, top], [right, bottom]) = (window.kept.min, window.kept.max);
    let mut corners = [
        [left, top],
        [right, top],
        [right, bottom],
        [left, bottom],
        [left, top],
    ];
    if winding < 0 {
        corners.reverse();
    }
    let around = Chain::new(lines(&corners).collect::<Result<Vec<_>>>()?)?.close();
    cropped.extend(std::iter::repeat_n(around, winding.unsigned_abs() as usize));
    Ok(cropped)
}

struct Cropper {
    window: Window,
    segments: Vec<Bezier<2>>,
    /// The corners of the way outside the window since the last segment.
    detour: Vec<[f64; 2]>,
}

impl Cropper {
    fn add(&mut self, piece: Bezier<2>, depth: u32) -> Result<()> {
        let bounds = piece.control_bounds();
        if area::overlap(bounds, self.window.seen).is_none() || depth == MAX_DEPTH {
            self.pass(piece.start());
            self.pass(piece.end());
        } else if area::holds(self.window.kept, bounds) {
            self.end_detour()?;
            self.segments.push(piece);
        } else {
            self.add(piece.subinterval(0.0, 0.5)?, depth + 1)?;
            self.add(piece.subinterval(0.5, 1.0)?, depth + 1)?;
        }
        Ok(())
    }

    fn pass(&mut self, point: [f64; 2]) {
        let Window { seen, kept } = self.window;
        let point = [0, 1].map(|axis| point[axis].clamp(kept.min[axis], kept.max[axis]));
        while let [.., before, last] = self.detour[..] {
            let shared = sides_beyond(seen, before) & sides_beyond(seen, last);
            if shared & sides_beyond(seen, point) == 0 && last != point {
                break;
            }
            self.detour.pop();
        }
        self.detour.push(point);
    }

    fn end_detour(&mut self) -> Result<()> {
        for line in lines(&self.detour) {
            self.segments.push(line?);
        }
        self.detour.clear();
        Ok(())
    }
}

/// Counts crossings of the positive x axis by a polygon whose last corner is its first.
fn winding_round_origin(corners: &[[f64; 2]]) -> i32 {
    let crossings = corners.windows(2).map(|edge| {
        let ([x0, y0], [x1, y1]) = (edge[0], edge[1]);
        let direction = i32::from(y1 > 0.0) - i32::from(y0 > 0.0);
        let on_the_right = (x0 * y1 - x1 * y0) * f64::from(direction) > 0.0;
        if on_the_right { direction } else { 0 }
    });
    crossings.sum()
}

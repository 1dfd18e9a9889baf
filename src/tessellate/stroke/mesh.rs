//! The triangles of one stroked path.

use std::ops::Range;

use smallvec::SmallVec;

use super::outline::{contours, flat_turn, turn};
use super::point::StrokePoint;
use super::station::Station;
use crate::Options;
use crate::math::Vector;
use crate::style::{Stroke, StrokeMode};
use crate::view::ClipFrame;

/// The stroke of one path, as a triangle strip.
///
/// The triangles overlap and face either way. The stroke is their union.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StrokeMesh {
    vertices: Vec<StrokePoint>,
    /// The unbroken strips. A repeated vertex on either side bridges one to the next.
    strips: SmallVec<[Range<usize>; 1]>,
    open_strip: Option<usize>,
    /// The view that the stroke faces, if it does.
    screen: Option<Box<ClipFrame>>,
}

impl StrokeMesh {
    /// The strip. Triangles of no area bridge its chains and dashes.
    pub fn vertices(&self) -> &[StrokePoint] {
        &self.vertices
    }

    /// The triangles, but for those with two vertices in one place.
    pub fn triangles(&self) -> impl Iterator<Item = [StrokePoint; 3]> {
        let all = self.vertices.windows(3).map(|w| [w[0], w[1], w[2]]);
        all.filter(|triangle| {
            (0..3).all(|i| triangle[i].position != triangle[(i + 1) % 3].position)
        })
    }

    /// Closed contours that cover the same points under the non-zero rule, for a rasteriser that
    /// takes paths. Edges between neighbouring triangles are left out.
    pub fn outline(&self) -> Vec<Vec<[f64; 3]>> {
        match &self.screen {
            Some(screen) => {
                self.outline_by(|corners| turn(corners.map(|at| screen.project(at.position))))
            }
            None => self.outline_by(flat_turn),
        }
    }

    /// The [`outline`](Self::outline), with the sign of each triangle's area from `turn`.
    pub(crate) fn outline_by(&self, turn: impl Fn([&StrokePoint; 3]) -> f64) -> Vec<Vec<[f64; 3]>> {
        let all = (self.strips()).flat_map(|strip| contours(strip, usize::MAX, &turn));
        let mut outline: Vec<Vec<_>> = all.map(Iterator::collect).collect();
        outline.iter_mut().for_each(Vec::dedup);
        outline
    }

    pub(crate) fn strips(&self) -> impl Iterator<Item = &[StrokePoint]> {
        (self.strips.iter()).map(|strip| &self.vertices[strip.clone()])
    }

    /// Takes a finished strip, in which a repeated vertex marks each end of a bridge.
    pub(crate) fn from_strip(
        vertices: Vec<StrokePoint>,
        style: &Stroke,
        options: &Options,
    ) -> Self {
        let mut mesh = Self::default();
        mesh.restart(style, options);
        let mut end = 0;
        for strip in vertices.chunk_by(|a, b| a != b) {
            mesh.strips.push(end..end + strip.len());
            end += strip.len();
        }
        Self { vertices, ..mesh }
    }

    /// Empties it for another path, and keeps the memory.
    pub(super) fn restart(&mut self, style: &Stroke, options: &Options) {
        self.truncate(0);
        self.strips.clear();
        let faced = (options.camera.as_ref()).filter(|_| style.mode() != StrokeMode::Flat);
        self.screen = faced.map(|camera| ClipFrame::new(camera).into());
    }

    /// Takes back the strip that is being written, which began after this many vertices.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.vertices.truncate(len);
        self.open_strip = None;
    }

    #[inline]
    pub(super) fn pair(&mut self, left: StrokePoint, right: StrokePoint) {
        if self.open_strip.is_none() {
            self.vertices.push(left);
            self.open_strip = Some(self.vertices.len());
        }
        self.vertices.extend([left, right]);
    }

    #[inline]
    pub(crate) fn rib(&mut self, station: &Station) {
        self.pair(station.on_rib(1.0), station.on_rib(-1.0));
    }

    /// Moves the last rib, so that its left end is at this offset from the station.
    pub(crate) fn move_rib(&mut self, station: &Station, offset: Vector<2>) {
        if let [.., left, right] = &mut self.vertices[..] {
            (*left, *right) = (station.vertex(offset, 1.0), station.vertex(-offset, -1.0));
        }
    }

    /// Triangles from a pivot to a rim on one side.
    ///
    /// The strip gets a sliver between the rib before and the pivot on it, and so no T-junction.
    pub(super) fn fan(
        &mut self,
        pivot: StrokePoint,
        side: f64,
        rim: impl IntoIterator<Item = StrokePoint>,
    ) {
        for point in rim {
            if side > 0.0 {
                self.pair(point, pivot);
            } else {
                self.pair(pivot, point);
            }
        }
    }

    /// Ends the strip that is being written.
    pub(crate) fn lift_pen(&mut self) {
        if let Some(start) = self.open_strip.take() {
            self.strips.push(start..self.vertices.len());
            self.vertices.extend_from_within(self.vertices.len() - 1..);
        }
    }
}

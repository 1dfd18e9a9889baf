//! The other flatteners, each on one thread, with its input prepared and its buffers reused.

use std::hint::black_box;

use casteljau::curve::Chain;
use kurbo::{Affine, PathEl, Point};
use lyon::geom::CubicBezierSegment;
use vello_common::fearless_simd::Level;
use vello_common::flatten::{FlattenCtx, Line};
use vello_common::geometry::RectU16;

use crate::workloads::Cubic;
use crate::{Result, TOLERANCE};

/// One path, which moves the pen only where a cubic does not start at the last one's end.
fn path_of(cubics: &[Cubic]) -> Vec<PathEl> {
    let mut path = Vec::new();
    let mut pen = None;
    for cubic in cubics {
        let [p0, p1, p2, p3] = cubic.map(|[x, y]| Point::new(x, y));
        path.extend((pen.replace(p3) != Some(p0)).then_some(PathEl::MoveTo(p0)));
        path.push(PathEl::CurveTo(p1, p2, p3));
    }
    path
}

pub trait Peer {
    const NAME: &str;

    fn new(cubics: &[Cubic]) -> Self;

    fn flatten(&mut self);

    /// The result, if the input was one cubic.
    fn polyline(&self) -> Vec<[f64; 2]>;
}

pub struct Kurbo {
    path: Vec<PathEl>,
    points: Vec<Point>,
}

impl Peer for Kurbo {
    const NAME: &str = "kurbo";

    fn new(cubics: &[Cubic]) -> Self {
        Self {
            path: path_of(cubics),
            points: Vec::new(),
        }
    }

    fn flatten(&mut self) {
        self.points.clear();
        kurbo::flatten(self.path.iter().copied(), TOLERANCE, |element| {
            if let PathEl::MoveTo(point) | PathEl::LineTo(point) = element {
                self.points.push(point);
            }
        });
        black_box(&self.points);
    }

    fn polyline(&self) -> Vec<[f64; 2]> {
        self.points.iter().map(|point| [point.x, point.y]).collect()
    }
}

pub struct Lyon {
    cubics: Vec<CubicBezierSegment<f32>>,
    points: Vec<lyon::math::Point>,
}

pub fn lyon_cubic(cubic: &Cubic) -> CubicBezierSegment<f32> {
    let [from, ctrl1, ctrl2, to] = cubic.map(|[x, y]| lyon::math::point(x as f32, y as f32));
    CubicBezierSegment {
        from,
        ctrl1,
        ctrl2,
        to,
    }
}

pub fn lyon_path(chains: &[Chain<2>]) -> Result<lyon::path::Path> {
    let mut path = lyon::path::Path::builder();
    let narrowed = |[x, y]: [f64; 2]| lyon::math::point(x as f32, y as f32);
    for chain in chains {
        path.begin(narrowed(chain.start()));
        for curve in chain.segments() {
            match curve.points().map(narrowed).collect::<Vec<_>>()[..] {
                [_, a] => path.line_to(a),
                [_, a, b] => path.quadratic_bezier_to(a, b),
                [_, a, b, c] => path.cubic_bezier_to(a, b, c),
                _ => return Err("lyon takes degrees 1 to 3".into()),
            };
        }
        path.end(chain.is_closed());
    }
    Ok(path.build())
}

impl Peer for Lyon {
    const NAME: &str = "lyon";

    fn new(cubics: &[Cubic]) -> Self {
        Self {
            cubics: cubics.iter().map(lyon_cubic).collect(),
            points: Vec::new(),
        }
    }

    fn flatten(&mut self) {
        self.points.clear();
        for cubic in &self.cubics {
            cubic.for_each_flattened(TOLERANCE as f32, &mut |line| self.points.push(line.to));
        }
        black_box(&self.points);
    }

    fn polyline(&self) -> Vec<[f64; 2]> {
        let points = std::iter::once(&self.cubics[0].from).chain(&self.points);
        points.map(|point| point.to_f64().to_array()).collect()
    }
}

pub struct VelloCommon {
    path: Vec<PathEl>,
    level: Level,
    context: FlattenCtx,
    lines: Vec<Line>,
}

impl Peer for VelloCommon {
    const NAME: &str = "vello_common";

    fn new(cubics: &[Cubic]) -> Self {
        Self {
            path: path_of(cubics),
            level: Level::new(),
            context: FlattenCtx::default(),
            lines: Vec::new(),
        }
    }

    fn flatten(&mut self) {
        let (path, everything) = (
            self.path.iter().copied(),
            RectU16::new(0, 0, u16::MAX, u16::MAX),
        );
        vello_common::flatten::fill(
            self.level,
            path,
            Affine::IDENTITY,
            &mut self.lines,
            &mut self.context,
            everything,
        );
        black_box(&self.lines);
    }

    fn polyline(&self) -> Vec<[f64; 2]> {
        // It flattens for filling, and so adds a line that closes an open path.
        let is_open = self.path[0].end_point() != self.path[1].end_point();
        let lines = &self.lines[..self.lines.len().saturating_sub(is_open.into())];
        let start = self.path[0].end_point().map(|point| [point.x, point.y]);
        start
            .into_iter()
            .chain(
                lines
                    .iter()
                    .map(|line| [line.p1.x, line.p1.y].map(f64::from)),
            )
            .collect()
    }
}

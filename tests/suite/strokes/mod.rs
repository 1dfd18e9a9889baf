//! Strokes, dashes and fills, on every back end.

mod arithmetic;
mod buffers;
mod corners;
mod cpu_lanes;
mod dashes;
mod facing;
mod faults;
mod fills;
mod hard_inputs;
mod meshes;
mod normals;
mod one_call;
mod raster;
mod region;
mod routes;
mod seeded;
mod set_definition;
mod shapes;
mod short_of_room;
mod upkeep;
mod watertight;
mod widths;

use casteljau::gpu::{StrokeVertex, Strokes, Tessellator};
use casteljau::style::Stroke;
use casteljau::{Batch, Options, cpu, reference};

use self::region::Region;
use crate::support::{frame, tessellator};

/// A vertex from any back end, in model coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Corner {
    position: [f64; 3],
    distance: f64,
    side: f64,
}

/// The GPU has two routes from polyline to strip. A trim that is too slight for `f32` forces the second.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Stroker {
    Reference,
    Cpu,
    Gpu,
    GpuCut,
}

const STROKERS: [Stroker; 4] = [
    Stroker::Reference,
    Stroker::Cpu,
    Stroker::Gpu,
    Stroker::GpuCut,
];

/// For styles that take the second route anyway.
const BACK_ENDS: [Stroker; 3] = [Stroker::Reference, Stroker::Cpu, Stroker::Gpu];

impl Stroker {
    /// One strip for each path.
    fn strips(self, batch: &Batch, styles: &[Stroke], options: &Options) -> Vec<Vec<Corner>> {
        if matches!(self, Self::Reference | Self::Cpu) {
            let corner = |vertex: &reference::StrokePoint| Corner {
                position: vertex.position,
                distance: vertex.distance,
                side: vertex.side,
            };
            let stroke = match self {
                Self::Cpu => cpu::stroke,
                _ => reference::stroke,
            };
            let meshes = stroke(batch, styles, options).unwrap();
            let strips = meshes
                .iter()
                .map(|mesh| mesh.vertices().iter().map(corner).collect());
            return strips.collect();
        }
        let styles = Vec::from_iter(styles.iter().map(|style| self.styled(style)));
        let mut strokes = tessellator().upload_strokes(batch, &styles).unwrap();
        by_path(batch, &fitted(tessellator(), &mut strokes, options))
    }

    fn styled(self, style: &Stroke) -> Stroke {
        match self == Self::GpuCut && style.trim() == [0.0, 1.0] {
            true => style.clone().with_trim(0.0, 1.0_f64.next_down()),
            false => style.clone(),
        }
    }

    fn strip(self, batch: &Batch, style: &Stroke, options: &Options) -> Vec<Corner> {
        self.strips(batch, std::slice::from_ref(style), options)
            .concat()
    }

    /// What one style covers, at a tolerance in model units.
    fn region(self, batch: &Batch, style: &Stroke, tolerance: f64) -> Region {
        Region::flat(&self.strip(batch, style, &Options::model(tolerance)))
    }
}

fn fitted(
    tessellator: &Tessellator,
    strokes: &mut Strokes,
    options: &Options,
) -> Vec<StrokeVertex> {
    strokes.fit(options).unwrap();
    let pending = frame(tessellator, |encoder| strokes.read(encoder));
    pending.unwrap().wait().unwrap()
}

fn by_path(batch: &Batch, vertices: &[StrokeVertex]) -> Vec<Vec<Corner>> {
    assert!(vertices.is_sorted_by_key(|vertex| vertex.path));
    let mut strips = vec![Vec::new(); batch.path_count()];
    let origin = batch.origin();
    for vertex in vertices {
        let corner = Corner {
            position: std::array::from_fn(|i| origin[i] + f64::from(vertex.position[i])),
            distance: vertex.distance.into(),
            side: vertex.side.into(),
        };
        assert!(
            corner.position.iter().all(|value| value.is_finite()),
            "{vertex:?}"
        );
        assert!(
            corner.distance.is_finite() && corner.side.abs() <= 1.0 + 1e-6,
            "{vertex:?}"
        );
        strips[vertex.path as usize].push(corner);
    }
    strips
}

/// The ranges of distance that a strip inks, caps included. A bridge has both its ends doubled.
fn inked(strip: &[Corner]) -> Vec<[f64; 2]> {
    let mut ranges: Vec<[f64; 2]> = Vec::new();
    let mut start = 0;
    for end in (4..=strip.len()).step_by(2) {
        let ends = strip[end - 2] == strip[end - 1];
        let next_starts = end == strip.len() || strip[end] == strip[end + 1];
        if ends && next_starts && end - start >= 4 {
            let distances = || strip[start..end].iter().map(|corner| corner.distance);
            ranges.push([
                distances().fold(f64::MAX, f64::min),
                distances().fold(f64::MIN, f64::max),
            ]);
            start = end;
        }
    }
    ranges
}

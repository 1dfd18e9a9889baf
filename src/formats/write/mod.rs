//! Writers for polylines and meshes.

mod csv;
mod glb;
mod json;
mod obj;
mod stl;
mod svg;
mod weld;

use std::io::Write;

use super::curve::{Curve, with_chain};
use crate::math::{Blend, Bounds, distance, padded, safe_length};
use crate::{Camera, Error, Mesh, Polyline, Result};

/// A format that a [`Tessellation`] is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// Polylines and meshes at full precision.
    #[default]
    Json,
    /// One row for each vertex of a polyline. It holds no meshes.
    Csv,
    /// Wavefront OBJ lines and faces.
    Obj,
    /// A line drawing, with meshes as wireframes.
    Svg,
    /// Binary STL. It holds no polylines.
    Stl,
    /// Binary glTF 2.0.
    Glb,
}

impl OutputFormat {
    /// The format that an extension such as `stl` stands for, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "json" => Self::Json,
            "csv" => Self::Csv,
            "obj" => Self::Obj,
            "svg" => Self::Svg,
            "stl" => Self::Stl,
            "glb" => Self::Glb,
            _ => return None,
        })
    }
}

/// Polylines and triangles, gathered to be written to a file.
///
/// ```
/// use casteljau::formats::{OutputFormat, Tessellation};
/// use casteljau::{Options, curve::Bezier, reference};
///
/// let line = reference::flatten_curve(&Bezier::new([[0, 0], [2, 1]])?, &Options::model(0.1))?;
/// let mut tessellation = Tessellation::new();
/// tessellation.push_polyline(&line, None)?;
/// let mut csv = Vec::new();
/// tessellation.write(OutputFormat::Csv, &mut csv)?;
/// assert_eq!(csv, b"curve,t,x,y\n0,0.0,0.0,0.0\n0,1.0,2.0,1.0\n");
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Tessellation {
    lines: Vec<Line>,
    meshes: Vec<Triangles>,
    shown: Shown,
    tolerance: Option<f64>,
}

#[derive(Clone, Debug)]
struct Line {
    name: Option<String>,
    dimension: usize,
    coordinates: Vec<f64>,
    t: Vec<f64>,
}

#[derive(Clone, Debug, Default, serde::Serialize)]
struct Triangles {
    positions: Vec<[f64; 3]>,
    normals: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
}

/// How an SVG drawing shows the geometry.
#[derive(Clone, Debug, Default)]
enum Shown {
    #[default]
    Fitted,
    Page([f64; 2]),
    Camera(Camera),
}

impl Tessellation {
    /// An empty tessellation.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes SVG output a page of this width and height, with y pointing down.
    ///
    /// By default the drawing is fitted to the geometry, with y pointing up.
    #[must_use]
    pub fn with_page(mut self, size: [f64; 2]) -> Self {
        self.shown = Shown::Page(size);
        self
    }

    /// Makes SVG output show what this camera sees.
    #[must_use]
    pub fn with_camera(mut self, camera: Camera) -> Self {
        self.shown = Shown::Camera(camera);
        self
    }

    /// Makes STL and glTF output fail if rounding to f32 would move a vertex farther than this.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Adds a polyline. If it was flattened from a file's curve (a function from its graph), give
    /// that as `source`, and it takes that curve's name, dimension and parameter.
    ///
    /// # Errors
    /// The polyline is empty or not finite, has more than four dimensions, or lacks a `t` for
    /// each point.
    pub fn push_polyline<const D: usize>(
        &mut self,
        polyline: &Polyline<D>,
        source: Option<&Curve>,
    ) -> Result<()> {
        let Polyline { points, t, .. } = polyline;
        if !(1..=4).contains(&D) || points.is_empty() || points.len() != t.len() {
            let reason = "it needs points of 1 to 4 dimensions, and a `t` for each";
            return Err(Error::invalid("polyline", reason));
        }
        if !points
            .as_flattened()
            .iter()
            .chain(t)
            .all(|value| value.is_finite())
        {
            return Err(Error::not_finite("a vertex"));
        }
        let dimension = source.map_or(D, Curve::dimension);
        let skipped = usize::from(dimension == 1 && D > 1);
        let coordinates = points
            .iter()
            .flat_map(|point| padded::<4>(point).into_iter().skip(skipped).take(dimension));
        let mut t = t.clone();
        if let Some(curve) = source {
            let breaks: Vec<_> = with_chain!(curve.chain(), chain => chain.breaks().collect());
            t.iter_mut().for_each(|t| *t = between_breaks(&breaks, *t));
        }
        let name = source.and_then(Curve::name).map(str::to_owned);
        self.lines.push(Line {
            name,
            dimension,
            coordinates: coordinates.collect(),
            t,
        });
        Ok(())
    }

    /// Adds a mesh. Vertices that agree in position and normal become one.
    ///
    /// # Errors
    /// A number is not finite, a vertex has no normal, or a triangle names no vertex.
    pub fn push_mesh(&mut self, mesh: &Mesh) -> Result<()> {
        let count = mesh.positions.len();
        if mesh.normals.len() != count
            || mesh
                .triangles
                .iter()
                .flatten()
                .any(|&i| i as usize >= count)
        {
            return Err(Error::invalid(
                "mesh",
                "it needs a position and a normal for each corner",
            ));
        }
        if !mesh
            .positions
            .iter()
            .chain(&mesh.normals)
            .flatten()
            .all(|value| value.is_finite())
        {
            return Err(Error::not_finite("a vertex"));
        }
        let welded = weld::smooth_vertices(&mesh.positions, &mesh.normals, &mesh.triangles);
        if !welded.triangles.is_empty() {
            self.meshes.push(welded);
        }
        Ok(())
    }

    /// Writes everything that the format can hold, and returns warnings about the rest.
    ///
    /// It makes many small writes, so give it a buffered writer.
    ///
    /// # Errors
    /// The format can hold none of the geometry, or cannot hold it within the tolerance. These
    /// are found before anything is written. Or the writer fails.
    pub fn write(&self, format: OutputFormat, mut out: impl Write) -> Result<Vec<String>> {
        let mut warnings = Vec::from_iter(self.check_fit(format)?);
        let out: &mut dyn Write = &mut out;
        match format {
            OutputFormat::Json => json::write(self, out)?,
            OutputFormat::Csv => csv::write(&self.lines, out)?,
            OutputFormat::Obj => obj::write(self, out)?,
            OutputFormat::Svg => svg::write(self, out)?,
            OutputFormat::Stl => {
                warnings.extend(self.check_rounding(self.mesh_positions(), [0.0; 3], "STL")?);
                stl::write(&self.meshes, out)?;
            }
            OutputFormat::Glb => {
                let origin = glb::origin(self.bounds());
                warnings.extend(self.check_rounding(self.positions(), origin, "glTF")?);
                glb::write(self, origin, out)?;
            }
        }
        Ok(warnings)
    }

    fn check_fit(&self, format: OutputFormat) -> Result<Option<String>> {
        let (lines, meshes) = (self.lines.len(), self.meshes.len());
        let (lost, kept, what) = match format {
            OutputFormat::Csv => (meshes, lines, "writing surfaces as CSV"),
            OutputFormat::Stl => (lines, meshes, "writing curves as STL"),
            OutputFormat::Json => return Ok(None),
            _ => {
                let lost = self.lines.iter().filter(|line| line.dimension > 3).count();
                (lost, 0, "writing 4 dimensions as anything but JSON or CSV")
            }
        };
        match (lost, kept) {
            (0, _) => Ok(None),
            (_, 0) => Err(Error::Unsupported {
                what: what.to_owned(),
            }),
            _ => Ok(Some(format!(
                "{what} is not supported, so they were left out"
            ))),
        }
    }

    /// Measures what storing `positions − origin` in f32 does to them.
    fn check_rounding(
        &self,
        positions: impl Iterator<Item = [f64; 3]>,
        origin: [f64; 3],
        format: &str,
    ) -> Result<Option<String>> {
        let moved = |point: [f64; 3]| {
            let stored = narrowed(point, origin);
            distance(point.minus(origin), stored.map(f64::from))
        };
        let worst = positions.map(moved).fold(0.0, f64::max);
        let message = format!(
            "{format} stores 32-bit numbers, which moves a vertex by {worst:.1e}; \
             OBJ and JSON keep full precision"
        );
        if worst > self.tolerance.unwrap_or(f64::MAX) {
            return Err(Error::invalid("output format for this tolerance", message));
        }
        let noticeable = self
            .tolerance
            .unwrap_or(safe_length(self.bounds().size()) / 1000.0)
            / 10.0;
        Ok((worst > noticeable).then_some(message))
    }

    fn mesh_positions(&self) -> impl Iterator<Item = [f64; 3]> {
        self.meshes.iter().flat_map(|mesh| &mesh.positions).copied()
    }

    fn positions(&self) -> impl Iterator<Item = [f64; 3]> {
        let on_lines = self.lines.iter().flat_map(Line::positions);
        on_lines.chain(self.mesh_positions())
    }

    fn bounds(&self) -> Bounds<3> {
        bounds_of(self.positions())
    }
}

impl Line {
    fn points(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The points in space. A function is drawn against its parameter.
    fn positions(&self) -> impl ExactSizeIterator<Item = [f64; 3]> + Clone {
        self.points().zip(&self.t).map(|(point, &t)| match *point {
            [value] => [t, value, 0.0],
            _ => padded(point),
        })
    }
}

/// A chain's own parameter where a polyline, which counts segments, has `place`.
fn between_breaks(breaks: &[f64], place: f64) -> f64 {
    let segment = (place as usize).min(breaks.len() - 2);
    let (from, to) = (breaks[segment], breaks[segment + 1]);
    match place - segment as f64 {
        1.0.. => to,
        share => (from + share * (to - from)).min(to),
    }
}

/// The box around some points, or the origin if there are none.
fn bounds_of(points: impl Iterator<Item = [f64; 3]>) -> Bounds<3> {
    let bounds = points.map(Bounds::at).reduce(Bounds::union);
    bounds.unwrap_or(Bounds::at([0.0; 3]))
}

/// What to subtract before storing in f32: nothing, unless that would cost several bits.
fn far_origin(bounds: Bounds<3>) -> [f64; 3] {
    let near = 16.0 * safe_length(bounds.size());
    (bounds.center()).map(|centre| if centre.abs() > near { centre } else { 0.0 })
}

fn narrowed(point: [f64; 3], origin: [f64; 3]) -> [f32; 3] {
    std::array::from_fn(|axis| (point[axis] - origin[axis]) as f32)
}

/// Writes the shortest digits that read back as the same bits.
pub(super) fn numbers(
    out: &mut dyn Write,
    values: impl IntoIterator<Item = f64>,
    separator: &str,
) -> Result<()> {
    for (index, value) in values.into_iter().enumerate() {
        if index > 0 {
            out.write_all(separator.as_bytes())?;
        }
        serialized(out, &value)?;
    }
    Ok(())
}

pub(super) fn serialized(out: &mut dyn Write, value: &impl serde::Serialize) -> Result<()> {
    Ok(serde_json::to_writer(out, value).map_err(std::io::Error::from)?)
}

/// A name without the characters that could end its line, or that XML forbids.
fn on_one_line(name: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{FFFE}' | '\u{FFFF}');
    name.replace(is_unsafe, " ")
}

//! What is to be written, checked as it is gathered.

use std::collections::HashMap;
use std::sync::Arc;

use super::encode::bounds_of;
use super::weld::{self, Triangles};
use crate::formats::curve::{Curve, with_chain};
use crate::math::{Bounds, padded};
use crate::scene::Color;
use crate::{Body, Camera, Error, Mesh, Polyline, Result};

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
    pub(super) lines: Vec<Line>,
    pub(super) meshes: Vec<Triangles>,
    pub(super) shown: Shown,
    pub(super) tolerance: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub(super) name: Option<String>,
    pub(super) dimension: usize,
    pub(super) coordinates: Vec<f64>,
    pub(super) t: Vec<f64>,
}

/// How an SVG drawing shows the geometry.
#[derive(Clone, Debug, Default)]
pub(super) enum Shown {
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
        self.push_named_mesh(mesh, None, None)
    }

    /// Adds a mesh with a name, which JSON, OBJ and glTF keep, and a colour, which JSON and glTF do.
    ///
    /// # Errors
    /// Those of [`push_mesh`](Self::push_mesh).
    pub fn push_named_mesh(
        &mut self,
        mesh: &Mesh,
        name: Option<&str>,
        color: Option<Color>,
    ) -> Result<()> {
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
            self.meshes.push(Triangles {
                name: name.map(str::to_owned),
                color: color.map(Color::components),
                ..welded
            });
        }
        Ok(())
    }

    /// Adds the mesh of some patches, as one mesh for each of their [names](super::super::Model::patch_names).
    ///
    /// # Errors
    /// Those of [`push_mesh`](Self::push_mesh), or a vertex has no patch or a triangle has two.
    pub fn push_patches(&mut self, mesh: &Mesh, names: &[Option<Arc<str>>]) -> Result<()> {
        let groups = grouped(mesh, |patch| names.get(patch).and_then(Option::as_deref))?;
        groups
            .iter()
            .try_for_each(|(name, own)| self.push_named_mesh(own, *name, None))
    }

    /// Adds the mesh of a body, with its name and colours. JSON also keeps its gap and the face of
    /// each triangle. Faces that have names make one mesh for each name.
    ///
    /// # Errors
    /// Those of [`push_patches`](Self::push_patches).
    pub fn push_body(&mut self, mesh: &Mesh, body: &Body) -> Result<()> {
        let faces = body.solid().faces();
        let colors = (0..faces.len()).map(|face| body.face_color(face));
        let are_varied = colors.clone().any(|color| color != body.color());
        for (name, own) in grouped(mesh, |face| faces.get(face)?.name())? {
            let index = self.meshes.len();
            self.push_named_mesh(&own, name.or(body.name()), body.color())?;
            if let Some(added) = self.meshes.get_mut(index) {
                added.faces = own
                    .triangles
                    .iter()
                    .map(|corners| own.patches[corners[0] as usize])
                    .collect();
                added.face_colors = colors
                    .clone()
                    .filter(|_| are_varied)
                    .map(|color| color.map(Color::components))
                    .collect();
                added.gap = Some(body.gap());
            }
        }
        Ok(())
    }

    pub(super) fn mesh_positions(&self) -> impl Iterator<Item = [f64; 3]> {
        self.meshes.iter().flat_map(|mesh| &mesh.positions).copied()
    }

    pub(super) fn positions(&self) -> impl Iterator<Item = [f64; 3]> {
        let on_lines = self.lines.iter().flat_map(Line::positions);
        on_lines.chain(self.mesh_positions())
    }

    pub(super) fn bounds(&self) -> Bounds<3> {
        bounds_of(self.positions())
    }
}

impl Line {
    pub(super) fn points(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The points in space. A function is drawn against its parameter.
    pub(super) fn positions(&self) -> impl ExactSizeIterator<Item = [f64; 3]> + Clone {
        self.points().zip(&self.t).map(|(point, &t)| match *point {
            [value] => [t, value, 0.0],
            _ => padded(point),
        })
    }
}

/// The parts of a mesh whose patches have each name, in the order in which the names first come.
fn grouped<'a>(
    mesh: &Mesh,
    name_of: impl Fn(usize) -> Option<&'a str>,
) -> Result<Vec<(Option<&'a str>, Mesh)>> {
    let refusal = || {
        Error::invalid(
            "mesh",
            "it needs a position, a normal and a patch for each corner, and one patch for each triangle",
        )
    };
    if mesh.patches.len() != mesh.positions.len() || mesh.normals.len() != mesh.positions.len() {
        return Err(refusal());
    }
    let (mut groups, mut indices, mut places) =
        (Vec::<(_, Mesh)>::new(), HashMap::new(), Vec::new());
    for run in mesh.patches.chunk_by(PartialEq::eq) {
        let (name, vertices) = (
            name_of(run[0] as usize),
            places.len()..places.len() + run.len(),
        );
        let index = *indices.entry(name).or_insert(groups.len());
        groups.extend((index == groups.len()).then(|| (name, Mesh::default())));
        let own = &mut groups[index].1;
        places.extend(
            (own.patches.len() as u32..)
                .take(run.len())
                .map(|vertex| (index, vertex)),
        );
        own.positions.extend(&mesh.positions[vertices.clone()]);
        own.normals.extend(&mesh.normals[vertices]);
        own.patches.extend(run);
    }
    for corners in &mesh.triangles {
        match corners.map(|corner| places.get(corner as usize)) {
            [Some(a), Some(b), Some(c)] if a.0 == b.0 && a.0 == c.0 => {
                groups[a.0].1.triangles.push([a.1, b.1, c.1])
            }
            _ => return Err(refusal()),
        }
    }
    Ok(groups)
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

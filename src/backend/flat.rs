//! Fills and strokes as plain meshes.

use std::ops::Range;

use rayon::prelude::*;

use super::Backend;
use super::outlines::Outlines;
use crate::gpu::plumbing::block;
use crate::math::{Affine, Bounds};
use crate::style::{FillRule, Stroke};
use crate::tessellate::flat::{FlatMesh, Grid, Mesher, Outline, outline_tolerance};
use crate::tessellate::stroke::check_whole_curves;
use crate::{Batch, Error, Options, Place, Result, StrokeMesh};

/// What a path covers, before it is rounded to a grid.
pub(super) enum Cover<'a> {
    /// Some of the chains.
    Fill(&'a Outlines, Range<usize>, FillRule),
    Stroke(&'a StrokeMesh, Affine),
}

impl Cover<'_> {
    pub fn bounds(&self) -> Bounds<2> {
        match self {
            Self::Fill(lines, chains, _) => {
                Bounds::around(lines.points(chains.clone()).iter().copied())
            }
            Self::Stroke(mesh, map) => {
                let points = mesh.vertices().iter().map(|vertex| vertex.position);
                Bounds::around(points.map(|[x, y, _]| map.point([x, y])))
            }
        }
    }

    pub fn region(&self, grid: &Grid, mesher: &mut Mesher) -> Result<Outline> {
        let mut outline = Outline::default();
        match *self {
            Self::Fill(lines, ref chains, rule) => {
                outline.points.reserve(lines.points(chains.clone()).len());
                outline.ranges.reserve(chains.len());
                for chain in chains.clone() {
                    grid.add(&mut outline, lines.points(chain..chain + 1).iter().copied());
                }
                mesher.resolve(&mut outline, rule)?;
            }
            Self::Stroke(mesh, map) => {
                grid.add_stroke(&mut outline, mesh, map);
                mesher.resolve(&mut outline, FillRule::NonZero)?;
                mesher.close_cracks(&mut outline, grid)?;
            }
        }
        Ok(outline)
    }
}

/// One grid for them all, so that paths which share an edge still share its vertices.
pub(super) fn grid_for<'a>(
    covers: impl Iterator<Item = &'a Cover<'a>>,
    tolerance: f64,
) -> Result<Grid> {
    Grid::new(
        covers.map(Cover::bounds).fold(Bounds::EMPTY, Bounds::union),
        tolerance,
    )
}

/// Names the tolerance that the caller gave, though the outlines had only a share of it.
fn in_whole_tolerance(error: Error, tolerance: f64) -> Error {
    match error {
        Error::At { place, cause } => in_whole_tolerance(*cause, tolerance).at(place),
        Error::ToleranceTooFine {
            tolerance: share,
            smallest,
        } => Error::too_fine(tolerance, smallest * tolerance / share),
        _ => error,
    }
}

impl Backend {
    /// Fills every path of a 2D batch, and gives one mesh for each. An open chain is closed.
    ///
    /// `rules` holds one rule for each path, or one for them all. Paths may have holes, cross
    /// themselves and retrace edges. The tolerance is in model units.
    ///
    /// The back end flattens, and the CPU triangulates. [`Backend::Auto`] uses no GPU here.
    ///
    /// ```
    /// use casteljau::{Backend, Batch, curve::Chain, style::FillRule};
    ///
    /// let mut batch = Batch::new();
    /// batch.push_path(&[Chain::circle([0, 0], 10.0)?, Chain::circle([0, 0], 6.0)?])?;
    /// let washer = &Backend::Auto.triangulate(&batch, &[FillRule::EvenOdd], 0.01)?[0];
    /// assert!((washer.area() - 64.0 * std::f64::consts::PI).abs() < 1.0);
    /// let solid = washer.extrude(2.0)?;
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`flatten`](Self::flatten); or a curve is 3D or has a parameter range, the number of
    /// rules is wrong, or a path crosses itself more than about four million times.
    pub fn triangulate(
        self,
        batch: &Batch,
        rules: &[FillRule],
        tolerance: f64,
    ) -> Result<Vec<FlatMesh>> {
        block(
            "Backend::triangulate",
            self.triangulate_async(batch, rules, tolerance),
        )
    }

    /// The async form of [`triangulate`](Self::triangulate), with the same errors.
    pub async fn triangulate_async(
        self,
        batch: &Batch,
        rules: &[FillRule],
        tolerance: f64,
    ) -> Result<Vec<FlatMesh>> {
        let paths = batch.path_count();
        if rules.len() != 1 && rules.len() != paths {
            let reason = format!(
                "there are {} for {paths} paths; give one, or one for each",
                rules.len()
            );
            return Err(Error::invalid("fill rules", reason));
        }
        let lines = self.outlines(batch, tolerance).await?;
        let rule = |path: usize| *rules.get(path).unwrap_or(&rules[0]);
        let covers =
            (0..paths).map(|path| Cover::Fill(&lines, batch.path_chains(path), rule(path)));
        self.mesh_each(&covers.collect::<Vec<_>>(), tolerance)
    }

    /// Strokes every path of a 2D batch, and gives one mesh for each, whose triangles do not overlap
    /// where the stroke does. Widths and the tolerance are in model units.
    ///
    /// It is like [`triangulate`](Self::triangulate) in all else.
    ///
    /// # Errors
    /// Those of [`stroke`](Self::stroke) with no camera; or a curve is 3D, or a stroke's outline
    /// crosses itself more than about four million times.
    pub fn triangulate_strokes(
        self,
        batch: &Batch,
        styles: &[Stroke],
        tolerance: f64,
    ) -> Result<Vec<FlatMesh>> {
        block(
            "Backend::triangulate_strokes",
            self.triangulate_strokes_async(batch, styles, tolerance),
        )
    }

    /// The async form of [`triangulate_strokes`](Self::triangulate_strokes), with the same errors.
    pub async fn triangulate_strokes_async(
        self,
        batch: &Batch,
        styles: &[Stroke],
        tolerance: f64,
    ) -> Result<Vec<FlatMesh>> {
        check_flat(batch)?;
        let strokes = self.strips(batch, styles, tolerance, 1.0).await?;
        let covers = strokes
            .iter()
            .map(|mesh| Cover::Stroke(mesh, Affine::IDENTITY));
        self.mesh_each(&covers.collect::<Vec<_>>(), tolerance)
    }

    /// The triangulator is most of the work, so opening a device would never pay.
    fn for_outlines(self) -> Self {
        if self == Self::Auto { Self::Cpu } else { self }
    }

    pub(super) async fn outlines(self, batch: &Batch, tolerance: f64) -> Result<Outlines> {
        check_flat(batch)?;
        let options = Options::model(outline_tolerance(tolerance)?);
        let lines = Outlines::new(self.for_outlines(), batch, &options).await;
        lines.map_err(|error| in_whole_tolerance(error, tolerance))
    }

    /// One strip for each path, within the tolerance once it is magnified by `stretch`.
    pub(super) async fn strips(
        self,
        batch: &Batch,
        styles: &[Stroke],
        tolerance: f64,
        stretch: f64,
    ) -> Result<Vec<StrokeMesh>> {
        let options = Options::model((outline_tolerance(tolerance)? / stretch).min(f64::MAX));
        let strips = self.for_outlines().stroke_async(batch, styles, &options);
        (strips.await).map_err(|error| in_whole_tolerance(error, tolerance))
    }

    fn mesh_each(self, covers: &[Cover<'_>], tolerance: f64) -> Result<Vec<FlatMesh>> {
        let grid = grid_for(covers.iter(), tolerance)?;
        self.for_each_path(covers.len(), |mesher, path| {
            let region = covers[path].region(&grid, mesher)?;
            Ok(mesher.triangulate(&region, &grid))
        })
    }

    /// On all cores, but for [`Backend::Reference`]. The error is that of the first faulty path.
    pub(super) fn for_each_path<T: Send>(
        self,
        paths: usize,
        job: impl Fn(&mut Mesher, usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let job = |mesher: &mut _, path| job(mesher, path).map_err(|e| e.at(Place::Path(path)));
        if self == Self::Reference || paths == 1 {
            let mut mesher = Mesher::new();
            return (0..paths).map(|path| job(&mut mesher, path)).collect();
        }
        let results: Vec<_> = (0..paths)
            .into_par_iter()
            .map_init(Mesher::new, job)
            .collect();
        results.into_iter().collect()
    }
}

fn check_flat(batch: &Batch) -> Result<()> {
    check_whole_curves(batch)?;
    match batch
        .descriptors
        .iter()
        .position(|curve| curve.dimension() > 2)
    {
        None => Ok(()),
        Some(curve) => {
            let what = "a 3D curve in a flat mesh".to_owned();
            Err(Error::Unsupported { what }.at(Place::Curve(curve)))
        }
    }
}

//! Strokes as the region swept by the curve's normal (Nehab, *Converting stroked primitives to
//! filled primitives*, 2020).
//!
//! A *rib* is the normal at one point, as long as the stroke is wide. Each curve is halved until
//! the band between neighbouring ribs is certain to follow the sweep, and the ribs are written out
//! as one triangle strip. The shaders take another way: they keep the chords they are given and
//! round off the corners between them.

mod caps;
mod dashes;
mod joins;
mod length;
mod mesh;
mod plane;
mod sweep;
mod track;
mod vector;
mod view;

use std::sync::atomic::{AtomicU64, Ordering};

use self::dashes::Run;
pub use self::mesh::{StrokeMesh, StrokePoint};
use self::plane::Plane;
use self::track::Track;
pub(crate) use self::vector::stretches;
pub(crate) use self::view::{check_facing, stroke_tolerance};
use crate::style::{Cap, Stroke, check_styles};
use crate::{Batch, Error, Options, Place, Result};

/// About 2 GiB of vertices.
const MAX_VERTICES: u64 = 1 << 25;

/// Strokes every path of a batch, and gives one mesh for each.
///
/// `styles` holds one style for each path, or one for them all.
///
/// # Errors
/// If a style or the options are invalid, the options have no tolerance, a stroke faces a camera
/// that they lack, a curve has a parameter range, or the result is past a limit.
pub fn stroke(batch: &Batch, styles: &[Stroke], options: &Options) -> Result<Vec<StrokeMesh>> {
    let job = Job::new(batch, styles, options)?;
    (0..batch.path_count()).map(|path| job.path(path)).collect()
}

/// A checked request, whose paths can be stroked in any order.
pub(crate) struct Job<'a> {
    batch: &'a Batch,
    styles: &'a [Stroke],
    options: &'a Options,
    tolerance: f64,
    dashes: Allowance,
    vertices: Allowance,
}

impl<'a> Job<'a> {
    pub fn new(batch: &'a Batch, styles: &'a [Stroke], options: &'a Options) -> Result<Self> {
        check_styles(styles, batch.path_count())?;
        check_whole_curves(batch)?;
        Ok(Self {
            batch,
            styles,
            options,
            tolerance: stroke_tolerance(options)?,
            dashes: Allowance::new("the number of dashes", Stroke::MAX_DASHES as u64),
            vertices: Allowance::new("the number of stroke vertices", MAX_VERTICES),
        })
    }

    pub fn path(&self, path: usize) -> Result<StrokeMesh> {
        self.mesh(path).map_err(|error| error.at(Place::Path(path)))
    }

    fn mesh(&self, path: usize) -> Result<StrokeMesh> {
        let style = self.styles.get(path).unwrap_or(&self.styles[0]);
        let mut mesh = StrokeMesh::default();
        let Some(plane) = Plane::new(self.batch, path, style, self.options, self.tolerance)? else {
            return Ok(mesh);
        };
        for chain in self.batch.path_chains(path) {
            let track = Track::new(self.batch, chain, &plane)?;
            for run in dashes::runs(&track, &self.dashes)? {
                self.draw(&mut mesh, &track, &run)?;
            }
        }
        Ok(mesh)
    }

    fn draw(&self, mesh: &mut StrokeMesh, track: &Track, run: &Run) -> Result<()> {
        let style = track.plane.style;
        let cap = |capped| if capped { style.cap() } else { Cap::Butt };
        let mut last = run.closes.then(|| track.closing_station());
        if let Some(seam) = &last {
            mesh.rib(seam);
        }
        for piece in track.pieces(run.from, run.to) {
            let written = mesh.vertices().len();
            let [a, b] = piece.range.map(|t| track.station(piece.span, t));
            match &last {
                Some(before) => joins::join(mesh, before, &a, style),
                None => caps::start(mesh, &a, cap(run.capped[0])),
            }
            sweep::sweep(mesh, track, piece.span, &a, &b, &self.vertices)?;
            self.vertices
                .spend((mesh.vertices().len() - written) as f64)?;
            last = Some(b);
        }
        if let Some(end) = &last {
            caps::end(mesh, end, cap(run.capped[1]));
        }
        mesh.lift_pen();
        Ok(())
    }
}

/// A parameter range would leave a chain's curves unjoined.
pub(crate) fn check_whole_curves(batch: &Batch) -> Result<()> {
    match (0..batch.len()).find(|&curve| batch.range(curve) != [0.0, 1.0]) {
        None => Ok(()),
        Some(curve) => {
            let what = "a parameter range on a stroked or filled curve".to_owned();
            Err(Error::Unsupported { what }.at(Place::Curve(curve)))
        }
    }
}

/// A limit that all the paths of a job share.
struct Allowance {
    what: &'static str,
    limit: u64,
    spent: AtomicU64,
}

impl Allowance {
    fn new(what: &'static str, limit: u64) -> Self {
        let spent = AtomicU64::new(0);
        Self { what, limit, spent }
    }

    fn spend(&self, amount: f64) -> Result<()> {
        self.check(amount)?;
        self.spent.fetch_add(amount as u64, Ordering::Relaxed);
        Ok(())
    }

    fn check(&self, amount: f64) -> Result<()> {
        if self.spent.load(Ordering::Relaxed) as f64 + amount <= self.limit as f64 {
            Ok(())
        } else {
            Err(Error::limit(self.what, self.limit))
        }
    }
}

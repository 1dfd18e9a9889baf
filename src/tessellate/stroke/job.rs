//! Strokes the paths of a batch, one at a time.

use super::allowance::Allowance;
use super::canvas::Canvas;
use super::dashes::{self, Run};
use super::mesh::StrokeMesh;
use super::rules::{check_whole_curves, stroke_tolerance};
use super::track::Track;
use super::{caps, joins, sweep};
use crate::style::{Cap, Stroke, check_styles};
use crate::{Batch, Options, Place, Result};

/// About 2 GiB of vertices.
const MAX_VERTICES: u64 = 1 << 25;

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
        let Some(canvas) = Canvas::new(self.batch, path, style, self.options, self.tolerance)?
        else {
            return Ok(mesh);
        };
        for chain in self.batch.path_chains(path) {
            let track = Track::new(self.batch, chain, &canvas)?;
            for run in dashes::runs(&track, &self.dashes)? {
                self.draw(&mut mesh, &track, &run)?;
            }
        }
        Ok(mesh)
    }

    fn draw(&self, mesh: &mut StrokeMesh, track: &Track, run: &Run) -> Result<()> {
        let style = track.canvas.style;
        let cap = |capped| if capped { style.cap() } else { Cap::Butt };
        let mut last = run.closes.then(|| track.closing_station());
        if let Some(seam) = &last {
            mesh.rib(seam);
        }
        for taper in track.tapers(run.from, run.to) {
            let written = mesh.vertices().len();
            let [a, b] = taper.range.map(|t| track.station(taper.leg, t));
            match &last {
                Some(before) => joins::join(mesh, before, &a, style),
                None => caps::start(mesh, &a, cap(run.capped[0])),
            }
            sweep::sweep(mesh, track, taper.leg, &a, &b, &self.vertices)?;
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

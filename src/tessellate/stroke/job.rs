//! Strokes the paths of a batch, one at a time.

use super::allowance::Allowance;
use super::canvas::Canvas;
use super::dashes::{self, Run};
use super::mesh::StrokeMesh;
use super::rules::{check_whole_curves, stroke_tolerance};
use super::sweep::Sweep;
use super::track::Track;
use super::{caps, joins};
use crate::style::{Cap, Stroke, check_styles};
use crate::{Batch, Options, Place, Result};

/// About 1.3 GiB of vertices.
const MAX_VERTICES: u64 = 1 << 25;

/// A checked request, whose paths can be stroked in any order.
pub(crate) struct Job<'a> {
    pub batch: &'a Batch,
    styles: &'a [Stroke],
    options: &'a Options,
    tolerance: f64,
    dashes: Allowance,
    pub vertices: Allowance,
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

    /// Fills `mesh` with the stroke of a path, each of whose chains `draw` adds.
    pub fn path(
        &self,
        path: usize,
        mesh: &mut StrokeMesh,
        mut draw: impl FnMut(&mut StrokeMesh, &Canvas, usize) -> Result<()>,
    ) -> Result<()> {
        let style = self.styles.get(path).unwrap_or(&self.styles[0]);
        mesh.restart(style, self.options);
        let drawn = match &Canvas::new(self.batch, path, style, self.options, self.tolerance)
            .map_err(|error| error.at(Place::Path(path)))?
        {
            Some(canvas) => {
                (self.batch.path_chains(path)).try_for_each(|chain| draw(mesh, canvas, chain))
            }
            None => Ok(()),
        };
        drawn.map_err(|error| error.at(Place::Path(path)))
    }

    /// Measures a chain, and adds what of it is inked and in view. `body` writes each part of a curve,
    /// and is given that curve's index.
    pub fn chain(
        &self,
        mesh: &mut StrokeMesh,
        canvas: &Canvas,
        chain: usize,
        mut body: impl FnMut(&mut StrokeMesh, usize, &Sweep) -> Result<()>,
    ) -> Result<()> {
        let track = Track::new(self.batch, chain, canvas)?;
        let runs = dashes::runs(&track, &self.dashes)?;
        (runs.iter()).try_for_each(|run| self.run(mesh, &track, run, &mut body))
    }

    fn run(
        &self,
        mesh: &mut StrokeMesh,
        track: &Track,
        run: &Run,
        body: &mut impl FnMut(&mut StrokeMesh, usize, &Sweep) -> Result<()>,
    ) -> Result<()> {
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
            let sweep = Sweep {
                canvas: track.canvas,
                curve: &taper.leg.curve,
                ends: [&a, &b],
                station: &|t| track.station(taper.leg, t),
                allowance: &self.vertices,
            };
            body(mesh, taper.leg.index, &sweep)?;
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

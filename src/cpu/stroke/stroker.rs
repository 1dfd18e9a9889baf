//! Shares paths among threads, and picks each chain's route.

use rayon::prelude::*;

use super::cutter::Cutter;
use super::side::{Nib, Side};
use super::solid::Solid;
use crate::style::Stroke;
use crate::tessellate::stroke::{Canvas, Job, StrokeMesh};
use crate::{Batch, Options, Place, Result};

/// A task is at most so many paths, and each thread gets at least so many tasks.
const PATHS_PER_TASK: usize = 256;
const TASKS_PER_THREAD: usize = 16;

/// Threads would wait on one another if they counted every vertex against the limit at once.
const COUNTED_TOGETHER: usize = 4096;

/// A mesh this large is not copied to fit its memory.
const LARGE_MESH: usize = 1 << 16;

/// Strokes every path of a batch in `f64`, on all cores, and gives one mesh for each.
///
/// `styles` holds one style for each path, or one for them all. One thread takes a whole path, and
/// the output does not depend on their number. Flat strokes of one width along 2D lines, conics and
/// cubics are the quickest.
///
/// # Errors
/// If a style or the options are invalid, the options have no tolerance, a stroke faces a camera
/// that they lack, a curve has a parameter range, or the result is past a limit.
pub fn stroke(batch: &Batch, styles: &[Stroke], options: &Options) -> Result<Vec<StrokeMesh>> {
    let job = Job::new(batch, styles, options)?;
    let mut meshes = vec![StrokeMesh::default(); batch.path_count()];
    let tasks = TASKS_PER_THREAD * rayon::current_num_threads();
    let len = (meshes.len() / tasks).clamp(1, PATHS_PER_TASK);
    let fault = (meshes.par_chunks_mut(len).enumerate())
        .map_init(Stroker::default, |stroker, (task, meshes)| {
            stroker.paths(&job, task * len, meshes)
        })
        .find_map_first(Result::err);
    fault.map_or(Ok(meshes), Err)
}

/// What a thread keeps from path to path.
#[derive(Default)]
struct Stroker {
    cutter: Cutter,
    draft: StrokeMesh,
}

impl Stroker {
    fn paths(&mut self, job: &Job, first: usize, meshes: &mut [StrokeMesh]) -> Result<()> {
        let (last, mut uncounted) = (first + meshes.len() - 1, 0);
        for (path, finished) in (first..).zip(meshes) {
            job.path(path, &mut self.draft, |mesh, canvas, chain| {
                uncounted += draw(job, &mut self.cutter, mesh, canvas, chain)?;
                match uncounted < COUNTED_TOGETHER {
                    true => Ok(()),
                    false => job.vertices.spend(std::mem::take(&mut uncounted) as f64),
                }
            })?;
            *finished = match self.draft.vertices().len() < LARGE_MESH {
                true => self.draft.clone(),
                false => std::mem::take(&mut self.draft),
            };
        }
        (job.vertices.spend(uncounted as f64)).map_err(|error| error.at(Place::Path(last)))
    }
}

/// Gives the number of vertices that are yet to be counted against the limit.
fn draw(
    job: &Job,
    cutter: &mut Cutter,
    mesh: &mut StrokeMesh,
    canvas: &Canvas,
    chain: usize,
) -> Result<usize> {
    let (nib, written) = (Nib::new(canvas), mesh.vertices().len());
    if let Some(nib) = &nib {
        if (Solid { job, canvas, nib }).draw(cutter, mesh, chain)? {
            return Ok(mesh.vertices().len() - written);
        }
        mesh.truncate(written);
    }
    job.chain(mesh, canvas, chain, |mesh, curve, sweep| {
        let side = (nib.as_ref()).and_then(|nib| Some((nib, Side::new(job.batch, curve, nib)?)));
        match &side {
            Some((nib, Side::Bent(bend))) if sweep.ends[0].t < sweep.ends[1].t => {
                cutter.cut(bend, nib, sweep.ends);
                let halve = |mesh: &mut StrokeMesh, ends: [&_; 2]| sweep.between(ends).halve(mesh);
                cutter
                    .write(mesh, *sweep.ends[0], Some(sweep.ends[1]), halve)
                    .map(drop)
            }
            _ => sweep.halve(mesh),
        }
    })?;
    Ok(0)
}

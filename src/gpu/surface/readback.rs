//! Brings reports and meshes back to the CPU.

use bytemuck::{pod_collect_to_vec, pod_read_unaligned};
use wgpu::{Buffer, CommandEncoder};

use super::Surfaces;
use super::layout::Status;
use crate::batch::surface::smallest_tolerance;
use crate::gpu::report::{Need, TooFine};
use crate::gpu::{Pending, Report, Tessellator};
use crate::options::Density;
use crate::{Mesh, Options, PatchBatch, Place, Result, SurfaceVertex};

pub(super) const STAGE: &str = "surface";

/// What [`Surfaces::read`] brings back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceTriangles {
    /// In the order of the patches.
    pub vertices: Vec<SurfaceVertex>,
    /// Three indices into the vertices for each triangle.
    pub triangles: Vec<[u32; 3]>,
}

impl Surfaces {
    /// Asks how the last [`tessellate`](Self::tessellate) recorded before this call went.
    ///
    /// It copies a few bytes, and is cheap enough for every frame.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn report(&self, encoder: &mut CommandEncoder) -> Result<Pending<Report>> {
        let decode = self.report_decoder();
        (self.tessellator.context()).read(encoder, &self.report_sources(), move |bytes| {
            Ok(decode(bytes))
        })
    }

    /// Asks for the vertices and triangles of the last [`tessellate`](Self::tessellate) recorded
    /// before this call, with all parts joined.
    ///
    /// # Errors
    /// If memory runs out. The value fails as [`Report::check`] does.
    pub fn read(&self, encoder: &mut CommandEncoder) -> Result<Pending<SurfaceTriangles>> {
        let mut sources = self.report_sources();
        let outputs = self
            .parts
            .iter()
            .flat_map(|part| [part.vertices(), part.indices()]);
        sources.extend(outputs.map(|buffer| (buffer, buffer.size())));
        let decode = self.report_decoder();
        self.tessellator
            .context()
            .read(encoder, &sources, move |bytes| {
                let (statuses, buffers) = bytes.split_at(bytes.len() / 3);
                let report = decode(statuses);
                report.check()?;
                let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
                for (need, buffers) in report.needs.iter().zip(buffers.chunks(2)) {
                    let first = vertices.len() as u32;
                    let own = &buffers[0][..need.counts[0] as usize * size_of::<SurfaceVertex>()];
                    vertices.append(&mut pod_collect_to_vec(own));
                    let own = buffers[1]
                        .chunks(size_of::<[u32; 3]>())
                        .take(need.counts[1] as usize);
                    triangles.extend(
                        own.map(|bytes| pod_read_unaligned::<[u32; 3]>(bytes).map(|i| first + i)),
                    );
                }
                Ok(SurfaceTriangles {
                    vertices,
                    triangles,
                })
            })
    }

    /// The bytes that [`Self::report_decoder`] takes: one buffer for each part.
    pub(crate) fn report_sources(&self) -> Vec<(&Buffer, u64)> {
        let bytes = size_of::<Status>() as u64;
        self.parts
            .iter()
            .map(|part| (&part.status, bytes))
            .collect()
    }

    pub(crate) fn report_decoder(&self) -> impl FnOnce(&[&[u8]]) -> Report + Send + use<> {
        let parts: Vec<_> = self
            .parts
            .iter()
            .map(|part| (part.patches(), part.capacity))
            .collect();
        let density = self.last_options.density;
        move |bytes| {
            let statuses: Vec<Status> = bytes
                .iter()
                .map(|bytes| pod_read_unaligned(bytes))
                .collect();
            let mut fits = true;
            let needs = parts
                .into_iter()
                .zip(&statuses)
                .map(|((items, capacity), status)| {
                    fits &= u64::from(status.vertices_needed) <= capacity;
                    // One more than the index of a patch with too many steps, or zero.
                    let long_patch = status.long_patch.wrapping_neg();
                    let counts = [
                        status.vertices_needed,
                        status.triangles_needed,
                        long_patch,
                        0,
                    ];
                    Need {
                        stage: STAGE,
                        items,
                        counts: counts.map(u64::from),
                    }
                });
            let needs: Vec<Need> = needs.collect();
            Report {
                fits,
                vertex_count: needs.iter().map(|need| need.counts[0]).sum(),
                needs,
                too_fine: too_fine(density, &statuses),
            }
        }
    }
}

fn too_fine(density: Density, statuses: &[Status]) -> Option<TooFine> {
    let Density::Tolerance(tolerance) = density else {
        return None;
    };
    let patch = statuses.iter().map(|status| status.coarse_patch).max();
    let worst = statuses
        .iter()
        .fold(0.0, |worst, status| status.shortfall.max(worst));
    patch
        .filter(|inverted| *inverted != 0)
        .map(|inverted| TooFine {
            tolerance,
            smallest: smallest_tolerance(tolerance, worst.into()),
            place: Place::Patch(!inverted as usize),
        })
}

impl Tessellator {
    /// Uploads a batch of patches, tessellates it, waits, and reads it back as one mesh.
    ///
    /// This is for a first try and for export. In a frame, use
    /// [`upload_surfaces`](Self::upload_surfaces).
    ///
    /// # Errors
    /// Those of [`upload_surfaces`](Self::upload_surfaces) and [`Surfaces::fit`].
    pub fn mesh(&self, batch: &PatchBatch, options: &Options) -> Result<Mesh> {
        let mut surfaces = self.upload_surfaces(batch)?;
        surfaces.fit(options)?;
        let SurfaceTriangles {
            vertices,
            triangles,
        } = self
            .context()
            .submit(|encoder| surfaces.read(encoder))?
            .wait()?;
        drop(surfaces);
        Mesh::from_vertices(batch, &vertices, triangles)
    }
}

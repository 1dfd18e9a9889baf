//! The one-call functions of a [`Tessellator`]: upload, run, wait and read back.

use crate::gpu::plumbing::block;
use crate::gpu::{StrokeVertex, SurfaceTriangles, Tessellator};
use crate::math::Blend;
use crate::style::Stroke;
use crate::tessellate::crop::Retry;
use crate::tessellate::stroke::{StrokeMesh, StrokePoint};
use crate::{Batch, Mesh, Options, PatchBatch, Polyline, Result, Topology, Vertex};

impl Tessellator {
    /// Uploads a batch, flattens it, waits, and reads it back: one polyline for each chain.
    ///
    /// This is for a first try and for export. In a frame, use [`upload`](Self::upload). A view
    /// that is zoomed too far for `f32` is [cropped](Batch::cropped) first.
    ///
    /// # Errors
    /// Those of [`upload`](Self::upload) and [`Curves::fit`](crate::gpu::Curves::fit).
    pub fn flatten(&self, batch: &Batch, options: &Options) -> Result<Vec<Polyline>> {
        block("Tessellator::flatten", self.flatten_async(batch, options))
    }

    /// The async form of [`flatten`](Self::flatten), with the same errors.
    pub async fn flatten_async(&self, batch: &Batch, options: &Options) -> Result<Vec<Polyline>> {
        let retry = match self.strips(batch, options).await {
            Ok(vertices) => return batch.polylines(&vertices),
            Err(error) => Retry::after(error, batch, options)?,
        };
        let vertices = self.strips(retry.batch(), options).await;
        retry.polylines(vertices)
    }

    async fn strips(&self, batch: &Batch, options: &Options) -> Result<Vec<Vertex>> {
        let mut curves = self.upload(batch)?;
        curves
            .fit_async(&options.with_topology(Topology::Strips))
            .await?;
        self.context()
            .submit(|encoder| curves.read(encoder))?
            .arrival()
            .await
    }

    /// Uploads a batch, strokes it, waits, and reads it back: one mesh for each path.
    ///
    /// This is for a first try and for export. In a frame, use
    /// [`upload_strokes`](Self::upload_strokes).
    ///
    /// # Errors
    /// Those of [`upload_strokes`](Self::upload_strokes) and
    /// [`Strokes::fit`](crate::gpu::Strokes::fit).
    pub fn stroke(
        &self,
        batch: &Batch,
        styles: &[Stroke],
        options: &Options,
    ) -> Result<Vec<StrokeMesh>> {
        block(
            "Tessellator::stroke",
            self.stroke_async(batch, styles, options),
        )
    }

    /// The async form of [`stroke`](Self::stroke), with the same errors.
    pub async fn stroke_async(
        &self,
        batch: &Batch,
        styles: &[Stroke],
        options: &Options,
    ) -> Result<Vec<StrokeMesh>> {
        let mut strokes = self.upload_strokes(batch, styles)?;
        strokes.fit_async(options).await?;
        let strip = self
            .context()
            .submit(|encoder| strokes.read(encoder))?
            .arrival()
            .await?;
        drop(strokes);

        let origin = batch.origin();
        let mut meshes = vec![StrokeMesh::default(); batch.path_count()];
        for vertices in strip.chunk_by(|a, b| a.path == b.path) {
            let path = vertices[0].path as usize;
            let style = styles.get(path).unwrap_or(&styles[0]);
            let point = |vertex: &StrokeVertex| StrokePoint {
                position: origin.plus(vertex.position.map(f64::from)),
                distance: vertex.distance.into(),
                side: vertex.side.into(),
            };
            let points = vertices.iter().map(point).collect();
            meshes[path] = StrokeMesh::from_strip(points, style, options);
        }
        Ok(meshes)
    }

    /// Uploads a batch of patches, tessellates it, waits, and reads it back as one mesh.
    ///
    /// This is for a first try and for export. In a frame, use
    /// [`upload_surfaces`](Self::upload_surfaces).
    ///
    /// # Errors
    /// Those of [`upload_surfaces`](Self::upload_surfaces) and
    /// [`Surfaces::fit`](crate::gpu::Surfaces::fit).
    pub fn mesh(&self, batch: &PatchBatch, options: &Options) -> Result<Mesh> {
        block("Tessellator::mesh", self.mesh_async(batch, options))
    }

    /// The async form of [`mesh`](Self::mesh), with the same errors.
    pub async fn mesh_async(&self, batch: &PatchBatch, options: &Options) -> Result<Mesh> {
        let mut surfaces = self.upload_surfaces(batch)?;
        surfaces.fit_async(options).await?;
        let SurfaceTriangles {
            vertices,
            triangles,
        } = self
            .context()
            .submit(|encoder| surfaces.read(encoder))?
            .arrival()
            .await?;
        drop(surfaces);
        Mesh::from_vertices(batch, &vertices, triangles)
    }
}

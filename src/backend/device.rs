//! The one-call functions of a [`Tessellator`]: upload, run, wait and read back.

use crate::batch::solid::tidy_poles;
use crate::gpu::plumbing::block;
use crate::gpu::{StrokeVertex, SurfaceTriangles, Tessellator};
use crate::math::{Blend, Vector};
use crate::style::Stroke;
use crate::tessellate::crop::Retry;
use crate::tessellate::stroke::{StrokeMesh, StrokePoint};
use crate::{
    Batch, Body, Mesh, Options, PatchBatch, Polyline, Result, SurfaceVertex, Topology, Vertex,
};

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

    /// Uploads bodies, tessellates them, waits, and reads them back: one mesh for each.
    ///
    /// This is for a first try and for export. In a frame, use
    /// [`upload_solids`](Self::upload_solids).
    ///
    /// # Errors
    /// Those of [`upload_solids`](Self::upload_solids) and [`Solids::fit`](crate::gpu::Solids::fit).
    pub fn mesh_bodies(&self, bodies: &[Body], options: &Options) -> Result<Vec<Mesh>> {
        block(
            "Tessellator::mesh_bodies",
            self.mesh_bodies_async(bodies, options),
        )
    }

    /// The async form of [`mesh_bodies`](Self::mesh_bodies), with the same errors.
    pub async fn mesh_bodies_async(&self, bodies: &[Body], options: &Options) -> Result<Vec<Mesh>> {
        let mut solids = self.upload_solids(bodies)?;
        solids.fit_async(options).await?;
        let all = self
            .context()
            .submit(|encoder| solids.read(encoder))?
            .arrival()
            .await?;
        let (mut vertices, mut triangles, mut first) = (&all.vertices[..], &all.triangles[..], 0);
        let mesh = |index: usize| {
            let faces = solids.faces(index)?;
            let count = vertices.partition_point(|vertex| (vertex.patch as usize) < faces.end);
            let own = vertices.split_off(..count).unwrap_or_default();
            let (start, end) = (first, first + count as u32);
            let corners =
                triangles.split_off(..triangles.partition_point(|corners| corners[0] < end));
            first = end;
            let position =
                |vertex: &SurfaceVertex| solids.origin().plus(vertex.position.map(f64::from));
            let normal =
                |vertex: &SurfaceVertex| Vector(vertex.normal.map(f64::from)).unit_or_zero().0;
            let mesh = Mesh {
                positions: own.iter().map(position).collect(),
                normals: own.iter().map(normal).collect(),
                uv: own.iter().map(|vertex| vertex.uv.map(f64::from)).collect(),
                patches: own
                    .iter()
                    .map(|vertex| vertex.patch - faces.start as u32)
                    .collect(),
                triangles: corners
                    .unwrap_or_default()
                    .iter()
                    .map(|own| own.map(|i| i - start))
                    .collect(),
            };
            Ok(tidy_poles(mesh, f64::from(f32::EPSILON) / 2.0))
        };
        (0..bodies.len()).map(mesh).collect()
    }
}

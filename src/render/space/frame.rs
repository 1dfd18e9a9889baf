//! The draws of the frame that was last prepared.

use std::sync::Arc;

use wgpu::{BindGroup, Buffer, CommandEncoder, RenderPass, RenderPipeline};

use super::look::Look;
use super::pipelines::{Kind, Pipelines};
use super::resident::Resident;
use crate::gpu::mesh::MeshBuffers;
use crate::gpu::plumbing::{Context, Output};
use crate::render::Target;
use crate::{Camera, Result};

#[derive(Debug)]
struct Draw {
    pipeline: RenderPipeline,
    /// The look, and the buffers that the shader reads by hand.
    bindings: [Option<BindGroup>; 2],
    vertices: Option<Buffer>,
    indices: Option<Buffer>,
    arguments: Buffer,
}

/// It holds on to the buffers that it draws, so nothing that replaces them can change it.
#[derive(Debug)]
pub(super) struct Frame {
    target: Target,
    pipelines: Arc<Pipelines>,
    /// For the patches and the lines, and for the solids, which have their own origin.
    looks: [(Buffer, BindGroup); 2],
    /// The palette of patches, which has no colour.
    blank: Buffer,
    /// The vertices and the palette of each part that needs bindings, and those.
    bound: Vec<([Buffer; 2], BindGroup)>,
    draws: Vec<Draw>,
}

impl Frame {
    pub fn new(context: &Context, target: Target) -> Result<Self> {
        let pipelines = Pipelines::shared(context)?;
        let look = || {
            let look = context.uniform::<Look>("look")?;
            pipelines
                .bind(context, 0, &[&look])
                .map(|bound| (look, bound))
        };
        Ok(Self {
            target,
            looks: [look()?, look()?],
            blank: context.storage_with("blank palette", &[0u32])?,
            pipelines,
            bound: Vec::new(),
            draws: Vec::new(),
        })
    }

    pub fn clear(&mut self) {
        self.draws.clear();
    }

    /// Becomes the frame of what was last recorded, as a camera sees it.
    pub fn aim(
        &mut self,
        encoder: &mut CommandEncoder,
        resident: &Resident,
        camera: &Camera,
    ) -> Result<()> {
        let (context, space) = (resident.context(), resident.space());
        self.clear();
        let mut kept = std::mem::take(&mut self.bound);
        let kinds = if space.wireframe {
            [Kind::Wired; 2]
        } else {
            [Kind::Surface, Kind::Painted]
        };
        for part in resident.surfaces.parts() {
            self.add_mesh(
                context,
                (kinds[0], 0),
                (&part.mesh, &self.blank.clone()),
                &mut kept,
            )?;
        }
        let mut origins = [resident.surfaces.origin(); 2];
        let linear = self.target.is_srgb().into();
        let look = |origins| Look {
            linear,
            ..Look::new(space, camera, origins, resident.line_firsts)
        };
        if let Some((solids, palette)) = &resident.solids {
            for part in solids.parts() {
                self.add_mesh(context, (kinds[1], 1), (&part.mesh, palette), &mut kept)?;
            }
            context.set_parameters(encoder, &self.looks[1].0, &look([solids.origin(); 2]))?;
        }
        if let Some(strokes) = &resident.strokes {
            origins[1] = strokes.origin();
            for part in strokes.parts() {
                let pipeline = self.pipelines.get(context, self.target, Kind::Line)?;
                self.draws.extend(pipeline.map(|pipeline| Draw {
                    pipeline,
                    bindings: [Some(self.looks[0].1.clone()), None],
                    vertices: Some(part.vertices().clone()),
                    indices: None,
                    arguments: part.draw_args().clone(),
                }));
            }
        }
        context.set_parameters(encoder, &self.looks[0].0, &look(origins))
    }

    pub fn draw(&self, pass: &mut RenderPass<'_>) {
        for draw in &self.draws {
            pass.set_pipeline(&draw.pipeline);
            for (group, bindings) in (0..).zip(draw.bindings.iter().flatten()) {
                pass.set_bind_group(group, bindings, &[]);
            }
            if let Some(vertices) = &draw.vertices {
                pass.set_vertex_buffer(0, vertices.slice(..));
            }
            match &draw.indices {
                Some(indices) => {
                    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed_indirect(&draw.arguments, 0);
                }
                // The first four words of indexed arguments also serve without indices.
                None => pass.draw_indirect(&draw.arguments, 0),
            }
        }
    }

    /// With one of the looks. `kept` holds the bindings of the last frame.
    fn add_mesh(
        &mut self,
        context: &Context,
        (kind, look): (Kind, usize),
        (mesh, palette): (&MeshBuffers, &Buffer),
        kept: &mut Vec<([Buffer; 2], BindGroup)>,
    ) -> Result<()> {
        let mut bindings = None;
        if kind != Kind::Surface {
            let key = [mesh.vertices.clone(), palette.clone()];
            let own = match kept.iter().position(|(own, _)| *own == key) {
                Some(index) => kept.swap_remove(index).1,
                None => {
                    self.pipelines
                        .bind(context, 1, &[&mesh.vertices, &mesh.indices, palette])?
                }
            };
            bindings = Some(own.clone());
            self.bound.push((key, own));
        }
        // The wireframe fetches its vertices by hand.
        let fed = |buffer: &Buffer| (kind != Kind::Wired).then(|| buffer.clone());
        let pipeline = self.pipelines.get(context, self.target, kind)?;
        self.draws.extend(pipeline.map(|pipeline| Draw {
            pipeline,
            bindings: [Some(self.looks[look].1.clone()), bindings],
            vertices: fed(&mesh.vertices),
            indices: fed(&mesh.indices),
            arguments: mesh.arguments.clone(),
        }));
        Ok(())
    }
}

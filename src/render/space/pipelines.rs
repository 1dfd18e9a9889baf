//! The render pipelines of a 3D picture, each built when first needed and shared by all renderers.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use wgpu::{BindGroup, BindGroupLayout, Buffer, BufferBindingType, RenderPipeline, ShaderStages};

use crate::gpu::StrokeVertex;
use crate::gpu::plumbing::{Context, lock, wgsl};
use crate::render::Target;
use crate::{Result, SurfaceVertex};

pub(super) const SOURCE: &str = wgsl!("surface/shade.wgsl");

const LABEL: Option<&str> = Some("casteljau space");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Surface,
    Painted,
    Wired,
    Line,
}

#[derive(Debug)]
pub(super) struct Pipelines {
    module: wgpu::ShaderModule,
    /// For the look, and for a part's vertices and indices with a palette.
    layouts: [BindGroupLayout; 2],
    built: Mutex<HashMap<(Target, Kind), RenderPipeline>>,
}

impl Pipelines {
    pub fn shared(context: &Context) -> Result<Arc<Self>> {
        context.shared(Self::new)
    }

    fn new(context: &Context) -> Result<Self> {
        let layout = |count: u32, visibility, ty| {
            let entry = |binding| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty: wgpu::BindingType::Buffer {
                    ty,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                },
                count: None,
            };
            let entries = &(0..count).map(entry).collect::<Vec<_>>();
            (context.device).create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: LABEL,
                entries,
            })
        };
        let module = context.shader("space", SOURCE)?;
        context.create(|| Self {
            module,
            layouts: [
                layout(1, ShaderStages::VERTEX_FRAGMENT, BufferBindingType::Uniform),
                layout(
                    3,
                    ShaderStages::VERTEX,
                    BufferBindingType::Storage { read_only: true },
                ),
            ],
            built: Default::default(),
        })
    }

    pub fn bind(&self, context: &Context, group: usize, buffers: &[&Buffer]) -> Result<BindGroup> {
        context.bind_to(&self.layouts[group], "space", buffers)
    }

    /// There is none if it is still to be built and this is a rehearsal.
    pub fn get(
        &self,
        context: &Context,
        target: Target,
        kind: Kind,
    ) -> Result<Option<RenderPipeline>> {
        if let Some(pipeline) = lock(&self.built).get(&(target, kind)) {
            return Ok(Some(pipeline.clone()));
        }
        if context
            .puts_off(move |context| Self::shared(context)?.get(context, target, kind).map(drop))
        {
            return Ok(None);
        }
        let pipeline = context.create_pipeline(|| self.pipeline(&context.device, target, kind))?;
        lock(&self.built).insert((target, kind), pipeline.clone());
        Ok(Some(pipeline))
    }

    fn pipeline(&self, device: &wgpu::Device, target: Target, kind: Kind) -> RenderPipeline {
        use wgpu::PrimitiveTopology::{TriangleList, TriangleStrip};
        let (name, vertices, topology, groups) = match kind {
            Kind::Surface => ("surface", Some(SurfaceVertex::LAYOUT), TriangleList, 1),
            Kind::Painted => ("painted", Some(SurfaceVertex::LAYOUT), TriangleList, 2),
            Kind::Wired => ("wired", None, TriangleList, 2),
            Kind::Line => ("line", Some(StrokeVertex::LAYOUT), TriangleStrip, 1),
        };
        let shading = if kind == Kind::Painted {
            "surface"
        } else {
            name
        };
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: LABEL,
            bind_group_layouts: &self.layouts.each_ref().map(Some)[..groups],
            immediate_size: 0,
        });
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: LABEL,
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(&format!("{name}_vertex")),
                compilation_options: Default::default(),
                buffers: vertices.map(Some).as_slice(),
            },
            primitive: wgpu::PrimitiveState {
                topology,
                ..Default::default()
            },
            depth_stencil: target.depth_stencil.map(|format| wgpu::DepthStencilState {
                format,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::LessEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState {
                count: target.samples,
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(&format!("{shading}_fragment")),
                compilation_options: Default::default(),
                targets: &[Some(target.format.into())],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::look::Look;
    use super::*;
    use crate::gpu::plumbing::inspect::{Shader, assert_layout};

    #[test]
    fn the_shader_is_portable_and_agrees_with_the_host() {
        let shader = Shader::check_source(SOURCE);
        assert_layout!(
            shader,
            Look {
                surface_matrix,
                line_matrix,
                eye,
                key,
                fill,
                surface_color,
                line_colors,
                line_firsts,
                line_lift,
                linear,
            }
        );
        assert_eq!(shader.layout("SurfaceVertex").0, size_of::<SurfaceVertex>());
    }
}

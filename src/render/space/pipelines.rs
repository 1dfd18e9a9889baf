//! The render pipelines of a 3D picture, each built when first needed.

use wgpu::{BindGroup, BindGroupLayout, Buffer, BufferBindingType, RenderPipeline, ShaderStages};

use crate::gpu::StrokeVertex;
use crate::gpu::plumbing::{Context, wgsl};
use crate::render::Target;
use crate::{Result, SurfaceVertex};

pub(super) const SOURCE: &str = wgsl!("surface/shade.wgsl");

const LABEL: Option<&str> = Some("casteljau space");

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Surface,
    Wired,
    Line,
}

#[derive(Debug)]
pub(super) struct Pipelines {
    pub target: Target,
    module: wgpu::ShaderModule,
    /// For the look, and for a part's vertices and indices.
    layouts: [BindGroupLayout; 2],
    built: [Option<RenderPipeline>; 3],
}

impl Pipelines {
    pub fn new(context: &Context, target: Target) -> Result<Self> {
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
            target,
            module,
            layouts: [
                layout(1, ShaderStages::VERTEX_FRAGMENT, BufferBindingType::Uniform),
                layout(
                    2,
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

    pub fn get(&self, kind: Kind) -> Option<&RenderPipeline> {
        self.built[kind as usize].as_ref()
    }

    pub fn build(&mut self, context: &Context, kind: Kind) -> Result<()> {
        if self.get(kind).is_none() {
            self.built[kind as usize] =
                Some(context.create(|| self.pipeline(&context.device, kind))?);
        }
        Ok(())
    }

    fn pipeline(&self, device: &wgpu::Device, kind: Kind) -> RenderPipeline {
        use wgpu::PrimitiveTopology::{TriangleList, TriangleStrip};
        let (name, vertices, topology, groups) = match kind {
            Kind::Surface => ("surface", Some(SurfaceVertex::LAYOUT), TriangleList, 1),
            Kind::Wired => ("wired", None, TriangleList, 2),
            Kind::Line => ("line", Some(StrokeVertex::LAYOUT), TriangleStrip, 1),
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
            depth_stencil: self
                .target
                .depth_stencil
                .map(|format| wgpu::DepthStencilState {
                    format,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(wgpu::CompareFunction::LessEqual),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
            multisample: wgpu::MultisampleState {
                count: self.target.samples,
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(&format!("{name}_fragment")),
                compilation_options: Default::default(),
                targets: &[Some(self.target.format.into())],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

//! Draws the buffers with a pipeline of the test's own, as an application would.

use casteljau::gpu::Tessellator;
use casteljau::wgpu::{self, util::DeviceExt};

use crate::support::{contents, frame};

/// The picture's side in pixels. Its middle is the origin, and y points up.
pub const SIZE: u32 = 256;

const SHADER: &str = "
    @group(0) @binding(0) var<uniform> matrix: mat4x4f;
    @vertex fn vertex(@location(0) position: vec3f) -> @builtin(position) vec4f {
        return matrix * vec4(position, 1.0);
    }
    @fragment fn fragment() -> @location(0) vec4f {
        return vec4(1.0);
    }";

/// The centre of each pixel, in the order of [`Canvas::paint`].
pub fn pixel_centres() -> impl Iterator<Item = [f64; 2]> {
    let offset = |index: u32| f64::from(index) + 0.5 - f64::from(SIZE / 2);
    (0..SIZE * SIZE).map(move |index| [offset(index % SIZE), -offset(index / SIZE)])
}

/// White on black, with four samples a pixel and a stencil.
pub struct Canvas<'a>(pub &'a Tessellator);

impl Canvas<'_> {
    pub fn pipeline(
        &self,
        layout: wgpu::VertexBufferLayout<'_>,
        topology: wgpu::PrimitiveTopology,
        stencil: wgpu::StencilState,
        write_mask: wgpu::ColorWrites,
    ) -> wgpu::RenderPipeline {
        let device = self.0.device();
        let source = wgpu::ShaderSource::Wgsl(SHADER.into());
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source,
        });
        let target = wgpu::ColorTargetState {
            write_mask,
            ..wgpu::TextureFormat::R8Unorm.into()
        };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(layout)],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(target)],
            }),
            primitive: wgpu::PrimitiveState {
                topology,
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState::stencil(
                wgpu::TextureFormat::Stencil8,
                stencil,
            )),
            multisample: wgpu::MultisampleState {
                count: 4,
                ..Default::default()
            },
            multiview_mask: None,
            cache: None,
        })
    }

    pub fn select(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        pipeline: &wgpu::RenderPipeline,
        matrix: [[f32; 4]; 4],
    ) {
        let buffer = self
            .0
            .device()
            .create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents: bytemuck::bytes_of(&matrix),
                usage: wgpu::BufferUsages::UNIFORM,
            });
        let bound = self
            .0
            .device()
            .create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(0),
                entries: &[wgpu::BindGroupEntry {
                    binding: 0,
                    resource: buffer.as_entire_binding(),
                }],
            });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bound, &[]);
    }

    /// Each pixel's coverage, from 0 to 255.
    pub fn paint(&self, draw: impl FnOnce(&mut wgpu::RenderPass<'_>)) -> Vec<u8> {
        use wgpu::TextureFormat::{R8Unorm, Stencil8};
        let device = self.0.device();
        let size = wgpu::Extent3d {
            width: SIZE,
            height: SIZE,
            depth_or_array_layers: 1,
        };
        let texture = |format, sample_count, also| {
            device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size,
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT | also,
                view_formats: &[],
                #[cfg(not(wgpu30))]
                texture_binding_view_dimension: None,
            })
        };
        let view = |format| {
            texture(format, 4, wgpu::TextureUsages::empty()).create_view(&Default::default())
        };
        let resolved = texture(R8Unorm, 1, wgpu::TextureUsages::COPY_SRC);
        let pixels = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(SIZE * SIZE),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::COPY_SRC,
            mapped_at_creation: false,
        });
        let record = |encoder: &mut wgpu::CommandEncoder| {
            draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &view(R8Unorm),
                    depth_slice: None,
                    resolve_target: Some(&resolved.create_view(&Default::default())),
                    ops: Default::default(),
                })],
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: &view(Stencil8),
                    depth_ops: None,
                    stencil_ops: Some(Default::default()),
                }),
                ..Default::default()
            }));
            let layout = wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(SIZE),
                ..Default::default()
            };
            let target = wgpu::TexelCopyBufferInfo {
                buffer: &pixels,
                layout,
            };
            encoder.copy_texture_to_buffer(resolved.as_image_copy(), target, size);
            Ok(())
        };
        frame(self.0, record).unwrap();
        contents(self.0, &pixels)
    }
}

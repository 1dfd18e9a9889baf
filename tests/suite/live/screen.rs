//! An application's window, whose GPU runs some frames behind.

use std::collections::VecDeque;

use bytemuck::{Pod, Zeroable};
use casteljau::gpu::Tessellator;
use casteljau::wgpu::util::{BufferInitDescriptor, DeviceExt};
use casteljau::wgpu::{self, Buffer, CommandEncoder, RenderPass, TextureFormat, TextureUsages};

use crate::support::contents;

pub const SIDE: u32 = 256;
pub const COLOR: TextureFormat = TextureFormat::Rgba8Unorm;
pub const STENCIL: TextureFormat = TextureFormat::Depth24PlusStencil8;

const SHADER: &str = "
    struct Look { matrix: mat4x4f, color: vec4f }
    @group(0) @binding(0) var<storage> looks: array<Look>;
    struct Point { @builtin(position) place: vec4f, @location(0) @interpolate(flat, either) color: vec4f }
    @vertex fn vertex(@location(0) position: vec3f, @location(1) index: u32) -> Point {
        return Point(looks[index].matrix * vec4(position, 1.0), looks[index].color);
    }
    @fragment fn fragment(point: Point) -> @location(0) vec4f { return point.color; }";

/// How to draw the vertices that carry one index.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Look {
    pub matrix: [[f32; 4]; 4],
    pub color: [f32; 4],
}

pub struct Screen {
    pub gpu: &'static Tessellator,
    attachments: [wgpu::TextureView; 2],
    pipeline: Option<wgpu::RenderPipeline>,
    /// Frames that are recorded and not yet submitted.
    held: VecDeque<wgpu::CommandBuffer>,
    delay: usize,
}

/// A picture that is on its way.
pub struct Shot(&'static Tessellator, Buffer);

#[derive(PartialEq)]
pub struct Picture(Vec<[u8; 4]>);

impl Screen {
    /// The vertices have a position first and an index last.
    pub fn new(
        gpu: &'static Tessellator,
        delay: usize,
        vertices: Option<(wgpu::VertexBufferLayout<'static>, wgpu::PrimitiveTopology)>,
    ) -> Self {
        let device = gpu.device();
        let view = |(format, usage)| {
            let texture = device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d {
                    width: SIDE,
                    height: SIDE,
                    depth_or_array_layers: 1,
                },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: TextureUsages::RENDER_ATTACHMENT | usage,
                view_formats: &[],
                #[cfg(not(wgpu30))]
                texture_binding_view_dimension: None,
            });
            texture.create_view(&Default::default())
        };
        Self {
            gpu,
            attachments: [
                (COLOR, TextureUsages::COPY_SRC),
                (STENCIL, TextureUsages::empty()),
            ]
            .map(view),
            pipeline: vertices.map(|(layout, topology)| pipeline(device, layout, topology)),
            held: VecDeque::new(),
            delay,
        }
    }

    pub fn encoder(&self) -> CommandEncoder {
        (self.gpu.device()).create_command_encoder(&Default::default())
    }

    /// Clears the window, draws, and copies the picture.
    pub fn shoot(
        &self,
        encoder: &mut CommandEncoder,
        looks: &[Look],
        draw: impl FnOnce(&mut RenderPass<'_>),
    ) -> Shot {
        let (device, [color, stencil]) = (self.gpu.device(), &self.attachments);
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: color,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: stencil,
                depth_ops: Some(Default::default()),
                stencil_ops: Some(Default::default()),
            }),
            ..Default::default()
        });
        if let Some(pipeline) = &self.pipeline {
            let looks = device.create_buffer_init(&BufferInitDescriptor {
                label: None,
                contents: bytemuck::cast_slice(&[looks, &[Look::default()]].concat()),
                usage: wgpu::BufferUsages::STORAGE,
            });
            let bound = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(0),
                entries: &[wgpu::BindGroupEntry {
                    binding: 0,
                    resource: looks.as_entire_binding(),
                }],
            });
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &bound, &[]);
        }
        draw(&mut pass);
        drop(pass);
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(4 * SIDE * SIDE),
            usage: wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(4 * SIDE),
            ..Default::default()
        };
        let (texture, copy) = (
            color.texture(),
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
        );
        encoder.copy_texture_to_buffer(texture.as_image_copy(), copy, texture.size());
        Shot(self.gpu, buffer)
    }

    /// The frame runs once `delay` more have been presented.
    pub fn present(&mut self, encoder: CommandEncoder) {
        self.held.push_back(encoder.finish());
        self.run(self.held.len().saturating_sub(self.delay));
    }

    pub fn flush(&mut self) {
        self.run(self.held.len());
    }

    fn run(&mut self, frames: usize) {
        self.gpu.queue().submit(self.held.drain(..frames));
        self.gpu
            .device()
            .poll(wgpu::PollType::wait_indefinitely())
            .unwrap();
    }
}

fn pipeline(
    device: &wgpu::Device,
    layout: wgpu::VertexBufferLayout<'_>,
    topology: wgpu::PrimitiveTopology,
) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(SHADER.into()),
    });
    let index = wgpu::VertexAttribute {
        shader_location: 1,
        ..layout.attributes[layout.attributes.len() - 1]
    };
    let attributes = &[layout.attributes[0], index];
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(wgpu::VertexBufferLayout {
                attributes,
                ..layout
            })],
        },
        primitive: wgpu::PrimitiveState {
            topology,
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: STENCIL,
            depth_write_enabled: Some(false),
            depth_compare: Some(wgpu::CompareFunction::Always),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(COLOR.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}

impl Shot {
    /// Its frame must have run.
    pub fn picture(&self) -> Picture {
        Picture(contents(self.0, &self.1))
    }
}

impl Picture {
    /// Those of a square around a point that are in the picture.
    pub fn around(&self, [x, y]: [f64; 2], reach: f64) -> impl Iterator<Item = [u8; 4]> {
        let span = move |middle: f64| {
            (middle - reach).max(0.0) as u32..((middle + reach).ceil() as u32).min(SIDE)
        };
        span(y).flat_map(move |y| span(x).map(move |x| self.0[(y * SIDE + x) as usize]))
    }

    pub fn ink(&self) -> usize {
        self.0.iter().filter(|pixel| pixel[3] > 0).count()
    }

    /// How many pixels of either have a colour that the other lacks within a pixel of there.
    pub fn differences(&self, other: &Self) -> usize {
        let one_way = |a: &Self, b: &Self| {
            let is_missing = |&(index, own): &(u32, &[u8; 4])| {
                let middle = [index % SIDE, index / SIDE].map(|at| f64::from(at) + 0.5);
                let is_alike = |other: [u8; 4]| {
                    (0..4).all(|channel| other[channel].abs_diff(own[channel]) <= 2)
                };
                !is_alike(b.0[index as usize]) && !b.around(middle, 1.0).any(is_alike)
            };
            (0..).zip(&a.0).filter(is_missing).count()
        };
        one_way(self, other) + one_way(other, self)
    }
}

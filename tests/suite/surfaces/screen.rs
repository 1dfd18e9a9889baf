//! A small picture to draw surfaces into, as an application would.

use casteljau::gpu::Surfaces;
use casteljau::render::Target;
use casteljau::{Camera, SurfaceVertex, wgpu};

use crate::support::tessellator;

pub const SIZE: u32 = 64;
/// A usual field of view.
pub const FIELD: f64 = 0.6;
const COLOR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

pub fn target() -> Target {
    Target::new(COLOR).with_depth_stencil(DEPTH)
}

/// Down the y axis, from so far.
pub fn camera(distance: f64, field: f64) -> Camera {
    let eye = [0.0, -distance, 0.0];
    Camera::look_at(eye, [0.0; 3], [0, 0, 1], field, 0.01..1e4, [SIZE; 2]).unwrap()
}

/// Records a pass, and a copy of its pixels.
pub fn shoot(
    encoder: &mut wgpu::CommandEncoder,
    draw: impl FnOnce(&mut wgpu::RenderPass),
) -> wgpu::Buffer {
    let device = tessellator().device();
    let size = wgpu::Extent3d {
        width: SIZE,
        height: SIZE,
        depth_or_array_layers: 1,
    };
    let [color, depth] = [COLOR, DEPTH].map(|format| {
        device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
            #[cfg(not(wgpu30))]
            texture_binding_view_dimension: None,
        })
    });
    draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &color.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth.create_view(&Default::default()),
            depth_ops: Some(wgpu::Operations {
                load: wgpu::LoadOp::Clear(1.0),
                ..Default::default()
            }),
            stencil_ops: None,
        }),
        ..Default::default()
    }));
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: u64::from(4 * SIZE * SIZE),
        usage: wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout {
        bytes_per_row: Some(4 * SIZE),
        ..Default::default()
    };
    encoder.copy_texture_to_buffer(
        color.as_image_copy(),
        wgpu::TexelCopyBufferInfo {
            buffer: &buffer,
            layout,
        },
        size,
    );
    buffer
}

/// An application's own pipeline, with the camera as one instance's attributes.
pub fn silhouette() -> impl Fn(&mut wgpu::RenderPass, &Surfaces, &Camera) {
    use wgpu::util::DeviceExt;
    let device = tessellator().device();
    let source = "
        @vertex fn place(@location(0) at: vec3f, @location(4) x: vec4f, @location(5) y: vec4f,
            @location(6) z: vec4f, @location(7) w: vec4f) -> @builtin(position) vec4f {
            return mat4x4(x, y, z, w) * vec4(at, 1.0);
        }
        @fragment fn paint() -> @location(0) vec4f { return vec4(1.0); }";
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let matrix = wgpu::VertexBufferLayout {
        array_stride: 64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![4 => Float32x4, 5 => Float32x4, 6 => Float32x4, 7 => Float32x4],
    };
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(SurfaceVertex::LAYOUT), Some(matrix)],
        },
        primitive: wgpu::PrimitiveState {
            cull_mode: Some(wgpu::Face::Back),
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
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
    });
    move |pass, surfaces, camera| {
        let matrix = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::bytes_of(&camera.matrix_from(surfaces.origin())),
            usage: wgpu::BufferUsages::VERTEX,
        });
        pass.set_pipeline(&pipeline);
        pass.set_vertex_buffer(1, matrix.slice(..));
        surfaces.draw(pass);
    }
}

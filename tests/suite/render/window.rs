//! A stand-in for an application's window.

use casteljau::Camera;
use casteljau::gpu::Tessellator;
use casteljau::render::image::RgbaImage;
use casteljau::render::{Renderer, Target};
use casteljau::scene::Scene;
use casteljau::wgpu::{self, TextureFormat, TextureUsages};

use crate::support::{contents, frame, tessellator};

/// Rows of this many pixels need no padding when read back.
pub const SIDE: u32 = 64;
pub const STENCIL: Option<TextureFormat> = Some(TextureFormat::Depth24PlusStencil8);

/// An application's attachments, and its renderer.
pub struct Window {
    tessellator: &'static Tessellator,
    pub renderer: Renderer,
    color: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
    depth_stencil: Option<wgpu::TextureView>,
}

impl Window {
    pub fn new(
        tessellator: &'static Tessellator,
        format: TextureFormat,
        depth_stencil: Option<TextureFormat>,
        samples: u32,
    ) -> Self {
        let view = |format, sample_count, usage| {
            let texture = tessellator
                .device()
                .create_texture(&wgpu::TextureDescriptor {
                    label: None,
                    size: wgpu::Extent3d {
                        width: SIDE,
                        height: SIDE,
                        depth_or_array_layers: 1,
                    },
                    mip_level_count: 1,
                    sample_count,
                    dimension: wgpu::TextureDimension::D2,
                    format,
                    usage: TextureUsages::RENDER_ATTACHMENT | usage,
                    view_formats: &[],
                    #[cfg(not(wgpu30))]
                    texture_binding_view_dimension: None,
                });
            texture.create_view(&Default::default())
        };
        let target = Target::new(format).with_samples(samples);
        let target = depth_stencil.map_or(target, |format| target.with_depth_stencil(format));
        Self {
            tessellator,
            renderer: Renderer::new(tessellator, target).unwrap(),
            color: view(format, 1, TextureUsages::COPY_SRC),
            multisampled: (samples > 1).then(|| view(format, samples, TextureUsages::empty())),
            depth_stencil: depth_stencil
                .map(|format| view(format, samples, TextureUsages::empty())),
        }
    }

    pub fn showing(scene: Scene) -> Self {
        let mut window = Self::new(tessellator(), TextureFormat::Rgba8Unorm, STENCIL, 4);
        window.renderer.set_scene(scene);
        window
    }

    /// Records one frame for each camera, submits them together, and returns their pictures.
    pub fn frames<const N: usize>(&mut self, cameras: [Camera; N]) -> [RgbaImage; N] {
        let tessellator = self.tessellator;
        let buffers = frame(tessellator, |encoder| {
            Ok(cameras.map(|camera| self.record(encoder, &camera)))
        });
        buffers
            .unwrap()
            .map(|buffer| RgbaImage::from_raw(SIDE, SIDE, contents(tessellator, &buffer)).unwrap())
    }

    pub fn picture(&mut self, camera: Camera) -> RgbaImage {
        self.renderer.fit(&camera).unwrap();
        let [picture] = self.frames([camera]);
        picture
    }

    fn record(&mut self, encoder: &mut wgpu::CommandEncoder, camera: &Camera) -> wgpu::Buffer {
        self.renderer.prepare(encoder, camera).unwrap();
        let depth_stencil = self.depth_stencil.as_ref().map(|view| {
            let format = view.texture().format();
            wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: format.has_depth_aspect().then(Default::default),
                stencil_ops: format.has_stencil_aspect().then(Default::default),
            }
        });
        self.renderer
            .render(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: self.multisampled.as_ref().unwrap_or(&self.color),
                    depth_slice: None,
                    resolve_target: self.multisampled.as_ref().map(|_| &self.color),
                    ops: Default::default(),
                })],
                depth_stencil_attachment: depth_stencil,
                ..Default::default()
            }));
        let buffer = self
            .tessellator
            .device()
            .create_buffer(&wgpu::BufferDescriptor {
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
            self.color.texture(),
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
        );
        encoder.copy_texture_to_buffer(texture.as_image_copy(), copy, texture.size());
        buffer
    }
}

/// The square of this side whose top left corner is at `[x, y]`.
pub fn view(x: f64, y: f64, side: f64) -> Camera {
    Camera::rectangle([x, y], [x + side, y + side], [SIDE; 2]).unwrap()
}

//! The textures behind an offscreen pass, and the layouts through which shaders read them.

use wgpu::{BindingType, LoadOp, ShaderStages, StoreOp, TextureFormat, TextureUsages, TextureView};

use super::Target;
use crate::Result;
use crate::gpu::plumbing::Context;

/// What a pass needs besides the texture that it ends in.
#[derive(Debug)]
pub(super) struct Attachments {
    multisampled: Option<TextureView>,
    depth_stencil: Option<(TextureView, TextureFormat)>,
}

impl Attachments {
    pub fn new(context: &Context, target: Target, size: [u32; 2]) -> Result<Self> {
        let attachment = |format| {
            view_of(
                context,
                format,
                size,
                target.samples,
                TextureUsages::empty(),
            )
        };
        let depth_stencil = target
            .depth_stencil
            .map(|format| Ok::<_, crate::Error>((attachment(format)?, format)));
        Ok(Self {
            multisampled: (target.samples > 1)
                .then(|| attachment(target.format))
                .transpose()?,
            depth_stencil: depth_stencil.transpose()?,
        })
    }

    /// Describes a pass to `record`. Its colour is cleared if it `starts` a picture, and reaches
    /// `output` if it `ends` one.
    pub fn describe<T>(
        &self,
        output: &TextureView,
        [starts, ends]: [bool; 2],
        record: impl FnOnce(&wgpu::RenderPassDescriptor<'_>) -> T,
    ) -> T {
        let resolves = ends && self.multisampled.is_some();
        let color = wgpu::RenderPassColorAttachment {
            view: self.multisampled.as_ref().unwrap_or(output),
            depth_slice: None,
            resolve_target: resolves.then_some(output),
            ops: wgpu::Operations {
                load: if starts {
                    LoadOp::Clear(wgpu::Color::TRANSPARENT)
                } else {
                    LoadOp::Load
                },
                store: if resolves {
                    StoreOp::Discard
                } else {
                    StoreOp::Store
                },
            },
        };
        let depth_stencil = self.depth_stencil.as_ref().map(|(view, format)| {
            wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: format.has_depth_aspect().then_some(cleared(1.0)),
                stencil_ops: format.has_stencil_aspect().then_some(cleared(0)),
            }
        });
        record(&wgpu::RenderPassDescriptor {
            label: Some("casteljau offscreen"),
            color_attachments: &[Some(color)],
            depth_stencil_attachment: depth_stencil,
            ..Default::default()
        })
    }

    /// Copies what the passes towards `output` have drawn so far.
    pub fn capture(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        output: &TextureView,
        copy: &TextureView,
    ) {
        let Some(view) = &self.multisampled else {
            let [from, to] = [output, copy].map(TextureView::texture);
            return encoder.copy_texture_to_texture(
                from.as_image_copy(),
                to.as_image_copy(),
                from.size(),
            );
        };
        let (load, store) = (LoadOp::Load, StoreOp::Store);
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("casteljau backdrop"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: Some(copy),
                ops: wgpu::Operations { load, store },
            })],
            ..Default::default()
        });
    }
}

pub(super) const READ_ONLY: BindingType = BindingType::Buffer {
    ty: wgpu::BufferBindingType::Storage { read_only: true },
    has_dynamic_offset: false,
    min_binding_size: None,
};

pub(super) const FRAGMENT_TEXTURE: (ShaderStages, BindingType) = (
    ShaderStages::FRAGMENT,
    BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: false },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    },
);

pub(super) fn layout_of(
    context: &Context,
    label: &str,
    bindings: &[(ShaderStages, BindingType)],
) -> Result<wgpu::BindGroupLayout> {
    let entry = |(binding, &(visibility, ty))| wgpu::BindGroupLayoutEntry {
        binding,
        visibility,
        ty,
        count: None,
    };
    let descriptor = wgpu::BindGroupLayoutDescriptor {
        label: Some(&format!("casteljau {label}")),
        entries: &Vec::from_iter((0..).zip(bindings).map(entry)),
    };
    context.create(|| context.device.create_bind_group_layout(&descriptor))
}

fn cleared<T>(value: T) -> wgpu::Operations<T> {
    wgpu::Operations {
        load: LoadOp::Clear(value),
        store: StoreOp::Discard,
    }
}

/// A texture that a pass can end in and a shader can then read.
pub(super) fn readable(
    context: &Context,
    format: TextureFormat,
    size: [u32; 2],
) -> Result<TextureView> {
    let copying = TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
    view_of(
        context,
        format,
        size,
        1,
        TextureUsages::TEXTURE_BINDING | copying,
    )
}

fn view_of(
    context: &Context,
    format: TextureFormat,
    [width, height]: [u32; 2],
    sample_count: u32,
    also: TextureUsages,
) -> Result<TextureView> {
    let descriptor = wgpu::TextureDescriptor {
        label: Some("casteljau offscreen"),
        size: wgpu::Extent3d {
            width,
            height,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | also,
        view_formats: &[],
        #[cfg(not(wgpu30))]
        texture_binding_view_dimension: None,
    };
    context.create(|| {
        context
            .device
            .create_texture(&descriptor)
            .create_view(&Default::default())
    })
}

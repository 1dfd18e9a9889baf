//! What the shaders read of each view. A steady frame creates none of it.

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use bevy::render::render_resource::TextureId;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::view::ViewDepthStencilTexture;
use casteljau::wgpu::{self, BindGroup, BindGroupLayout, BindingResource, BindingType, Device};

use super::depth::Stencil;
use super::view::{View, ViewItem};

/// `View` in `draw.wgsl`: the columns of its matrix, and its eye.
type Uniform = [[f32; 4]; 5];

/// The one resource that a bind group holds.
#[derive(Clone, Copy)]
pub enum Slot {
    View,
    Table,
    Depth { samples: u32 },
}

impl Slot {
    pub fn layout(self, device: &Device) -> BindGroupLayout {
        let buffer = |ty| {
            let ty = BindingType::Buffer {
                ty,
                has_dynamic_offset: false,
                min_binding_size: None,
            };
            (wgpu::ShaderStages::VERTEX, ty)
        };
        let (visibility, ty) = match self {
            Self::View => buffer(wgpu::BufferBindingType::Uniform),
            Self::Table => buffer(wgpu::BufferBindingType::Storage { read_only: true }),
            Self::Depth { samples } => {
                let ty = BindingType::Texture {
                    sample_type: wgpu::TextureSampleType::Depth,
                    view_dimension: wgpu::TextureViewDimension::D2,
                    multisampled: samples > 1,
                };
                (wgpu::ShaderStages::FRAGMENT, ty)
            }
        };
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some("casteljau"),
            entries: &[wgpu::BindGroupLayoutEntry {
                binding: 0,
                visibility,
                ty,
                count: None,
            }],
        })
    }

    pub fn bind(self, device: &Device, resource: BindingResource) -> BindGroup {
        device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("casteljau"),
            layout: &self.layout(device),
            entries: &[wgpu::BindGroupEntry {
                binding: 0,
                resource,
            }],
        })
    }
}

/// A buffer that the queue writes, with its bind group.
pub struct Bound {
    pub buffer: wgpu::Buffer,
    pub group: BindGroup,
}

impl Bound {
    pub fn new(device: &Device, slot: Slot, bytes: usize) -> Self {
        let usage = match slot {
            Slot::View => wgpu::BufferUsages::UNIFORM,
            _ => wgpu::BufferUsages::STORAGE,
        };
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("casteljau"),
            size: bytes as u64,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        Self {
            group: slot.bind(device, buffer.as_entire_binding()),
            buffer,
        }
    }
}

/// Not a component of the views, since those outlive a device that is lost.
#[derive(Resource, Default, Deref)]
pub struct Bindings(EntityHashMap<OfView>);

pub struct OfView {
    pub uniform: Bound,
    /// Bevy's own, while the view has paths.
    pub depth: Option<(TextureId, BindGroup)>,
}

pub fn start(mut commands: Commands) {
    commands.insert_resource(Bindings::default());
}

pub fn write(
    views: Query<(Entity, View, &ViewDepthStencilTexture, Has<Stencil>)>,
    mut bindings: ResMut<Bindings>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    let device = device.wgpu_device();
    bindings.0.retain(|&view, _| views.contains(view));
    for (entity, view, depth, has_paths) in &views {
        let own = bindings.0.entry(entity).or_insert_with(|| OfView {
            uniform: Bound::new(device, Slot::View, size_of::<Uniform>()),
            depth: None,
        });
        queue.write_buffer(&own.uniform.buffer, 0, bytemuck::bytes_of(&uniform(&view)));

        let texture = depth.texture();
        own.depth.take_if(|(id, _)| *id != texture.id());
        if has_paths && own.depth.is_none() {
            let view = texture.create_view(&wgpu::TextureViewDescriptor {
                aspect: wgpu::TextureAspect::DepthOnly,
                ..default()
            });
            let samples = texture.sample_count();
            let group = Slot::Depth { samples }.bind(device, BindingResource::TextureView(&view));
            own.depth = Some((texture.id(), group));
        }
    }
}

fn uniform(view: &ViewItem) -> Uniform {
    let placement = view.extracted.world_from_view;
    let is_orthographic = view.extracted.clip_from_view.w_axis.w == 1.0;
    let eye = match is_orthographic {
        true => placement.back().extend(0.0),
        false => placement.translation().extend(1.0),
    };
    let [x, y, z, w] = view.clip_from_world().to_cols_array_2d();
    [x, y, z, w, eye.into()]
}

//! What the vertex shader knows of one draw.

use bytemuck::{Pod, Zeroable};

/// Mirrors `Instance` in `shaders/render/draw.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(super) struct Instance {
    pub matrix: [f32; 4],
    pub translation: [f32; 2],
    pub to_clip: [f32; 2],
    pub cover: [f32; 4],
    pub color: [f32; 4],
    pub anchor: [f32; 2],
    pub gradient: [u32; 2],
}

impl Instance {
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            8 => Float32x4, 9 => Float32x2, 10 => Float32x2, 11 => Float32x4,
            12 => Float32x4, 13 => Float32x2, 14 => Uint32x2,
        ],
    };
}

#[cfg(test)]
pub(super) fn assert_instance_matches(shader: &crate::gpu::plumbing::inspect::Shader) {
    use crate::gpu::plumbing::inspect::assert_layout;
    assert_layout!(
        shader,
        Instance {
            matrix,
            translation,
            to_clip,
            cover,
            color,
            anchor,
            gradient
        }
    );
    let offsets = Instance::LAYOUT
        .attributes
        .iter()
        .map(|attribute| attribute.offset as usize);
    assert!(
        offsets.eq(shader
            .layout("Instance")
            .1
            .iter()
            .map(|(_, offset)| *offset))
    );
}

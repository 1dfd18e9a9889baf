//! What the vertex shader knows of one draw, and of each thing that it paints.

use bytemuck::{Pod, Zeroable};

use crate::math::Affine;
use crate::render::area::Area;

/// The ramp of a row that has no gradient.
pub(super) const PLAIN: u32 = u32::MAX;

/// Mirrors `Instance` in `shaders/render/draw.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(super) struct Instance {
    pub from_sheet: [f32; 4],
    pub to_target: [f32; 4],
    pub shifts: [f32; 4],
    pub to_clip: [f32; 2],
    pub zoom: f32,
    pub padding: f32,
}

/// Mirrors `Row` there.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(super) struct Row {
    pub color: [f32; 4],
    pub cover: [f32; 4],
    pub placement: [f32; 4],
    pub shift: [f32; 2],
    pub anchor: [f32; 2],
    /// Its ramp and its first stop; or `PLAIN`, and its swatch or its blend mode.
    pub gradient: [u32; 2],
    pub thickness: f32,
    pub offset: [i16; 2],
}

impl Row {
    pub fn cover(&self) -> Area {
        let [left, top, right, bottom] = self.cover.map(f64::from);
        Area {
            min: [left, top],
            max: [right, bottom],
        }
    }

    pub fn has_gradient(&self) -> bool {
        self.gradient[0] != PLAIN
    }

    /// Whether it has a placement or an offset.
    pub fn is_placed(&self) -> bool {
        (self.placement, self.shift) != narrowed(Affine::IDENTITY) || self.offset != [0; 2]
    }
}

/// The columns of a map, and its translation.
pub(super) fn narrowed(Affine { x, y, offset }: Affine) -> ([f32; 4], [f32; 2]) {
    let columns = [x[0], x[1], y[0], y[1]].map(|entry| entry as f32);
    (columns, offset.map(|entry| entry as f32))
}

impl Instance {
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            8 => Float32x4, 9 => Float32x4, 10 => Float32x4, 11 => Float32x2, 12 => Float32,
        ],
    };

    pub fn new(from_sheet: Affine, to_target: Affine, zoom: f64, size: [u32; 2]) -> Self {
        let ((from_sheet, [a, b]), (to_target, [c, d])) =
            (narrowed(from_sheet), narrowed(to_target));
        Self {
            from_sheet,
            to_target,
            shifts: [a, b, c, d],
            to_clip: size.map(|pixels| 2.0 / pixels as f32),
            zoom: zoom as f32,
            padding: 0.0,
        }
    }
}

#[cfg(test)]
#[rustfmt::skip]
pub(super) fn assert_layouts_match(shader: &crate::gpu::plumbing::inspect::Shader) {
    use crate::gpu::plumbing::inspect::assert_layout;
    assert_layout!(shader, Instance { from_sheet, to_target, shifts, to_clip, zoom });
    assert_layout!(shader, Row { color, cover, placement, shift, anchor, gradient, thickness, offset });
    let offsets = Instance::LAYOUT.attributes.iter().map(|attribute| attribute.offset as usize);
    assert!(offsets.eq(shader.layout("Instance").1.iter().map(|(_, offset)| *offset)));
    assert_eq!(shader.constant("PLAIN"), f64::from(PLAIN));
}

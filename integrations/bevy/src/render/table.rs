//! Paint and transforms on the GPU, by the index that vertices carry.

use std::ops::Range;

use bevy::color::{Color, ColorToComponents};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::transform::components::GlobalTransform;
use bytemuck::{Pod, Zeroable};
use casteljau::wgpu::BindGroup;

use super::bindings::{Bound, Slot};

/// `Row` in `draw.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Row {
    world_from_local: [[f32; 4]; 4],
    color: [f32; 4],
}

#[derive(Default)]
pub struct Table {
    rows: Vec<Row>,
    changed: Option<Range<usize>>,
    bound: Option<Bound>,
}

impl Table {
    pub fn set(&mut self, indices: Range<usize>, transform: &GlobalTransform, color: Color) {
        self.rows
            .resize(self.rows.len().max(indices.end), Row::zeroed());
        self.rows[indices.clone()].fill(Row {
            world_from_local: transform.to_matrix().to_cols_array_2d(),
            color: color.to_linear().to_f32_array(),
        });
        let changed = self.changed.get_or_insert(indices.clone());
        *changed = changed.start.min(indices.start)..changed.end.max(indices.end);
    }

    pub fn write(&mut self, device: &RenderDevice, queue: &RenderQueue) {
        let bytes = |rows: usize| rows * size_of::<Row>();
        let needed = bytes(self.rows.len()) as u64;
        self.bound.take_if(|bound| bound.buffer.size() < needed);
        let bound = self.bound.get_or_insert_with(|| {
            self.changed = Some(0..self.rows.len());
            let room = bytes(self.rows.len().next_power_of_two());
            Bound::new(device.wgpu_device(), Slot::Table, room)
        });
        if let Some(changed) = self.changed.take() {
            let offset = bytes(changed.start) as u64;
            queue.write_buffer(
                &bound.buffer,
                offset,
                bytemuck::cast_slice(&self.rows[changed]),
            );
        }
    }

    /// There is one from the first [`write`](Self::write) on.
    pub fn group(&self) -> Option<&BindGroup> {
        self.bound.as_ref().map(|bound| &bound.group)
    }
}

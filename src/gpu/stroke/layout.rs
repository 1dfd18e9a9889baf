//! The structs and constants that the host shares with `shaders/stroke/`.

use bytemuck::{Pod, Zeroable};

use crate::gpu::plumbing::Outcome;

pub(super) const WORKGROUP_SIZE: u32 = 64;
pub(super) const RECORD_WORDS: u32 = 4;
pub(super) const SCAN_RADIX: u32 = 32;
pub(super) const MARK_TALLY: u32 = 0;
pub(super) const VERTEX_TALLY: u32 = 2;
pub(super) const ABSENT: u32 = u32::MAX;
pub(super) const STYLE_IS_CUT: u32 = 1 << 6;
pub(super) const MARK_BYTES: u64 = 32;
pub(super) const PIXEL_QUANTUM: f64 = 1.0 / (1 << 24) as f64;
/// The shares of the tolerance for a stroke's centre line, and for the outline around it. The rest
/// covers the rounding of their sum and of the bounds.
pub(super) const CENTRE_SHARE: f32 = 0.47;
pub(super) const OUTLINE_SHARE: f32 = 0.48;

/// A vertex of a stroke's triangle strip: 24 bytes.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct StrokeVertex {
    /// The position before the path's transform, relative to the batch's
    /// [origin](crate::Batch::origin).
    pub position: [f32; 3],
    /// The arc length from the start of the chain, in the unit of the stroke's width. It runs on
    /// through caps, and stands still around a join.
    pub distance: f32,
    /// From -1 on the right edge through 0 on the path to 1 on the left, where y is left of x.
    pub side: f32,
    /// The index of the path in the batch.
    pub path: u32,
}

impl StrokeVertex {
    /// The layout for your render pipeline: `position: vec3f` at location 0, `distance: f32` at 1,
    /// `side: f32` at 2 and `path: u32` at 3.
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32, 2 => Float32, 3 => Uint32],
    };
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Task {
    pub descriptor_base: u32,
    pub placement_base: u32,
    pub first_curve: u32,
    pub curve_count: u32,
    pub first_path: u32,
    pub path_count: u32,
    pub style_stride: u32,
    pub quantum: f32,
    pub path_curves: u32,
    pub lists: u32,
    pub first_vertices: u32,
    pub vertex_list: u32,
    pub mark_list: u32,
    pub lengths: u32,
    pub records: u32,
    pub mark_counts: u32,
    pub costs: u32,
    pub direct_counts: u32,
    pub cut_counts: u32,
    pub mark_capacity: u32,
    pub vertex_capacity: u32,
    pub has_direct: u32,
    pub has_cut: u32,
    pub sifts_marks: u32,
    pub writing: u32,
    pub page_start: u32,
    pub page_length: u32,
}

/// Only the shaders read it.
pub(super) type Tally = [u32; 5];

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Status {
    pub outcome: Outcome,
    pub polyline_vertices: u32,
    pub marks: u32,
    pub listed: [u32; 3],
    pub tallies: [Tally; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Dispatches {
    pub groups: [[u32; 4]; 4],
}

/// What each of the [`Dispatches`] runs over.
#[derive(Clone, Copy)]
pub(super) enum Over {
    DeferredVertices,
    CutVertices,
    DeferredMarks,
    AllMarks,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Slots {
    pub first: u32,
    pub count: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Level {
    pub tally: u32,
    pub is_of_marks: u32,
    pub shift: u32,
    pub counts: u32,
    pub lengths: u32,
    pub upper_counts: u32,
    pub upper_lengths: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(super) struct Style {
    pub kinds: u32,
    pub radius: f32,
    pub least_pixel_radius: f32,
    pub miter_limit: f32,
    pub reach: [f32; 2],
    pub trim: [f32; 2],
    pub period: [u32; 2],
    pub phase: [u32; 2],
    pub dashes: u32,
    pub dash_count: u32,
    pub factors: u32,
    pub factor_count: u32,
    pub steepest: f32,
    pub padding: u32,
}

//! The render passes that make one plate from others on the GPU.

use std::array::from_fn;

use bytemuck::{Pod, Zeroable};
use wgpu::{
    BindGroup, BindGroupLayout, Buffer, CommandEncoder, RenderPipeline, TextureFormat, TextureView,
};

use super::Swatch;
use crate::Result;
use crate::gpu::plumbing::{Context, wgsl};
use crate::render::attachments::{FRAGMENT_TEXTURE, layout_of};
use crate::scene::{BlendMode, Operator};

pub(in crate::render) const SWATCHES: &str = wgsl!("effects/swatch.wgsl");
pub(in crate::render) const BLENDING: &str = wgsl!("effects/blend.wgsl");
const SOURCES: [&str; 3] = [SWATCHES, BLENDING, wgsl!("effects/plate.wgsl")];

/// Eight bits of linear light would show as bands.
pub(super) const PLATE_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

/// In the order of their pipelines.
#[derive(Clone, Copy)]
pub(super) enum Pass {
    Copy,
    Blur,
    Recolor,
    Composite,
}

pub(in crate::render) fn blend_code(mode: BlendMode) -> u32 {
    mode as u32
}

/// Mirrors `Job` in `shaders/effects/plate.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(super) struct Job {
    pub first: Swatch,
    pub second: Swatch,
    pub terms: [[f32; 4]; 5],
    pub deviations: [f32; 2],
    pub mode: u32,
    pub flags: u32,
}

impl Job {
    pub const DECODES: u32 = 1;
    pub const ENCODES: u32 = 2;
    const WEIGHTED: u32 = u32::MAX;

    pub fn recoloring(self, rows: [[f32; 5]; 4]) -> Self {
        let terms = from_fn(|column| rows.map(|row| row[column]));
        Self { terms, ..self }
    }

    pub fn compositing(mut self, operator: Operator) -> Self {
        self.mode = Self::WEIGHTED;
        let (own, [upper, lower]) = match operator {
            Operator::Over(mode) => {
                let mode = blend_code(mode);
                return Self { mode, ..self };
            }
            Operator::In => ([0.0; 4], [1.0, 0.0]),
            Operator::Out => ([0.0, 1.0, 0.0, 0.0], [-1.0, 0.0]),
            Operator::Atop => ([0.0, 0.0, 1.0, 0.0], [1.0, -1.0]),
            Operator::Xor => ([0.0, 1.0, 1.0, 0.0], [-1.0, -1.0]),
            Operator::Arithmetic(weights) => (weights, [0.0; 2]),
        };
        self.terms[..2].copy_from_slice(&[own, [upper, lower, 0.0, 0.0]]);
        self
    }
}

/// Shared by all the renderers of a tessellator.
#[derive(Debug)]
pub(in crate::render) struct Passes {
    pipelines: [RenderPipeline; 4],
    job: Buffer,
    bound_job: BindGroup,
}

impl Passes {
    /// That of one picture for a fragment shader to read.
    pub fn picture_layout(context: &Context) -> Result<BindGroupLayout> {
        #[derive(Debug)]
        struct Shared(BindGroupLayout);
        let make =
            |context: &Context| layout_of(context, "picture", &[FRAGMENT_TEXTURE]).map(Shared);
        Ok(context.shared(make)?.0.clone())
    }

    pub fn bind(context: &Context, picture: &TextureView) -> Result<BindGroup> {
        let layout = &Self::picture_layout(context)?;
        let resource = wgpu::BindingResource::TextureView(picture);
        context.create(|| {
            context
                .device
                .create_bind_group(&wgpu::BindGroupDescriptor {
                    label: Some("casteljau picture"),
                    layout,
                    entries: &[wgpu::BindGroupEntry {
                        binding: 0,
                        resource,
                    }],
                })
        })
    }

    pub fn new(context: &Context) -> Result<Self> {
        let (device, label) = (&context.device, Some("casteljau plate"));
        let module = &context.shader("plate", &SOURCES.concat())?;
        // Mesa's OpenGL lets a later copy overtake a fragment shader that reads storage.
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let jobs = &layout_of(context, "plate", &[(wgpu::ShaderStages::FRAGMENT, uniform)])?;
        let pictures = &Self::picture_layout(context)?;
        let pipeline = |entry_point| {
            let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label,
                bind_group_layouts: &[jobs, pictures, pictures].map(Some),
                immediate_size: 0,
            });
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label,
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: None,
                    compilation_options: Default::default(),
                    buffers: &[],
                },
                primitive: Default::default(),
                depth_stencil: None,
                multisample: Default::default(),
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(entry_point),
                    compilation_options: Default::default(),
                    targets: &[Some(PLATE_FORMAT.into())],
                }),
                multiview_mask: None,
                cache: None,
            })
        };
        let job = context.uniform::<Job>("plate")?;
        Ok(Self {
            pipelines: context
                .create_pipeline(|| ["copy", "blur", "recolor", "composite"].map(pipeline))?,
            bound_job: context.bind_to(jobs, "plate", &[&job])?,
            job,
        })
    }

    /// Paints the top left corner of `target`, up to this size.
    pub(super) fn record(
        &self,
        (context, encoder): (&Context, &mut CommandEncoder),
        (pass, job, inputs): (Pass, Job, [&BindGroup; 2]),
        (target, [width, height]): (&TextureView, [u32; 2]),
    ) -> Result<()> {
        context.set_parameters(encoder, &self.job, &job)?;
        let mut out = begin(encoder, target);
        out.set_pipeline(&self.pipelines[pass as usize]);
        for (group, bound) in (0..).zip([&self.bound_job, inputs[0], inputs[1]]) {
            out.set_bind_group(group, bound, &[]);
        }
        out.set_scissor_rect(0, 0, width, height);
        out.draw(0..3, 0..1);
        Ok(())
    }
}

/// A pass that clears its one attachment.
pub(super) fn begin<'e>(
    encoder: &'e mut CommandEncoder,
    view: &TextureView,
) -> wgpu::RenderPass<'e> {
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("casteljau plate"),
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })],
        ..Default::default()
    })
}

#[cfg(test)]
#[test]
#[rustfmt::skip]
fn shaders_are_valid_and_agree_with_the_host() {
    use crate::gpu::plumbing::inspect::{Shader, assert_layout};
    let shader = Shader::check_source(&SOURCES.concat());
    assert_layout!(shader, Swatch { to_texels, shift, origin, size, edge, is_smooth });
    assert_layout!(shader, Job { first, second, terms, deviations, mode, flags });
    let constants = [
        ("PAD", Swatch::PAD), ("REPEAT", Swatch::REPEAT), ("REFLECT", Swatch::REFLECT),
        ("DECODES", Job::DECODES), ("ENCODES", Job::ENCODES), ("WEIGHTED", Job::WEIGHTED),
        ("MULTIPLY", blend_code(BlendMode::Multiply)), ("PLUS", blend_code(BlendMode::Plus)),
    ];
    for (name, value) in constants {
        assert_eq!(shader.constant(name), f64::from(value), "{name}");
    }
    assert_eq!(shader.constant("BLUR_REACH"), crate::scene::BLUR_REACH);
}

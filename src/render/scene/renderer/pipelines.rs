//! The render pipelines, each built when a frame first needs it.

use std::collections::HashMap;
use std::sync::Mutex;

use wgpu::{BindGroupLayout, CompareFunction, PrimitiveTopology, RenderPipeline, ShaderStages};

use super::instance::Instance;
use super::recipe::{Geometry, Recipe, Shader};
use crate::Result;
use crate::gpu::plumbing::{Context, lock, wgsl};
use crate::gpu::{FillVertex, StrokeVertex};
use crate::render::Target;
use crate::render::attachments::{FRAGMENT_TEXTURE, READ_ONLY, layout_of};
use crate::render::effects::{BLENDING, Passes, SWATCHES};

pub(super) const SOURCE: &str = concat!(
    wgsl!("render/draw.wgsl"),
    wgsl!("render/paint.wgsl"),
    wgsl!("render/layer.wgsl"),
);

/// What is added to that for pictures, masks and blending.
pub(super) const EFFECTS: [&str; 4] = [SOURCE, SWATCHES, BLENDING, wgsl!("render/effects.wgsl")];

/// A type of its own, under which the tessellator keeps the module of those.
#[derive(Debug)]
struct Effects(wgpu::ShaderModule);

/// Shared by all the renderers of a tessellator.
#[derive(Debug)]
pub(super) struct Pipelines {
    module: wgpu::ShaderModule,
    pub table_layout: BindGroupLayout,
    pub layer_layout: BindGroupLayout,
    built: Mutex<HashMap<(Recipe, Target), RenderPipeline>>,
}

impl Pipelines {
    pub fn new(context: &Context) -> Result<Self> {
        let (vertex, fragment) = (ShaderStages::VERTEX, ShaderStages::FRAGMENT);
        let tables = [fragment, fragment, vertex, vertex, fragment].map(|stage| (stage, READ_ONLY));
        Ok(Self {
            module: context.shader("render", SOURCE)?,
            table_layout: layout_of(context, "draw tables", &tables)?,
            layer_layout: layout_of(context, "layers", &[FRAGMENT_TEXTURE; 2])?,
            built: Mutex::default(),
        })
    }

    pub fn get(&self, context: &Context, recipe: Recipe, target: Target) -> Result<RenderPipeline> {
        if let Some(pipeline) = lock(&self.built).get(&(recipe, target)) {
            return Ok(pipeline.clone());
        }
        // Not under the lock, which a frame on another thread may want.
        let compile = |context: &Context| context.shader("effects", &EFFECTS.concat()).map(Effects);
        let module = match recipe.shader.is_for_effects() {
            true => context.shared(compile)?.0.clone(),
            false => self.module.clone(),
        };
        let reads_picture = matches!(recipe.shader, Shader::Picture | Shader::BlendedLayer);
        let picture = reads_picture
            .then(|| Passes::picture_layout(context))
            .transpose()?;
        let given = (&context.device, &module, picture.as_ref());
        let pipeline = context.create_pipeline(|| self.pipeline(given, recipe, target))?;
        lock(&self.built).insert((recipe, target), pipeline.clone());
        Ok(pipeline)
    }

    pub fn has(&self, key: &(Recipe, Target)) -> bool {
        lock(&self.built).contains_key(key)
    }

    fn pipeline(
        &self,
        (device, module, picture): (&wgpu::Device, &wgpu::ShaderModule, Option<&BindGroupLayout>),
        recipe: Recipe,
        target: Target,
    ) -> RenderPipeline {
        let (vertex_entry, vertices, topology) = match recipe.geometry {
            Geometry::Fill => (
                "path_vertex",
                Some(FillVertex::LAYOUT),
                PrimitiveTopology::TriangleList,
            ),
            Geometry::Stroke => (
                "path_vertex",
                Some(StrokeVertex::LAYOUT),
                PrimitiveTopology::TriangleStrip,
            ),
            Geometry::Cover => ("cover_vertex", None, PrimitiveTopology::TriangleList),
        };
        // The position comes first, and the path last.
        let attributes = vertices.as_ref().map(|layout| {
            let path = layout.attributes[layout.attributes.len() - 1];
            let position = wgpu::VertexAttribute {
                format: wgpu::VertexFormat::Float32x2,
                ..layout.attributes[0]
            };
            [
                position,
                wgpu::VertexAttribute {
                    shader_location: 1,
                    ..path
                },
            ]
        });
        let paths = (vertices.zip(attributes.as_ref())).map(|(layout, attributes)| {
            wgpu::VertexBufferLayout {
                attributes,
                ..layout
            }
        });
        let fragment_entry = match recipe.shader {
            Shader::None => "stencil_only",
            Shader::Solid => "solid",
            Shader::Gradient if target.is_srgb() => "gradient_in_linear_light",
            Shader::Gradient => "gradient",
            Shader::Picture => "pictured",
            Shader::Layer | Shader::Addend => "layer",
            Shader::ClippedLayer => "clipped_layer",
            Shader::LuminanceMaskedLayer => "luminance_masked_layer",
            Shader::BlendedLayer => "blended_layer",
        };
        let layers = recipe.shader.reads_layers().then_some(&self.layer_layout);
        let groups = [Some(&self.table_layout), layers, picture];
        let light = [("LINEAR", f64::from(target.is_srgb()))];
        let constants = [
            ("PLACED", recipe.is_placed),
            ("STROKES", recipe.geometry == Geometry::Stroke),
            ("PAINTS", recipe.shader != Shader::None),
            (
                "ANCHORED",
                !matches!(recipe.shader, Shader::None | Shader::Solid),
            ),
        ];
        let constants = &constants.map(|(name, value)| (name, f64::from(value)));
        let mut color = wgpu::ColorTargetState::from(target.format);
        match recipe.shader {
            Shader::None => color.write_mask = wgpu::ColorWrites::empty(),
            Shader::BlendedLayer => {}
            Shader::Addend => {
                let adding = wgpu::BlendComponent {
                    src_factor: wgpu::BlendFactor::Constant,
                    dst_factor: wgpu::BlendFactor::One,
                    operation: wgpu::BlendOperation::Add,
                };
                color.blend = Some(wgpu::BlendState {
                    color: adding,
                    alpha: adding,
                });
            }
            _ => color.blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        }
        let label = format!("casteljau {recipe:?}");
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(&label),
            bind_group_layouts: &groups[..=groups.iter().rposition(Option::is_some).unwrap_or(0)],
            immediate_size: 0,
        });
        let buffers: Vec<_> = [Instance::LAYOUT]
            .into_iter()
            .chain(paths)
            .map(Some)
            .collect();
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&label),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex_entry),
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants,
                    ..Default::default()
                },
                buffers: &buffers,
            },
            primitive: wgpu::PrimitiveState {
                topology,
                ..Default::default()
            },
            depth_stencil: target.depth_stencil.map(|format| wgpu::DepthStencilState {
                format,
                depth_write_enabled: format.has_depth_aspect().then_some(false),
                depth_compare: format.has_depth_aspect().then_some(CompareFunction::Always),
                stencil: recipe.stencil.state(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState {
                count: target.samples,
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment_entry),
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants: &light[..recipe.shader.is_for_effects().into()],
                    ..Default::default()
                },
                targets: &[Some(color)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

//! The render pipelines for each kind of target.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use bevy::camera::CompositingSpace;
use bevy::ecs::prelude::*;
use bevy::render::renderer::RenderDevice;
use casteljau::SurfaceVertex;
use casteljau::gpu::{Coat, FillVertex, StrokeVertex};
use casteljau::wgpu::*;

use super::bindings::Slot;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Target {
    pub color: TextureFormat,
    pub depth: TextureFormat,
    pub samples: u32,
    pub space: Option<CompositingSpace>,
}

#[derive(Resource)]
pub struct Cache {
    device: Device,
    /// That of the paths' own attachment.
    pub depth_stencil: TextureFormat,
    built: Mutex<HashMap<Target, Arc<Pipelines>>>,
}

pub struct Pipelines {
    pub surface: RenderPipeline,
    pub copy_depth: RenderPipeline,
    coats: HashMap<Coat, Vec<RenderPipeline>>,
}

impl Pipelines {
    /// A group of this coat is drawn with each of these in turn.
    pub fn of(&self, coat: Coat) -> &[RenderPipeline] {
        &self.coats[&coat]
    }
}

pub fn start(mut commands: Commands, device: Res<RenderDevice>) {
    let device = device.wgpu_device().clone();
    commands.insert_resource(Cache {
        depth_stencil: if device.features().contains(Features::DEPTH32FLOAT_STENCIL8) {
            TextureFormat::Depth32FloatStencil8
        } else {
            TextureFormat::Depth24PlusStencil8
        },
        device,
        built: Mutex::default(),
    });
}

impl Cache {
    pub fn get(&self, target: Target) -> Arc<Pipelines> {
        let mut built = self.built.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(
            built
                .entry(target)
                .or_insert_with(|| Arc::new(self.build(target))),
        )
    }

    fn layout(&self, slots: &[Slot]) -> PipelineLayout {
        let layouts = Vec::from_iter(slots.iter().map(|slot| slot.layout(&self.device)));
        (self.device).create_pipeline_layout(&PipelineLayoutDescriptor {
            bind_group_layouts: &Vec::from_iter(layouts.iter().map(Some)),
            ..Default::default()
        })
    }

    fn build(&self, target: Target) -> Pipelines {
        let module = self.device.create_shader_module(include_wgsl!("draw.wgsl"));
        let layout = self.layout(&[Slot::View, Slot::Table]);
        let space = match target.space {
            None | Some(CompositingSpace::Linear) => 0.0,
            Some(CompositingSpace::Srgb) => 1.0,
            Some(CompositingSpace::Oklab) => 2.0,
        };
        let options = PipelineCompilationOptions {
            constants: &[("space", space)],
            ..Default::default()
        };
        let pipeline =
            |[vertex, fragment]: [&str; 2], buffer, topology, write_mask, depth_stencil| {
                self.device
                    .create_render_pipeline(&RenderPipelineDescriptor {
                        label: Some(vertex),
                        layout: Some(&layout),
                        vertex: VertexState {
                            module: &module,
                            entry_point: Some(vertex),
                            compilation_options: options.clone(),
                            buffers: &[Some(buffer)],
                        },
                        fragment: Some(FragmentState {
                            module: &module,
                            entry_point: Some(fragment),
                            compilation_options: options.clone(),
                            targets: &[Some(ColorTargetState {
                                format: target.color,
                                blend: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                                write_mask,
                            })],
                        }),
                        primitive: PrimitiveState {
                            topology,
                            ..Default::default()
                        },
                        depth_stencil: Some(depth_stencil),
                        multisample: MultisampleState {
                            count: target.samples,
                            ..Default::default()
                        },
                        multiview_mask: None,
                        cache: None,
                    })
            };
        let tested = |stencil| DepthStencilState {
            stencil,
            ..depth_state(self.depth_stencil, false, CompareFunction::GreaterEqual)
        };
        let fill = |writes, stencil| {
            pipeline(
                ["fill", "paint"],
                FillVertex::LAYOUT,
                PrimitiveTopology::TriangleList,
                writes,
                tested(stencil),
            )
        };
        let stroke = |writes, stencil| {
            pipeline(
                ["stroke", "paint"],
                StrokeVertex::LAYOUT,
                PrimitiveTopology::TriangleStrip,
                writes,
                tested(stencil),
            )
        };

        use StencilOperation::{DecrementWrap, IncrementClamp, IncrementWrap};
        let wind = fill(ColorWrites::empty(), counting(IncrementWrap, DecrementWrap));
        let mark = stroke(
            ColorWrites::empty(),
            counting(IncrementClamp, IncrementClamp),
        );
        let paint = ColorWrites::ALL;
        Pipelines {
            coats: HashMap::from([
                (
                    Coat::NonZero,
                    vec![wind.clone(), fill(paint, covering(0xff))],
                ),
                (Coat::EvenOdd, vec![wind, fill(paint, covering(1))]),
                (
                    Coat::TranslucentStroke,
                    vec![mark, stroke(paint, covering(0xff))],
                ),
                (
                    Coat::OpaqueStroke,
                    vec![stroke(paint, StencilState::default())],
                ),
            ]),
            surface: pipeline(
                ["surface", "light"],
                SurfaceVertex::LAYOUT,
                PrimitiveTopology::TriangleList,
                ColorWrites::ALL,
                depth_state(target.depth, true, CompareFunction::GreaterEqual),
            ),
            copy_depth: self.copy_depth(target.samples),
        }
    }

    fn copy_depth(&self, samples: u32) -> RenderPipeline {
        let module = self
            .device
            .create_shader_module(include_wgsl!("depth.wgsl"));
        self.device
            .create_render_pipeline(&RenderPipelineDescriptor {
                label: Some("copy depth"),
                layout: Some(&self.layout(&[Slot::Depth { samples }])),
                vertex: VertexState {
                    module: &module,
                    entry_point: None,
                    compilation_options: Default::default(),
                    buffers: &[],
                },
                fragment: Some(FragmentState {
                    module: &module,
                    entry_point: Some(if samples == 1 {
                        "copy_pixel"
                    } else {
                        "copy_sample"
                    }),
                    compilation_options: Default::default(),
                    targets: &[],
                }),
                primitive: PrimitiveState::default(),
                depth_stencil: Some(depth_state(
                    self.depth_stencil,
                    true,
                    CompareFunction::Always,
                )),
                multisample: MultisampleState {
                    count: samples,
                    ..Default::default()
                },
                multiview_mask: None,
                cache: None,
            })
    }
}

fn depth_state(format: TextureFormat, writes: bool, compare: CompareFunction) -> DepthStencilState {
    DepthStencilState {
        format,
        depth_write_enabled: Some(writes),
        depth_compare: Some(compare),
        stencil: StencilState::default(),
        bias: DepthBiasState::default(),
    }
}

/// Hidden triangles count too, since two that cancel may differ in depth by a rounding.
fn counting(front: StencilOperation, back: StencilOperation) -> StencilState {
    let [front, back] = [front, back].map(|operation| face(CompareFunction::Always, operation));
    StencilState {
        front,
        back,
        read_mask: 0xff,
        write_mask: 0xff,
    }
}

/// Paints once where these bits are not all zero, and clears the stencil.
fn covering(read_mask: u32) -> StencilState {
    let both = face(CompareFunction::NotEqual, StencilOperation::Zero);
    StencilState {
        front: both,
        back: both,
        read_mask,
        write_mask: 0xff,
    }
}

fn face(compare: CompareFunction, operation: StencilOperation) -> StencilFaceState {
    StencilFaceState {
        compare,
        fail_op: operation,
        depth_fail_op: operation,
        pass_op: operation,
    }
}

//! Tessellates and draws one frame.

use std::time::{Duration, Instant};

use casteljau::gpu::{Report, Tessellator};
use casteljau::render::{Renderer, Space, SpaceRenderer, Target};
use casteljau::scene::Color;
use casteljau::wgpu::{self, CommandEncoder, RenderPass, Texture, TextureFormat, TextureUsages};
use casteljau::{Camera, Error, Options};

use crate::Result;
use crate::document::{Change, Document, has_surfaces};
use crate::editor::Editor;
use crate::ink::{Ink, Style};
use crate::lines::Lines;
use crate::overlay::Marks;

pub const SAMPLES: u32 = 4;
pub const DEPTH_STENCIL: TextureFormat = TextureFormat::Depth24PlusStencil8;
const BLUE: Color = Color::rgb8(31, 95, 191);
const RED: Color = Color::rgb8(226, 60, 50);

#[derive(Clone, Default)]
pub struct Statistics {
    pub vertices: u64,
    /// From the first command until the GPU has drawn the geometry.
    pub time: Duration,
    /// Whether the picture is known to be as fine as it gets.
    pub is_settled: bool,
    /// Why the picture is coarser than was asked.
    pub caveat: Option<String>,
}

pub struct Painter {
    pub tessellator: Tessellator,
    format: TextureFormat,
    ink: Ink,
    lines: Lines,
    /// Paints SVG.
    scene: Renderer,
    /// Shades patches and solids.
    space: SpaceRenderer,
    /// Multisampled colour, and depth with stencil.
    attachments: Option<[Texture; 2]>,
}

impl Painter {
    pub fn new(tessellator: Tessellator, format: TextureFormat) -> Result<Self> {
        let target = Target::new(format)
            .with_depth_stencil(DEPTH_STENCIL)
            .with_samples(SAMPLES);
        Ok(Self {
            format,
            ink: Ink::new(tessellator.device(), format),
            lines: Lines::new(&tessellator)?,
            scene: Renderer::new(&tessellator, target)?,
            space: SpaceRenderer::new(&tessellator, target)?,
            attachments: None,
            tessellator,
        })
    }

    /// Passes the document's changes on to the GPU.
    pub fn update(&mut self, document: &mut Document) -> Result<()> {
        let model = &document.model;
        for change in std::mem::take(&mut document.changes) {
            match (change, &model.scene) {
                (Change::Everything, scene) => {
                    self.lines.made_for = None;
                    self.scene.set_scene(scene.clone().unwrap_or_default());
                    self.space.set_space(
                        Space::new(model.patches.clone(), []).with_bodies(model.bodies.clone()),
                    )?;
                }
                (Change::Chain(index), _) => self.lines.replace(index, &document.chains[index])?,
                (Change::Shape(index), Some(scene)) => {
                    self.scene.replace(index, scene.shapes()[index].clone())?
                }
                (Change::Shape(_), None) => {}
                (Change::Patch(index), _) => {
                    self.space.replace(index, model.patches[index].clone())?
                }
            }
        }
        Ok(())
    }

    pub fn paint_marks(&self, target: &Texture, marks: &Marks) {
        let mut encoder = self.encoder();
        self.ink.draw_marks(&mut encoder, target, &marks.list);
        self.tessellator.queue().submit([encoder.finish()]);
    }

    /// Leaves the target blank, in place of a picture that could not be drawn.
    pub fn clear(&mut self, target: &Texture) {
        let mut encoder = self.encoder();
        drop(self.begin_pass(&mut encoder, target));
        self.tessellator.queue().submit([encoder.finish()]);
    }

    pub fn encoder(&self) -> CommandEncoder {
        self.tessellator
            .device()
            .create_command_encoder(&Default::default())
    }

    /// A texture to paint into and copy from.
    pub fn canvas(&self, size: [u32; 2]) -> Texture {
        self.texture(size, self.format, 1, TextureUsages::COPY_SRC)
    }

    /// Draws the geometry. It waits for the GPU only to give a true frame time.
    pub fn paint(
        &mut self,
        target: &Texture,
        editor: &Editor,
        camera: &Camera,
    ) -> Result<Statistics> {
        let (start, mut encoder) = (Instant::now(), self.encoder());
        let (document, shown) = (&editor.document, editor.shown);
        let painted = document.model.scene.is_some() && !shown.wireframe;
        let shaded = has_surfaces(&document.model);
        let mut reports = Vec::new();
        if painted {
            self.scene.set_tolerance(editor.tolerance)?;
            self.scene.prepare(&mut encoder, camera)?;
            reports.push((self.scene.is_settled(), self.scene.last_report().cloned()));
        }
        if shaded {
            self.space.set_tolerance(editor.tolerance)?;
            self.space.set_wireframe(shown.wireframe);
            self.space.prepare(&mut encoder, camera)?;
            reports.push((self.space.is_settled(), self.space.last_report().cloned()));
        }
        let style = |color, width: f64, dots| Style {
            color,
            width: width * editor.scale,
            dots,
        };
        let line = (!painted).then(|| style(BLUE, if shown.wireframe { 1.0 } else { 2.5 }, false));
        let styles = Vec::from_iter(
            line.into_iter()
                .chain(shown.vertices.then(|| style(RED, 4.5, true))),
        );
        let mut draws = Vec::new();
        if !styles.is_empty() && !document.chains.is_empty() {
            self.lines.serve(editor, camera)?;
            let (curves, options) = (
                &mut self.lines.curves,
                Options::camera(editor.tolerance, camera),
            );
            curves.prepare(&mut encoder, &options.with_margin(3.0 * editor.scale))?;
            reports.push((curves.is_settled(), curves.last_report().cloned()));
            for style in styles {
                draws.extend(self.ink.prepare(&mut encoder, curves, camera, style));
            }
        }

        let mut pass = self.begin_pass(&mut encoder, target);
        if painted {
            self.scene.render(&mut pass);
        }
        if shaded {
            self.space.render(&mut pass);
        }
        self.ink.draw_polylines(&mut pass, &draws);
        drop(pass);
        self.tessellator.queue().submit([encoder.finish()]);
        (self.tessellator.device()).poll(wgpu::PollType::wait_indefinitely())?;

        let is_settled = reports.iter().all(|(is_settled, _)| *is_settled);
        let reports = reports.iter().filter_map(|(_, report)| report.as_ref());
        let mut settled = reports.clone().filter(|_| is_settled);
        let caveat = match settled.try_for_each(Report::check) {
            // It was drawn as finely as `f32` allows.
            Err(error) if matches!(error.kind(), Error::ToleranceTooFine { .. }) => {
                Some(error.to_string())
            }
            checked => checked.map(|()| None)?,
        };
        Ok(Statistics {
            vertices: reports.map(Report::vertex_count).sum(),
            time: start.elapsed(),
            is_settled,
            caveat,
        })
    }

    fn begin_pass<'a>(
        &mut self,
        encoder: &'a mut CommandEncoder,
        target: &Texture,
    ) -> RenderPass<'a> {
        let size = [target.width(), target.height()];
        let kept = self
            .attachments
            .take()
            .filter(|[color, _]| color.size() == target.size());
        let attachments = kept.unwrap_or_else(|| {
            [self.format, DEPTH_STENCIL]
                .map(|format| self.texture(size, format, SAMPLES, TextureUsages::empty()))
        });
        let [color, depth] = &*self.attachments.insert(attachments);
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &color.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: Some(&target.create_view(&Default::default())),
                ops: cleared_to(wgpu::Color::WHITE),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &depth.create_view(&Default::default()),
                depth_ops: Some(cleared_to(1.0)),
                stencil_ops: Some(cleared_to(0)),
            }),
            ..Default::default()
        })
    }

    fn texture(
        &self,
        [width, height]: [u32; 2],
        format: TextureFormat,
        sample_count: u32,
        also: TextureUsages,
    ) -> Texture {
        self.tessellator
            .device()
            .create_texture(&wgpu::TextureDescriptor {
                label: Some("viewer"),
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
                texture_binding_view_dimension: None,
            })
    }
}

/// Only the resolved picture is kept.
fn cleared_to<T>(value: T) -> wgpu::Operations<T> {
    wgpu::Operations {
        load: wgpu::LoadOp::Clear(value),
        store: wgpu::StoreOp::Discard,
    }
}

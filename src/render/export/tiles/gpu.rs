//! Draws each tile several times, a little shifted, for more samples than a pass can have.

use std::ops::Range;

use image::RgbaImage;
use wgpu::{
    BindGroup, Buffer, BufferUsages, CommandEncoder, ComputePipeline, TextureFormat, TextureView,
};

use super::{Progress, SAMPLE_POSITIONS, Tile};
use crate::Result;
use crate::gpu::Tessellator;
use crate::gpu::plumbing::{Context, wgsl};
use crate::render::attachments::{Attachments, readable};
use crate::render::export::Export;
use crate::render::{Quality, Target};

const COLOR_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const DEPTH_STENCIL_FORMAT: TextureFormat = TextureFormat::Depth24PlusStencil8;
/// Well within every texture limit, and small enough for an atlas at each level of nesting.
const SIDE: u32 = 1024;
const SOURCE: &str = wgsl!("render/accumulate.wgsl");
const GROUP_SIDE: u32 = 8;

/// A picture that can be drawn one tile at a time.
pub(crate) trait TilePainter {
    /// Tessellates for this tile, and waits until the output fits.
    async fn prepare(&mut self, tile: Tile) -> Result<()>;

    /// Whether nothing shows in the prepared tile.
    fn is_blank(&self) -> bool {
        false
    }

    /// Begins `pass` and draws the tile in premultiplied colours, moved by `shift` pixels.
    fn draw(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &wgpu::RenderPassDescriptor<'_>,
        shift: [f64; 2],
    ) -> Result<()>;
}

impl Export {
    /// An image with 16 samples a pixel, from passes of 1 or 4.
    pub(crate) async fn paint_tiles(
        &self,
        tessellator: &Tessellator,
        size: [u32; 2],
        samples: u32,
        painter: &mut impl TilePainter,
    ) -> Result<RgbaImage> {
        self.check(size)?;
        let mut tiler = Tiler::new(tessellator, samples)?;
        tiler.paint(size, painter, &Progress::new(self, size)).await
    }
}

/// Keeps its attachments from one tile to the next.
pub(in crate::render::export) struct Tiler {
    pub tessellator: Tessellator,
    pipeline: ComputePipeline,
    samples: u32,
    shifts: Vec<[f64; 2]>,
    kept: Option<Canvas>,
}

impl Tiler {
    pub fn new(tessellator: &Tessellator, samples: u32) -> Result<Self> {
        let context = tessellator.context();
        let shared = context.shared(|context| accumulation(context).map(Accumulation))?;
        Ok(Self {
            tessellator: tessellator.clone(),
            pipeline: shared.0.clone(),
            samples,
            shifts: match samples {
                1 => SAMPLE_POSITIONS
                    .map(|position| position.map(|x| 0.5 - x))
                    .into(),
                _ => Quality::Samples16.shifts().collect(),
            },
            kept: None,
        })
    }

    pub async fn paint(
        &mut self,
        size: [u32; 2],
        painter: &mut impl TilePainter,
        progress: &Progress<'_>,
    ) -> Result<RgbaImage> {
        let (export, full) = (progress.export, 255.0 * self.shifts.len() as f32);
        let mut image = RgbaImage::from_pixel(size[0], size[1], export.finish([0.0; 4]).into());
        for tile in Tile::whole(size).split([SIDE; 2]) {
            painter.prepare(tile).await?;
            if !painter.is_blank() {
                let sums = self.sum(tile.size, painter, 0..self.shifts.len()).await?;
                let rows = image.as_chunks_mut().0.chunks_mut(size[0] as usize);
                let rows = rows.skip(tile.origin[1] as usize);
                for (row, sums) in rows.zip(sums.chunks(tile.size[0] as usize)) {
                    for (pixel, sum) in row[tile.origin[0] as usize..].iter_mut().zip(sums) {
                        *pixel = export.finish(sum.map(|channel| f32::from(channel) / full));
                    }
                }
            }
            progress.advance(tile);
        }
        Ok(image)
    }

    /// Draws one tile, and hands over the number of each pass with its premultiplied pixels.
    pub async fn paint_samples(
        &mut self,
        size: [u32; 2],
        painter: &mut impl TilePainter,
        mut take: impl FnMut(usize, &[u32]),
    ) -> Result<()> {
        painter.prepare(Tile::whole(size)).await?;
        for pass in 0..if painter.is_blank() {
            0
        } else {
            self.shifts.len()
        } {
            let sums = self.sum(size, painter, pass..pass + 1).await?;
            let packed = |sum: &[u16; 4]| u32::from_le_bytes(sum.map(|channel| channel as u8));
            take(pass, &Vec::from_iter(sums.iter().map(packed)));
        }
        Ok(())
    }

    async fn sum(
        &mut self,
        size: [u32; 2],
        painter: &mut impl TilePainter,
        passes: Range<usize>,
    ) -> Result<Vec<[u16; 4]>> {
        let context = self.tessellator.context();
        let canvas = match self.kept.take().filter(|canvas| canvas.size == size) {
            Some(canvas) => canvas,
            None => Canvas::new(context, &self.pipeline, self.samples, size)?,
        };
        let canvas = self.kept.insert(canvas);
        canvas
            .sum(context, &self.pipeline, painter, &self.shifts[passes])
            .await
    }
}

/// The attachments of [`Export::paint_tiles`].
pub(crate) fn target(samples: u32) -> Target {
    let color = Target::new(COLOR_FORMAT);
    color
        .with_depth_stencil(DEPTH_STENCIL_FORMAT)
        .with_samples(samples)
}

/// A type of its own, under which the tessellator keeps the pipeline.
#[derive(Debug)]
struct Accumulation(ComputePipeline);

fn accumulation(context: &Context) -> Result<ComputePipeline> {
    let label = Some("casteljau accumulate");
    let module = context.shader("accumulate", SOURCE)?;
    context.create_pipeline(|| {
        context
            .device
            .create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                cache: None,
            })
    })
}

/// The resources for tiles of one size.
struct Canvas {
    size: [u32; 2],
    attachments: Attachments,
    picture: TextureView,
    sums: Buffer,
    bindings: BindGroup,
}

impl Canvas {
    fn new(
        context: &Context,
        pipeline: &ComputePipeline,
        samples: u32,
        size: [u32; 2],
    ) -> Result<Self> {
        let picture = readable(context, COLOR_FORMAT, size)?;
        let sums = context.storage("pixel sums", Self::bytes(size), BufferUsages::empty())?;
        let resources = [
            (0, wgpu::BindingResource::TextureView(&picture)),
            (1, sums.as_entire_binding()),
        ];
        let bindings = context.create(|| {
            context
                .device
                .create_bind_group(&wgpu::BindGroupDescriptor {
                    label: Some("casteljau accumulate"),
                    layout: &pipeline.get_bind_group_layout(0),
                    entries: &resources
                        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }),
                })
        })?;
        let attachments = Attachments::new(context, target(samples), size)?;
        Ok(Self {
            size,
            attachments,
            picture,
            sums,
            bindings,
        })
    }

    fn bytes(size: [u32; 2]) -> u64 {
        Tile::whole(size).pixel_count() * size_of::<[u16; 4]>() as u64
    }

    /// For each pixel, the sum of its bytes over all the shifts.
    async fn sum(
        &self,
        context: &Context,
        pipeline: &ComputePipeline,
        painter: &mut impl TilePainter,
        shifts: &[[f64; 2]],
    ) -> Result<Vec<[u16; 4]>> {
        for &shift in shifts {
            context.submit(|encoder| {
                self.attachments
                    .describe(&self.picture, [true; 2], |pass| {
                        painter.draw(encoder, pass, shift)
                    })?;
                let mut pass = context.pass(encoder, "accumulate");
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, &self.bindings, &[]);
                let [across, down] = self.size.map(|pixels| pixels.div_ceil(GROUP_SIDE));
                pass.dispatch_workgroups(across, down, 1);
                Ok(())
            })?;
        }
        let pending = context.submit(|encoder| {
            let sources = [(&self.sums, Self::bytes(self.size))];
            let pending = context.read(encoder, &sources, |bytes| {
                Ok(bytes[0]
                    .chunks_exact(8)
                    .map(bytemuck::pod_read_unaligned)
                    .collect())
            });
            encoder.clear_buffer(&self.sums, 0, None);
            pending
        });
        pending?.arrival().await
    }
}

#[cfg(test)]
#[test]
fn accumulation_shader_is_valid_and_agrees_on_its_group_size() {
    let shader = crate::gpu::plumbing::inspect::Shader::check_source(SOURCE);
    assert_eq!(shader.constant("GROUP_SIDE"), f64::from(GROUP_SIDE));
}

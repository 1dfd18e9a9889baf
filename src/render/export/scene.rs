//! Renders a 2D scene to an image, with or without a GPU.

use image::{GenericImage, RgbaImage};
use rayon::prelude::*;

use super::Export;
use super::inventory::{Inventory, LOTS};
use super::layers::Layer;
use super::plan::{Task, blocks};
use super::portions::{Entry, Excerpt, Fill};
use super::raster::{Edges, Flattened, Picture, Windings, Workshop};
use super::tiles::{self, Progress, TilePainter, Tiler};
use crate::gpu::Tessellator;
use crate::gpu::plumbing::block;
use crate::render::area::Tile;
use crate::render::scene::Renderer;
use crate::render::scene::framing::Framing;
use crate::scene::{Bitmap, Scene};
use crate::{Backend, Camera, Options, Result};

/// Half a pixel still covers eight samples for each pixel of its length.
const HAIRLINE: f64 = 0.5;
/// A multisampled layer would be resolved before it is laid down, and could leave a seam.
const PASS_SAMPLES: u32 = 1;

/// About how many vertices are held at once: one for every two pixels, within these ranges. The GPU
/// takes more, since it must be waited for after each portion.
const CPU_BUDGETS: [f64; 2] = [(1 << 20) as f64, (1 << 23) as f64];
const GPU_BUDGETS: [f64; 2] = [(1 << 22) as f64, (1 << 23) as f64];

/// A heavier fill or stroke is taken apart. One path on the GPU can hold a few times as much.
const HEAVIEST_SHAPE: f64 = (1 << 20) as f64;

impl Export {
    /// The picture that `camera` sees, at the size of its viewport.
    ///
    /// A large scene is tessellated a portion at a time, and so is a large shape.
    ///
    /// # Errors
    /// The camera is invalid or has perspective, the image is past a limit, the tolerance is
    /// invalid or too fine, or the GPU was asked for and fails.
    pub fn render(&self, scene: &Scene, camera: &Camera) -> Result<RgbaImage> {
        block("Export::render", self.render_async(scene, camera))
    }

    /// The async form of [`render`](Self::render), with the same errors.
    pub async fn render_async(&self, scene: &Scene, camera: &Camera) -> Result<RgbaImage> {
        let view = &Framing::new(camera, self.tolerance, HAIRLINE)?;
        self.check(view.size)?;
        let pixels = Tile::whole(view.size).pixel_count() as f64;
        let budget = |[least, most]: [f64; 2]| (pixels / 2.0).clamp(least, most);
        let on_gpu = |gpu| async move {
            self.paint(
                Painter::on_gpu(&gpu, view)?,
                scene,
                view,
                budget(GPU_BUDGETS),
            )
            .await
        };
        let on_cpu = |backend| {
            block(
                "Export::render",
                self.paint(Painter::Cpu(backend), scene, view, budget(CPU_BUDGETS)),
            )
        };
        self.backend.run(self.device.as_ref(), on_gpu, on_cpu).await
    }

    async fn paint(
        &self,
        mut painter: Painter,
        scene: &Scene,
        view: &Framing,
        budget: f64,
    ) -> Result<RgbaImage> {
        let inventory = Inventory {
            view,
            heaviest: budget.min(HEAVIEST_SHAPE),
            is_region: false,
        };
        let entries = inventory.entries(scene)?;
        let (progress, mut image) = (Progress::new(self, view.size), None);
        for block in blocks(&entries, view.size, budget) {
            let own = view.within(block.tile);
            let pixels = match block.tasks(budget) {
                None => painter.whole(&block.entries, &own, &progress).await?,
                Some(tasks) => painter.layer(&tasks, &own).await?.resolve(&progress)?,
            };
            if own.size == view.size {
                return Ok(pixels);
            }
            let image = image.get_or_insert_with(|| RgbaImage::new(view.size[0], view.size[1]));
            let copied = image.copy_from(&pixels, block.tile.origin[0], block.tile.origin[1]);
            copied.expect("a block lies inside the image that it was cut from");
        }
        Ok(image.unwrap_or_default())
    }
}

/// The picture of a pattern's or a filter's scene.
fn offscreen(scene: &Scene, view: &Framing, backend: Backend) -> Result<Bitmap> {
    let export = Export::new();
    let painting = export.paint(Painter::Cpu(backend), scene, view, CPU_BUDGETS[0]);
    let image = block("Export::render", painting)?;
    Ok(Bitmap::from_straight(view.size, image.into_raw()))
}

enum Painter {
    Cpu(Backend),
    Gpu(Box<(Tiler, ScenePainter)>),
}

impl Painter {
    fn on_gpu(tessellator: &Tessellator, view: &Framing) -> Result<Self> {
        let painter = ScenePainter {
            renderer: Renderer::new(tessellator, tiles::target(PASS_SAMPLES))?,
            whole: *view,
            tile: None,
        };
        Ok(Self::Gpu(
            (Tiler::new(tessellator, PASS_SAMPLES)?, painter).into(),
        ))
    }

    async fn whole(
        &mut self,
        entries: &[Entry<'_>],
        view: &Framing,
        progress: &Progress<'_>,
    ) -> Result<RgbaImage> {
        let (tiler, painter) = match self {
            Self::Cpu(backend) => {
                return Picture::new(entries, view, &Workshop::new(*backend, offscreen))?
                    .paint(progress);
            }
            Self::Gpu(both) => &mut **both,
        };
        let excerpt = painter.take(entries, view)?;
        let painted = tiler.paint(view.size, painter, progress).await;
        painted.map_err(|error| excerpt.locate(error))
    }

    async fn layer(&mut self, tasks: &[Task<'_, '_>], view: &Framing) -> Result<Layer> {
        let (mut top, mut below) = (Layer::new(view.size), Vec::new());
        for task in tasks {
            match *task {
                Task::Paint(entries) => self.paint_onto(&mut top, entries, view).await?,
                Task::Fill(fill) => self.wind(fill, view).await?.paint(fill, view, &mut top),
                Task::Open => below.push(std::mem::replace(&mut top, Layer::new(view.size))),
                Task::Close(group) => {
                    let mut close = || {
                        let next = below.pop().expect("a layer is opened before it is closed");
                        std::mem::replace(&mut top, next)
                    };
                    let (region, content) = (group.region.is_some().then(&mut close), close());
                    top.lay(&content, region.as_ref(), (group.opacity, group.mixing));
                }
            }
        }
        Ok(top)
    }

    /// The sums are on the host for the GPU too, since a stencil has too few bits to hold them.
    async fn wind(&self, fill: &Fill<'_>, view: &Framing) -> Result<Windings> {
        let (mut windings, options) = (Windings::new(view.size), &Options::model(view.tolerance));
        for lots in fill.lots.chunks(LOTS) {
            let packed = lots.par_iter().map(|lot| Edges::new(lot, view));
            let flattened: Vec<Flattened> = match self {
                Self::Cpu(backend) => {
                    let flatten =
                        |edges: Edges| edges.flattened(backend.flatten(&edges.batch, options));
                    packed.map(|edges| flatten(edges?)).collect::<Result<_>>()?
                }
                Self::Gpu(both) => {
                    let mut flattened = Vec::new();
                    for edges in packed.collect::<Result<Vec<_>>>()? {
                        let lines = both.0.tessellator.flatten_async(&edges.batch, options);
                        flattened.push(edges.flattened(lines.await)?);
                    }
                    flattened
                }
            };
            windings.add(&flattened);
        }
        Ok(windings)
    }

    async fn paint_onto(
        &mut self,
        layer: &mut Layer,
        entries: &[Entry<'_>],
        view: &Framing,
    ) -> Result<()> {
        let (tiler, painter) = match self {
            Self::Cpu(backend) => {
                return Picture::new(entries, view, &Workshop::new(*backend, offscreen))
                    .map(|picture| picture.paint_onto(layer));
            }
            Self::Gpu(both) => &mut **both,
        };
        let excerpt = painter.take(entries, view)?;
        let take = |sample, colors: &[u32]| layer.paint_sample(sample, colors);
        let painted = tiler.paint_samples(view.size, painter, take).await;
        painted.map_err(|error| excerpt.locate(error))
    }
}

struct ScenePainter {
    renderer: Renderer,
    /// The view of the block in hand.
    whole: Framing,
    /// That of the prepared tile, unless it is blank.
    tile: Option<Framing>,
}

impl ScenePainter {
    fn take(&mut self, entries: &[Entry<'_>], view: &Framing) -> Result<Excerpt> {
        let (scene, excerpt) = Excerpt::new(entries)?;
        self.renderer.set_scene(scene);
        self.whole = *view;
        Ok(excerpt)
    }
}

impl TilePainter for ScenePainter {
    async fn prepare(&mut self, tile: Tile) -> Result<()> {
        let view = self.whole.within(tile);
        self.tile = self.renderer.fit_exactly(&view).await?.then_some(view);
        Ok(())
    }

    fn is_blank(&self) -> bool {
        self.tile.is_none()
    }

    fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        pass: &wgpu::RenderPassDescriptor<'_>,
        shift: [f64; 2],
    ) -> Result<()> {
        if let Some(view) = self.tile {
            self.renderer.paint_layers(encoder, &view.shifted(shift))?;
            self.renderer.render(&mut encoder.begin_render_pass(pass));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;

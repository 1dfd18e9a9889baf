//! Renders a 2D scene to an image, with or without a GPU.

use image::{GenericImage, RgbaImage};

use super::Export;
use super::layers::Layer;
use super::plan::{Task, blocks};
use super::portions::{Entry, Excerpt, Inventory};
use super::raster::Picture;
use super::tiles::{self, Progress, TilePainter, Tiler};
use crate::gpu::Tessellator;
use crate::gpu::plumbing::block;
use crate::render::area::Tile;
use crate::render::scene::Renderer;
use crate::render::scene::framing::Framing;
use crate::scene::Scene;
use crate::{Backend, Camera, Result};

/// Half a pixel still covers eight samples for each pixel of its length.
const HAIRLINE: f64 = 0.5;
/// A multisampled layer would be resolved before it is laid down, and could leave a seam.
const PASS_SAMPLES: u32 = 1;

/// About how many vertices are held at once: one for every two pixels, within these ranges. The GPU
/// takes more, since it must be waited for after each portion.
const CPU_BUDGETS: [f64; 2] = [(1 << 20) as f64, (1 << 23) as f64];
const GPU_BUDGETS: [f64; 2] = [(1 << 22) as f64, (1 << 23) as f64];

impl Export {
    /// The picture that `camera` sees, at the size of its viewport.
    ///
    /// A large scene is tessellated a portion at a time, so only its largest shape must fit at once.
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
        let is_region = false;
        let entries = Inventory {
            view,
            budget,
            is_region,
        }
        .entries(scene);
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
            Self::Cpu(backend) => return Picture::new(entries, view, *backend)?.paint(progress),
            Self::Gpu(both) => &mut **both,
        };
        let excerpt = painter.take(entries, view);
        let painted = tiler.paint(view.size, painter, progress).await;
        painted.map_err(|error| excerpt.locate(error))
    }

    async fn layer(&mut self, tasks: &[Task<'_, '_>], view: &Framing) -> Result<Layer> {
        let (mut top, mut below) = (Layer::new(view.size), Vec::new());
        for task in tasks {
            match *task {
                Task::Paint(entries) => self.paint_onto(&mut top, entries, view).await?,
                Task::Open => below.push(std::mem::replace(&mut top, Layer::new(view.size))),
                Task::Close {
                    opacity,
                    has_region,
                } => {
                    let mut close = || {
                        let next = below.pop().expect("a layer is opened before it is closed");
                        std::mem::replace(&mut top, next)
                    };
                    let (region, content) = (has_region.then(&mut close), close());
                    top.lay(&content, region.as_ref(), opacity);
                }
            }
        }
        Ok(top)
    }

    async fn paint_onto(
        &mut self,
        layer: &mut Layer,
        entries: &[Entry<'_>],
        view: &Framing,
    ) -> Result<()> {
        let (tiler, painter) = match self {
            Self::Cpu(backend) => {
                return Picture::new(entries, view, *backend)
                    .map(|picture| picture.paint_onto(layer));
            }
            Self::Gpu(both) => &mut **both,
        };
        let excerpt = painter.take(entries, view);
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
    fn take(&mut self, entries: &[Entry<'_>], view: &Framing) -> Excerpt {
        let (scene, excerpt) = Excerpt::new(entries);
        self.renderer.set_scene(scene);
        self.whole = *view;
        excerpt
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
mod tests {
    use super::*;
    use crate::curve::Chain;
    use crate::scene::{Color, Shape};
    use crate::style::{FillRule, Stroke};

    /// Loose shapes, a translucent group, a clipped one with a translucent region, and one stroke of many chains.
    fn crowd() -> Result<Scene> {
        let mut random = fastrand::Rng::with_seed(1);
        let mut disc = |radius| Chain::circle([600.0 * random.f64(), 70.0 * random.f64()], radius);
        let mut discs = |count: u8| -> Result<Scene> {
            let mut scene = Scene::new();
            for index in 0..count {
                let color = Color::rgba8(
                    20 * index,
                    255 - 20 * index,
                    90,
                    [255, 150][usize::from(index % 2)],
                );
                let shape = Shape::new([disc(30.0)?]).with_fill(color, FillRule::NonZero);
                scene.push(shape.with_stroke(Color::BLACK, Stroke::new(3.0)))?;
            }
            Ok(scene)
        };
        let (mut scene, mut faded) = (discs(8)?, discs(6)?);
        faded.push_clipped(discs(8)?, discs(8)?)?;
        scene.push_group(faded, 0.6)?;
        let rings = Shape::new((0..12).map(|_| disc(40.0)).collect::<Result<Vec<_>>>()?);
        let rings = rings.with_fill(Color::rgba8(0, 0, 255, 60), FillRule::EvenOdd);
        scene.push(rings.with_stroke(Color::rgba8(200, 0, 0, 128), Stroke::new(5.0)))?;
        Ok(scene)
    }

    #[test]
    fn a_scene_that_is_painted_in_portions_looks_as_it_does_whole() -> Result<()> {
        let camera = Camera::rectangle([0.0, 0.0], [600.0, 70.0], [600, 70])?;
        let (scene, view) = (crowd()?, &Framing::new(&camera, 0.05, HAIRLINE)?);
        let gpu = crate::gpu::plumbing::inspect::tessellator();
        for on_gpu in [false, true] {
            let paint = |budget| {
                let painter = match on_gpu {
                    true => Painter::on_gpu(gpu, view)?,
                    false => Painter::Cpu(Backend::Cpu),
                };
                let export = Export::new().with_background(Color::WHITE);
                pollster::block_on(export.paint(painter, &scene, view, budget))
            };
            let (whole, portioned) = (paint(f64::MAX)?, paint(1200.0)?);
            let gaps = || (whole.iter().zip(portioned.iter())).map(|(a, b)| a.abs_diff(*b));
            // Layers round once more, and another block may round an edge across a sample.
            let (worst, many) = (gaps().max(), gaps().filter(|&gap| gap > 2).count());
            assert!(
                worst <= Some(18) && many < whole.len() / 300,
                "{on_gpu}: {worst:?} in {many}"
            );
            assert!(whole.iter().filter(|&&byte| byte < 200).count() > 40_000);
        }
        Ok(())
    }
}

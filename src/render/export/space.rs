//! Renders a 3D picture to an image, with or without a GPU.

use image::RgbaImage;
use wgpu::CommandEncoder;

use super::Export;
use super::space_raster::{BAND_ROWS, Raster};
use super::tiles::{self, Tile, TilePainter};
use crate::gpu::Tessellator;
use crate::gpu::plumbing::block;
use crate::render::space::lines::Lines;
use crate::render::space::look::Look;
use crate::render::space::{Space, SpaceRenderer};
use crate::tessellate::crop::Demand;
use crate::{Backend, Camera, Options, PatchBatch, Result};

const SAMPLES: u32 = 4;

impl Export {
    /// The picture of surfaces, solids and 3D curves that `camera` sees, at the size of its viewport.
    ///
    /// ```
    /// use casteljau::patch::Patch;
    /// use casteljau::render::{Export, Space};
    ///
    /// let saddle = Patch::new([[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 1]]])?;
    /// let space = Space::new([saddle], []);
    /// let image = Export::new().render_space(&space, &space.camera([64, 64])?)?;
    /// assert!(image.pixels().any(|pixel| pixel[3] == 255));
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    ///
    /// # Errors
    /// The camera or the width is invalid, the image is past a limit, the tolerance is invalid or
    /// too fine, or the GPU was asked for and fails.
    pub fn render_space(&self, space: &Space, camera: &Camera) -> Result<RgbaImage> {
        block(
            "Export::render_space",
            self.render_space_async(space, camera),
        )
    }

    /// The async form of [`render_space`](Self::render_space), with the same errors.
    pub async fn render_space_async(&self, space: &Space, camera: &Camera) -> Result<RgbaImage> {
        let options = Options::camera(self.tolerance, camera);
        options.check()?;
        self.check(camera.viewport())?;
        self.backend
            .run(
                self.device.as_ref(),
                |gpu| self.render_space_on_gpu(gpu, space, camera),
                |backend| self.render_space_on_cpu(backend, space, camera, &options),
            )
            .await
    }

    async fn render_space_on_gpu(
        &self,
        tessellator: Tessellator,
        space: &Space,
        camera: &Camera,
    ) -> Result<RgbaImage> {
        let mut renderer = SpaceRenderer::new(&tessellator, tiles::target(SAMPLES))?;
        renderer.set_tolerance(self.tolerance)?;
        renderer.set_space(space.clone())?;
        let mut painter = Painter {
            renderer,
            camera: *camera,
            tile: Tile::whole(camera.viewport()),
        };
        self.paint_tiles(&tessellator, camera.viewport(), SAMPLES, &mut painter)
            .await
    }

    fn render_space_on_cpu(
        &self,
        backend: Backend,
        space: &Space,
        camera: &Camera,
        options: &Options,
    ) -> Result<RgbaImage> {
        let lines = Lines::new(space, options)?;
        let mut batch = PatchBatch::from_patches(&space.patches)?;
        let demand = Demand::new(camera, self.tolerance);
        if backend != Backend::Reference && !demand.is_met_by(&batch) {
            batch = demand.crop(&space.patches)?;
        }
        let mut mesh = backend.mesh(&batch, options)?;
        // The palette's first entry, which is no colour, is for all the patches.
        mesh.patches.fill(0);
        let (palette, mut first_face) = ([vec![[0; 4]], space.palette()].concat(), 1);
        for (own, body) in backend
            .mesh_bodies(&space.bodies, options)?
            .into_iter()
            .zip(&space.bodies)
        {
            mesh.append(own, first_face);
            first_face += body.solid().faces().len() as u32;
        }
        let strokes = backend.stroke(&lines.batch, &lines.styles, options)?;
        // The eye is kept in f32, so it is best kept near its origin.
        let origin = mesh
            .positions
            .first()
            .map_or(lines.batch.origin(), |first| {
                if batch.is_empty() {
                    *first
                } else {
                    batch.origin()
                }
            });
        let look = Look::new(space, camera, [origin; 2], lines.firsts);
        let raster = Raster::new(
            (&mesh, &palette),
            &strokes,
            camera,
            (look, origin),
            space.wireframe,
        );
        self.paint_bands(camera.viewport(), BAND_ROWS, |band, pixels| {
            raster.paint(band, pixels, |mean| self.finish(mean));
            Ok(())
        })
    }
}

struct Painter {
    renderer: SpaceRenderer,
    camera: Camera,
    tile: Tile,
}

impl Painter {
    /// The camera whose whole picture is the tile, moved by `shift` pixels.
    fn camera(&self, shift: [f64; 2]) -> Camera {
        let [whole, origin, size] = [self.camera.viewport(), self.tile.origin, self.tile.size]
            .map(|pair| pair.map(f64::from));
        let scale = [0, 1].map(|axis| whole[axis] / size[axis]);
        let [dx, dy] = [0, 1].map(|axis| {
            (whole[axis] - size[axis] - 2.0 * (origin[axis] - shift[axis])) / size[axis]
        });
        let column = |[x, y, z, w]: [f64; 4]| [x * scale[0] + w * dx, y * scale[1] - w * dy, z, w];
        Camera::new(self.camera.view_projection().map(column), self.tile.size)
    }
}

impl TilePainter for Painter {
    async fn prepare(&mut self, tile: Tile) -> Result<()> {
        self.tile = tile;
        self.renderer
            .fit_async(&self.camera([0.0; 2]))
            .await
            .map(drop)
    }

    fn draw(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &wgpu::RenderPassDescriptor<'_>,
        shift: [f64; 2],
    ) -> Result<()> {
        self.renderer.aim(encoder, &self.camera(shift))?;
        self.renderer.render(&mut encoder.begin_render_pass(pass));
        Ok(())
    }
}

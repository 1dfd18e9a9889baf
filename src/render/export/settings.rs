//! Where an export runs, and how its image is finished.

use std::fmt;
use std::sync::Arc;

use crate::gpu::Tessellator;
use crate::render::area::Tile;
use crate::scene::Color;
use crate::{Backend, Error, Result};

/// Renders to an image in one call: 16 coverage samples a pixel, sRGB with straight alpha.
///
/// ```
/// use casteljau::curve::Chain;
/// use casteljau::render::Export;
/// use casteljau::scene::{Color, Scene, Shape};
/// use casteljau::style::FillRule;
///
/// let mut scene = Scene::new();
/// let disc = Shape::new([Chain::circle([0.0, 0.0], 1.0)?]);
/// scene.push(disc.with_fill(Color::BLACK, FillRule::NonZero))?;
/// let image = Export::new().render(&scene, &scene.camera([64, 64])?)?;
/// assert_eq!(image[(32, 32)].0, [0, 0, 0, 255]);
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone)]
pub struct Export {
    pub(crate) backend: Backend,
    pub(super) device: Option<Tessellator>,
    pub(crate) tolerance: f64,
    pub(crate) background: Color,
    pub(super) progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

impl Default for Export {
    fn default() -> Self {
        Self::new()
    }
}

impl Export {
    /// The most pixels along a side of an image.
    pub const MAX_SIDE: u32 = 1 << 20;
    /// The most pixels in an image, which then takes 4 GiB.
    pub const MAX_PIXELS: u64 = 1 << 30;

    /// An export on [`Backend::Auto`], within 0.05 pixels, on a transparent background.
    pub fn new() -> Self {
        Self {
            backend: Backend::Auto,
            device: None,
            tolerance: 0.05,
            background: Color::TRANSPARENT,
            progress: None,
        }
    }

    /// Sets where the work runs.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self {
            backend,
            device: None,
            ..self
        }
    }

    /// Runs on this tessellator's device, which saves opening one for every image.
    #[must_use]
    pub fn with_tessellator(self, tessellator: &Tessellator) -> Self {
        Self {
            backend: Backend::Gpu,
            device: Some(tessellator.clone()),
            ..self
        }
    }

    /// Sets how far, in pixels, an edge may be from the true one.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the colour behind the picture.
    #[must_use]
    pub fn with_background(self, background: Color) -> Self {
        Self { background, ..self }
    }

    /// Calls `progress` with the share of the image that is done, rising to 1, from any thread.
    #[must_use]
    pub fn with_progress(self, progress: impl Fn(f64) + Send + Sync + 'static) -> Self {
        let progress = Some(Arc::new(progress) as _);
        Self { progress, ..self }
    }

    /// Refuses an image that is past the limits.
    pub(crate) fn check(&self, [width, height]: [u32; 2]) -> Result<()> {
        if width.max(height) > Self::MAX_SIDE {
            let what = format!("a side of the {width} × {height} image");
            return Err(Error::limit(what, Self::MAX_SIDE.into()));
        }
        if Tile::whole([width, height]).pixel_count() > Self::MAX_PIXELS {
            let what = format!("the number of pixels in a {width} × {height} image");
            return Err(Error::limit(what, Self::MAX_PIXELS));
        }
        Ok(())
    }

    /// Lays a premultiplied colour over the background, and returns it with straight alpha.
    pub(crate) fn finish(&self, color: [f32; 4]) -> [u8; 4] {
        let background = self.background.premultiplied();
        let [red, green, blue, alpha] =
            [0, 1, 2, 3].map(|i| color[i] + background[i] * (1.0 - color[3]));
        if alpha * 255.0 < 0.5 {
            return [0; 4];
        }
        [red / alpha, green / alpha, blue / alpha, alpha].map(|x| (x * 255.0 + 0.5) as u8)
    }
}

impl fmt::Debug for Export {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Export")
            .field("backend", &self.backend)
            .field("tolerance", &self.tolerance)
            .field("background", &self.background)
            .finish_non_exhaustive()
    }
}

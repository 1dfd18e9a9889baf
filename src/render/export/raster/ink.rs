//! The colour of a paint at each pixel.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use crate::gpu::plumbing::lock;
use crate::math::Affine;
use crate::render::area::{Area, Tile};
use crate::render::effects::{Key, Process, Swatch};
use crate::render::export::samples::packed;
use crate::render::scene::framing::Framing;
use crate::render::scene::shading::Shading;
use crate::scene::{Bitmap, Color, Paint, Scene};
use crate::{Backend, Result};

#[derive(Clone)]
pub(super) enum Ink {
    Solid(Color),
    Gradient(Arc<Shading>),
    /// With the pixel that the swatch counts from.
    Picture(Arc<(Arc<Bitmap>, Swatch, [f64; 2])>),
}

impl Ink {
    /// For use in `area`, of a colour or of a gradient that `to_pixels` places. Any other paint takes a
    /// [`Workshop`], and is transparent here.
    pub fn new(paint: &Paint, to_pixels: Affine, area: Area) -> Self {
        match paint {
            Paint::Solid(color) => Self::Solid(*color),
            Paint::Gradient(gradient) => {
                Self::Gradient(Shading::new(gradient, to_pixels, area.center()).into())
            }
            Paint::Image(_) | Paint::Pattern(_) => Self::Solid(Color::TRANSPARENT),
        }
    }

    /// The faded sample for a pixel of a tile.
    #[inline]
    pub fn sample(&self, tile: Tile, pixel: [u32; 2], opacity: f32) -> u32 {
        let middle = [0, 1].map(|axis| f64::from(tile.origin[axis] + pixel[axis]) + 0.5);
        let color = match self {
            Self::Solid(color) => *color,
            Self::Gradient(shading) => shading.color(middle),
            Self::Picture(own) => {
                let (bitmap, swatch, anchor) = &**own;
                let color = swatch.color(
                    bitmap,
                    [0, 1].map(|axis| (middle[axis] - anchor[axis]) as f32),
                );
                return u32::from_le_bytes(color.map(|channel| (channel * opacity + 0.5) as u8));
            }
        };
        packed(color.with_alpha(color.alpha() * opacity))
    }
}

type Draw = fn(&Scene, &Framing, Backend) -> Result<Bitmap>;

/// What marks are made with.
pub(in crate::render::export) struct Workshop {
    pub backend: Backend,
    /// It makes the picture of a scene.
    draw: Draw,
    known: Mutex<HashMap<Key, Arc<Bitmap>>>,
}

impl Workshop {
    pub fn new(backend: Backend, draw: Draw) -> Self {
        let known = Mutex::default();
        Self {
            backend,
            draw,
            known,
        }
    }

    /// For use in `area` of a view, of a shape with this transform.
    pub(super) fn ink(
        &self,
        paint: &Paint,
        transform: Affine,
        area: Area,
        view: &Framing,
    ) -> Result<Ink> {
        let to_pixels = view.to_pixels * transform;
        let found = paint
            .is_pictured()
            .then(|| Process::new(paint, to_pixels, area));
        let Some((process, swatch)) = found.flatten() else {
            return Ok(Ink::new(paint, to_pixels, area));
        };
        let draw = |scene: &Scene, size| {
            let to_pixels = Affine::IDENTITY;
            (self.draw)(
                scene,
                &Framing {
                    to_pixels,
                    size,
                    ..*view
                },
                self.backend,
            )
        };
        // No lock is held while drawing, since this thread may then take on other marks.
        let mut bitmap = process
            .key
            .and_then(|key| lock(&self.known).get(&key).cloned());
        if bitmap.is_none() {
            bitmap = process.on_host(draw)?;
            lock(&self.known).extend(process.key.zip(bitmap.clone()));
        }
        Ok(bitmap.map_or(Ink::Solid(Color::TRANSPARENT), |own| {
            Ink::Picture((own, swatch, Process::anchor(area)).into())
        }))
    }
}

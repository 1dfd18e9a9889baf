//! How a scene falls on the pixels, and how finely it is drawn.

use crate::render::area::{Area, Tile};
use crate::scene::Affine;
use crate::{Camera, Error, Options, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    /// From scene coordinates to pixels, counted from the top left corner.
    pub to_pixels: Affine,
    pub size: [u32; 2],
    /// In pixels.
    pub tolerance: f64,
    /// A stroke thinner than this many pixels is drawn this wide, and fainter to match.
    pub hairline: f64,
}

impl View {
    pub fn new(camera: &Camera, tolerance: f64, hairline: f64) -> Result<Self> {
        Options::camera(tolerance, camera).check()?;
        let [x, y, _, offset] = camera.view_projection();
        if x[3] != 0.0 || y[3] != 0.0 || offset[3] <= 0.0 {
            let what = "a 2D scene under a perspective camera".to_owned();
            return Err(Error::Unsupported { what });
        }
        let [width, height] = camera.viewport().map(|pixels| f64::from(pixels) / 2.0);
        let to_clip =
            Affine::new([x[0], x[1], y[0], y[1], offset[0], offset[1]].map(|e| e / offset[3]));
        let to_pixels = Affine::new([width, 0.0, 0.0, -height, width, height]) * to_clip;
        if to_pixels.inverse().is_none() {
            return Err(Error::invalid("camera", "it sees the scene edge on"));
        }
        Ok(Self {
            to_pixels,
            size: camera.viewport(),
            tolerance,
            hairline,
        })
    }

    /// The camera for points that `to_pixels` maps to this view's pixels.
    pub fn camera(&self, to_pixels: Affine) -> Camera {
        let [x, y] = self.size.map(|pixels| 2.0 / f64::from(pixels));
        let mut matrix = (Affine::new([x, 0.0, 0.0, -y, -1.0, 1.0]) * to_pixels).in_space();
        matrix[3][2] = 0.5;
        Camera::new(matrix, self.size)
    }

    pub fn area(&self) -> Area {
        Tile::whole(self.size).area()
    }

    /// The same picture, moved by `shift` pixels.
    #[cfg(feature = "export")]
    pub fn shifted(self, shift: [f64; 2]) -> Self {
        let to_pixels = Affine::translation(shift) * self.to_pixels;
        Self { to_pixels, ..self }
    }

    /// The part of the picture in `tile`.
    #[cfg(feature = "export")]
    pub fn within(self, Tile { origin, size }: Tile) -> Self {
        let moved = self.shifted(origin.map(|x| -f64::from(x)));
        Self { size, ..moved }
    }
}

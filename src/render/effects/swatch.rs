//! How a picture is read at a pixel.

use bytemuck::{Pod, Zeroable};

use crate::math::Affine;
use crate::render::area::Tile;
use crate::scene::Spread;

/// Mirrors `Swatch` in `shaders/effects/swatch.wgsl`. The default is transparent everywhere.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct Swatch {
    /// The columns of the map from pixels to the window's texels, and its translation.
    pub to_texels: [f32; 4],
    pub shift: [f32; 2],
    /// The window of the picture that is read.
    pub origin: [i32; 2],
    pub size: [i32; 2],
    /// What lies outside it.
    pub edge: u32,
    pub is_smooth: u32,
}

impl Swatch {
    pub const CLEAR: u32 = 0;
    pub const PAD: u32 = 1;
    pub const REPEAT: u32 = 2;
    pub const REFLECT: u32 = 3;

    /// Without a `spread`, it is transparent outside the window.
    pub fn new(window: Tile, to_texels: Affine, spread: Option<Spread>, is_smooth: bool) -> Self {
        let edge = spread.map_or(Self::CLEAR, |spread| match spread {
            Spread::Pad => Self::PAD,
            Spread::Repeat => Self::REPEAT,
            Spread::Reflect => Self::REFLECT,
        });
        let Affine { x, y, offset } = to_texels;
        let shift = |axis: usize| match edge {
            Self::CLEAR | Self::PAD => offset[axis],
            _ => offset[axis].rem_euclid(2.0 * f64::from(window.size[axis])),
        };
        Self {
            to_texels: [x[0], x[1], y[0], y[1]].map(|entry| entry as f32),
            shift: [0, 1].map(|axis| shift(axis) as f32),
            origin: window.origin.map(|at| at as i32),
            size: window.size.map(|side| side as i32),
            edge,
            is_smooth: is_smooth.into(),
        }
    }

    /// The whole of a picture, texel for pixel.
    pub fn whole(size: [u32; 2]) -> Self {
        Self::new(Tile::whole(size), Affine::IDENTITY, None, false)
    }
}

//! Sixteen samples for each pixel of a tile, and how colours are laid over them.

use std::array::from_fn;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::tiles::SAMPLE_POSITIONS;
use crate::render::area::Tile;
use crate::render::effects::host;
use crate::scene::{BlendMode, Color, MaskMode, Mixing};

/// Pixels along the side of a tile. Its samples then fit a core's cache.
pub(super) const SIDE: u32 = 64;
pub(super) const COUNT: usize = SAMPLE_POSITIONS.len();

/// All ones for each sample that is painted, and zero for the others.
pub(super) type Inside = [u32; COUNT];

/// Premultiplied RGBA bytes, each sample read as one little-endian number.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Pixel([u32; COUNT]);

pub(super) struct Samples(Box<[Pixel]>);

impl Samples {
    /// Transparent ones.
    pub fn new() -> Self {
        Self(vec![Pixel([0; COUNT]); (SIDE * SIDE) as usize].into())
    }

    pub fn set(&mut self, pixels: Tile, color: u32) {
        rows(pixels).for_each(|row| self.0[row].fill(Pixel([color; COUNT])));
    }

    /// Lays a colour over one sample of a pixel.
    pub fn paint_sample(&mut self, [x, y]: [u32; 2], sample: usize, color: u32) {
        let below = &mut self.0[(y * SIDE + x) as usize].0[sample];
        *below = over(color, *below);
    }

    /// Lays a colour over some samples of each pixel in part of a row.
    #[inline(always)]
    pub fn paint_run(
        &mut self,
        y: u32,
        run: Range<u32>,
        inside: &Inside,
        color_at: impl Fn([u32; 2]) -> u32,
    ) {
        let pixels = (y * SIDE + run.start) as usize..(y * SIDE + run.end) as usize;
        for (Pixel(samples), x) in self.0[pixels].iter_mut().zip(run) {
            let color = color_at([x, y]);
            if color >> 24 == 255 {
                for (sample, inside) in samples.iter_mut().zip(inside) {
                    *sample = color & inside | *sample & !inside;
                }
            } else {
                for (sample, inside) in samples.iter_mut().zip(inside) {
                    *sample = over(color & inside, *sample);
                }
            }
        }
    }

    /// Adds to the winding numbers in part of a row, for samples that hold those in place of colours.
    #[inline(always)]
    pub fn wind_run(&mut self, y: u32, run: Range<u32>, windings: &[i16; COUNT]) {
        for Pixel(sums) in &mut self.0[(y * SIDE) as usize..][run.start as usize..run.end as usize]
        {
            for (sum, winding) in sums.iter_mut().zip(windings) {
                *sum = sum.wrapping_add_signed(i32::from(*winding));
            }
        }
    }

    /// Lays a colour over the samples whose winding numbers have any of the `counted` bits.
    pub fn paint_wound(
        &mut self,
        windings: &Self,
        counted: i16,
        color_at: impl Fn([u32; 2]) -> u32,
    ) {
        dispatch!(Level::new(), _ => for (index, Pixel(sums)) in (0..).zip(&windings.0) {
            let inside = sums.map(|sum| u32::from(sum & counted as u32 != 0).wrapping_neg());
            if !are_all(&inside, 0) {
                self.paint_run(index / SIDE, index % SIDE..index % SIDE + 1, &inside, &color_at);
            }
        });
    }

    pub fn flood(&mut self, pixels: Tile, color_at: impl Fn([u32; 2]) -> u32) {
        let ([left, top], [width, height]) = (pixels.origin, pixels.size);
        dispatch!(Level::new(), _ => for y in top..top + height {
            self.paint_run(y, left..left + width, &[u32::MAX; COUNT], &color_at);
        });
    }

    /// Lays a layer over these pixels with an opacity, wherever a region is painted.
    pub fn lay(
        &mut self,
        pixels: Tile,
        layer: &Self,
        region: Option<&Self>,
        (opacity, mixing): (f32, Mixing),
    ) {
        let opacity = (opacity * 255.0 + 0.5) as u32;
        if let Mixing::Blend(mode) = mixing {
            return self.blend(pixels, layer, opacity, mode);
        }
        dispatch!(Level::new(), _ => for pixel in rows(pixels).flatten() {
            let Pixel(colors) = &layer.0[pixel];
            if are_all(colors, 0) {
                continue;
            }
            let mut inside = region.map_or([u32::MAX; COUNT], |region| region.0[pixel].0);
            if mixing == Mixing::Mask(MaskMode::Luminance) {
                inside = inside.map(luminance_as_alpha);
            }
            for (index, below) in self.0[pixel].0.iter_mut().enumerate() {
                *below = over(scale(scale(colors[index], inside[index] >> 24), opacity), *below);
            }
        });
    }

    fn blend(&mut self, pixels: Tile, layer: &Self, opacity: u32, mode: BlendMode) {
        let painted = rows(pixels)
            .flatten()
            .filter(|&pixel| !are_all(&layer.0[pixel].0, 0));
        let painted = Vec::from_iter(painted);
        let bytes = |from: &Self, factor| {
            Vec::from_iter(
                painted
                    .iter()
                    .flat_map(|&pixel| from.0[pixel].0.map(|own| scale(own, factor).to_le_bytes())),
            )
        };
        let mut upper = bytes(layer, opacity);
        if !upper.is_empty() {
            host::blend(mode, [upper.len() as u32, 1], &mut upper, &bytes(self, 255));
        }
        for (&pixel, blended) in painted.iter().zip(upper.as_chunks::<COUNT>().0) {
            self.0[pixel].0 = blended.map(u32::from_le_bytes);
        }
    }

    /// Turns the premultiplied mean of each pixel into bytes with `finish`.
    pub fn resolve<'a>(
        &self,
        rows: impl Iterator<Item = &'a mut [[u8; 4]]>,
        finish: impl Fn([f32; 4]) -> [u8; 4],
    ) {
        // Most pixels have one colour, which is that of the pixel before.
        let mut plain = (0, finish([0.0; 4]));
        dispatch!(Level::new(), _ => for (row, pixels) in rows.zip(self.0.chunks(SIDE as usize)) {
            for (bytes, Pixel(colors)) in row.iter_mut().zip(pixels) {
                *bytes = plain.1;
                if !are_all(colors, plain.0) {
                    *bytes = finish(mean(colors));
                    if are_all(colors, colors[0]) {
                        plain = (colors[0], *bytes);
                    }
                }
            }
        });
    }
}

/// The rows of a tile among those of its band.
pub(super) fn rows_of(
    tile: Tile,
    band: Tile,
    pixels: &mut [[u8; 4]],
) -> impl Iterator<Item = &mut [[u8; 4]]> {
    let left = (tile.origin[0] - band.origin[0]) as usize;
    let rows = pixels.chunks_mut(band.size[0] as usize);
    rows.map(move |row| &mut row[left..][..tile.size[0] as usize])
}

pub(super) fn packed(color: Color) -> u32 {
    u32::from_le_bytes(color.premultiplied().map(|x| (x * 255.0 + 0.5) as u8))
}

fn rows(pixels: Tile) -> impl Iterator<Item = Range<usize>> {
    let ([left, top], [width, height]) = (pixels.origin, pixels.size);
    (top..top + height).map(move |y| (y * SIDE + left) as usize..(y * SIDE + left + width) as usize)
}

/// Has no branch, so that it compiles to vector instructions.
#[inline(always)]
fn are_all(samples: &[u32; COUNT], color: u32) -> bool {
    let mut differences = 0;
    for sample in samples {
        differences |= sample ^ color;
    }
    differences == 0
}

/// With the weights of CSS Masking, in 16 bits.
#[inline(always)]
fn luminance_as_alpha(color: u32) -> u32 {
    let [red, green, blue, _] = color.to_le_bytes().map(u32::from);
    (13_926 * red + 46_885 * green + 4_725 * blue + 32_768) << 8
}

#[inline(always)]
fn over(color: u32, below: u32) -> u32 {
    color.wrapping_add(scale(below, 255 - (color >> 24)))
}

/// Multiplies all four channels by `factor / 255`, two at a time, rounding to nearest.
#[inline(always)]
fn scale(color: u32, factor: u32) -> u32 {
    const PAIR: u32 = 0x00ff_00ff;
    let red_blue = (color & PAIR) * factor + 0x0080_0080;
    let green_alpha = (color >> 8 & PAIR) * factor + 0x0080_0080;
    (red_blue + (red_blue >> 8 & PAIR)) >> 8 & PAIR
        | (green_alpha + (green_alpha >> 8 & PAIR)) & !PAIR
}

#[inline(always)]
fn mean(samples: &[u32; COUNT]) -> [f32; 4] {
    let (mut red_blue, mut green_alpha) = (0, 0);
    for sample in samples {
        red_blue += sample & 0x00ff_00ff;
        green_alpha += sample >> 8 & 0x00ff_00ff;
    }
    let sums = [
        red_blue & 0xffff,
        green_alpha & 0xffff,
        red_blue >> 16,
        green_alpha >> 16,
    ];
    from_fn(|channel| sums[channel] as f32 / (COUNT as f32 * 255.0))
}

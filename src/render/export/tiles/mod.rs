//! Makes an image tile by tile, for any kind of picture.

mod gpu;

use std::sync::{Mutex, PoisonError};

use image::RgbaImage;
use rayon::prelude::*;

pub(super) use self::gpu::Tiler;
pub(crate) use self::gpu::{TilePainter, target};
use super::Export;
use crate::Result;
pub(crate) use crate::render::area::Tile;

/// Where in a pixel its samples lie, from the top: a lattice with one in each of 16 rows and 16 columns.
pub(crate) const SAMPLE_POSITIONS: [[f64; 2]; 16] = {
    let mut positions = [[0.0; 2]; 16];
    let mut row = 0;
    while row < 16 {
        let column = (13 * row + 6) % 16;
        positions[row] = [(column as f64 + 0.5) / 16.0, (row as f64 + 0.5) / 16.0];
        row += 1;
    }
    positions
};

impl Export {
    /// An image whose bands of `rows` rows are painted in parallel.
    pub(crate) fn paint_bands(
        &self,
        size: [u32; 2],
        rows: u32,
        paint: impl Fn(Tile, &mut [[u8; 4]]) -> Result<()> + Sync,
    ) -> Result<RgbaImage> {
        self.check(size)?;
        Progress::new(self, size)
            .paint_bands(size, rows, |(): &mut (), band, pixels| paint(band, pixels))
    }
}

/// Counts the finished pixels of an export.
pub(super) struct Progress<'a> {
    pub export: &'a Export,
    total: u64,
    done: Mutex<u64>,
}

impl<'a> Progress<'a> {
    pub fn new(export: &'a Export, size: [u32; 2]) -> Self {
        Self {
            export,
            total: Tile::whole(size).pixel_count(),
            done: Mutex::new(0),
        }
    }

    fn advance(&self, tile: Tile) {
        if let Some(report) = &self.export.progress {
            // The lock is held through the call, so that reports arrive in order.
            let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += tile.pixel_count();
            report(*done as f64 / self.total as f64);
        }
    }

    /// As [`Export::paint_bands`], for the whole of the export or a block of it. `T` is scratch memory.
    pub fn paint_bands<T: Default>(
        &self,
        [width, height]: [u32; 2],
        rows: u32,
        paint: impl Fn(&mut T, Tile, &mut [[u8; 4]]) -> Result<()> + Sync,
    ) -> Result<RgbaImage> {
        let mut image = RgbaImage::new(width, height);
        let bands: Vec<Tile> = Tile::whole([width, height]).split([width, rows]).collect();
        let pixels = image
            .as_chunks_mut()
            .0
            .chunks_mut(width as usize * rows as usize);
        // Each thread takes the next band when it is free, and keeps its scratch memory.
        let bands = Mutex::new(pixels.zip(bands));
        let next = || bands.lock().unwrap_or_else(PoisonError::into_inner).next();
        (0..rayon::current_num_threads())
            .into_par_iter()
            .try_for_each(|_| {
                let mut scratch = None;
                std::iter::from_fn(next).try_for_each(|(pixels, band)| {
                    paint(scratch.get_or_insert_default(), band, pixels)
                        .map(|()| self.advance(band))
                })
            })?;
        Ok(image)
    }
}

//! The samples of a block that is painted a portion at a time.

use image::RgbaImage;
use rayon::prelude::*;

use super::samples::{SIDE, Samples, rows_of};
use super::tiles::Progress;
use crate::Result;
use crate::render::area::Tile;
use crate::scene::Mixing;

pub(super) struct Layer {
    size: [u32; 2],
    /// In reading order. One that has not been painted takes no memory.
    tiles: Vec<Option<Samples>>,
}

impl Layer {
    pub fn new(size: [u32; 2]) -> Self {
        let tiles = Tile::whole(size).split([SIDE; 2]).map(|_| None).collect();
        Self { size, tiles }
    }

    fn tiles_across(&self) -> usize {
        self.size[0].div_ceil(SIDE) as usize
    }

    /// Each row of tiles.
    pub fn bands(&mut self) -> impl IndexedParallelIterator<Item = (Tile, &mut [Option<Samples>])> {
        let bands: Vec<_> = Tile::whole(self.size).split([self.size[0], SIDE]).collect();
        let across = self.tiles_across();
        bands.into_par_iter().zip(self.tiles.par_chunks_mut(across))
    }

    /// Lays a colour over one sample of each pixel. They come in reading order.
    pub fn paint_sample(&mut self, sample: usize, colors: &[u32]) {
        let width = self.size[0] as usize;
        self.bands().for_each(|(band, tiles)| {
            let rows = colors.chunks(width).skip(band.origin[1] as usize);
            for (y, row) in (0..band.size[1]).zip(rows) {
                for (x, &color) in (0..).zip(row).filter(|(_, color)| **color != 0) {
                    let tile = tiles[(x / SIDE) as usize].get_or_insert_with(Samples::new);
                    tile.paint_sample([x % SIDE, y], sample, color);
                }
            }
        });
    }

    /// Lays another over it, wherever a region is painted.
    pub fn lay(&mut self, layer: &Self, region: Option<&Self>, look: (f32, Mixing)) {
        self.tiles
            .par_iter_mut()
            .enumerate()
            .for_each(|(index, tile)| {
                let region = region.map(|region| region.tiles[index].as_ref());
                if let (Some(layer), None | Some(Some(_))) = (&layer.tiles[index], region) {
                    let below = tile.get_or_insert_with(Samples::new);
                    below.lay(Tile::whole([SIDE; 2]), layer, region.flatten(), look);
                }
            });
    }

    pub fn resolve(&self, progress: &Progress<'_>) -> Result<RgbaImage> {
        let finish = |mean| progress.export.finish(mean);
        progress.paint_bands(self.size, SIDE, |(): &mut (), band, pixels| {
            let tiles = &self.tiles[(band.origin[1] / SIDE) as usize * self.tiles_across()..];
            for (tile, samples) in band.split([SIDE; 2]).zip(tiles) {
                let rows = rows_of(tile, band, pixels);
                match samples {
                    Some(samples) => samples.resolve(rows, finish),
                    None => rows.for_each(|row| row.fill(finish([0.0; 4]))),
                }
            }
            Ok(())
        })
    }
}

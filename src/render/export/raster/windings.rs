//! Paints a fill that is tessellated a few lots at a time, by summing their winding numbers.

use rayon::prelude::*;

use super::coverage::{Coverage, counted_bits};
use super::geometry::{pack, polygons};
use super::ink::Ink;
use crate::math::Affine;
use crate::render::area::Tile;
use crate::render::contours::Contours;
use crate::render::export::layers::Layer;
use crate::render::export::portions::{Entry, Excerpt, Fill};
use crate::render::export::samples::{SIDE, Samples};
use crate::render::scene::framing::Framing;
use crate::{Batch, Polyline, Result};

/// A lot, packed and ready to flatten. A unit of its batch is a pixel.
pub(in crate::render::export) struct Edges {
    pub batch: Batch,
    to_pixels: Affine,
    excerpt: Excerpt,
}

impl Edges {
    pub fn new(lot: &Entry<'_>, view: &Framing) -> Result<Self> {
        let (scene, excerpt) = Excerpt::new(std::slice::from_ref(lot))?;
        let (_, sheet, batches) = pack(&scene, view).map_err(|error| excerpt.locate(error))?;
        Ok(Self {
            batch: batches.fills,
            to_pixels: sheet.to_pixels(view),
            excerpt,
        })
    }

    /// Takes what became of the batch.
    pub fn flattened(&self, lines: Result<Vec<Polyline>>) -> Result<Flattened> {
        let lines = lines.map_err(|error| self.excerpt.locate(error))?;
        Ok(Flattened(polygons(&lines, self.to_pixels)))
    }
}

pub(in crate::render::export) struct Flattened(Contours);

/// A layer whose samples hold winding numbers.
pub(in crate::render::export) struct Windings(Layer);

impl Windings {
    pub fn new(size: [u32; 2]) -> Self {
        Self(Layer::new(size))
    }

    pub fn add(&mut self, lots: &[Flattened]) {
        let add = |coverage: &mut Coverage, (band, tiles): (Tile, &mut [Option<Samples>])| {
            for Flattened(contours) in lots {
                let in_band = contours.near(band.area());
                for (tile, windings) in band.split([SIDE; 2]).zip(&mut *tiles) {
                    coverage.scan(&in_band, tile, |y, run, own| {
                        if own != &[0; _] {
                            (windings.get_or_insert_with(Samples::new)).wind_run(y, run, own);
                        }
                    });
                }
            }
        };
        self.0.bands().for_each_init(Coverage::new, add);
    }

    pub fn paint(mut self, fill: &Fill<'_>, view: &Framing, target: &mut Layer) {
        let ink = Ink::new(&fill.paint, view.to_pixels * fill.transform, view.area());
        let bands = self.0.bands().zip(target.bands());
        bands.for_each(|((band, windings), (_, tiles))| {
            for ((tile, windings), samples) in band.split([SIDE; 2]).zip(windings).zip(tiles) {
                if let Some(windings) = windings.take() {
                    let color_at = |pixel| ink.sample(tile, pixel, 1.0);
                    let samples = samples.get_or_insert_with(Samples::new);
                    samples.paint_wound(&windings, counted_bits(fill.rule), color_at);
                }
            }
        });
    }
}

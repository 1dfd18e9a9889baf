//! Paints one tile, sample by sample.

use super::coverage::Coverage;
use super::ink::Ink;
use super::marks::{Body, Mark};
use crate::math::Affine;
use crate::render::area::Tile;
use crate::render::export::samples::{Samples, packed};
use crate::scene::Color;

/// Keeps buffers from one tile to the next.
pub(in crate::render::export) struct Painter {
    coverage: Coverage,
    spare: Vec<Samples>,
}

impl Default for Painter {
    fn default() -> Self {
        let (coverage, spare) = (Coverage::new(), Vec::new());
        Self { coverage, spare }
    }
}

impl Painter {
    pub(super) fn paint<'a>(
        &mut self,
        marks: &[Mark],
        tile: Tile,
        rows: impl Iterator<Item = &'a mut [[u8; 4]]>,
        finish: impl Fn([f32; 4]) -> [u8; 4],
    ) {
        let flat = match marks {
            [] => Some(Color::TRANSPARENT),
            [only] => only.flat_color(),
            _ => None,
        };
        if let Some(color) = flat {
            let bytes = finish(color.premultiplied());
            return rows.for_each(|row| row.fill(bytes));
        }
        let samples = self.layer(marks, tile, Tile::whole(tile.size));
        samples.resolve(rows, finish);
        self.spare.push(samples);
    }

    /// A buffer in which these pixels of the tile show `marks`.
    fn layer(&mut self, marks: &[Mark], tile: Tile, pixels: Tile) -> Samples {
        let base = marks.first().and_then(Mark::flat_color);
        let mut samples = self.spare.pop().unwrap_or_else(Samples::new);
        samples.set(pixels, base.map_or(0, packed));
        self.paint_onto(&marks[usize::from(base.is_some())..], tile, &mut samples);
        samples
    }

    pub(super) fn paint_onto(&mut self, marks: &[Mark], tile: Tile, target: &mut Samples) {
        marks.iter().for_each(|mark| self.mark(mark, tile, target));
    }

    fn mark(&mut self, mark: &Mark, tile: Tile, target: &mut Samples) {
        let origin = tile.area().min;
        let pixels = || Tile::covering(Affine::translation(origin.map(|x| -x)).bounds(mark.area));
        let faded = |color: Color| packed(color.with_alpha(color.alpha() * mark.opacity));
        match &mark.body {
            Body::Shape(contours, rule, Ink::Solid(color)) => {
                let color = faded(*color);
                self.coverage
                    .fill((contours, *rule), tile, target, |_| color);
            }
            Body::Shape(contours, rule, ink) => {
                let color_at = |pixel| ink.sample(tile, pixel, mark.opacity);
                self.coverage
                    .fill((contours, *rule), tile, target, color_at);
            }
            Body::Flood(Ink::Solid(color)) => {
                let color = faded(*color);
                target.flood(pixels(), |_| color);
            }
            Body::Flood(ink) => {
                target.flood(pixels(), |pixel| ink.sample(tile, pixel, mark.opacity));
            }
            Body::Layer {
                content,
                region,
                mixing,
            } => {
                let layer = self.layer(content, tile, pixels());
                let mask = (region.as_deref()).map(|region| self.layer(region, tile, pixels()));
                target.lay(pixels(), &layer, mask.as_ref(), (mark.opacity, *mixing));
                self.spare.extend(mask.into_iter().chain([layer]));
            }
        }
    }
}

//! A tessellated view, ready to be painted in any order.

use image::RgbaImage;
use rayon::prelude::*;

use super::geometry;
use super::ink::Workshop;
use super::marks::{Body, Mark, near};
use super::tile::Painter;
use crate::Result;
use crate::render::area::Tile;
use crate::render::export::layers::Layer;
use crate::render::export::portions::{Entry, Portion, portions};
use crate::render::export::samples::{SIDE, Samples, rows_of};
use crate::render::export::tiles::Progress;
use crate::render::scene::framing::Framing;

/// The weight that a thread tessellates at once. What it makes on the way then stays in its cache.
const SLICE: f64 = 8192.0;

pub(in crate::render::export) struct Picture {
    marks: Vec<Mark<'static>>,
    size: [u32; 2],
}

impl Picture {
    pub fn new(entries: &[Entry<'_>], view: &Framing, workshop: &Workshop) -> Result<Self> {
        let (marks, size) = (marks(entries, view, workshop)?, view.size);
        Ok(Self { marks, size })
    }

    pub fn paint(&self, progress: &Progress<'_>) -> Result<RgbaImage> {
        progress.paint_bands(self.size, SIDE, |painter: &mut Painter, band, pixels| {
            let in_band = near(&self.marks, band.area());
            for tile in band.split([SIDE; 2]) {
                let (marks, rows) = (near(&in_band, tile.area()), rows_of(tile, band, pixels));
                painter.paint(&marks, tile, rows, |mean| progress.export.finish(mean));
            }
            Ok(())
        })
    }

    pub fn paint_onto(&self, layer: &mut Layer) {
        let paint = |painter: &mut Painter, (band, tiles): (Tile, &mut [Option<Samples>])| {
            let in_band = near(&self.marks, band.area());
            for (tile, samples) in band.split([SIDE; 2]).zip(tiles) {
                let marks = near(&in_band, tile.area());
                if !marks.is_empty() {
                    painter.paint_onto(&marks, tile, samples.get_or_insert_with(Samples::new));
                }
            }
        };
        layer.bands().for_each_init(Painter::default, paint);
    }
}

fn marks(entries: &[Entry<'_>], view: &Framing, workshop: &Workshop) -> Result<Vec<Mark<'static>>> {
    let slices: Vec<_> = portions(entries, SLICE).collect();
    let of_slice = |slice: Portion<'_, '_>| match slice {
        Portion::Light(entries) => geometry::marks(entries, view, workshop),
        Portion::Fill(_) => unreachable!("it is too heavy to be in a picture"),
        Portion::Heavy(area, group) => {
            let region = group
                .region
                .as_deref()
                .map(|region| marks(region, view, workshop));
            Ok(vec![Mark {
                area: area.overlap(view.area()).unwrap_or(view.area()),
                opacity: group.opacity,
                body: Body::Layer {
                    content: marks(&group.content, view, workshop)?,
                    region: region.transpose()?,
                    mixing: group.mixing,
                },
            }])
        }
    };
    // Collecting every result first makes the error that of the lowest faulty shape.
    let made: Vec<_> = slices
        .into_par_iter()
        .with_max_len(1)
        .map(of_slice)
        .collect();
    let mut all = Vec::new();
    made.into_iter()
        .try_for_each(|marks| marks.map(|marks| all.extend(marks)))?;
    Ok(all)
}

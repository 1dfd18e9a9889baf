//! Chooses the pixels on which an image, a pattern or a filter is worked out for a view.

use std::sync::Arc;

use super::Swatch;
use super::filtering::{Demand, Filtering};
use super::process::{Drawing, Process, Work, pixels_of};
use crate::math::{Affine, Blend, safe_length};
use crate::render::area::{Area, Tile};
use crate::scene::{Filter, Image, Paint, Scene, Spread, Usage};

/// An image is halved until a pixel spans no more texels than this.
const MOST_TEXELS: f64 = 1.5;

/// With a filter's margins, a plate of this side still fits a texture.
const LONGEST_SIDE: f64 = 7168.0;

/// A plate that is skewed on the screen has at most this many texels for each pixel that it paints,
/// and these besides.
const MOST_TEXELS_A_PIXEL: f64 = 2.0;
const SPARE_TEXELS: f64 = (1 << 18) as f64;

/// A cell up to this long, in pixels, is drawn twice as finely, so that its copies stay sharp wherever
/// in a pixel they start.
const SMALL_CELL: f64 = 256.0;

/// A cell is drawn on at least so many texels each way, and then averaged.
const FEWEST_TEXELS: u32 = 16;

impl Process {
    /// For a paint that `to_pixels` places, over an area of a view. The swatch counts pixels from
    /// [`anchor`](Self::anchor). `None` if nothing shows, or the paint is not read from pixels.
    pub fn new(paint: &Paint, to_pixels: Affine, area: Area) -> Option<(Self, Swatch)> {
        let anchoring = Affine::translation(Self::anchor(area).times(-1.0));
        let (mut process, area) = (Self::default(), pixels_of(anchoring.bounds(area))?);
        let placed = |transform| anchoring * to_pixels * Affine::from_columns(transform);
        let swatch = match paint {
            Paint::Image(image) => process.image(image, placed(image.transform)),
            Paint::Pattern(own) => match &own.usage {
                Usage::Repeated(cell) => {
                    process.cells(&own.content, *cell, placed(own.transform), area)
                }
                Usage::Filtered(filter) => {
                    process.filtered(&own.content, filter, placed(own.transform), area)
                }
            },
            Paint::Solid(_) | Paint::Gradient(_) => None,
        };
        Some((process, swatch?))
    }

    pub fn anchor(area: Area) -> [f64; 2] {
        area.min.map(f64::floor)
    }

    fn image(&mut self, image: &Image, to_pixels: Affine) -> Option<Swatch> {
        let back = to_pixels.inverse()?;
        let spans = [0, 1].map(|axis| back.x[axis].hypot(back.y[axis]));
        let bitmap = image.reduced(spans.map(|span| (span / MOST_TEXELS).log2().ceil() as u32));
        let size = bitmap.size;
        let [x, y] = [0, 1].map(|axis| f64::from(size[axis]) / f64::from(image.size()[axis]));
        self.key = Some((Arc::as_ptr(&bitmap).addr(), size));
        self.add(size, Work::Image(bitmap), false);
        let is_smooth = image.is_smooth || spans.iter().any(|&span| span > 1.0);
        Some(Swatch::new(
            Tile::whole(size),
            Affine::scale(x, y) * back,
            Some(image.spread),
            is_smooth,
        ))
    }

    fn filtered(
        &mut self,
        content: &Arc<Scene>,
        filter: &Filter,
        to_pixels: Affine,
        area: Area,
    ) -> Option<Swatch> {
        let grid = upright(to_pixels, area)?;
        let to_grid = match grid == to_pixels {
            true => Affine::IDENTITY,
            false => grid * to_pixels.inverse()?,
        };
        let mut filtering = Filtering {
            process: self,
            filter,
            content,
            from_content: Affine::from_columns(filter.transform).inverse()?,
            zoom: to_pixels.stretches().iter().product::<f64>().sqrt(),
            known: Vec::new(),
        };
        let result = filtering.result(Demand {
            to_pixels: grid,
            area: pixels_of(to_grid.bounds(area).grown(f64::from(grid != to_pixels)))?,
        })?;
        self.end_with(result.plate);
        Some(result.swatch(to_grid, None))
    }

    /// Along each axis the plate holds one cell, or else what is seen of the few that are.
    fn cells(
        &mut self,
        content: &Arc<Scene>,
        cell: [f64; 2],
        to_pixels: Affine,
        area: Area,
    ) -> Option<Swatch> {
        let (grid, back) = (upright(to_pixels, area)?, to_pixels.inverse()?);
        let (seen, scales) = (back.bounds(area.grown(2.0)), [grid.x[0], grid.y[1]]);
        let pixels = pixels_of(grid.bounds(seen))?;
        let [across, down] = [0, 1].map(|axis| {
            let (period, [low, high]) = (
                scales[axis].abs() * cell[axis],
                [seen.min[axis], seen.max[axis]],
            );
            if high - low > 2.0 * cell[axis] {
                let fineness = if period <= SMALL_CELL { 2.0 } else { 1.0 };
                // A cell of whole pixels must not gain a texel by rounding.
                let texels = (fineness * period - 1e-3).ceil().max(1.0);
                return Axis {
                    texels: texels as u32,
                    scale: texels / cell[axis],
                    shift: 0.0,
                    cells: None,
                };
            }
            Axis {
                texels: pixels.size()[axis] as u32,
                scale: scales[axis],
                shift: grid.offset[axis] - pixels.min[axis],
                cells: Some([low, high].map(|end| (end / cell[axis]).floor())),
            }
        });
        let size = [across.texels, down.texels];
        let to_texels = Affine::new([across.scale, 0.0, 0.0, down.scale, across.shift, down.shift]);
        let mut factors = size.map(|side| FEWEST_TEXELS.div_ceil(side).next_power_of_two());
        let finer = Affine::scale(factors[0].into(), factors[1].into()) * to_texels;
        let starts = across
            .starts(cell[0])
            .flat_map(|x| down.starts(cell[1]).map(move |y| [x, y]));
        let drawing = Drawing {
            content: Arc::clone(content),
            maps: starts
                .map(|start| finer * Affine::translation(start))
                .collect(),
            cell: Some(Area {
                min: [0.0; 2],
                max: cell,
            }),
            pixel: (finer * back).stretches().iter().product::<f64>().sqrt(),
        };
        let enlarged = |factors: [u32; 2]| [0, 1].map(|axis| size[axis] * factors[axis]);
        let mut plate = self.add(enlarged(factors), Work::Draw(drawing), false);
        while factors != [1; 2] {
            let [x, y] = factors.map(|factor| f64::from(factor.min(2)));
            let halving = Swatch::new(
                Tile::whole(enlarged(factors)),
                Affine::scale(x, y),
                None,
                true,
            );
            factors = factors.map(|factor| factor.div_ceil(2));
            plate = self.add(enlarged(factors), Work::Copy((plate, halving)), false);
        }
        let is_whole = across.cells.is_none() && down.cells.is_none();
        self.key = is_whole.then(|| (Arc::as_ptr(content).addr(), size));
        Some(Swatch::new(
            Tile::whole(size),
            to_texels * back,
            Some(Spread::Repeat),
            true,
        ))
    }
}

/// How a pattern's plate lies along one of its axes.
struct Axis {
    texels: u32,
    scale: f64,
    shift: f64,
    /// The first and the last that are seen, unless the plate is one that repeats.
    cells: Option<[f64; 2]>,
}

impl Axis {
    fn starts(&self, period: f64) -> impl Iterator<Item = f64> + use<> {
        let [first, last] = self.cells.unwrap_or_default();
        (0..=((last - first) as u32).min(2)).map(move |index| (first + f64::from(index)) * period)
    }
}

/// A map onto a grid with the same axes as its source, and about as fine as the pixels of an area. It is
/// `to_pixels` if that will do.
fn upright(to_pixels: Affine, area: Area) -> Option<Affine> {
    let Affine { x, y, .. } = to_pixels;
    let is_small = area.size().iter().all(|&side| side <= LONGEST_SIDE);
    if x[1] == 0.0 && y[0] == 0.0 && is_small {
        return to_pixels.inverse().map(|_| to_pixels);
    }
    let (seen, lengths) = (to_pixels.inverse()?.bounds(area), [x, y].map(safe_length));
    let [width, height] = [0, 1].map(|axis| seen.size()[axis] * lengths[axis]);
    let most = MOST_TEXELS_A_PIXEL * area.size()[0] * area.size()[1] + SPARE_TEXELS;
    let share = (most / (width * height))
        .sqrt()
        .min(LONGEST_SIDE / width.max(height))
        .min(1.0);
    let scale = Affine::scale(share * lengths[0], share * lengths[1]);
    Some(scale * Affine::translation(seen.min.times(-1.0))).filter(|grid| grid.inverse().is_some())
}

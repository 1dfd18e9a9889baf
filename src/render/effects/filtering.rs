//! Works back from the pixels that a view needs of a filter to those that it needs of the group.
//!
//! An offset asks for its input on a grid that is moved, and a wide blur on one that is coarser. So
//! no plate is much larger than the view, and a tile's picture does not depend on where it ends.

use std::sync::Arc;

use super::Swatch;
use super::process::{Drawing, Input, Process, Work, pixels_of, window};
use crate::math::{Affine, Blend};
use crate::render::area::Area;
use crate::scene::{BLUR_REACH, Filter, FilterInput, Operation, Primitive, Scene, Spread};

/// The widest and the narrowest deviation, in pixels, down to which a blur makes its grid coarser.
const DEVIATIONS: [f64; 2] = [2.0, 16.0];

/// The pixels that blurs in a row may add on each side, before they make do with the narrowest.
const MARGIN: f64 = 256.0;

/// A blur of less changes no byte.
const FAINTEST: f64 = 0.25;

/// Some pixels of a grid that is upright in the filter's coordinates.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Demand {
    pub to_pixels: Affine,
    pub area: Area,
}

/// A picture on such a grid. It is transparent outside `area`.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub plate: usize,
    /// All of that plate.
    pub whole: Area,
    pub area: Area,
}

impl Part {
    /// For a reader whose pixels `to_grid` maps.
    pub fn swatch(self, to_grid: Affine, spread: Option<Spread>) -> Swatch {
        let to_texels = Affine::translation(self.area.min.times(-1.0)) * to_grid;
        let is_aligned = to_grid.linear() == Affine::IDENTITY;
        Swatch::new(
            window(self.area, self.whole),
            to_texels,
            spread,
            !is_aligned,
        )
    }

    fn read_by(self, reader: Area) -> Input {
        (
            self.plate,
            self.swatch(Affine::translation(reader.min), None),
        )
    }

    fn within(self, area: Area) -> Option<Self> {
        let area = pixels_of(self.area.overlap(area)?)?;
        Some(Self { area, ..self })
    }
}

pub(super) struct Filtering<'a> {
    pub process: &'a mut Process,
    pub filter: &'a Filter,
    pub content: &'a Arc<Scene>,
    /// From the group's coordinates to the filter's.
    pub from_content: Affine,
    /// How many of the view's pixels a unit of the filter is long.
    pub zoom: f64,
    pub known: Vec<(FilterInput, Demand, Option<Part>)>,
}

impl Filtering<'_> {
    pub fn result(&mut self, demand: Demand) -> Option<Part> {
        let demand = cut(demand, self.filter.region)?;
        self.part(self.filter.result(), demand, MARGIN)
    }

    fn part(&mut self, input: FilterInput, demand: Demand, spare: f64) -> Option<Part> {
        let serves = |(own, had, _): &&(_, Demand, _)| {
            (*own, had.to_pixels) == (input, demand.to_pixels) && had.area.holds(demand.area)
        };
        if let Some((.., part)) = self.known.iter().find(serves) {
            return (*part)?.within(demand.area);
        }
        let part = match input.0.map(|index| &self.filter.primitives[index]) {
            None => self.source(demand),
            Some(own) => cut(demand, own.region.or(self.filter.region))
                .and_then(|demand| self.primitive(own, demand, spare)),
        };
        self.known.push((input, demand, part));
        part
    }

    fn source(&mut self, demand: Demand) -> Option<Part> {
        let Demand { to_pixels, area } = cut(demand, self.filter.region)?;
        let map = to_pixels * self.from_content;
        let pixel = to_pixels.stretches().iter().product::<f64>().sqrt() / self.zoom;
        let painted = self.content.painted(map, pixel.max(1.0))?;
        let area = pixels_of(area.overlap(painted.grown(1.0))?)?;
        let drawing = Drawing {
            content: Arc::clone(self.content),
            maps: vec![Affine::translation(area.min.times(-1.0)) * map],
            cell: None,
            pixel,
        };
        Some(self.add(area, Work::Draw(drawing), false))
    }

    fn primitive(&mut self, own: &Primitive, demand: Demand, spare: f64) -> Option<Part> {
        match own.operation {
            Operation::Offset(input, by) => {
                let to_pixels = demand.to_pixels * Affine::translation(by);
                return self.part(
                    input,
                    Demand {
                        to_pixels,
                        ..demand
                    },
                    spare,
                );
            }
            Operation::Blur(input, by) => {
                return self.blur((input, by, own.is_linear), demand, spare);
            }
            _ => {}
        }
        let parts = [0, 1].map(|slot| self.part(*own.inputs().get(slot)?, demand, spare));
        let area = pixels_of(own.spread(parts.map(|part| Some(part?.area)), demand.area)?)?;
        let inputs = parts.map(|part| Some(part?.read_by(area)));
        let work = match own.operation {
            Operation::Flood(color) => Work::Recolor(
                None,
                color.components().map(|own| [0.0, 0.0, 0.0, 0.0, own]),
            ),
            Operation::Recolor(_, rows) => Work::Recolor(inputs[0], rows),
            Operation::Composite(_, operator) => Work::Composite(inputs, operator),
            Operation::Offset(..) | Operation::Blur(..) => return None,
        };
        let is_flood = matches!(own.operation, Operation::Flood(_));
        Some(self.add(area, work, own.is_linear && !is_flood))
    }

    fn blur(
        &mut self,
        (input, deviations, is_linear): (FilterInput, [f64; 2], bool),
        demand: Demand,
        spare: f64,
    ) -> Option<Part> {
        let wanted = demand
            .to_pixels
            .vector(deviations)
            .map(|own| if own.abs() < FAINTEST { 0.0 } else { own.abs() });
        if wanted == [0.0; 2] {
            return self.part(input, demand, spare);
        }
        let widest = (spare / (2.0 * BLUR_REACH)).clamp(DEVIATIONS[0], DEVIATIONS[1]);
        let [x, y] = wanted.map(|own| (-(own / widest).log2().ceil().max(0.0)).exp2());
        let (to_coarse, deviations) = (Affine::scale(x, y), [x * wanted[0], y * wanted[1]]);
        let to_fine = to_coarse.inverse()?;
        // One more pixel is for reading between those of the coarse grid.
        let margin = deviations.map(|own| (BLUR_REACH * own).ceil() + 1.0);
        let widened = |Area { min, max }| {
            pixels_of(Area {
                min: min.minus(margin),
                max: max.plus(margin),
            })
        };
        let coarse = Demand {
            to_pixels: to_coarse * demand.to_pixels,
            area: widened(to_coarse.bounds(demand.area))?,
        };
        let sharp = self.part(input, coarse, spare - margin[0].max(margin[1]))?;
        let area = widened(sharp.area)?.overlap(coarse.area)?;
        let work = Work::Blur(sharp.read_by(area), deviations.map(|own| own as f32));
        let blurred = self.add(area, work, is_linear);
        if to_coarse == Affine::IDENTITY {
            return blurred.within(demand.area);
        }
        let area = pixels_of(to_fine.bounds(area).overlap(demand.area)?)?;
        let swatch = blurred.swatch(to_coarse * Affine::translation(area.min), None);
        Some(self.add(area, Work::Copy((blurred.plate, swatch)), false))
    }

    fn add(&mut self, area: Area, work: Work, is_linear: bool) -> Part {
        Part {
            plate: self.process.add(window(area, area).size, work, is_linear),
            whole: area,
            area,
        }
    }
}

/// What of a demand lies in a region.
fn cut(demand: Demand, region: Option<Area>) -> Option<Demand> {
    let area = region.map_or(Some(demand.area), |own| {
        demand.area.overlap(demand.to_pixels.bounds(own))
    })?;
    Some(Demand {
        area: pixels_of(area)?,
        ..demand
    })
}

//! Takes apart a fill or a stroke that is too heavy to tessellate at once.

use std::ops::Range;
use std::sync::Arc;

use super::part::{Brush, Outline, Part};
use super::portions::{Entry, Fill, Group};
use super::sections::Sections;
use super::weight::{Balance, Lot, Tally};
use crate::curve::{Bezier, Chain};
use crate::math::Affine;
use crate::render::area::Area;
use crate::render::scene::frame::adds_up;
use crate::render::scene::item::Pen;
use crate::scene::{Color, Paint, Shape};
use crate::style::{FillRule, Stroke, StrokeMode};
use crate::{Error, Result};

/// A few lines and a fine pattern could otherwise ask for days of work.
const MAX_DASHES: u64 = 1 << 28;

pub(super) struct Heavy<'a, 'b> {
    /// With its index in its scene.
    pub shape: (usize, &'a Shape),
    pub balance: &'b Balance<'b>,
    /// The weight of a lot.
    pub grain: f64,
    pub is_region: bool,
}

impl<'a, 'b> Heavy<'a, 'b> {
    /// A fill's winding number is the sum of those of its lots.
    pub fn fill(&self, paint: &Paint, rule: FillRule) -> Result<Option<Entry<'a>>> {
        if paint.is_pictured() {
            let region = self.fill(&Color::WHITE.into(), rule)?;
            return self.showing(paint, Vec::from_iter(region), 1.0);
        }
        let (chains, mut lots) = (self.shape.1.chains(), Vec::new());
        let mut add = |outline, bounds| {
            lots.extend(self.entry(Part::Outline(outline), bounds, 0.0, self.grain));
        };
        for lot in self.lots(Balance::fill) {
            let (chain, runs) = match lot {
                Lot::Chains(range) => {
                    add(Outline::Chains(range.clone()), around_all(&chains[range]));
                    continue;
                }
                Lot::Long(chain, runs) => (chain, runs),
            };
            let mut chords = Vec::new();
            for run in runs {
                let own = &chains[chain].segments()[run.clone()];
                chords.push(Bezier::new([own[0].start(), own[own.len() - 1].end()])?);
                add(Outline::Run(chain, run), around(own));
            }
            let bounds = around(&chords);
            add(Outline::Chords(Chain::new(chords)?.into()), bounds);
        }
        Ok(Entry::fill(Fill {
            lots,
            paint: paint.clone(),
            transform: self.shape.1.affine(),
            rule,
        }))
    }

    /// A stroke is the union of those of its lots.
    pub fn stroke(&self, paint: &Paint, style: &Stroke, pen: Pen<'_>) -> Result<Option<Entry<'a>>> {
        if pen.is_invisible() {
            return Ok(None);
        } else if self.balance.dashes() > MAX_DASHES as f64 {
            return Err(Error::limit("the number of dashes in view", MAX_DASHES));
        }
        let (fade, [across, unit]) = (pen.fade as f32, pen.scales());
        // Dashes that are averaged only make it fainter.
        let style = match pen.dash_density() > 0.0 {
            true => style.clone(),
            false => style.clone().with_dashes([]),
        };
        let lots = |paint: &Paint, widening: f64, fade: f32| {
            let style = style.clone().with_width(style.width() * widening);
            let paint = paint.clone();
            self.stroked(&Arc::new(Brush { paint, style, unit }), &pen, fade)
        };
        if adds_up(pen.thinness as f32, fade, paint) {
            return Ok(self.faded(lots(paint, pen.fade / pen.thinness, fade)?, 1.0));
        }
        // It blends once where it overlaps itself, so its lots are opaque.
        let opaque = |paint: &Paint| lots(paint, across / unit, 1.0);
        Ok(match paint {
            Paint::Solid(color) => {
                self.faded(opaque(&color.with_alpha(1.0).into())?, color.alpha() * fade)
            }
            _ if paint.is_opaque() => self.faded(opaque(paint)?, fade),
            _ => self.showing(paint, opaque(&Color::WHITE.into())?, fade)?,
        })
    }

    /// `fade` is that which the brush's strokes get for being hairlines.
    fn stroked(&self, brush: &Arc<Brush>, pen: &Pen<'_>, fade: f32) -> Result<Vec<Entry<'a>>> {
        let (balance, chains, drawn) = (self.balance, self.shape.1.chains(), pen.style());
        // Where the stroke is laid out, with pixels for units.
        let to_plane = match brush.style.mode() {
            StrokeMode::Pixels => balance.to_pixels,
            _ => Affine::scale(balance.scale, balance.scale),
        };
        let entry =
            |part, bounds, tally| self.entry(part, bounds, pen.reach(), balance.stroke(tally));
        let whole = |range: Range<usize>| {
            let own = &chains[range.clone()];
            entry(
                Part::Chains(brush.clone(), range),
                around_all(own),
                balance.tally(own),
            )
        };
        let (mut entries, mut fittings) = (Vec::new(), Vec::new());
        for lot in self.lots(Balance::stroke) {
            match lot {
                Lot::Chains(range) => entries.extend(whole(range)),
                Lot::Long(chain, runs) if runs.len() == 1 => {
                    entries.extend(whole(chain..chain + 1))
                }
                Lot::Long(chain, runs) => {
                    let tolerance = balance.view.tolerance;
                    let cut = Sections::new((&chains[chain], &runs), to_plane, &drawn, tolerance)?;
                    for section in cut.sections {
                        let own = &chains[chain].segments()[section.segments.clone()];
                        let part = Part::Section(brush.clone(), chain, section.into());
                        entries.extend(entry(part, around(own), balance.tally_curves(own)));
                    }
                    fittings.extend(self.made(&cut.fittings, to_plane, &brush.paint)?);
                }
            }
        }
        entries.extend(self.faded(fittings, fade));
        Ok(entries)
    }

    /// A paint that is placed as the shape's is, wherever a region is painted.
    fn showing(
        &self,
        paint: &Paint,
        region: Vec<Entry<'a>>,
        opacity: f32,
    ) -> Result<Option<Entry<'a>>> {
        let outline = Chain::around(self.balance.view.area().grown(2.0))?;
        let content = self.made(&[outline], self.balance.to_pixels, paint)?;
        Ok(Entry::group(Group {
            opacity,
            region: Some(region),
            ..Group::of(Vec::from_iter(content))
        }))
    }

    /// A fill of outlines whose coordinates `to_plane` maps the shape's to.
    fn made(
        &self,
        outlines: &[Chain<2>],
        to_plane: Affine,
        paint: &Paint,
    ) -> Result<Option<Entry<'a>>> {
        let (view, shape) = (self.balance.view, self.shape.1);
        // A map that flattens the path leaves only a stroke in pixels, which are then the plane.
        let (back, transform) = match to_plane.inverse() {
            Some(back) => (back, shape.affine()),
            None => (Affine::IDENTITY, view.to_scene()),
        };
        let moved = outlines.iter().map(|own| own.transformed(back.columns()));
        let made = Shape::new(moved.collect::<Result<Vec<_>>>()?)
            .with_transform(transform.columns())
            .with_fill(paint.clone(), FillRule::NonZero);
        let balance = Balance::new(&made, view);
        let weight = balance.fill(balance.tally(made.chains()));
        let area = made.path_bounds.map(|own| balance.to_pixels.bounds(own));
        Ok(area.and_then(|area| self.placed(Part::Made(made.into()), area, weight)))
    }

    fn lots(&self, weight: fn(&Balance<'b>, Tally) -> f64) -> Vec<Lot> {
        (self.balance).lots(|tally| weight(self.balance, tally) <= self.grain)
    }

    fn faded(&self, content: Vec<Entry<'a>>, opacity: f32) -> Option<Entry<'a>> {
        Entry::group(Group {
            opacity,
            needs_layer: self.is_region && opacity < 1.0,
            ..Group::of(content)
        })
    }

    /// For paint within `reach` pixels of a box in the shape's coordinates.
    fn entry(&self, part: Part, bounds: Area, reach: f64, weight: f64) -> Option<Entry<'a>> {
        self.placed(
            part,
            self.balance.to_pixels.bounds(bounds).grown(reach),
            weight,
        )
    }

    fn placed(&self, part: Part, area: Area, weight: f64) -> Option<Entry<'a>> {
        Entry::part(self.shape, part, area, self.balance.view, weight)
    }
}

fn around(curves: &[Bezier<2>]) -> Area {
    (curves.iter().map(Bezier::control_bounds)).fold(Area::EMPTY, Area::union)
}

fn around_all(chains: &[Chain<2>]) -> Area {
    (chains.iter().map(Chain::control_bounds)).fold(Area::EMPTY, Area::union)
}

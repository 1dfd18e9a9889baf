//! Moves a shape into a sheet's coordinates, and crops it if it reaches too far.

use super::packer::{Cropping, Packer, Validity, from_sheet, has_gap};
use crate::Result;
use crate::curve::{Bounds, Chain};
use crate::math::{Affine, Blend, safe_length};
use crate::render::area::Area;
use crate::render::scene::figure::{Figure, longest_miter};
use crate::render::scene::item::{Item, Kind, Pen};
use crate::scene::{Paint, Shape};
use crate::style::{FillRule, Stroke, StrokeMode};
use crate::tessellate::crop::{self, Window};

/// An item that has no indices yet, and its path in the coordinates of its batch.
pub(crate) struct Packed {
    pub chains: Vec<Chain<2>>,
    pub item: Item,
    /// What a stroke's path should be given.
    pub style: Option<Stroke>,
}

/// What became of a fill or a stroke.
enum Outcome {
    Whole(Path, f64),
    Cropped {
        path: Option<Path>,
        follows_zoom: bool,
    },
    Flattened,
}

const LEFT_OUT: Outcome = Outcome::Cropped {
    path: None,
    follows_zoom: false,
};

impl Packer {
    /// What there is of a shape's fill and stroke, from the bottom up.
    pub fn pack(&self, shape: &Shape) -> Result<(Vec<Packed>, Validity)> {
        let (mut packed, mut extent, mut cropped) = (Vec::new(), 0f64, None);
        let Some(bounds) = shape.path_bounds else {
            return Ok((packed, Validity::Whole { extent }));
        };
        let fill = (shape.fill()).map(|(paint, rule)| (paint, self.pack_fill(shape, bounds, rule)));
        let stroke =
            (shape.stroke()).map(|(paint, style)| (paint, self.pack_stroke(shape, bounds, style)));
        for (paint, outcome) in fill.into_iter().chain(stroke) {
            let path = match outcome? {
                Outcome::Whole(path, own) => {
                    extent = extent.max(own);
                    Some((path, Some(bounds)))
                }
                Outcome::Cropped { path, follows_zoom } => {
                    cropped = cropped.max(Some(follows_zoom));
                    path.map(|path| (path, None))
                }
                Outcome::Flattened => None,
            };
            packed.extend(path.and_then(|(path, whole)| self.painted(path, paint, shape, whole)));
        }
        if shape.stroke_below {
            packed.reverse();
        }
        let validity = cropped.map_or(Validity::Whole { extent }, |follows_zoom| {
            Validity::Cropped(Box::new(Cropping {
                outlook: self.outlook,
                fixed_zoom: follows_zoom.then_some(self.view),
            }))
        });
        Ok((packed, validity))
    }

    fn pack_fill(&self, shape: &Shape, bounds: Area, rule: FillRule) -> Result<Outcome> {
        let packing = self.frame * shape.affine();
        if packing.inverse().is_none() {
            return Ok(Outcome::Flattened);
        }
        if self.leaves_out(packing.bounds(bounds)) {
            return Ok(LEFT_OUT);
        }
        let chains = transformed(shape.chains(), packing)?;
        let extents = chains.iter().map(|chain| chain.control_bounds().extent());
        let extent = extents.fold(0.0, f64::max);
        if extent <= self.window.kept.max[0] {
            return Ok(Outcome::Whole(
                self.fill(chains, rule, Some(packing)),
                extent,
            ));
        }
        Ok(Outcome::Cropped {
            path: Some(self.fill(crop::fill(&chains, self.window)?, rule, None)),
            follows_zoom: false,
        })
    }

    fn pack_stroke(&self, shape: &Shape, bounds: Area, style: &Stroke) -> Result<Outcome> {
        let to_sheet = self.frame * shape.affine();
        let pen = Pen::new(style, to_sheet.stretch(), self.zoom(), self.view.hairline);
        if to_sheet.inverse().is_none() && style.mode() != StrokeMode::Pixels {
            return Ok(Outcome::Flattened);
        }
        let reach = pen.reach() / self.outlook.least_zoom;
        if self.leaves_out(to_sheet.bounds(bounds).grown(reach)) {
            return Ok(LEFT_OUT);
        }
        let (packing, placement) = unskewed(to_sheet, style, bounds.center());
        let packed_bounds = packing.bounds(bounds).grown(pen.radius());
        let extent = (packed_bounds.extent()).max(placement.bounds(packed_bounds).extent());
        if extent > self.window.kept.max[0] || extent.is_nan() {
            return match self.thin(shape, style, reach)? {
                Some(path) => Ok(Outcome::Cropped {
                    path: Some(path),
                    follows_zoom: false,
                }),
                None => self.outline(shape, style),
            };
        }
        let chains = transformed(shape.chains(), packing)?;
        Ok(Outcome::Whole(
            Path::stroke(chains, style, packing, placement),
            extent,
        ))
    }

    /// What is near of a stroke's path, if the rest has no bearing on what is seen.
    fn thin(&self, shape: &Shape, style: &Stroke, reach: f64) -> Result<Option<Path>> {
        let (packing, Window { seen, kept }) = (self.frame * shape.affine(), self.window);
        let is_even =
            style.dashes().is_empty() && style.trim() == [0.0, 1.0] && style.profile().len() < 2;
        let window = Window {
            seen: seen.grown(reach),
            kept: kept.grown(-reach),
        };
        if !(is_even && keeps_form(packing, style) && has_gap(window)) {
            return Ok(None);
        }
        let near = crop::thin(&transformed(shape.chains(), packing)?, window)?;
        Ok(near.map(|chains| Path::stroke(chains, style, packing, Affine::IDENTITY)))
    }

    /// Turns what is seen of a stroke into a fill. That is laid out in pixels, about the view's middle.
    fn outline(&self, shape: &Shape, style: &Stroke) -> Result<Outcome> {
        let centring = Affine::translation(self.view.area().center().times(-1.0));
        let centred = centring * from_sheet(&self.home, &self.view);
        let to_middle = centred * self.frame * shape.affine();
        let pen = Pen::new(style, to_middle.stretch(), 1.0, self.view.hairline);
        let middle = to_middle.inverse().map_or([0.0; 2], |back| back.offset);
        let (packing, placement) = unskewed(to_middle, style, middle);
        let Area { min, max } = centred.bounds(self.window.seen);
        let corner = [0, 1].map(|axis| max[axis].max(-min[axis]));
        let radius = safe_length(corner) / placement.stretches()[0];
        let tolerance = self.view.tolerance * self.outlook.least_zoom / 2.0;
        let chains = transformed(shape.chains(), packing)?;
        let outlines = crop::stroke(&chains, &pen.style(), radius, tolerance)?;
        let to_sheet = centred.inverse().unwrap_or(Affine::IDENTITY) * placement;
        let outline = crop::fill(&transformed(&outlines, to_sheet)?, self.window)?;
        let path = Path {
            fade: pen.fade as f32,
            ..self.fill(outline, FillRule::NonZero, None)
        };
        Ok(Outcome::Cropped {
            path: Some(path),
            follows_zoom: pen.follows_zoom(),
        })
    }

    fn fill(&self, chains: Vec<Chain<2>>, rule: FillRule, packing: Option<Affine>) -> Path {
        Path {
            kind: Kind::Fill(rule, Figure::of(&chains, rule, self.zoom())),
            chains,
            packing,
            placement: Affine::IDENTITY,
            fade: 1.0,
        }
    }

    /// `None` if the path is empty. If it is the shape's whole path, that has the bounds `whole`.
    fn painted(
        &self,
        path: Path,
        paint: &Paint,
        shape: &Shape,
        whole: Option<Area>,
    ) -> Option<Packed> {
        let bounds = match path.packing.zip(whole) {
            Some((packing, whole)) if packing.x[1] == 0.0 && packing.y[0] == 0.0 => {
                packing.bounds(whole)
            }
            None => (path.chains.iter().map(Chain::control_bounds)).reduce(Bounds::union)?,
            _ => path
                .chains
                .iter()
                .map(Chain::bounds)
                .reduce(Bounds::union)?,
        };
        let item = Item {
            kind: path.kind,
            path: 0,
            shape: 0,
            paint: paint.clone(),
            fade: path.fade,
            transform: shape.affine(),
            packing: path.packing,
            packed_scale: path.packing.map_or(1.0, Affine::stretch),
            placement: path.placement,
            bounds,
        };
        Some(Packed {
            chains: path.chains,
            style: self.style(&item),
            item,
        })
    }
}

/// A path in the coordinates of its batch. The fields are those of [`Item`].
struct Path {
    chains: Vec<Chain<2>>,
    kind: Kind,
    packing: Option<Affine>,
    placement: Affine,
    fade: f32,
}

impl Path {
    fn stroke(chains: Vec<Chain<2>>, style: &Stroke, packing: Affine, placement: Affine) -> Self {
        Self {
            kind: Kind::Stroke(style.clone(), longest_miter(&chains)),
            chains,
            packing: Some(packing),
            placement,
            fade: 1.0,
        }
    }
}

/// A map as two in turn. A stroke is made after the first, which has no skew and takes `center` to
/// the origin, and is then skewed by the second.
fn unskewed(map: Affine, style: &Stroke, center: [f64; 2]) -> (Affine, Affine) {
    if keeps_form(map, style) {
        return (map, Affine::IDENTITY);
    }
    let scale = map.stretch();
    let packing = Affine::scale(scale, scale) * Affine::translation(center.times(-1.0));
    let unpacking = Affine::translation(center) * Affine::scale(1.0 / scale, 1.0 / scale);
    (packing, map * unpacking)
}

/// Whether the stroke of a mapped path is the mapped stroke, or is meant not to be.
pub(super) fn keeps_form(map: Affine, style: &Stroke) -> bool {
    let [least, most] = map.stretches();
    style.mode() == StrokeMode::Pixels || most - least <= 1e-12 * most
}

fn transformed(chains: &[Chain<2>], transform: Affine) -> Result<Vec<Chain<2>>> {
    let mut moved = Vec::with_capacity(chains.len());
    for chain in chains {
        moved.push(chain.transformed(transform.columns())?);
    }
    Ok(moved)
}

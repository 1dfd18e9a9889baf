//! Moves the shapes of a scene into a sheet's batches.

use super::{CROPPED_MAGNIFICATION, Node, Reuse, Sheet};
use crate::curve::{Bounds, Chain};
use crate::math::Affine;
use crate::render::area::Area;
use crate::render::scene::item::{Item, Kind, Pen};
use crate::scene::{self, Color, Paint, Shape};
use crate::style::{FillRule, Stroke, StrokeMode};
use crate::tessellate::crop;
use crate::{Place, Result};

impl Sheet {
    pub(super) fn add_nodes<'a>(
        &mut self,
        nodes: &[scene::Node],
        shapes: &mut impl Iterator<Item = &'a Shape>,
        is_region: bool,
    ) -> Result<Vec<Node>> {
        let mut added = Vec::with_capacity(nodes.len());
        for node in nodes {
            let scene::Node::Group {
                content,
                opacity,
                clip,
            } = node
            else {
                let Some(shape) = shapes.next() else { break };
                let place = Place::Path(self.shape_items.len());
                let mut items = self.add_shape(shape, is_region).map_err(|e| e.at(place))?;
                if !is_region {
                    self.shape_items.push(items);
                }
                if shape.stroke_below {
                    items.reverse();
                }
                added.extend(items.into_iter().flatten().map(Node::Item));
                continue;
            };
            let content = self.add_nodes(content, shapes, is_region)?;
            let region = clip
                .as_ref()
                .map(|clip| self.add_nodes(&clip.nodes, &mut clip.shapes().iter(), true));
            added.push(Node::Group {
                content,
                opacity: if is_region { 1.0 } else { *opacity },
                region: region.transpose()?,
            });
        }
        Ok(added)
    }

    fn add_shape(&mut self, shape: &Shape, is_region: bool) -> Result<[Option<usize>; 2]> {
        let Some(bounds) = shape.path_bounds else {
            return Ok([None; 2]);
        };
        let fill = shape
            .fill()
            .map(|(paint, rule)| (paint, self.pack_fill(shape, bounds, rule)));
        let stroke =
            (shape.stroke()).map(|(paint, style)| (paint, self.pack_stroke(shape, bounds, style)));
        let mut items = [None; 2];
        for (index, entry) in items.iter_mut().zip([fill, stroke]) {
            let Some((paint, packed)) = entry else {
                continue;
            };
            let Some(packed) = packed? else { continue };
            let paint = if is_region {
                Color::WHITE.into()
            } else {
                paint.clone()
            };
            *index = self.push(packed, paint, shape.affine())?;
        }
        Ok(items)
    }

    /// Whether a shape with this box can be left out, noting that it was.
    fn leaves_out(&mut self, bounds: Area) -> bool {
        let spare = self.reuse == Reuse::NearbyViews && self.window.kept.holds(bounds);
        let left_out = !spare && self.window.seen.overlap(bounds).is_none();
        self.cropped |= left_out;
        left_out
    }

    fn pack_fill(&mut self, shape: &Shape, bounds: Area, rule: FillRule) -> Result<Option<Packed>> {
        let packing = self.frame * shape.affine();
        if packing.inverse().is_none() || self.leaves_out(packing.bounds(bounds)) {
            return Ok(None);
        }
        let chains = transformed(shape.chains(), packing)?;
        if chains
            .iter()
            .all(|chain| self.window.kept.holds(chain.control_bounds()))
        {
            return Ok(Some(Packed::fill(chains, rule, Some(packing))));
        }
        self.cropped = true;
        Ok(Some(Packed::fill(
            crop::fill(&chains, self.window)?,
            rule,
            None,
        )))
    }

    fn pack_stroke(
        &mut self,
        shape: &Shape,
        bounds: Area,
        style: &Stroke,
    ) -> Result<Option<Packed>> {
        let to_sheet = self.frame * shape.affine();
        let scale = to_sheet.stretch();
        let pen = Pen::new(style, scale, 1.0, self.view.hairline);
        let in_pixels = style.mode() == StrokeMode::Pixels;
        let Some(from_sheet) = to_sheet.inverse().or(in_pixels.then_some(Affine::IDENTITY)) else {
            return Ok(None);
        };
        if self.leaves_out(to_sheet.bounds(bounds).grown(pen.reach())) {
            return Ok(None);
        }
        // A skewed stroke is made from an unskewed path, and skewed as it is drawn.
        let about = |center: [f64; 2]| {
            if in_pixels || is_similarity(to_sheet) {
                return (to_sheet, Affine::IDENTITY);
            }
            let packing = Affine::scale(scale, scale) * Affine::translation(center.map(|x| -x));
            let unpacking = Affine::translation(center) * Affine::scale(1.0 / scale, 1.0 / scale);
            (packing, to_sheet * unpacking)
        };
        let (packing, placement) = about(bounds.center());
        let packed_bounds = packing.bounds(bounds).grown(pen.radius());
        if [packed_bounds, placement.bounds(packed_bounds)]
            .iter()
            .all(|&b| self.window.kept.holds(b))
        {
            return Ok(Some(Packed {
                chains: transformed(shape.chains(), packing)?,
                kind: Kind::Stroke(style.clone()),
                packing: Some(packing),
                placement,
                fade: 1.0,
            }));
        }

        self.cropped = true;
        self.zoom_is_fixed |= pen.follows_zoom();
        let (packing, placement) = about(from_sheet.offset);
        let [x, y] = self.window.seen.max;
        let radius = x.hypot(y) / placement.stretches()[0];
        let tolerance = self.view.tolerance / CROPPED_MAGNIFICATION;
        let outlines = crop::stroke(
            &transformed(shape.chains(), packing)?,
            &pen.style(),
            radius,
            tolerance,
        )?;
        let outline = crop::fill(&transformed(&outlines, placement)?, self.window)?;
        let fade = pen.fade as f32;
        Ok(Some(Packed {
            fade,
            ..Packed::fill(outline, FillRule::NonZero, None)
        }))
    }

    fn push(&mut self, packed: Packed, paint: Paint, transform: Affine) -> Result<Option<usize>> {
        let Some(bounds) = bounds_of(&packed.chains) else {
            return Ok(None);
        };
        let batch = match packed.kind {
            Kind::Fill { .. } => &mut self.fills,
            Kind::Stroke(_) => &mut self.strokes,
        };
        self.items.push(Item {
            kind: packed.kind,
            path: batch.path_count(),
            curves: batch.push_path(&packed.chains)?,
            paint,
            fade: packed.fade,
            transform,
            packing: packed.packing,
            placement: packed.placement,
            bounds,
        });
        Ok(Some(self.items.len() - 1))
    }
}

/// A path in the coordinates of its batch. The fields are those of [`Item`].
struct Packed {
    chains: Vec<Chain<2>>,
    kind: Kind,
    packing: Option<Affine>,
    placement: Affine,
    fade: f32,
}

impl Packed {
    fn fill(chains: Vec<Chain<2>>, rule: FillRule, packing: Option<Affine>) -> Self {
        let is_box = is_box(&chains);
        Self {
            chains,
            kind: Kind::Fill { rule, is_box },
            packing,
            placement: Affine::IDENTITY,
            fade: 1.0,
        }
    }
}

fn is_similarity(transform: Affine) -> bool {
    let [least, most] = transform.stretches();
    most - least <= 1e-12 * most
}

pub(super) fn transformed(chains: &[Chain<2>], transform: Affine) -> Result<Vec<Chain<2>>> {
    chains
        .iter()
        .map(|chain| chain.transformed(transform.columns()))
        .collect()
}

pub(super) fn bounds_of(chains: &[Chain<2>]) -> Option<Area> {
    chains.iter().map(Chain::bounds).reduce(Bounds::union)
}

/// Whether a path is four lines along the axes.
pub(super) fn is_box(chains: &[Chain<2>]) -> bool {
    let [chain] = chains else { return false };
    let [a, b, c, d] = chain.segments() else {
        return false;
    };
    let [p, q, r, s] = [a, b, c, d].map(|line| line.start());
    let across_first = |[p, q, r, s]: [[f64; 2]; 4]| q == [r[0], p[1]] && s == [p[0], r[1]];
    chain.segments().iter().all(|segment| segment.degree() == 1)
        && d.end() == p
        && (across_first([p, q, r, s]) || across_first([p, s, r, q]))
}

//! Changes a shape of a sheet without making the sheet again.

use super::Sheet;
use super::pack::{bounds_of, is_box, transformed};
use crate::Result;
use crate::curve::{Bezier, Chain};
use crate::render::scene::item::Kind;
use crate::scene::Shape;

impl Sheet {
    /// Returns false if shape `index` cannot become `new` in place. The sheet is then of no use.
    pub fn replace(&mut self, index: usize, old: &Shape, new: &Shape) -> Result<bool> {
        let same_path = old.shares_path_with(new);
        if old.stroke_below != new.stroke_below || !(same_path || same_layout(old, new)) {
            return Ok(false);
        }
        let fill = new.fill().map(|(paint, rule)| {
            (
                paint,
                Kind::Fill {
                    rule,
                    is_box: false,
                },
            )
        });
        let stroke = new
            .stroke()
            .map(|(paint, style)| (paint, Kind::Stroke(style.clone())));
        let had = [old.fill().is_some(), old.stroke().is_some()];
        for ((item, wanted), had) in self.shape_items[index]
            .into_iter()
            .zip([fill, stroke])
            .zip(had)
        {
            let kept = match (item, wanted) {
                (Some(item), Some((paint, kind))) => {
                    self.items[item].paint = paint.clone();
                    self.change(item, kind, new, same_path)?
                }
                (_, wanted) => wanted.is_none() && !had,
            };
            if !kept {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn change(
        &mut self,
        item: usize,
        mut kind: Kind,
        shape: &Shape,
        same_path: bool,
    ) -> Result<bool> {
        let item = &mut self.items[item];
        let Some((packing, unpacking)) = item.packing.and_then(|m| Some((m, m.inverse()?))) else {
            return Ok(false);
        };
        if item.transform != shape.affine() {
            item.transform = shape.affine();
            item.placement = self.frame * item.transform * unpacking;
        }
        let mut fills_its_box = matches!(item.kind, Kind::Fill { is_box: true, .. });
        if !same_path {
            let chains = transformed(shape.chains(), packing)?;
            let batch = if item.is_stroke() {
                &mut self.strokes
            } else {
                &mut self.fills
            };
            for (index, curve) in item
                .curves
                .clone()
                .zip(chains.iter().flat_map(Chain::segments))
            {
                batch.replace(index, curve)?;
            }
            item.bounds = bounds_of(&chains).unwrap_or(item.bounds);
            fills_its_box = is_box(&chains);
        }
        if let Kind::Fill { is_box, .. } = &mut kind {
            *is_box = fills_its_box;
        }
        item.kind = kind;
        Ok(item.placement.inverse().is_some())
    }
}

/// Whether two paths differ in nothing but their control points.
fn same_layout(a: &Shape, b: &Shape) -> bool {
    let kind = |curve: &Bezier<2>| (curve.degree(), curve.is_rational());
    let alike = |(a, b): (&Chain<2>, &Chain<2>)| {
        a.is_closed() == b.is_closed()
            && a.segments()
                .iter()
                .map(kind)
                .eq(b.segments().iter().map(kind))
    };
    a.chains().len() == b.chains().len() && a.chains().iter().zip(b.chains()).all(alike)
}

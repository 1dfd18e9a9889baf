//! Turns usvg's tree into a scene.

use std::collections::hash_map::{Entry, HashMap};

use usvg::tiny_skia_path::Path;

use super::exact::{Exact, decimal};
use super::omissions::Omissions;
use super::{limits, paint};
use crate::Result;
use crate::math::Affine;
use crate::scene::{Outline, Paint, Scene, Shape};
use crate::style::FillRule;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Picture,
    /// Only fills count in a clip path.
    Clip,
}

pub(super) struct Converter<'a> {
    exact: Exact,
    omissions: &'a Omissions,
    /// By the address of usvg's path and its place, so that what it shares we share.
    outlines: HashMap<(usize, [u64; 6]), Outline>,
    elements: u64,
}

impl<'a> Converter<'a> {
    pub fn new(exact: Exact, omissions: &'a Omissions) -> Self {
        Self {
            outlines: HashMap::with_capacity(exact.path_count()),
            exact,
            omissions,
            elements: 0,
        }
    }

    pub fn scene(&mut self, tree: &usvg::Tree) -> Result<Scene> {
        let size = [tree.size().width(), tree.size().height()].map(decimal);
        let mut scene = Scene::new().with_size(size);
        self.group(tree.root(), Affine::IDENTITY, Role::Picture, &mut scene)?;
        Ok(scene)
    }

    fn group(
        &mut self,
        group: &usvg::Group,
        outer: Affine,
        role: Role,
        scene: &mut Scene,
    ) -> Result<()> {
        if !group.filters().is_empty() {
            self.omissions.filter();
        }
        if group.mask().is_some() {
            self.omissions.mask();
        }
        if group.blend_mode() != usvg::BlendMode::Normal {
            let consequence = "mix-blend-mode is taken as normal";
            self.omissions.unsupported("blend modes", consequence);
        }
        let transform = outer * self.exact.transform(group.transform());
        let opacity = group.opacity().get();
        if opacity == 1.0 && group.clip_path().is_none() {
            return self.children(group, transform, role, scene);
        }
        let mut content = Scene::new();
        self.children(group, transform, role, &mut content)?;
        let region = group.clip_path().map(|clip| self.region(clip, transform));
        scene.push_layer(content, opacity, region.transpose()?)?;
        Ok(())
    }

    fn children(
        &mut self,
        group: &usvg::Group,
        transform: Affine,
        role: Role,
        scene: &mut Scene,
    ) -> Result<()> {
        for child in group.children() {
            // Style sheets can make references that the check of the XML did not follow.
            self.elements += 1;
            if self.elements > 2 * limits::MAX_ELEMENTS {
                return Err(limits::too_many_elements());
            }
            match child {
                usvg::Node::Group(group) => self.group(group, transform, role, scene)?,
                usvg::Node::Text(text) => self.group(text.flattened(), transform, role, scene)?,
                usvg::Node::Path(path) => self.path(path, transform, role, scene)?,
                usvg::Node::Image(_) => drop(self.omissions.image()),
            }
        }
        Ok(())
    }

    fn region(&mut self, clip: &usvg::ClipPath, transform: Affine) -> Result<Scene> {
        let mut region = Scene::new();
        let own = transform * self.exact.transform(clip.transform());
        self.children(clip.root(), own, Role::Clip, &mut region)?;
        let Some(outer) = clip.clip_path() else {
            return Ok(region);
        };
        let mut both = Scene::new();
        both.push_clipped(region, self.region(outer, transform)?)?;
        Ok(both)
    }

    fn path(
        &mut self,
        path: &usvg::Path,
        transform: Affine,
        role: Role,
        scene: &mut Scene,
    ) -> Result<()> {
        // An unpainted path draws nothing, but is still geometry to tessellate.
        let painted = path.fill().is_some() || path.stroke().is_some();
        if painted && !path.is_visible() {
            return Ok(());
        }
        let mut shape = self.outline(path.data(), transform)?;
        shape = shape.with_stroke_below(path.paint_order() == usvg::PaintOrder::StrokeAndFill);
        if !path.id().is_empty() {
            shape = shape.with_name(path.id());
        }
        if let Some(fill) = path.fill()
            && let Some(paint) = self.paint(fill.paint(), fill.opacity())
        {
            let rule = match fill.rule() {
                usvg::FillRule::NonZero => FillRule::NonZero,
                usvg::FillRule::EvenOdd => FillRule::EvenOdd,
            };
            shape = shape.with_fill(paint, rule);
        }
        if let Some(stroke) = path.stroke().filter(|_| role == Role::Picture)
            && let Some(paint) = self.paint(stroke.paint(), stroke.opacity())
        {
            shape = shape.with_stroke(paint, paint::style(stroke));
        }
        scene.push(shape).map(drop)
    }

    fn outline(&mut self, path: &Path, transform: Affine) -> Result<Shape> {
        let Affine { x, y, offset } = transform;
        let place = [x[0], x[1], y[0], y[1], offset[0], offset[1]].map(f64::to_bits);
        let key = (std::ptr::from_ref(path).addr(), place);
        let outline = match self.outlines.entry(key) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(self.exact.outline(path)?).clone(),
        };
        Ok(Shape::of(outline).with_transform(transform.columns()))
    }

    fn paint(&self, paint: &usvg::Paint, opacity: usvg::Opacity) -> Option<Paint> {
        paint::paint(paint, opacity, &self.exact).or_else(|| {
            self.omissions
                .unsupported("patterns", "they are not painted");
            None
        })
    }
}

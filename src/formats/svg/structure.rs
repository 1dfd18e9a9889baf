//! Walks the document: groups, viewports, `use` and `switch`.

use std::cell::Cell;

use usvg::roxmltree::Node;

use super::css::shapes::Reference;
use super::css::values::Length;
use super::limits::check_range;
use super::nodes::{attribute, href, line_of, tag};
use super::reader::{Drawn, Extent, Host, Reader, Setting};
use super::style::Style;
use super::viewport::{aspect_of, fitted, view_box};
use crate::curve::{Bounds, Chain};
use crate::math::{Affine, Blend};
use crate::scene::{BlendMode, Scene, Shape};
use crate::style::FillRule;
use crate::{Error, Result};

const SHAPES: [&str; 7] = [
    "path", "rect", "circle", "ellipse", "polygon", "polyline", "line",
];

/// Those of SVG 1.1 that `requiredFeatures` may not ask for.
const MISSING_FEATURES: [&str; 8] = [
    "Animation",
    "animation",
    "dynamic",
    "Font",
    "Script",
    "Cursor",
    "Events",
    "Extensibility",
];

/// The width and height that a `use` element gives to the viewport that it shows.
type Size = [Option<Length>; 2];

impl<'a> Reader<'a> {
    pub(super) fn page(&mut self, root: Node<'a, 'a>) -> Result<Scene> {
        let (declared, view) = (
            self.style_in_place(root)?,
            view_box(attribute(root, "viewBox")),
        );
        // A percentage in CSS is of a web page, of which there is none.
        let side = |name, own: Option<Length>| {
            let given = || attribute(root, name).and_then(|text| declared.units.parse(text));
            own.filter(|own| own.share == 0.0).or_else(given)
        };
        let sides = [
            side("width", declared.width),
            side("height", declared.height),
        ];
        let natural = view.map_or(self.units.page, |view| [view.w, view.h]);
        let size = match [0, 1].map(|axis| sides[axis].map(|own| own.of(natural[axis]))) {
            [Some(width), None] if view.is_some() => [width, natural[1] * width / natural[0]],
            [None, Some(height)] if view.is_some() => [natural[0] * height / natural[1], height],
            [width, height] => [width.unwrap_or(natural[0]), height.unwrap_or(natural[1])],
        };
        if !size
            .iter()
            .all(|&side| side > 0.0 && side <= f32::MAX.into())
        {
            let reason = "the picture's width and height must be positive".to_owned();
            return Err(Error::Malformed { reason }.at(line_of(root)));
        }
        (self.units.page, self.styles) = (size, Default::default());

        let (mut style, mut scene) = (Style::clone(&*self.style_in_place(root)?), Scene::new());
        let page = Setting::new(Affine::IDENTITY, size);
        if !style.is_displayed || !passes(root) {
            return Ok(scene.with_size(size));
        }
        if let Some(color) = style.background.filter(|own| own.alpha() > 0.0) {
            let mut backdrop =
                Shape::new([Chain::around(page.view_box())?]).with_fill(color, FillRule::NonZero);
            backdrop.is_auxiliary = true;
            scene.push(backdrop)?;
        }
        style.origin.get_or_insert([Length::share(0.5); 2]);
        let inner = view.map_or(Affine::IDENTITY, |view| fitted(view, aspect_of(root), size));
        // Its transform is outside the view box, and its effects are inside.
        let map = style.map(page.view_box()) * inner;
        (style.transform, style.translate, style.rotate, style.scale) = (None, None, None, None);
        let setting = Setting::new(map, if view.is_some() { natural } else { size });
        let extent = self.within(root, |reader| {
            reader.grouped(
                root,
                &style,
                (setting, Affine::IDENTITY),
                &mut scene,
                &mut |reader, setting, scene| reader.children(root, &style, setting, scene),
            )
        })?;
        let is_open = view.is_none()
            && sides
                .iter()
                .any(|own| own.is_none_or(|own| own.share != 0.0));
        let reached = extent
            .map(|own| map.bounds(own.fill).max)
            .filter(|max| is_open && max[0] > 0.0 && max[1] > 0.0);
        Ok(scene.with_size(reached.unwrap_or(size)))
    }

    pub(super) fn children(
        &mut self,
        node: Node<'a, 'a>,
        style: &Style,
        setting: Setting<'_>,
        scene: &mut Scene,
    ) -> Drawn {
        let mut all: Option<Extent> = None;
        for child in node.children().filter(|&child| tag(child) != "symbol") {
            let own = self.element(child, (style, [None; 2]), setting, scene)?;
            all = all.into_iter().chain(own).reduce(Extent::union);
        }
        Ok(all)
    }

    /// Its extent is in its parent's user space.
    fn element(
        &mut self,
        node: Node<'a, 'a>,
        (parent, size): (&Style, Size),
        setting: Setting<'_>,
        scene: &mut Scene,
    ) -> Drawn {
        let name = tag(node);
        let is_drawn = match name {
            "text" | "use" => true,
            "g" | "a" | "switch" | "svg" | "symbol" | "image" | "foreignObject" | "flowRoot" => {
                !setting.is_clip
            }
            _ => SHAPES.contains(&name),
        };
        if !is_drawn || !passes(node) {
            return Ok(None);
        }
        self.within(node, |reader| {
            let mut style = reader.style(node, parent)?;
            if !style.is_displayed && name != "symbol" {
                return Ok(None);
            }
            style.transform.take_if(|_| name == "symbol");
            let shift = if name == "use" {
                setting.point([style.x, style.y])
            } else {
                [0.0; 2]
            };
            let style = &style;
            reader.grouped(
                node,
                style,
                (setting, Affine::translation(shift)),
                scene,
                &mut |reader, setting, scene| match name {
                    "g" | "a" => reader.children(node, style, setting, scene),
                    "svg" | "symbol" => reader.viewport(node, (style, size), setting, scene),
                    "use" => reader.instance(node, style, setting, scene),
                    "image" => reader.image(node, style, setting, scene),
                    "text" => reader.text(node, style, setting, scene),
                    "switch" => {
                        // Where there is a fallback, that is drawn.
                        let is_foreign = |child: &Node<'_, '_>| {
                            matches!(tag(*child), "foreignObject" | "flowRoot")
                        };
                        let mut choices = node.children().filter(|&child| {
                            !matches!(tag(child), "" | "title" | "desc" | "metadata")
                                && passes(child)
                        });
                        let chosen = choices
                            .clone()
                            .find(|child| !is_foreign(child))
                            .or_else(|| choices.next());
                        chosen.map_or(Ok(None), |child| {
                            reader.element(child, (style, [None; 2]), setting, scene)
                        })
                    }
                    "foreignObject" | "flowRoot" => {
                        reader
                            .omissions
                            .unsupported(&format!("{name} elements"), "they are left out");
                        Ok(None)
                    }
                    _ => reader.shape(node, style, setting, scene),
                },
            )
        })
    }

    /// Has `draw` add an element's content, under its transform and then `shift`, and with its effects.
    fn grouped(
        &mut self,
        node: Node<'a, 'a>,
        style: &Style,
        (outer, shift): (Setting<'_>, Affine),
        scene: &mut Scene,
        draw: &mut dyn FnMut(&mut Self, Setting<'_>, &mut Scene) -> Drawn,
    ) -> Drawn {
        let awaits_box = style.is_transformed() && style.transform_box != Reference::View;
        let mut map = if awaits_box {
            shift
        } else {
            style.map(outer.view_box()) * shift
        };
        check_map(map, node)?;
        let is_plain =
            style.opacity == 1.0 && style.blend_mode == BlendMode::Normal && !style.is_isolated;
        let has_effects =
            !is_plain || style.clip.is_some() || style.mask.is_some() || style.filter.is_some();
        if map.inverse().is_none() {
            return Ok(None);
        } else if !awaits_box && !has_effects {
            return Ok(draw(self, outer.under(map), scene)?.map(|own| own.under(map)));
        }
        let mut content = Scene::new();
        let extent = draw(self, outer.under(map), &mut content)?;
        if let (true, Some(bounds)) = (awaits_box, outer.reference(style.transform_box, extent)) {
            let own = style.map(shift.bounds(bounds));
            check_map(own, node)?;
            let Some(back) = outer.map.inverse().filter(|_| own.inverse().is_some()) else {
                return Ok(None);
            };
            (content, map) = (content.placed(outer.map * own * back, 1.0), own * shift);
        }
        scene.append(self.with_effects(node, style, (outer.under(map), extent), content)?);
        Ok(extent.map(|own| own.under(map)))
    }

    fn viewport(
        &mut self,
        node: Node<'a, 'a>,
        (style, given): (&Style, Size),
        outer: Setting<'_>,
        scene: &mut Scene,
    ) -> Drawn {
        let sides = [given[0].or(style.width), given[1].or(style.height)];
        let (min, size) = (
            outer.point([style.x, style.y]),
            outer.point(sides.map(|own| own.or(Some(Length::share(1.0))))),
        );
        if size[0] <= 0.0 || size[1] <= 0.0 {
            return Ok(None);
        }
        let view = view_box(attribute(node, "viewBox"));
        let map = Affine::translation(min)
            * view.map_or(Affine::IDENTITY, |view| fitted(view, aspect_of(node), size));
        let inner = Setting {
            viewport: view.map_or(size, |view| [view.w, view.h]),
            ..outer.under(map)
        };
        let is_sized =
            tag(node) == "symbol" || given != [None; 2] || sides.iter().all(Option::is_some);
        let mut content = Scene::new();
        let extent = self.children(node, style, inner, &mut content)?;
        match style.overflows || !is_sized {
            true => scene.append(content),
            false => scene.push_within(
                content,
                Bounds {
                    min,
                    max: min.plus(size),
                },
                outer.map,
            )?,
        }
        Ok(extent.map(|own| own.under(map)))
    }

    fn instance(
        &mut self,
        node: Node<'a, 'a>,
        style: &Style,
        setting: Setting<'_>,
        scene: &mut Scene,
    ) -> Drawn {
        let target = href(node).and_then(|link| self.target(link));
        let Some(target) = target
            .filter(|&own| !self.is_in_use(own) && !node.ancestors().any(|outer| outer == own))
        else {
            return Ok(None);
        };
        let mut draw = |bounds| {
            let host = Host {
                style,
                setting,
                bounds,
                is_measured: Cell::new(false),
            };
            let (inner, mut content) = (
                Setting {
                    host: Some(&host),
                    ..setting
                },
                Scene::new(),
            );
            let extent = self.element(
                target,
                (style, [style.width, style.height]),
                inner,
                &mut content,
            )?;
            Ok::<_, Error>((content, extent, host.is_measured.get()))
        };
        let (mut content, extent, needs_box) = draw(None)?;
        if needs_box {
            (content, ..) = draw(extent.map(|own| own.fill))?;
        }
        scene.append(content);
        Ok(extent)
    }
}

/// Whether the conditions on an element hold, for a reader of English.
pub(super) fn passes(node: Node<'_, '_>) -> bool {
    let is_english = |language: &str| language.trim().split('-').next() == Some("en");
    let is_there = |feature: &str| {
        let name = feature.strip_prefix("http://www.w3.org/TR/SVG11/feature#");
        name.is_some_and(|name| {
            !MISSING_FEATURES
                .iter()
                .any(|missing| name.contains(missing))
        })
    };
    node.attributes().all(|own| match own.name() {
        "requiredExtensions" => false,
        "requiredFeatures" => own.value().split(' ').all(is_there),
        "systemLanguage" => own.value().split(',').any(is_english),
        _ => true,
    })
}

fn check_map(map: Affine, node: Node<'_, '_>) -> Result<()> {
    check_range(map.columns().as_flattened(), "the transform")
        .map_err(|error| error.at(line_of(node)))
}

//! Text. usvg lays out each `text` element, from a small document in which its style is worked out, its
//! coordinates are near zero, and each span's fill is its number.

use std::fmt::Write;

use kurbo::Point;
use usvg::roxmltree::Node;
use usvg::tiny_skia_path::PathSegment;

use super::nodes::{attribute, href, line_of, tag};
use super::outline::{Step, bezier_path, chains};
use super::reader::{Drawn, Extent, Reader, Setting};
use super::shapes::steps;
use super::structure::passes;
use super::style::Style;
use crate::curve::Bounds;
use crate::math::{Affine, Blend};
use crate::scene::{Scene, Shape};
use crate::{Error, Result};

const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// The document for usvg, as it is written.
#[derive(Default)]
struct Script {
    origin: [f64; 2],
    paths: String,
    body: String,
    /// That of each span, by its number.
    styles: Vec<Style>,
}

impl<'a> Reader<'a> {
    pub(super) fn text(
        &mut self,
        node: Node<'a, 'a>,
        style: &Style,
        outer: Setting<'_>,
        scene: &mut Scene,
    ) -> Drawn {
        let first = |name| {
            node.descendants()
                .find_map(|own| style.lengths(attribute(own, name)?)?.first().copied())
        };
        let mut script = Script {
            origin: outer.point(["x", "y"].map(first)),
            ..Script::default()
        };
        self.span(node, style.clone(), outer, &mut script)?;
        let shift = Affine::translation(script.origin);
        let tree = self
            .lay_out(&script, outer, "")
            .map_err(|error| error.at(line_of(node)))?;
        let (mut spans, mut has_pictures) = (Vec::new(), false);
        for glyphs in glyph_groups(tree.root())
            .into_iter()
            .flat_map(usvg::Group::children)
        {
            match glyphs {
                usvg::Node::Path(path) => spans.extend(span_of(path, shift, &script.styles)?),
                _ => has_pictures = true,
            }
        }
        let bounds = spans
            .iter()
            .filter_map(|(shape, _)| shape.path_bounds)
            .reduce(Bounds::union);
        let mut radius = 0f64;
        for (shape, style) in spans {
            let shape = shape.with_transform(outer.map.columns());
            radius = radius.max(self.painted(
                node,
                (shape, None, None),
                (style, bounds),
                outer,
                scene,
            )?);
        }
        // Glyphs with colours of their own are small pictures, which usvg can write out.
        if has_pictures && style.is_visible {
            let pictures = self
                .lay_out(&script, outer, "* { fill: none }")?
                .to_string(&usvg::WriteOptions::default());
            scene.append(
                self.shared()
                    .read(&pictures)?
                    .placed(outer.map * shift, 1.0),
            );
        }
        Ok(bounds.map(|bounds| Extent::of(bounds, radius)))
    }

    fn lay_out(
        &self,
        Script { paths, body, .. }: &Script,
        setting: Setting<'_>,
        sheet: &str,
    ) -> Result<usvg::Tree> {
        let [width, height] = setting.viewport;
        let document = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"><style>{sheet}</style><defs>{paths}</defs>{body}</svg>"#
        );
        let options = usvg::Options {
            font_family: "serif".to_owned(),
            ..usvg::Options::default()
        };
        // usvg would otherwise open whatever file an image in a font names.
        let image_href = usvg::ImageHrefResolver {
            resolve_data: usvg::ImageHrefResolver::default_data_resolver(),
            resolve_string: Box::new(|_, _, _| None),
        };
        let resolvers = usvg::Resolvers {
            image_href,
            font: self.fonts,
        };
        usvg::Tree::from_str(&document, &options, &resolvers).map_err(|error| Error::Malformed {
            reason: error.to_string(),
        })
    }

    /// Writes a `text` element, or one inside it.
    fn span(
        &mut self,
        node: Node<'a, 'a>,
        style: Style,
        setting: Setting<'_>,
        script: &mut Script,
    ) -> Result<()> {
        let is_root = script.styles.is_empty();
        let name = match tag(node) {
            "text" if is_root => "text",
            "textPath" => "textPath",
            _ => "tspan",
        };
        let mut start = format!(
            r##"<{name} fill="#{:06x}" font-size="{}""##,
            script.styles.len(),
            style.units.font
        );
        let mut put = |name: &str, value: &str| {
            write!(start, r#" {name}="{}""#, escaped(value)).unwrap_or_default()
        };
        for (index, name) in ["x", "y", "dx", "dy"].into_iter().enumerate() {
            let (axis, is_place) = (index % 2, index < 2);
            let given = attribute(node, name)
                .and_then(|text| style.lengths(text))
                .filter(|own| !own.is_empty());
            if let Some(lengths) = given.or((is_root && is_place).then(|| vec![Default::default()]))
            {
                let less = if is_place { script.origin[axis] } else { 0.0 };
                put(
                    name,
                    &Vec::from_iter(
                        lengths
                            .iter()
                            .map(|own| (own.of(setting.viewport[axis]) - less).to_string()),
                    )
                    .join(" "),
                );
            }
        }
        for name in ["rotate", "textLength", "lengthAdjust", "startOffset"] {
            attribute(node, name).inspect(|value| put(name, value));
        }
        let spacing = node
            .ancestors()
            .take(if is_root { usize::MAX } else { 1 })
            .find_map(|own| own.attribute((XML, "space")));
        spacing.inspect(|value| put("xml:space", value));
        let declared = &style.text[if is_root { 0 } else { style.own_text }..];
        put(
            "style",
            &String::from_iter(
                declared
                    .iter()
                    .map(|(name, value)| format!("{name}:{value};")),
            ),
        );
        let target = href(node)
            .filter(|_| tag(node) != "a")
            .and_then(|link| self.target(link));
        if name == "textPath" {
            let mut path = attribute(node, "path")
                .map(|data| (super::outline::path_data(data).0, Affine::IDENTITY));
            if let (None, Some(target)) = (&path, target) {
                let own = self.style_in_place(target)?;
                path = Some((steps(target, &own, setting).0, own.map(setting.view_box())));
            }
            if let Some((steps, map)) = path {
                let data =
                    bezier_path(&steps, Affine::translation(script.origin.times(-1.0)) * map)
                        .to_svg();
                self.budget.spend_bytes(node, data.len())?;
                write!(
                    script.paths,
                    r#"<path id="p{}" d="{data}"/>"#,
                    script.styles.len()
                )
                .unwrap_or_default();
                put("href", &format!("#p{}", script.styles.len()));
            }
        }
        script.body.extend([&start, ">"]);
        script.styles.push(style.clone());
        let quoted = target.filter(|_| tag(node) == "tref");
        for child in quoted
            .iter()
            .flat_map(Node::descendants)
            .filter(Node::is_text)
            .chain(node.children())
        {
            if let Some(text) = child.text().filter(|_| child.is_text()) {
                self.budget.spend_bytes(node, text.len())?;
                script.body.push_str(&escaped(text));
            } else if matches!(tag(child), "tspan" | "textPath" | "tref" | "a") && passes(child) {
                let mut own = self.style(child, &style)?;
                own.fill_opacity *= own.opacity;
                own.stroke_opacity *= own.opacity;
                if own.filter.is_some() || own.mask.is_some() || own.clip.is_some() {
                    let effects = "filters, masks and clip paths on a part of a text";
                    self.omissions.unsupported(effects, "they are left out");
                }
                if own.is_displayed {
                    self.deeper(child, |reader| reader.span(child, own, setting, script))?;
                }
            }
        }
        script.body.extend(["</", name, ">"]);
        Ok(())
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn glyph_groups(group: &usvg::Group) -> Vec<&usvg::Group> {
    let inside = group.children().iter().flat_map(|node| match node {
        usvg::Node::Text(text) => vec![text.flattened()],
        usvg::Node::Group(inner) => glyph_groups(inner),
        _ => Vec::new(),
    });
    inside.collect()
}

/// The outline of some glyphs or of a decoration, and the style of its span.
fn span_of<'s>(
    path: &usvg::Path,
    shift: Affine,
    styles: &'s [Style],
) -> Result<Option<(Shape, &'s Style)>> {
    let Some(usvg::Paint::Color(color)) = path.fill().map(usvg::Fill::paint) else {
        return Ok(None);
    };
    let point = |own: usvg::tiny_skia_path::Point| {
        Point::from(<(f64, f64)>::from(
            shift.point([own.x.into(), own.y.into()]),
        ))
    };
    let steps = path.data().segments().map(|segment| match segment {
        PathSegment::MoveTo(to) => Step::Move(point(to)),
        PathSegment::LineTo(to) => Step::Line(point(to)),
        PathSegment::QuadTo(a, to) => Step::Quadratic(point(a), point(to)),
        PathSegment::CubicTo(a, b, to) => Step::Cubic(point(a), point(b), point(to)),
        PathSegment::Close => Step::Close,
    });
    let shape = Shape::new(chains(&Vec::from_iter(steps))?);
    Ok(Some(shape)
        .zip(styles.get(u32::from_be_bytes([0, color.red, color.green, color.blue]) as usize)))
}

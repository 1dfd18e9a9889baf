//! `filter` elements and filter functions, by Filter Effects 1.

use std::array::from_fn;
use std::collections::HashMap;

use usvg::roxmltree::Node;

use super::css::values::{Length, keyword};
use super::functions::{
    Function, LUMINANCE_TO_ALPHA, Matrix, filter_list, hue_rotation, of_colors, saturation,
};
use super::nodes::{attribute, line_of, tag};
use super::reader::{Frame, Reader};
use super::regions::{Subject, USUAL_REGION};
use super::style::{BLEND_MODES, Style};
use crate::Result;
use crate::curve::Bounds;
use crate::math::Blend;
use crate::scene::{BlendMode, Color, Filter, FilterInput, Operator, Primitive, Scene};

const OVER: Operator = Operator::Over(BlendMode::Normal);

enum Outcome {
    Filter(Filter),
    /// The element is drawn as it is.
    Unsupported,
    /// It is not drawn, unless another filter is valid.
    Invalid,
}

impl<'a> Reader<'a> {
    pub(super) fn filtered(
        &mut self,
        node: Node<'a, 'a>,
        style: &Style,
        subject: Subject<'_>,
        mut content: Scene,
    ) -> Result<Scene> {
        let functions =
            (style.filter.as_ref()).and_then(|text| filter_list(text, style.units, style.color));
        let mut shows = functions.as_ref().is_none_or(Vec::is_empty);
        for function in functions.unwrap_or_default() {
            let outcome = match function {
                Function::Element(link) => self.filter(&link, subject)?,
                Function::Blur(deviation) => Outcome::Filter(Filter::blur(deviation)),
                Function::Shadow(offset, deviation, color) => {
                    Outcome::Filter(Filter::drop_shadow(offset, deviation, color))
                }
                Function::Recolor(matrix) => {
                    let mut filter = Filter::new();
                    filter.push(Primitive::color_matrix(FilterInput::SOURCE, matrix));
                    Outcome::Filter(filter)
                }
            };
            shows |= !matches!(outcome, Outcome::Invalid);
            let Outcome::Filter(filter) = outcome else {
                continue;
            };
            let filter = filter.with_transform(subject.0.map.columns());
            if let Err(error) = filter.check_for(&content) {
                self.omissions.note_at(node, "filter limit", || {
                    format!("a filter is left out: {error}")
                });
                continue;
            }
            let inner = std::mem::take(&mut content);
            content
                .push_filtered(inner, filter)
                .map_err(|error| error.at(line_of(node)))?;
        }
        if !shows {
            self.omissions.note_at(node, "filter link", || {
                "an element is not drawn, since its filter is missing or empty".to_owned()
            });
        }
        Ok(if shows { content } else { Scene::new() })
    }

    fn filter(&mut self, link: &str, (setting, extent): Subject<'_>) -> Result<Outcome> {
        let Some(node) = self.resource(link, "filter") else {
            return Ok(if link.starts_with('#') {
                Outcome::Invalid
            } else {
                Outcome::Unsupported
            });
        };
        let (templates, units) = (self.templates(node)?, self.style_in_place(node)?.units);
        let frame = |name, usual| {
            Frame::new(
                templates.is_boxed(name).unwrap_or(usual),
                extent.map(|own| own.fill),
                setting.viewport,
            )
        };
        let region = frame("filterUnits", true)
            .and_then(|frame| templates.rectangle(units, USUAL_REGION, frame));
        let primitives = |node: &Node<'a, 'a>| {
            Vec::from_iter(node.children().filter(|&own| tag(own).starts_with("fe")))
        };
        let primitives = templates
            .0
            .iter()
            .map(primitives)
            .find(|own| !own.is_empty());
        let (Some(region), Some(frame), Some(primitives)) =
            (region, frame("primitiveUnits", false), primitives)
        else {
            return Ok(Outcome::Invalid);
        };
        let mut graph = Graph {
            filter: Filter::new().with_region([region.min, region.max]),
            region,
            frame,
            names: HashMap::new(),
            last: FilterInput::SOURCE,
            read: Vec::new(),
        };
        for child in primitives {
            let style = self.deeper(child, |reader| reader.style_in_place(child))?;
            if let Err(what) = graph.add(child, &style) {
                self.omissions.unsupported(
                    &format!("filters with {what}"),
                    "their elements are drawn unfiltered",
                );
                return Ok(Outcome::Unsupported);
            }
        }
        Ok(Outcome::Filter(graph.filter))
    }
}

struct Graph<'a> {
    filter: Filter,
    region: Bounds<2>,
    frame: Frame,
    names: HashMap<&'a str, FilterInput>,
    last: FilterInput,
    /// The regions of what the primitive in hand has read.
    read: Vec<Bounds<2>>,
}

impl<'a> Graph<'a> {
    /// An error names what is not supported.
    fn add(&mut self, node: Node<'a, 'a>, style: &Style) -> Result<(), &'a str> {
        let numbers = |name| {
            svgtypes::NumberListParser::from(attribute(node, name)?)
                .collect::<Result<Vec<_>, _>>()
                .ok()
        };
        let number = |name, usual| {
            numbers(name)
                .and_then(|own| <[f64; 1]>::try_from(own).ok())
                .map_or(usual, |[own]| own)
        };
        let map = self.frame.map;
        let offset = |usual| map.vector([number("dx", usual), number("dy", usual)]);
        let deviations = |usual: f64| match numbers("stdDeviation").as_deref() {
            Some(&[x, y]) => map.vector([x.max(0.0), y.max(0.0)]),
            Some(&[both]) => map.vector([both.max(0.0); 2]),
            Some(_) => [0.0; 2],
            None => map.vector([usual; 2]),
        };
        let flood = style.flood_color.unwrap_or(style.color);
        let (flood, is_linear) = (
            flood.with_alpha(flood.alpha() * style.flood_opacity),
            style.filters_linearly,
        );
        let primitive = match tag(node) {
            "feFlood" => Primitive::flood(flood),
            "feOffset" => Primitive::offset(self.input(node, "in")?, offset(0.0)),
            "feGaussianBlur" => Primitive::blur(self.input(node, "in")?, deviations(0.0)),
            "feColorMatrix" => Primitive::color_matrix(
                self.input(node, "in")?,
                matrix(attribute(node, "type"), numbers("values")),
            ),
            "feDropShadow" => {
                let input = self.input(node, "in")?;
                self.filter
                    .shadow(input, [offset(2.0), deviations(2.0)], flood)
            }
            "feBlend" => {
                let mode = attribute(node, "mode").and_then(|text| keyword(text, &BLEND_MODES));
                Primitive::composite(
                    self.input(node, "in")?,
                    self.input(node, "in2")?,
                    mode.map_or(OVER, Operator::Over),
                )
            }
            "feComposite" => {
                let operators = [
                    ("in", Operator::In),
                    ("out", Operator::Out),
                    ("atop", Operator::Atop),
                    ("xor", Operator::Xor),
                    ("lighter", Operator::Over(BlendMode::Plus)),
                    (
                        "arithmetic",
                        Operator::Arithmetic(
                            ["k1", "k2", "k3", "k4"].map(|name| number(name, 0.0) as f32),
                        ),
                    ),
                ];
                let operator =
                    attribute(node, "operator").and_then(|text| keyword(text, &operators));
                Primitive::composite(
                    self.input(node, "in")?,
                    self.input(node, "in2")?,
                    operator.unwrap_or(OVER),
                )
            }
            "feMerge" => {
                let mut merged = Primitive::flood(Color::TRANSPARENT);
                for (index, layer) in node
                    .children()
                    .filter(|&own| tag(own) == "feMergeNode")
                    .enumerate()
                {
                    let upper = self.input(layer, "in")?;
                    merged = match index {
                        0 => Primitive::offset(upper, [0.0; 2]),
                        _ => Primitive::composite(
                            upper,
                            self.filter.push(merged.with_linear_light(is_linear)),
                            OVER,
                        ),
                    };
                }
                merged
            }
            other => return Err(other),
        };
        let region = self.subregion(node, style);
        self.last = self
            .filter
            .push(primitive.with_region(region).with_linear_light(is_linear));
        self.names
            .extend(attribute(node, "result").zip(Some(self.last)));
        Ok(())
    }

    fn input(&mut self, node: Node<'a, 'a>, name: &str) -> Result<FilterInput, &'a str> {
        let input = match attribute(node, name) {
            Some("SourceGraphic") => FilterInput::SOURCE,
            Some("SourceAlpha") => self.filter.push(Primitive::color_matrix(
                FilterInput::SOURCE,
                of_colors(|_, _| 0.0),
            )),
            Some(other @ ("BackgroundImage" | "BackgroundAlpha" | "FillPaint" | "StrokePaint")) => {
                return Err(other);
            }
            other => *other
                .and_then(|own| self.names.get(own))
                .unwrap_or(&self.last),
        };
        let region = input
            .0
            .and_then(|index| self.filter.primitives[index].region);
        self.read.push(region.unwrap_or(self.region));
        Ok(input)
    }

    /// What it does not give is that of all that it has read.
    fn subregion(&mut self, node: Node<'_, '_>, style: &Style) -> [[f64; 2]; 2] {
        let usual = self
            .read
            .drain(..)
            .reduce(Bounds::union)
            .unwrap_or(self.region);
        let given = |names: [&str; 2]| names.map(|name| style.units.parse(attribute(node, name)?));
        let or = |lengths: [Option<Length>; 2],
                  place: fn(Frame, [Length; 2]) -> [f64; 2],
                  usual: [f64; 2]| {
            let placed = place(self.frame, lengths.map(Option::unwrap_or_default));
            from_fn(|axis| lengths[axis].map_or(usual[axis], |_| placed[axis]))
        };
        let min: [f64; 2] = or(given(["x", "y"]), Frame::point, usual.min);
        let size: [f64; 2] = or(given(["width", "height"]), Frame::vector, usual.size());
        [min, min.plus(size.map(|side| side.max(0.0)))].map(|corner| {
            from_fn(|axis| corner[axis].clamp(self.region.min[axis], self.region.max[axis]))
        })
    }
}

fn matrix(kind: Option<&str>, values: Option<Vec<f64>>) -> Matrix {
    match (kind, values.as_deref().unwrap_or_default()) {
        (Some("luminanceToAlpha"), _) => LUMINANCE_TO_ALPHA,
        (Some("saturate"), &[amount, ..]) => saturation(amount.max(0.0)),
        (Some("hueRotate"), &[degrees, ..]) => hue_rotation(degrees.to_radians()),
        (_, all) if all.len() == 20 => {
            from_fn(|row| from_fn(|column| all[5 * row + column] as f32))
        }
        _ => saturation(1.0),
    }
}

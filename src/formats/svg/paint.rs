//! Colours, gradients and patterns as paint.

use std::rc::Rc;

use usvg::roxmltree::Node;

use super::css::values::{Length, keyword, number, whole};
use super::nodes::{attribute, line_of, tag};
use super::reader::{Frame, Reader, Setting, Templates};
use super::style::{Ink, Style};
use super::viewport::{fitted, view_box};
use crate::Result;
use crate::curve::Bounds;
use crate::math::Affine;
use crate::scene::{Color, Gradient, Paint, Pattern, Scene, Spread, decode_srgb};

/// What is to be painted.
#[derive(Clone, Copy)]
pub(super) struct Canvas<'h> {
    pub style: &'h Style,
    pub setting: Setting<'h>,
    pub bounds: Option<Bounds<2>>,
    pub opacity: f32,
    /// From that setting's user space to the shape's, which differ for the paint of a host.
    pub onward: Affine,
}

impl Canvas<'_> {
    fn faded(self, color: Color) -> Color {
        color.with_alpha(color.alpha() * self.opacity)
    }
}

impl<'a> Reader<'a> {
    pub(super) fn paint(&mut self, ink: &Ink, canvas: Canvas<'_>) -> Result<Option<Paint>> {
        let solid = |color: Option<Color>| canvas.faded(color.unwrap_or(canvas.style.color)).into();
        let (link, fallback) = match ink {
            Ink::None => return Ok(None),
            Ink::Color(color) => return Ok(Some(solid(*color))),
            Ink::Server(link, fallback) => (link, fallback.map(solid)),
            Ink::ContextFill | Ink::ContextStroke => {
                let Some((host, back)) = canvas.setting.host.zip(canvas.setting.map.inverse())
                else {
                    return Ok(None);
                };
                let ink = host.ink(matches!(ink, Ink::ContextStroke));
                host.is_measured
                    .set(host.is_measured.get() || matches!(ink, Ink::Server(..)));
                let hosted = Canvas {
                    style: host.style,
                    setting: host.setting,
                    bounds: host.bounds,
                    onward: canvas.onward * back * host.setting.map,
                    ..canvas
                };
                return self.paint(ink, hosted);
            }
        };
        let Some(node) = self.target(link) else {
            return Ok(fallback);
        };
        let paint = match tag(node) {
            "linearGradient" | "radialGradient" => self.gradient(node, canvas)?,
            "pattern" => self.pattern(node, canvas)?,
            "meshgradient" | "meshGradient" | "hatch" | "solidcolor" | "solidColor" => {
                self.omissions.unsupported(
                    "mesh gradients, hatches and solid colours",
                    "they are not painted",
                );
                None
            }
            _ => return Ok(None),
        };
        Ok(paint.or(fallback))
    }

    /// The transform of the first template that has one.
    fn server_map(&mut self, templates: &Templates<'a>, setting: Setting<'_>) -> Result<Affine> {
        for &node in &templates.0 {
            let style = self.style_in_place(node)?;
            if style.is_transformed() {
                return Ok(Some(style.map(setting.view_box()))
                    .filter(|map| map.inverse().is_some())
                    .unwrap_or(Affine::IDENTITY));
            }
        }
        Ok(Affine::IDENTITY)
    }

    fn gradient(&mut self, node: Node<'a, 'a>, canvas: Canvas<'_>) -> Result<Option<Paint>> {
        let (mut templates, style) = (self.templates(node)?, self.style_in_place(node)?);
        let Some(&holder) = templates
            .0
            .iter()
            .find(|own| own.children().any(|child| tag(child) == "stop"))
        else {
            return Ok(None);
        };
        let mut stops = Vec::from_iter(
            self.stops(holder)?
                .iter()
                .map(|&(at, color)| (at, canvas.faded(color))),
        );
        let last = stops[stops.len() - 1].1;
        if stops.len() == 1 {
            return Ok(Some(last.into()));
        } else if style.blends_linearly {
            stops = blended_in_linear_light(&stops);
        }
        self.budget.spend_bytes(node, size_of_val(&stops[..]))?;
        let Some(frame) = Frame::new(
            templates.is_boxed("gradientUnits") != Some(false),
            canvas.bounds,
            canvas.setting.viewport,
        ) else {
            return Ok(None);
        };
        let map = canvas.onward * frame.map * self.server_map(&templates, canvas.setting)?;
        let spreads = [
            ("pad", Spread::Pad),
            ("reflect", Spread::Reflect),
            ("repeat", Spread::Repeat),
        ];
        let spread = templates.get("spreadMethod", |text| keyword(text, &spreads));
        // Only gradients of one kind pass their geometry on.
        templates.0.retain(|&own| tag(own) == tag(node));
        let length = |name, usual| {
            templates
                .get(name, |text| style.units.parse(text))
                .unwrap_or(usual)
        };
        let (zero, half) = (Length::default(), Length::share(0.5));
        let gradient = if tag(node) == "linearGradient" {
            let end = [length("x2", Length::share(1.0)), length("y2", zero)];
            Gradient::linear(
                frame.own([length("x1", zero), length("y1", zero)]),
                frame.own(end),
                stops,
            )
        } else {
            let (center @ [x, y], radius) = (
                [length("cx", half), length("cy", half)],
                length("r", half).across(frame.size),
            );
            if radius <= 0.0 {
                return Ok(Some(last.into()));
            }
            let focus = (
                frame.own([length("fx", x), length("fy", y)]),
                length("fr", zero).across(frame.size).max(0.0),
            );
            Gradient::between_circles(focus, (frame.own(center), radius), stops)
        };
        Ok(Some(
            gradient
                .with_spread(spread.unwrap_or_default())
                .with_transform(map.columns())
                .into(),
        ))
    }

    fn stops(&mut self, gradient: Node<'a, 'a>) -> Result<Rc<[(f64, Color)]>> {
        if let Some(known) = self.stops.get(&gradient.id()) {
            return Ok(Rc::clone(known));
        }
        let (outer, mut stops, mut reached) = (self.style_in_place(gradient)?, Vec::new(), 0f64);
        for stop in gradient.children().filter(|&own| tag(own) == "stop") {
            let style = self.style(stop, &outer)?;
            let (color, offset) = (
                style.stop_color.unwrap_or(style.color),
                attribute(stop, "offset"),
            );
            reached = offset
                .and_then(|text| whole(text, number))
                .unwrap_or(0.0)
                .clamp(reached, 1.0);
            stops.push((
                reached,
                color.with_alpha(color.alpha() * style.stop_opacity),
            ));
        }
        Ok(Rc::clone(
            self.stops.entry(gradient.id()).or_insert(stops.into()),
        ))
    }

    fn pattern(&mut self, node: Node<'a, 'a>, canvas: Canvas<'_>) -> Result<Option<Paint>> {
        let (templates, units, viewport) = (
            self.templates(node)?,
            self.style_in_place(node)?.units,
            canvas.setting.viewport,
        );
        let frame = |name, usual| {
            Frame::new(
                templates.is_boxed(name).unwrap_or(usual),
                canvas.bounds,
                viewport,
            )
        };
        let cell = frame("patternUnits", true)
            .and_then(|frame| templates.rectangle(units, [0.0; 2], frame));
        let holder = templates
            .0
            .iter()
            .find(|own| own.first_element_child().is_some());
        let Some((cell, &holder)) = cell.zip(holder.filter(|&&own| !self.is_open(own))) else {
            return Ok(None);
        };
        let inner = match templates.get("viewBox", |text| view_box(Some(text))) {
            Some(view) => Some(fitted(
                view,
                templates
                    .get("preserveAspectRatio", |text| text.parse().ok())
                    .unwrap_or_default(),
                cell.size(),
            )),
            None => frame("patternContentUnits", false).map(|frame| frame.map.linear()),
        };
        let Some(inner) = inner else { return Ok(None) };
        let ([width, height], [x, y]) = (cell.size(), inner.offset);
        let given = [
            inner.x[0],
            inner.y[1],
            x,
            y,
            width,
            height,
            viewport[0],
            viewport[1],
            canvas.opacity.into(),
        ];
        let key = (holder.id(), given.map(f64::to_bits));
        if !self.patterns.contains_key(&key) {
            let (style, mut content, mut faded) =
                (self.style_in_place(holder)?, Scene::new(), Scene::new());
            self.within(holder, |reader| {
                reader.children(holder, &style, Setting::new(inner, viewport), &mut content)
            })?;
            match canvas.opacity {
                1.0 => faded = content,
                opacity => drop(
                    faded
                        .push_group(content, opacity)
                        .map_err(|error| error.at(line_of(node)))?,
                ),
            }
            let leave_out = |error: &crate::Error| {
                self.omissions.note_at(node, "pattern", || {
                    format!("a pattern is not painted: {error}")
                })
            };
            let pattern = Pattern::new(faded, cell.size()).inspect_err(leave_out).ok();
            self.patterns.insert(key, pattern);
        }
        let map = canvas.onward
            * self.server_map(&templates, canvas.setting)?
            * Affine::translation(cell.min);
        Ok(self.patterns[&key]
            .clone()
            .map(|own| own.with_transform(map.columns()).into()))
    }
}

/// Adds stops until blending them in sRGB looks like blending the given ones in linear light.
fn blended_in_linear_light(stops: &[(f64, Color)]) -> Vec<(f64, Color)> {
    const STEPS: u8 = 32;
    let encode = |x: f32| {
        if x <= 0.003_130_8 {
            x * 12.92
        } else {
            1.055 * x.powf(1.0 / 2.4) - 0.055
        }
    };
    let between = stops.windows(2).flat_map(|pair| {
        let (from, to) = (pair[0].1.components(), pair[1].1.components());
        (0..STEPS).map(move |step| {
            // Closer together near the ends, where a dark channel changes fastest.
            let even = f32::from(step) / f32::from(STEPS);
            let share = even * even * (3.0 - 2.0 * even);
            let mix = |a: f32, b: f32| a + (b - a) * share;
            let mut color =
                [0, 1, 2, 3].map(|i| encode(mix(decode_srgb(from[i]), decode_srgb(to[i]))));
            color[3] = mix(from[3], to[3]);
            (
                pair[0].0 + (pair[1].0 - pair[0].0) * f64::from(share),
                Color::new(color),
            )
        })
    });
    between.chain(stops.last().copied()).collect()
}

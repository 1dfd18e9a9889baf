//! The properties of one element, and what each may be set to.

use std::rc::Rc;

use cssparser::Parser;
use svgtypes::PaintOrder;

use super::css::Variables;
use super::css::colors::color;
use super::css::shapes::{FILL_RULES, REFERENCES, Reference, clip_shape};
use super::css::transforms::Transform;
use super::css::values::{
    Length, Parsed, Units, invalid, keyword, next_keyword, number, position, several, whole,
};
use super::functions::filter_list;
use crate::curve::Bounds;
use crate::math::{Affine, Blend};
use crate::scene::{BlendMode, Color, MaskMode};
use crate::style::{Cap, FillRule, Join};

/// What `url()` holds.
pub(super) type Link = Rc<str>;

/// A colour of `None` is `currentColor`.
#[derive(Clone, Debug)]
pub(super) enum Ink {
    None,
    Color(Option<Color>),
    /// With what stands in for one that cannot be used.
    Server(Link, Option<Option<Color>>),
    ContextFill,
    ContextStroke,
}

#[derive(Clone, Debug)]
pub(super) enum Clip {
    Element(Link),
    /// It is read again once its box is known.
    Shape(Rc<str>),
}

pub(super) const BLEND_MODES: [(&str, BlendMode); 17] = [
    ("normal", BlendMode::Normal),
    ("multiply", BlendMode::Multiply),
    ("screen", BlendMode::Screen),
    ("overlay", BlendMode::Overlay),
    ("darken", BlendMode::Darken),
    ("lighten", BlendMode::Lighten),
    ("color-dodge", BlendMode::ColorDodge),
    ("color-burn", BlendMode::ColorBurn),
    ("hard-light", BlendMode::HardLight),
    ("soft-light", BlendMode::SoftLight),
    ("difference", BlendMode::Difference),
    ("exclusion", BlendMode::Exclusion),
    ("hue", BlendMode::Hue),
    ("saturation", BlendMode::Saturation),
    ("color", BlendMode::Color),
    ("luminosity", BlendMode::Luminosity),
    ("plus-lighter", BlendMode::Plus),
];

const CAPS: [(&str, Cap); 3] = [
    ("butt", Cap::Butt),
    ("round", Cap::Round),
    ("square", Cap::Square),
];
const JOINS: [(&str, Join); 4] = [
    ("miter", Join::Miter),
    ("miter-clip", Join::MiterClip),
    ("round", Join::Round),
    ("bevel", Join::Bevel),
];
const LIGHTS: [(&str, bool); 3] = [("linearRGB", true), ("sRGB", false), ("auto", false)];
const MASK_MODES: [(&str, MaskMode); 2] = [
    ("luminance", MaskMode::Luminance),
    ("alpha", MaskMode::Alpha),
];

/// Declares `Style`. A row is whether the property is inherited, its name, its field and first value, and
/// what the text `$value` sets it to. `$style` has the element's font size and colour by then.
macro_rules! properties {
    ($style:ident, $value:ident; $($inherits:literal $name:literal $field:ident: $kind:ty = $initial:expr => $parse:expr;)*) => {
        #[derive(Clone, Debug)]
        pub(super) struct Style {
            pub units: Units,
            pub variables: Rc<Variables>,
            /// The declarations that only the layout of text reads. Those from `own_text` on are its own.
            pub text: Rc<Vec<(Box<str>, Box<str>)>>,
            pub own_text: usize,
            $(pub $field: $kind,)*
        }

        impl Style {
            pub fn initial(units: Units) -> Self {
                Self { units, variables: Rc::default(), text: Rc::default(), own_text: 0, $($field: $initial,)* }
            }

            /// That of a child that declares nothing.
            pub fn inherited(&self) -> Self {
                Self {
                    units: self.units,
                    variables: Rc::clone(&self.variables),
                    text: Rc::clone(&self.text),
                    own_text: self.text.len(),
                    $($field: if $inherits { self.$field.clone() } else { $initial },)*
                }
            }

            /// `None` if there is no such property. Otherwise it says whether the value was understood.
            pub fn set(&mut self, name: &str, $value: &str, parent: &Self) -> Option<bool> {
                let wide = [("inherit", Some(true)), ("initial", Some(false)), ("unset", None), ("revert", None)];
                let (wide, $style) = (keyword($value, &wide), &*self);
                match name {
                    $($name => {
                        let parsed = match wide.map(|own| own.unwrap_or($inherits)) {
                            Some(true) => Some(parent.$field.clone()),
                            Some(false) => Some($initial),
                            None => $parse,
                        };
                        Some(parsed.map(|own| self.$field = own).is_some())
                    })*
                    _ => None,
                }
            }
        }
    };
}

#[rustfmt::skip]
properties! { own, text;
    true "color" color: Color = Color::BLACK => own.color(text).map(|new| new.unwrap_or(own.color));
    true "fill" fill: Ink = Ink::Color(Some(Color::BLACK)) => whole(text, |input| own.ink(input));
    true "fill-opacity" fill_opacity: f32 = 1.0 => opacity(text);
    true "fill-rule" fill_rule: FillRule = FillRule::NonZero => keyword(text, &FILL_RULES);
    true "clip-rule" clip_rule: FillRule = FillRule::NonZero => keyword(text, &FILL_RULES);
    true "stroke" stroke: Ink = Ink::None => whole(text, |input| own.ink(input));
    true "stroke-opacity" stroke_opacity: f32 = 1.0 => opacity(text);
    true "stroke-width" stroke_width: Length = Length::units(1.0) => own.units.parse(text);
    true "stroke-linecap" cap: Cap = Cap::Butt => keyword(text, &CAPS);
    true "stroke-linejoin" join: Join = Join::Miter => keyword(text, &JOINS);
    true "stroke-miterlimit" miter_limit: f64 = 4.0 => whole(text, number).map(|new| new.max(1.0));
    true "stroke-dasharray" dashes: Option<Rc<[Length]>> = None => optional(text, || own.lengths(text).map(Rc::from));
    true "stroke-dashoffset" dash_offset: Length = Length::units(0.0) => own.units.parse(text);
    true "paint-order" paint_order: PaintOrder = PaintOrder::default() => text.parse().ok();
    true "marker-start" marker_start: Option<Link> = None => optional(text, || whole(text, link));
    true "marker-mid" marker_mid: Option<Link> = None => optional(text, || whole(text, link));
    true "marker-end" marker_end: Option<Link> = None => optional(text, || whole(text, link));
    true "visibility" is_visible: bool = true => keyword(text, &[("visible", true), ("hidden", false), ("collapse", false)]);
    true "color-interpolation" blends_linearly: bool = false => keyword(text, &LIGHTS);
    true "color-interpolation-filters" filters_linearly: bool = true => keyword(text, &LIGHTS);
    true "image-rendering" is_smooth: bool = true => keyword(text, &[("pixelated", false), ("crisp-edges", false), ("optimizeSpeed", false)]).or(Some(true));
    false "display" is_displayed: bool = true => Some(!text.eq_ignore_ascii_case("none"));
    false "overflow" overflows: bool = false => keyword(text, &[("visible", true), ("auto", true), ("hidden", false), ("scroll", false), ("clip", false)]);
    false "opacity" opacity: f32 = 1.0 => opacity(text);
    false "mix-blend-mode" blend_mode: BlendMode = BlendMode::Normal => keyword(text, &BLEND_MODES);
    false "isolation" is_isolated: bool = false => keyword(text, &[("isolate", true), ("auto", false)]);
    false "clip-path" clip: Option<Clip> = None => optional(text, || own.clip(text));
    false "mask" mask: Option<Link> = None => optional(text, || whole(text, link));
    false "mask-type" mask_mode: MaskMode = MaskMode::Luminance => keyword(text, &MASK_MODES);
    false "filter" filter: Option<Rc<str>> = None => optional(text, || filter_list(text, own.units, own.color).map(|_| text.into()));
    false "vector-effect" is_unscaled: bool = false => keyword(text, &[("non-scaling-stroke", true), ("none", false)]);
    false "stop-color" stop_color: Option<Color> = Some(Color::BLACK) => own.color(text);
    false "stop-opacity" stop_opacity: f32 = 1.0 => opacity(text);
    false "flood-color" flood_color: Option<Color> = Some(Color::BLACK) => own.color(text);
    false "flood-opacity" flood_opacity: f32 = 1.0 => opacity(text);
    false "background-color" background: Option<Color> = None => optional(text, || own.color(text).map(|new| new.unwrap_or(own.color)));
    false "transform" transform: Option<Transform> = None => Transform::parse(text, own.units).map(Some);
    false "translate" translate: Option<Transform> = None => Transform::property("translate", text, own.units).map(Some);
    false "rotate" rotate: Option<Transform> = None => Transform::property("rotate", text, own.units).map(Some);
    false "scale" scale: Option<Transform> = None => Transform::property("scale", text, own.units).map(Some);
    false "transform-origin" origin: Option<[Length; 2]> = None => whole(text, |input| own.origin(input)).map(Some);
    false "transform-box" transform_box: Reference = Reference::View => keyword(text, &REFERENCES);
    false "x" x: Option<Length> = None => own.geometry(text);
    false "y" y: Option<Length> = None => own.geometry(text);
    false "width" width: Option<Length> = None => own.geometry(text);
    false "height" height: Option<Length> = None => own.geometry(text);
    false "cx" cx: Option<Length> = None => own.geometry(text);
    false "cy" cy: Option<Length> = None => own.geometry(text);
    false "r" r: Option<Length> = None => own.geometry(text);
    false "rx" rx: Option<Length> = None => own.geometry(text);
    false "ry" ry: Option<Length> = None => own.geometry(text);
    false "d" data: Option<Rc<str>> = None => optional(text, || whole(text, path)).map(|new| new.or(Some("".into())));
}

impl Style {
    pub fn is_transformed(&self) -> bool {
        self.transforms().next().is_some()
    }

    /// Its transforms together, given the box that they refer to.
    pub fn map(&self, reference: Bounds<2>) -> Affine {
        let (size, origin) = (reference.size(), self.origin.unwrap_or_default());
        let Some(all) = self
            .transforms()
            .map(|own| own.of_box(size))
            .reduce(|outer, inner| outer * inner)
        else {
            return Affine::IDENTITY;
        };
        match reference
            .min
            .plus([0, 1].map(|axis| origin[axis].of(size[axis])))
        {
            [0.0, 0.0] => all,
            origin => Affine::translation(origin) * all * Affine::translation(origin.times(-1.0)),
        }
    }

    pub fn lengths(&self, text: &str) -> Option<Vec<Length>> {
        whole(text, |input| {
            Ok(several(input, |input| self.units.length(input)))
        })
    }

    fn transforms(&self) -> impl Iterator<Item = &Transform> {
        [&self.translate, &self.rotate, &self.scale, &self.transform]
            .into_iter()
            .flatten()
    }

    fn color(&self, text: &str) -> Option<Option<Color>> {
        whole(text, |input| color(input, self.color))
    }

    fn ink(&self, input: &mut Parser<'_>) -> Parsed<Ink> {
        let names = [("none", 0), ("context-fill", 1), ("context-stroke", 2)];
        if let Some(index) = next_keyword(input, &names) {
            return Ok([Ink::None, Ink::ContextFill, Ink::ContextStroke][index].clone());
        }
        let Ok(server) = input.try_parse(link) else {
            return color(input, self.color).map(Ink::Color);
        };
        let has_fallback = next_keyword(input, &names[..1]).is_none() && !input.is_exhausted();
        Ok(Ink::Server(
            server,
            has_fallback.then(|| color(input, self.color)).transpose()?,
        ))
    }

    fn clip(&self, text: &str) -> Option<Clip> {
        let shape = || whole(text, |input| clip_shape(input, self.units, |_| [1.0; 2]));
        (whole(text, link).map(Clip::Element)).or_else(|| shape().map(|_| Clip::Shape(text.into())))
    }

    fn origin(&self, input: &mut Parser<'_>) -> Parsed<[Length; 2]> {
        let origin = position(input, self.units)?;
        input.try_parse(|input| self.units.length(input)).ok();
        Ok(origin)
    }

    fn geometry(&self, text: &str) -> Option<Option<Length>> {
        (self.units.parse(text).map(Some)).or_else(|| keyword(text, &[("auto", None)]))
    }
}

fn optional<T>(text: &str, parse: impl FnOnce() -> Option<T>) -> Option<Option<T>> {
    if text.eq_ignore_ascii_case("none") {
        Some(None)
    } else {
        parse().map(Some)
    }
}

fn opacity(text: &str) -> Option<f32> {
    whole(text, number).map(|own| own.clamp(0.0, 1.0) as f32)
}

fn link(input: &mut Parser<'_>) -> Parsed<Link> {
    Ok(input.expect_url()?.trim().into())
}

fn path(input: &mut Parser<'_>) -> Parsed<Rc<str>> {
    match input.expect_function_matching("path") {
        Ok(()) => input.parse_nested_block(|inner| Ok((**inner.expect_string()?).into())),
        Err(_) => invalid(),
    }
}

//! Works out an element's style from its attributes, the style sheets and its parent's.

use std::borrow::Cow;
use std::rc::Rc;

use smallvec::SmallVec;
use usvg::roxmltree::Node;

use super::css::values::keyword;
use super::css::{Declaration, Variables, declarations};
use super::limits;
use super::reader::Reader;
use super::style::Style;
use crate::Result;

/// They are handed on to the layout of text as they are.
const FOR_TEXT: &str = "alignment-baseline baseline-shift direction dominant-baseline font-family font-kerning \
    font-optical-sizing font-stretch font-style font-variant font-variation-settings font-weight kerning \
    letter-spacing text-anchor text-decoration unicode-bidi word-spacing writing-mode";

/// Names, or starts of names, of properties that leave a still picture as it is, or move glyphs only in ways
/// that fonts differ in anyway.
const HARMLESS: &str = "- animation block-progression border box-sizing clip color-profile color-rendering cursor \
    enable-background font- glyph-orientation height inline-size left lighting-color line- list- margin max- min- mso- \
    outline overflow- padding pointer-events position shape- solid- text-align text-decoration- text-indent \
    text-orientation text-rendering top touch-action transform-style transition user-select vertical-align \
    white-space will-change z-index backface-visibility background- flex";

/// As attributes, these are properties only on the elements that follow.
const GEOMETRY: [&str; 9] = ["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"];
const WITH_GEOMETRY: [&str; 7] = ["rect", "circle", "ellipse", "image", "svg", "symbol", "use"];

/// The property that an attribute of an element sets, if it may.
fn property_of<'a>(attribute: &'a str, element: &str) -> Option<&'a str> {
    match attribute {
        "gradientTransform" | "patternTransform" => Some("transform"),
        "transform" if element.ends_with("Gradient") || element == "pattern" => None,
        "d" | "mix-blend-mode" | "isolation" | "marker" | "font" | "font-kerning" | "rotate"
        | "scale" | "translate" => None,
        _ if GEOMETRY.contains(&attribute) && !WITH_GEOMETRY.contains(&element) => None,
        _ => Some(attribute),
    }
}

impl<'a> Reader<'a> {
    pub(super) fn style(&mut self, node: Node<'a, 'a>, parent: &Style) -> Result<Style> {
        let (blocks, tried) = self.sheet.blocks(node);
        let inline = node
            .attribute("style")
            .map(|text| declarations(text, self.omissions));
        let declared = || {
            blocks
                .iter()
                .flat_map(|block| &**block)
                .chain(inline.iter().flatten())
        };
        let ranked = |is_important| {
            declared().filter(move |own: &&Declaration| own.is_important == is_important)
        };
        let plain = node.attributes().filter(|own| own.namespace().is_none());
        let attributes = plain.filter_map(|own| {
            Some((
                property_of(own.name(), node.tag_name().name())?,
                own.value().trim(),
                false,
            ))
        });
        let all: SmallVec<[_; 16]> = attributes
            .chain(
                ranked(false)
                    .chain(ranked(true))
                    .map(|own| (&*own.name, &*own.value, true)),
            )
            .collect();
        let bytes = all
            .iter()
            .filter(|own| own.2)
            .map(|own| own.0.len() + own.1.len());
        self.budget
            .spend_bytes(node, limits::BYTES_A_RULE * tried + bytes.sum::<usize>())?;

        let mut style = parent.inherited();
        let own = all.iter().filter(|own| own.0.starts_with("--"));
        if own.clone().next().is_some() {
            style.variables = Rc::new(Variables {
                own: own
                    .map(|&(name, value, _)| (name.into(), value.into()))
                    .collect(),
                outer: Some(Rc::clone(&parent.variables)),
            });
        }
        // Other values may be measured in these.
        let is_early = |name: &str| matches!(name, "font" | "font-size" | "color");
        for round in [true, false] {
            for &(name, text, is_css) in all
                .iter()
                .filter(|own| is_early(own.0) == round && !own.1.is_empty())
            {
                let value = match text.contains("var(") && !name.starts_with("--") {
                    true => style
                        .variables
                        .substituted(text)
                        .map(|own| Cow::Owned(own.trim().to_owned())),
                    false => Some(Cow::Borrowed(text)),
                };
                let verdict = declare(
                    &mut style,
                    name,
                    value.as_deref().unwrap_or("unset"),
                    parent,
                );
                if !verdict.unwrap_or(!is_css || is_harmless(name, text)) {
                    self.omissions.declaration(node, name, text);
                }
            }
        }
        if node.parent_element().is_none() {
            style.units.root_font = style.units.font;
        }
        Ok(style)
    }

    /// That of an element where it stands, for one that is reached by a reference.
    pub(super) fn style_in_place(&mut self, node: Node<'a, 'a>) -> Result<Rc<Style>> {
        if let Some(known) = self.styles.get(&node.id()) {
            return Ok(Rc::clone(known));
        }
        let parent = match node.parent_element() {
            Some(parent) => self.deeper(node, |reader| reader.style_in_place(parent))?,
            None => Style::initial(self.units).into(),
        };
        let style = Rc::new(self.style(node, &parent)?);
        self.styles.insert(node.id(), Rc::clone(&style));
        Ok(style)
    }
}

fn is_harmless(name: &str, value: &str) -> bool {
    let does_nothing = [
        "none", "normal", "auto", "0", "initial", "inherit", "unset", "false",
    ]
    .contains(&value);
    let matters = matches!(name, "clip" | "background-image" | "font-size-adjust")
        || name.starts_with("-webkit-mask");
    does_nothing || !matters && HARMLESS.split(' ').any(|start| name.starts_with(start))
}

/// As [`Style::set`], with shorthands, other names and the properties of text.
fn declare(style: &mut Style, name: &str, value: &str, parent: &Style) -> Option<bool> {
    if let Some(verdict) = style.set(name, value, parent) {
        return Some(verdict);
    }
    match name {
        "font-size" => Some(
            font_size(value, parent)
                .map(|size| style.units.font = size)
                .is_some(),
        ),
        "font" => Some(font(style, value, parent).is_some()),
        "marker" => {
            ["marker-start", "marker-mid", "marker-end"].map(|own| style.set(own, value, parent))[0]
        }
        "mask-image" | "-webkit-mask" | "-webkit-mask-image" => style.set("mask", value, parent),
        "background" => style.set("background-color", value, parent),
        "text-decoration-line" => declare(style, "text-decoration", value, parent),
        _ if name.starts_with("-webkit-") => style.set(&name["-webkit-".len()..], value, parent),
        _ if name.len() > 6 && FOR_TEXT.split(' ').any(|own| own == name) => {
            if value != "inherit" {
                Rc::make_mut(&mut style.text).push((name.into(), value.into()));
            }
            Some(true)
        }
        _ => None,
    }
}

fn font_size(value: &str, parent: &Style) -> Option<f64> {
    let names = [
        "xx-small", "x-small", "small", "medium", "large", "x-large", "xx-large",
    ];
    let named = names
        .iter()
        .position(|own| value.eq_ignore_ascii_case(own))
        .map(|index| index as i32 - 3);
    let steps = named.or(keyword(
        value,
        &[("smaller", -1), ("larger", 1), ("inherit", 0), ("unset", 0)],
    ));
    let size = parent.units.font;
    (steps.map(|steps| size * 1.2f64.powi(steps)))
        .or_else(|| Some(parent.units.parse(value)?.of(size)))
}

fn font(style: &mut Style, value: &str, parent: &Style) -> Option<()> {
    if value == "inherit" {
        return Some(());
    }
    let font = svgtypes::FontShorthand::from_str(value).ok()?;
    style.units.font = font_size(font.font_size, parent)?;
    let parts = [
        ("font-style", font.font_style),
        ("font-variant", font.font_variant),
        ("font-weight", font.font_weight),
        ("font-stretch", font.font_stretch),
        ("font-family", Some(font.font_family)),
    ];
    let declared = parts.map(|(name, value)| (name.into(), value.unwrap_or("normal").into()));
    Rc::make_mut(&mut style.text).extend(declared);
    Some(())
}

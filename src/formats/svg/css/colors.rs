//! Colours, as in CSS Color 4, with `color-mix()` and `light-dark()`.

use color::{ColorSpaceTag, DynamicColor, HueDirection, Srgb};
use cssparser::{ParseError, Parser, Token};

use super::values::{Parsed, invalid, next_keyword, number};
use crate::scene::Color;

/// `None` is `currentColor`, which each element that inherits it resolves for itself. `current` is
/// what that means inside a function.
pub(in crate::formats::svg) fn color(
    input: &mut Parser<'_>,
    current: Color,
) -> Parsed<Option<Color>> {
    if next_keyword(input, &[("currentcolor", ())]).is_some() {
        return Ok(None);
    }
    let [red, green, blue, alpha] = dynamic(input, current)?.to_alpha_color::<Srgb>().components;
    // SVG 1.1 lets a colour of some profile follow, which no browser uses.
    if input
        .try_parse(|input| input.expect_function_matching("icc-color"))
        .is_ok()
    {
        input.parse_nested_block(skip)?;
    }
    let [red, green, blue] = [red, green, blue].map(|own| (own * 255.0).round() as u8);
    Ok(Some(Color::rgb8(red, green, blue).with_alpha(alpha)))
}

fn skip(input: &mut Parser<'_>) -> Parsed<()> {
    while input.next().is_ok() {}
    Ok(())
}

fn dynamic(input: &mut Parser<'_>, current: Color) -> Parsed<DynamicColor> {
    input.skip_whitespace();
    let start = input.position();
    match input.next()?.clone() {
        Token::Ident(name) if name.eq_ignore_ascii_case("currentcolor") => {
            return Ok(DynamicColor::from_alpha_color(
                color::AlphaColor::<Srgb>::new(current.components()),
            ));
        }
        Token::Function(name) if name.eq_ignore_ascii_case("color-mix") => {
            return input.parse_nested_block(|inner| mixture(inner, current));
        }
        Token::Function(name) if name.eq_ignore_ascii_case("light-dark") => {
            return input.parse_nested_block(|inner| {
                dynamic(inner, current).and_then(|light| skip(inner).map(|()| light))
            });
        }
        Token::Function(_) => input.parse_nested_block(skip)?,
        _ => {}
    }
    plain(input.slice_from(start)).ok_or_else(ParseError::unexpected_token)
}

/// A name, hexadecimal digits, or a function of numbers.
fn plain(text: &str) -> Option<DynamicColor> {
    // The colour crate knows one spelling.
    let text = text.to_ascii_lowercase().replace("grey", "gray");
    // With commas, either all of red, green and blue are percentages or none is.
    let shares = text.split(',').take(3).filter(|part| part.contains('%'));
    if text.starts_with("rgb") && text.contains(',') && shares.count() % 3 != 0 {
        return None;
    }
    let mut color = color::parse_color(&text).ok()?;
    if color.cs == ColorSpaceTag::Hsl {
        (color.components[1..3].iter_mut()).for_each(|own| *own = own.clamp(0.0, 100.0));
    }
    Some(color)
}

fn mixture(input: &mut Parser<'_>, current: Color) -> Parsed<DynamicColor> {
    input.expect_ident_matching("in")?;
    let Ok(space) = input.expect_ident()?.parse::<ColorSpaceTag>() else {
        return invalid();
    };
    let mut part = || -> Parsed<_> {
        input.expect_comma()?;
        let share = input.try_parse(number).ok();
        Ok((
            dynamic(input, current)?,
            share.or_else(|| input.try_parse(number).ok()),
        ))
    };
    let ((first, a), (second, b)) = (part()?, part()?);
    let a = a.unwrap_or(1.0 - b.unwrap_or(0.5));
    let b = b.unwrap_or(1.0 - a);
    if a.min(b) < 0.0 || a + b == 0.0 {
        return invalid();
    }
    let mixed = first
        .interpolate(second, space, HueDirection::Shorter)
        .eval((b / (a + b)) as f32);
    Ok(mixed.multiply_alpha((a + b).min(1.0) as f32))
}

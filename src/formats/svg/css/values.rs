//! Numbers, lengths and angles, in `f64`.

use std::f64::consts::TAU;

use cssparser::{ParseError, Parser, Token};

pub(in crate::formats::svg) type Parsed<T> = Result<T, ParseError<()>>;

pub(in crate::formats::svg) fn invalid<T>() -> Parsed<T> {
    Err(ParseError::unexpected_token())
}

/// What `read` makes of all of a text.
pub(in crate::formats::svg) fn whole<'i, T>(
    text: &'i str,
    read: impl FnOnce(&mut Parser<'i>) -> Parsed<T>,
) -> Option<T> {
    Parser::new(text).parse_entirely(read).ok()
}

/// The value that goes with a keyword.
pub(in crate::formats::svg) fn keyword<T: Copy>(text: &str, choices: &[(&str, T)]) -> Option<T> {
    let found = choices
        .iter()
        .find(|(name, _)| text.eq_ignore_ascii_case(name));
    found.map(|(_, value)| *value)
}

/// The same for the next token, which is left if it is none of them.
pub(in crate::formats::svg) fn next_keyword<T: Copy>(
    input: &mut Parser<'_>,
    choices: &[(&str, T)],
) -> Option<T> {
    input
        .try_parse(|input| {
            input
                .expect_ident()
                .ok()
                .and_then(|name| keyword(name, choices))
                .ok_or(())
        })
        .ok()
}

/// As many as `read` takes, with or without commas between them.
pub(in crate::formats::svg) fn several<'i, T>(
    input: &mut Parser<'i>,
    mut read: impl FnMut(&mut Parser<'i>) -> Parsed<T>,
) -> Vec<T> {
    let mut all = Vec::new();
    while let Ok(one) = input.try_parse(&mut read) {
        all.push(one);
        input.try_parse(Parser::expect_comma).ok();
    }
    all
}

/// Some user units, and a share of a length that its context gives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::formats::svg) struct Length {
    pub units: f64,
    pub share: f64,
}

impl Length {
    pub const fn units(units: f64) -> Self {
        Self { units, share: 0.0 }
    }

    pub const fn share(share: f64) -> Self {
        Self { units: 0.0, share }
    }

    pub fn of(self, whole: f64) -> f64 {
        self.units + self.share * whole
    }

    /// For a length that lies along neither side of a box.
    pub fn across(self, [width, height]: [f64; 2]) -> f64 {
        self.of(width.hypot(height) / 2f64.sqrt())
    }

    pub fn plus(self, other: Self, factor: f64) -> Self {
        Self {
            units: self.units + factor * other.units,
            share: self.share + factor * other.share,
        }
    }
}

/// What relative lengths are measured in.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats::svg) struct Units {
    pub font: f64,
    pub root_font: f64,
    pub page: [f64; 2],
}

impl Units {
    pub fn length(self, input: &mut Parser<'_>) -> Parsed<Length> {
        let [width, height] = self.page.map(|side| side / 100.0);
        let sizes = [
            ("px", 1.0),
            ("em", self.font),
            ("ex", self.font / 2.0),
            ("ch", self.font / 2.0),
            ("rem", self.root_font),
            ("in", 96.0),
            ("cm", 96.0 / 2.54),
            ("mm", 96.0 / 25.4),
            ("q", 24.0 / 25.4),
            ("pt", 96.0 / 72.0),
            ("pc", 16.0),
            ("vw", width),
            ("vh", height),
            ("vmin", width.min(height)),
            ("vmax", width.max(height)),
        ];
        term(input, &sizes, false)
    }

    pub fn parse(self, text: &str) -> Option<Length> {
        let plain = text.parse().ok().filter(|own: &f64| own.is_finite());
        plain
            .map(Length::units)
            .or_else(|| whole(text, |input| self.length(input)))
    }
}

/// A percentage counts as hundredths.
pub(in crate::formats::svg) fn number(input: &mut Parser<'_>) -> Parsed<f64> {
    term(input, &[], false).map(|own| own.of(1.0))
}

/// In radians. A bare number is in degrees.
pub(in crate::formats::svg) fn angle(input: &mut Parser<'_>) -> Parsed<f64> {
    let sizes = [
        ("deg", 1.0),
        ("grad", 0.9),
        ("rad", 360.0 / TAU),
        ("turn", 360.0),
    ];
    match term(input, &sizes, false)? {
        Length { units, share: 0.0 } => Ok(units.to_radians()),
        _ => invalid(),
    }
}

/// A number with any of these units, a percentage, or a `calc()` of them.
fn term(input: &mut Parser<'_>, sizes: &[(&str, f64)], is_nested: bool) -> Parsed<Length> {
    input.skip_whitespace();
    let (start, token) = (input.position(), input.next()?.clone());
    // A token holds only an f32.
    let digits = |suffix: usize| {
        let text = input.slice_from(start);
        let parsed = text
            .get(..text.len() - suffix)
            .and_then(|own| own.parse::<f64>().ok());
        parsed.ok_or_else(ParseError::<()>::unexpected_token)
    };
    let length = match token {
        Token::Number { .. } => Length::units(digits(0)?),
        Token::Percentage { .. } => Length::share(digits(1)? / 100.0),
        Token::Dimension { unit, .. } => match keyword(&unit, sizes) {
            Some(size) => Length::units(digits(unit.len())? * size),
            None => return invalid(),
        },
        Token::Function(name) if name.eq_ignore_ascii_case("calc") => {
            input.parse_nested_block(|inner| sum(inner, sizes))?
        }
        Token::ParenthesisBlock if is_nested => {
            input.parse_nested_block(|inner| sum(inner, sizes))?
        }
        _ => return invalid(),
    };
    if length.of(1.0).is_finite() {
        Ok(length)
    } else {
        invalid()
    }
}

fn sum(input: &mut Parser<'_>, sizes: &[(&str, f64)]) -> Parsed<Length> {
    let (mut total, mut product) = (Length::default(), term(input, sizes, true)?);
    while !input.is_exhausted() {
        let (sign, next, none) = (
            input.next()?.clone(),
            term(input, sizes, true)?,
            Length::default(),
        );
        (total, product) = match sign {
            Token::Delim('+') => (total.plus(product, 1.0), next),
            Token::Delim('-') => (total.plus(product, 1.0), none.plus(next, -1.0)),
            Token::Delim('*') if next.share == 0.0 => (total, none.plus(product, next.units)),
            Token::Delim('*') if product.share == 0.0 => (total, none.plus(next, product.units)),
            Token::Delim('/') if next.share == 0.0 => (total, none.plus(product, 1.0 / next.units)),
            _ => return invalid(),
        };
    }
    Ok(total.plus(product, 1.0))
}

/// One or two keywords or lengths, as shares of a box and offsets from its corner.
pub(in crate::formats::svg) fn position(
    input: &mut Parser<'_>,
    units: Units,
) -> Parsed<[Length; 2]> {
    let sides = [
        ("left", (0.0, Some(0))),
        ("right", (1.0, Some(0))),
        ("top", (0.0, Some(1))),
        ("bottom", (1.0, Some(1))),
        ("center", (0.5, None)),
    ];
    let one = |input: &mut Parser<'_>| match next_keyword(input, &sides) {
        Some((share, axis)) => Ok((Length::share(share), axis)),
        None => units.length(input).map(|own| (own, None)),
    };
    let first = one(input)?;
    let second = input.try_parse(one).unwrap_or((Length::share(0.5), None));
    match (first.1, second.1) {
        (Some(a), Some(b)) if a == b => invalid(),
        (Some(1), _) | (_, Some(0)) => Ok([second.0, first.0]),
        _ => Ok([first.0, second.0]),
    }
}

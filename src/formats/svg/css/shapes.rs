//! The basic shapes of `clip-path`, by CSS Shapes 1.

use cssparser::Parser;
use kurbo::{Point, Vec2};

use super::values::{Length, Parsed, Units, invalid, next_keyword, position, several};
use crate::formats::svg::outline::{self, Step};
use crate::style::FillRule;

/// The box that a shape or a transform is laid out in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats::svg) enum Reference {
    Fill,
    Stroke,
    View,
}

pub(in crate::formats::svg) const REFERENCES: [(&str, Reference); 7] = [
    ("fill-box", Reference::Fill),
    ("content-box", Reference::Fill),
    ("padding-box", Reference::Fill),
    ("stroke-box", Reference::Stroke),
    ("border-box", Reference::Stroke),
    ("margin-box", Reference::Stroke),
    ("view-box", Reference::View),
];

pub(in crate::formats::svg) const FILL_RULES: [(&str, FillRule); 2] = [
    ("nonzero", FillRule::NonZero),
    ("evenodd", FillRule::EvenOdd),
];

/// An outline that counts from the corner of its box. `size` gives that of each box.
pub(in crate::formats::svg) fn clip_shape(
    input: &mut Parser<'_>,
    units: Units,
    size: impl Fn(Reference) -> [f64; 2],
) -> Parsed<(Reference, Vec<Step>, FillRule)> {
    let before = next_keyword(input, &REFERENCES);
    if let (Some(reference), true) = (before, input.is_exhausted()) {
        let steps = outline::rectangle(
            Point::ZERO,
            Vec2::from(<(_, _)>::from(size(reference))),
            [Vec2::ZERO; 4],
        );
        return Ok((reference, steps, FillRule::NonZero));
    }
    let (name, start) = (
        input.expect_function()?.to_ascii_lowercase(),
        input.position(),
    );
    input.parse_nested_block(|inner| function(&name, inner, units, [1.0; 2]))?;
    let arguments = input.slice_from(start);
    let arguments = arguments.strip_suffix(')').unwrap_or(arguments);
    // The box may be named after the shape, so that is read again.
    let reference = before
        .or_else(|| next_keyword(input, &REFERENCES))
        .unwrap_or(Reference::Stroke);
    let (steps, rule) = function(&name, &mut Parser::new(arguments), units, size(reference))?;
    Ok((reference, steps, rule))
}

fn function(
    name: &str,
    input: &mut Parser<'_>,
    units: Units,
    size: [f64; 2],
) -> Parsed<(Vec<Step>, FillRule)> {
    let rule =
        next_keyword(input, &FILL_RULES).inspect(|_| drop(input.try_parse(Parser::expect_comma)));
    let lengths = |input: &mut Parser<'_>| several(input, |input| units.length(input));
    let point = |[x, y]: [Length; 2]| Point::new(x.of(size[0]), y.of(size[1]));
    let steps = match name {
        "inset" => {
            let [top, right, bottom, left] = four(&lengths(input))?;
            let (corner, far) = (
                point([left, top]),
                Vec2::new(size[0], size[1]) - point([right, bottom]).to_vec2(),
            );
            let mut radii = [Vec2::ZERO; 4];
            if next_keyword(input, &[("round", ())]).is_some() {
                let across = four(&lengths(input))?;
                let down = match input.try_parse(|input| input.expect_delim('/')) {
                    Ok(()) => four(&lengths(input))?,
                    Err(_) => across,
                };
                radii = std::array::from_fn(|own| point([across[own], down[own]]).to_vec2());
            }
            outline::rectangle(corner, far - corner.to_vec2(), radii)
        }
        "circle" | "ellipse" => {
            let sides = [
                ("closest-side", f64::min as fn(f64, f64) -> f64),
                ("farthest-side", f64::max),
            ];
            let radii = several(input, |input| match next_keyword(input, &sides) {
                Some(pick) => Ok(Err(pick)),
                None => units.length(input).map(Ok),
            });
            let center = match next_keyword(input, &[("at", ())]) {
                Some(()) => point(position(input, units)?),
                None => point([Length::share(0.5); 2]),
            };
            let gaps = [
                [center.x, size[0] - center.x],
                [center.y, size[1] - center.y],
            ]
            .map(|own| own.map(f64::abs));
            let radius = |axis: usize| radii.get(axis).copied().unwrap_or(Err(f64::min));
            let [x, y] = match (name, radius(0)) {
                ("circle", Ok(own)) => [own.across(size); 2],
                ("circle", Err(pick)) => {
                    [pick(pick(gaps[0][0], gaps[0][1]), pick(gaps[1][0], gaps[1][1])); 2]
                }
                _ => [0, 1].map(|axis| {
                    radius(axis).map_or_else(
                        |pick| pick(gaps[axis][0], gaps[axis][1]),
                        |own| own.of(size[axis]),
                    )
                }),
            };
            outline::ellipse(center, Vec2::new(x, y))
        }
        "polygon" => outline::polyline(
            lengths(input).as_chunks().0.iter().copied().map(point),
            true,
        ),
        "path" => outline::path_data(input.expect_string()?).0,
        _ => return invalid(),
    };
    Ok((steps, rule.unwrap_or(FillRule::NonZero)))
}

/// As for margins.
fn four(lengths: &[Length]) -> Parsed<[Length; 4]> {
    match *lengths {
        [all] => Ok([all; 4]),
        [a, b] => Ok([a, b, a, b]),
        [a, b, c] => Ok([a, b, c, b]),
        [a, b, c, d] => Ok([a, b, c, d]),
        _ => invalid(),
    }
}

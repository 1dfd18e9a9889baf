//! The filter functions of CSS, and the colour matrices of Filter Effects 1 that they stand for.

use std::array::from_fn;

use cssparser::Parser;

use super::css::colors::color;
use super::css::values::{Parsed, Units, angle, invalid, number, several, whole};
use crate::scene::Color;

pub(super) type Matrix = [[f32; 5]; 4];

/// The weights of red, green and blue in the luminance.
const LUMINANCE: [f64; 3] = [0.213, 0.715, 0.072];

pub(super) enum Function {
    Element(String),
    Blur(f64),
    /// Its offset, deviation and colour.
    Shadow([f64; 2], f64, Color),
    Recolor(Matrix),
}

pub(super) fn filter_list(text: &str, units: Units, current: Color) -> Option<Vec<Function>> {
    let one = |input: &mut Parser<'_>| {
        if let Ok(link) = input.try_parse(Parser::expect_url) {
            return Ok(Function::Element(link.trim().to_owned()));
        }
        let name = input.expect_function()?.to_ascii_lowercase();
        input.parse_nested_block(|inner| function(&name, inner, units, current))
    };
    whole(text, |input| Ok(several(input, one)))
}

fn function(name: &str, input: &mut Parser<'_>, units: Units, current: Color) -> Parsed<Function> {
    if matches!(name, "blur" | "drop-shadow") {
        let tint = |input: &mut Parser<'_>| {
            input
                .try_parse(|input| color(input, current))
                .ok()
                .flatten()
        };
        let (before, lengths) = (tint(input), several(input, |input| units.length(input)));
        let tint = before.or(tint(input)).unwrap_or(current);
        return match (
            name,
            &Vec::from_iter(lengths.iter().map(|own| own.units))[..],
        ) {
            _ if lengths.iter().any(|own| own.share != 0.0) => invalid(),
            ("blur", []) => Ok(Function::Blur(0.0)),
            ("blur", &[deviation @ 0.0..=f64::MAX]) => Ok(Function::Blur(deviation)),
            ("drop-shadow", &[x, y]) => Ok(Function::Shadow([x, y], 0.0, tint)),
            ("drop-shadow", &[x, y, deviation @ 0.0..=f64::MAX]) => {
                Ok(Function::Shadow([x, y], deviation, tint))
            }
            _ => invalid(),
        };
    }
    if name == "hue-rotate" {
        return Ok(Function::Recolor(hue_rotation(
            input.try_parse(angle).unwrap_or(0.0),
        )));
    }
    let amount = input.try_parse(number).unwrap_or(1.0);
    let share = amount.min(1.0);
    let line = |slope: f64, intercept: f64| {
        let mut matrix = of_colors(|row, column| slope * f64::from(row == column));
        matrix[..3]
            .iter_mut()
            .for_each(|row| row[4] = intercept as f32);
        matrix
    };
    let sepia = [
        [0.393, 0.769, 0.189],
        [0.349, 0.686, 0.168],
        [0.272, 0.534, 0.131],
    ];
    Ok(Function::Recolor(match name {
        _ if amount < 0.0 => return invalid(),
        "brightness" => line(amount, 0.0),
        "contrast" => line(amount, 0.5 - 0.5 * amount),
        "invert" => line(1.0 - 2.0 * share, share),
        "saturate" => saturation(amount),
        "grayscale" => saturation(1.0 - share),
        "sepia" => of_colors(|row, column| {
            share * sepia[row][column] + (1.0 - share) * f64::from(row == column)
        }),
        "opacity" => {
            let mut matrix = saturation(1.0);
            matrix[3][3] = share as f32;
            matrix
        }
        _ => return invalid(),
    }))
}

/// One that leaves alpha as it is.
pub(super) fn of_colors(entry: impl Fn(usize, usize) -> f64) -> Matrix {
    from_fn(|row| {
        from_fn(|column| match row.max(column) {
            0..3 => entry(row, column) as f32,
            _ => f32::from(row == column),
        })
    })
}

pub(super) fn saturation(amount: f64) -> Matrix {
    of_colors(|row, column| amount * f64::from(row == column) + (1.0 - amount) * LUMINANCE[column])
}

pub(super) fn hue_rotation(radians: f64) -> Matrix {
    let turned = [
        [-0.213, -0.715, 0.928],
        [0.143, 0.140, -0.283],
        [-0.787, 0.715, 0.072],
    ];
    let kept = saturation(radians.cos());
    of_colors(|row, column| f64::from(kept[row][column]) + radians.sin() * turned[row][column])
}

pub(super) const LUMINANCE_TO_ALPHA: Matrix = [
    [0.0; 5],
    [0.0; 5],
    [0.0; 5],
    [0.2125, 0.7154, 0.0721, 0.0, 0.0],
];

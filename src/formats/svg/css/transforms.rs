//! Transforms, as attributes and as CSS has them.

use cssparser::Parser;

use super::values::{Length, Parsed, Units, angle, invalid, next_keyword, number, several, whole};
use crate::math::{Affine, Blend};

/// A map whose translation may follow the size of a box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats::svg) struct Transform {
    map: Affine,
    /// What a unit of the box's width and of its height adds to that.
    shifts: [[f64; 2]; 2],
}

impl From<Affine> for Transform {
    fn from(map: Affine) -> Self {
        let shifts = [[0.0; 2]; 2];
        Self { map, shifts }
    }
}

impl Transform {
    pub fn of_box(self, [width, height]: [f64; 2]) -> Affine {
        Affine::translation(
            self.shifts[0]
                .times(width)
                .plus(self.shifts[1].times(height)),
        ) * self.map
    }

    fn translation(x: Length, y: Length) -> Self {
        Self {
            map: Affine::translation([x.units, y.units]),
            shifts: [[x.share, 0.0], [0.0, y.share]],
        }
    }

    fn then_inside(self, inner: Self) -> Self {
        Self {
            map: self.map * inner.map,
            shifts: [0, 1].map(|axis| self.shifts[axis].plus(self.map.vector(inner.shifts[axis]))),
        }
    }

    /// In either syntax.
    pub fn parse(text: &str, units: Units) -> Option<Self> {
        if let Ok(svgtypes::Transform { a, b, c, d, e, f }) = text.parse() {
            return Some(Affine::new([a, b, c, d, e, f]).into());
        }
        whole(text, |input| {
            let mut all = Self::from(Affine::IDENTITY);
            while next_keyword(input, &[("none", ())]).is_none() && !input.is_exhausted() {
                let name = input.expect_function()?.to_ascii_lowercase();
                all = all.then_inside(
                    input.parse_nested_block(|inner| Self::function(&name, inner, units))?,
                );
            }
            Ok(all)
        })
    }

    /// The value of `translate`, `rotate` or `scale`.
    pub fn property(name: &str, text: &str, units: Units) -> Option<Self> {
        whole(text, |input| match next_keyword(input, &[("none", ())]) {
            Some(()) => Ok(Affine::IDENTITY.into()),
            None => {
                next_keyword(input, &[("z", ())]);
                Self::function(name, input, units)
            }
        })
    }

    /// What moves only along z changes nothing in a flat picture.
    fn function(name: &str, input: &mut Parser<'_>, units: Units) -> Parsed<Self> {
        let zero = Length::default();
        if let Some(axis) = name.strip_prefix("translate") {
            return match (axis, &several(input, |input| units.length(input))[..]) {
                ("" | "x", &[x]) => Ok(Self::translation(x, zero)),
                ("y", &[y]) => Ok(Self::translation(zero, y)),
                ("z", [_]) => Ok(Affine::IDENTITY.into()),
                ("" | "3d", &[x, y] | &[x, y, _]) => Ok(Self::translation(x, y)),
                _ => invalid(),
            };
        }
        let is_angle = name.starts_with("rotate") || name.starts_with("skew");
        let skew = |x: f64, y: f64| Affine::new([1.0, y.tan(), x.tan(), 1.0, 0.0, 0.0]);
        let map = match (
            name,
            &several(input, if is_angle { angle } else { number })[..],
        ) {
            ("matrix", &[a, b, c, d, e, f]) => Affine::new([a, b, c, d, e, f]),
            ("scale", &[both]) => Affine::scale(both, both),
            ("scale" | "scale3d", &[x, y] | &[x, y, _]) => Affine::scale(x, y),
            ("scalex", &[x]) => Affine::scale(x, 1.0),
            ("scaley", &[y]) => Affine::scale(1.0, y),
            ("scalez", [_]) => Affine::IDENTITY,
            ("rotate" | "rotatez", &[turn]) => rotation(turn),
            ("skew" | "skewx", &[x]) => skew(x, 0.0),
            ("skewy", &[y]) => skew(0.0, y),
            ("skew", &[x, y]) => skew(x, y),
            _ => return invalid(),
        };
        Ok(map.into())
    }
}

pub(in crate::formats::svg) fn rotation(radians: f64) -> Affine {
    let (sine, cosine) = radians.sin_cos();
    Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0])
}

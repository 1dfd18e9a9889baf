//! One `curv`, `curv2` or `surf`, from its statement to its `end`.

use std::ops::RangeInclusive;

use crate::curve::{self, BSpline, Chain};
use crate::formats::fields::{number, words};
use crate::formats::limits::{Budget, MAX_NAME_CHARS, check_degree, spans};
use crate::formats::text::quoted;
use crate::formats::{Curve, malformed};
use crate::patch::{self, NurbsSurface};
use crate::{Error, Result};

/// A position and its weight. OBJ does not multiply the two.
pub(super) type Vertex = ([f64; 3], f64);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Curve,
    /// A curve of a surface's parameters.
    Path,
    Surface,
}

impl Kind {
    pub(super) fn keyword(self) -> &'static str {
        match self {
            Self::Curve => "curv",
            Self::Path => "curv2",
            Self::Surface => "surf",
        }
    }
}

/// What `cstype` says.
pub(super) struct Basis {
    rational: bool,
    name: String,
}

impl Basis {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let text = text.to_ascii_lowercase();
        let (rational, name) = match words(&text).take(3).collect::<Vec<_>>()[..] {
            ["rat", name] => (true, name.to_owned()),
            [name] => (false, name.to_owned()),
            _ => {
                return Err(malformed(
                    "expected `cstype [rat] bezier` or `cstype [rat] bspline`",
                ));
            }
        };
        Ok(Self { rational, name })
    }
}

/// The `u` or `v` of an element.
struct Direction {
    name: &'static str,
    degree: usize,
    range: [f64; 2],
    parameters: Vec<f64>,
}

/// A surface, and the part of it that its statement asks for.
pub(super) struct Surface {
    pub nurbs: NurbsSurface,
    pub ranges: [RangeInclusive<f64>; 2],
}

pub(super) struct Element {
    kind: Kind,
    line: usize,
    name: String,
    rational: bool,
    is_bezier: bool,
    directions: Vec<Direction>,
    vertices: Vec<Vertex>,
}

impl Element {
    pub(super) fn new(kind: Kind, basis: &Basis, degrees: &[usize], line: usize) -> Result<Self> {
        if !["bezier", "bspline"].contains(&basis.name.as_str()) {
            let what = format!("the `cstype` {}", quoted(&basis.name));
            return Err(Error::Unsupported { what });
        }
        let (names, limit, by) = match kind {
            Kind::Curve | Kind::Path => (&["u"][..], curve::MAX_DEGREE, "a curve"),
            Kind::Surface => (&["u", "v"][..], patch::MAX_DEGREE, "a patch"),
        };
        let directions = names.iter().enumerate().map(|(index, &name)| {
            let missing = || {
                malformed(format!(
                    "`{}` needs a `deg` for {name} before it",
                    kind.keyword()
                ))
            };
            let degree = check_degree(*degrees.get(index).ok_or_else(missing)?, limit, by)?;
            Ok(Direction {
                name,
                degree,
                range: [0.0; 2],
                parameters: Vec::new(),
            })
        });
        Ok(Self {
            kind,
            line,
            name: String::new(),
            rational: basis.rational,
            is_bezier: basis.name == "bezier",
            directions: directions.collect::<Result<_>>()?,
            vertices: Vec::new(),
        })
    }

    pub(super) fn with_name(mut self, name: &str) -> Self {
        self.name = name.chars().take(MAX_NAME_CHARS).collect();
        self
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    pub(super) fn kind(&self) -> Kind {
        self.kind
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// Reads the statement's fields: a range for each direction unless it is a path, then the vertices.
    pub(super) fn read_fields<'a>(
        &mut self,
        mut fields: impl Iterator<Item = &'a str>,
        vertices: &[Vertex],
        budget: &mut Budget,
    ) -> Result<()> {
        let ranges = self
            .directions
            .iter_mut()
            .filter(|_| self.kind != Kind::Path);
        for end in ranges.flat_map(|direction| &mut direction.range) {
            *end = number(
                fields
                    .next()
                    .ok_or_else(|| malformed("the parameter range is missing"))?,
            )?;
        }
        for field in fields {
            budget.spend(1)?;
            self.vertices
                .push(*referenced(field, vertices, ["vertex", "vertices"])?);
        }
        if self.vertices.is_empty() {
            return Err(Error::NoPoints);
        }
        Ok(())
    }

    pub(super) fn parameters(&mut self, name: &str) -> Result<&mut Vec<f64>> {
        let mut directions = self.directions.iter_mut();
        let found = directions.find(|direction| direction.name.eq_ignore_ascii_case(name));
        let unknown = || {
            malformed(format!(
                "expected `parm u`, or `parm v` in a `surf`, found {}",
                quoted(name)
            ))
        };
        Ok(&mut found.ok_or_else(unknown)?.parameters)
    }

    /// Call it once all its statements have been read.
    pub(super) fn settle_weights(&mut self, warnings: &mut Vec<String>) {
        if !self.rational && self.vertices.iter().any(|vertex| vertex.1 != 1.0) {
            warnings.push("weights were ignored, since the `cstype` is not `rat`".to_owned());
            self.vertices.iter_mut().for_each(|vertex| vertex.1 = 1.0);
        }
    }

    fn spline(&self, budget: &mut Budget) -> Result<BSpline<3>> {
        let u = &self.directions[0];
        let knots = u.knots(self.is_bezier, Some(self.vertices.len()))?;
        budget.spend_elements(spans(&knots), u.degree + 1)?;
        let (points, weights): (Vec<_>, Vec<_>) = self.vertices.iter().copied().unzip();
        BSpline::rational(u.degree, points, weights, knots)
    }

    pub(super) fn path(&self, budget: &mut Budget) -> Result<Chain<2>> {
        let chain = self.sealed(self.spline(budget)?.to_chain()?, self.directions[0].degree)?;
        chain.affine([[1, 0], [0, 1], [0, 0]], [0, 0])
    }

    pub(super) fn curves(
        &self,
        budget: &mut Budget,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Curve>> {
        let (u, spline) = (&self.directions[0], self.spline(budget)?);
        let wanted = u.clamped(spline.domain(), warnings)?;
        let mut curves = Vec::new();
        for chain in spline.to_chains()? {
            let domain = chain.domain();
            let part = domain.start().max(*wanted.start())..=domain.end().min(*wanted.end());
            if part == domain {
                curves.push(Curve::new(self.sealed(chain, u.degree)?).with_name(&self.name));
            } else if part.start() < part.end() {
                curves.push(
                    Curve::new(chain.subinterval(*part.start(), *part.end())?)
                        .with_name(&self.name),
                );
            }
        }
        if curves.len() > 1 {
            warnings.push(format!(
                "the curve jumps, and was read as {} curves",
                curves.len()
            ));
        }
        Ok(curves)
    }

    /// A periodic B-spline repeats its first points, and its ends should then differ by nothing.
    fn sealed(&self, chain: Chain<3>, degree: usize) -> Result<Chain<3>> {
        let wraps = self.vertices.ends_with(&self.vertices[..degree]);
        let (start, end) = (chain.start(), chain.end());
        let size = self
            .vertices
            .iter()
            .flat_map(|vertex| vertex.0)
            .fold(0.0, |most, x| x.abs().max(most));
        let by_rounding = (0..3).all(|axis| (start[axis] - end[axis]).abs() <= 1e-13 * size);
        if degree == 0 || !wraps || !by_rounding || start == end {
            return Ok(chain);
        }
        let mut segments = chain.segments().to_vec();
        let last = segments
            .pop()
            .map(|last| last.clone().with_ends(last.start(), start));
        Chain::new(segments.into_iter().chain(last))?.with_breaks(chain.breaks())
    }

    pub(super) fn surface(
        &self,
        budget: &mut Budget,
        warnings: &mut Vec<String>,
    ) -> Result<Surface> {
        let [u, v] = [&self.directions[0], &self.directions[1]];
        let knots = [
            u.knots(self.is_bezier, None)?,
            v.knots(self.is_bezier, None)?,
        ];
        let columns = knots[0].len().saturating_sub(u.degree + 1);
        let rows = knots[1].len().saturating_sub(v.degree + 1);
        if columns.checked_mul(rows) != Some(self.vertices.len()) {
            return Err(malformed(format!(
                "`deg` and `parm` call for {columns} × {rows} control points, found {}",
                self.vertices.len()
            )));
        }
        let patches = spans(&knots[0]).saturating_mul(spans(&knots[1]));
        budget.spend_elements(patches, (u.degree + 1) * (v.degree + 1))?;
        let (points, weights): (Vec<_>, Vec<_>) = self.vertices.iter().copied().unzip();
        let nurbs = NurbsSurface::rational(
            [u.degree, v.degree],
            points.chunks(columns).map(<[_]>::to_vec),
            weights.chunks(columns).map(<[_]>::to_vec),
            [&knots[0], &knots[1]],
        )?;
        let [u_domain, v_domain] = nurbs.domain();
        let ranges = [
            u.clamped(u_domain, warnings)?,
            v.clamped(v_domain, warnings)?,
        ];
        Ok(Surface { nurbs, ranges })
    }
}

impl Direction {
    /// The `parm` of a B-spline is its knots. That of a Bézier element lists each joint once.
    fn knots(&self, is_bezier: bool, points: Option<usize>) -> Result<Vec<f64>> {
        let Self {
            name,
            degree,
            parameters,
            ..
        } = self;
        let expected = match points {
            Some(points) if is_bezier => {
                if *degree == 0 || points == 1 || (points - 1) % degree != 0 {
                    return Err(malformed(format!(
                        "{points} control points do not make whole Bézier segments of degree {degree}"
                    )));
                }
                Some((points - 1) / degree + 1)
            }
            Some(points) => Some(points + degree + 1),
            None => None,
        };
        let (Some(&first), Some(&last)) = (parameters.first(), parameters.last()) else {
            return Err(malformed(format!("`parm {name}` is missing")));
        };
        if let Some(expected) = expected.filter(|&expected| expected != parameters.len()) {
            let found = parameters.len();
            return Err(malformed(format!(
                "expected {expected} knots in `parm {name}`, found {found}"
            )));
        }
        if !is_bezier {
            return Ok(parameters.clone());
        }
        if !parameters.is_sorted_by(|a, b| a < b) {
            return Err(malformed(format!("the values of `parm {name}` must rise")));
        }
        Budget::default().spend(parameters.len().saturating_mul(*degree))?;
        let repeated = parameters
            .iter()
            .flat_map(|&joint| std::iter::repeat_n(joint, *degree));
        Ok([first].into_iter().chain(repeated).chain([last]).collect())
    }

    /// The part of the stated range on which the knots define the element.
    fn clamped(
        &self,
        domain: RangeInclusive<f64>,
        warnings: &mut Vec<String>,
    ) -> Result<RangeInclusive<f64>> {
        let (name, [from, to], (first, last)) = (self.name, self.range, domain.into_inner());
        let (start, end) = (from.max(first), to.min(last));
        let stated = format!("the {name} range {from:?} to {to:?}");
        if from >= to {
            return Err(malformed(format!("{stated} must rise")));
        }
        if start >= end {
            return Err(malformed(format!(
                "{stated} lies outside the knots' {first:?} to {last:?}"
            )));
        }
        if [start, end] != self.range {
            warnings.push(format!(
                "{stated} is wider than the knots allow, and was clamped to {start:?} to {end:?}"
            ));
        }
        Ok(start..=end)
    }
}

/// The item of `v`, `v/vt` or `v/vt/vn`, counted from 1, or back from the latest if negative.
pub(super) fn referenced<'a, T>(
    field: &str,
    items: &'a [T],
    [one, many]: [&str; 2],
) -> Result<&'a T> {
    let index = number(field.split('/').next().unwrap_or(field))?;
    let place = if index < 0.0 {
        items.len() as f64 + index
    } else {
        index - 1.0
    };
    let item = items
        .get(place as usize)
        .filter(|_| place >= 0.0 && index.fract() == 0.0);
    item.ok_or_else(|| {
        let count = items.len();
        malformed(format!(
            "{one} index {} is not among the {count} {many} so far",
            quoted(field)
        ))
    })
}
